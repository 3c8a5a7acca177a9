//! Ordering the LMS substrings by the induced sort itself. It suits any text, in linear time.

use super::buckets::Buckets;
use super::induce::{BACKWARD, FORWARD, scan};
use super::lms::Lms;
use super::sorter::Sorter;
use super::symbols::{AHEAD, Symbols, Word};
use crate::Result;
use crate::store::prefetch;

/// Leaves at the front of `array` what [`Lms::reduce`] takes.
pub(super) fn order<T: Symbols + ?Sized, W: Word>(
    sorter: &Sorter,
    text: &T,
    lms: &Lms,
    array: &mut [W],
    mut buckets: Buckets<W>,
) -> Result<()> {
    array.fill(W::new(0));
    let tails = buckets.tails(text);
    lms.all().for_each(|position| {
        let tail = &mut tails[text.at(position)];
        *tail = W::new(tail.get() - 1);
        array[tail.get()] = W::new(position);
    });
    scan::<T, W, FORWARD>(sorter, text, array, buckets.heads(text))?;
    // With the spent entries gone, all that the backward scan leaves unmarked is LMS.
    array.iter_mut().for_each(|entry| *entry = if entry.get() < W::MARK { W::new(0) } else { *entry });
    scan::<T, W, BACKWARD>(sorter, text, array, buckets.tails(text))?;
    let mut found = 0;
    for slot in 0..array.len() {
        let entry = array[slot];
        array[found] = entry;
        found += usize::from(entry.get().wrapping_sub(1) < W::MARK - 1);
    }
    mark_changes(text, lms, &mut array[..found]);
    Ok(())
}

fn mark_changes<T: Symbols + ?Sized, W: Word>(text: &T, lms: &Lms, sorted: &mut [W]) {
    let (mut other, mut other_len) = (0, None);
    for rank in 0..sorted.len() {
        if let Some(ahead) = sorted.get(rank + AHEAD) {
            text.prefetch(ahead.get());
            text.prefetch(ahead.get() + 7);
            prefetch(&lms.words, ahead.get() / 64);
        }
        let position = sorted[rank].get();
        // The last substring runs into the end of the text, so it equals no other.
        let len = lms.next_from(position + 1).map(|end| end + 1 - position);
        let equal = |len| (0..len).all(|at| text.at(position + at) == text.at(other + at));
        if !(len == other_len && len.is_some_and(equal)) {
            sorted[rank] = W::new(position | W::MARK);
        }
        (other, other_len) = (position, len);
    }
}
