//! The documents of a corpus: whole files, lines, JSON Lines records or FASTA sequences.

mod fasta;
mod jsonl;
mod record;
mod walk;

use std::io::BufRead;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::records::lines::{EndsWith, Lines};
use super::source::Expect;
use super::{Form, MAX_RECORD, Options, Source, list, record_too_long};
use crate::{Error, Result};
pub use record::Record;
pub(crate) use walk::compressed_as_named;

/// How many skipped records get a warning of their own.
const WARNINGS: u64 = 10;

/// What one document is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A whole file.
    File,
    /// A line without its line end. A blank line is an empty document.
    Line,
    /// One string field of each JSON object, one object to a line. Its `id` field names it.
    Jsonl,
    /// The sequence of a FASTA record, without white space. Its header's first word names it.
    Fasta,
}

impl Format {
    fn by_extension(path: &Path) -> Self {
        match list::extension(path).as_str() {
            "jsonl" | "ndjson" | "jsonlines" => Self::Jsonl,
            "fasta" | "fa" | "fna" | "faa" | "ffn" | "frn" | "fas" | "fsa" => Self::Fasta,
            _ => Self::File,
        }
    }
}

/// Reads `file`, `line`, `jsonl` or `fasta`.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "file" => Ok(Self::File),
            "line" => Ok(Self::Line),
            "jsonl" => Ok(Self::Jsonl),
            "fasta" => Ok(Self::Fasta),
            _ => Err(Error::invalid(format!("documents are file, line, jsonl or fasta, not '{name}'"))),
        }
    }
}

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
    paths: Vec<PathBuf>,
    format: Option<Format>,
    field: Option<String>,
    skip_bad: bool,
    options: Options,
}

/// A file that is being read.
#[derive(Clone)]
pub(crate) struct File {
    pub path: PathBuf,
    /// Its path below the folder that was named, or else its name.
    pub relative: PathBuf,
    pub format: Format,
    pub form: Form,
}

/// What reading yields, in order: enough to index the documents, and to write the files again.
pub(crate) enum Event<'a> {
    File(&'a File),
    /// Bytes of the file that belong to no document.
    Frame(&'a [u8]),
    /// An empty name stands for none.
    Begin {
        file: &'a File,
        line: Option<u64>,
        name: &'a [u8],
    },
    /// More of the document, in its original case.
    Text(&'a [u8]),
    End(Style<'a>),
}

/// How a document's text was written in its file.
#[derive(Clone, Copy)]
pub(crate) enum Style<'a> {
    Plain,
    /// Followed by this line end.
    Line(&'a [u8]),
    /// As these contents of a JSON string.
    Json(&'a [u8]),
    /// In lines of at most this width, each with this line end.
    Wrapped(u64, &'a [u8]),
}

type Sink<'a> = &'a mut dyn FnMut(Event) -> Result<()>;

/// Decides what a bad record leads to.
struct BadRecords<'a> {
    documents: &'a Documents,
    skipped: u64,
}

impl BadRecords<'_> {
    fn found(&mut self, error: Error, file: &File, line: u64) -> Result<()> {
        let error = error.in_file(&file.path).at_line(line);
        if !self.documents.skip_bad {
            return Err(error);
        }
        self.skipped += 1;
        if self.skipped <= WARNINGS {
            self.documents.options.warn(format_args!("{error}; skipped"));
        }
        Ok(())
    }
}

impl Documents {
    /// The documents in `paths`.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        let paths = paths.into_iter().map(Into::into).collect();
        Self { paths, format: None, field: None, skip_bad: false, options: Options::new() }
    }

    /// Says what a document is. By default each file's extension does, under any `.gz` or `.zst`.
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
        let (mut bad, mut doubts) = (BadRecords { documents: self, skipped: 0 }, Vec::new());
        for (path, relative) in self.files(&self.options)? {
            let format = self.format_of(&path);
            let text = matches!(format, Format::Jsonl | Format::Fasta);
            let mut source = Source::open_as(&path, &self.options, Expect { text, ..Expect::ANYTHING })?;
            let file = File { path: source.name().to_owned(), relative, format, form: source.form() };
            // One warning of each kind, since a folder may hold a million such files.
            if let Some(doubt) = self.doubt(&file, &mut source)?.filter(|doubt| !doubts.contains(doubt)) {
                self.options.warn(format_args!("{}: taken as it is, {doubt}", file.path.display()));
                doubts.push(doubt);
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
            }
        }
        Ok(bad.skipped)
    }

    fn format_of(&self, path: &Path) -> Format {
        self.format.unwrap_or(match Format::by_extension(path) {
            Format::File if self.field.is_some() => Format::Jsonl,
            format => format,
        })
    }

    /// Why a file is probably not what it is about to be read as.
    fn doubt(&self, file: &File, source: &mut Source) -> Result<Option<&'static str>> {
        let (has_crs, head) = (source.ends_lines_with_cr()?, source.head()?);
        let legacy =
            !head.contains(&0) && str::from_utf8(head).is_err_and(|error| error.error_len().is_some());
        Ok(match (file.format, super::source::container_name(head)) {
            _ if self.options.raw => None,
            (_, Some(container)) => Some(container),
            (Format::File, _) if self.format.is_none() && head.starts_with(b"{\"") => {
                Some("one document; for JSON Lines use --docs jsonl, or confirm with --docs file")
            }
            (Format::File | Format::Line, _) if legacy && self.options.encoding.is_none() => {
                Some("not valid UTF-8; name the encoding with --encoding, or confirm with --raw")
            }
            (Format::Line, _) if has_crs => Some("with CRs that end no line; only LF and CRLF do"),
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
