//! The LMS positions of a text.

use std::ops::Range;

use super::symbols::{AHEAD, Symbols, Word, mask, ones};
use crate::store::{check_available, prefetch};

/// A bit for each position, set where an LMS suffix starts.
pub(super) struct Lms {
    pub words: Vec<u64>,
    pub count: usize,
}

impl Lms {
    /// `text` is not empty. Its last suffix is L, since the empty suffix is the smallest.
    pub(super) fn of<T: Symbols + ?Sized>(text: &T) -> Self {
        check_available(text.len() / 8);
        let mut words = vec![0u64; text.len().div_ceil(64)];
        let mut next_is_s = 0;
        for (index, word) in words.iter_mut().enumerate().rev() {
            let start = index * 64;
            let order = |at: usize| (at + 1 < text.len()).then(|| text.at(at).cmp(&text.at(at + 1)));
            let near_end = |wanted| mask(|offset| order(start + offset) == Some(wanted));
            let (mut is_s, mut equal) = if start + 64 < text.len() {
                text.steps(start)
            } else {
                (near_end(std::cmp::Ordering::Less), near_end(std::cmp::Ordering::Equal))
            };
            // A symbol that equals the next has its type, which spreads down a run by doubling.
            is_s |= equal & next_is_s << 63;
            for distance in [1, 2, 4, 8, 16, 32] {
                is_s |= equal & is_s >> distance;
                equal &= equal >> distance;
            }
            (*word, next_is_s) = (is_s, is_s & 1);
        }
        let (mut carry, mut count) = (1, 0);
        for word in &mut words {
            (*word, carry) = (*word & !(*word << 1 | carry), *word >> 63);
            count += word.count_ones() as usize;
        }
        Self { words, count }
    }

    /// The positions in a range of `words`, ascending.
    #[inline(always)]
    pub(super) fn within(&self, words: Range<usize>) -> impl Iterator<Item = usize> {
        words.flat_map(|index| ones(self.words[index]).map(move |bit| index * 64 + bit))
    }

    #[inline(always)]
    pub(super) fn all(&self) -> impl Iterator<Item = usize> {
        self.within(0..self.words.len())
    }

    /// The first position from `start` on.
    #[inline(always)]
    pub(super) fn next_from(&self, start: usize) -> Option<usize> {
        match self.words.get(start / 64)? >> (start % 64) {
            0 => self.within(start / 64 + 1..self.words.len()).next(),
            bits => Some(start + bits.trailing_zeros() as usize),
        }
    }

    /// Writes the positions to the front of `positions`.
    pub(super) fn list<W: Word>(&self, positions: &mut [W]) {
        self.all().enumerate().for_each(|(number, position)| positions[number] = W::new(position));
    }

    /// Writes the reduced text to the back of `array`, and returns its number of symbols. The
    /// front holds the positions in the order of their substrings, marked where these change.
    pub(super) fn reduce<W: Word>(&self, array: &mut [W]) -> usize {
        // LMS positions are at least two apart, so half of each is a slot of its own.
        let (sorted, slots) = array.split_at_mut(self.count);
        let slot = |entry: &W| (entry.get() & !W::MARK) / 2;
        let mut names = 0;
        for (rank, entry) in sorted.iter().enumerate() {
            prefetch(slots, sorted.get(rank + AHEAD).map_or(0, slot));
            names += entry.get() / W::MARK;
            slots[slot(entry)] = W::new(names - 1);
        }
        self.all().enumerate().for_each(|(number, position)| slots[number] = slots[position / 2]);
        slots.copy_within(..self.count, slots.len() - self.count);
        names
    }
}
