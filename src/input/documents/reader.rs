//! Reading the documents of files and folders.

use std::collections::HashSet;
use std::io::BufRead;
use std::path::{Path, PathBuf};

use super::events::{BadRecords, Event, File, OnEvent, Style};
use super::format::Format;
use super::{fields, sequences};
use crate::input::limits::{MAX_RECORD, record_too_long};
use crate::input::options::Options;
use crate::input::records::detect::{self, Evidence};
use crate::input::records::format::Format as Records;
use crate::input::records::lines::{EndsWith, Lines};
use crate::input::records::parquet;
use crate::input::records::reader::Reader;
use crate::input::records::request::Request;
use crate::input::source::{Expect, Form, Source, container_name, extension};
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
    each: Option<String>,
    skip_bad: bool,
    /// The files are to be written again, which JSON survives only if it is read as records.
    is_for_rewriting: bool,
    pub(super) options: Options,
}

impl Documents {
    /// The documents in `paths`.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        let paths = paths.into_iter().map(Into::into).collect();
        Self {
            paths,
            format: None,
            field: None,
            each: None,
            skip_bad: false,
            is_for_rewriting: false,
            options: Options::new(),
        }
    }

    /// Says what a document is. By default each file's extension does, under that of any
    /// compression. FASTQ and Parquet are also known by their content.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Names the field of JSON or Parquet that holds the text: `text` by default, and `a.b` for a nested one.
    /// Files whose format nothing else settles are then read as JSON.
    pub fn field(self, field: impl Into<String>) -> Self {
        Self { field: Some(field.into()), ..self }
    }

    /// Takes the elements of the JSON array at `path`, such as `a.b`, as the records. Files are then read as JSON.
    pub fn each(self, path: impl Into<String>) -> Self {
        Self { each: Some(path.into()), ..self }
    }

    /// Counts bad records, and warns of the first few, instead of failing.
    pub fn skip_bad(self, skip_bad: bool) -> Self {
        Self { skip_bad, ..self }
    }

    /// Sets how files are decompressed and decoded, and where warnings go.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    pub(crate) fn for_rewriting(&self) -> Self {
        Self { is_for_rewriting: true, ..self.clone() }
    }

    /// What to ask of a reader of records in `format`.
    pub(crate) fn request(&self, format: Format) -> Request {
        let fields = if format.is_sequence() { Vec::new() } else { fields::wanted(self.text_field()) };
        Request { each: self.each.clone(), ..Request::of(format.records(), &fields) }
    }

    fn text_field(&self) -> &str {
        self.field.as_deref().unwrap_or("text")
    }

    /// As `for_each`, but holding no document whole, except a record of JSON or Parquet.
    pub(crate) fn stream(&self, on_event: OnEvent) -> Result<u64> {
        let asked = Request {
            format: self.format.map(Format::records),
            each: self.each.clone(),
            ..Request::default()
        };
        asked.check()?;
        let mut bad = BadRecords { skip: self.skip_bad, options: &self.options, skipped: 0 };
        let mut doubts = HashSet::new();
        for (path, relative) in self.files(&self.options)? {
            let (mut source, form, format) = self.open(&path, &self.options)?;
            let mut file = File { path: source.name().to_owned(), relative, format, form, copy: None };
            // One warning of each kind, since a folder may hold a million such files.
            if let Some(doubt) = self.doubt(&file, &mut source)?
                && doubts.insert(doubt.to_string())
            {
                self.options.warn(doubt.after("taken as it is, ").in_file(&file.path));
            }
            if format == Format::Parquet {
                let can_reopen = source.plain().is_some() && path == file.path;
                let seekable = parquet::seekable(&mut source)?;
                file.copy = (!can_reopen).then(|| seekable.try_clone()).transpose()?.map(Into::into);
                file.form = Form::default();
                on_event(Event::File(&file))?;
                let reader = Reader::of_parquet(seekable, &file.path, &self.request(format), false)?;
                fields::read(reader, &file, &mut bad, on_event)?;
                continue;
            }
            on_event(Event::File(&file))?;
            let records = |source| Reader::new(source, &self.request(format), false, &self.options);
            // A line that is a document may hold any byte, so a lone CR ends none.
            let ends_with = if self.options.raw { EndsWith::Lf } else { EndsWith::LfOrCrLf };
            match format {
                Format::File => read_whole(source, &file, on_event)?,
                Format::Line => read_lines(Lines::new(source, ends_with), &file, on_event)?,
                Format::Fasta => sequences::read_fasta(records(source)?, &file, &mut bad, on_event)?,
                Format::Fastq => sequences::read_fastq(records(source)?, &file, &mut bad, on_event)?,
                _ => fields::read(records(source)?, &file, &mut bad, on_event)?,
            }
        }
        Ok(bad.skipped)
    }

    /// The format that the settings and a file's name give it.
    pub(super) fn named_format(&self, path: &Path) -> Format {
        match (self.format, Records::named_by(&extension(path))) {
            (Some(format), _) => format,
            _ if self.each.is_some() => Format::Json,
            (_, Some(named @ (Records::Jsonl | Records::Fasta | Records::Fastq))) => Format::of(named),
            _ if self.field.is_some() => Format::Jsonl,
            _ => Format::File,
        }
    }

    /// Opens a file, and settles its format by its first bytes.
    pub(super) fn open(&self, path: &Path, options: &Options) -> Result<(Source, Form, Format)> {
        let named = self.named_format(path);
        let is_text = !matches!(named, Format::File | Format::Line | Format::Auto);
        let mut source =
            Source::open_as(path, options, if is_text { Expect::RECORDS } else { Expect::ANYTHING })?;
        let form = source.form();
        let is_guessed = self.format.is_none();
        let head = source.head()?;
        let is_array = head.trim_ascii_start().starts_with(b"[");
        let format = match (named, detect::format(head, Evidence::Sure)) {
            (_, Some(Records::Parquet)) if cfg!(feature = "parquet") && !options.raw => Format::Parquet,
            (Format::Auto, _) => {
                let request = self.request(Format::Auto);
                Format::of(request.settled(&mut source, false)?.format.unwrap_or(Records::Line))
            }
            // Taken whole, its reads would lose parts of their titles and qualities to `dedup`.
            (Format::File, Some(Records::Fastq)) if is_guessed => Format::Fastq,
            (Format::File | Format::Jsonl, Some(shown @ (Records::Json | Records::Jsonl)))
                if is_guessed
                    && (named == Format::Jsonl
                        || self.is_for_rewriting && !options.raw && self.has_documents(head, shown)) =>
            {
                if is_array {
                    Format::Json
                } else {
                    Format::of(shown)
                }
            }
            _ => named,
        };
        Ok((source, form, format))
    }

    /// Whether JSON that nothing else marks as a corpus is one, and not one document among a project's files.
    fn has_documents(&self, head: &[u8], shown: Records) -> bool {
        let has_field = memchr::memmem::find(head, format!("\"{}\"", self.text_field()).as_bytes()).is_some();
        match shown {
            Records::Jsonl => has_field || head.trim_ascii().contains(&b'\n'),
            _ => has_field && head.trim_ascii_start().starts_with(b"["),
        }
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
        let shown = detect::format(head, Evidence::Sure);
        Ok(match (file.format, container_name(head)) {
            _ if self.options.raw || file.format == Format::Parquet => None,
            (_, Some(container)) => Some(Message::new(Cause::Container, container)),
            (Format::File, _) if self.format.is_none() && shown == Some(Records::Jsonl) => {
                Some(one_document("for JSON Lines use {=jsonl}"))
            }
            (Format::File, _) if self.format.is_none() && shown == Some(Records::Json) => {
                Some(one_document("for the records of JSON use {=json}"))
            }
            (Format::File, _) if self.format.is_none() && shown == Some(Records::Fasta) => {
                Some(one_document("for FASTA use {=fasta}"))
            }
            (Format::Line, _) if shown == Some(Records::Fastq) => Some(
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

fn read_whole(mut source: Source, file: &File, on_event: OnEvent) -> Result<()> {
    on_event(Event::Begin { file, line: None, name: b"" })?;
    loop {
        let text = source.fill_buf()?;
        if text.is_empty() {
            return on_event(Event::End(Style::Plain));
        }
        let len = text.len();
        on_event(Event::Text(text))?;
        source.consume(len);
    }
}

fn read_lines(mut lines: Lines, file: &File, on_event: OnEvent) -> Result<()> {
    while lines.peek()?.is_some() {
        let (number, mut len) = (lines.number(), 0);
        on_event(Event::Begin { file, line: Some(number), name: b"" })?;
        let ending = lines.stream(|text| {
            len += text.len();
            if len > MAX_RECORD {
                return Err(record_too_long().in_file(&file.path).at_line(number));
            }
            on_event(Event::Text(text))
        })?;
        on_event(Event::End(Style::Line(ending)))?;
    }
    Ok(())
}
