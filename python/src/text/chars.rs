//! Counting in Python's characters. A character is a scalar value in UTF-8, a surrogate in the
//! same three-byte form, or else one invalid byte.

use super::View;

/// Splits `bytes` into valid text, the one other character after it (if any), and the rest.
fn split_valid(bytes: &[u8]) -> (&[u8], &[u8], &[u8]) {
    let valid = str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len);
    let (valid, rest) = bytes.split_at(valid);
    let width = if matches!(rest, [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..]) { 3 } else { rest.len().min(1) };
    (valid, &rest[..width], &rest[width..])
}

fn begins_char(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

#[inline]
pub fn char_count(mut bytes: &[u8]) -> usize {
    if bytes.is_ascii() {
        return bytes.len();
    }
    let mut count = 0;
    while !bytes.is_empty() {
        let (valid, other, rest) = split_valid(bytes);
        count += valid.iter().filter(|&&byte| begins_char(byte)).count() + usize::from(!other.is_empty());
        bytes = rest;
    }
    count
}

/// `bytes` with each invalid byte turned into the surrogate that stands for it.
pub(super) fn escaped(mut bytes: &[u8]) -> Vec<u8> {
    let mut escaped = Vec::with_capacity(bytes.len());
    while !bytes.is_empty() {
        let (valid, other, rest) = split_valid(bytes);
        escaped.extend_from_slice(valid);
        match *other {
            [byte] => escaped.extend([0xED, 0xB0 | byte >> 6, 0x80 | byte & 0x3F]),
            _ => escaped.extend_from_slice(other),
        }
        bytes = rest;
    }
    escaped
}

/// Whether `offset` lies between two characters of the bytes of a `str`.
#[inline]
pub fn is_boundary(bytes: &[u8], offset: usize) -> bool {
    bytes.get(offset).is_none_or(|&byte| begins_char(byte) || is_stray(bytes, offset))
}

/// Whether the continuation byte at `offset` is part of no character. Spark's strings may hold such.
#[cold]
fn is_stray(bytes: &[u8], offset: usize) -> bool {
    let Some(start) = (offset.saturating_sub(3)..offset).rfind(|&at| begins_char(bytes[at])) else {
        return true;
    };
    let end = start + bytes[start].leading_ones() as usize;
    end <= offset || bytes.get(start..end).is_none_or(|character| char_count(character) != 1)
}

/// Turns byte offsets into the positions that index a text in Python. Each costs the distance
/// from the one before.
pub struct Positions<'a> {
    text: View<'a>,
    offset: usize,
    position: usize,
}

impl<'a> Positions<'a> {
    pub fn new(text: View<'a>) -> Self {
        Self { text, offset: 0, position: 0 }
    }

    #[inline]
    pub fn at(&mut self, offset: usize) -> usize {
        if !self.text.is_str {
            return offset;
        }
        // A damaged index can name any offset, and must not cause a panic.
        let offset = offset.min(self.text.bytes.len());
        if offset >= self.offset {
            self.position += char_count(&self.text.bytes[self.offset..offset]);
        } else {
            self.position = self.position.saturating_sub(char_count(&self.text.bytes[offset..self.offset]));
        }
        self.offset = offset;
        self.position
    }
}
