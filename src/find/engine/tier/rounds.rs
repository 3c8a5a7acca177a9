//! One occurrence in each line, for texts where most lines hold several.
//!
//! A filter marks its candidates in a bitmap. Each round verifies only the first mark of every line
//! that has no occurrence yet, so the verifying stays in batches, and most of it is never done.
//! Such a line is *open*. The first mark of each is found by carry propagation in a long addition,
//! as in Parabix.

use std::ops::Range;

use crate::find::engine::block::{Block, Hit};
use crate::find::engine::positions::Positions;
use crate::simd::{Isa, Kernel, Level, WIDTH};

/// The last round takes all the marks that are left.
const MOST_ROUNDS: usize = 4;

/// The lines of a block. In a bitmap, bit 0 is the block's first start, which counts as a line's.
#[derive(Default)]
pub(crate) struct Rounds {
    origin: usize,
    terminators: Vec<u64>,
    /// For each word of `terminators`, the bits set in the words before it.
    before: Vec<u32>,
    /// The first bytes of the lines that have no occurrence yet.
    open: Vec<u64>,
    /// For each line, the bit of its first byte, and whether it has an occurrence.
    firsts: Positions,
    found: Vec<bool>,
    /// The candidates that no round has taken.
    marks: Vec<u64>,
    /// The number of candidates that were marked and never verified.
    pub skipped: usize,
}

impl Rounds {
    pub(crate) fn begin(&mut self, level: Level, block: &Block, terminator: u8) {
        (self.origin, self.skipped) = (block.starts.start, 0);
        level.run(Splitting { rounds: self, block, terminator });
    }

    /// `positions`, set up to take the marks of a filter over `range`.
    pub(crate) fn marking<'a>(
        &mut self,
        positions: &'a mut Positions,
        range: &Range<usize>,
    ) -> &'a mut Positions {
        positions.mark_in(std::mem::take(&mut self.marks), range);
        positions
    }

    /// After that filter, whose positions are `stride` apart: calls `verify` on as few of them as it
    /// takes. It fills `hits` with occurrences that are not empty and hold no terminator.
    pub(crate) fn verify(
        &mut self,
        level: Level,
        (range, stride): (Range<usize>, usize),
        positions: &mut Positions,
        hits: &mut Vec<Hit>,
        mut verify: impl FnMut(&[u32], &mut Vec<Hit>) -> Option<()>,
    ) -> Option<()> {
        self.marks = positions.take_marks(range.len() + stride - 1);
        let mut eager = false;
        for round in 1..=MOST_ROUNDS {
            positions.prepare(&range);
            let (marked, more) =
                level.run(Choosing { rounds: self, eager, back: stride - 1, out: positions });
            let batch = positions.before(range.end);
            self.skipped = (self.skipped + if round == 1 { marked } else { 0 }).saturating_sub(batch.len());
            hits.clear();
            verify(batch, hits)?;
            self.close_lines(level, hits);
            if !more {
                break;
            }
            // If this round closed few lines, or had few marks, another like it would save little.
            // The next one then takes all the marks.
            eager = 4 * hits.len() <= batch.len()
                || batch.len() < self.marks.len() / 2
                || round + 1 == MOST_ROUNDS;
        }
        Some(())
    }

    /// Closes the lines of `hits`.
    pub(crate) fn close_lines(&mut self, level: Level, hits: &[Hit]) {
        level.run(ClosingLines { rounds: self, hits });
    }

    /// The number of lines without an occurrence, and of a few after the block's starts.
    pub(crate) fn open_lines(&self) -> usize {
        self.found.iter().filter(|&&found| !found).count()
    }

    /// The starts before `end` in the next such line from `line` on, which is moved past it.
    pub(crate) fn next_open(&self, line: &mut usize, end: usize) -> Option<Range<usize>> {
        *line += 1 + self.found[*line..].iter().position(|&found| !found)?;
        let firsts = self.firsts.before(usize::MAX);
        let start =
            |line: usize| firsts.get(line).map_or(end, |&first| end.min(self.origin + first as usize));
        Some(start(*line - 1)..start(*line)).filter(|starts| !starts.is_empty())
    }

    /// Replaces `hits` with the lines that have an occurrence, without their terminators. The last
    /// is left empty, since its end may lie past the block.
    pub(crate) fn finish(&self, hits: &mut Vec<Hit>) {
        let Some(last) = self.found.iter().rposition(|&found| found) else { return hits.clear() };
        let (firsts, origin) = (&self.firsts.before(usize::MAX)[..=last], self.origin as u32);
        hits.resize(last + 1, Hit::default());
        let (mut kept, room) = (0, &mut hits[..]);
        for (pair, &found) in firsts.windows(2).zip(&self.found) {
            room[kept] = Hit { start: origin + pair[0], len: pair[1] - 1 - pair[0], id: 0 };
            kept += usize::from(found);
        }
        room[kept] = Hit { start: origin + firsts[last], len: 0, id: 0 };
        hits.truncate(kept + 1);
    }
}

struct Splitting<'a> {
    rounds: &'a mut Rounds,
    block: &'a Block<'a>,
    terminator: u8,
}

impl Kernel for Splitting<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Rounds { origin, terminators, before, open, firsts, found, .. } = self.rounds;
        let words = (self.block.len - *origin) / WIDTH + 1;
        let vectors = &self.block.padded[*origin..].as_chunks().0[..words];
        terminators.resize(words, 0);
        before.resize(words, 0);
        open.resize(words, 0);
        firsts.prepare(&(0..words * WIDTH));
        let (mut carried, mut lines, mut list) = (1, 0, std::mem::take(firsts));
        let (terminators, before, open) = (&mut terminators[..], &mut before[..], &mut open[..]);
        for (word, vector) in vectors.iter().enumerate() {
            let ends = isa.equal_mask(vector, self.terminator);
            (terminators[word], before[word], open[word]) = (ends, lines, ends << 1 | carried);
            list.spread(isa, open[word], word * WIDTH, 1);
            (carried, lines) = (ends >> 63, lines + ends.count_ones());
        }
        *firsts = list;
        found.clear();
        found.resize(lines as usize + 1, false);
    }
}

/// VerifyLists the first mark of each open line or, if `eager`, all of them, `back` bytes earlier. The
/// result is the number of marks before that, in any line, and whether open lines have marks left.
struct Choosing<'a> {
    rounds: &'a mut Rounds,
    eager: bool,
    back: usize,
    out: &'a mut Positions,
}

impl Kernel for Choosing<'_> {
    type Output = (usize, bool);

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let Rounds { origin, terminators, open, marks, .. } = self.rounds;
        // A local list keeps its length in a register.
        let (mut out, mut base) = (std::mem::take(self.out), origin.wrapping_sub(self.back));
        let (mut in_line, mut seeking, mut marked, mut left) = (0, 0, 0, 0);
        let eager = if self.eager { u64::MAX } else { 0 };
        for ((marks, &ends), &open) in marks.iter_mut().zip(&*terminators).zip(&*open) {
            let live = *marks & !(ends | ripple(!ends, open, &mut in_line));
            let chosen = live & (eager | ripple(!(live | ends), open, &mut seeking));
            out.spread(isa, chosen, base, 1);
            (marked, left) = (marked + marks.count_ones() as usize, left | live ^ chosen);
            (*marks, base) = (live ^ chosen, base.wrapping_add(WIDTH));
        }
        *self.out = out;
        (marked, left != 0)
    }
}

/// One word of a long addition. A bit of `seeds` clears the run of ones in `runs` that starts at
/// it, and sets the bit after that run. No carry arrives at a seed.
#[inline(always)]
fn ripple(runs: u64, seeds: u64, carry: &mut u64) -> u64 {
    let (sum, carried) = runs.overflowing_add(seeds | *carry);
    *carry = carried.into();
    sum
}

struct ClosingLines<'a> {
    rounds: &'a mut Rounds,
    hits: &'a [Hit],
}

impl Kernel for ClosingLines<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, _: I) {
        let Rounds { origin, terminators, before, open, firsts, found, .. } = self.rounds;
        let (origin, firsts) = (*origin, firsts.before(usize::MAX));
        let (terminators, before, open, found) =
            (&terminators[..], &before[..], &mut open[..], &mut found[..]);
        for &hit in self.hits {
            debug_assert!(hit.start as usize >= origin);
            let (word, bit) = ((hit.start as usize - origin) / WIDTH, (hit.start as usize - origin) % WIDTH);
            let line = (before[word] + (terminators[word] & !(u64::MAX << bit)).count_ones()) as usize;
            let first = firsts[line] as usize;
            open[first / WIDTH] &= !(1 << (first % WIDTH));
            found[line] = true;
        }
    }
}
