//! Finding a list of keys in a block of text. Every strategy that looks for exact bytes builds on this.
//!
//! | file | job |
//! |---|---|
//! | `index`, `saved` | the keys together with their engines, in memory and in a file |
//! | `query` | an index, with the rules and the semantics of one search |
//! | `chains` | from the longest key at a position, which is all that an automaton gives, to the other keys there |
//! | `first_per_line` | choosing a scan that stops at one hit in each line |

mod chains;
mod first_per_line;
mod index;
mod query;
mod saved;

pub(crate) use first_per_line::FirstPerLine;
#[cfg(test)]
pub(crate) use index::FORCED_LEVEL;
pub(crate) use index::KeyIndex;
pub(crate) use query::Query;
