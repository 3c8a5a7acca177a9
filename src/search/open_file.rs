//! An open file, and the workers' job on it: read the next part, and search that.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::files::{Entry, Kind};
use super::folder_handle::FolderHandle;
use super::lines::pieces::Pieces;
use super::matcher::Scanner;
use super::misread::Misread;
use super::plan::{Binary, Keep, Plan};
use super::records::fragment::SearchedFragment;
use super::stream::Stream;
use super::{lines, records};
use crate::Result;
use crate::input::Source;
use crate::input::records::blocks::Blocks;
use crate::input::records::preamble::{Context, Preamble};
use crate::simd::find_byte;

/// What one thread reuses from part to part.
pub(super) struct Worker<'a> {
    scanner: Box<dyn Scanner + 'a>,
    pub folder: FolderHandle,
    lines: Option<lines::select::Buffers>,
    records: records::select::Buffers,
}

impl<'a> Worker<'a> {
    pub(super) fn new(scanner: Box<dyn Scanner + 'a>) -> Self {
        Self { scanner, folder: FolderHandle::default(), lines: None, records: Default::default() }
    }
}

/// What the sequencer must know about a file before its first part.
pub(super) struct Start {
    pub keep: Keep,
    pub live: bool,
    /// The length of its text, or 0 if that is unknown.
    pub size: u64,
    /// If the file is standard input, and the text is a range of a regular file as it is.
    pub stdin_range: Option<Range<u64>>,
    /// Unless the records are lines.
    pub preamble: Option<Arc<Preamble>>,
    /// What the file is, if it is an archive or the like whose contents are not searched.
    pub container: Option<&'static str>,
    /// What it looks like, if searching it as lines may miss matches.
    pub misread: Option<Misread>,
}

/// A searched part of a file.
#[derive(Default)]
pub(super) enum Part {
    #[default]
    Nothing,
    Lines(lines::select::Scanned),
    Records(Box<records::select::Searched>),
    Fragment(Box<SearchedFragment>),
    /// Records that hold a NUL, where such files are skipped.
    Binary,
}

impl Part {
    /// The memory that it holds while it waits for its turn.
    pub(super) fn weight(&self) -> usize {
        match self {
            Self::Nothing | Self::Binary => 0,
            Self::Lines(scanned) => scanned.weight(),
            Self::Records(searched) => searched.weight(),
            Self::Fragment(searched) => searched.weight(),
        }
    }

    /// The bytes of the file's text that it stands for.
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Nothing | Self::Binary => 0,
            Self::Lines(scanned) => scanned.head.len() + scanned.len + scanned.tail.len(),
            Self::Records(searched) => searched.len,
            Self::Fragment(searched) => searched.len,
        }
    }
}

enum Reader {
    Lines(Pieces),
    Records(Arc<Preamble>, Mutex<(Stream, Blocks)>),
}

/// A file of records, for a caller that reads its blocks itself.
pub(super) struct Records {
    pub preamble: Arc<Preamble>,
    pub stream: Stream,
    pub blocks: Blocks,
    /// Setting it ends a wait for input.
    pub abandoned: Arc<AtomicBool>,
}

pub(super) struct OpenFile {
    reader: Reader,
    keep: Keep,
    abandoned: Arc<AtomicBool>,
}

impl OpenFile {
    pub(super) fn open(entry: &mut Entry, plan: &Plan, folder: &mut FolderHandle) -> Result<(Self, Start)> {
        let (options, is_stdin) = (&plan.options, entry.is_stdin());
        let may_wait = !matches!(entry.kind, Kind::Regular);
        let mut source = match std::mem::replace(&mut entry.kind, Kind::Regular) {
            Kind::Reader(reader) => Source::from_reader(reader, &entry.name, options, true)?,
            _ => Source::open_with(&entry.path, options, |path| folder.open(path))?,
        };
        let request = plan.request.settled(&mut source, plan.finds_sequences)?;
        let (keep, abandoned) =
            (plan.keep(entry.is_one_of_several, is_stdin, request.is_lines()), Arc::<AtomicBool>::default());
        let live = may_wait && source.plain().is_none();
        let stdin_range = source.plain().filter(|_| is_stdin).map(|(_, range)| range);
        // A folder may hold any number of archives, as it may of other binary files.
        let container = source.container().filter(|_| entry.was_named && plan.binary != Binary::Skip);
        let mut start = Start {
            keep,
            live,
            size: source.size_hint().unwrap_or(0),
            stdin_range,
            preamble: None,
            container,
            misread: None,
        };
        if request.is_open() && entry.was_named && !live && !options.raw {
            start.misread = Misread::of(source.head()?);
        }
        let cr_ends_lines = !options.raw && plan.terminator == b'\n' && source.ends_lines_with_cr()?;
        let stream = |source| Stream::new(source, live, plan.threads, &abandoned);
        let reader = if request.is_lines() {
            Reader::Lines(Pieces::new(source, live, cr_ends_lines, stream)?)
        } else {
            let context = Context {
                name: &entry.name,
                options,
                cr_ends_lines,
                live,
                may_lack_fields: entry.is_one_of_several,
                container: source.container(),
                skips_binary: plan.binary == Binary::Skip,
            };
            let mut stream = stream(source)?;
            let (preamble, mut blocks) = Preamble::read(&mut stream, &request, &context)?;
            if let Some((behind, ahead)) = plan.overlap {
                // A cut inside a character moves back by up to three bytes.
                blocks.split_long_records(&preamble.layout, 3 + behind + ahead);
            }
            Reader::Records(start.preamble.insert(preamble.into()).clone(), (stream, blocks).into())
        };
        Ok((Self { reader, keep, abandoned }, start))
    }

    pub(super) fn into_records(self) -> Option<Records> {
        let Reader::Records(preamble, reader) = self.reader else { return None };
        let (stream, blocks) = reader.into_inner().ok()?;
        Some(Records { preamble, stream, blocks, abandoned: self.abandoned })
    }

    /// The number of parts, if they can be read in any order.
    pub(super) fn count(&self) -> Option<u64> {
        match &self.reader {
            Reader::Lines(pieces) => pieces.count(),
            Reader::Records(..) => None,
        }
    }

    /// Ends a wait for input.
    pub(super) fn abandon(&self) {
        self.abandoned.store(true, Relaxed);
    }

    /// Reads part `index` and searches it. In between it tells `on_read` whether that is the last
    /// part, so that another thread can read the next. With the last comes whether the file was read
    /// to its end.
    pub(super) fn search_part(
        &self,
        index: u64,
        plan: &Plan,
        worker: &mut Worker,
        on_read: impl FnOnce(bool),
    ) -> (Part, Option<Result<()>>) {
        let scanner = &mut *worker.scanner;
        match &self.reader {
            Reader::Lines(pieces) => {
                let buffers = worker.lines.get_or_insert_with(lines::select::Buffers::new);
                let (scanned, end) =
                    lines::select::piece((plan, self.keep), (pieces, index), scanner, buffers, on_read);
                (Part::Lines(scanned), end)
            }
            Reader::Records(preamble, reader) => {
                let end = {
                    let (stream, blocks) = &mut *reader.lock().expect("no reader panics");
                    blocks.next(stream, &preamble.layout, &mut worker.records.text)
                };
                on_read(end.is_some());
                let (layout, buffers) = (&preamble.layout, &mut worker.records);
                let part = match buffers.text.fragment.take() {
                    _ if plan.binary == Binary::Skip && find_byte(0, buffers.text.records()).is_some() => {
                        Part::Binary
                    }
                    Some(fragment) => {
                        let fragment = (fragment, buffers.text.records());
                        Part::Fragment(
                            SearchedFragment::new(plan, self.keep, fragment, layout.terminator, scanner)
                                .into(),
                        )
                    }
                    None => {
                        let mut searched = buffers.search(plan, self.keep, layout, scanner);
                        buffers.keep_selected(plan, self.keep, &mut searched);
                        Part::Records(searched.into())
                    }
                };
                (part, end)
            }
        }
    }
}
