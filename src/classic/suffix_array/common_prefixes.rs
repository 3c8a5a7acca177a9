//! The common prefix of any two suffixes, as the least value in a range of the LCP array.

use super::build::suffix_array;
use super::lcp::by_position;

/// Says in O(1) how far any two suffixes of a text agree.
///
/// ```
/// let banana = strawl::classic::suffix_array::CommonPrefixes::new(b"banana");
/// assert_eq!(banana.length(1, 3), Some(3)); // "anana" and "ana"
/// assert_eq!(banana.length(0, 2), Some(0));
/// ```
#[derive(Clone, Debug)]
pub struct CommonPrefixes {
    /// For each position, the place of its suffix in the suffix array.
    ranks: Vec<u32>,
    /// A sparse table: `least[k][i]` is the least of the 2ᵏ values of the LCP array from `i` on.
    least: Vec<Vec<u32>>,
}

impl CommonPrefixes {
    /// Takes O(n log n) time, and about 4n log₂ n bytes.
    ///
    /// # Panics
    ///
    /// If the text has 2³² symbols or more.
    pub fn new<T: Ord>(text: &[T]) -> Self {
        assert!(u32::try_from(text.len()).is_ok(), "the text must have fewer than 2³² symbols");
        let suffixes = suffix_array(text);
        let mut ranks = vec![0; text.len()];
        suffixes.iter().zip(0..).for_each(|(&position, rank)| ranks[position] = rank);

        let shared = by_position(text, &suffixes, &mut ());
        let lcp = Vec::from_iter(suffixes.iter().skip(1).map(|&position| shared[position] as u32));
        let mut least = vec![lcp];
        for level in 0..least[0].len().checked_ilog2().unwrap_or(0) as usize {
            let halves = least[level].iter().zip(&least[level][1 << level..]);
            least.push(halves.map(|(&left, &right)| left.min(right)).collect());
        }
        Self { ranks, least }
    }

    /// The length of the longest common prefix of the suffixes that start at `first` and `second`.
    /// `None` if one of them is greater than the text's length.
    pub fn length(&self, first: usize, second: usize) -> Option<usize> {
        let shorter = self.ranks.len().checked_sub(first.max(second))?;
        if first == second || shorter == 0 {
            return Some(shorter);
        }
        let (first, second) = (self.ranks[first] as usize, self.ranks[second] as usize);
        let between = first.min(second)..first.max(second);
        // Two runs of 2ᵏ values cover the range, one from each end.
        let level = between.len().ilog2() as usize;
        let runs = &self.least[level];
        Some(runs[between.start].min(runs[between.end - (1 << level)]) as usize)
    }
}
