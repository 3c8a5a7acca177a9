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

mod builder;
mod chains;
mod cursor;
mod edges;
mod engine;
mod exact;
mod fold;
mod growing;
mod hash;
mod lines;
mod patterns;
mod positions;
mod replace;
mod rows;
mod saved;
mod semantics;
mod set;
mod stream;
#[cfg(test)]
mod tests;
mod thrift;

pub use builder::{Algorithm, Builder};
pub use rows::Row;
pub use semantics::{Boundary, Match, Semantics};
pub use set::{Matches, Set};
pub use stream::ReaderMatches;
#[cfg(feature = "input")]
pub(crate) use {cursor::Cursor, edges::LineEnds, lines::LineSearch, patterns::Collector};
