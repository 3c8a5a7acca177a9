//! Aho-Corasick, for short or dense keys, and for the blocks in which the filters pass too much.
//!
//! `scan` and `build` hold the automaton as a double array, which takes any number of keys. `dense` holds
//! it as a full table, for a few keys.

mod build;
mod dense;
mod scan;

pub(crate) use build::{automata, automaton};
pub(crate) use dense::Dense;
pub(crate) use scan::{Automaton, Output};
