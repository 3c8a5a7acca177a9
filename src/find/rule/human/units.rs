//! The patterns' keys, and the places where a text can be cut into blocks.

use crate::find::patterns::{Collector, Patterns};
use crate::unicode::folding::{Case, Folding, Form};
use crate::unicode::{floor_char_boundary, is_accent};
use crate::{Error, Result};

/// Folding may make a text 11 times as long, and this keeps a block's offsets to 32 bits.
const LONGEST_PATTERN: usize = 1 << 20;
/// A match may hold any run of spaces or marks, so its length has no bound. To bound the memory, a
/// search looks no further ahead than this.
pub(in crate::find::rule) const LONGEST_REACH: usize = 16 << 20;
pub(in crate::find::rule) fn fold_patterns(patterns: &Patterns, folding: Folding) -> Result<Patterns> {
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
pub(in crate::find::rule) fn next_unit(
    folding: Folding,
    text: &[u8],
    at: usize,
    mut skipped: usize,
) -> usize {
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
pub(in crate::find::rule) fn before_units(
    folding: Folding,
    text: &[u8],
    from: usize,
    units: usize,
) -> Option<usize> {
    let begins = |&at: &usize| floor_char_boundary(text, at) == at && folding.begins_unit(text, at);
    (from..text.len()).rev().filter(begins).nth(units)
}

/// Whether folding is sure to leave `text` as it is.
#[inline]
pub(in crate::find::rule) fn leaves_unchanged(folding: Folding, text: &[u8]) -> bool {
    folding.case == Case::Exact && folding.spaces == 0 && text.is_ascii()
}
