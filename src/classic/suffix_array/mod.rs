//! The suffix array, by induced sorting (SA-IS), and its LCP array.
//!
//! A suffix is *S* if it is smaller than the next one and *L* if it is larger. An S suffix that
//! follows an L suffix is *LMS*. The order of the LMS suffixes induces the order of all, and is
//! itself the suffix array of a text of at most half the length. That *reduced* text has a symbol
//! for each LMS substring, which reaches from one LMS position to the next, both included.

mod buckets;
mod by_hashing;
mod by_inducing;
mod by_sorting;
mod induce;
mod lcp;
mod lms;
mod relay;
mod sais;
mod substrings;
mod symbols;
#[cfg(test)]
mod tests;
mod threads;

pub use lcp::lcp_array;
pub(crate) use sais::Sorter;
pub use substrings::{distinct_substrings, longest_common_substring};
pub(crate) use symbols::{Symbols, Word};
pub(crate) use threads::{on_threads, or_all_cores};

use std::collections::BTreeMap;

use crate::{Error, Result};

/// The longest text that [`sort_suffixes`] takes: an entry's top bit is used while sorting.
pub(crate) const MAX_BYTES: usize = i32::MAX as usize;

/// The start of each suffix of `text` that is not empty, in ascending order of the suffixes.
///
/// Ranking the symbols takes O(n log σ) comparisons for σ different ones, and the rest O(n) time.
/// For a large text of bytes, [`sort_suffixes`] needs less time and memory.
///
/// ```
/// use strawl::classic::suffix_array::suffix_array;
///
/// assert_eq!(suffix_array(b"banana"), [5, 3, 1, 0, 4, 2]);
/// assert_eq!(suffix_array(&['é', 't', 'é']), [1, 2, 0]);
/// ```
pub fn suffix_array<T: Ord>(text: &[T]) -> Vec<usize> {
    let (ranks, alphabet) = ranks(text.iter());
    sorted(&ranks, alphabet)
}

/// Each symbol's place among the different symbols, and their number.
fn ranks<W: Word>(text: impl Iterator<Item: Ord> + Clone) -> (Vec<W>, usize) {
    let mut places = BTreeMap::new();
    text.clone().for_each(|symbol| _ = places.insert(symbol, W::new(0)));
    places.values_mut().enumerate().for_each(|(rank, place)| *place = W::new(rank));
    (text.map(|symbol| places[&symbol]).collect(), places.len())
}

fn sorted<W: Word>(ranks: &[W], alphabet: usize) -> Vec<W> {
    let mut suffixes = vec![W::new(0); ranks.len()];
    Sorter::new(1).sort(ranks, alphabet, &mut suffixes).expect("nothing interrupts this sorter");
    suffixes
}

/// Fills `suffixes` with the suffix array of `text`, on up to `threads` threads; 0 means one for
/// each core.
///
/// It takes O(n) time and, beside its arguments, about n/3 bytes on ordinary text.
///
/// # Errors
///
/// If the two lengths differ, or are more than 2³¹ − 1.
///
/// ```
/// let mut suffixes = [0; 6];
/// strawl::classic::suffix_array::sort_suffixes(b"banana", &mut suffixes, 1)?;
/// assert_eq!(suffixes, [5, 3, 1, 0, 4, 2]);
/// # Ok::<(), strawl::Error>(())
/// ```
pub fn sort_suffixes(text: &[u8], suffixes: &mut [u32], threads: usize) -> Result<()> {
    if text.len() > MAX_BYTES {
        return Err(Error::limit(format!("one suffix array holds at most {MAX_BYTES} bytes")));
    }
    if text.len() != suffixes.len() {
        return Err(Error::invalid("the suffix array must be as long as its text"));
    }
    Sorter::new(or_all_cores(threads)).sort(text, 256, suffixes)
}
