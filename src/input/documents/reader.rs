//! Reading the documents of files and folders.

use std::collections::HashSet;
use std::io::BufRead;
use std::path::{Path, PathBuf};

use super::events::{BadRecords, Event, File, OnEvent, Style};
use super::format::Format;
use super::{fields, sequences};
use crate::input::globs::Filter;
use crate::input::limits::{MAX_RECORD, record_too_long};
use crate::input::options::Options;
use crate::input::records::detect::{self, Evidence};
use crate::input::records::format::Format as Records;
use crate::input::records::lines::{EndsWith, Lines};
use crate::input::records::parquet;
use crate::input::records::reader::Reader;
use crate::input::records::request::Request;
use crate::input::source::{Expect, Form, Source, container_name, extension};
use crate::input::streams::Opened;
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
    pub(super) field: Option<String>,
    each: Option<String>,
    member_globs: Vec<(String, bool)>,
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
            member_globs: Vec::new(),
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

    /// Opens archives, and reads those of their innermost members whose names match `glob` or another that is given
    /// here. [`Format::Auto`] opens archives too. Otherwise an archive is a file like any other.
    pub fn member(mut self, glob: impl Into<String>) -> Self {
        self.member_globs.push((glob.into(), true));
        self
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
        let members = Filter::new(&self.member_globs)?;
        let bad = BadRecords { skip: self.skip_bad, options: &self.options, skipped: 0 };
        let mut run = Run { documents: self, members, bad, doubts: HashSet::new(), on_event };
        let opens_archives = !self.member_globs.is_empty() || self.format == Some(Format::Auto);
        for (path, relative) in self.files(&self.options)? {
            if opens_archives && !self.is_for_rewriting {
                let source = Source::open_as(&path, &self.options, Expect::ANYTHING)?;
                run.read_opened(Opened::of(source, &self.options)?, &path, &relative)?;
            } else {
                run.read(self.open(&path, &self.options)?, &path, relative)?;
            }
        }
        Ok(run.bad.skipped)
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

    pub(super) fn open(&self, path: &Path, options: &Options) -> Result<Settled> {
        let named = self.named_format(path);
        let is_text = !matches!(named, Format::File | Format::Line | Format::Auto);
        self.settle(
            Source::open_as(path, options, if is_text { Expect::RECORDS } else { Expect::ANYTHING })?,
            named,
        )
    }

    /// Settles the format of a stream by its first bytes.
    fn settle(&self, mut source: Source, named: Format) -> Result<Settled> {
        let options = &self.options;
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
        Ok(Settled { source, form, format })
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

/// A stream of which nothing has been read, and what it is.
pub(super) struct Settled {
    source: Source,
    form: Form,
    pub format: Format,
}

/// One reading of all the files.
struct Run<'a> {
    documents: &'a Documents,
    members: Filter,
    bad: BadRecords<'a>,
    /// The warnings that have been given. There is one of each kind, since a folder may hold a million such files.
    doubts: HashSet<String>,
    on_event: OnEvent<'a>,
}

impl Run<'_> {
    /// Reads a stream, or each member of an archive. A member that cannot be opened counts as a bad record.
    fn read_opened(&mut self, opened: Opened, path: &Path, relative: &Path) -> Result<()> {
        let documents = self.documents;
        let archive = match opened {
            Opened::Archive(archive) => archive,
            Opened::Stream(source) => {
                let named = documents.named_format(source.name());
                return self.read(documents.settle(source, named)?, path, relative.to_owned());
            }
        };
        for member in archive {
            let opened = member.and_then(|member| {
                let is_chosen =
                    self.members.admits_named(Path::new(&*String::from_utf8_lossy(member.name())));
                Ok((member.open(&documents.options, Expect::ANYTHING)?, is_chosen))
            });
            match opened {
                Ok((Opened::Stream(_), false)) => {}
                Ok((opened, _)) => self.read_opened(opened, path, relative)?,
                Err(error) => self.bad.found(error)?,
            }
        }
        Ok(())
    }

    /// Reads the documents of a stream, which is the file at `path` or lies in it.
    fn read(
        &mut self,
        Settled { mut source, form, format }: Settled,
        path: &Path,
        relative: PathBuf,
    ) -> Result<()> {
        let Self { documents, bad, on_event, .. } = self;
        let options = &documents.options;
        let mut file = File { path: source.name().to_owned(), relative, format, form, copy: None };
        if let Some(doubt) = documents.doubt(&file, &mut source)?
            && self.doubts.insert(doubt.to_string())
        {
            options.warn(doubt.after("taken as it is, ").in_file(&file.path));
        }
        let request = documents.request(format);
        if format == Format::Parquet {
            let can_reopen = source.plain().is_some() && path == file.path;
            let seekable = parquet::seekable(&mut source)?;
            file.copy = (!can_reopen).then(|| seekable.try_clone()).transpose()?.map(Into::into);
            file.form = Form::default();
            on_event(Event::File(&file))?;
            return fields::read(
                Reader::of_parquet(seekable, &file.path, &request, false)?,
                &file,
                bad,
                on_event,
            );
        }
        on_event(Event::File(&file))?;
        let records = |source| Reader::new(source, &request, false, options);
        // A line that is a document may hold any byte, so a lone CR ends none.
        let ends_with = if options.raw { EndsWith::Lf } else { EndsWith::LfOrCrLf };
        match format {
            Format::File => read_whole(source, &file, on_event),
            Format::Line => read_lines(Lines::new(source, ends_with), &file, on_event),
            Format::Fasta => sequences::read_fasta(records(source)?, &file, bad, on_event),
            Format::Fastq => sequences::read_fastq(records(source)?, &file, bad, on_event),
            _ => fields::read(records(source)?, &file, bad, on_event),
        }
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
