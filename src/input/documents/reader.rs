//! Reading the documents of files and folders.

use std::collections::HashSet;
use std::io::BufRead;
use std::path::{Path, PathBuf};

use super::events::{BadRecords, Event, File, Sink, Style};
use super::format::Format;
use super::{fasta, fastq, jsonl};
use crate::input::limits::{MAX_RECORD, record_too_long};
use crate::input::options::Options;
use crate::input::records;
use crate::input::records::lines::{EndsWith, Lines};
use crate::input::source::{Expect, Source, container_name};
use crate::{Cause, Message, Result, Setting};

/// Files and folders, and how to read documents from them.
///
/// A folder stands for every file below it, in order of their names, and `-` for standard input.
///
/// ```
/// use strawl::input::documents::Documents;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("corpus.jsonl");
/// std::fs::write(&path, r#"{"id": 7, "body": "un caf\u00e9"}"#)?;
/// let mut builder = strawl::index::Index::builder();
/// builder.add_files(&Documents::new([path]).field("body"))?;
/// assert_eq!(builder.build()?.count("café"), 1);
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Documents {
    pub(super) paths: Vec<PathBuf>,
    format: Option<Format>,
    field: Option<String>,
    skip_bad: bool,
    options: Options,
}

impl Documents {
    /// The documents in `paths`.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        let paths = paths.into_iter().map(Into::into).collect();
        Self { paths, format: None, field: None, skip_bad: false, options: Options::new() }
    }

    /// Says what a document is. By default each file's extension does, under that of any
    /// compression. FASTQ is also known by its content.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Names the JSON field that holds the text: `text` by default, and `a.b` for a nested one.
    /// Files whose format nothing else settles are then read as JSON Lines.
    pub fn field(self, field: impl Into<String>) -> Self {
        Self { field: Some(field.into()), ..self }
    }

    /// Counts bad records, and warns of the first few, instead of failing.
    pub fn skip_bad(self, skip_bad: bool) -> Self {
        Self { skip_bad, ..self }
    }

    /// Sets how files are decompressed and decoded, and where warnings go.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// As `for_each`, but holding no document whole, except a JSON record.
    pub(crate) fn stream(&self, sink: Sink) -> Result<u64> {
        let (mut bad, mut doubts) =
            (BadRecords { skip: self.skip_bad, options: &self.options, skipped: 0 }, HashSet::new());
        for (path, relative) in self.files(&self.options)? {
            let mut format = self.format_of(&path);
            let text = format == Format::Jsonl || format.is_sequence();
            let mut source = Source::open_as(&path, &self.options, Expect { text, ..Expect::ANYTHING })?;
            let form = source.form();
            // Taken whole, its reads would lose parts of their titles and qualities to `dedup`.
            if self.format.is_none() && format == Format::File && records::fastq::looks_like(source.head()?) {
                format = Format::Fastq;
            }
            let file = File { path: source.name().to_owned(), relative, format, form };
            // One warning of each kind, since a folder may hold a million such files.
            if let Some(doubt) = self.doubt(&file, &mut source)?
                && doubts.insert(doubt.to_string())
            {
                self.options.warn(doubt.after("taken as it is, ").in_file(&file.path));
            }
            sink(Event::File(&file))?;
            let lines = |source| lines_of(source, format, self.options.raw);
            match format {
                Format::File => read_whole(source, &file, sink)?,
                Format::Line => read_lines(lines(source)?, &file, sink)?,
                Format::Jsonl => {
                    jsonl::read(
                        lines(source)?,
                        &file,
                        self.field.as_deref().unwrap_or("text"),
                        &mut bad,
                        sink,
                    )?;
                }
                Format::Fasta => fasta::read(lines(source)?, &file, &mut bad, sink)?,
                Format::Fastq => fastq::read(source, &file, &mut bad, sink)?,
            }
        }
        Ok(bad.skipped)
    }

    pub(super) fn format_of(&self, path: &Path) -> Format {
        self.format.unwrap_or(match Format::by_extension(path) {
            Format::File if self.field.is_some() => Format::Jsonl,
            format => format,
        })
    }

    /// Why a file is probably not what it is about to be read as.
    fn doubt(&self, file: &File, source: &mut Source) -> Result<Option<Message>> {
        let (has_crs, head) = (source.ends_lines_with_cr()?, source.head()?);
        let legacy =
            !head.contains(&0) && str::from_utf8(head).is_err_and(|error| error.error_len().is_some());
        let one_document = |remedy: &'static str| {
            Message::new(Cause::OtherFormat, "one document")
                .remedy(remedy, [Setting::Format])
                .remedy("confirm with {=file}", [Setting::Format])
        };
        Ok(match (file.format, container_name(head)) {
            _ if self.options.raw => None,
            (_, Some(container)) => Some(Message::new(Cause::Container, container)),
            (Format::File, _) if self.format.is_none() && head.starts_with(b"{\"") => {
                Some(one_document("for JSON Lines use {=jsonl}"))
            }
            (Format::File, _) if self.format.is_none() && records::fasta::looks_like(head) => {
                Some(one_document("for FASTA use {=fasta}"))
            }
            (Format::Line, _) if records::fastq::looks_like(head) => Some(
                Message::new(Cause::OtherFormat, "a document on each line")
                    .remedy("for FASTQ use {=fastq}", [Setting::Format])
                    .remedy("confirm with {}", [Setting::Raw]),
            ),
            (Format::File | Format::Line, _) if legacy && self.options.encoding.is_none() => Some(
                Message::new(Cause::Encoding, "not valid UTF-8")
                    .remedy("name the encoding with {}", [Setting::Encoding])
                    .remedy("confirm with {}", [Setting::Raw]),
            ),
            (Format::Line, _) if has_crs => {
                Some(Message::new(Cause::Ambiguous, "with CRs that end no line; only LF and CRLF do"))
            }
            _ => None,
        })
    }
}

fn lines_of(mut source: Source, format: Format, raw: bool) -> Result<Lines> {
    // A line that is a document may hold any byte; in the other formats a CR is never data.
    let ends_with = match format != Format::Line && source.ends_lines_with_cr()? {
        true => EndsWith::Cr,
        false if raw => EndsWith::Lf,
        false => EndsWith::LfOrCrLf,
    };
    Ok(Lines::new(source, ends_with))
}

fn read_whole(mut source: Source, file: &File, sink: Sink) -> Result<()> {
    sink(Event::Begin { file, line: None, name: b"" })?;
    loop {
        let text = source.fill_buf()?;
        if text.is_empty() {
            return sink(Event::End(Style::Plain));
        }
        let len = text.len();
        sink(Event::Text(text))?;
        source.consume(len);
    }
}

fn read_lines(mut lines: Lines, file: &File, sink: Sink) -> Result<()> {
    while lines.peek()?.is_some() {
        let (number, mut len) = (lines.number(), 0);
        sink(Event::Begin { file, line: Some(number), name: b"" })?;
        let ending = lines.stream(|text| {
            len += text.len();
            if len > MAX_RECORD {
                return Err(record_too_long().in_file(&file.path).at_line(number));
            }
            sink(Event::Text(text))
        })?;
        sink(Event::End(Style::Line(ending)))?;
    }
    Ok(())
}
