//! Count and locate any substring of a corpus, find its repeats, check overlap, and deduplicate.
//!
//! An [`Index`] holds the text of its documents and a suffix array for each *shard*, a slice of
//! that text small enough to sort within the memory allowed. No answer depends on the shards, and
//! no match crosses two documents. Lengths and offsets are in bytes.
//!
//! ```
//! use strawl::index::Index;
//!
//! let index = Index::new(["the quick brown fox", "the lazy dog"])?;
//! assert_eq!(index.count("the "), 2);
//! assert!(index.locate("o").map(|hit| (hit.document(), hit.offset())).eq([(0, 12), (0, 17), (1, 10)]));
//! assert_eq!(index.overlap("a quick brownie", 8)?.covered(), 12);
//! # Ok::<(), strawl::Error>(())
//! ```

pub(crate) mod bits;
mod build;
mod catalog;
pub(crate) mod copies;
mod corpus;
pub(crate) mod cut;
pub(crate) mod dedup;
mod interval_stack;
mod intervals;
mod locate;
mod overlap;
mod part;
mod repeats;
mod sampled_lcp;
mod search;
mod separated;
mod spill_vec;
pub(crate) mod spool;
#[cfg(feature = "input")]
mod summary;
#[cfg(test)]
mod tests;
pub(crate) mod work;

pub use build::Builder;
pub use catalog::Document;
pub use corpus::Index;
pub use cut::Cut;
pub use dedup::Dedup;
pub use locate::Hit;
pub use overlap::{Overlap, Span};
pub use repeats::{Repeat, RepeatSearch, Repeats};
#[cfg(feature = "input")]
pub use summary::Summary;
