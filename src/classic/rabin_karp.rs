//! The Rabin-Karp search: compare hashes first, and symbols only where the hashes agree.
//!
//! Every hit is verified, so the answer is always right. For a text of n symbols and a pattern of
//! m that occurs k times, the expected time is O(n + m + km), with O(1) memory. The base is
//! random, so no fixed input makes false hits likely.

use super::hash::Polynomial;
use super::naive;
use super::observer::{Event, Observer};

/// Where `pattern` first occurs in `text`.
///
/// ```
/// assert_eq!(strawl::classic::rabin_karp::find(b"na", b"banana"), Some(2));
/// ```
pub fn find<T: Copy + Eq + Into<u64>>(pattern: &[T], text: &[T]) -> Option<usize> {
    find_iter(pattern, text).next()
}

/// Where each occurrence of `pattern` starts, ascending, overlaps included. The empty pattern
/// occurs at every position from 0 to `text.len()`.
///
/// ```
/// assert!(strawl::classic::rabin_karp::find_iter(b"ana", b"banana").eq([1, 3]));
/// ```
pub fn find_iter<T: Copy + Eq + Into<u64>>(pattern: &[T], text: &[T]) -> impl Iterator<Item = usize> {
    find_iter_with(Polynomial::random(), pattern, text)
}

/// As [`find_iter`], with a chosen hash. A poor one costs time, never correctness.
///
/// ```
/// use strawl::classic::{hash::Polynomial, rabin_karp};
///
/// assert!(rabin_karp::find_iter_with(Polynomial::new(1, 2)?, b"ana", b"banana").eq([1, 3]));
/// # Ok::<(), strawl::Error>(())
/// ```
pub fn find_iter_with<T: Copy + Eq + Into<u64>>(
    polynomial: Polynomial,
    pattern: &[T],
    text: &[T],
) -> impl Iterator<Item = usize> {
    search(polynomial, pattern, text, ())
}

pub(crate) fn search<T: Copy + Eq + Into<u64>>(
    polynomial: Polynomial,
    pattern: &[T],
    text: &[T],
    mut observer: impl Observer,
) -> impl Iterator<Item = usize> {
    let wanted = polynomial.hash(pattern);
    observer.see(Event::PatternHash { hash: wanted });
    polynomial.windows(text, pattern.len()).enumerate().filter_map(move |(start, hash)| {
        observer.see(Event::WindowHash { start, hash });
        (hash == wanted && naive::occurs_at(pattern, text, start, &mut observer)).then_some(start)
    })
}
