//! The workers' job in a search: read the next part of a stream, search it, and keep what the sink needs.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::formatting::{Extents, Report};
use super::lines::pieces::{LONG_PIECE, Pieces, SLACK};
use super::lines::select::{Piece, Scanned};
use super::plan::{Binary, Keep, Plan, Selectors};
use super::records::fragment::SearchedFragment;
use super::records::replay::Replay;
use super::records::select::{Buffers, Searched};
use crate::Result;
use crate::input::records::format::Format;
use crate::search::pipeline::{Job, Misreads, Part, RecordReader, Stream, Watch};
use crate::search::results::Origin;
use crate::simd::find_byte;
use crate::store::Buffer;

pub(crate) struct Search<'a> {
    plan: &'a Plan<'a>,
    misreads: Misreads<'a>,
}

pub(crate) struct Worker<'a> {
    selectors: Selectors<'a>,
    /// Made when the first piece of lines is read.
    piece: Option<Buffer<u8>>,
    records: Buffers,
}

/// What the sequencer must know about a stream before its first part.
pub(crate) struct Start<'a> {
    pub(super) origin: Arc<Origin<'a>>,
    pub(super) keep: Keep,
    pub(super) is_live: bool,
    /// Set for standard input: the range of it that is the text, if it is a regular file that needs no conversion.
    pub(super) stdin: Option<Option<Range<u64>>>,
}

/// A searched part of a stream.
pub(crate) enum Content {
    Lines(Box<Scanned>),
    Records(Box<Searched>),
    Fragment(Box<SearchedFragment>),
    /// The part holds a NUL, and such streams are skipped.
    Binary,
}

pub(crate) struct Reader<'a> {
    input: Input,
    place: Place<'a>,
}

enum Input {
    Lines(Pieces),
    Records(Box<RecordReader>),
}

/// A part's stream, and its place in that.
#[derive(Clone)]
struct Place<'a> {
    origin: Arc<Origin<'a>>,
    keep: Keep,
    watch: Watch,
    extents: Option<Arc<Extents>>,
    index: u64,
}

impl Place<'_> {
    fn next(&self) -> Self {
        Self { index: self.index + 1, ..self.clone() }
    }

    fn report(&self) -> Report {
        Report::new(self.extents.clone(), self.index)
    }
}

type HandOn<'h, 'a> = &'h mut dyn FnMut(Option<Reader<'a>>);

impl<'a> Search<'a> {
    pub(crate) fn new(plan: &'a Plan) -> Self {
        Self { plan, misreads: Misreads::new(plan.target.set().filter(|_| !plan.options.raw)) }
    }

    fn next_piece(
        &self,
        pieces: Pieces,
        place: Place<'a>,
        worker: &mut Worker,
        hand_on: HandOn<'_, 'a>,
    ) -> Part<Content> {
        let plan = self.plan;
        let report = place.report();
        let buffer = worker.piece.get_or_insert_with(|| Buffer::zeroed(LONG_PIECE + SLACK));
        let piece_len = pieces.piece_len(match plan.binary {
            Binary::Text => true,
            Binary::Mention => matches!(place.keep, Keep::Any | Keep::Count),
            Binary::Skip => false,
        });
        let (len, end) = pieces.read(&mut buffer[..piece_len], |rest| {
            hand_on(rest.map(|pieces| Reader { input: Input::Lines(pieces), place: place.next() }));
        });
        let is_binary = plan.binary != Binary::Text && find_byte(0, &buffer[..len]).is_some();
        if is_binary && plan.binary == Binary::Skip {
            return Part { content: Content::Binary, len, weight: 0, end, misread: None };
        }
        if is_binary {
            // As in grep, a NUL then ends a line, which keeps a binary file from being one huge line.
            buffer[..len]
                .iter_mut()
                .for_each(|byte| *byte = if *byte == 0 { plan.terminator } else { *byte });
        }
        let piece = Piece { buffer, len, is_first: place.index == 0, is_binary };
        let scanned =
            piece.scan(plan, place.keep, &place.origin, report, worker.selectors.get(&place.origin));
        let misread = self.misreads.find(place.watch, &buffer[..len]);
        Part { weight: scanned.weight(), content: Content::Lines(scanned.into()), len, end, misread }
    }

    fn next_block(
        &self,
        mut reader: Box<RecordReader>,
        place: Place<'a>,
        Worker { selectors, records: buffers, .. }: &mut Worker,
        hand_on: HandOn<'_, 'a>,
    ) -> Part<Content> {
        let plan = self.plan;
        let selector = selectors.get(&place.origin);
        let mut report = place.report();
        let preamble = reader.preamble.clone();
        let end = reader.next(&mut buffers.text);
        hand_on(end.is_none().then(|| Reader { input: Input::Records(reader), place: place.next() }));
        let len = buffers.text.records().len();
        report.extent.bytes = len as u64;
        let misread = self.misreads.find(place.watch, buffers.text.records());
        let (content, weight) = match buffers.text.fragment.take() {
            _ if plan.binary == Binary::Skip && find_byte(0, buffers.text.records()).is_some() => {
                (Content::Binary, 0)
            }
            Some(fragment) => {
                let raw = buffers.text.records();
                let terminator = preamble.layout.terminator;
                let searched = SearchedFragment::new(plan, place.keep, fragment, raw, terminator, selector);
                report.extent.lines = searched.lines as u64;
                let weight = searched.weight();
                (Content::Fragment(searched.into()), weight)
            }
            None => {
                let mut searched = buffers.search(plan, place.keep, &preamble.layout, selector);
                buffers.keep_selected(plan, place.keep, &preamble.layout, &mut searched);
                report.extent.lines = searched.lines.into();
                Replay::format(plan, place.keep, &place.origin, report, &mut searched, selector);
                let weight = searched.weight();
                (Content::Records(searched.into()), weight)
            }
        };
        Part { content, len, weight, end, misread }
    }
}

impl<'a> Job for Search<'a> {
    type Start = Start<'a>;
    type Reader = Reader<'a>;
    type Content = Content;
    type Worker = Worker<'a>;

    fn worker(&self) -> Worker<'a> {
        Worker { selectors: Selectors::new(self.plan), piece: None, records: Buffers::default() }
    }

    fn begin(&self, mut stream: Stream) -> Result<(Start<'a>, Reader<'a>)> {
        let plan = self.plan;
        let Stream { is_live, is_stdin, .. } = stream;
        let mut origin = plan.origin_of(&stream);
        let stdin = is_stdin.then(|| stream.source.plain().map(|(_, range)| range));
        let skips_binary = plan.binary == Binary::Skip;
        // Where binary files are skipped and no records are asked for, Parquet is such a file.
        let request = match plan.request.settled(&mut stream.source, plan.finds_sequences)? {
            request if skips_binary && plan.request.is_lines() && request.format == Some(Format::Parquet) => {
                Cow::Borrowed(&plan.request)
            }
            request => request,
        };
        let cr_ends_lines =
            !plan.options.raw && plan.terminator == b'\n' && stream.source.ends_lines_with_cr()?;
        let watch = self.misreads.watch(&mut stream.source, &request, is_live)?;
        let input = if request.is_lines() {
            Input::Lines(Pieces::new(stream.source, is_live, cr_ends_lines)?)
        } else {
            let whole_rows = plan.gives_records() || plan.context.is_some();
            let mut reader = RecordReader::open(stream, &request, &plan.options, skips_binary, whole_rows)?;
            if let Some((behind, ahead)) = plan.matcher.context() {
                // A cut inside a character moves back by up to three bytes.
                reader.split_long_records(3 + behind + ahead);
            }
            origin.preamble = Some(reader.preamble.clone());
            Input::Records(reader.into())
        };
        let keep = plan.keep(&origin, is_stdin);
        let origin = Arc::new(origin);
        let extents = (plan.formatter.is_some() && keep != Keep::Text).then(Arc::default);
        let place = Place { origin: origin.clone(), keep, watch, extents, index: 0 };
        Ok((Start { origin, keep, is_live, stdin }, Reader { input, place }))
    }

    fn next_part(
        &self,
        Reader { input, place }: Reader<'a>,
        worker: &mut Worker<'a>,
        hand_on: HandOn<'_, 'a>,
    ) -> Part<Content> {
        match input {
            Input::Lines(pieces) => self.next_piece(pieces, place, worker, hand_on),
            Input::Records(reader) => self.next_block(reader, place, worker, hand_on),
        }
    }
}
