//! Finding a pattern by binary search: the suffixes that begin with it stand together.

use std::cmp::Ordering;
use std::ops::Range;

use crate::classic::observer::{Event, Observer};

/// The part of `suffixes`, the suffix array of `text`, that lists where `pattern` occurs. It takes
/// O(m log n) time. With any other array the answer means nothing.
///
/// ```
/// use strawl::classic::suffix_array::{equal_range, suffix_array};
///
/// let suffixes = suffix_array(b"banana");
/// assert_eq!(suffixes[equal_range(b"ana", b"banana", &suffixes)], [3, 1]);
/// ```
pub fn equal_range<T: Ord>(pattern: &[T], text: &[T], suffixes: &[usize]) -> Range<usize> {
    search(pattern, text, suffixes, &mut ())
}

pub(crate) fn search<T: Ord>(
    pattern: &[T],
    text: &[T],
    suffixes: &[usize],
    observer: &mut impl Observer,
) -> Range<usize> {
    // The first rank from `low` on whose suffix does not come before the bound.
    let mut bound = |mut low: usize, is_before: fn(Ordering) -> bool| {
        let mut high = suffixes.len();
        while low < high {
            let middle = low.midpoint(high);
            let suffix = text.get(suffixes[middle]..).unwrap_or_default();
            let order = suffix[..pattern.len().min(suffix.len())].cmp(pattern);
            observer.see(Event::Probe { low, middle, high, order });
            if is_before(order) { low = middle + 1 } else { high = middle }
        }
        observer.see(Event::Bound { rank: low });
        low
    };
    let start = bound(0, Ordering::is_lt);
    start..bound(start, Ordering::is_le)
}
