//! The lengths of the prefixes that neighbours in a suffix array share, by Kasai's
//! algorithm in its Φ form (Kärkkäinen, Manzini and Puglisi).

use crate::store::prefetch;
use crate::suffix_sort::{AHEAD, Word};
use crate::{Error, Result};

/// For each pair of neighbours in `suffixes`, the length of their longest common prefix: one
/// number fewer than there are suffixes. It takes O(n) time.
///
/// # Errors
///
/// If `suffixes` is not the suffix array of `text`.
///
/// ```
/// use strawl::classic::suffix_array::{lcp_array, suffix_array};
///
/// assert_eq!(lcp_array(b"banana", &suffix_array(b"banana"))?, [1, 3, 0, 0, 2]);
/// # Ok::<(), strawl::Error>(())
/// ```
pub fn lcp_array<T: Ord>(text: &[T], suffixes: &[usize]) -> Result<Vec<usize>> {
    if !is_suffix_array(text, suffixes) {
        return Err(Error::invalid("that is not the suffix array of this text"));
    }
    let shared = by_position(text, suffixes);
    Ok(suffixes.iter().skip(1).map(|&position| shared[position]).collect())
}

/// Suffixes are in order if they are by their first symbols, and then by the places of their rests.
fn is_suffix_array<T: Ord>(text: &[T], suffixes: &[usize]) -> bool {
    if suffixes.len() != text.len() || suffixes.iter().any(|&position| position >= text.len()) {
        return false;
    }
    let mut places = vec![0; text.len() + 1];
    suffixes.iter().zip(1usize..).for_each(|(&position, place)| places[position] = place);
    suffixes
        .iter()
        .map(|&position| (&text[position], places[position + 1]))
        .is_sorted_by(|left, right| left < right)
}

/// For each position, the length that its suffix shares with the one before it in `suffixes`. In
/// text order that length drops by at most one a step, so O(n) symbols are compared in all.
pub(super) fn by_position<T: Eq, W: Word>(text: &[T], suffixes: &[W]) -> Vec<W> {
    // At first each holds the position of the suffix before it.
    let mut shared = vec![W::new(text.len()); text.len()];
    for (rank, pair) in suffixes.windows(2).enumerate() {
        if let Some(ahead) = suffixes.get(rank + AHEAD) {
            prefetch(&shared, ahead.get());
        }
        shared[pair[1].get()] = pair[0];
    }
    let mut known = 0usize;
    for position in 0..text.len() {
        if let Some(ahead) = shared.get(position + AHEAD) {
            prefetch(text, ahead.get() + known.saturating_sub(AHEAD));
        }
        let (ours, theirs) = (&text[position..], &text[shared[position].get()..]);
        known += ours[known..].iter().zip(&theirs[known..]).take_while(|(left, right)| left == right).count();
        shared[position] = W::new(known);
        known = known.saturating_sub(1);
    }
    shared
}
