//! The trie, searched with a Levenshtein automaton.
//!
//! Only a place with an edit to spare has all its children tried. From any other, which is most
//! of them, the rest of the key must be a suffix of the query, and that is a plain lookup.

use std::cmp::Reverse;
use std::ops::Range;

use super::levenshtein::{Automaton, State};
use super::walk::{Place, Trie};

/// The rank and the distance of each key that is at most `distance` edits from `word`, in no order.
pub fn keys_within(trie: Trie, word: &[u8], distance: usize, transpositions: bool) -> Vec<(u32, usize)> {
    let automaton = Automaton::new(word, distance, transpositions);
    let mut ranks = Vec::new();
    let mut waiting = vec![(trie.root, automaton.start())];
    while let Some((place, state)) = waiting.pop() {
        if trie.is_key(place)
            && let Some(edits) = automaton.distance(automaton.end(state))
        {
            ranks.push((place.first, edits));
        }
        for_each_live_child(trie, &automaton, place, state, |child, state| {
            match automaton.exact_endings(state) {
                Some(endings) => {
                    for ending in endings {
                        if let Some(rank) = trie.rank(child, ending) {
                            ranks.push((rank, distance));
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
///
/// If the search reaches the end of a key that was cut short, it asks `whole_key` for the key of that rank.
pub fn completions(
    trie: Trie,
    prefix: &[u8],
    distance: usize,
    transpositions: bool,
    whole_key: impl Fn(u32) -> Option<Vec<u8>>,
) -> Vec<Range<u32>> {
    let automaton = Automaton::new(prefix, distance, transpositions);
    // Comparing bytes would take the start of a key's character for a stray byte.
    let bytes_suffice = !automaton.ends_in_stray_byte();
    let matches_if_whole = |place: Place| {
        trie.is_cut(place) && whole_key(place.first).is_some_and(|key| automaton.matches_prefix_of(&key))
    };
    let mut ranges = Vec::new();
    let mut waiting = vec![(trie.root, automaton.start())];
    while let Some((place, state)) = waiting.pop() {
        if state.prefix_matched {
            ranges.push(trie.ranks(place));
        } else if bytes_suffice && let Some(endings) = automaton.exact_endings(state) {
            for ending in endings {
                match trie.try_walk(place, ending) {
                    Ok(place) => ranges.push(trie.ranks(place)),
                    Err(place) if matches_if_whole(place) => ranges.push(trie.ranks(place)),
                    Err(_) => {}
                }
            }
        } else if trie.is_cut(place) {
            ranges.extend(matches_if_whole(place).then(|| trie.ranks(place)));
        } else if !state.is_dead() {
            if trie.is_key(place) && automaton.end(state).prefix_matched {
                ranges.push(place.first..place.first + 1);
            }
            for_each_live_child(trie, &automaton, place, state, |child, state| waiting.push((child, state)));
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

/// Visits the children of `place` with their states, except for some under which no key can match.
///
/// Most of a search's time goes to children that spend the last edit and then lead nowhere. They all get the
/// same state, so it is worked out once, and each needs only a quick look at what follows it.
#[inline(always)]
fn for_each_live_child(
    trie: Trie,
    automaton: &Automaton,
    place: Place,
    state: State,
    mut visit: impl FnMut(Place, State),
) {
    let last_edit = if trie.is_branch(place) { automaton.last_edit(state) } else { None };
    let may_match = |label: u8, address: usize| {
        let continuation_bytes = label.leading_ones().saturating_sub(1).min(3);
        last_edit.as_ref().is_none_or(|last_edit| {
            last_edit.expects(label) || trie.may_go_on(address, continuation_bytes, last_edit.endings())
        })
    };
    trie.for_each_child_if(place, may_match, |label, child| visit(child, automaton.read(state, label)));
}
