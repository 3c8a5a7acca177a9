//! Lookup, completion and fuzzy search among the keys.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;

use super::limits::check_distance;
use super::trie::{Place, fuzzy};
use super::{Conflicts, Dictionary, Entries, Entry, Match};
use crate::{Result, unicode};

/// "By key" below means in byte order, of the folded keys if anything is ignored. A character is a
/// Unicode scalar value in UTF-8, or a byte that is not part of one.
///
/// If [rows are kept](super::Builder::keep_rows), a key may have several entries. Queries that list or count
/// keys then list or count each of those, and the others take the heaviest.
impl Dictionary {
    /// The weight of `key`, in time proportional to its length.
    pub fn get(&self, key: impl AsRef<[u8]>) -> Option<u64> {
        let tables = self.tables();
        self.rank(key.as_ref()).map(|rank| tables.weights.get(tables.heaviest_namesake(rank)))
    }

    /// Whether `key` is a key.
    pub fn contains(&self, key: impl AsRef<[u8]>) -> bool {
        self.rank(key.as_ref()).is_some()
    }

    /// As [`get`](Self::get), with the dictionary's own spelling of the key.
    pub fn entry(&self, key: impl AsRef<[u8]>) -> Option<Entry> {
        let key = key.as_ref();
        self.rank(key).map(|rank| self.entry_of_rank(rank, self.folded(key).into_owned()))
    }

    /// All entries of `key`, in the order of their insertion. Only kept rows can be several.
    pub fn namesakes(&self, key: impl AsRef<[u8]>) -> Vec<Entry> {
        let folded = self.folded(key.as_ref());
        let rank = self.trie().rank(self.trie().root, &folded);
        rank.map_or_else(Vec::new, |rank| self.entries_of_rank(rank, &folded).collect())
    }

    /// The number of keys that begin with `prefix`, in time proportional to its length.
    pub fn count(&self, prefix: impl AsRef<[u8]>) -> u64 {
        self.place(&self.folded(prefix.as_ref())).map_or(0, |place| self.entries_under(place).len() as u64)
    }

    /// The `limit` heaviest keys that begin with `prefix`: by weight, then by key.
    ///
    /// The cost grows with `limit`, and only with the logarithm of the number of such keys.
    pub fn complete(&self, prefix: impl AsRef<[u8]>, limit: usize) -> Vec<Entry> {
        self.complete_folded(&self.folded(prefix.as_ref()), limit)
    }

    /// As [`complete`](Self::complete), but drops characters from the end of `prefix` until it
    /// has a completion.
    ///
    /// ```
    /// let dictionary = strawl::dict::Dictionary::new([("tea", 1), ("to", 2)])?;
    /// assert_eq!(dictionary.complete_nearest("text", 10), dictionary.complete("te", 10));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn complete_nearest(&self, prefix: impl AsRef<[u8]>, limit: usize) -> Vec<Entry> {
        let prefix = self.folded(prefix.as_ref());
        let matched = self.path(&prefix).count() - 1;
        self.complete_folded(&prefix[..unicode::floor_char_boundary(&prefix, matched)], limit)
    }

    /// The same dictionary, for whose fuzzy queries swapping two neighbours is one edit.
    ///
    /// ```
    /// let dictionary = strawl::dict::Dictionary::new([("receive", 1)])?.with_transpositions(true);
    /// assert_eq!(dictionary.fuzzy("recieve", 1, 10)?[0].distance(), 1);
    /// # Ok::<(), strawl::Error>(())
    /// ```
    #[must_use]
    pub fn with_transpositions(&self, transpositions: bool) -> Self {
        let mut dictionary = self.clone();
        dictionary.transpositions = transpositions;
        dictionary
    }

    /// The `limit` heaviest keys that begin with something at most `distance` edits from
    /// `prefix`: by weight, then by key.
    ///
    /// ```
    /// let dictionary = strawl::dict::Dictionary::new([("pear", 5), ("pan", 9)])?;
    /// assert_eq!(dictionary.complete_fuzzy("xea", 1, 10)?, dictionary.complete("pea", 10));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `distance` is above 3.
    pub fn complete_fuzzy(
        &self,
        prefix: impl AsRef<[u8]>,
        distance: usize,
        limit: usize,
    ) -> Result<Vec<Entry>> {
        check_distance(distance)?;
        let prefix = self.folded(prefix.as_ref());
        let ranks = fuzzy::completions(self.trie(), &prefix, distance, self.transpositions, |_| None);
        let ranges = Vec::from_iter(ranks.into_iter().map(|ranks| self.tables().namesakes.items(ranks)));
        Ok(self.heaviest(b"", self.trie().root, &ranges, limit))
    }

    /// The `limit` best keys at most `distance` edits from `word`: by distance, then by weight,
    /// then by key. An edit inserts, deletes or replaces one character.
    ///
    /// # Errors
    ///
    /// If `distance` is above 3.
    pub fn fuzzy(&self, word: impl AsRef<[u8]>, distance: usize, limit: usize) -> Result<Vec<Match>> {
        check_distance(distance)?;
        let word = self.folded(word.as_ref());
        let tables = self.tables();
        let mut matches = Vec::new();
        // Each distance costs many times the one before, and is not needed once the list is full.
        for distance in 0..=distance {
            let room = limit - matches.len();
            if room == 0 {
                break;
            }
            let near = fuzzy::keys_within(self.trie(), &word, distance, self.transpositions);
            let ranks = near.into_iter().filter(|&(_, edits)| edits == distance);
            let entries = ranks.flat_map(|(rank, _)| tables.namesakes.items_of(rank));
            let mut ranked = Vec::from_iter(entries.map(|entry| (Reverse(tables.weights.get(entry)), entry)));
            ranked.sort_unstable();
            let best = ranked.iter().take(room).filter_map(|&(_, entry)| tables.entry_at(entry));
            matches.extend(best.map(|Entry { key, weight }| Match { key, distance, weight }));
        }
        Ok(matches)
    }

    /// The keys that `text` begins with, shortest first.
    pub fn prefixes(&self, text: impl AsRef<[u8]>) -> Vec<Entry> {
        let text = self.folded(text.as_ref());
        let keys = self.path(&text).enumerate().filter(|&(_, place)| self.trie().is_key(place));
        keys.flat_map(|(len, place)| self.entries_of_rank(place.first, &text[..len])).collect()
    }

    /// The keys that begin with `prefix`, by key. The empty prefix gives all.
    pub fn list(&self, prefix: impl AsRef<[u8]>) -> Entries {
        Entries::new(self, &self.folded(prefix.as_ref()))
    }

    /// All keys, by key.
    pub fn iter(&self) -> Entries {
        self.list("")
    }

    /// Each key that begins the next key, with that one. If there is none, no key begins any
    /// other: the keys are a prefix code.
    pub fn conflicts(&self) -> Conflicts {
        Conflicts::new(self)
    }

    /// A query as the trie would hold it.
    #[inline(always)]
    fn folded<'a>(&self, query: &'a [u8]) -> Cow<'a, [u8]> {
        self.tables().options.fold(query)
    }

    fn rank(&self, key: &[u8]) -> Option<u32> {
        self.trie().rank(self.trie().root, &self.folded(key))
    }

    fn place(&self, folded: &[u8]) -> Option<Place> {
        self.trie().walk(self.trie().root, folded)
    }

    /// The places of the prefixes of `folded`, from the empty one for as long as there are any.
    fn path(&self, folded: &[u8]) -> impl Iterator<Item = Place> {
        let trie = self.trie();
        let mut bytes = folded.chunks(1);
        std::iter::successors(Some(trie.root), move |&place| trie.walk(place, bytes.next()?))
    }

    fn entries_under(&self, place: Place) -> Range<u32> {
        self.tables().namesakes.items(self.trie().ranks(place))
    }

    fn complete_folded(&self, prefix: &[u8], limit: usize) -> Vec<Entry> {
        let Some(place) = self.place(prefix) else { return Vec::new() };
        self.heaviest(prefix, place, &[self.entries_under(place)], limit)
    }

    /// The heaviest entries in `ranges`. Their keys all begin with `prefix`, which leads to `place`.
    fn heaviest(&self, prefix: &[u8], place: Place, ranges: &[Range<u32>], limit: usize) -> Vec<Entry> {
        let tables = self.tables();
        let numbers = tables.weights.heaviest(ranges, limit);
        let mut entries = Vec::with_capacity(numbers.len());
        entries.extend(numbers.into_iter().filter_map(|number| tables.entry_under(prefix, place, number)));
        entries
    }

    /// The heaviest entry of the key with this rank and this folded form.
    #[inline]
    pub(super) fn entry_of_rank(&self, rank: u32, folded: Vec<u8>) -> Entry {
        self.tables().entry(self.tables().heaviest_namesake(rank), folded)
    }

    fn entries_of_rank(&self, rank: u32, folded: &[u8]) -> impl Iterator<Item = Entry> {
        self.tables().namesakes.items_of(rank).map(|entry| self.tables().entry(entry, folded.to_vec()))
    }
}
