//! The Z algorithm: how far each position agrees with the start of a pattern.
//!
//! It remembers the match that reaches furthest right, the *Z-box*. Inside the box the text is a
//! copy of the pattern's start, so a value there can be read from the pattern's own table. Every
//! successful comparison moves the box's end, and each position fails at most one, so a text of
//! n symbols takes at most 2n comparisons.

use std::borrow::Borrow;
use std::ops::Range;

use super::observer::{Event, Observer};

/// For each `i`, the length of the longest common prefix of `string` and `string[i..]`. The first
/// value is the whole length. O(n).
///
/// ```
/// assert_eq!(strawl::classic::z::z_array(b"aabxaab"), [7, 1, 0, 0, 3, 1, 0]);
/// ```
pub fn z_array<T: Eq>(string: &[T]) -> Vec<usize> {
    table(string, &mut ())
}

/// For each `i`, the length of the longest common prefix of `pattern` and `text[i..]`; also known
/// as extended KMP. O(n + m).
///
/// ```
/// assert_eq!(strawl::classic::z::z_values(b"ana", b"banana"), [0, 3, 0, 3, 0, 1]);
/// ```
pub fn z_values<T: Eq>(pattern: &[T], text: &[T]) -> Vec<usize> {
    let (table, mut zbox) = (z_array(pattern), 0..0);
    (0..text.len()).map(|index| measure(pattern, &table, text, index, &mut zbox, &mut ())).collect()
}

/// Where `pattern` first occurs in `text`.
///
/// ```
/// assert_eq!(strawl::classic::z::find(b"na", b"banana"), Some(2));
/// ```
pub fn find<T: Eq>(pattern: &[T], text: &[T]) -> Option<usize> {
    find_iter(pattern, text).next()
}

/// Where each occurrence of `pattern` starts, ascending, overlaps included. The empty pattern
/// occurs at every position from 0 to `text.len()`. O(n + m) time, O(m) memory.
///
/// ```
/// assert!(strawl::classic::z::find_iter(b"ana", b"banana").eq([1, 3]));
/// ```
pub fn find_iter<T: Eq>(pattern: &[T], text: &[T]) -> impl Iterator<Item = usize> {
    search(pattern, z_array(pattern), text, ())
}

/// The pattern is measured against itself, using the part of the table that is already filled.
pub(crate) fn table<T: Eq>(pattern: &[T], observer: &mut impl Observer) -> Vec<usize> {
    let (mut table, mut zbox) = (Vec::with_capacity(pattern.len()), 0..0);
    if !pattern.is_empty() {
        table.push(pattern.len());
        observer.see(Event::Entry { index: 0, value: pattern.len() });
    }
    for index in 1..pattern.len() {
        table.push(measure(pattern, &table, pattern, index, &mut zbox, observer));
    }
    table
}

pub(crate) fn search<T: Eq>(
    pattern: &[T],
    table: impl Borrow<[usize]>,
    text: &[T],
    mut observer: impl Observer,
) -> impl Iterator<Item = usize> {
    let mut zbox = 0..0;
    (0..(text.len() + 1).saturating_sub(pattern.len())).filter(move |&start| {
        let found = measure(pattern, table.borrow(), text, start, &mut zbox, &mut observer) == pattern.len();
        if found {
            observer.see(Event::Found { pattern: 0, start });
        }
        found
    })
}

/// The Z value at `index`. Invariant: `text[zbox]` is a prefix of the pattern, and starts before
/// `index` unless it is empty.
#[inline]
fn measure<T: Eq>(
    pattern: &[T],
    table: &[usize],
    text: &[T],
    index: usize,
    zbox: &mut Range<usize>,
    observer: &mut impl Observer,
) -> usize {
    let (mut length, mut settled) = (0, false);
    if index < zbox.end {
        let (source, room) = (index - zbox.start, zbox.end - index);
        // A match that stops inside the box stops here for the same reason as it did there.
        (length, settled) = (table[source].min(room), table[source] < room);
        observer.see(Event::Reuse {
            index,
            source,
            known: length,
            settled,
            start: zbox.start,
            end: zbox.end,
        });
    }
    if !settled {
        while let (Some(left), Some(right)) = (pattern.get(length), text.get(index + length))
            && observer.same((length, left), (index + length, right))
        {
            length += 1;
        }
        *zbox = index..index + length;
        observer.see(Event::Window { start: zbox.start, end: zbox.end });
    }
    observer.see(Event::Entry { index, value: length });
    length
}
