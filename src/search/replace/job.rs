//! The workers' job in a replacement: read the next part of a stream, and make its new text.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, OnceLock};

use super::destination::Beginning;
use super::records::{Replacement, RewrittenBlock};
use crate::Result;
use crate::find::{self, Boundary, LineEnds, Match, Parts, Set};
use crate::input::records::block::{Block, SEPARATOR};
use crate::input::records::format::Format;
use crate::input::records::preamble::Preamble;
use crate::input::records::request::Request;
use crate::input::{Options, Source};
use crate::search::matcher::{Matcher, Scanner};
use crate::search::pipeline::{Job, Misreads, Part, RecordReader, Stream, Watch};
use crate::threads::lock;

pub(super) struct Rewrite<'a> {
    set: &'a Set,
    /// The set for a plain text whose lines end with LF, and with CR.
    within_lines: [OnceLock<Arc<Set>>; 2],
    for_values: OnceLock<Matcher<'a>>,
    replacement: &'a Replacement<'a>,
    request: &'a Request,
    options: &'a Options,
    /// How hard a file is compressed again.
    level: Option<u32>,
    misreads: Misreads<'a>,
    /// Every part takes its text along, so the writer gives the buffers back.
    spare_texts: Mutex<Vec<find::Part>>,
    spare_blocks: Mutex<Vec<RewrittenBlock>>,
}

pub(super) struct Start {
    pub file: Beginning,
    pub reading: Reading,
}

pub(super) enum Reading {
    Text(Arc<Set>),
    Records(Arc<Preamble>),
}

pub(super) enum Reader {
    Text(Box<Parts<Source>>, Arc<Set>, Watch),
    Records(Box<RecordReader>, Watch),
}

pub(super) enum Content {
    /// With whether a replacement has another length than its match.
    Text(Box<find::Part>, bool),
    Records(Box<RewrittenBlock>),
    /// Reading has failed.
    Nothing,
}

impl<'a> Rewrite<'a> {
    pub(super) fn new(
        set: &'a Set,
        replacement: &'a Replacement<'a>,
        request: &'a Request,
        options: &'a Options,
        level: Option<u32>,
    ) -> Self {
        Self {
            set,
            within_lines: Default::default(),
            for_values: OnceLock::new(),
            replacement,
            request,
            options,
            level,
            misreads: Misreads::new((!options.raw).then_some(set)),
            spare_texts: Mutex::default(),
            spare_blocks: Mutex::default(),
        }
    }

    /// The replacement for a match in plain text, which notes in `moves_bytes` if it has another length.
    pub(super) fn for_text<'s>(
        &'s self,
        moves_bytes: &'s mut bool,
    ) -> impl FnMut(Match, &[u8]) -> Cow<'a, [u8]> + 's {
        |found, text| {
            let replacement = (self.replacement)(found.pattern(), text);
            *moves_bytes |= replacement.len() != text.len();
            replacement
        }
    }

    pub(super) fn give_back(&self, content: Content) {
        match content {
            Content::Text(part, _) => lock(&self.spare_texts).push(*part),
            Content::Records(block) => lock(&self.spare_blocks).push(*block),
            Content::Nothing => {}
        }
    }

    /// A pattern may span lines, but neither a space in it nor an edit may join two.
    fn set_for_text(&self, source: &mut Source) -> Result<Arc<Set>> {
        let Self { set, options, .. } = *self;
        let stays_within_lines = set.may_join_lines() || set.needs_whole_values();
        let needs_ends = stays_within_lines || set.boundary() == Boundary::Line;
        let terminator = if needs_ends && !options.raw { source.line_terminator()? } else { b'\n' };
        let ends_with_cr = terminator == b'\r';
        let make = || match stays_within_lines || ends_with_cr {
            true => set.within_lines(LineEnds { terminator, crlf: !options.raw }).into(),
            false => set.clone().into(),
        };
        Ok(self.within_lines[usize::from(ends_with_cr)].get_or_init(make).clone())
    }

    fn matcher_for_values(&self) -> &Matcher<'a> {
        self.for_values
            .get_or_init(|| Matcher::of_set(self.set, LineEnds { terminator: SEPARATOR, crlf: false }))
    }

    /// A scanner for the header of each table, if that row may be data.
    pub(super) fn scanner_for_headers(&self) -> Option<Box<dyn Scanner + '_>> {
        self.request.guesses_headers().then(|| self.matcher_for_values().scanner())
    }

    /// The engines that ran, in words.
    pub(super) fn describe(&self) -> String {
        self.for_values.get().map_or_else(|| self.set.describe(), Matcher::describe)
    }
}

impl<'r> Job for &'r Rewrite<'_> {
    type Start = Start;
    type Reader = Reader;
    type Content = Content;
    /// For records.
    type Worker = (Option<Box<dyn Scanner + 'r>>, Block);

    fn worker(&self) -> Self::Worker {
        (None, Block::default())
    }

    fn begin(&self, mut stream: Stream) -> Result<(Start, Reader)> {
        let mut file = Beginning {
            name: stream.name.clone(),
            form: stream.source.form().at_level(self.level),
            format: Format::Line,
            original: stream.original.take(),
        };
        let finds_sequences = self.set.searches_sequences() && self.request.is_open();
        let request = self.request.settled(&mut stream.source, finds_sequences)?;
        let watch = self.misreads.watch(&mut stream.source, &request, stream.is_live)?;
        if request.is_lines() {
            let set = self.set_for_text(&mut stream.source)?;
            let reader = Reader::Text(Parts::new(stream.source).into(), set.clone(), watch);
            return Ok((Start { file, reading: Reading::Text(set) }, reader));
        }
        let reader = RecordReader::open(stream, &request, self.options, false, true)?;
        file.format = reader.preamble.layout.format();
        let reading = Reading::Records(reader.preamble.clone());
        Ok((Start { file, reading }, Reader::Records(reader.into(), watch)))
    }

    fn next_part(
        &self,
        reader: Reader,
        (scanner, parsed): &mut Self::Worker,
        hand_on: &mut dyn FnMut(Option<Reader>),
    ) -> Part<Content> {
        match reader {
            Reader::Text(mut parts, set, watch) => {
                let mut part = lock(&self.spare_texts).pop().unwrap_or_else(find::Part::new);
                let has_more = parts.next(&set, &mut part);
                hand_on(matches!(has_more, Ok(true)).then(|| Reader::Text(parts, set.clone(), watch)));
                let end = match has_more {
                    Ok(has_more) => (!has_more).then_some(Ok(())),
                    Err(error) => {
                        let end = Some(Err(error.into()));
                        return Part { content: Content::Nothing, len: 0, weight: 0, end, misread: None };
                    }
                };
                let mut moves_bytes = false;
                part.prepare(&set, &mut self.for_text(&mut moves_bytes));
                let misread = self.misreads.find(watch, part.own_text());
                Part {
                    len: part.own_text().len(),
                    weight: part.weight(),
                    content: Content::Text(part.into(), moves_bytes),
                    end,
                    misread,
                }
            }
            Reader::Records(mut reader, watch) => {
                let mut block = lock(&self.spare_blocks).pop().unwrap_or_default();
                let preamble = reader.preamble.clone();
                let end = reader.next(&mut block.text);
                hand_on(end.is_none().then_some(Reader::Records(reader, watch)));
                let scanner = scanner.get_or_insert_with(|| self.matcher_for_values().scanner());
                block.rewrite(&preamble.layout, parsed, &mut **scanner, self.replacement);
                let misread = self.misreads.find(watch, block.text.records());
                let len = block.text.records().len();
                Part {
                    weight: len + block.new_text().len(),
                    content: Content::Records(block.into()),
                    len,
                    end,
                    misread,
                }
            }
        }
    }
}
