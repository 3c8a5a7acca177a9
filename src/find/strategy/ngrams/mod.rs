//! Shared passages: the patterns are all *runs* of N words of each entry, its word n-grams.
//!
//! The text is folded and cut into words. A rolling hash of N words (Rabin-Karp) probes a Bloom filter, and
//! then a table of all places where a run stands in the list. A hash decides nothing: the words at such a
//! place are compared with those of the text.
//!
//! An entry's key is its folded words, each followed by one space.

mod build;
mod search;
mod strategy;
mod table;
mod words;

pub(crate) use build::NgramList;
pub use search::Coverage;
pub(crate) use strategy::{FORMAT, Ngrams, read};
