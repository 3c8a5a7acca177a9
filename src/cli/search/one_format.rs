//! Whether the records of all inputs make one valid file, in the format that its name says.

use std::io;
use std::path::{Path, PathBuf};

use super::flags::Flags;
use crate::Result;
use crate::cli::output;
use crate::input::Options;
use crate::input::source::extension;
use crate::search::{FileStart, FileTotals, Format, Formatter, Found, Record, Searcher, Sink, Unused, Wants};

/// The format that a file's name says.
pub(in crate::cli) fn named_format(path: &Path) -> Option<Format> {
    Format::named_by(&extension(path))
}

/// What the records of a stream are once they are printed. Only streams of one kind can share a file.
#[derive(Clone, PartialEq)]
pub(in crate::cli) struct Kind {
    format: Format,
    /// That of a table.
    header: Vec<u8>,
}

impl Kind {
    /// `None` for an archive, whose members each have their own. `named` is the format that the output's name says.
    fn of(stream: &FileStart, named: Option<Format>) -> Option<Self> {
        let format = match stream.format()? {
            Format::Parquet if named == Some(Format::Parquet) => Format::Parquet,
            // These are printed as one line of JSON each.
            Format::Json | Format::Parquet => Format::Jsonl,
            Format::Line if named_format(stream.origin.name.shown()) == Some(Format::Jsonl) => Format::Jsonl,
            format => format,
        };
        Some(Self { format, header: stream.header().unwrap_or_default().to_vec() })
    }

    /// Whether its records make a file of the format `named`.
    pub(in crate::cli) fn fits(&self, named: Format) -> bool {
        self.format == named || (self.format, named) == (Format::Jsonl, Format::Json)
    }
}

/// The different kinds among the inputs.
#[derive(Default)]
pub(in crate::cli) struct InputKinds {
    pub kinds: Vec<Kind>,
    /// The format that the output's name says.
    named: Option<Format>,
}

impl InputKinds {
    /// Reads the top of each input that can be read twice. The search itself gives all errors and warnings.
    pub(in crate::cli) fn of(
        (searcher, flags): (&Searcher, &Flags),
        inputs: &[PathBuf],
        input: &Options,
        named: Option<Format>,
    ) -> Result<Self> {
        let rereadable: Vec<_> =
            inputs.iter().filter(|path| path.is_file() || path.is_dir()).cloned().collect();
        let mut kinds = Self { kinds: Vec::new(), named };
        if inputs.is_empty() || !rereadable.is_empty() {
            let quiet = input.clone().on_warning(|_| ());
            let files = flags.files(&rereadable, &quiet)?;
            let searcher = searcher.clone().options(quiet).on_notice(|_| ()).max_count(0);
            searcher.search(&files, &mut kinds)?;
        }
        Ok(kinds)
    }
}

impl Sink for InputKinds {
    fn wants(&self) -> Wants {
        Wants::Presence
    }

    fn begin(&mut self, file: &FileStart) -> io::Result<()> {
        let is_empty = file.path().metadata().is_ok_and(|about| about.len() == 0);
        // Spark and Hadoop leave such files beside their shards, and readers of Parquet pass over them.
        let name = file.path().file_name().unwrap_or_default().as_encoded_bytes();
        let is_marker = self.named == Some(Format::Parquet) && matches!(name, [b'.' | b'_', ..]);
        let new =
            Kind::of(file, self.named).filter(|kind| !is_empty && !is_marker && !self.kinds.contains(kind));
        self.kinds.extend(new);
        Ok(())
    }
}

/// Passes results on to the sink of one file, and warns if the records that it gets do not make a valid one. What an
/// archive or a pipe holds is not known any sooner.
pub(super) struct Checked<'a> {
    sink: Box<dyn Sink + 'a>,
    path: PathBuf,
    named: Option<Format>,
    /// The flags add to each line, so that a line of JSON or of a table is no longer one.
    changes_lines: bool,
    /// The current stream's kind, and whether it is searched as lines, until the first of its records is written.
    unwritten: Option<(Kind, bool)>,
    first_written: Option<Kind>,
    has_warned: bool,
}

impl<'a> Checked<'a> {
    pub(super) fn new(sink: Box<dyn Sink + 'a>, path: PathBuf, changes_lines: bool) -> Self {
        Self {
            sink,
            named: named_format(&path),
            path,
            changes_lines,
            unwritten: None,
            first_written: None,
            has_warned: false,
        }
    }

    fn note_stream(&mut self, stream: &FileStart) {
        self.unwritten =
            Kind::of(stream, self.named).map(|kind| (kind, stream.format() == Some(Format::Line)));
    }

    fn note_record(&mut self) {
        let Some((kind, are_lines)) = self.unwritten.take().filter(|_| !self.has_warned) else { return };
        let flaw = match self.named {
            // Such a file refuses all other records by itself.
            Some(Format::Parquet) => return,
            _ if *self.first_written.get_or_insert_with(|| kind.clone()) != kind => {
                "its records differ in their formats or columns; choose among the inputs with --include or --member"
                    .to_owned()
            }
            None => return,
            Some(Format::Csv | Format::Json | Format::Jsonl) if are_lines && !self.changes_lines => return,
            Some(named) if are_lines => {
                format!("this name is for {named}, but lines are written; --docs {named} reads whole records")
            }
            Some(named) if kind.fits(named) => return,
            Some(named) => format!("this name is for {named}, but the records are written as {}", kind.format),
        };
        output::warn(format_args!("{}: {flaw}", self.path.display()));
        self.has_warned = true;
    }
}

impl Sink for Checked<'_> {
    fn wants(&self) -> Wants {
        self.sink.wants()
    }

    fn unused(&self) -> Unused {
        self.sink.unused()
    }

    fn formatter(&self) -> Option<Box<dyn Formatter>> {
        self.sink.formatter()
    }

    fn begin(&mut self, file: &FileStart) -> io::Result<()> {
        self.note_stream(file);
        self.sink.begin(file)
    }

    fn begin_member(&mut self, member: &FileStart) -> io::Result<()> {
        self.note_stream(member);
        self.sink.begin_member(member)
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.note_record();
        self.sink.record(record)
    }

    fn unselected(&mut self, record: &Record) -> io::Result<()> {
        self.note_record();
        self.sink.unselected(record)
    }

    fn formatted(&mut self, text: &[u8]) -> io::Result<()> {
        self.note_record();
        self.sink.formatted(text)
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        self.sink.matched(found)
    }

    fn header(&mut self, header: &Record) -> io::Result<()> {
        self.sink.header(header)
    }

    fn context(&mut self, record: &Record) -> io::Result<()> {
        self.sink.context(record)
    }

    fn gap(&mut self) -> io::Result<()> {
        self.sink.gap()
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        self.sink.end(totals)
    }

    fn end_search(&mut self) -> io::Result<()> {
        self.sink.end_search()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
