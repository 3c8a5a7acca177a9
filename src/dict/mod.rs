//! Weighted dictionaries: lookup, completion, search as you type and spelling correction from one file.
//!
//! ```
//! use strawl::dict::Dictionary;
//!
//! let dictionary = Dictionary::new([("pear", 5), ("pan", 9), ("pant", 2), ("tea", 7)])?;
//!
//! assert_eq!(dictionary.get("pear"), Some(5));
//! assert_eq!(dictionary.count("pa"), 2);
//! assert_eq!(dictionary.complete("p", 1)[0].key(), b"pan");
//! assert_eq!(dictionary.fuzzy("pea", 1, 10)?[0].key(), b"tea");
//! assert_eq!(dictionary.suggest("epa", 1)?[0].key(), b"pan");
//! assert_eq!(dictionary.correct("paer tea")?.text(), b"pear tea");
//! # Ok::<(), strawl::Error>(())
//! ```
//!
//! The folded keys form a trie whose equal subtrees are stored once (a DAWG). Its edges count keys, so
//! a walk turns a key into its *rank* in byte order, and a prefix into a range of ranks.
//!
//! An *entry* is what a query returns. Each key has one, unless rows are kept: then the rows with the same
//! key are *namesakes*, and each is an entry. Entries are numbered by key and then by their place in the
//! input. Weights, spellings and rows are arrays by that number, so they do not keep subtrees from being shared.
//! Aliases and later words are *terms*, which have a second trie.

mod arrays;
mod build;
mod correct;
mod dictionary;
mod entry;
mod iter;
mod limits;
mod options;
mod queries;
mod rows;
mod suggest;
mod tables;
mod terms;
#[cfg(test)]
mod tests;
mod trie;

pub use build::{Builder, Repeats, Table};
pub use correct::{Change, Correction};
pub use dictionary::Dictionary;
pub use entry::{Entry, Match};
pub use iter::{Conflicts, Entries};
#[cfg(feature = "cli")]
pub(crate) use limits::MAX_DISTANCE;
pub use suggest::{Suggester, Suggestion};

pub use crate::store::rows::Row;
