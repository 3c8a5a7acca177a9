//! The iterators over a dictionary.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use super::trie::Keys;
use super::{Dictionary, Entry};

/// The iterator of [`Dictionary::list`]. It shares the dictionary's memory, and may outlive it.
#[derive(Clone)]
#[must_use]
pub struct Entries {
    dictionary: Dictionary,
    keys: Keys,
    /// The entries of the current key that are still to come.
    namesakes: Range<u32>,
}

impl Entries {
    pub(super) fn new(dictionary: &Dictionary, folded_prefix: &[u8]) -> Self {
        Self { dictionary: dictionary.clone(), keys: dictionary.trie().keys(folded_prefix), namesakes: 0..0 }
    }

    /// The next entry with its number.
    pub(super) fn next_numbered(&mut self) -> Option<(u32, Entry)> {
        let tables = self.dictionary.tables();
        while self.namesakes.is_empty() {
            let (_, rank) = self.keys.advance(tables.keys.trie())?;
            let namesakes = tables.namesakes.items_of(rank);
            // Even in a damaged file, no entry comes twice.
            self.namesakes = namesakes.start.max(self.namesakes.end)..namesakes.end.max(self.namesakes.end);
        }
        let number = self.namesakes.next()?;
        Some((number, tables.entry(number, self.keys.current().to_vec())))
    }
}

impl Iterator for Entries {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        self.next_numbered().map(|(_, entry)| entry)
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
                    dictionary.entry_of_rank(rank - 1, self.previous.clone()),
                    dictionary.entry_of_rank(rank, key.to_vec()),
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
