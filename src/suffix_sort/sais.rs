//! The steps of SA-IS. The reduced text, its suffix array and its buckets all live in the
//! array that is being filled.

use super::buckets::Buckets;
use super::induce::{BACKWARD, FORWARD, scan};
use super::lms::Lms;
use super::sorter::Sorter;
use super::symbols::{AHEAD, Symbols, Word};
use super::threads::in_shares;
use super::{by_hashing, by_inducing, by_sorting};
use crate::Result;
use crate::store::prefetch;

impl Sorter<'_> {
    /// Fills `array` with the suffix array of `text`, whose symbols are less than `alphabet`.
    /// Both have the same length, which is less than `W::MARK`.
    pub(crate) fn sort<T, W>(&self, text: &T, alphabet: usize, array: &mut [W]) -> Result<()>
    where
        T: Symbols + ?Sized,
        W: Word,
    {
        debug_assert!(text.len() == array.len() && array.len() < W::MARK);
        self.level(text, alphabet, array, &mut [], |lms, array, _| {
            by_hashing::reduce(text.bytes()?, lms, array, self.threads_for(text.len()))
        })
    }

    /// As `sort`, with `spare` room. `shortcut` may write the reduced text to the back of the
    /// array and give its number of symbols.
    fn level<T: Symbols + ?Sized, W: Word>(
        &self,
        text: &T,
        alphabet: usize,
        array: &mut [W],
        spare: &mut [W],
        shortcut: impl FnOnce(&Lms, &mut [W], &mut [W]) -> Option<usize>,
    ) -> Result<()> {
        if array.is_empty() {
            return Ok(());
        }
        let lms = Lms::of(text);
        if lms.count > 0 {
            let names = match shortcut(&lms, array, spare) {
                Some(names) => names,
                None => {
                    by_inducing::order(
                        self,
                        text,
                        &lms,
                        array,
                        Buckets::new(text, alphabet, spare, &mut Vec::new()),
                    )?;
                    lms.reduce(array)
                }
            };
            self.sort_lms_suffixes(&lms, names, array, spare)?;
        }
        let (threads, mut heap) = (self.threads_for(array.len()), Vec::new());
        let mut buckets = Buckets::new(text, alphabet, spare, &mut heap);
        in_shares(threads, &mut array[lms.count..], |share| share.fill(W::new(0)));
        spread_lms_suffixes(text, lms.count, array, buckets.tails(text));
        scan::<T, W, FORWARD>(self, text, array, buckets.heads(text))?;
        scan::<T, W, BACKWARD>(self, text, array, buckets.tails(text))?;
        in_shares(threads, array, |share| {
            share.iter_mut().for_each(|entry| *entry = W::new(entry.get() & !W::MARK))
        });
        Ok(())
    }

    /// Given the reduced text at the back of `array`, leaves the LMS positions at its front, in
    /// the order of their suffixes.
    fn sort_lms_suffixes<W: Word>(
        &self,
        lms: &Lms,
        names: usize,
        array: &mut [W],
        spare: &mut [W],
    ) -> Result<()> {
        debug_assert!(2 * lms.count <= array.len() && names <= lms.count);
        let (sorted, rest) = array.split_at_mut(lms.count);
        let (middle, reduced) = rest.split_at_mut(rest.len() - lms.count);
        let threads = self.threads_for(lms.count);
        if names == lms.count {
            lms.all().zip(&*reduced).for_each(|(position, name)| sorted[name.get()] = W::new(position));
            return Ok(());
        }
        let spare = if middle.len() > spare.len() { middle } else { spare };
        self.level::<[W], W>(reduced, names, sorted, spare, |lms, array, spare| {
            by_sorting::order(reduced, lms, array, spare.get_mut(..names)?, threads)
                .then(|| lms.reduce(array))
        })?;
        lms.list(reduced);
        let positions = &*reduced;
        in_shares(threads, sorted, |share| {
            for rank in 0..share.len() {
                prefetch(positions, share.get(rank + AHEAD).map_or(0, |ahead| ahead.get()));
                share[rank] = positions[share[rank].get()];
            }
        });
        Ok(())
    }
}

/// Moves the `count` sorted LMS suffixes from the front of `array` to the tails of their buckets,
/// and empties the slots that they leave. None moves towards the front, so none is overwritten.
fn spread_lms_suffixes<T: Symbols + ?Sized, W: Word>(
    text: &T,
    mut count: usize,
    array: &mut [W],
    tails: &mut [W],
) {
    // A search for where a bucket begins beats reading the first symbol of each suffix.
    while count > tails.len() * 64 {
        let symbol = text.at(array[count - 1].get());
        let start = array[..count].partition_point(|position| text.at(position.get()) < symbol);
        let target = tails[symbol].get() - (count - start);
        array.copy_within(start..count, target);
        array[start..count.min(target)].fill(W::new(0));
        count = start;
    }
    for rank in (0..count).rev() {
        text.prefetch(array[rank.saturating_sub(AHEAD)].get());
        let position = std::mem::replace(&mut array[rank], W::new(0));
        let tail = &mut tails[text.at(position.get())];
        *tail = W::new(tail.get() - 1);
        array[tail.get()] = position;
    }
}
