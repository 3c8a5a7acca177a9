//! The engines: each finds the exact occurrences of keys that start in one block of bytes.
//!
//! They know nothing of case, boundaries or semantics. `docs/architecture.md` says why there are
//! these and how they are chosen.
//!
//! | files | job |
//! |---|---|
//! | `plan`, `cost` | choose the engines for a list of keys |
//! | `fallback`, `budget`, `dispatch` | scan one block with them, in linear time |
//! | `single` | one key |
//! | `tier`, `tier_build`, `tier_scan`, `verify` | many keys, behind a prefilter |
//! | `shuffle`, `nibbles`, `permute`, `runs`, `grams`, `bloom` | those prefilters |
//! | `automaton`, `automaton_build` | Aho-Corasick |
//! | `exact` | whole lines and tokens, by hash lookup |
//! | `single_lines`, `tier_lines`, `rounds` | one occurrence in each line, where that is enough |
//! | `trace` | what a tier does on a small input, for `explain` |

mod automaton;
mod automaton_build;
mod bloom;
mod budget;
mod context;
mod cost;
mod dense;
mod dispatch;
mod exact;
mod fallback;
mod grams;
mod nibbles;
mod permute;
mod plan;
mod rarity;
mod rounds;
mod runs;
mod scratch;
mod shuffle;
mod single;
mod single_lines;
mod tier;
mod tier_build;
mod tier_lines;
mod tier_scan;
#[cfg(feature = "explain")]
mod trace;
mod verify;

pub(super) use automaton::{Automaton, Output};
pub(super) use bloom::{BATCH, Bloom, BloomBuilder, HashBatch};
pub(super) use context::Context;
pub(super) use cost::entropy;
pub(super) use dense::Dense;
pub(super) use dispatch::{Engine, Found};
pub(super) use exact::{ExactTable, Lines};
pub(super) use fallback::Fallback;
pub(super) use grams::Grams;
pub(super) use runs::Alphabet;
pub(super) use scratch::Scratch;
pub(super) use single::Single;
pub(super) use tier::{Filter, Tier};
pub(super) use tier_lines::TierLines;
#[cfg(feature = "explain")]
pub(crate) use trace::{Filed, Trace};
#[cfg(test)]
pub(super) use {cost::Choice, permute::Size, plan::Forced};
