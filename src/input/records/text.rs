//! Lines in a block of text that is held whole.

use crate::simd::{find_byte, rfind_byte};

/// The length of the byte-order mark that `text` begins with. Files that were joined have one at the
/// start of a line.
#[inline]
pub(in crate::input) fn mark_len(text: &[u8]) -> usize {
    if text.starts_with("\u{FEFF}".as_bytes()) { 3 } else { 0 }
}

/// The line that begins at `start`, without its terminator.
#[inline]
pub(super) fn line_at(text: &[u8], start: usize, terminator: u8) -> &[u8] {
    let rest = &text[start..];
    &rest[..find_byte(terminator, rest).unwrap_or(rest.len())]
}

/// The length of the lines in `text` that have their terminators.
pub(super) fn whole_lines(text: &[u8], terminator: u8) -> usize {
    rfind_byte(terminator, text).map_or(0, |at| at + 1)
}

/// Whether a line is blank, a comment, or the fence of a block that was copied from Markdown.
pub(super) fn is_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii(), [] | [b'#' | b';', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..])
}
