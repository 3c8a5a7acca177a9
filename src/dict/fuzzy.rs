//! The trie, searched with a Levenshtein automaton.
//!
//! Only a place with an edit to spare has all its children tried. From any other, which is most
//! of them, the rest of the key must be a suffix of the query, and that is a plain lookup.

use std::cmp::Reverse;
use std::ops::Range;

use super::levenshtein::Automaton;
use super::trie::Trie;

/// The ranks of the keys that are exactly `distance` edits from `word`, in no order.
pub(super) fn keys_at(trie: Trie, word: &[u8], distance: usize, transpositions: bool) -> Vec<u32> {
    let automaton = Automaton::new(word, distance, transpositions);
    let mut ranks = Vec::new();
    let mut waiting = vec![(trie.root, automaton.start())];
    while let Some((place, state)) = waiting.pop() {
        if trie.is_key(place) && automaton.distance(automaton.end(state)) == Some(distance) {
            ranks.push(place.first);
        }
        trie.for_each_child(place, |label, child| {
            let state = automaton.read(state, label);
            match automaton.exact_endings(state) {
                Some(endings) => {
                    for ending in endings {
                        if let Some(rank) = trie.rank(child, ending) {
                            ranks.push(rank);
                        }
                    }
                }
                None if state.is_dead() => {}
                None => waiting.push((child, state)),
            }
        });
    }
    ranks
}

/// The ranks of the keys that begin within `distance` edits of `prefix`, as ascending ranges that
/// do not overlap.
pub(super) fn completions(
    trie: Trie,
    prefix: &[u8],
    distance: usize,
    transpositions: bool,
) -> Vec<Range<u32>> {
    let automaton = Automaton::new(prefix, distance, transpositions);
    // Comparing bytes would take the start of a key's character for a stray byte.
    let bytes_suffice = !automaton.ends_in_stray_byte();
    let mut ranges = Vec::new();
    let mut waiting = vec![(trie.root, automaton.start())];
    while let Some((place, state)) = waiting.pop() {
        if state.prefix_matched {
            ranges.push(trie.ranks(place));
        } else if bytes_suffice && let Some(endings) = automaton.exact_endings(state) {
            ranges
                .extend(endings.filter_map(|ending| trie.walk(place, ending)).map(|place| trie.ranks(place)));
        } else if !state.is_dead() {
            if trie.is_key(place) && automaton.end(state).prefix_matched {
                ranges.push(place.first..place.first + 1);
            }
            trie.for_each_child(place, |label, child| waiting.push((child, automaton.read(state, label))));
        }
    }
    ranges.sort_unstable_by_key(|range| (range.start, Reverse(range.end)));
    ranges.dedup_by(|next, kept| {
        let joins = next.start <= kept.end;
        if joins {
            kept.end = kept.end.max(next.end);
        }
        joins
    });
    ranges
}
