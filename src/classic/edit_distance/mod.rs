//! Levenshtein's distance: the fewest insertions, deletions and replacements of one symbol that
//! turn one string into another.
//!
//! The usual table has a cell for each pair of prefixes. Neighbouring cells differ by at most 1,
//! so Myers's algorithm keeps 64 of those differences in two words and updates them at once. As
//! Ukkonen showed, only the cells near the diagonal matter when the distance is small. For
//! strings of up to n symbols at distance d, the time is O(n + nd/64) and the memory O(n).

mod band;
pub(crate) mod bits;
mod script;
mod table;

pub use script::{Edit, script};
#[cfg(any(test, feature = "explain"))]
pub(crate) use table::fill;
pub use table::table;

use super::sequence::agreement;
use band::Band;
use bits::{Column, Masks};

/// Calls `$function::<T, BYTES>`, with a small `BYTES` that holds every symbol of both strings.
macro_rules! by_width {
    ($function:ident($from:expr, $to:expr $(, $more:expr)*)) => {
        match $from.iter().chain($to).fold(0u64, |all, &symbol| all | symbol.into()) {
            ..0x100 => $function::<T, 1>($from, $to $(, $more)*),
            0x100..0x1_0000 => $function::<T, 2>($from, $to $(, $more)*),
            0x1_0000..0x100_0000 => $function::<T, 3>($from, $to $(, $more)*),
            _ => $function::<T, 8>($from, $to $(, $more)*),
        }
    };
}
use by_width;

/// The edit distance.
///
/// ```
/// assert_eq!(strawl::classic::edit_distance::distance(b"kitten", b"sitting"), 3);
/// ```
pub fn distance<T: Copy + Eq + Into<u64>>(from: &[T], to: &[T]) -> usize {
    distance_within(from, to, usize::MAX).expect("no distance is above the greater length")
}

/// The edit distance, if it is at most `limit`. The time is O(n + n·limit/64) at most.
///
/// ```
/// use strawl::classic::edit_distance::distance_within;
///
/// assert_eq!(distance_within(b"kitten", b"sitting", 3), Some(3));
/// assert_eq!(distance_within(b"kitten", b"sitting", 2), None);
/// ```
pub fn distance_within<T: Copy + Eq + Into<u64>>(from: &[T], to: &[T], limit: usize) -> Option<usize> {
    if from.len().abs_diff(to.len()) > limit {
        return None;
    }
    let (prefix, suffix) = common_ends(from, to);
    let (from, to) = (&from[prefix..from.len() - suffix], &to[prefix..to.len() - suffix]);
    let (short, long) = if from.len() <= to.len() { (from, to) } else { (to, from) };
    if short.len() <= 64 {
        Some(by_width!(in_one_word(short, long))).filter(|&distance| distance <= limit)
    } else {
        by_width!(in_widening_bands(short, long, limit.min(long.len())))
    }
}

/// The lengths of the common prefix, and of the common suffix of the rest. Neither needs an edit.
#[inline]
fn common_ends<T: Eq>(from: &[T], to: &[T]) -> (usize, usize) {
    let prefix = agreement(from.iter(), to.iter());
    (prefix, agreement(from[prefix..].iter().rev(), to[prefix..].iter().rev()))
}

/// The whole table, when a column of it fits in one word.
fn in_one_word<T: Copy + Into<u64>, const BYTES: usize>(short: &[T], long: &[T]) -> usize {
    if short.is_empty() {
        return long.len();
    }
    let (mut masks, mut column) = (Masks::<BYTES, 1>::new(), Column::<1>::rising(short.len()));
    masks.mark(short);
    for &symbol in long {
        column.advance(masks.get(symbol), 1);
    }
    long.len().wrapping_add_signed(column.rise())
}

/// Guesses a bound for the distance, and raises it until it holds. A wrong guess fails early, and
/// the costs form a geometric series.
fn in_widening_bands<T: Copy + Into<u64>, const BYTES: usize>(
    short: &[T],
    long: &[T],
    limit: usize,
) -> Option<usize> {
    /// Below this, tall strips would mostly compute cells outside the band.
    const NARROW: usize = 192;
    let mut guess = (long.len() - short.len()).max(8);
    loop {
        guess = if guess > limit / 8 { limit } else { guess * 4 };
        let distance = if guess <= NARROW {
            Band::<BYTES, 1>::new().distance(short, long, guess)
        } else {
            Band::<BYTES, 4>::new().distance(short, long, guess)
        };
        if distance.is_some() || guess == limit {
            return distance;
        }
    }
}
