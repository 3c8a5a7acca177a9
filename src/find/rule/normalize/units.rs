//! The patterns' keys, and the places where a text can be cut into blocks.

use crate::find::patterns::{Collector, Patterns};
use crate::unicode::folding::{Case, Folding, Form};
use crate::unicode::{first_char, floor_char_boundary, is_accent, is_invisible};
use crate::{Error, Result};

/// Folding makes a text at most this many times as long, as it does with U+FDFA.
pub(crate) const MOST_GROWTH: usize = 11;
/// With that growth, this limit keeps a block's offsets to 32 bits.
const LONGEST_PATTERN: usize = 1 << 20;
/// A match may hold any run of spaces or marks, so its length has no bound. Marks may stay in the folded
/// block, whose offsets have 32 bits, so a search looks ahead over no more bytes beyond ASCII than this.
const MOST_BEYOND_ASCII: usize = 1 << 30;

/// Fails if `pattern` cannot be a key under `folding`.
#[inline]
pub(crate) fn check_normalizable(pattern: &[u8], folding: Folding) -> Result<()> {
    let is_ignored = |c: char| {
        folding.form == Form::Unaccented && is_accent(c) || folding.ignores_typography && is_invisible(c)
    };
    if !pattern.is_ascii() && str::from_utf8(pattern).is_ok_and(|text| text.chars().all(is_ignored)) {
        let text: String = String::from_utf8_lossy(pattern).chars().take(20).collect();
        let codes: Vec<_> = text.chars().map(|c| format!("U+{:04X}", u32::from(c))).collect();
        let kind = if text.chars().all(is_invisible) { "invisible characters" } else { "accents" };
        let cause = format!("has nothing but {kind}, so nothing is left of it when those are ignored");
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
pub(crate) fn next_unit(folding: Folding, text: &[u8], mut at: usize, mut skipped: usize) -> usize {
    let mut beyond_ascii = 0;
    while at < text.len() && beyond_ascii < MOST_BEYOND_ASCII {
        if floor_char_boundary(text, at) == at && folding.begins_unit(text, at) {
            if skipped == 0 {
                return at;
            }
            skipped -= usize::from(!is_dropped(folding, &text[at..]));
        }
        beyond_ascii += usize::from(!text[at].is_ascii());
        at += 1;
    }
    floor_char_boundary(text, at)
}

/// The last place from `from` on where a unit begins and `units` follow, each of at least one folded byte.
pub(crate) fn before_units(folding: Folding, text: &[u8], from: usize, units: usize) -> Option<usize> {
    let begins = |&at: &usize| floor_char_boundary(text, at) == at && folding.begins_unit(text, at);
    (from..text.len()).rev().filter(begins).filter(|&at| !is_dropped(folding, &text[at..])).nth(units)
}

/// Whether the unit that begins `text` folds to nothing, and so does not count towards a key's length.
fn is_dropped(folding: Folding, text: &[u8]) -> bool {
    folding.ignores_typography && first_char(text).is_some_and(is_invisible)
}

/// Whether folding is sure to leave `text` as it is.
#[inline]
pub(crate) fn leaves_unchanged(folding: Folding, text: &[u8]) -> bool {
    folding.case == Case::Exact && folding.spaces == 0 && text.is_ascii()
}
