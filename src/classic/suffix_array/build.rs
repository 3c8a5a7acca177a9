//! The suffix array of any ordered symbols: rank them, then sort the suffixes of their ranks.

use std::collections::BTreeMap;

use crate::suffix_sort::{MAX_BYTES, Sorter, Word};

/// The start of each suffix of `text` that is not empty, in ascending order of the suffixes.
///
/// Ranking the symbols takes O(n log σ) comparisons for σ different ones, and the rest O(n) time.
/// For a large text of bytes, [`sort_suffixes`](super::sort_suffixes) needs less time and memory.
///
/// ```
/// use strawl::classic::suffix_array::suffix_array;
///
/// assert_eq!(suffix_array(b"banana"), [5, 3, 1, 0, 4, 2]);
/// assert_eq!(suffix_array(&['é', 't', 'é']), [1, 2, 0]);
/// ```
pub fn suffix_array<T: Ord>(text: &[T]) -> Vec<usize> {
    fn with<W: Word>(text: &[impl Ord]) -> Vec<W> {
        let (ranks, alphabet) = ranks(text.iter());
        sorted(&ranks, alphabet)
    }
    if is_narrow(text.len()) { with::<u32>(text).into_iter().map(Word::get).collect() } else { with(text) }
}

/// Whether positions fit in 32 bits. Tests reach the wide entries with short texts.
pub(super) fn is_narrow(len: usize) -> bool {
    if cfg!(any(test, fuzzing)) { len.is_multiple_of(2) } else { len <= MAX_BYTES }
}

/// Each symbol's place among the different symbols, and their number.
pub(super) fn ranks<W: Word>(text: impl Iterator<Item: Ord> + Clone) -> (Vec<W>, usize) {
    let mut places = BTreeMap::new();
    text.clone().for_each(|symbol| _ = places.insert(symbol, W::new(0)));
    places.values_mut().enumerate().for_each(|(rank, place)| *place = W::new(rank));
    (text.map(|symbol| places[&symbol]).collect(), places.len())
}

pub(super) fn sorted<W: Word>(ranks: &[W], alphabet: usize) -> Vec<W> {
    let mut suffixes = vec![W::new(0); ranks.len()];
    Sorter::new(1).sort(ranks, alphabet, &mut suffixes).expect("nothing interrupts this sorter");
    suffixes
}
