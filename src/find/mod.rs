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
//! A [`Set`] picks its engines from the patterns' number, lengths and alphabet. Whatever it picks,
//! a search takes time linear in the text, the patterns and the matches reported.

// To follow one search through the code, read in this order:
//
// 1. `builder`: the rules prepare the patterns into keys, and `engine::plan` builds an engine for
//    those. Both end up in `tables`, which a `set` shares with its clones.
// 2. `matches`, `stream` and `lines`: each kind of search drives a `cursor`.
// 3. `cursor`: takes the text one `block` at a time through `rule`, `engine` and `rule` again.
//
// A *pattern* is what the user gave, and a *key* is what the engines look for. A *candidate* has
// passed a prefilter, a *hit* is an exact occurrence of a key in a block, and a *match* is a hit
// that the rules and the semantics have kept, at its place in the text.

mod algorithm;
mod block;
mod builder;
mod chains;
mod cursor;
mod engine;
mod first_per_line;
mod hash;
mod keep_case;
mod kmers;
mod lines;
mod matches;
mod names;
mod patterns;
mod planes;
mod positions;
mod replace;
mod rule;
mod saved;
mod semantics;
mod sequences;
mod set;
mod stream;
mod tables;
#[cfg(test)]
pub(crate) mod tests;

pub use crate::store::rows::Row;
pub use algorithm::Algorithm;
pub use builder::Builder;
#[cfg(feature = "explain")]
pub(crate) use engine::{Filed, Trace};
pub use keep_case::keep_case;
pub use matches::Matches;
pub use rule::dna::Strand;
pub use rule::edits::Edits;
pub use rule::indicators::IndicatorKind;
#[cfg(feature = "input")]
pub(crate) use rule::indicators::{Entry, Exceptions, IndicatorList, refang};
pub use semantics::{Boundary, Match, Semantics};
pub use set::Set;
pub use stream::ReaderMatches;
#[cfg(feature = "input")]
pub(crate) use {
    cursor::Cursor,
    lines::LineSearch,
    patterns::Collector,
    replace::{Part, Parts, Written},
    rule::LineEnds,
    semantics::Detail,
    sequences::Sequences,
    stream::next_attempt,
};
