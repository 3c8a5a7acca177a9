//! The engines: each finds the occurrences that start in one block of bytes.
//!
//! They know nothing of case, boundaries or semantics. `docs/architecture.md` says why there are
//! these and how they are chosen.

mod automaton;
mod bloom;
mod budget;
mod confirm;
mod grams;
mod hopping;
mod line_tiers;
mod packing;
mod permute;
mod placing;
mod plan;
mod rarity;
mod rounds;
mod shuffle;
mod single;
mod tier;

use std::ops::Range;

pub(super) use automaton::{Automaton, Output};
pub(super) use bloom::Bloom;
use budget::Budget;
pub(super) use budget::Fallback;
pub(super) use grams::Grams;
pub(super) use line_tiers::LineTiers;
pub(super) use shuffle::Shuffle;
pub(super) use single::Single;
pub(super) use tier::{Filter, Tier};
#[cfg(test)]
pub(super) use {permute::Size, plan::Choice};

use super::Algorithm;
use super::builder::Core;
use super::patterns::Patterns;
use super::positions::Positions;
use crate::classic::{kmp, naive, rabin_karp, z};
use crate::simd::Level;

/// The readable bytes after a block, which spare the filters a separate path for its tail.
pub(super) const PAD: usize = 704;

/// How far ahead a vector loop asks for the text. The processor alone stops at each page.
const AHEAD: usize = 8 << 10;

/// A piece of text, and the starts in it that are to be searched.
pub(super) struct Block<'a> {
    /// The text, then [`PAD`] bytes of no meaning.
    pub padded: &'a [u8],
    pub len: usize,
    /// May include `len`, where only the empty pattern can occur.
    pub starts: Range<usize>,
}

impl<'a> Block<'a> {
    #[inline]
    pub(super) fn text(&self) -> &'a [u8] {
        &self.padded[..self.len]
    }

    /// The text that an occurrence of `len` bytes can lie in.
    fn text_for(&self, len: usize) -> &'a [u8] {
        &self.padded[self.starts.start..self.len.min(self.starts.end - 1 + len)]
    }
}

/// An occurrence in a block.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hit {
    pub start: u32,
    pub len: u32,
    pub id: u32,
}

impl Hit {
    #[inline(always)]
    fn place(&self) -> u64 {
        u64::from(self.start) << 32 | u64::from(self.len)
    }
}

/// Moves each hit back by a few places if that puts it in order, which usually sorts a tier's.
fn settle(hits: &mut [Hit]) {
    for next in 1..hits.len() {
        let mut at = next;
        while at > next.saturating_sub(8) && hits[at].place() < hits[at - 1].place() {
            hits.swap(at, at - 1);
            at -= 1;
        }
    }
}

/// The form in which a scan gave its result.
#[derive(PartialEq, Eq)]
pub(super) enum Found {
    /// Every occurrence is among the hits, ordered by start, then by length.
    Hits,
    /// [`Scratch::longest`] holds the automaton's output for each start.
    Longest,
}

/// The engines' work lists, and what they have learnt about the current text.
#[derive(Default)]
pub(super) struct Scratch {
    pub longest: Vec<u32>,
    positions: Positions,
    sieve: bloom::Sieve,
    lists: confirm::Lists,
    rounds: rounds::Rounds,
    probes: Option<single::Probes>,
    /// The blocks that go straight to the fallback, after one that the filters lost on.
    blocks_to_skip: u32,
}

impl Scratch {
    pub(super) fn reset(&mut self) {
        (self.probes, self.blocks_to_skip) = (None, 0);
    }

    pub(super) fn is_small(&self) -> bool {
        self.longest.len().max(self.positions.capacity()) < 1 << 18
    }
}

/// How a set is searched.
#[expect(clippy::large_enum_variant, reason = "a set has one engine, which never moves")]
pub(super) enum Engine {
    Single(Single),
    /// The patterns are shared out among filters and automata, which each scan the block in turn.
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
    /// The engine for the patterns `ids`, which are distinct. It may reorder them.
    pub(super) fn build(keys: &Patterns, ids: &mut [u32], algorithm: Algorithm, level: Level) -> Self {
        match algorithm {
            Algorithm::Auto => plan::engine(keys, ids, level),
            Algorithm::AhoCorasick => Self::of_automata(keys, ids),
            classic => Self::Classic(classic, ids.to_vec()),
        }
    }

    fn of_automata(keys: &Patterns, ids: &[u32]) -> Self {
        match <[_; 1]>::try_from(packing::automata(keys, ids)) {
            Ok([automaton]) => Self::Automaton(automaton),
            Err(automata) => Self::Parts { tiers: Vec::new(), automata, empty: None },
        }
    }

    pub(super) fn automaton(&self) -> Option<&Automaton> {
        if let Self::Automaton(automaton) = self { Some(automaton) } else { None }
    }

    /// Finds the occurrences that start in the block. `hits` is empty.
    pub(super) fn scan(
        &self,
        core: &Core,
        block: &Block,
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
    ) -> Found {
        if scratch.blocks_to_skip > 0 {
            scratch.blocks_to_skip -= 1;
        } else if let Some(found) =
            core.fallback.within_budget(block, |budget| self.try_scan(core, block, scratch, hits, budget))
        {
            return found;
        } else {
            hits.clear();
            scratch.blocks_to_skip = budget::BLOCKS_TO_SKIP;
        }
        let found = core.fallback.engine(core).try_scan(core, block, scratch, hits, &mut Budget::unlimited());
        found.unwrap_or(Found::Hits)
    }

    /// `None` if the work passed the budget.
    fn try_scan(
        &self,
        core: &Core,
        block: &Block,
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
        budget: &mut Budget,
    ) -> Option<Found> {
        match self {
            Self::Single(single) => {
                single.scan(core, block, scratch, hits);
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
                    tier.scan(core, block, scratch, hits, budget)?;
                    settle(&mut hits[before..]);
                }
            }
            Self::Classic(algorithm, ids) => {
                ids.iter().for_each(|&id| classic(*algorithm, &core.keys, id, block, hits))
            }
        }
        // Each part's hits are in order or nearly so, and this sort merges such runs.
        hits.sort_by_key(Hit::place);
        Some(Found::Hits)
    }

    pub(super) fn describe(&self) -> String {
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
