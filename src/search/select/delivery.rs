//! Which of the selected records reach the sink: the limit on their number, binary files and context.

use std::io;
use std::sync::Arc;

use super::context::Context;
use super::plan::{Gives, Plan};
use crate::input::records::parquet;
use crate::search::matcher::{Scanner, Span};
use crate::search::results::{FileStart, FileTotals, Found, InValue, Line, Origin, Record};
use crate::search::sink::Sink;
use crate::simd::find_byte;

#[derive(Clone, Copy, Default)]
pub(crate) struct Counted {
    pub selected: u64,
    pub matches: u64,
}

/// Whether a NUL has changed how a stream is searched.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Content {
    #[default]
    Text,
    /// Its lines are no longer delivered.
    Binary,
    /// The same, and a line has been selected since.
    BinaryWithMatch,
    /// It counts as having no match at all.
    Skipped,
}

#[derive(Default)]
struct StreamState {
    /// What the file's earlier streams had.
    counted_before: Counted,
    content: Content,
    has_given_header: bool,
    /// The offset after the last record that was delivered.
    after_last: u64,
    context: Context,
}

pub(crate) struct Delivery<'a> {
    plan: &'a Plan<'a>,
    sink: &'a mut dyn Sink,
    pub origin: Arc<Origin<'a>>,
    /// In Parquet, the row that is being delivered.
    pub row: Option<parquet::Row>,
    /// Finds the matches in lines of context, which no worker has kept.
    context_scanner: Option<Box<dyn Scanner + 'a>>,
    /// In the current file.
    pub counted: Counted,
    stream: StreamState,
    /// More matches of the last selected record are to come.
    pub amid_record: bool,
    /// A group has been delivered, so a gap may precede the next.
    grouped: bool,
}

impl<'a> Delivery<'a> {
    pub(crate) fn new(plan: &'a Plan, sink: &'a mut dyn Sink, origin: Arc<Origin<'a>>) -> Self {
        Self {
            plan,
            sink,
            origin,
            row: None,
            context_scanner: plan.rescans_context.then(|| plan.matcher.scanner()),
            counted: Counted::default(),
            stream: StreamState::default(),
            amid_record: false,
            grouped: false,
        }
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }

    /// Tells the sink that the search has ended.
    pub(crate) fn finish(&mut self) -> io::Result<()> {
        self.sink.end_search()?;
        self.flush()
    }

    pub(crate) fn begin_file(&mut self, origin: &Origin) -> io::Result<()> {
        self.counted = Counted::default();
        self.sink.begin(&FileStart { origin })
    }

    pub(crate) fn begin_stream(&mut self, origin: Arc<Origin<'a>>) -> io::Result<()> {
        self.row = None;
        self.origin = origin;
        self.stream = StreamState { counted_before: self.counted, ..StreamState::default() };
        self.amid_record = false;
        let origin = &*self.origin;
        if origin.name.member.is_some() { self.sink.begin_member(&FileStart { origin }) } else { Ok(()) }
    }

    pub(crate) fn end_file(&mut self, origin: &Origin, records: u64) -> io::Result<()> {
        let Counted { selected, matches } = self.counted;
        self.sink.end(&FileTotals { origin, selected, matches, records })
    }

    /// From here on the stream is binary. With `skip`, it counts as having no match at all.
    pub(crate) fn turn_binary(&mut self, skip: bool) {
        if skip {
            self.counted = self.stream.counted_before;
            self.stream.content = Content::Skipped;
        } else if self.plan.gives != Gives::Totals && self.stream.content == Content::Text {
            self.stream.content = Content::Binary;
            self.stream.context = Context::default();
        }
    }

    pub(crate) fn has_binary_match(&self) -> bool {
        self.stream.content == Content::BinaryWithMatch
    }

    pub(crate) fn is_stopped_by_binary(&self) -> bool {
        matches!(self.stream.content, Content::Skipped | Content::BinaryWithMatch)
    }

    pub(crate) fn has_reached_limit(&self) -> bool {
        self.counted.selected >= self.plan.limit()
    }

    /// Whether the rest of the stream can change nothing.
    pub(crate) fn is_satisfied(&self) -> bool {
        let owes_more =
            self.plan.gives == Gives::AllRecords || self.stream.context.pending > 0 || self.amid_record;
        self.stream.content == Content::Skipped || self.allowance() == 0 && !owes_more
    }

    /// How many more records may be selected.
    fn allowance(&self) -> u64 {
        if self.is_stopped_by_binary() { 0 } else { self.plan.limit() - self.counted.selected }
    }

    /// If the limit on the number of records was reached, the offset after the last of them.
    pub(crate) fn after_last_allowed(&self) -> Option<u64> {
        let is_reached =
            self.plan.max_count == Some(self.counted.selected) && self.plan.gives != Gives::AllRecords;
        is_reached.then_some(self.stream.after_last)
    }

    /// Counts up to `records` selected records, and says whether they are to be delivered.
    #[inline]
    fn admit(&mut self, records: u64) -> bool {
        let records = records.min(self.allowance());
        self.counted.selected += records;
        if records > 0 && self.stream.content == Content::Binary {
            self.stream.content = Content::BinaryWithMatch;
            self.grouped = true;
        }
        records > 0 && self.stream.content == Content::Text
    }

    /// Takes selected records that need no more than counting.
    pub(crate) fn count(&mut self, records: u64, matches: u64) {
        self.counted.matches += matches;
        self.admit(records);
    }

    /// Takes results that a worker has formatted.
    pub(crate) fn formatted(&mut self, counted: Counted, text: &[u8]) -> io::Result<()> {
        self.count(counted.selected, counted.matches);
        if self.stream.content != Content::Text || counted.selected == 0 && text.is_empty() {
            return Ok(());
        }
        self.give_header()?;
        self.sink.formatted(text)
    }

    #[inline]
    fn give_header(&mut self) -> io::Result<()> {
        if std::mem::replace(&mut self.stream.has_given_header, true) || !self.plan.gives_records() {
            return Ok(());
        }
        let Some((text, offset, number)) = self.origin.preamble.as_ref().and_then(|it| it.header()) else {
            return Ok(());
        };
        let line = Line { text, offset, number };
        self.sink.header(&Record { origin: &self.origin, line, spans: &[], in_values: &[], row: None })
    }

    /// Selects the record that is number `ordinal` in its stream, and delivers what goes before it: a gap,
    /// a table's header and context. False if the record is not to be delivered.
    #[inline]
    pub(crate) fn select(&mut self, ordinal: u64) -> io::Result<bool> {
        if !self.admit(1) {
            return Ok(false);
        }
        if let Some((_, after)) = self.plan.context {
            if self.stream.context.select(ordinal, after) && self.grouped {
                self.sink.gap()?;
            }
            self.grouped = true;
        }
        self.give_header()?;
        while let Some(held) = self.stream.context.before.pop_front() {
            self.context(held.line())?;
        }
        Ok(true)
    }

    /// Takes `count` lines that are not selected, with their terminators.
    pub(crate) fn pass_lines(&mut self, mut lines: Line, count: u64) -> io::Result<()> {
        let terminator = self.plan.terminator;
        if self.plan.gives == Gives::AllRecords {
            while let Some(len) = find_byte(terminator, lines.text) {
                self.pass_record(Line { text: &lines.text[..len], ..lines }, lines.number)?;
                lines = lines.after_first(len);
            }
            return Ok(());
        }
        let end_number = lines.number + count;
        while let Some(line) = self.stream.context.next_after(&mut lines, terminator) {
            self.context(line)?;
        }
        self.stream.context.hold_lines(lines, end_number, self.before(), terminator);
        Ok(())
    }

    /// The same for one record, without its terminator.
    #[inline]
    pub(crate) fn pass_record(&mut self, line: Line, ordinal: u64) -> io::Result<()> {
        if self.plan.gives == Gives::AllRecords {
            self.give_header()?;
            return self.sink.unselected(&Record {
                origin: &self.origin,
                line,
                spans: &[],
                in_values: &[],
                row: self.row.as_ref(),
            });
        }
        if self.stream.context.is_due_after(ordinal) {
            return self.context(line);
        }
        self.stream.context.hold(line, ordinal, self.before());
        Ok(())
    }

    fn before(&self) -> u64 {
        self.plan.context.map_or(0, |(before, _)| before)
    }

    fn context(&mut self, line: Line) -> io::Result<()> {
        let mut spans = Vec::new();
        if let Some(scanner) = self.context_scanner.as_mut().filter(|_| self.origin.preamble.is_none()) {
            let text = [line.text, &[self.plan.terminator]].concat();
            scanner.scan(&text, 0..text.len(), &mut |span| {
                spans.push(span);
                true
            });
        }
        self.sink.context(&Record { origin: &self.origin, line, spans: &spans, in_values: &[], row: None })
    }

    /// Delivers a record that `select` admitted, or those of its matches that are not delivered yet.
    #[inline]
    pub(crate) fn selected(&mut self, line: Line, spans: &[Span], in_values: &[InValue]) -> io::Result<()> {
        self.stream.after_last = line.offset + line.text.len() as u64 + 1;
        if self.plan.gives_records() {
            let record = Record { origin: &self.origin, line, spans, in_values, row: self.row.as_ref() };
            self.counted.matches += record.matches().filter(|found| !found.text().is_empty()).count() as u64;
            return self.sink.record(&record);
        }
        spans.iter().try_for_each(|&span| self.matched(line, span, None))
    }

    /// Takes one match of a selected record. Of a long line, `line` may be only a part.
    #[inline]
    pub(crate) fn matched(&mut self, line: Line, span: Span, in_value: Option<&InValue>) -> io::Result<()> {
        let mut found = Found::new(&self.origin, line, span, in_value);
        found.selected_number = self.counted.selected;
        if !found.text().is_empty() {
            self.counted.matches += 1;
        } else if self.origin.target.set().is_some_and(|set| set.ignores_empty_matches()) {
            return Ok(());
        }
        if self.plan.gives == Gives::Matches { self.sink.matched(&found) } else { Ok(()) }
    }
}
