//! Standard output and standard error, and how users' text is written to them.

use std::fmt;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde::Serialize;

use super::progress::without_bar;
use crate::error::InFile;
use crate::input::source::{FormWriter, extension, is_parquet};
use crate::input::{Form, Warning};
pub(super) use crate::search::sinks::escape::Text;
use crate::search::sinks::escape::{escape, json_line};
use crate::search::{Delimited, Format, Notice};
use crate::store::{AtomicFile, Finished};
use crate::{Error, Message, Result, Setting};

/// Buffered standard output or a file, whose errors name it. The dispatcher flushes the former at the end.
pub(super) struct Output {
    sink: BufWriter<Destination>,
    delimited: Delimited,
}

impl Output {
    pub(super) fn stdout() -> Self {
        let delimited = if io::stdout().is_terminal() { Delimited::TsvForTerminal } else { Delimited::Tsv };
        Self::to(Destination::Stdout(Stdout::new()), delimited)
    }

    /// A file that is compressed as its name says. It appears whole at [`commit_all`](Self::commit_all), or not at all.
    pub(super) fn file(path: &Path, level: Option<u32>) -> Result<Self> {
        let form = Form::default().compressed_as_named(path).at_level(level);
        let writer = form.writer(AtomicFile::create(path)?).in_file(path)?;
        let last_extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        if UNWRITTEN_FORMATS.contains(&last_extension.as_str()) {
            warn(format_args!(
                "{}: this is written as plain text, and not as {last_extension}",
                path.display()
            ));
        }
        let file = NamedFile { writer, path: path.into(), is_checked: false };
        Ok(Self::to(Destination::File(file.into()), delimited_as_named(path)))
    }

    fn to(destination: Destination, delimited: Delimited) -> Self {
        Self { sink: BufWriter::with_capacity(1 << 16, destination), delimited }
    }

    /// Puts the files among `outputs` in place, together with `folders`: all of them or none.
    pub(super) fn commit_all(outputs: Vec<Self>, folders: Vec<Finished>) -> Result<()> {
        let mut files = Vec::new();
        for output in outputs {
            let destination = output.sink.into_inner().map_err(io::IntoInnerError::into_error)?;
            if let Destination::File(file) = destination {
                files.push(file.finish()?);
            }
        }
        if files.len() == 1 && folders.is_empty() {
            return files.remove(0).commit();
        }
        crate::store::commit_all(
            files
                .into_iter()
                .map(AtomicFile::finish)
                .chain(folders.into_iter().map(Ok))
                .collect::<Result<_>>()?,
        )
    }

    /// Lets a file have another format than its name says.
    pub(super) fn take_any_format(&mut self) {
        if let Destination::File(file) = self.sink.get_mut() {
            file.is_checked = true;
        }
    }

    /// `None` for standard output.
    pub(super) fn path(&self) -> Option<&Path> {
        match self.sink.get_ref() {
            Destination::Stdout(_) => None,
            Destination::File(file) => Some(&file.path),
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.delimited == Delimited::TsvForTerminal
    }

    /// How it takes a table of chosen columns or of counts.
    pub(super) fn delimited(&self) -> Delimited {
        self.delimited
    }

    /// Writes one line of tab-separated values.
    pub(super) fn row(&mut self, fields: &[&dyn Field]) -> io::Result<()> {
        for (index, field) in fields.iter().enumerate() {
            if index > 0 {
                self.write_all(b"\t")?;
            }
            field.write_to(self)?;
        }
        self.write_all(b"\n")
    }

    /// Writes one line of JSON. Users' bytes go in as [`Text`].
    pub(super) fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        json_line(value, self)
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.sink.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

enum Destination {
    Stdout(Stdout),
    File(Box<NamedFile>),
}

/// The extensions of formats that a user may expect of an output's name, but does not get.
const UNWRITTEN_FORMATS: [&str; 10] =
    ["zip", "tar", "7z", "lz4", "br", "xlsx", "ods", "arrow", "feather", "bam"];

/// How a file with this name takes a table.
pub(super) fn delimited_as_named(path: &Path) -> Delimited {
    match extension(path).as_str() {
        "csv" => Delimited::Csv,
        "parquet" => Delimited::Parquet,
        _ => Delimited::Tsv,
    }
}

/// A file that refuses text if it is named as Parquet, and Parquet if it is named as a format of text.
struct NamedFile {
    writer: FormWriter<AtomicFile>,
    path: Box<Path>,
    is_checked: bool,
}

impl NamedFile {
    /// Judges the first `bytes` that the file gets.
    fn check(&mut self, bytes: &[u8]) -> Result<()> {
        if std::mem::replace(&mut self.is_checked, true) {
            return Ok(());
        }
        let cause = match (Format::named_by(&extension(&self.path)), is_parquet(bytes)) {
            (Some(Format::Parquet), true) | (None, _) => return Ok(()),
            (Some(Format::Parquet), false) => {
                "--output and --rest write Parquet only for whole rows of Parquet, and with --print or --count-table"
                    .to_owned()
            }
            (Some(named), true) => format!("this name is for {named}, but the rows stay Parquet"),
            (Some(_), false) => return Ok(()),
        };
        Err(Error::invalid(cause).in_file(&self.path))
    }

    fn finish(mut self) -> Result<AtomicFile> {
        self.check(&[])?;
        self.writer.finish().in_file(&self.path)
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout(out) => without_bar(true, || out.write(bytes)),
            Self::File(file) => {
                file.check(bytes)?;
                Ok(file.writer.write(bytes).in_file(&file.path)?)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        // Nobody sees a file before it is whole, and flushing would cost it some of its compression.
        if let Self::Stdout(out) = self { out.flush() } else { Ok(()) }
    }
}

/// Standard output without the standard library's line buffer, where the platform allows.
struct Stdout(Box<dyn Write + Send>);

impl Stdout {
    fn new() -> Self {
        Self(match Self::duplicate() {
            Some(file) => Box::new(file),
            None if cfg!(windows) && io::stdout().is_terminal() => Box::new(Lossy::new(io::stdout())),
            None => Box::new(io::stdout()),
        })
    }

    fn duplicate() -> Option<File> {
        #[cfg(unix)]
        return std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().ok().map(File::from);
        #[cfg(not(unix))]
        return None;
    }

    fn named(error: io::Error) -> io::Error {
        Error::from(error).in_file("standard output").into()
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(Self::named)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(Self::named)
    }
}

/// Passes on valid UTF-8 only, with U+FFFD for other bytes, since a Windows console refuses those.
struct Lossy<W> {
    out: W,
    decoder: encoding_rs::Decoder,
    text: String,
}

impl<W> Lossy<W> {
    fn new(out: W) -> Self {
        Self { out, decoder: encoding_rs::UTF_8.new_decoder_without_bom_handling(), text: String::new() }
    }
}

impl<W: Write> Write for Lossy<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.text.clear();
        // A byte becomes at most three, and the decoder may hold the start of a character.
        self.text.reserve(3 * (bytes.len() + 4));
        let (_, used, _) = self.decoder.decode_to_string(bytes, &mut self.text, false);
        self.out.write_all(self.text.as_bytes()).map(|()| used)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// A value in a tab-separated row.
pub(super) trait Field {
    fn write_to(&self, out: &mut Output) -> io::Result<()>;
}

impl Field for Text<'_> {
    fn write_to(&self, out: &mut Output) -> io::Result<()> {
        escape(self.0, out.is_terminal(), out)
    }
}

impl Field for &str {
    fn write_to(&self, out: &mut Output) -> io::Result<()> {
        Text(self.as_bytes()).write_to(out)
    }
}

impl Field for String {
    fn write_to(&self, out: &mut Output) -> io::Result<()> {
        self.as_str().write_to(out)
    }
}

macro_rules! integer_fields {
    ($($integer:ty),*) => {$(
        impl Field for $integer {
            fn write_to(&self, out: &mut Output) -> io::Result<()> {
                out.write_all(itoa::Buffer::new().format(*self).as_bytes())
            }
        }
    )*};
}
integer_fields!(u8, u32, u64, usize);

static HAS_FAILED: AtomicBool = AtomicBool::new(false);

/// Notes an error that the command goes on after, so that it fails even if its pipe then breaks.
pub(super) fn note_failure() {
    HAS_FAILED.store(true, Relaxed);
}

/// Whether a failure was noted since the last call.
pub(super) fn take_failure() -> bool {
    HAS_FAILED.swap(false, Relaxed)
}

/// Reports an error that the command goes on after.
pub(super) fn fail(error: impl Worded) {
    note_failure();
    report(error);
}

/// `text` with its control characters made visible.
pub(super) fn visible(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

/// Prints `strawl: MESSAGE` on standard error.
pub(super) fn report(message: impl Worded) {
    let line = format!("strawl: {}\n", visible(&message.worded()));
    // With standard error gone there is nobody left to tell.
    let _ = without_bar(false, || io::stderr().write_all(line.as_bytes()));
}

/// Prints `strawl: warning: MESSAGE` on standard error.
pub(super) fn warn(message: impl Worded) {
    report(format_args!("warning: {}", message.worded()));
}

/// What can be told to the user. The library's messages get the command's flags for its settings.
pub(super) trait Worded {
    fn worded(&self) -> String;
}

impl Worded for Message {
    fn worded(&self) -> String {
        self.spelled(|setting, value| {
            let flag = flag(setting);
            Some(value.map_or_else(|| flag.to_owned(), |value| format!("{flag} {value}")))
        })
    }
}

impl Worded for Error {
    fn worded(&self) -> String {
        self.message().worded()
    }
}

impl Worded for &Warning {
    fn worded(&self) -> String {
        self.message().worded()
    }
}

impl Worded for Notice<'_> {
    fn worded(&self) -> String {
        self.error().map_or_else(|| self.to_string(), Error::worded)
    }
}

impl Worded for fmt::Arguments<'_> {
    fn worded(&self) -> String {
        self.to_string()
    }
}

impl Worded for &str {
    fn worded(&self) -> String {
        self.to_string()
    }
}

fn flag(setting: Setting) -> &'static str {
    match setting {
        Setting::Raw => "--raw",
        Setting::Encoding => "--encoding",
        Setting::Format => "--docs",
        Setting::Field => "--field",
        Setting::Each => "--each",
        Setting::Column => "--column",
        Setting::WeightColumn => "--weight-column",
        Setting::WeightsFormat => "--format",
        Setting::AliasColumn => "--alias-column",
        Setting::Rows => "--rows",
        Setting::Repeats => "--weights",
        Setting::Header => "--header",
        Setting::ReplacementTable => "--table",
        Setting::OneReplacement => "--with",
        Setting::InPlace => "--in-place",
        Setting::IgnoreCase => "-i",
        Setting::Ascii => "--ascii",
        Setting::Normalize => "--normalize",
        Setting::IgnoreAccents => "--ignore-accents",
        Setting::IgnoreSpacing => "--ignore-spacing",
        Setting::IgnoreTypography => "--ignore-typography",
        Setting::Literal => "-F",
        Setting::Wildcards => "--wildcards",
        Setting::ExtendedRegex => "-E",
        Setting::PerlRegex => "-P",
        Setting::SkipBadPatterns => "--skip-bad-patterns",
        Setting::Ngrams => "--ngrams",
        Setting::MaxShared => "--max-shared",
        Setting::MinCoverage => "--min-coverage",
        Setting::Strand => "--strand",
        Setting::Transpositions => "--transpositions",
        Setting::Indicators => "--indicators",
        Setting::Except => "--except",
        Setting::Dna => "--dna",
        Setting::Kmers => "--kmers",
        Setting::Edits => "--edits",
        Setting::Mismatches => "--mismatches",
        Setting::WholeWords => "-w",
        Setting::WholeValues => "-x",
        Setting::Recursive => "-r",
        Setting::Level => "--level",
        Setting::Preprocessor => "--pre",
        Setting::Paired => "--paired",
        Setting::Context => "-A, -B or -C",
        Setting::NullData => "-z",
        Setting::Binary => "-a",
        Setting::Bed => "--bed",
        Setting::OnlyMatches => "-o",
        Setting::Count => "-c",
        Setting::FileNames => "-l",
        Setting::Quiet => "-q",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_console_gets_whole_characters_only() {
        let mut console = Lossy::new(Vec::new());
        [&b"caf\xC3"[..], b"\xA9 \xE9!"].iter().for_each(|part| console.write_all(part).unwrap());
        assert_eq!(console.out, "café \u{FFFD}!".as_bytes());
    }
}
