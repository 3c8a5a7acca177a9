//! Which of the selected records reach the sink: the limit on their number, binary files and context.

use std::io;
use std::path::PathBuf;

use super::context::Context;
use super::matcher::{Matcher, Scanner, Span, Target};
use super::notices::{Notice, Notices};
use super::plan::Plan;
use super::results::{FileTotals, Found, InValue, Line, Origin, Record};
use super::sink::{Batch, Pick, Sink, Wants};
use crate::Error;

/// The file that is being delivered.
#[derive(Default)]
struct FileState {
    selected: u64,
    matches: u64,
    /// Its lines are no longer delivered, and whether one was selected since.
    binary: Option<bool>,
    skipped: bool,
    are_lines: bool,
    /// The offset after the last record that was delivered.
    after_last: u64,
    context: Context,
}

pub(super) struct Delivery<'a> {
    plan: &'a Plan,
    sink: &'a mut dyn Sink,
    pub notices: Notices<'a>,
    pub origin: Origin<'a>,
    /// In an inverted search, context lines are the ones with matches, which no worker has kept.
    context_scanner: Option<Box<dyn Scanner + 'a>>,
    /// In a paired search, the file that is not the origin's at the moment.
    pub other_mate: PathBuf,
    file: FileState,
    /// More matches of the last selected line are to come.
    pub amid_line: bool,
    found: bool,
    /// A group has been delivered, so a gap may precede the next.
    grouped: bool,
}

impl<'a> Delivery<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        (target, matcher): (Target<'a>, &'a Matcher),
        sink: &'a mut dyn Sink,
        notices: Notices<'a>,
    ) -> Self {
        let shows_matches = matches!(plan.wants, Wants::Matches | Wants::RecordsAndMatches);
        let rescans = plan.invert && plan.context.is_some() && shows_matches && plan.request.is_lines();
        let (path, is_one_of_several, other_mate, file, amid_line, found, grouped) = Default::default();
        let origin = Origin {
            path,
            is_one_of_several,
            target,
            inverted: plan.invert,
            terminator: plan.terminator,
            is_second_mate: false,
        };
        let context_scanner = rescans.then(|| matcher.scanner());
        Self { plan, sink, notices, origin, context_scanner, other_mate, file, amid_line, found, grouped }
    }

    pub(super) fn found(&self) -> bool {
        self.found
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }

    /// Gives a notice, after the output that came before it.
    pub(super) fn tell(&mut self, notice: Notice) -> io::Result<()> {
        self.flush().map(|()| self.notices.tell(notice))
    }

    pub(super) fn unreadable(&mut self, error: Error) -> io::Result<()> {
        // The error counts even if the output has failed too.
        let flushed = self.flush();
        self.notices.unreadable(error);
        flushed
    }

    pub(super) fn begin(&mut self, path: PathBuf, is_one_of_several: bool, are_lines: bool) {
        (self.origin.path, self.origin.is_one_of_several) = (path, is_one_of_several);
        (self.file, self.amid_line) = (FileState { are_lines, ..FileState::default() }, false);
    }

    pub(super) fn turn_to_other_mate(&mut self) {
        std::mem::swap(&mut self.origin.path, &mut self.other_mate);
        self.origin.is_second_mate ^= true;
    }

    /// From here on the file is binary. With `skip`, it counts as having no match at all.
    pub(super) fn turn_binary(&mut self, skip: bool) {
        if skip {
            (self.file.selected, self.file.matches, self.file.skipped) = (0, 0, true);
        } else if self.plan.gives_records() || self.plan.wants == Wants::Matches {
            self.file.binary.get_or_insert(false);
            self.file.context = Context::default();
        }
    }

    fn is_stopped_by_binary(&self) -> bool {
        self.file.skipped || self.file.binary == Some(true)
    }

    /// Whether the file would have been read on, had it not been binary.
    pub(super) fn is_cut_short_by_binary(&self) -> bool {
        self.is_stopped_by_binary() && self.file.selected < self.limit() && self.limit() > 1
    }

    fn limit(&self) -> u64 {
        let most = if matches!(self.plan.wants, Wants::First | Wants::Presence) { 1 } else { u64::MAX };
        most.min(self.plan.max_count.unwrap_or(u64::MAX))
    }

    /// How many more records may be selected.
    fn allowance(&self) -> u64 {
        if self.is_stopped_by_binary() { 0 } else { self.limit() - self.file.selected }
    }

    /// Whether the rest of the file can change nothing.
    pub(super) fn is_satisfied(&self) -> bool {
        self.file.skipped || self.allowance() == 0 && self.file.context.pending == 0 && !self.amid_line
    }

    /// If the limit on the number of records was reached, the offset after the last of them.
    pub(super) fn after_last_allowed(&self) -> Option<u64> {
        (self.plan.max_count == Some(self.file.selected)).then_some(self.file.after_last)
    }

    /// Counts up to `records` selected records, and says whether they are to be delivered.
    fn admit(&mut self, records: u64) -> bool {
        let records = records.min(self.allowance());
        self.file.selected += records;
        if records > 0 && self.file.binary.is_some() {
            (self.file.binary, self.grouped) = (Some(true), true);
        }
        records > 0 && self.file.binary.is_none()
    }

    /// Takes selected records that need no more than counting.
    pub(super) fn count(&mut self, records: u64, matches: u64) {
        self.file.matches += matches;
        self.admit(records);
    }

    /// Takes `lines` selected lines at once; see [`Batch`].
    pub(super) fn batch(&mut self, lines: u64, kept: Line, picks: Option<&[Pick]>) -> io::Result<()> {
        if self.admit(lines) { self.sink.batch(Batch { origin: &self.origin, kept, picks }) } else { Ok(()) }
    }

    /// Selects the record that is number `ordinal` in its file, and delivers what goes before it: a
    /// table's header, a gap and context. False if the record is not to be delivered.
    #[inline]
    pub(super) fn select(&mut self, ordinal: u64, header: Option<(&[u8], u64, u64)>) -> io::Result<bool> {
        if !self.admit(1) {
            return Ok(false);
        }
        if let Some((_, after)) = self.plan.context {
            if self.file.context.select(ordinal, after) && self.grouped {
                self.sink.gap()?;
            }
            self.grouped = true;
        }
        if let Some((text, offset, number)) =
            header.filter(|_| self.file.selected == 1 && self.plan.gives_records())
        {
            let line = Line { text, offset, number };
            self.sink.header(&Record { origin: &self.origin, line, spans: &[], in_values: &[] })?;
        }
        while let Some(held) = self.file.context.before.pop_front() {
            self.context(held.line())?;
        }
        Ok(true)
    }

    /// Takes `count` unselected lines, with their terminators, for the context that they may be.
    pub(super) fn pass_lines(&mut self, mut lines: Line, count: u64) -> io::Result<()> {
        let (end_number, terminator) = (lines.number + count, self.plan.terminator);
        while let Some(line) = self.file.context.next_after(&mut lines, terminator) {
            self.context(line)?;
        }
        self.file.context.hold_lines(lines, end_number, self.before(), terminator);
        Ok(())
    }

    /// The same for one record, without its terminator.
    pub(super) fn pass_record(&mut self, record: Line, ordinal: u64) -> io::Result<()> {
        if self.file.context.is_due_after(ordinal) {
            return self.context(record);
        }
        self.file.context.hold(record, ordinal, self.before());
        Ok(())
    }

    fn before(&self) -> u64 {
        self.plan.context.map_or(0, |(before, _)| before)
    }

    fn context(&mut self, line: Line) -> io::Result<()> {
        let mut spans = Vec::new();
        if let Some(scanner) = self.context_scanner.as_mut().filter(|_| self.file.are_lines) {
            let text = [line.text, &[self.plan.terminator]].concat();
            scanner.scan(&text, 0..text.len(), &mut |span| {
                spans.push(span);
                true
            });
        }
        self.sink.context(&Record { origin: &self.origin, line, spans: &spans, in_values: &[] })
    }

    /// Delivers a record that `select` admitted, or those of its matches that are not delivered yet.
    #[inline]
    pub(super) fn selected(&mut self, line: Line, spans: &[Span], in_values: &[InValue]) -> io::Result<()> {
        self.file.after_last = line.offset + line.text.len() as u64 + 1;
        if self.plan.gives_records() {
            return self.sink.record(&Record { origin: &self.origin, line, spans, in_values });
        }
        spans.iter().try_for_each(|&span| self.matched(line, span, None))
    }

    /// Takes one match of a selected record. Of a long line, `line` may be only a part.
    #[inline]
    pub(super) fn matched(&mut self, line: Line, span: Span, in_value: Option<&InValue>) -> io::Result<()> {
        let found = Found::new(&self.origin, line, span, in_value);
        self.file.matches += u64::from(!found.text().is_empty());
        if self.plan.wants == Wants::Matches { self.sink.matched(&found) } else { Ok(()) }
    }

    pub(super) fn end(&mut self) -> io::Result<()> {
        let FileState { selected, matches, binary, .. } = self.file;
        self.found |= selected > 0;
        self.sink.end(&FileTotals { origin: &self.origin, selected, matches })?;
        if binary == Some(true) {
            self.flush()?;
            self.notices.tell(Notice::BinaryMatch(&self.origin.path));
        }
        Ok(())
    }
}
