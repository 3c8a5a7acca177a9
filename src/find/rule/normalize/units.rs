//! The patterns' keys, and the places where a text can be cut into blocks.

use crate::find::patterns::{Collector, Patterns};
use crate::unicode::folding::{Case, Folding, Form};
use crate::unicode::{floor_char_boundary, is_accent};
use crate::{Error, Result};

/// Folding makes a text at most this many times as long, as it does with U+FDFA.
const MOST_GROWTH: usize = 11;
/// With that growth, this limit keeps a block's offsets to 32 bits.
const LONGEST_PATTERN: usize = 1 << 20;
/// A match may hold any run of spaces or marks, so its length has no bound. To bound the memory, a
/// search looks no further ahead than this.
pub(crate) const LONGEST_REACH: usize = 16 << 20;

/// Fails if `pattern` cannot be a key under `folding`.
#[inline]
pub(crate) fn check_normalizable(pattern: &[u8], folding: Folding) -> Result<()> {
    let is_accents = |text: &str| text.chars().all(is_accent);
    if folding.form == Form::Unaccented
        && !pattern.is_ascii()
        && str::from_utf8(pattern).is_ok_and(is_accents)
    {
        let text: String = String::from_utf8_lossy(pattern).chars().take(20).collect();
        let codes: Vec<_> = text.chars().map(|c| format!("U+{:04X}", u32::from(c))).collect();
        let cause = "has nothing but accents, so nothing is left of it when those are ignored";
        return Err(Error::bad_entry(format!("the pattern '{text}' ({}) {cause}", codes.join(" "))));
    }
    if pattern.len() > LONGEST_PATTERN / MOST_GROWTH {
        let mut folded = Vec::new();
        folding.fold_into(pattern, &mut folded);
        if folded.len() > LONGEST_PATTERN {
            return Err(Error::limit("a normalised pattern is longer than the limit of 1 MiB"));
        }
    }
    Ok(())
}

/// The keys of patterns that have passed [`check_normalizable`].
pub(crate) fn fold_patterns(patterns: &Patterns, folding: Folding) -> Result<Patterns> {
    let mut collector = Collector::default();
    let mut folded = Vec::new();
    for pattern in patterns.iter() {
        folded.clear();
        folding.fold_into(pattern, &mut folded);
        collector.push(&folded)?;
    }
    Ok(collector.finish())
}

/// The first place from `at` on where a unit begins, or the one after `skipped` more.
pub(crate) fn next_unit(folding: Folding, text: &[u8], at: usize, mut skipped: usize) -> usize {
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
pub(crate) fn before_units(folding: Folding, text: &[u8], from: usize, units: usize) -> Option<usize> {
    let begins = |&at: &usize| floor_char_boundary(text, at) == at && folding.begins_unit(text, at);
    (from..text.len()).rev().filter(begins).nth(units)
}

/// Whether folding is sure to leave `text` as it is.
#[inline]
pub(crate) fn leaves_unchanged(folding: Folding, text: &[u8]) -> bool {
    folding.case == Case::Exact && folding.spaces == 0 && text.is_ascii()
}
