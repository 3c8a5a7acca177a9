//! The definition of a search, as slowly and plainly as it can be written.

use crate::find::{Boundary, Semantics};
use crate::unicode::{fold, is_word};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub ignore_case: bool,
    pub ascii: bool,
    pub semantics: Semantics,
    pub boundary: Boundary,
}

/// (pattern, start, end).
pub type Triple = (usize, usize, usize);

/// The characters and invalid bytes of `text`, each with its offset.
pub fn units(text: &[u8], ascii: bool) -> Vec<(usize, Result<char, u8>)> {
    let mut units = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let valid = text[at..text.len().min(at + 4)].utf8_chunks().next().unwrap().valid();
        let c = valid.chars().next().filter(|c| !ascii || c.is_ascii());
        units.push((at, c.ok_or(text[at])));
        at += c.map_or(1, char::len_utf8);
    }
    units
}

pub fn matches(patterns: &[Vec<u8>], text: &[u8], options: Options) -> Vec<Triple> {
    let Options { ignore_case, ascii, semantics, boundary } = options;
    let text_units = units(text, ascii);
    // The unit that starts at an offset, if one does.
    let mut unit_at = vec![None; text.len()];
    text_units.iter().enumerate().for_each(|(index, unit)| unit_at[unit.0] = Some(index));
    unit_at.push(Some(text_units.len()));
    let folded =
        |units: &[(usize, Result<char, u8>)]| units.iter().map(|unit| unit.1.map(fold)).collect::<Vec<_>>();
    let folded_text = folded(&text_units);
    let keys: Vec<_> = patterns.iter().map(|pattern| folded(&units(pattern, ascii))).collect();

    let end_of = |id: usize, start: usize| {
        if !ignore_case && !patterns[id].is_empty() {
            return text[start..].starts_with(&patterns[id]).then(|| start + patterns[id].len());
        }
        let first = unit_at[start].filter(|&first| folded_text[first..].starts_with(&keys[id]))?;
        Some(text_units.get(first + keys[id].len()).map_or(text.len(), |unit| unit.0))
    };
    let word = |index: usize| text_units.get(index).is_some_and(|unit| unit.1.is_ok_and(is_word));
    let bounded = |start: usize, end: usize| match boundary {
        Boundary::Anywhere => true,
        // The two differ only in scripts without spaces, which have tests of their own.
        Boundary::Word | Boundary::UnspacedWord => unit_at[start]
            .zip(unit_at[end])
            .is_some_and(|(first, after)| !word(first.wrapping_sub(1)) && !word(after)),
        Boundary::Whole => (start, end) == (0, text.len()),
        Boundary::Line => {
            (start == 0 || text[start - 1] == b'\n')
                && matches!(text[end..], [] | [b'\n', ..] | [b'\r'] | [b'\r', b'\n', ..])
        }
    };

    let (mut found, mut start) = (Vec::new(), 0);
    while start <= text.len() {
        let mut here: Vec<Triple> = (0..patterns.len())
            .filter_map(|id| end_of(id, start).filter(|&end| bounded(start, end)).map(|end| (id, start, end)))
            .collect();
        // Equal ends mean equal patterns, of which the first counts.
        here.sort_by_key(|&(id, _, end)| (end, id));
        here.dedup_by_key(|triple| triple.2);
        let taken = match semantics {
            Semantics::LeftmostLongest => here.last().copied(),
            Semantics::LeftmostFirst => here.iter().min().copied(),
            Semantics::Overlapping => {
                found.append(&mut here);
                None
            }
        };
        found.extend(taken);
        start = taken.map_or(0, |triple| triple.2).max(start + 1);
    }
    found
}
