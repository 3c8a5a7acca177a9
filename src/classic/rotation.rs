//! Rotations. Rotating `s` by k gives `s[k..]` followed by `s[..k]`, as [`slice::rotate_left`] does.

use std::cmp::Ordering;

use super::kmp;

/// Whether `rotated` is a rotation of `string`. O(n).
///
/// ```
/// assert!(strawl::classic::rotation::is_rotation(b"cdab", b"abcd"));
/// ```
pub fn is_rotation<T: Eq>(rotated: &[T], string: &[T]) -> bool {
    shift(rotated, string).is_some()
}

/// The least k that rotates `string` into `rotated`. O(n): the rotations of a string are the
/// windows of that string written twice.
///
/// ```
/// assert_eq!(strawl::classic::rotation::shift(b"dabc", b"abcd"), Some(3));
/// ```
pub fn shift<T: Eq>(rotated: &[T], string: &[T]) -> Option<usize> {
    if rotated.len() != string.len() {
        return None;
    }
    let table = kmp::prefix_function(rotated);
    let matched = string.iter().chain(string).enumerate().scan(0, |matched, next| {
        *matched = kmp::advance(rotated, &table, *matched, next, &mut ());
        Some(*matched)
    });
    let read = std::iter::once(0).chain(matched).position(|matched| matched == rotated.len())?;
    Some(read - rotated.len())
}

/// The least k that gives the lexicographically least rotation. O(n) time, O(1) memory.
///
/// ```
/// let mut word = *b"banana";
/// let shift = strawl::classic::rotation::least_rotation(&word);
/// word.rotate_left(shift);
/// assert_eq!(&word, b"abanan");
/// ```
pub fn least_rotation<T: Ord>(string: &[T]) -> usize {
    let length = string.len();
    let at = |index: usize| &string[if index < length { index } else { index - length }];
    // Two candidates race. Every other start before `rival` has lost already.
    let (mut best, mut rival, mut agreed) = (0, 1, 0);
    while rival < length && agreed < length {
        // The loser takes the next `agreed` starts with it: each loses to its twin in the winner.
        match at(best + agreed).cmp(at(rival + agreed)) {
            Ordering::Equal => agreed += 1,
            Ordering::Less => (rival, agreed) = (rival + agreed + 1, 0),
            Ordering::Greater => {
                best = rival.max(best + agreed + 1);
                (rival, agreed) = (best + 1, 0);
            }
        }
    }
    best
}
