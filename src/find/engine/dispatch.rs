//! The engine that a set searches with, and the scan of one block by its parts.

use super::automaton::Automaton;
use super::automaton_build;
use super::budget::Budget;
use super::context::Context;
use super::scratch::Scratch;
use super::single::Single;
use super::tier::Tier;
use crate::classic::{kmp, naive, rabin_karp, z};
use crate::find::algorithm::Algorithm;
use crate::find::block::{Block, Hit, PAD};
use crate::find::patterns::Patterns;

/// The form in which a scan gave its result.
#[derive(PartialEq, Eq)]
pub(in crate::find) enum Found {
    /// Every occurrence is among the hits, ordered by start, then by length.
    Hits,
    /// [`Scratch::longest`] holds the automaton's output for each start.
    Longest,
}

/// How a set is searched.
#[expect(clippy::large_enum_variant, reason = "a set has one engine, which never moves")]
pub(in crate::find) enum Engine {
    Single(Single),
    /// The patterns are divided among filters and automata, which each scan the block in turn.
    Parts {
        tiers: Vec<Tier>,
        automata: Vec<Automaton>,
        empty: Option<u32>,
    },
    /// One automaton holds every pattern.
    Automaton(Automaton),
    /// A textbook search for each of these patterns.
    Classic(Algorithm, Vec<u32>),
}

impl Engine {
    /// Automata for the distinct keys `ids`: one, unless they are very many.
    pub(super) fn of_automata(keys: &Patterns, ids: &[u32]) -> Self {
        match <[_; 1]>::try_from(automaton_build::automata(keys, ids)) {
            Ok([automaton]) => Self::Automaton(automaton),
            Err(automata) => Self::Parts { tiers: Vec::new(), automata, empty: None },
        }
    }

    pub(in crate::find) fn automaton(&self) -> Option<&Automaton> {
        if let Self::Automaton(automaton) = self { Some(automaton) } else { None }
    }

    /// Whether some part takes a step of its own for each byte of the text.
    pub(in crate::find) fn visits_every_byte(&self) -> bool {
        match self {
            Self::Single(_) => false,
            Self::Parts { tiers, automata, .. } => {
                !automata.is_empty() || tiers.iter().any(Tier::hashes_every_byte)
            }
            Self::Automaton(_) | Self::Classic(..) => true,
        }
    }

    /// Finds the occurrences that start in the block. `None` if the work passed the budget.
    pub(super) fn try_scan(
        &self,
        context: Context,
        block: &Block,
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
        budget: &mut Budget,
    ) -> Option<Found> {
        debug_assert!(hits.is_empty());
        debug_assert!(block.padded.len() >= block.len + PAD && block.starts.end <= block.len + 1);
        match self {
            Self::Single(single) => {
                single.scan(context, block, &mut scratch.positions, &mut scratch.probes, hits);
                return Some(Found::Hits);
            }
            Self::Automaton(automaton) => {
                automaton.scan(block, &mut scratch.longest);
                return Some(Found::Longest);
            }
            Self::Parts { tiers, automata, empty } => {
                hits.extend(empty.iter().flat_map(|&id| {
                    block.starts.clone().map(move |start| Hit { start: start as u32, len: 0, id })
                }));
                for automaton in automata {
                    automaton.scan_all(block, &mut scratch.longest, hits, budget)?;
                }
                for tier in tiers {
                    let before = hits.len();
                    tier.scan(context, block, scratch, hits, budget)?;
                    sort_nearby(&mut hits[before..]);
                }
            }
            Self::Classic(algorithm, ids) => {
                ids.iter().for_each(|&id| classic(*algorithm, context.keys, id, block, hits))
            }
        }
        // Each part's hits are in order or nearly so, and this sort merges such runs.
        hits.sort_by_key(Hit::order);
        Some(Found::Hits)
    }

    pub(in crate::find) fn describe(&self) -> String {
        match self {
            Self::Single(_) => "vector scan".into(),
            Self::Automaton(automaton) => automaton.describe(),
            Self::Classic(algorithm, _) => format!("{algorithm:?} for each pattern"),
            Self::Parts { tiers, automata, .. } => {
                let parts: Vec<_> = automata
                    .iter()
                    .map(Automaton::describe)
                    .chain(tiers.iter().map(Tier::describe))
                    .collect();
                if parts.is_empty() { "none".into() } else { parts.join(" + ") }
            }
        }
    }
}

fn classic(algorithm: Algorithm, keys: &Patterns, id: u32, block: &Block, hits: &mut Vec<Hit>) {
    let key = keys.get(id);
    let text = block.text_for(key.len());
    let hit = |at: usize| Hit { start: (block.starts.start + at) as u32, len: key.len() as u32, id };
    match algorithm {
        Algorithm::Naive => hits.extend(naive::find_iter(key, text).map(hit)),
        Algorithm::Z => hits.extend(z::find_iter(key, text).map(hit)),
        Algorithm::RabinKarp => hits.extend(rabin_karp::find_iter(key, text).map(hit)),
        _ => hits.extend(kmp::find_iter(key, text).map(hit)),
    }
}

/// An insertion sort that moves no hit by more than 8 places. A tier lists its hits in the order of
/// their windows, which is nearly that of their starts, so this usually sorts them.
fn sort_nearby(hits: &mut [Hit]) {
    for next in 1..hits.len() {
        let mut at = next;
        while at > next.saturating_sub(8) && hits[at].order() < hits[at - 1].order() {
            hits.swap(at, at - 1);
            at -= 1;
        }
    }
}
