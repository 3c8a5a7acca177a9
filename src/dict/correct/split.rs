//! Reading one typed word as several keys, of which one may have a slip.

use super::lexicon::{Lexicon, Reading};
use super::typos::{CHEAPEST_SLIP, SPACE};
use crate::dict::options::characters;

/// The part with the slip has this many characters. A shorter part is near some key by chance.
const PART_WITH_SLIP: std::ops::RangeInclusive<usize> = 3..=24;

/// The cheapest way to read the text on one side of a position as exact keys, each with a space.
#[derive(Clone, Copy)]
struct Side {
    cost: f32,
    /// The key next to the position, and the position at its other end.
    rank: u32,
    other_end: usize,
}

impl Side {
    const IMPOSSIBLE: Self = Self { cost: f32::INFINITY, rank: 0, other_end: 0 };
    const EMPTY: Self = Self { cost: 0.0, ..Self::IMPOSSIBLE };

    fn improve(&mut self, other: Self) {
        if other.cost < self.cost {
            *self = other;
        }
    }
}

/// The cheapest reading of a folded `word` as several keys, if it costs less than `bound`.
pub(super) fn cheapest(lexicon: &Lexicon, word: &[u8], mut bound: f32) -> Option<Reading> {
    // A position is a number of characters.
    let offsets = Vec::from_iter(characters(word).map(|(offset, _)| offset).chain([word.len()]));
    let len = offsets.len() - 1;
    let parts = exact_parts(lexicon, word, &offsets);
    let mut before = vec![Side::IMPOSSIBLE; len + 1];
    let mut after = before.clone();
    before[0] = Side::EMPTY;
    after[len] = Side::EMPTY;
    for &Part { start, end, rank, cost } in &parts {
        let cost = before[start].cost + cost + SPACE;
        before[end].improve(Side { cost, rank, other_end: start });
    }
    for &Part { start, end, rank, cost } in parts.iter().rev() {
        let cost = after[end].cost + cost + SPACE;
        after[start].improve(Side { cost, rank, other_end: end });
    }

    // The best reading so far is the keys before `start`, `middle`, and the keys after `end`.
    let mut best = None;
    if before[len].cost - SPACE < bound {
        bound = before[len].cost - SPACE;
        best = Some((len, Vec::new(), len));
    }
    for start in 0..len {
        for end in PART_WITH_SLIP.map(|part_len| start + part_len).take_while(|&end| end <= len) {
            let around = before[start].cost + after[end].cost;
            if end - start < len
                && around + CHEAPEST_SLIP < bound
                && let Some(middle) = lexicon.nearest(&word[offsets[start]..offsets[end]], 1)
                && around + middle.cost < bound
            {
                bound = around + middle.cost;
                best = Some((start, middle.ranks, end));
            }
        }
    }

    let (start, middle, end) = best?;
    let mut ranks = ranks_between(&before, start, 0);
    ranks.reverse();
    ranks.extend(middle);
    ranks.extend(ranks_between(&after, end, len));
    Some(Reading { ranks, cost: bound })
}

/// A key that stands in the word.
struct Part {
    start: usize,
    end: usize,
    rank: u32,
    cost: f32,
}

/// Every key in `word`, by its start.
fn exact_parts(lexicon: &Lexicon, word: &[u8], offsets: &[usize]) -> Vec<Part> {
    let trie = lexicon.tables.keys.trie();
    let mut parts = Vec::new();
    for start in 0..offsets.len() {
        let mut place = trie.root;
        for end in start + 1..offsets.len() {
            let Some(next) = trie.walk(place, &word[offsets[end - 1]..offsets[end]]) else { break };
            place = next;
            if trie.is_key(place) {
                parts.push(Part { start, end, rank: place.first, cost: lexicon.cost_of_key(place.first) });
            }
        }
    }
    parts
}

/// The keys on the way from `position` to the word's start or end, which is `goal`.
fn ranks_between(sides: &[Side], mut position: usize, goal: usize) -> Vec<u32> {
    let mut ranks = Vec::new();
    while position != goal {
        ranks.push(sides[position].rank);
        position = sides[position].other_end;
    }
    ranks
}
