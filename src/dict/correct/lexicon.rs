//! A dictionary as the source of readings: which keys lie near a typed text, and what each costs.

use super::typos::{CHEAPEST_SLIP, SPACE, Typed};
use crate::dict::Dictionary;
use crate::dict::options::{characters, is_apostrophe};
use crate::dict::tables::Tables;
use crate::dict::trie::fuzzy;
use crate::unicode::first_char;

/// What each character adds to the cost of a word that is no key. It is about the entropy of a letter in
/// a name.
const UNKNOWN_CHARACTER: f32 = 2.5;

/// Keys that may have been meant, by their ranks, and the cost of having typed the text for them.
#[derive(Clone)]
pub(super) struct Reading {
    pub ranks: Vec<u32>,
    pub cost: f32,
}

pub(super) struct Lexicon<'a> {
    pub tables: &'a Tables,
    /// The logarithm of the sum of all weights. Each weight counts one more, so that 0 is not impossible.
    log_total: f32,
}

impl<'a> Lexicon<'a> {
    pub(super) fn new(dictionary: &'a Dictionary) -> Self {
        let total = dictionary.total_weight() + dictionary.len() as u128 + 1;
        Self { tables: dictionary.tables(), log_total: (total as f32).ln() }
    }

    fn cost_of_weight(&self, weight: u64) -> f32 {
        self.log_total - (weight as f32 + 1.0).ln()
    }

    pub(super) fn cost_of_key(&self, rank: u32) -> f32 {
        self.cost_of_weight(self.tables.weights.get(self.tables.heaviest_namesake(rank)))
    }

    /// The cost of a folded word that is no key, and is meant as it is typed. Two keys that lack only the
    /// space between them should nearly always cost less.
    pub(super) fn cost_of_unknown(&self, word: &[u8]) -> f32 {
        self.cost_of_weight(self.tables.weights.least)
            + SPACE
            + UNKNOWN_CHARACTER * characters(word).count() as f32
    }

    /// The reading of a folded text as the key that it is.
    pub(super) fn exact(&self, text: &[u8]) -> Option<Reading> {
        let trie = self.tables.keys.trie();
        trie.rank(trie.root, text).map(|rank| Reading { ranks: vec![rank], cost: self.cost_of_key(rank) })
    }

    /// The cheapest reading of a folded text as one key within `distance` edits.
    pub(super) fn nearest(&self, text: &[u8], distance: usize) -> Option<Reading> {
        let trie = self.tables.keys.trie();
        let mut near = fuzzy::keys_within(trie, text, distance, true);
        // The capital at the start of a sentence must not use up an edit.
        if let Some(capital) = first_char(text).filter(|first| first.is_uppercase()) {
            let small = [capital.to_lowercase().to_string().as_bytes(), &text[capital.len_utf8()..]].concat();
            near.extend(fuzzy::keys_within(trie, &small, distance, true));
        }
        let mut candidates =
            Vec::from_iter(near.into_iter().map(|(rank, edits)| (edits, self.cost_of_key(rank), rank)));
        if candidates.is_empty() {
            return None;
        }
        // The likely ones come first, so that most others are too rare to be worth comparing.
        candidates.sort_unstable_by(|left, right| left.partial_cmp(right).expect("a cost is a number"));
        let has_apostrophe = |text: &[u8]| characters(text).any(|(_, c)| c.is_some_and(is_apostrophe));
        let needs_apostrophe = has_apostrophe(text);
        let mut typed = Typed::new(text);
        let mut key = Vec::new();
        let mut best: Option<(f32, u32)> = None;
        for (edits, key_cost, rank) in candidates {
            if best.is_some_and(|(cost, _)| key_cost + CHEAPEST_SLIP * edits as f32 >= cost) {
                continue;
            }
            key.clear();
            if trie.spell(trie.root, rank, &mut key).is_none() || key.is_empty() {
                continue;
            }
            let cost = key_cost + typed.cost_if_meant(&key);
            if best.is_none_or(|(least, _)| cost < least) && (!needs_apostrophe || has_apostrophe(&key)) {
                best = Some((cost, rank));
            }
        }
        best.map(|(cost, rank)| Reading { ranks: vec![rank], cost })
    }

    /// The keys of `reading` as the dictionary spells them, with spaces between.
    pub(super) fn spell(&self, reading: &Reading) -> Vec<u8> {
        let entries = reading
            .ranks
            .iter()
            .filter_map(|&rank| self.tables.entry_at(self.tables.heaviest_namesake(rank)));
        Vec::from_iter(entries.map(|entry| entry.key)).join(&b' ')
    }
}
