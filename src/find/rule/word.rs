//! The rule of whole words: no word character may lie just before or just after a match.
//!
//! The test may run on folded text, since case folding never changes whether a character belongs
//! to a word. With `ascii`, no byte above 127 does.

use crate::unicode::{first_char, is_mark, is_unspaced, is_word, is_word_byte, last_char};

/// Whether a match may start after the text `before`.
#[inline]
pub(super) fn accepts_start(before: &[u8], ascii: bool) -> bool {
    match before.last() {
        Some(&byte) if ascii || byte.is_ascii() => !is_word_byte(byte),
        _ => !last_char(before).is_some_and(is_word),
    }
}

/// Whether a word ends at `at` because a script without spaces is on either side. A letter keeps its marks.
#[inline]
pub(super) fn parts_unspaced(text: &[u8], at: usize) -> bool {
    let (previous, next) = (last_char(&text[..at]), first_char(&text[at..]));
    (previous.is_some_and(is_unspaced) || next.is_some_and(is_unspaced)) && !next.is_some_and(is_mark)
}

/// Whether a match may end before the text `after`.
#[inline]
pub(super) fn accepts_end(after: &[u8], ascii: bool) -> bool {
    match after.first() {
        Some(&byte) if ascii || byte.is_ascii() => !is_word_byte(byte),
        _ => !first_char(after).is_some_and(is_word),
    }
}
