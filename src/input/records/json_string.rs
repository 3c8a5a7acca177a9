//! JSON strings (RFC 8259, section 7).

use std::ops::Range;

use crate::simd::find_any_or_control;

/// Reads the contents of a string from `text[at..]`, and hands their text to `piece`, each piece
/// with its place. Returns the offset of the closing quote, or `None` if the string is not valid or
/// not closed. Bytes that are not UTF-8 pass as they are.
#[inline(always)]
pub(super) fn read(text: &[u8], mut at: usize, mut piece: impl FnMut(Range<usize>, &[u8])) -> Option<usize> {
    loop {
        let rest = &text[at..];
        let len = find_any_or_control(*b"\"\\", rest).unwrap_or(rest.len());
        piece(at..at + len, &rest[..len]);
        at += len;
        match rest[len..] {
            [b'"', ..] => return Some(at),
            [b'\\', letter, ..] if ESCAPED[usize::from(letter)] != 0 => {
                piece(at..at + 2, &[ESCAPED[usize::from(letter)]]);
                at += 2;
            }
            _ => {
                let (used, character) = code_point(&rest[len..])?;
                piece(at..at + used, character.encode_utf8(&mut [0; 4]).as_bytes());
                at += used;
            }
        }
    }
}

/// What each letter after a backslash stands for, or 0. A table spares a branch that text does not predict.
static ESCAPED: [u8; 256] = {
    let (letters, bytes) = (b"\"\\/ntrbf", b"\"\\/\n\t\r\x08\x0C");
    let (mut table, mut index) = ([0; 256], 0);
    while index < letters.len() {
        table[letters[index] as usize] = bytes[index];
        index += 1;
    }
    table
};

/// The length and the character of the `\u` escape that `text` begins with. Half a surrogate pair,
/// which is common in text from the web, reads as U+FFFD.
#[inline]
fn code_point(text: &[u8]) -> Option<(usize, char)> {
    let unit = |at: usize| {
        let digits = text.get(at..at + 6)?.strip_prefix(b"\\u")?;
        digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)?))
    };
    let first = unit(0)?;
    let low = (0xD800..0xDC00).contains(&first).then(|| unit(6)).flatten();
    let (len, code) = match low {
        Some(low @ 0xDC00..0xE000) => (12, 0x1_0000 + ((first - 0xD800) << 10) + (low - 0xDC00)),
        _ => (6, first),
    };
    Some((len, char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)))
}

/// Appends `text` as the contents of a string.
pub(crate) fn write(text: &str, out: &mut Vec<u8>) {
    let start = out.len();
    serde_json::to_writer(&mut *out, text).expect("a vector takes any write");
    out.pop();
    out.remove(start);
}
