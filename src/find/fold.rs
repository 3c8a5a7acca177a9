//! Folding the case of a block of text, so that the engines need not know about case.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::positions::Positions;
use crate::simd::{Isa, Kernel, Level, WIDTH};
use crate::unicode::{first_char, fold};

/// Which characters have to be folded for a set's patterns to be found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fold {
    /// A to Z.
    Ascii,
    /// Those that fold to ASCII: also `ſ` and the Kelvin sign.
    IntoAscii,
    /// All.
    Unicode,
}

/// From position `folded` on, the folded text is `gained` bytes ahead of the original.
#[derive(Clone, Copy)]
struct Shift {
    folded: u32,
    gained: i32,
}

/// A copy of a block, folded or not, and the way back to the original's offsets.
#[derive(Default)]
pub(super) struct Staging {
    /// Only grows, so that it is zeroed once. `len` bytes count.
    bytes: Vec<u8>,
    len: usize,
    shifts: Vec<Shift>,
    leads: Positions,
}

/// The folding of each two-byte character that keeps its length, as bytes; else zeroes.
static TWO_BYTES: LazyLock<Box<[[u8; 2]; 0x800]>> = LazyLock::new(|| {
    Box::new(std::array::from_fn(|code| {
        let folded = char::from_u32(code as u32).filter(|c| c.len_utf8() == 2).map(fold);
        folded.and_then(|c| c.encode_utf8(&mut [0; 4]).as_bytes().try_into().ok()).unwrap_or_default()
    }))
});

impl Staging {
    pub(super) fn clear(&mut self) {
        self.len = 0;
        self.shifts.clear();
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The bytes, followed by whatever was reserved after them.
    pub(super) fn padded(&self) -> &[u8] {
        &self.bytes
    }

    /// Makes room for `more` bytes after the end.
    pub(super) fn reserve(&mut self, more: usize) {
        if self.bytes.len() < self.len + more {
            self.bytes.resize(self.len + more, 0);
        }
    }

    pub(super) fn append(&mut self, text: &[u8]) {
        self.reserve(text.len());
        self.bytes[self.len..][..text.len()].copy_from_slice(text);
        self.len += text.len();
    }

    pub(super) fn append_folded(&mut self, text: &[u8], fold: Fold, level: Level) {
        // No character grows by more than half.
        self.reserve(text.len() + text.len() / 2 + WIDTH);
        level.run(Folding { staging: self, text, fold });
    }

    /// The offset in the original that corresponds to `at`.
    #[inline]
    pub(super) fn unfolded(&self, at: u32) -> usize {
        if self.shifts.is_empty() {
            return at as usize;
        }
        let passed = &self.shifts[..self.shifts.partition_point(|shift| shift.folded <= at)];
        at.saturating_add_signed(-passed.last().map_or(0, |shift| shift.gained)) as usize
    }

    /// Folds in place the characters of `text` that start at `leads`, where the first `count`
    /// bytes of `text` have just been copied to the end. Returns the bytes that are done, which
    /// are fewer if a character changes its length.
    #[inline(always)]
    fn fold_characters(&mut self, text: &[u8], count: usize, leads: &[u32]) -> usize {
        let out = &mut self.bytes[self.len..];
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
                self.len += at + new;
                let gained = self.shifts.last().map_or(0, |shift| shift.gained) + new as i32 - old as i32;
                self.shifts.push(Shift { folded: self.len as u32, gained });
                return at + old;
            }
            done = done.max(at + old);
        }
        self.len += done;
        done
    }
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

struct Folding<'a> {
    staging: &'a mut Staging,
    text: &'a [u8],
    fold: Fold,
}

impl Kernel for Folding<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self { staging, mut text, fold } = self;
        let mut leads = std::mem::take(&mut staging.leads);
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
            let copies = staging.bytes[staging.len..].as_chunks_mut().0;
            for (index, ((chunk, shifted), copy)) in vectors.zip(copies).enumerate() {
                *copy = isa.lowercase(chunk);
                let ascii = isa.zero_mask(isa.and(isa.load(chunk), isa.splat(0x80))) == u64::MAX;
                let mask = match fold {
                    Fold::Ascii => continue,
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
            let done = staging.fold_characters(text, count, leads.before(count));
            // After a change of length the rest is copied again, so the next copy is a short one.
            stretch = if done < count { WIDTH } else { STRETCH.min(2 * stretch) };
            text = &text[done..];
        }
        staging.leads = leads;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_folds_and_maps_back() {
        let text: String = ('\0'..'\u{1F000}').collect();
        for level in Level::all() {
            let mut staging = Staging::default();
            staging.append_folded(text.as_bytes(), Fold::Unicode, level);
            let folded = str::from_utf8(&staging.padded()[..staging.len()]).unwrap();
            assert_eq!(folded.chars().count(), text.chars().count());
            for ((at, c), (folded_at, folded)) in text.char_indices().zip(folded.char_indices()) {
                assert_eq!((folded, staging.unfolded(folded_at as u32)), (fold(c), at));
            }
        }
    }

    #[test]
    fn only_two_characters_fold_into_ascii() {
        let into_ascii: String = ('\u{80}'..=char::MAX).filter(|&c| fold(c).is_ascii()).collect();
        assert_eq!(into_ascii, "\u{17F}\u{212A}");
    }
}
