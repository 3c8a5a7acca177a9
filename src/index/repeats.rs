//! Maximal repeats, across shards.
//!
//! They need one suffix array of everything that repeats. An index of one shard has it. Any other
//! sorts its text again: all of it if that fits in memory, else only the bytes that lie in a
//! repeated window, which have the same maximal repeats.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use super::bits::Bits;
use super::copies::{Copies, Mark};
use super::corpus::Index;
use super::intervals::{Found, maximal_repeats};
use super::locate::Hit;
use super::part::Part;
use super::separated::{SEPARATOR, Separated};
use super::spill_vec::SpillVec;
use super::spool::scratch;
use super::work::{Work, check_min_len, work_settings};
use crate::Result;
use crate::store::recoverable;
use crate::suffix_sort::{MAX_BYTES, Sorter, Symbols, Word};

/// The memory for each byte of text: itself, its suffix, and the sort's tables or the LCP samples.
const COST: usize = 7;

/// A string that occurs at least twice, and less often if a byte is added at either end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Repeat<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) count: u64,
    pub(crate) first: Hit,
}

impl<'a> Repeat<'a> {
    /// The string.
    #[inline]
    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    /// How often it occurs, overlaps included.
    #[inline]
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Where it first occurs.
    #[inline]
    pub fn first(&self) -> Hit {
        self.first
    }
}

/// A search for maximal repeats, begun by [`Index::repeats`].
#[derive(Clone, Debug)]
#[must_use]
pub struct RepeatSearch<'a> {
    index: &'a Index,
    min_len: usize,
    limit: usize,
    work: Work,
}

impl Index {
    /// Prepares a search for the maximal repeats of at least `min_len` bytes.
    ///
    /// ```
    /// let index = strawl::index::Index::new(["1pqrs2", "pqrs3"])?;
    /// let repeats = index.repeats(3).limit(10).find_iter()?;
    /// assert!(repeats.map(|repeat| (repeat.text(), repeat.count())).eq([(&b"pqrs"[..], 2)]));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn repeats(&self, min_len: usize) -> RepeatSearch<'_> {
        RepeatSearch { index: self, min_len, limit: usize::MAX, work: Work::default() }
    }

    /// Each document's number and text, and its position if a separator followed every one.
    fn texts(&self) -> impl Iterator<Item = (usize, &[u8], usize)> {
        let texts = self.parts.iter().flat_map(|(_, part)| {
            let mut reached = 0;
            (0..part.documents()).map(move |document| {
                // Documents overlap only in a damaged file.
                let Range { start, end } = part.extent(document);
                let start = start.max(reached).min(end);
                reached = reached.max(end);
                &part.text[start..end]
            })
        });
        (0..).zip(texts).scan(0, |next, (document, text)| {
            let position = std::mem::replace(next, *next + text.len() + 1);
            Some((document, text, position))
        })
    }
}

impl<'a> RepeatSearch<'a> {
    /// Keeps only the first `limit` repeats.
    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    work_settings!();

    /// Does the search, and gives the repeats: longest first, and in byte order where lengths are
    /// equal. If they are too many for the memory, they wait in a temporary file.
    ///
    /// # Errors
    ///
    /// If `min_len` is 0, if a temporary file cannot be written, or on an interruption.
    pub fn find_iter(&self) -> Result<Repeats<'a>> {
        check_min_len(self.min_len)?;
        let mut found = recoverable(|| match &*self.index.parts {
            [(_, part)] if part.shards().len() == 1 => self.in_one_shard(part),
            _ => self.across_shards(),
        })?;
        found.sort_unstable_by_key(Found::order);
        Ok(Repeats { index: self.index, found, next: 0 })
    }

    fn across_shards(&self) -> Result<SpillVec<Found>> {
        let total = self.index.texts().last().map_or(0, |(_, text, position)| position + text.len());
        let repeated =
            if total <= self.work.budget() / COST { None } else { Some(self.repeated_bytes(total)?) };
        // The pieces that are sorted: where each starts, and its text.
        let pieces = || {
            self.index.texts().flat_map(|(document, text, position)| {
                let whole = position..position + text.len();
                let runs = repeated.iter().flat_map({
                    let whole = whole.clone();
                    move |bits| bits.runs(whole.clone())
                });
                let runs = runs.chain(repeated.is_none().then_some(whole));
                runs.filter(|run| run.len() >= self.min_len).map(move |run| {
                    let offset = run.start - position;
                    ((document, offset), &text[offset..][..run.len()])
                })
            })
        };
        let mut found = self.in_pieces(|| pieces().map(|(_, text)| text))?;

        found.sort_unstable_by_key(|repeat| repeat.position);
        let (mut unplaced, mut start) = (found.iter_mut().peekable(), 0);
        for ((document, offset), text) in pieces() {
            while let Some(repeat) = unplaced.next_if(|repeat| repeat.position <= start + text.len()) {
                (repeat.document, repeat.position) = (document, offset + repeat.position - start);
            }
            start += text.len() + 1;
        }
        Ok(found)
    }

    fn in_one_shard(&self, part: &Part) -> Result<SpillVec<Found>> {
        let mut separators = Bits::within(part.text.len(), self.work.budget() / 8)?;
        let ends = part.ends.iter().map(|&end| end as usize).filter(|&end| end < part.text.len());
        ends.for_each(|end| separators.insert(end));
        let text = Separated::new(&part.text, &separators);
        let memory = self.work.budget() / 4 * 3;
        let mut found =
            maximal_repeats(&text, &part.suffixes, (self.min_len, self.limit), (&self.work, memory))?;
        for repeat in found.iter_mut() {
            repeat.document = part.document_at(repeat.position);
            repeat.position = repeat.position.saturating_sub(part.extent(repeat.document).start);
        }
        Ok(found)
    }

    fn repeated_bytes(&self, total: usize) -> Result<Bits> {
        let mut copies = Copies::new(self.min_len, total, &self.work)?;
        self.index.texts().try_for_each(|(_, text, position)| copies.push(position, text))?;
        copies.finish(Mark::Every)
    }

    /// The repeats of the text that `pieces` make with a separator after each.
    fn in_pieces<I: Iterator<Item = &'a [u8]>>(&self, pieces: impl Fn() -> I) -> Result<SpillVec<Found>> {
        let len = pieces().map(|piece| piece.len() + 1).sum();
        let share = self.work.budget() / COST;
        let (mut bytes, mut separators) = (scratch(len, share + 1)?, Bits::within(len, share)?);
        let mut end = 0;
        for piece in pieces() {
            bytes[end..][..piece.len()].copy_from_slice(piece);
            end += piece.len();
            bytes[end] = SEPARATOR;
            separators.insert(end);
            end += 1;
        }
        let text = Separated::new(&bytes, &separators);
        // Tests reach the wide entries with short texts.
        let narrow = if cfg!(any(test, fuzzing)) { len % 2 == 0 } else { len <= MAX_BYTES };
        if narrow { self.in_text::<u32>(&text) } else { self.in_text::<usize>(&text) }
    }

    fn in_text<W: Word>(&self, text: &Separated) -> Result<SpillVec<Found>> {
        let (len, memory) = (text.len(), 4 * (self.work.budget() / COST + 1));
        let mut suffixes = scratch::<W>(len, memory)?;
        let report = |done: usize| self.work.report("sorting", done.min(len) as u64, len as u64);
        text.sort(&Sorter::new(self.work.threads()).reporting(&report), &mut suffixes)?;
        maximal_repeats(text, &suffixes, (self.min_len, self.limit), (&self.work, memory / 8))
    }
}

/// The iterator of [`RepeatSearch::find_iter`].
#[must_use]
pub struct Repeats<'a> {
    index: &'a Index,
    found: SpillVec<Found>,
    next: usize,
}

impl<'a> Iterator for Repeats<'a> {
    type Item = Repeat<'a>;

    fn next(&mut self) -> Option<Repeat<'a>> {
        loop {
            let &Found { len, count, position, document, .. } = self.found.get(self.next)?;
            self.next += 1;
            // Only in a damaged file does a repeat lie outside its document.
            let text = self.index.document(document).and_then(|held| held.text.get(position..)?.get(..len));
            if let Some(text) = text {
                return Some(Repeat {
                    text,
                    count: count as u64,
                    first: Hit { document, offset: position as u64 },
                });
            }
        }
    }
}

impl FusedIterator for Repeats<'_> {}

impl fmt::Debug for Repeats<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Repeats").field("remaining", &(self.found.len() - self.next)).finish_non_exhaustive()
    }
}
