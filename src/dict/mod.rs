//! Weighted dictionaries: lookup, prefix counts, completion and fuzzy search from one small file.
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
//! # Ok::<(), strawl::Error>(())
//! ```
//!
//! The keys form a trie whose equal subtrees are stored once (a DAWG).
//! Its edges count keys, so a walk
//! turns a key into its *rank* in byte order, and a prefix into a range of ranks. Weights and
//! spellings are arrays by rank, and so do not keep subtrees from being shared.

mod builder;
mod counts;
mod dictionary;
mod endings;
mod entry;
mod fuzzy;
mod ignored;
mod iter;
mod keys;
mod labels;
mod levenshtein;
mod limits;
mod minimize;
mod node;
mod packed;
mod queries;
mod spellings;
#[cfg(test)]
mod tests;
mod trie;
mod weights;

pub use builder::Builder;
pub use dictionary::Dictionary;
pub use entry::{Entry, Match};
pub use iter::{Conflicts, Entries};
pub(crate) use limits::MAX_DISTANCE;
