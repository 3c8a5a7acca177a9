//! The words of running text, by the word boundaries of Unicode Standard Annex 29.
//!
//! For ASCII and for Latin and Cyrillic letters, whether a byte is in a word depends only on its
//! two neighbours, so that is worked out for many bytes at once. Any stretch between spaces that
//! has another character goes to the general algorithm.

use std::io::Read;

use unicode_segmentation::UnicodeSegmentation;

use crate::dict::Builder;
use crate::input::records::lines::locate;
use crate::input::{MAX_RECORD, Options, Source, record_too_long};
use crate::simd::count_byte;
use crate::{Cause, Message, Result, Setting};

const BLOCK_SIZE: usize = 64 << 10;

const IN_WORD: u8 = 1;
/// The byte is one that the quick rules do not cover.
const UNCOVERED: u8 = 2;

/// Adds 1 to each word of `source`.
pub(super) fn count(mut source: Source, options: &Options, builder: &mut Builder) -> Result<()> {
    let (name, total) = (source.name().to_owned(), source.size_hint().unwrap_or(0));
    let mut splitter = Splitter::default();
    // It always begins with a space: this one, then the last of the block before.
    let mut buffer = vec![b' '];
    let (mut done, mut line, mut check_utf8) = (0, 1, !options.raw);
    loop {
        builder.report("reading", done, total)?;
        let kept = buffer.len();
        let read = (&mut source).take(BLOCK_SIZE as u64).read_to_end(&mut buffer)?;
        done += read as u64;
        if read == 0 {
            buffer.push(b' ');
        }
        let Some(last_space) = buffer[kept..].iter().rposition(|&byte| is_space(byte)) else {
            if buffer.len() - 1 > MAX_RECORD {
                return Err(record_too_long().in_file(name).at_line(line));
            }
            continue;
        };
        let block = &buffer[..=kept + last_space];
        let line_at = |offset: usize| line + count_byte(b'\n', &block[1..=offset]) as u64;
        let (words, invalid) = splitter.split(block);
        builder.insert_words(block, words).map_err(|(start, error)| locate(error, &name, line_at(start)))?;
        if let Some(offset) = invalid.filter(|_| check_utf8) {
            check_utf8 = false;
            let doubt = Message::new(Cause::Encoding, "not valid UTF-8, and such bytes end a word")
                .remedy("name the encoding with {} (such as windows-1252)", [Setting::Encoding])
                .remedy("confirm with {}", [Setting::Raw]);
            options.warn(doubt.in_file(&name).at_line(line_at(offset)));
        }
        if read == 0 {
            return Ok(());
        }
        line = line_at(block.len() - 1);
        buffer.drain(..kept + last_space);
    }
}

/// No word holds one of these.
#[inline(always)]
fn is_space(byte: u8) -> bool {
    byte <= b' '
}

/// The flags of `byte`. It has no branch, so that a loop over it becomes vector code.
#[inline(always)]
fn classify(before: u8, byte: u8, after: u8) -> u8 {
    let within = |byte: u8, first: u8, last: u8| byte.wrapping_sub(first) <= last - first;
    let letter = |byte: u8| within(byte | 0x20, b'a', b'z') | (byte >= 0x80);
    let digit = |byte: u8| within(byte, b'0', b'9');
    let joins_any = (byte == b'.') | (byte == b'\'');
    let joins_letters = (joins_any | (byte == b':')) & letter(before) & letter(after);
    let joins_digits = (joins_any | (byte == b',') | (byte == b';')) & digit(before) & digit(after);
    let in_word = letter(byte) | digit(byte) | (byte == b'_') | joins_letters | joins_digits;

    // U+00C0 to U+027F but for × and ÷, U+0400 to U+047F, and U+04C0 to U+04FF.
    let leads = |byte: u8| within(byte, 0xC3, 0xC9) | within(byte, 0xD0, 0xD1) | (byte == 0xD3);
    let continues = |byte: u8| within(byte, 0x80, 0xBF);
    let is_sign = (byte == 0xC3) & (after | 0x20 == 0xB7);
    let covered =
        (byte < 0x80) | (leads(byte) & continues(after) & !is_sign) | (leads(before) & continues(byte));
    (u8::from(in_word) * IN_WORD) | (u8::from(!covered) * UNCOVERED)
}

#[derive(Default)]
struct Splitter {
    flags: Vec<u8>,
    /// Where words start and end, in turn.
    edges: Vec<u32>,
}

impl Splitter {
    /// The start and end of each word, in no order, and the offset of the first byte that is not
    /// UTF-8. `text` begins and ends with a space.
    fn split(&mut self, text: &[u8]) -> (&[[u32; 2]], Option<usize>) {
        self.edges.clear();
        self.flags.clear();
        self.flags.push(0);
        let neighbours = text.iter().zip(&text[1..]).zip(&text[2..]);
        self.flags.extend(neighbours.map(|((&before, &byte), &after)| classify(before, byte, after)));
        self.flags.resize(text.len().next_multiple_of(64), 0);
        let invalid = self.split_uncovered(text);
        self.find_edges();
        let (words, mut kept) = (self.edges.as_chunks_mut().0, 0);
        for index in 0..words.len() {
            let [start, end] = words[index];
            words[kept] = [start, end];
            // Underscores join letters and digits, but alone they are no word.
            kept += usize::from(text[start as usize..end as usize].iter().any(|&byte| byte != b'_'));
        }
        (&words[..kept], invalid)
    }

    /// Splits the stretches that have an uncovered byte, and clears their flags.
    fn split_uncovered(&mut self, text: &[u8]) -> Option<usize> {
        let mut invalid = None;
        for group in (0..self.flags.len()).step_by(64) {
            if self.flags[group..group + 64].iter().fold(0, |any, flags| any | flags) & UNCOVERED == 0 {
                continue;
            }
            for at in group..group + 64 {
                if self.flags[at] & UNCOVERED == 0 {
                    continue;
                }
                let mut start = at - text[..at].iter().rev().take_while(|&&byte| !is_space(byte)).count();
                let end = at + text[at..].iter().take_while(|&&byte| !is_space(byte)).count();
                self.flags[start..end].fill(0);
                for chunk in text[start..end].utf8_chunks() {
                    for (offset, word) in chunk.valid().unicode_word_indices() {
                        self.edges
                            .extend([start + offset, start + offset + word.len()].map(|edge| edge as u32));
                    }
                    start += chunk.valid().len();
                    invalid = invalid.or((!chunk.invalid().is_empty()).then_some(start));
                    start += chunk.invalid().len();
                }
            }
        }
        invalid
    }

    fn find_edges(&mut self) {
        let mut carried = 0;
        for (group, offset) in self.flags.as_chunks::<64>().0.iter().zip((0..).step_by(64)) {
            // The product gathers the low bits of eight bytes in its top byte.
            let gather = |flags: [u8; 8]| u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
            let in_word = group.as_chunks().0.iter().rfold(0, |bits, &flags| bits << 8 | gather(flags));
            let mut edges = in_word ^ (in_word << 1 | carried);
            carried = in_word >> 63;
            self.edges.extend((0..edges.count_ones()).map(|_| {
                let edge = offset + edges.trailing_zeros();
                edges &= edges - 1;
                edge
            }));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(text: &[u8]) {
        let text = [b" ", text, b" "].concat();
        let mut splitter = Splitter::default();
        let (found, invalid) = splitter.split(&text);
        let mut found = found.to_vec();
        found.sort();
        let expected = text.utf8_chunks().flat_map(|chunk| chunk.valid().unicode_words()).map(str::as_bytes);
        assert!(
            found.iter().map(|&[start, end]| &text[start as usize..end as usize]).eq(expected),
            "{:?}",
            String::from_utf8_lossy(&text)
        );
        assert_eq!(invalid, str::from_utf8(&text).err().map(|error| error.valid_up_to()));
    }

    #[test]
    fn each_character_of_up_to_two_bytes_in_each_setting() {
        for character in '\0'..'\u{800}' {
            for (before, after) in
                [("a", "b"), ("1", "2"), ("a", "1"), ("_", "_"), ("é.", ":д"), ("1,", ""), ("-", "'1")]
            {
                check(format!("{before}{character}{after}").as_bytes());
            }
        }
    }

    #[test]
    fn random_text_splits_as_the_general_algorithm_splits_it() {
        let valid = [
            "a", "Z", "7", " ", "_", ".", "'", ":", ",", ";", "\n", "é", "ж", "-", "×", "’", "語", "カ",
            "e\u{301}",
        ];
        let pieces: Vec<&[u8]> =
            valid.iter().map(|piece| piece.as_bytes()).chain([&b"\xD0"[..], b"\xB6"]).collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let kinds = random.usize(4..=pieces.len());
            check(
                &(0..random.usize(..150))
                    .flat_map(|_| pieces[random.usize(..kinds)])
                    .copied()
                    .collect::<Vec<_>>(),
            );
        }
    }
}
