//! The engine that a set searches with, and the scan of one block by its parts.

use super::automaton::{Automaton, automata};
use super::budget::Budget;
use super::context::Context;

use super::algorithm::Algorithm;
use super::block::{Block, Hit, PAD};
use super::single::{Probes, Single};
use super::tier::{Tier, TierScratch};
use crate::classic::{kmp, naive, rabin_karp, z};
use crate::find::patterns::Patterns;

/// The form in which a scan gave its result.
#[derive(PartialEq, Eq)]
pub(crate) enum Found {
    /// Every occurrence is among the hits, ordered by start, then by length.
    Hits,
    /// [`Scratch::longest`] holds the automaton's output for each start.
    Longest,
}

/// The engines' work lists, and what they have learnt about the current text.
#[derive(Default)]
pub(crate) struct Scratch {
    /// An automaton's output for each start in the block.
    pub longest: Vec<u32>,
    pub tiers: TierScratch,
    pub probes: Option<Probes>,
    /// The blocks that go straight to the fallback, after one in which the filters passed their budget.
    pub blocks_to_skip: u32,
}

impl Scratch {
    pub(crate) fn reset(&mut self) {
        self.probes = None;
        self.blocks_to_skip = 0;
        self.tiers.runs.scans_to_skip = 0;
    }

    /// Whether the lists are worth keeping for the next search: at most 1 MiB each.
    pub(crate) fn is_small(&self) -> bool {
        self.longest.len().max(self.tiers.positions.capacity()) < 1 << 18
    }
}

/// How a set is searched.
#[expect(clippy::large_enum_variant, reason = "a set has one engine, which never moves")]
pub(crate) enum Engine {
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
    pub(crate) fn of_automata(keys: &Patterns, ids: &[u32]) -> Self {
        match <[_; 1]>::try_from(automata(keys, ids)) {
            Ok([automaton]) => Self::Automaton(automaton),
            Err(automata) => Self::Parts { tiers: Vec::new(), automata, empty: None },
        }
    }

    pub(crate) fn automaton(&self) -> Option<&Automaton> {
        if let Self::Automaton(automaton) = self { Some(automaton) } else { None }
    }

    /// Whether some part takes a step of its own for each byte of the text.
    pub(crate) fn visits_every_byte(&self) -> bool {
        match self {
            Self::Single(_) => false,
            Self::Parts { tiers, automata, .. } => {
                !automata.is_empty() || tiers.iter().any(Tier::hashes_every_byte)
            }
            Self::Automaton(_) | Self::Classic(..) => true,
        }
    }

    /// Finds the occurrences that start in the block. `None` if the work passed the budget.
    pub(crate) fn try_scan(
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
                single.scan(context, block, &mut scratch.tiers.positions, &mut scratch.probes, hits);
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
                    tier.scan(context, block, &mut scratch.tiers, hits, budget)?;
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

    pub(crate) fn describe(&self) -> String {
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
