//! A worker's part for lines: choosing among the whole lines of one piece, and keeping what the sink needs.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use crate::search::formatter::{Formatter, Pick, SelectedLines};
use crate::search::matcher::Span;
use crate::search::results::{Line, Origin};
use crate::search::select::delivery::{Counted, Delivery};
use crate::search::select::formatting::{Extent, Formatted, Report, formatter_for};
use crate::search::select::plan::{Gives, Keep, Plan};
use crate::search::selection::Selector;
use crate::simd::{count_byte, find_byte, rfind_byte};

/// A piece with more matches than this is left to the stitcher, which need not hold them.
const MOST_SPANS: usize = 1 << 18;
/// If a piece has a selected line for every so many bytes, one long copy of it is faster than many short ones.
const DENSE: usize = 256;

/// A piece that has been read.
pub(crate) struct Piece<'a> {
    /// The piece's `len` bytes, and more that a scanner may read without copying.
    pub buffer: &'a [u8],
    pub len: usize,
    /// It is known to begin with a line.
    pub is_first: bool,
    pub is_binary: bool,
}

/// What is left of a piece once it has been scanned.
#[derive(Default)]
pub(crate) struct Scanned {
    /// The bytes before the whole lines and after them, which are not scanned yet.
    pub(crate) head: Vec<u8>,
    pub(crate) tail: Vec<u8>,
    /// The bytes in the whole lines, and the number of those lines if lines are counted.
    pub(crate) len: usize,
    pub(crate) lines: u64,
    pub(crate) counted: Counted,
    /// The text that the picks lie in, or the results as the sink writes them.
    pub(crate) text: Vec<u8>,
    pub(crate) is_formatted: bool,
    picks: Vec<Pick>,
    spans: Vec<Span>,
    pub(crate) is_binary: bool,
}

impl Piece<'_> {
    pub(crate) fn scan(
        self,
        plan: &Plan,
        keep: Keep,
        origin: &Arc<Origin>,
        mut report: Report,
        selector: &mut Selector,
    ) -> Scanned {
        let text = &self.buffer[..self.len];
        let after = |terminator: Option<usize>| terminator.map_or(0, |at| at + 1);
        let end = after(rfind_byte(plan.terminator, text));
        let start = if self.is_first { 0 } else { after(find_byte(plan.terminator, &text[..end])) };

        let scanned = Scanned { len: end - start, is_formatted: keep == Keep::Text, ..Scanned::default() };
        let mut picker = Picker { plan, keep, text: &self.buffer[start..], counted_to: 0, scanned };
        if !plan.spans {
            picker.by_lines(selector);
        } else if !picker.by_matches(selector) {
            report.extent =
                Extent { bytes: self.len as u64, lines: count_byte(plan.terminator, text) as u64 };
            return Scanned { head: text.to_vec(), is_binary: self.is_binary, ..Scanned::default() };
        }
        picker.count_to(end - start);
        let mut scanned = picker.scanned;
        let lines_in_head = u64::from(start > 0);
        report.extent = Extent { bytes: self.len as u64, lines: lines_in_head + scanned.lines };

        let whole_lines = &text[start..end];
        let others = if keep == Keep::Everything { whole_lines.len() / DENSE } else { 0 };
        let formatter = formatter_for(plan, origin, scanned.picks.len().max(scanned.spans.len()) + others);
        let formatted = formatter.and_then(|formatter| {
            let before = report.extent_before();
            let offset = before.bytes + start as u64;
            let lines = Line { text: whole_lines, offset, number: 1 + before.lines + lines_in_head };
            scanned.format(plan, keep, formatter, origin, lines)
        });
        match formatted {
            Some(Formatted { counted, text }) => {
                let Scanned { len, lines, .. } = scanned;
                scanned = Scanned { len, lines, counted, text, is_formatted: true, ..Scanned::default() };
            }
            None if keep == Keep::Everything || scanned.picks.len() * DENSE > whole_lines.len() => {
                scanned.text = whole_lines.to_vec();
            }
            None => scanned.copy_picks(whole_lines),
        }
        Scanned {
            head: text[..start].to_vec(),
            tail: text[end..].to_vec(),
            is_binary: self.is_binary,
            ..scanned
        }
    }
}

impl Scanned {
    /// The memory that it holds while it waits for its turn.
    pub(crate) fn weight(&self) -> usize {
        let lists = size_of_val(&self.picks[..]) + size_of_val(&self.spans[..]);
        size_of::<Self>() + self.head.len() + self.tail.len() + self.text.len() + lists
    }

    fn copy_picks(&mut self, whole_lines: &[u8]) {
        for pick in &mut self.picks {
            let start = self.text.len();
            self.text.extend_from_slice(&whole_lines[pick.text.clone()]);
            pick.text = start..self.text.len();
        }
    }

    fn format(
        &self,
        plan: &Plan,
        keep: Keep,
        formatter: &dyn Formatter,
        origin: &Arc<Origin>,
        kept: Line,
    ) -> Option<Formatted> {
        if plan.spans || plan.gives != Gives::SelectedRecords {
            return Formatted::of(plan, formatter, origin, |delivery| {
                self.deliver_picks(keep, kept, delivery)
            });
        }
        let mut text = Vec::with_capacity(kept.text.len().min(self.picks.len() * DENSE));
        formatter.lines(SelectedLines { origin, kept, picks: &self.picks }, &mut text).ok()?;
        Some(Formatted { counted: self.counted, text })
    }

    /// Delivers the selected lines one by one. `kept` is the text that the picks lie in.
    pub(crate) fn deliver_picks(&self, keep: Keep, kept: Line, delivery: &mut Delivery) -> io::Result<()> {
        // Passes the lines from one offset and index up to another, which are not selected.
        let pass = |delivery: &mut Delivery, from: (usize, u64), to: (usize, u64)| {
            if keep != Keep::Everything {
                return Ok(());
            }
            let text = &kept.text[from.0..to.0];
            let lines = Line { text, offset: kept.offset + from.0 as u64, number: kept.number + from.1 };
            delivery.pass_lines(lines, to.1 - from.1)
        };
        let mut unseen = (0, 0);
        for pick in &self.picks {
            let place = (pick.offset as usize, u64::from(pick.index));
            pass(delivery, unseen, place)?;
            let line = pick.line(kept);
            if !delivery.select(line.number)? {
                // Past the limit, the line is like any other that is not selected.
                unseen = place;
                break;
            }
            delivery.selected(line, &self.spans[pick.spans.start as usize..pick.spans.end as usize], &[])?;
            unseen = (pick.text.end + 1, place.1 + 1);
        }
        pass(delivery, unseen, (kept.text.len(), self.lines))
    }
}

/// Turns the lines that match into the lines that are selected.
struct Picker<'a> {
    plan: &'a Plan<'a>,
    keep: Keep,
    /// `scanned.len` bytes of whole lines, and more that the scanner may read without copying.
    text: &'a [u8],
    /// The lines before this offset are in `scanned.lines`.
    counted_to: usize,
    scanned: Scanned,
}

impl Picker<'_> {
    /// The start of the line that holds `at`.
    #[inline]
    fn line_start(&self, at: usize) -> usize {
        match self.text[..at].last() {
            Some(&byte) if byte != self.plan.terminator => {
                rfind_byte(self.plan.terminator, &self.text[..at]).map_or(0, |before| before + 1)
            }
            _ => at,
        }
    }

    /// Selects lines whose matches are not needed.
    fn by_lines(&mut self, selector: &mut Selector) {
        let len = self.scanned.len;
        let invert = self.plan.selection.invert;
        let most = if self.keep == Keep::Any && !invert { 1 } else { usize::MAX };
        let matching = selector.matching_lines(self.text, len, most);
        if matches!(self.keep, Keep::Any | Keep::Count) {
            let all = || count_byte(self.plan.terminator, &self.text[..len]);
            self.scanned.counted.selected =
                if invert { all() - matching.len() } else { matching.len() } as u64;
            return;
        }
        if self.keep != Keep::Text && !invert {
            self.scanned.picks.reserve_exact(matching.len());
        }
        // The lines since the last one that is not selected, which are taken together.
        let mut run = 0..0;
        for line in matching {
            let start = self.line_start(line.start);
            if invert {
                self.select_all(run.end..start);
            } else if self.keep != Keep::Text {
                self.select(start..line.end);
            } else if start != run.end {
                self.select_all(run.clone());
                run.start = start;
            }
            run.end = line.end;
        }
        if invert {
            self.select_all(run.end..len);
        } else if self.keep == Keep::Text {
            self.select_all(run);
        }
    }

    /// Selects lines with their matches. False if those are too many to hold.
    fn by_matches(&mut self, selector: &mut Selector) -> bool {
        let Self { plan, text, .. } = *self;
        let len = self.scanned.len;
        // The last line with a match, and its terminator.
        let mut line = 0..0;
        selector.matches_in_lines(text, len, &mut |span| {
            if span.start >= line.end {
                let start = if self.keep == Keep::Count { line.end } else { self.line_start(span.start) };
                line = start
                    ..find_byte(plan.terminator, &text[span.start..len])
                        .map_or(len, |at| span.start + at + 1);
                self.select(line.clone());
            }
            self.scanned.counted.matches += u64::from(span.start < span.end);
            if let Some(pick) = self.scanned.picks.last_mut() {
                let end = span.end.min(line.end - 1) - line.start;
                self.scanned.spans.push(Span { start: span.start - line.start, end, ..span });
                pick.spans.end += 1;
            }
            self.scanned.spans.len() <= MOST_SPANS
        });
        self.scanned.spans.len() <= MOST_SPANS
    }

    #[inline]
    fn count_to(&mut self, offset: usize) {
        if self.plan.numbered && offset > self.counted_to {
            self.scanned.lines +=
                count_byte(self.plan.terminator, &self.text[self.counted_to..offset]) as u64;
            self.counted_to = offset;
        }
    }

    /// Selects one line, given with its terminator.
    #[inline]
    fn select(&mut self, line: Range<usize>) {
        self.scanned.counted.selected += 1;
        if self.keep == Keep::Count {
            return;
        }
        self.count_to(line.start);
        let spans = self.scanned.spans.len() as u32;
        self.scanned.picks.push(Pick {
            text: line.start..line.end - 1,
            offset: line.start as u32,
            index: self.scanned.lines as u32,
            spans: spans..spans,
        });
        self.scanned.lines += 1;
        self.counted_to = line.end;
    }

    fn select_all(&mut self, mut lines: Range<usize>) {
        if self.keep == Keep::Text {
            // Such lines are not limited or counted: it matters only whether there are any.
            self.scanned.counted.selected += u64::from(!lines.is_empty());
            return self.scanned.text.extend_from_slice(&self.text[lines]);
        }
        while let Some(len) = find_byte(self.plan.terminator, &self.text[lines.clone()]) {
            self.select(lines.start..lines.start + len + 1);
            lines.start += len + 1;
        }
    }
}
