//! What an error or a warning says, kept as data.
//!
//! The command and the Python package have their own names for the library's settings. So a message
//! holds its settings apart from its words, and whoever shows it spells them.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::path::{Path, PathBuf};

use super::setting::Setting;

/// Why there is an error or a warning, for a program that wants to react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// Settings do not go together, or do not fit the input.
    Conflict,
    /// A pattern or another entry of a list cannot be used as it is written.
    BadEntry,
    /// A file looks like another format than the one that it is read as.
    OtherFormat,
    /// A file is an archive or another binary format whose text is not read or written.
    Container,
    /// Bytes are not valid in the file's encoding, or text cannot be written in it.
    Encoding,
    /// A record breaks the grammar of its format.
    Syntax,
    /// A field or a column that is needed is not there.
    MissingField,
    /// The input can be read in several ways. A warning says which one was taken.
    Ambiguous,
    /// A part of the input is left out.
    Skipped,
    /// A list, a table or a column has no entries.
    Empty,
    /// The input is past one of the documented limits.
    Limit,
    /// None of the others. A later release may give such a message a more exact cause.
    Other,
}

/// What an [`Error`](crate::Error) or a warning says: its cause, its place, and the settings that it names.
///
/// It prints as `FILE: line N: WHAT; REMEDY, or REMEDY`, with the library's names for the settings.
/// [`spelled`](Self::spelled) puts a program's own names in their place.
#[derive(Clone, Debug)]
pub struct Message {
    pub(super) cause: Cause,
    path: Option<PathBuf>,
    line: Option<u64>,
    phrases: Vec<Phrase>,
}

#[derive(Clone, Debug)]
struct Phrase {
    /// Has `{}` or `{=VALUE}` for each of the settings. Braces after the last of those are plain text,
    /// so a phrase without settings can quote anything.
    template: Cow<'static, str>,
    settings: Vec<Setting>,
    is_remedy: bool,
}

/// A setting in a template: the text before it, the setting, and its value.
type Mention<'a> = (&'a str, Setting, Option<&'a str>);

impl Phrase {
    /// The settings that it names, and the text after the last.
    fn split(&self) -> (Vec<Mention<'_>>, &str) {
        let mut rest = &*self.template;
        let mut places = Vec::new();
        for &setting in &self.settings {
            let (before, place) = rest.split_once('{').expect("a template has a place for each setting");
            let (value, after) = place.split_once('}').expect("a template closes its braces");
            places.push((before, setting, value.strip_prefix('=')));
            rest = after;
        }
        (places, rest)
    }
}

impl Message {
    /// A message that begins with `text`, which may quote the user's input.
    pub(crate) fn new(cause: Cause, text: impl fmt::Display) -> Self {
        Self { cause, path: None, line: None, phrases: Vec::new() }.naming(text.to_string(), [])
    }

    /// A message about settings that do not go together. See [`naming`](Self::naming) for the template.
    pub(crate) fn conflict(
        template: impl Into<Cow<'static, str>>,
        settings: impl Into<Vec<Setting>>,
    ) -> Self {
        Self::new(Cause::Conflict, "").naming(template, settings)
    }

    /// Appends `template`, in which `{}` stands for the next of `settings`, and `{=fasta}` for the next
    /// with that value. The user's input must not stand before a setting in one template.
    pub(crate) fn naming(
        mut self,
        template: impl Into<Cow<'static, str>>,
        settings: impl Into<Vec<Setting>>,
    ) -> Self {
        self.phrases.push(Phrase { template: template.into(), settings: settings.into(), is_remedy: false });
        self
    }

    /// Appends a way to mend the fault, as a template for [`naming`](Self::naming). The first remedy follows
    /// a semicolon, and each further one `, or`.
    pub(crate) fn remedy(
        mut self,
        template: impl Into<Cow<'static, str>>,
        settings: impl Into<Vec<Setting>>,
    ) -> Self {
        self.phrases.push(Phrase { template: template.into(), settings: settings.into(), is_remedy: true });
        self
    }

    /// Puts `text` before what the message says, after its file and line.
    pub(crate) fn after(mut self, text: impl fmt::Display) -> Self {
        let phrase = Phrase { template: text.to_string().into(), settings: Vec::new(), is_remedy: false };
        self.phrases.insert(0, phrase);
        self
    }

    /// Names the file, unless the message already names one.
    pub(crate) fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.path.get_or_insert_with(|| path.as_ref().to_owned());
        self
    }

    /// Names the line, counted from 1, unless the message already names one.
    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Why there is a message.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// The file that the message is about.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line that the message is about, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The settings that the message names, in order, each with the value that it names for it. They are
    /// those that conflict, and those that would mend the fault or confirm that the input is meant as it is.
    pub fn settings(&self) -> impl Iterator<Item = (Setting, Option<&str>)> {
        self.phrases.iter().flat_map(|phrase| phrase.split().0).map(|(_, setting, value)| (setting, value))
    }

    /// The message with each setting as `spell` writes it.
    ///
    /// `spell` returns `None` for a setting that the program does not offer. A remedy that names only such
    /// settings is left out, and elsewhere they keep the library's names.
    ///
    /// ```
    /// # #[cfg(feature = "input")] {
    /// use strawl::search::{Counts, Files, Format, Searcher};
    /// use strawl::{Cause, Setting};
    ///
    /// let set = strawl::find::Set::new(["owl"])?;
    /// let searcher = Searcher::new(&set).format(Format::Line).field("name");
    /// let error = searcher.search(&Files::new(["birds"]), &mut Counts::default()).unwrap_err();
    /// assert_eq!(error.message().cause(), Cause::Conflict);
    /// let text = error.message().spelled(|setting, _| (setting == Setting::Field).then(|| "A field".into()));
    /// assert!(text.starts_with("A field does not go with `format = line`"));
    /// # }
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn spelled(&self, spell: impl Fn(Setting, Option<&str>) -> Option<String>) -> String {
        let mut text = String::new();
        if let Some(path) = &self.path {
            _ = write!(text, "{}: ", path.display());
        }
        if let Some(line) = self.line {
            _ = write!(text, "line {line}: ");
        }
        let mut follows_remedy = false;
        for phrase in &self.phrases {
            let (places, end) = phrase.split();
            let is_offered = places.iter().any(|&(_, setting, value)| spell(setting, value).is_some());
            if phrase.is_remedy {
                if !is_offered && !places.is_empty() {
                    continue;
                }
                text += if follows_remedy { ", or " } else { "; " };
            }
            follows_remedy = phrase.is_remedy;
            for (before, setting, value) in places {
                text += before;
                text += &spell(setting, value).unwrap_or_else(|| setting.in_library(value));
            }
            text += end;
        }
        text
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(|setting, value| Some(setting.in_library(value))))
    }
}

/// A message, or plain text for one that has no setting and no cause of its own.
pub(crate) trait IntoMessage {
    fn into_message(self) -> Message;
}

impl IntoMessage for Message {
    fn into_message(self) -> Message {
        self
    }
}

macro_rules! plain_text {
    ($($text:ty),*) => {$(
        impl IntoMessage for $text {
            fn into_message(self) -> Message {
                Message::new(Cause::Other, self)
            }
        }
    )*};
}
plain_text!(&str, String, &String, fmt::Arguments<'_>);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_program_spells_the_settings_that_it_offers() {
        let message = Message::new(Cause::OtherFormat, "'{}' is no sequence")
            .remedy("confirm with {}", [Setting::Raw])
            .remedy("use {=fastq} or {}", [Setting::Format, Setting::Dna])
            .remedy("remove it", [])
            .in_file("a")
            .at_line(2);
        let start = "a: line 2: '{}' is no sequence";
        assert_eq!(
            message.to_string(),
            format!("{start}; confirm with `raw`, or use `format = fastq` or `dna`, or remove it")
        );
        assert_eq!(
            message.spelled(|_, value| value.map(str::to_uppercase)),
            format!("{start}; use FASTQ or `dna`, or remove it")
        );
        let settings = [(Setting::Raw, None), (Setting::Format, Some("fastq")), (Setting::Dna, None)];
        assert_eq!(Vec::from_iter(message.settings()), settings);
    }
}
