//! The engines: each finds the exact occurrences of keys that start in one block of bytes.
//!
//! They know nothing of case, boundaries or semantics. `docs/architecture.md` says why there are
//! these and how they are chosen.
//!
//! | module | job |
//! |---|---|
//! | `plan` | chooses the engines for a list of keys |
//! | `dispatch`, `fallback`, `budget` | scan one block with them, in linear time |
//! | `single` | finds one key |
//! | `tier` | finds many keys, behind one of the prefilters in `filter` |
//! | `automaton` | Aho-Corasick |
//! | `exact` | looks up whole lines and tokens in a hash table |
//!
//! Where one match in a line is enough, as for `-c` or plain output, a text with many matches is searched
//! differently, for as long as that pays:
//!
//! | text | search |
//! |---|---|
//! | one key in most lines | skips from the first occurrence to the next line |
//! | several candidates in most lines | verifies, in rounds, the first candidate of each line that has no match yet |
//! | long lines that match early | scans a short block from each line's start, and skips the rest |
//! | a set that is one automaton | runs it from each line's end to the first match |

mod algorithm;
mod automaton;
mod block;
mod budget;
mod context;
mod dispatch;
mod exact;
mod fallback;
mod filter;
mod plan;
mod positions;
mod rarity;
mod single;
mod tier;

pub use algorithm::Algorithm;
pub(crate) use automaton::{Automaton, Dense, Output};
pub(crate) use block::{Block, Hit, PAD};
pub(crate) use context::Context;
pub(crate) use dispatch::{Engine, Found, Scratch};
pub(crate) use exact::{ExactTable, LineLookup};
pub(crate) use fallback::Fallback;
pub(crate) use filter::bloom::{BATCH, Bloom, BloomBuilder, HashBatch};
pub(crate) use filter::grams::Grams;
pub(crate) use filter::runs::Alphabet;
pub(crate) use positions::Positions;
pub(crate) use rarity::commonness;
pub(crate) use single::Single;
#[cfg(feature = "explain")]
pub(crate) use tier::{Filed, Trace};
pub(crate) use tier::{Filter, Tier, TierLines, entropy};
#[cfg(test)]
pub(crate) use {filter::permute::Size, plan::Forced, tier::Choice};
