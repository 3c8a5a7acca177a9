//! Writing a block's folded copy, and the map back to its offsets.

use super::candidates::Candidates;
use crate::find::rule::frame::BlockCopy;
use crate::find::rule::offset_map::OffsetMap;
use crate::simd::{Isa, Kernel, Level, WIDTH, equal_mask_16};
use crate::unicode::folding::{Case, Folding};
use crate::unicode::{first_char, last_char};

/// The most bytes whose characters are listed at a time.
const STRETCH: usize = 64 * WIDTH;
/// Most gaps between two changes are copied with one move of a fixed size. A run of white space that changes
/// is often a line away from the last, so its gap has the longer size.
const SHORT_GAP: usize = 32;
const LONG_GAP: usize = 128;

/// Appends `text`, which is whole units, folded.
pub(crate) fn append(folding: Folding, text: &[u8], level: Level, copy: &mut BlockCopy) {
    let start = copy.len;
    copy.reserve(room_for(text.len()));
    let mut positions = std::mem::take(&mut copy.positions);
    let mut writer = BlockFolder { folding, text, done: 0, settled: 0, copy };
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
    len + len / 2 + 2 * LONG_GAP
}

/// Copies the first `len` bytes of `text`, and maybe more up to `USUAL`.
#[inline(always)]
fn copy_gap<const USUAL: usize>(text: &[u8], len: usize, out: &mut [u8]) {
    match text.first_chunk::<USUAL>() {
        Some(gap) if len <= USUAL => out[..USUAL].copy_from_slice(gap),
        _ => out[..len].copy_from_slice(&text[..len]),
    }
}

struct BlockFolder<'a> {
    folding: Folding,
    text: &'a [u8],
    /// The text before `done` is in the copy, and that before `settled` is whole units.
    done: usize,
    settled: usize,
    copy: &'a mut BlockCopy,
}

impl BlockFolder<'_> {
    /// Folds the candidates that are simple, and returns the rest from the first that is not.
    fn simple<'c>(&mut self, mut candidates: &'c [u32]) -> &'c [u32] {
        let (folding, text, table) = (self.folding, self.text, self.folding.table());
        let BlockCopy { bytes: out, len, map, has_compound_units, .. } = &mut *self.copy;
        let (out, mut done, mut written) = (&mut out[..], self.done, *len);
        while let [at, rest @ ..] = candidates {
            let mut at = *at as usize;
            if at >= done {
                let Some(&[lead, second, third]) = text[at..].first_chunk() else { break };
                let (old, bytes, new, is_recorded);
                if lead.is_ascii() {
                    at -= usize::from(at > done && text[at - 1] == b' ');
                    old = run_of_spaces(folding, &text[at..]);
                    if old == 0 || text.get(at + old).is_some_and(|next| !next.is_ascii()) {
                        break;
                    }
                    // A single tab keeps its length, but text does not predict where there is just one.
                    (bytes, new, is_recorded) = ([b' '; 4], 1, true);
                    copy_gap::<LONG_GAP>(&text[done..], at - done, &mut out[written..]);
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
                    if folded.is_unchanged() {
                        candidates = rest;
                        continue;
                    }
                    *has_compound_units |= folded.is_several();
                    (old, bytes, new) = (2 + usize::from(is_long), folded.bytes(), folded.len());
                    is_recorded = (old != new) | folded.is_several();
                    copy_gap::<SHORT_GAP>(&text[done..], at - done, &mut out[written..]);
                }
                written += at - done;
                out[written..][..4].copy_from_slice(&bytes);
                (done, written) = (at + old, written + new);
                if is_recorded {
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
            let BlockCopy { bytes, len, map, recent, has_compound_units, .. } = &mut *self.copy;
            let folded = recent.fold(folding, unit);
            // A mark by itself counts, since a match must not begin between two of them.
            *has_compound_units |= folded.len() > 1;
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
    // Most runs are a few tabs and spaces, which are counted without a branch for each.
    let blanks = |sixteen| (equal_mask_16(sixteen, b' ') | equal_mask_16(sixteen, b'\t')).trailing_ones();
    let blank = text.first_chunk().filter(|_| folding.spaces != 0).map_or(0, blanks) as usize;
    let len = blank + text[blank..].iter().take_while(|&&byte| folding.collapses_byte(byte)).count();
    len - usize::from(len > 0 && folding.is_line_end(&text[len - 1..]))
}

fn record_if_changed(map: &mut OffsetMap, folded_end: usize, unit: &[u8], folded: &[u8]) {
    if unit != folded
        && !(unit.len() == folded.len() && first_char(folded).is_some_and(|c| c.len_utf8() == folded.len()))
    {
        map.record(folded_end, unit.len(), folded.len());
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
    use crate::find::rule::normalize::next_unit;
    use crate::unicode::folding::Form;

    #[test]
    fn runs_of_white_space_fold_alike_in_every_kind_of_line() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..3000 {
            let pieces = ["a", " ", " ", "\t", "\r", "\n", "\r\n", "\u{A0}", "\0"];
            let text: String =
                (0..random.usize(..150)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let (terminator, crlf) = [('\n', true), ('\n', false), ('\r', false), ('\0', true)][round % 4];
            let mut expected = String::new();
            for (at, c) in text.char_indices() {
                let ends_line =
                    c == terminator || crlf && terminator == '\n' && text[at..].starts_with("\r\n");
                let c = if c.is_whitespace() && !ends_line { ' ' } else { c };
                expected.extend((c != ' ' || !expected.ends_with(' ')).then_some(c));
            }
            let folding =
                Folding::new(Form::AsWritten, Case::Exact, true).within_lines(terminator as u8, crlf);
            let cut = next_unit(folding, text.as_bytes(), random.usize(..=text.len()), 0);
            for level in Level::all() {
                let mut copy = BlockCopy::default();
                for part in [&text[..cut], &text[cut..]] {
                    append(folding, part.as_bytes(), level, &mut copy);
                }
                assert_eq!(
                    str::from_utf8(&copy.bytes[..copy.len]),
                    Ok(&expected[..]),
                    "{text:?} {folding:?}"
                );
            }
        }
    }

    #[test]
    fn every_character_folds_as_it_does_alone() {
        let text: String = ('\0'..'\u{1F200}').flat_map(|c| [c, 'x']).collect();
        for (form, case, spaces) in [
            (Form::Normal, Case::Exact, false),
            (Form::Unaccented, Case::Unicode, true),
            (Form::AsWritten, Case::Unicode, true),
        ] {
            let (folding, mut expected) = (Folding::new(form, case, spaces), Vec::new());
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
