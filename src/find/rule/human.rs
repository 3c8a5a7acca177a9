//! The rule of text as people write it: normal forms, accents and spacing, together with case.
//!
//! A vector loop lists the characters that folding may change, and the text between them is copied.
//! Nearly each of those takes one lookup in a table. Only a letter with separate marks takes more.

use std::hint::black_box;
use std::ops::Range;

use super::frame::BlockCopy;
use super::offset_map::OffsetMap;
use crate::find::patterns::{Collector, Patterns};
use crate::find::positions::Positions;
use crate::simd::{Isa, Kernel, Level, WIDTH};
use crate::unicode::folding::{Case, Folding, Form};
use crate::unicode::{first_char, floor_char_boundary, is_accent, last_char};
use crate::{Error, Result};

/// Folding may make a text 11 times as long, and this keeps a block's offsets to 32 bits.
const LONGEST_PATTERN: usize = 1 << 20;
/// A match may hold any run of spaces or marks, so its length has no bound. To bound the memory, a
/// search looks no further ahead than this.
pub(super) const LONGEST_REACH: usize = 16 << 20;
/// The most bytes whose characters are listed at a time.
const STRETCH: usize = 64 * WIDTH;
/// Most gaps between two characters that change are copied with one move of this size.
const SHORT_GAP: usize = 32;

pub(super) fn fold_patterns(patterns: &Patterns, folding: Folding) -> Result<Patterns> {
    let (mut collector, mut folded) = (Collector::default(), Vec::new());
    for pattern in patterns.iter() {
        let is_accents = |text: &str| !text.is_empty() && text.chars().all(is_accent);
        if folding.form == Form::Unaccented
            && !pattern.is_ascii()
            && str::from_utf8(pattern).is_ok_and(is_accents)
        {
            let text: String = String::from_utf8_lossy(pattern).chars().take(20).collect();
            let codes: Vec<_> = text.chars().map(|c| format!("U+{:04X}", u32::from(c))).collect();
            let cause = "has nothing but accents, so nothing is left of it when those are ignored";
            return Err(Error::invalid(format!("the pattern '{text}' ({}) {cause}", codes.join(" "))));
        }
        folded.clear();
        folding.fold_into(pattern, &mut folded);
        if folded.len() > LONGEST_PATTERN {
            return Err(Error::limit("a normalised pattern is longer than the limit of 1 MiB"));
        }
        collector.push(&folded)?;
    }
    Ok(collector.finish().0)
}

/// The first place from `at` on where a unit begins, or the one after `skipped` more.
pub(super) fn next_unit(folding: Folding, text: &[u8], at: usize, mut skipped: usize) -> usize {
    let (mut at, limit) = (at, text.len().min(at + LONGEST_REACH));
    while at < limit {
        if floor_char_boundary(text, at) == at && folding.begins_unit(text, at) {
            let Some(left) = skipped.checked_sub(1) else { return at };
            skipped = left;
        }
        at += 1;
    }
    floor_char_boundary(text, limit)
}

/// The last place from `from` on where a unit begins and `units` follow, each of at least one folded byte.
pub(super) fn before_units(folding: Folding, text: &[u8], from: usize, units: usize) -> Option<usize> {
    let begins = |&at: &usize| floor_char_boundary(text, at) == at && folding.begins_unit(text, at);
    (from..text.len()).rev().filter(begins).nth(units)
}

/// Whether folding is sure to leave `text` as it is.
#[inline]
pub(super) fn leaves_unchanged(folding: Folding, text: &[u8]) -> bool {
    folding.case == Case::Exact && folding.spaces == 0 && text.is_ascii()
}

/// Appends `text`, which is whole units, folded.
pub(super) fn append(folding: Folding, text: &[u8], level: Level, copy: &mut BlockCopy) {
    let start = copy.len;
    copy.reserve(room_for(text.len()));
    let mut positions = std::mem::take(&mut copy.positions);
    let mut writer = Writer { folding, text, done: 0, settled: 0, copy };
    for from in (0..text.len()).step_by(STRETCH) {
        let stretch = from..text.len().min(from + STRETCH);
        if writer.done < stretch.end {
            positions.prepare(&(0..STRETCH));
            level.run(Candidates { folding, text, stretch: stretch.clone(), positions: &mut positions });
            let mut candidates = positions.before(stretch.end);
            while let [at, rest @ ..] = writer.simple(candidates) {
                writer.units_around(*at as usize);
                candidates = rest;
            }
        }
    }
    let rest = &text[writer.done..];
    copy.append(rest);
    copy.positions = positions;
    if folding.case != Case::Exact {
        copy.reserve(WIDTH);
        level.run(Lowercase(&mut copy.bytes[start..start + (copy.len - start).next_multiple_of(WIDTH)]));
    }
}

/// In the table two bytes become three at most, and a gap is written whole.
fn room_for(len: usize) -> usize {
    len + len / 2 + 2 * SHORT_GAP
}

struct Writer<'a> {
    folding: Folding,
    text: &'a [u8],
    /// The text before `done` is in the copy, and that before `settled` is whole units.
    done: usize,
    settled: usize,
    copy: &'a mut BlockCopy,
}

impl Writer<'_> {
    /// Folds the candidates that are simple, and returns the rest from the first that is not.
    fn simple<'c>(&mut self, mut candidates: &'c [u32]) -> &'c [u32] {
        let (folding, text, table) = (self.folding, self.text, self.folding.table());
        let BlockCopy { bytes: out, len, map, .. } = &mut *self.copy;
        let (out, mut done, mut written) = (&mut out[..], self.done, *len);
        while let [at, rest @ ..] = candidates {
            let mut at = *at as usize;
            if at >= done {
                let Some(&[lead, second, third]) = text[at..].first_chunk() else { break };
                let (old, bytes, new, is_several);
                if lead.is_ascii() {
                    at -= usize::from(at > done && text[at - 1] == b' ');
                    old = run_of_spaces(folding, &text[at..]);
                    if old == 0 || text.get(at + old).is_some_and(|next| !next.is_ascii()) {
                        break;
                    }
                    (bytes, new, is_several) = ([b' '; 4], 1, false);
                } else {
                    let (is_long, two) =
                        (lead >= 0xE0, u16::from(lead & 0x1F) << 6 | u16::from(second & 0x3F));
                    let code =
                        std::hint::select_unpredictable(is_long, two << 6 | u16::from(third & 0x3F), two);
                    let is_valid = (second & 0xC0 == 0x80)
                        & (lead < 0xF0)
                        & (code >= 0x80 << (4 * u16::from(is_long)))
                        & (!is_long | (third & 0xC0 == 0x80));
                    let folded = table.get(code);
                    if !(is_valid & folded.is_simple()) {
                        break;
                    }
                    (old, bytes, new, is_several) =
                        (2 + usize::from(is_long), folded.bytes(), folded.len(), folded.is_several());
                }
                match text[done..].first_chunk::<SHORT_GAP>() {
                    Some(gap) if at - done <= SHORT_GAP => out[written..][..SHORT_GAP].copy_from_slice(gap),
                    _ => out[written..][..at - done].copy_from_slice(&text[done..at]),
                }
                written += at - done;
                out[written..][..4].copy_from_slice(&bytes);
                (done, written) = (at + old, written + new);
                if (old != new) | is_several {
                    map.record(written, old, new);
                }
            }
            candidates = rest;
        }
        (self.done, *len) = (done, written);
        candidates
    }

    /// Folds the unit that holds the character at `at`, which may have begun with the one before.
    #[inline(never)]
    fn units_around(&mut self, at: usize) {
        let (folding, text) = (self.folding, self.text);
        let mut start = at;
        if at > self.settled && !folding.begins_unit(text, at) {
            let previous = last_char(&text[..at]).unwrap_or_default();
            start -= previous.len_utf8();
            if start < self.done {
                // It was taken for a unit by itself.
                self.copy.len -= if previous.is_whitespace() { 1 } else { folding.of_char(previous).len() };
                self.copy.map.forget_after(self.copy.len);
                self.done = start;
            }
        }
        self.copy.append(&text[self.done..start]);
        while start <= at {
            let unit = &text[start..start + folding.unit_len(&text[start..])];
            let BlockCopy { bytes, len, map, recent, .. } = &mut *self.copy;
            let folded = recent.fold(folding, unit);
            start += unit.len();
            bytes.resize(bytes.len().max(*len + folded.len() + room_for(text.len() - start)), 0);
            bytes[*len..][..folded.len()].copy_from_slice(folded);
            *len += folded.len();
            record_if_changed(map, *len, unit, folded);
        }
        (self.done, self.settled) = (start, start);
    }
}

/// The length of the run of ASCII white space that begins `text`.
#[inline(always)]
fn run_of_spaces(folding: Folding, text: &[u8]) -> usize {
    // Most runs are a few tabs or a few spaces, which are counted without a branch for each.
    let alike =
        text.first_chunk().filter(|eight| folding.collapses_byte(eight[0])).map_or(0, |eight: &[u8; 8]| {
            (u64::from_le_bytes(*eight) ^ u64::from_le_bytes([eight[0]; 8])).trailing_zeros() as usize / 8
        });
    alike + text[alike..].iter().take_while(|&&byte| folding.collapses_byte(byte)).count()
}

fn record_if_changed(map: &mut OffsetMap, folded_end: usize, unit: &[u8], folded: &[u8]) {
    if unit != folded
        && !(unit.len() == folded.len() && first_char(folded).is_some_and(|c| c.len_utf8() == folded.len()))
    {
        map.record(folded_end, unit.len(), folded.len());
    }
}

/// Lists the starts of the characters in `stretch` that may change or continue a unit.
struct Candidates<'a> {
    folding: Folding,
    text: &'a [u8],
    stretch: Range<usize>,
    positions: &'a mut Positions,
}

/// The kinds of bytes, by low and high nibble. From bit 0: the lead of most Han and Hangul, which never
/// change; any lead; 0x80 to 0x8F; 0xB0 to 0xBF; a tab or a line end.
const LOW: [u8; 16] = [14, 14, 14, 14, 15, 15, 15, 15, 15, 31, 30, 31, 31, 30, 14, 14];
const HIGH: [u8; 16] = [16, 0, 0, 0, 0, 0, 0, 0, 4, 0, 0, 8, 2, 2, 3, 2];

impl Kernel for Candidates<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self { folding, text, stretch, positions } = self;
        // A line's end may be no white space. Where it is, the space stands in for it.
        let kept = [b'\n', b'\r'].map(|byte| if folding.collapses_byte(byte) { b' ' } else { byte });
        let (mut after_space, mut last) = (u64::from(text[..stretch.start].ends_with(b" ")), [0; WIDTH]);
        for at in stretch.step_by(WIDTH) {
            let chunk = match text[at..].first_chunk() {
                Some(chunk) => chunk,
                None => {
                    last[..text.len() - at].copy_from_slice(&text[at..]);
                    &last
                }
            };
            let (vector, mut candidates) = (isa.load(chunk), 0);
            // The masks are hidden from the optimiser, which would otherwise shift them bit by bit.
            let kinds = isa.classify(vector, &LOW, &HIGH);
            if isa.zero_mask(isa.and(vector, isa.splat(0x80))) != u64::MAX {
                let [leads, not_8x, not_bx, d0, d1, e2, e3, x80, x81, x94] = black_box([
                    isa.zero_mask(isa.xor(isa.and(kinds, isa.splat(3)), isa.splat(2))),
                    isa.zero_mask(isa.and(kinds, isa.splat(4))),
                    isa.zero_mask(isa.and(kinds, isa.splat(8))),
                    isa.equal_mask(chunk, 0xD0),
                    isa.equal_mask(chunk, 0xD1),
                    isa.equal_mask(chunk, 0xE2),
                    isa.equal_mask(chunk, 0xE3),
                    isa.equal_mask(chunk, 0x80),
                    isa.equal_mask(chunk, 0x81),
                    isa.equal_mask(chunk, 0x94),
                ]);
                // The small letters of Russian never change; nor do U+3001 to U+300F, most hiragana, and the
                // lines that tables are drawn with.
                let russian = d0 & !not_bx >> 1 | d1 & !not_8x >> 1;
                let eastern = e3 & (x80 >> 1 & (!not_8x & !x80) >> 2 | x81 >> 1);
                candidates = leads & !(russian | eastern | e2 & x94 >> 1);
            }
            if folding.spaces != 0 {
                let ends = isa.equal_mask(chunk, kept[0]) | isa.equal_mask(chunk, kept[1]);
                let [others, spaces] = black_box([
                    !(isa.zero_mask(isa.and(kinds, isa.splat(16))) | ends),
                    isa.equal_mask(chunk, b' '),
                ]);
                // A single space stays. Of a run, one place will do.
                let changed = others | spaces & (spaces << 1 | after_space);
                candidates |= changed & !(changed << 1);
                after_space = spaces >> 63;
            }
            if candidates != 0 {
                positions.spread(isa, candidates, at, 1);
            }
        }
    }
}

/// Puts the ASCII letters of whole vectors in lower case.
struct Lowercase<'a>(&'a mut [u8]);

impl Kernel for Lowercase<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        for chunk in self.0.as_chunks_mut().0 {
            *chunk = isa.lowercase(chunk);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_folds_as_it_does_alone() {
        let text: String = ('\0'..'\u{1F200}').flat_map(|c| [c, 'x']).collect();
        for (form, case, spaces) in [
            (Form::Normal, Case::Exact, 0),
            (Form::Unaccented, Case::Unicode, Folding::ASCII_SPACES),
            (Form::AsWritten, Case::Unicode, Folding::ASCII_SPACES),
        ] {
            let (folding, mut expected) = (Folding { form, case, spaces }, Vec::new());
            folding.fold_into(text.as_bytes(), &mut expected);
            for level in Level::all() {
                let mut copy = BlockCopy::default();
                append(folding, text.as_bytes(), level, &mut copy);
                assert!(copy.bytes[..copy.len] == expected, "{folding:?} {level:?}");
                assert_eq!(copy.map.original(copy.len as u32, 0).start, text.len());
            }
        }
    }
}
