//! Choosing the cheapest reading of a query, and the changes that it makes.

use std::ops::Range;

use super::lexicon::{Lexicon, Reading};
use super::typos::SPACE;
use super::words::{self, Kind, Word};
use super::{capitals, split};
use crate::Result;
use crate::dict::Dictionary;
use crate::dict::limits::query_chars;
use crate::dict::options::characters;

/// The most typed words that are read as one key.
const LONGEST_JOIN: usize = 4;

/// A query as [`Dictionary::correct`] reads it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Correction {
    text: Vec<u8>,
    changes: Vec<Change>,
}

impl Correction {
    /// The whole query after the changes.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// What was changed, from left to right. It is empty if the query stays as it was typed.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }
}

/// One word of a query that was replaced or split, or several that were joined.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    range: Range<usize>,
    replacement: Vec<u8>,
}

impl Change {
    /// The bytes of the typed query that were replaced.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// What stands in their place.
    pub fn replacement(&self) -> &[u8] {
        &self.replacement
    }
}

impl Dictionary {
    /// The likeliest reading of a whole query, by the weights of keys and by how people mistype.
    ///
    /// A word that is no key may be replaced, split into several keys, or joined with its neighbours.
    /// Numbers, punctuation, addresses, and words that are near no key stay as they were typed. If case is
    /// ignored, a corrected word keeps the capitals that it was typed with.
    ///
    /// ```
    /// let dictionary = strawl::dict::Dictionary::new([("new", 40), ("york", 20), ("station", 10)])?;
    /// assert_eq!(dictionary.correct("newyrok sta tion 42?")?.text(), b"new york station 42?");
    /// # Ok::<(), strawl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `query` has more than 256 characters.
    pub fn correct(&self, query: impl AsRef<[u8]>) -> Result<Correction> {
        let query = query.as_ref();
        query_chars(query)?;
        query_chars(&self.tables().options.fold(query))?;
        let lexicon = Lexicon::new(self);
        let mut correction = Correction { text: Vec::with_capacity(query.len()), changes: Vec::new() };
        let mut copied = 0;
        for (range, reading) in cheapest_changes(&lexicon, query) {
            let mut replacement = lexicon.spell(&reading);
            if self.ignores_case() {
                replacement = capitals::carry_over(&query[range.clone()], replacement);
            }
            correction.text.extend_from_slice(&query[copied..range.start]);
            correction.text.extend_from_slice(&replacement);
            copied = range.end;
            correction.changes.push(Change { range, replacement });
        }
        correction.text.extend_from_slice(&query[copied..]);
        Ok(correction)
    }
}

/// The last step of the cheapest reading of a query's first words.
struct Step {
    /// The cost of all those words.
    total: f32,
    /// The first word that this step reads.
    first: usize,
    reading: Reading,
}

/// The parts of `query` that its cheapest reading changes, from left to right.
fn cheapest_changes(lexicon: &Lexicon, query: &[u8]) -> Vec<(Range<usize>, Reading)> {
    let words = words::of(lexicon, query);
    let is_in_phrase = words_in_known_phrases(lexicon, query, &words);
    let mut steps: Vec<Step> = Vec::with_capacity(words.len());
    for last in 0..words.len() {
        let step = |first: usize, reading: Reading| {
            let before = first.checked_sub(1).map_or(0.0, |previous| steps[previous].total);
            Step { total: before + reading.cost, first, reading }
        };
        let mut best =
            step(last, if is_in_phrase[last] { as_typed(0.0) } else { read_word(lexicon, &words[last]) });
        for first in (last.saturating_sub(LONGEST_JOIN - 1)..last).rev() {
            if is_in_phrase[first..=last].contains(&true) {
                break;
            }
            let joined =
                read_as_one(lexicon, query, &words[first..=last]).map(|reading| step(first, reading));
            best = joined.filter(|joined| joined.total < best.total).unwrap_or(best);
        }
        steps.push(best);
    }

    let mut changes = Vec::new();
    while let Some(Step { first, reading, .. }) = steps.pop() {
        if !reading.ranks.is_empty() {
            changes.push((words[first].span.start..words[steps.len()].span.end, reading));
        }
        steps.truncate(first);
    }
    changes.reverse();
    changes
}

/// A reading without keys leaves the text as it was typed.
fn as_typed(cost: f32) -> Reading {
    Reading { ranks: Vec::new(), cost }
}

/// For each word, whether it is a part of a longer key that was typed rightly, such as `San José` or `e-mail`.
fn words_in_known_phrases(lexicon: &Lexicon, query: &[u8], words: &[Word]) -> Vec<bool> {
    let mut is_in_phrase = vec![false; words.len()];
    let trie = lexicon.tables.keys.trie();
    for (first, first_word) in words.iter().enumerate() {
        for (last, last_word) in words.iter().enumerate().skip(first + 1) {
            let phrase = lexicon.tables.options.fold(&query[first_word.span.start..last_word.span.end]);
            let Some(place) = trie.walk(trie.root, &phrase) else { break };
            if trie.is_key(place) {
                is_in_phrase[first..=last].fill(true);
            }
        }
    }
    is_in_phrase
}

/// The cheapest reading of one word: as it is, as the nearest key, or as several keys.
fn read_word(lexicon: &Lexicon, word: &Word) -> Reading {
    let text = &word.folded;
    let nearest = match (word.kind, characters(text).count()) {
        (Kind::Fixed, _) => return as_typed(0.0),
        (Kind::Known(cost), _) => return as_typed(cost),
        // More edits would leave too little of the word. Three are slow to search for, and seldom needed.
        (Kind::Unknown, ..2) => None,
        (Kind::Unknown, 2..4) => lexicon.nearest(text, 1),
        (Kind::Unknown, 4..9) => lexicon.nearest(text, 2),
        (Kind::Unknown, 9..) => lexicon.nearest(text, 2).or_else(|| lexicon.nearest(text, 3)),
    };
    let whole = nearest.unwrap_or_else(|| as_typed(lexicon.cost_of_unknown(text)));
    split::cheapest(lexicon, text, whole.cost).unwrap_or(whole)
}

/// The cheapest reading of several words as one key, which may have spaces itself. Only words with nothing
/// but spaces between them are joined, and only if one is unknown.
fn read_as_one(lexicon: &Lexicon, query: &[u8], words: &[Word]) -> Option<Reading> {
    let unknown = words.iter().filter(|word| word.kind == Kind::Unknown).count();
    let is_spaced =
        |pair: &[Word]| query[pair[0].span.end..pair[1].span.start].iter().all(|&byte| byte == b' ');
    if unknown == 0 || words.iter().any(|word| word.kind == Kind::Fixed) || !words.windows(2).all(is_spaced) {
        return None;
    }
    let parts = Vec::from_iter(words.iter().map(|word| &word.folded[..]));
    if let Some(joined) = lexicon.exact(&parts.concat()) {
        return Some(Reading { cost: joined.cost + SPACE * (words.len() - 1) as f32, ..joined });
    }
    let is_long = parts.iter().map(|part| characters(part).count()).sum::<usize>() >= 6;
    lexicon.nearest(&parts.join(&b' '), if unknown > 1 && is_long { 2 } else { 1 })
}
