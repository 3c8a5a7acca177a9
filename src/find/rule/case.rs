//! The rule that ignores case: keys and text are compared after Unicode simple case folding.
//!
//! A vector loop copies the text with its ASCII letters in lower case, and lists the few other
//! characters that may change. Only those are folded one by one.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::frame::BlockCopy;
use crate::Result;
use crate::find::dna;
use crate::find::patterns::{Collector, Patterns};
use crate::simd::{Isa, Kernel, Level, WIDTH};
use crate::store::Buffer;
use crate::unicode::{self, first_char, fold};

/// Which characters have to be folded for a set's patterns to be found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fold {
    /// A to Z.
    Ascii,
    /// Those that fold to ASCII: also `ſ` and the Kelvin sign.
    IntoAscii,
    /// All.
    Unicode,
    /// DNA, which is folded to capitals, with U as T.
    Bases,
}

impl Fold {
    /// The most bytes of text that fold to one byte. The Kelvin sign has three, and folds to `k`.
    #[inline]
    pub(super) fn most_shrinkage(self) -> usize {
        if matches!(self, Self::Ascii | Self::Bases) { 1 } else { 3 }
    }

    /// Appends `text` to `copy` with its case folded.
    pub(super) fn append(self, text: &[u8], level: Level, copy: &mut BlockCopy) {
        // No character grows by more than half, and the kernel writes whole vectors.
        copy.reserve(text.len() + text.len() / 2 + WIDTH);
        level.run(FoldCase { copy, text, fold: self });
    }
}

/// The keys of patterns that are DNA. They are shared if that changes nothing.
pub(super) fn fold_bases(patterns: &Patterns) -> Patterns {
    if patterns.bytes.iter().fold(true, |same, &byte| same & (dna::fold_in_pattern(byte) == byte)) {
        return patterns.clone();
    }
    let mut bytes = Buffer::copy_of(&patterns.bytes);
    bytes.iter_mut().for_each(|byte| *byte = dna::fold_in_pattern(*byte));
    Patterns { bytes: bytes.into(), offsets: patterns.offsets.clone() }
}

/// The patterns with their case folded. What folding leaves unchanged is shared.
pub(super) fn fold_patterns(patterns: &Patterns, ascii: bool) -> Result<Patterns> {
    if ascii || patterns.bytes.is_ascii() {
        if !patterns
            .bytes
            .chunks(256)
            .any(|chunk| chunk.iter().fold(false, |any, byte| any | byte.is_ascii_uppercase()))
        {
            return Ok(patterns.clone());
        }
        let mut bytes = Buffer::copy_of(&patterns.bytes);
        bytes.make_ascii_lowercase();
        return Ok(Patterns { bytes: bytes.into(), offsets: patterns.offsets.clone() });
    }
    let (mut collector, mut folded) = (Collector::default(), Vec::new());
    for pattern in patterns.iter() {
        folded.clear();
        unicode::fold_into(pattern, &mut folded);
        collector.push(&folded)?;
    }
    Ok(collector.finish())
}

/// The folding of each two-byte character that keeps its length, as bytes; else zeroes.
static TWO_BYTES: LazyLock<Box<[[u8; 2]; 0x800]>> = LazyLock::new(|| {
    Box::new(std::array::from_fn(|code| {
        let folded = char::from_u32(code as u32).filter(|c| c.len_utf8() == 2).map(fold);
        folded.and_then(|c| c.encode_utf8(&mut [0; 4]).as_bytes().try_into().ok()).unwrap_or_default()
    }))
});

/// Folds in place the characters of `text` that start at `leads`, where the first `count`
/// bytes of `text` have just been copied to the end of `copy`. Returns the bytes that are done, which
/// are fewer if a character changes its length.
#[inline(always)]
fn fold_characters(copy: &mut BlockCopy, text: &[u8], count: usize, leads: &[u32]) -> usize {
    let out = &mut copy.bytes[copy.len..];
    let mut done = count;
    for at in leads.iter().map(|&at| at as usize) {
        if let Some(&[lead @ 0xC2..0xE0, next @ 0x80..0xC0]) = text.get(at..at + 2) {
            let folded = TWO_BYTES[usize::from(lead & 0x1F) << 6 | usize::from(next & 0x3F)];
            if folded != [0, 0] {
                out[at..at + 2].copy_from_slice(&folded);
                done = done.max(at + 2);
                continue;
            }
        }
        let Some(c) = first_char(&text[at..]) else { continue };
        let (old, new) = (c.len_utf8(), fold(c).encode_utf8(&mut out[at..]).len());
        if old != new {
            copy.len += at + new;
            copy.map.record(copy.len, old, new);
            return at + old;
        }
        done = done.max(at + old);
    }
    copy.len += done;
    done
}

/// The first two bytes of every character that folding changes, and of few others that are
/// common: each range is a group, with its lead bytes and the bytes that may follow them.
const CAPITALS: [(&[u8], RangeInclusive<u8>); 8] = [
    (&[0xC3], 0x80..=0x9F),
    (&[0xC2, 0xC4, 0xC5, 0xC6, 0xC7, 0xC8, 0xC9, 0xCD, 0xCF], 0x80..=0xBF),
    (&[0xCE], 0x80..=0xAF),
    (&[0xD0], 0x80..=0xAF),
    (&[0xD1], 0xA0..=0xBF),
    (&[0xD2, 0xD3, 0xD4, 0xD5], 0x80..=0xBF),
    (&[0xE1, 0xE2, 0xEA, 0xEF], 0x80..=0xBF),
    (&[0xF0], 0x90..=0x9F),
];

/// Those groups as tables for `classify`: the lead's low and high half, and the next byte's high half.
static CAPITAL_TABLES: LazyLock<[[u8; 16]; 3]> = LazyLock::new(|| {
    let mut tables = [[0; 16]; 3];
    for (group, (leads, nexts)) in CAPITALS.into_iter().enumerate() {
        let halves = leads
            .iter()
            .flat_map(|lead| [(0, lead & 15), (1, lead >> 4)])
            .chain(nexts.map(|next| (2, next >> 4)));
        halves.for_each(|(table, half)| tables[table][usize::from(half)] |= 1 << group);
    }
    tables
});

/// The most bytes that are copied before their capitals beyond ASCII are folded.
const STRETCH: usize = 32 * WIDTH;

struct FoldCase<'a> {
    copy: &'a mut BlockCopy,
    text: &'a [u8],
    fold: Fold,
}

impl Kernel for FoldCase<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self { copy, mut text, fold } = self;
        if fold == Fold::Bases {
            for (slot, &byte) in copy.bytes[copy.len..].iter_mut().zip(text) {
                *slot = dna::fold(byte);
            }
            copy.len += text.len();
            return;
        }
        let mut leads = std::mem::take(&mut copy.positions);
        let tables = if fold == Fold::Unicode { *CAPITAL_TABLES } else { Default::default() };
        let mut stretch = STRETCH;
        while !text.is_empty() {
            // Each vector needs the byte after it, so the last one is taken from a copy.
            let mut last = [0; WIDTH + 1];
            let (source, count) = if text.len() > WIDTH {
                (text, stretch.min((text.len() - 1) / WIDTH * WIDTH))
            } else {
                last[..text.len()].copy_from_slice(text);
                (&last[..], text.len())
            };
            leads.prepare(&(0..STRETCH));
            let vectors =
                source.as_chunks().0.iter().zip(source[1..].as_chunks().0).take(count.div_ceil(WIDTH));
            let slots = copy.bytes[copy.len..].as_chunks_mut().0;
            for (index, ((chunk, shifted), slot)) in vectors.zip(slots).enumerate() {
                *slot = isa.lowercase(chunk);
                let ascii = isa.zero_mask(isa.and(isa.load(chunk), isa.splat(0x80))) == u64::MAX;
                let mask = match fold {
                    Fold::Ascii | Fold::Bases => continue,
                    _ if ascii => continue,
                    Fold::IntoAscii => {
                        isa.equal_mask(chunk, 0xC5) & isa.equal_mask(shifted, 0xBF)
                            | isa.equal_mask(chunk, 0xE2) & isa.equal_mask(shifted, 0x84)
                    }
                    Fold::Unicode => {
                        let first = isa.classify(isa.load(chunk), &tables[0], &tables[1]);
                        !isa.zero_mask(
                            isa.and(first, isa.classify(isa.load(shifted), &[0xFF; 16], &tables[2])),
                        )
                    }
                };
                leads.spread(isa, mask, index * WIDTH, 1);
            }
            let done = fold_characters(copy, text, count, leads.before(count));
            // After a change of length the rest is copied again, so the next copy is a short one.
            stretch = if done < count { WIDTH } else { STRETCH.min(2 * stretch) };
            text = &text[done..];
        }
        copy.positions = leads;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_folds_and_maps_back() {
        let text: String = ('\0'..'\u{1F000}').collect();
        for level in Level::all() {
            let mut copy = BlockCopy::default();
            Fold::Unicode.append(text.as_bytes(), level, &mut copy);
            let folded = str::from_utf8(&copy.bytes[..copy.len]).unwrap();
            assert_eq!(folded.chars().count(), text.chars().count());
            for ((at, c), (folded_at, folded)) in text.char_indices().zip(folded.char_indices()) {
                assert_eq!((folded, copy.map.original(folded_at as u32, 0).start), (fold(c), at));
            }
        }
    }

    #[test]
    fn only_two_characters_fold_into_ascii() {
        let into_ascii: String = ('\u{80}'..=char::MAX).filter(|&c| fold(c).is_ascii()).collect();
        assert_eq!(into_ascii, "\u{17F}\u{212A}");
    }
}
