//! Spelling correction of a whole query.
//!
//! This is the noisy channel model. A *reading* of some typed text is a sequence of keys. Its *cost* is the
//! negative logarithm of its probability: each key costs by its share of all weights, and each slip by how
//! rarely people make it. The cheapest reading of the query is found by dynamic programming over its words.

mod capitals;
mod correction;
mod lexicon;
mod split;
mod typos;
mod words;

pub use correction::{Change, Correction};
