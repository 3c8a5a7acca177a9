//! The naive search: try the pattern at every position.
//!
//! It takes O(nm) time for a text of n symbols and a pattern of m, and no memory. It is the
//! definition that the other searches are tested against.

use super::observer::{Event, Observer};

/// Where `pattern` first occurs in `text`.
///
/// ```
/// assert_eq!(strawl::classic::naive::find(b"na", b"banana"), Some(2));
/// ```
pub fn find<T: Eq>(pattern: &[T], text: &[T]) -> Option<usize> {
    find_iter(pattern, text).next()
}

/// Where each occurrence of `pattern` starts, ascending, overlaps included. The empty pattern
/// occurs at every position from 0 to `text.len()`.
///
/// ```
/// assert!(strawl::classic::naive::find_iter(b"ana", b"banana").eq([1, 3]));
/// ```
pub fn find_iter<T: Eq>(pattern: &[T], text: &[T]) -> impl Iterator<Item = usize> {
    search(pattern, text, ())
}

pub(crate) fn search<T: Eq>(
    pattern: &[T],
    text: &[T],
    mut observer: impl Observer,
) -> impl Iterator<Item = usize> {
    let starts = (text.len() + 1).saturating_sub(pattern.len());
    (0..starts).filter(move |&start| occurs_at(pattern, text, start, &mut observer))
}

/// Compares from left to right, up to the first difference. The pattern must fit at `start`.
#[inline]
pub(super) fn occurs_at<T: Eq>(
    pattern: &[T],
    text: &[T],
    start: usize,
    observer: &mut impl Observer,
) -> bool {
    let window = (start..).zip(&text[start..start + pattern.len()]);
    let occurs = pattern.iter().enumerate().zip(window).all(|(left, right)| observer.same(left, right));
    if occurs {
        observer.see(Event::Found { pattern: 0, start });
    }
    occurs
}
