//! The rule of whole words: no word character may lie just before or just after a match.
//!
//! The test may run on folded text, since case folding never changes whether a character belongs
//! to a word. With `ascii`, no byte above 127 does.

use crate::unicode::{
    first_char, is_mark, is_unspaced, is_variation_selector, is_word, is_word_byte, last_char,
};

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
    // A variation selector chooses the glyph of the character before it, and does not count.
    let selector = last_char(&text[..at]).filter(|&c| is_variation_selector(c)).map_or(0, char::len_utf8);
    let (previous, next) = (last_char(&text[..at - selector]), first_char(&text[at..]));
    // Unicode has half-width voicing and the vowel am as letters, but they decompose to marks.
    let is_attached = |c: char| is_mark(c) && !is_variation_selector(c) || matches!(c, 'ﾞ' | 'ﾟ' | 'ำ' | 'ຳ');
    (previous.is_some_and(is_unspaced) || next.is_some_and(is_unspaced)) && !next.is_some_and(is_attached)
}

/// Whether `found` begins and ends with a word character wherever `key` does. Without this, an edit could
/// turn the comma after a word into its last letter.
pub(super) fn has_ends_like(found: &[u8], key: &[u8], ascii: bool) -> bool {
    (accepts_end(key, ascii) || !accepts_end(found, ascii))
        && (accepts_start(key, ascii) || !accepts_start(found, ascii))
}

/// Whether a match may end before the text `after`.
#[inline]
pub(super) fn accepts_end(after: &[u8], ascii: bool) -> bool {
    match after.first() {
        Some(&byte) if ascii || byte.is_ascii() => !is_word_byte(byte),
        _ => !first_char(after).is_some_and(is_word),
    }
}
