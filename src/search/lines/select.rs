//! A worker's part for lines: choosing among the whole lines of one piece, and keeping what the sink needs.

use std::ops::Range;

use super::pieces::{PIECE, Pieces, SLACK};
use crate::Result;
use crate::search::matcher::{Scanner, Span};
use crate::search::plan::{Binary, Keep, Plan};
use crate::search::sink::Pick;
use crate::simd::{count_byte, find_byte, rfind_byte};
use crate::store::Buffer;

/// A piece with more matches than this is left to the stitcher, which need not hold them.
const MOST_SPANS: usize = 1 << 18;

/// What a worker reuses from piece to piece.
pub(in crate::search) struct Buffers {
    text: Buffer<u8>,
    lines: Vec<Range<usize>>,
}

impl Buffers {
    pub(in crate::search) fn new() -> Self {
        Self { text: Buffer::zeroed(PIECE + SLACK), lines: Vec::new() }
    }
}

/// What is left of a piece once it has been scanned.
#[derive(Default)]
pub(in crate::search) struct Scanned {
    /// The bytes before the whole lines and after them, which are not scanned yet.
    pub head: Vec<u8>,
    pub tail: Vec<u8>,
    /// The bytes in the whole lines, and the number of those if lines are counted.
    pub len: usize,
    pub lines: u64,
    pub selected: u64,
    pub matches: u64,
    pub text: Vec<u8>,
    pub picks: Vec<Pick>,
    pub spans: Vec<Span>,
    /// The piece held a NUL.
    pub binary: bool,
}

impl Scanned {
    /// The memory that it holds while it waits for its turn.
    pub(in crate::search) fn weight(&self) -> usize {
        let lists = size_of_val(&self.picks[..]) + size_of_val(&self.spans[..]);
        size_of::<Self>() + self.head.len() + self.tail.len() + self.text.len() + lists
    }
}

/// Reads and scans piece `index`, and in between tells `on_read` whether it is the last, if that was not
/// known before. With the last comes whether the file was read to its end.
pub(in crate::search) fn piece(
    (plan, keep): (&Plan, Keep),
    (pieces, index): (&Pieces, u64),
    scanner: &mut dyn Scanner,
    Buffers { text: buffer, lines }: &mut Buffers,
    on_read: impl FnOnce(bool),
) -> (Scanned, Option<Result<()>>) {
    let is_binary = |text: &[u8]| plan.binary != Binary::Text && find_byte(0, text).is_some();
    let mut scan = |text: &[u8], len: usize| scan((plan, keep), scanner, lines, (text, len), index == 0);
    let portion = pieces.read(index, &mut buffer[..PIECE]);
    on_read(portion.end.is_some());
    let binary = is_binary(&buffer[..portion.len]);
    if binary && plan.binary == Binary::Skip {
        return (Scanned { binary, ..Scanned::default() }, portion.end);
    }
    if binary {
        // As in grep, a NUL then ends a line, which keeps a binary file from being one huge line.
        buffer[..portion.len]
            .iter_mut()
            .for_each(|byte| *byte = if *byte == 0 { plan.terminator } else { *byte });
    }
    (Scanned { binary, ..scan(buffer, portion.len) }, portion.end)
}

/// Scans the first `len` bytes of `buffer`. With `first`, they begin with a line.
fn scan(
    (plan, keep): (&Plan, Keep),
    scanner: &mut dyn Scanner,
    lines: &mut Vec<Range<usize>>,
    (buffer, len): (&[u8], usize),
    first: bool,
) -> Scanned {
    let text = &buffer[..len];
    let after = |terminator: Option<usize>| terminator.map(|at| at + 1);
    let end = after(rfind_byte(plan.terminator, text)).unwrap_or(0);
    let start = if first { 0 } else { after(find_byte(plan.terminator, &text[..end])).unwrap_or(0) };

    let scanned = Scanned { len: end - start, ..Scanned::default() };
    let mut selector =
        Selector { plan, keep, text: &buffer[start..], counted: 0, whole: keep == Keep::Everything, scanned };
    if !plan.spans {
        selector.by_lines(scanner, lines);
    } else if !selector.by_matches(scanner, lines) {
        return Scanned { head: text.to_vec(), ..Scanned::default() };
    }
    selector.count_to(end - start);
    if selector.whole {
        selector.scanned.text = text[start..end].to_vec();
    }
    Scanned { head: text[..start].to_vec(), tail: text[end..].to_vec(), ..selector.scanned }
}

struct Selector<'a> {
    plan: &'a Plan,
    keep: Keep,
    /// `scanned.len` bytes of whole lines, and more that the scanner may read without copying.
    text: &'a [u8],
    /// The lines before this offset are in `scanned.lines`.
    counted: usize,
    /// Whether `scanned.text` is to be all the lines, and not only the selected ones.
    whole: bool,
    scanned: Scanned,
}

impl Selector<'_> {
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
    fn by_lines(&mut self, scanner: &mut dyn Scanner, lines: &mut Vec<Range<usize>>) {
        let (plan, len) = (self.plan, self.scanned.len);
        let most = if self.keep == Keep::Any && !plan.invert { 1 } else { usize::MAX };
        lines.clear();
        match scanner.counter() {
            Some(counter) => counter.lines(self.text, len, most, lines),
            None => scanner.lines(self.text, len, plan.terminator, most, lines),
        }
        if matches!(self.keep, Keep::Any | Keep::Count) {
            let count = if plan.invert {
                count_byte(plan.terminator, &self.text[..len]) - lines.len()
            } else {
                lines.len()
            };
            self.scanned.selected = count as u64;
            return;
        }
        if self.keep == Keep::Picks && !plan.invert {
            // One long copy is faster than many short ones.
            self.whole = lines.len() * 256 > len;
            self.scanned.picks.reserve_exact(lines.len());
        }
        // The lines since the last one that is not selected, which are taken together.
        let mut run = 0..0;
        for line in &*lines {
            let start = self.line_start(line.start);
            if plan.invert {
                self.select_all(run.end..start);
            } else if self.keep != Keep::Text {
                self.select(start..line.end);
            } else if start != run.end {
                self.select_all(run.clone());
                run.start = start;
            }
            run.end = line.end;
        }
        if plan.invert {
            self.select_all(run.end..len);
        } else if self.keep == Keep::Text {
            self.select_all(run);
        }
    }

    /// Selects lines with their matches. False if those are too many to hold.
    fn by_matches(&mut self, scanner: &mut dyn Scanner, lines: &mut Vec<Range<usize>>) -> bool {
        let Some(counter) = scanner.counter() else {
            return self.by_matches_in(scanner, 0..self.scanned.len);
        };
        lines.clear();
        counter.lines(self.text, self.scanned.len, usize::MAX, lines);
        lines.iter().all(|line| self.by_matches_in(scanner, line.clone()))
    }

    /// The same for the whole lines in `starts`.
    fn by_matches_in(&mut self, scanner: &mut dyn Scanner, starts: Range<usize>) -> bool {
        let (plan, text, len) = (self.plan, self.text, self.scanned.len);
        // The last line with a match, and its terminator.
        let mut line = 0..0;
        scanner.scan(text, starts, &mut |span| {
            if span.start >= line.end {
                let start = if self.keep == Keep::Count { line.end } else { self.line_start(span.start) };
                line = start
                    ..find_byte(plan.terminator, &text[span.start..len])
                        .map_or(len, |at| span.start + at + 1);
                self.select(line.clone());
            }
            self.scanned.matches += u64::from(span.start < span.end);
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
        if self.plan.numbered && offset > self.counted {
            self.scanned.lines += count_byte(self.plan.terminator, &self.text[self.counted..offset]) as u64;
            self.counted = offset;
        }
    }

    /// Selects one line, given with its terminator.
    #[inline]
    fn select(&mut self, line: Range<usize>) {
        self.scanned.selected += 1;
        if self.keep == Keep::Count {
            return;
        }
        let mut at = line.start;
        if !self.whole {
            at = self.scanned.text.len();
            self.scanned.text.extend_from_slice(&self.text[line.clone()]);
        }
        self.count_to(line.start);
        let (index, spans) = (self.scanned.lines, self.scanned.spans.len()..self.scanned.spans.len());
        self.scanned.picks.push(Pick { text: at..at + line.len() - 1, offset: line.start, index, spans });
        (self.scanned.lines, self.counted) = (index + 1, line.end);
    }

    fn select_all(&mut self, mut lines: Range<usize>) {
        if self.keep == Keep::Text {
            // Such lines are not limited or counted: it matters only whether there are any.
            self.scanned.selected += u64::from(!lines.is_empty());
            return self.scanned.text.extend_from_slice(&self.text[lines]);
        }
        while let Some(len) = find_byte(self.plan.terminator, &self.text[lines.clone()]) {
            self.select(lines.start..lines.start + len + 1);
            lines.start += len + 1;
        }
    }
}
