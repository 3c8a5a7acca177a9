//! Search a text for one pattern or ten million.
//!
//! ```
//! use strawl::find::{Boundary, Set};
//!
//! let set = Set::builder().ignore_case(true).boundary(Boundary::Word).build(["tea", "teapot"])?;
//! let text = "Tea in a TEAPOT, not a steamer";
//! let found: Vec<_> = set.find_iter(text).map(|hit| (hit.pattern(), &text[hit.range()])).collect();
//! assert_eq!(found, [(0, "Tea"), (1, "TEAPOT")]);
//! # Ok::<(), strawl::Error>(())
//! ```
//!
//! A [`Set`] picks its engines from the patterns' number, lengths and alphabet. Whatever it picks, a
//! search for literals takes time linear in the text, the patterns and the matches reported. With
//! [edits](Builder::edits), the time also grows with the number of near misses that have to be checked.
//! With [wildcards or regular expressions](Syntax), it takes linear time to learn whether a text has a match.

// To follow one search through the code, read in this order:
//
// 1. `matching` describes what matches. From that, `builder` picks a `strategy`, and gives it the
//    `entries` of the list. The strategy turns them into `keys`, for which `engine` builds its tables.
// 2. `matches`, `stream`, `lines` and `replace` each drive a `cursor`.
// 3. The cursor has the strategy scan one block of the text at a time. For literals, `rule` folds the
//    block, an engine finds the keys in it, and `rule` checks their boundaries.
//
// An *entry* is one item of the user's list, and its *pattern* is the text of that item. A *key* is what
// the engines look for. A *candidate* has passed a prefilter, a *hit* is an exact occurrence of a key in
// a block, and a *match* is a hit that the rules and the semantics have kept, at its place in the text.

mod allowance;
mod builder;
mod cursor;
mod dna;
mod engine;
mod entries;
mod first_pattern;
mod hash;
mod keep_case;
mod keys;
mod lines;
mod matches;
mod matching;
mod patterns;
mod replace;
mod rule;
mod saved;
mod sections;
mod semantics;
mod set;
mod strategy;
mod stream;
#[cfg(test)]
pub(crate) mod tests;

pub use allowance::Edits;
pub use builder::Builder;
pub use dna::Strand;
pub use engine::Algorithm;
#[cfg(feature = "explain")]
pub(crate) use engine::{Filed, Trace};
#[cfg(feature = "input")]
pub(crate) use entries::EntriesBuilder;
pub use keep_case::keep_case;
pub use matches::Matches;
pub use matching::{Matching, Syntax};
pub use semantics::{Boundary, Match, Semantics};
pub use set::Set;
pub use strategy::indicators::IndicatorKind;
#[cfg(feature = "input")]
pub(crate) use strategy::indicators::{Entry, Exceptions, IndicatorList, refang};
pub use strategy::ngrams::Coverage;
pub use stream::ReaderMatches;
#[cfg(feature = "input")]
pub(crate) use {
    cursor::Cursor,
    lines::LineSearch,
    replace::{Part, Parts, Written},
    rule::LineEnds,
    semantics::Detail,
    strategy::StrategyBuilder,
    stream::next_attempt,
};

pub use crate::store::rows::Row;
