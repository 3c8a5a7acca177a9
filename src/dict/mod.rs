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
//! The keys form a trie whose equal subtrees are stored once. Its edges count keys, so a walk
//! turns a key into its *rank* in byte order, and a prefix into a range of ranks. Weights and
//! spellings are arrays by rank, and so do not keep subtrees from being shared.

mod builder;
mod dictionary;
mod endings;
mod fuzzy;
mod iter;
mod keys;
#[allow(unsafe_code)]
mod labels;
mod levenshtein;
mod minimize;
mod node;
mod packed;
mod queries;
mod spellings;
mod tally;
#[cfg(test)]
mod tests;
mod trie;
mod weights;

pub use builder::Builder;
pub use dictionary::Dictionary;
pub use iter::{Conflicts, Entries};

/// The greatest edit distance that a search takes.
pub(crate) const MAX_DISTANCE: usize = 3;

/// The most keys in a dictionary. Ranks have 32 bits.
const MAX_KEYS: usize = u32::MAX as usize;

/// The longest key, in bytes.
const MAX_KEY_LEN: usize = 16 << 20;

/// A key and its weight.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub(crate) key: Vec<u8>,
    pub(crate) weight: u64,
}

impl Entry {
    /// The key, as it was spelled when it was inserted.
    #[inline]
    pub fn key(&self) -> &[u8] {
        &self.key
    }

    /// The sum of the weights that it was inserted with.
    #[inline]
    pub fn weight(&self) -> u64 {
        self.weight
    }

    /// The key, without a copy.
    pub fn into_key(self) -> Vec<u8> {
        self.key
    }
}

/// A key that [`Dictionary::fuzzy`] found.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    pub(crate) key: Vec<u8>,
    pub(crate) distance: usize,
    pub(crate) weight: u64,
}

impl Match {
    /// The key, as it was spelled when it was inserted.
    #[inline]
    pub fn key(&self) -> &[u8] {
        &self.key
    }

    /// Its Levenshtein distance from the query, in characters.
    #[inline]
    pub fn distance(&self) -> usize {
        self.distance
    }

    /// The sum of the weights that it was inserted with.
    #[inline]
    pub fn weight(&self) -> u64 {
        self.weight
    }

    /// The key, without a copy.
    pub fn into_key(self) -> Vec<u8> {
        self.key
    }
}
