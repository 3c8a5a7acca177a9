//! What the queries of a dictionary return.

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

    /// Its weight. By default that is the sum of the weights that it was inserted with.
    #[inline]
    pub fn weight(&self) -> u64 {
        self.weight
    }

    /// The key, without a copy.
    pub fn into_key(self) -> Vec<u8> {
        self.key
    }
}

/// A key that [`Dictionary::fuzzy`](super::Dictionary::fuzzy) found.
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

    /// Its weight. By default that is the sum of the weights that it was inserted with.
    #[inline]
    pub fn weight(&self) -> u64 {
        self.weight
    }

    /// The key, without a copy.
    pub fn into_key(self) -> Vec<u8> {
        self.key
    }
}
