//! The iterators over a dictionary.

use std::fmt;
use std::iter::FusedIterator;

use super::trie::Keys;
use super::{Dictionary, Entry};

/// The iterator of [`Dictionary::list`]. It shares the dictionary's memory, and may outlive it.
#[derive(Clone)]
#[must_use]
pub struct Entries {
    dictionary: Dictionary,
    keys: Keys,
}

impl Entries {
    pub(super) fn new(dictionary: &Dictionary, folded_prefix: &[u8]) -> Self {
        Self { dictionary: dictionary.clone(), keys: dictionary.trie().keys(folded_prefix) }
    }
}

impl Iterator for Entries {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        self.keys
            .advance(self.dictionary.trie())
            .map(|(key, rank)| self.dictionary.entry_of(rank, key.to_vec()))
    }
}

impl FusedIterator for Entries {}

impl IntoIterator for &Dictionary {
    type Item = Entry;
    type IntoIter = Entries;

    fn into_iter(self) -> Entries {
        self.iter()
    }
}

/// The iterator of [`Dictionary::conflicts`].
#[derive(Clone)]
#[must_use]
pub struct Conflicts {
    all: Entries,
    previous: Vec<u8>,
}

impl Conflicts {
    pub(super) fn new(dictionary: &Dictionary) -> Self {
        Self { all: Entries::new(dictionary, b""), previous: Vec::new() }
    }
}

impl Iterator for Conflicts {
    type Item = (Entry, Entry);

    fn next(&mut self) -> Option<Self::Item> {
        let dictionary = &self.all.dictionary;
        loop {
            let (key, rank) = self.all.keys.advance(dictionary.trie())?;
            let conflict = (rank > 0 && key.starts_with(&self.previous)).then(|| {
                (
                    dictionary.entry_of(rank - 1, self.previous.clone()),
                    dictionary.entry_of(rank, key.to_vec()),
                )
            });
            key.clone_into(&mut self.previous);
            if conflict.is_some() {
                return conflict;
            }
        }
    }
}

impl FusedIterator for Conflicts {}

impl fmt::Debug for Entries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}

impl fmt::Debug for Conflicts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Conflicts").finish_non_exhaustive()
    }
}
