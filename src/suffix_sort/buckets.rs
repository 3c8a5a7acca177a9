//! The range of the suffix array that belongs to each first symbol.

use super::symbols::{AHEAD, Symbols, Word};
use crate::store::{Room, prefetch};

/// Above this many symbols the buckets outgrow the cache, so loops prefetch them.
pub(super) const CACHED_ALPHABET: usize = 1 << 15;

/// A cursor for each symbol, and the symbols' counts if there is room to keep them.
pub(super) struct Buckets<'a, W> {
    cursors: &'a mut [W],
    counts: Option<&'a [W]>,
}

impl<'a, W: Word> Buckets<'a, W> {
    /// Works in `spare` if that is large enough, else in `heap`.
    pub(super) fn new<T: Symbols + ?Sized>(
        text: &T,
        alphabet: usize,
        spare: &'a mut [W],
        heap: &'a mut Vec<W>,
    ) -> Self {
        let needed = if alphabet <= CACHED_ALPHABET { 2 * alphabet } else { alphabet };
        let room = if spare.len() >= needed {
            spare
        } else {
            heap.make_room(needed.saturating_sub(heap.len()));
            heap.resize(needed, W::new(0));
            heap
        };
        let (cursors, rest) = room.split_at_mut(alphabet);
        let counts = rest.get_mut(..alphabet).map(|counts| {
            count(text, counts);
            &*counts
        });
        Self { cursors, counts }
    }

    /// Where each bucket starts.
    pub(super) fn heads<T: Symbols + ?Sized>(&mut self, text: &T) -> &mut [W] {
        self.sums(text, false)
    }

    /// Where each bucket ends.
    pub(super) fn tails<T: Symbols + ?Sized>(&mut self, text: &T) -> &mut [W] {
        self.sums(text, true)
    }

    fn sums<T: Symbols + ?Sized>(&mut self, text: &T, inclusive: bool) -> &mut [W] {
        match self.counts {
            Some(counts) => self.cursors.copy_from_slice(counts),
            None => count(text, self.cursors),
        }
        let mut sum = 0;
        for cursor in self.cursors.iter_mut() {
            let start = sum;
            sum += cursor.get();
            *cursor = W::new(if inclusive { sum } else { start });
        }
        self.cursors
    }
}

fn count<T: Symbols + ?Sized, W: Word>(text: &T, counts: &mut [W]) {
    counts.fill(W::new(0));
    let far = counts.len() > CACHED_ALPHABET;
    for position in 0..text.len() {
        if far && position + AHEAD < text.len() {
            prefetch(counts, text.at(position + AHEAD));
        }
        let count = &mut counts[text.at(position)];
        *count = W::new(count.get() + 1);
    }
}
