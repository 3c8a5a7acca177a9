//! The lengths of the prefixes that neighbours in a suffix array share.

use super::symbols::{AHEAD, Word};
use crate::store::prefetch;
use crate::{Error, Result};

const REPORT_EVERY: usize = 1 << 22;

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

/// The result of [`permuted_lcp`] for a plain text.
pub(super) fn by_position<T: Eq, W: Word>(text: &[T], suffixes: &[W]) -> Vec<W> {
    let mut shared = vec![W::new(0); text.len()];
    let common = |left: usize, right: usize| {
        text[left..].iter().zip(&text[right..]).take_while(|(left, right)| left == right).count()
    };
    let will_read = |position| prefetch(text, position);
    permuted_lcp(suffixes, &mut shared, common, will_read, |_| Ok(())).expect("nothing interrupts this");
    shared
}

/// Sets `shared[position]` to the length that this suffix shares with the one before it in
/// `suffixes`. In text order that length drops by at most one a step, so `common`, which measures
/// the common prefix at two positions up to the length, passes O(n) symbols in all.
///
/// `will_read` is told of positions ahead of time, and `report` of progress. Whatever `suffixes`
/// holds, the time is linear and no position is out of bounds.
pub(crate) fn permuted_lcp<W: Word>(
    suffixes: &[W],
    shared: &mut [W],
    common: impl Fn(usize, usize) -> usize,
    will_read: impl Fn(usize),
    report: impl Fn(usize) -> Result<()>,
) -> Result<()> {
    let len = shared.len();
    let mut before = W::new(len);
    for (rank, &position) in suffixes.iter().enumerate() {
        if let Some(ahead) = suffixes.get(rank + AHEAD) {
            prefetch(shared, ahead.get());
        }
        if let Some(slot) = shared.get_mut(position.get()) {
            *slot = before;
        }
        before = position;
    }
    let mut known = 0usize;
    for position in 0..len {
        if position % REPORT_EVERY == 0 {
            report(position)?;
        }
        if let Some(ahead) = shared.get(position + AHEAD) {
            will_read(ahead.get().saturating_add(known.saturating_sub(AHEAD)));
        }
        let other = shared[position].get().saturating_add(known);
        if other < len {
            known += common(position + known, other);
        }
        shared[position] = W::new(known);
        known = known.saturating_sub(1);
    }
    Ok(())
}
