//! Two questions about all substrings, answered from the suffix array. A
//! [suffix automaton](crate::classic::suffix_automaton) answers them too, in several times the memory.

use std::cmp::Reverse;
use std::ops::Range;

use super::build::{is_narrow, ranks, sorted};
use super::lcp::by_position;
use crate::suffix_sort::Word;

/// How many different substrings `text` has, without the empty one. It takes O(n log σ) time for σ
/// different symbols, and about 12n bytes.
///
/// ```
/// assert_eq!(strawl::classic::suffix_array::distinct_substrings(b"banana"), 15);
/// ```
pub fn distinct_substrings<T: Ord>(text: &[T]) -> u64 {
    /// Each suffix adds those of its prefixes that the suffix before it lacks.
    fn count<W: Word>(arrays: Arrays<W>) -> u64 {
        let len = arrays.shared.len();
        arrays
            .shared
            .iter()
            .enumerate()
            .map(|(position, shared)| (len - position - shared.get()) as u64)
            .sum()
    }
    if is_narrow(text.len()) {
        count(Arrays::<u32>::of(text.iter()))
    } else {
        count(Arrays::<usize>::of(text.iter()))
    }
}

/// Where in `first` its first longest substring lies that `second` has too. The cost is that of
/// [`distinct_substrings`] for both together.
///
/// ```
/// assert_eq!(strawl::classic::suffix_array::longest_common_substring(b"xabcdy", b"zbcdab"), 2..5);
/// ```
pub fn longest_common_substring<T: Ord>(first: &[T], second: &[T]) -> Range<usize> {
    // `None` occurs once, so no common prefix reaches across it.
    let joined = first.iter().map(Some).chain([None]).chain(second.iter().map(Some));
    if is_narrow(first.len() + 1 + second.len()) {
        Arrays::<u32>::of(joined).longest_across(first.len())
    } else {
        Arrays::<usize>::of(joined).longest_across(first.len())
    }
}

struct Arrays<W> {
    suffixes: Vec<W>,
    /// By position: what that suffix shares with the one before it in `suffixes`.
    shared: Vec<W>,
}

impl<W: Word> Arrays<W> {
    fn of(text: impl Iterator<Item: Ord> + Clone) -> Self {
        let (ranks, alphabet) = ranks::<W>(text);
        let suffixes = sorted(&ranks, alphabet);
        let shared = by_position(&ranks, &suffixes, &mut ());
        Self { suffixes, shared }
    }

    /// The first longest substring that begins before `split` and also after it. A suffix shares
    /// most with the nearest suffix of the other side, above it or below it.
    fn longest_across(&self, split: usize) -> Range<usize> {
        let neighbours = self.suffixes.windows(2).map(|pair| (pair[0].get(), pair[1].get()));
        let downwards = neighbours.clone().map(|(above, below)| (above, below, below));
        let upwards = neighbours.rev().map(|(above, below)| (below, above, below));
        let mut best = (0, Reverse(0));
        let mut pass = |steps: &mut dyn Iterator<Item = (usize, usize, usize)>| {
            let mut reach = 0;
            for (from, to, lower) in steps {
                let shared = self.shared[lower].get();
                reach = if from > split { shared } else { reach.min(shared) };
                if to < split {
                    best = best.max((reach, Reverse(to)));
                }
            }
        };
        pass(&mut { downwards });
        pass(&mut { upwards });
        let (len, Reverse(start)) = best;
        start..start + len
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classic::suffix_automaton::SuffixAutomaton;

    #[test]
    fn both_widths_agree_with_the_automaton() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let alphabet = random.u8(1..5);
            let [first, second] =
                [(); 2].map(|()| Vec::from_iter((0..random.usize(..200)).map(|_| random.u8(..alphabet))));
            let automaton = SuffixAutomaton::from_iter(second.clone());
            assert_eq!(distinct_substrings(&second), automaton.distinct_substrings());
            assert_eq!(longest_common_substring(&first, &second), automaton.longest_common_substring(&first));
        }
    }
}
