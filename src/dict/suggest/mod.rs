//! Search as you type.
//!
//! For each number of edits from 0 on, a fuzzy walk of the keys' trie and one of the terms' trie give ranges
//! of postings. Those are read best first, until there are enough entries. So the cost does not grow with the
//! number of entries that match.

mod filter;
mod search;
mod suggester;

pub use suggester::{Suggester, Suggestion};
