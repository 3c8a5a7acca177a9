//! The lengths of the prefixes that neighbours in a suffix array share, by Kasai's
//! algorithm in its Φ form (Kärkkäinen, Manzini and Puglisi).

use super::build::is_narrow;
use crate::classic::observer::{Event, Observer};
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
    let lengths = if suffixes.len() != text.len() || suffixes.iter().any(|&position| position >= text.len()) {
        None
    } else if is_narrow(text.len()) {
        by_rank(text, &Vec::from_iter(suffixes.iter().map(|&position| position as u32)))
    } else {
        by_rank(text, suffixes)
    };
    lengths.ok_or_else(|| Error::invalid("that is not the suffix array of this text"))
}

fn by_rank<T: Ord, W: Word>(text: &[T], suffixes: &[W]) -> Option<Vec<usize>> {
    let shared = is_in_order(text, suffixes).then(|| by_position(text, suffixes, &mut ()))?;
    let positions = prefetching(suffixes, |ahead| prefetch(&shared, ahead));
    Some(positions.skip(1).map(|position| shared[position].get()).collect())
}

/// The positions in `suffixes`. They lie at random, so `fetch` is told of each some steps early.
fn prefetching<W: Word>(suffixes: &[W], fetch: impl Fn(usize)) -> impl Iterator<Item = usize> {
    suffixes.iter().enumerate().map(move |(rank, position)| {
        if let Some(ahead) = suffixes.get(rank + AHEAD) {
            fetch(ahead.get());
        }
        position.get()
    })
}

/// Suffixes are in order if they are by their first symbols, and then by the places of their rests.
fn is_in_order<T: Ord, W: Word>(text: &[T], suffixes: &[W]) -> bool {
    let mut places = vec![W::new(0); text.len() + 1];
    suffixes.iter().zip(1..).for_each(|(position, place)| places[position.get()] = W::new(place));
    let fetch = |ahead| {
        prefetch(text, ahead);
        prefetch(&places, ahead + 1);
    };
    prefetching(suffixes, fetch)
        .map(|position| (&text[position], places[position + 1]))
        .is_sorted_by(|left, right| left < right)
}

/// For each position, the length that its suffix shares with the one before it in `suffixes`. In
/// text order that length drops by at most one a step, so O(n) symbols are compared in all.
pub(crate) fn by_position<T: Eq, W: Word>(
    text: &[T],
    suffixes: &[W],
    observer: &mut impl Observer,
) -> Vec<W> {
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
        let before = shared[position].get();
        observer.see(Event::Neighbours { position, before, known });
        let (ours, theirs) = (&text[position..], &text[before..]);
        known += ours[known..].iter().zip(&theirs[known..]).take_while(|(left, right)| left == right).count();
        shared[position] = W::new(known);
        observer.see(Event::Entry { index: position, value: known });
        known = known.saturating_sub(1);
    }
    shared
}
