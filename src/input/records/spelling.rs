//! How a value is written in its file, and the way from its text back to those bytes.

use std::ops::Range;

use super::json_string;
use crate::simd::find_byte;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// As it is: a cell without quotes, or a JSON number or truth value.
    Bare,
    /// Between the quotes of a cell, where a quote is doubled.
    Quoted,
    /// Between the quotes of a cell, where a backslash stands before a quote or another backslash.
    Backslashed,
    /// A cell of Zeek, which writes `\\` for a backslash and `\xNN` for any byte.
    Zeek,
    /// Between the quotes of a JSON string.
    Json,
    /// A sequence on any number of lines. White space and lines that begin with `;` are no part of it.
    Sequence,
}

impl Spelling {
    /// Whether it is that of a cell in quotes.
    pub(crate) fn is_quoted(self) -> bool {
        matches!(self, Self::Quoted | Self::Backslashed)
    }

    /// Hands the text that `raw` spells to `piece`, each piece with its place in `raw`. A piece is
    /// either those very bytes, or one escaped character, which is shorter than its place.
    #[inline]
    pub(crate) fn decode(self, raw: &[u8], mut piece: impl FnMut(Range<usize>, &[u8])) {
        let mut at = 0;
        match self {
            Self::Bare => piece(0..raw.len(), raw),
            Self::Json => _ = json_string::read(raw, 0, piece),
            Self::Quoted => {
                while let Some(quote) = find_byte(b'"', &raw[at..]).map(|found| at + found) {
                    debug_assert_eq!(raw.get(quote + 1), Some(&b'"'));
                    piece(at..quote, &raw[at..quote]);
                    at = raw.len().min(quote + 2);
                    piece(quote..at, b"\"");
                }
                piece(at..raw.len(), &raw[at..]);
            }
            Self::Backslashed | Self::Zeek => {
                let mut from = 0;
                while let Some(found) = crate::simd::find_any(*b"\\\"", &raw[from..]).map(|len| from + len) {
                    from = found + 1;
                    if let Some((len, byte)) = self.escape(&raw[found..]) {
                        piece(at..found, &raw[at..found]);
                        piece(found..found + len, &[byte]);
                        (at, from) = (found + len, found + len);
                    }
                }
                piece(at..raw.len(), &raw[at..]);
            }
            Self::Sequence => {
                while at < raw.len() {
                    let rest = &raw[at..];
                    let is_comment = rest[0] == b';' && (at == 0 || matches!(raw[at - 1], b'\n' | b'\r'));
                    let len = if is_comment {
                        crate::simd::find_any(*b"\n\r", rest)
                    } else {
                        crate::simd::find_any(*b"\n\r \t", rest)
                    };
                    let len = len.unwrap_or(rest.len());
                    if !is_comment {
                        piece(at..at + len, &rest[..len]);
                    }
                    at += len + 1;
                }
            }
        }
    }

    /// The length and the byte of the escape that `raw` begins with. Any other backslash stands for itself,
    /// since some writers escape nothing but quotes.
    fn escape(self, raw: &[u8]) -> Option<(usize, u8)> {
        let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
        match (self, raw) {
            (_, [b'\\', b'\\', ..]) => Some((2, b'\\')),
            (Self::Zeek, &[b'\\', b'x', high, low, ..]) => Some((4, digit(high)? << 4 | digit(low)?)),
            (Self::Backslashed, &[b'\\', byte @ (b'"' | b'\n'), ..] | &[b'"', byte @ b'"', ..]) => {
                Some((2, byte))
            }
            _ => None,
        }
    }
}

/// Turns offsets in a value's text into offsets in its spelling.
#[derive(Default)]
pub(crate) struct RawOffsets {
    /// For each piece that is not empty: the end of its text, and its place in the spelling.
    pieces: Vec<(u32, Range<u32>)>,
}

impl RawOffsets {
    pub(crate) fn fill(&mut self, spelling: Spelling, raw: &[u8]) {
        self.pieces.clear();
        let mut end = 0;
        spelling.decode(raw, |place, text| {
            if !text.is_empty() {
                end += text.len() as u32;
                self.pieces.push((end, place.start as u32..place.end as u32));
            }
        });
    }

    /// Where `text` is spelt, and whether both of its ends lie between escaped characters. An end
    /// that lies inside one is moved outwards.
    pub(crate) fn of(&self, text: Range<usize>) -> (Range<usize>, bool) {
        let (start, exact_start) = self.offset(text.start as u32, false);
        let (end, exact_end) =
            if text.is_empty() { (start, true) } else { self.offset(text.end as u32, true) };
        (start as usize..end as usize, exact_start && exact_end)
    }

    fn offset(&self, at: u32, is_end: bool) -> (u32, bool) {
        let index = self.pieces.partition_point(|(end, _)| *end + u32::from(is_end) <= at);
        let before = index.checked_sub(1).map_or((0, 0..0), |before| self.pieces[before].clone());
        let Some((end, raw)) = self.pieces.get(index) else { return (before.1.end, true) };
        match (end - before.0 == raw.end - raw.start, is_end) {
            (true, _) => (raw.start + (at - before.0), true),
            (false, false) => (raw.start, at == before.0),
            (false, true) => (raw.end, at == *end),
        }
    }
}
