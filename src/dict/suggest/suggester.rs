//! The settings of a search as you type, and what it returns.

use std::fmt;
use std::sync::Arc;

use super::filter::Filter;
use super::search::Search;
use crate::Result;
use crate::dict::limits::{check_distance, query_chars};
use crate::dict::{Dictionary, Entry};
use crate::store::rows::Row;

impl Dictionary {
    /// The `limit` best entries for what has been typed so far.
    ///
    /// An entry is found if its key, one of its aliases or, with
    /// [`word_starts`](crate::dict::Builder::word_starts), a later word of those begins with `text`, or nearly
    /// so. No edit is allowed below three characters, one up to five, and two from six on. Swapping two
    /// neighbours is one edit.
    ///
    /// Fewer edits come first, then the start of a name before a later word, then the heavier entry. Ties are
    /// settled by key, and then by the order of insertion.
    ///
    /// # Errors
    ///
    /// If `text` has more than 256 characters.
    pub fn suggest(&self, text: impl AsRef<[u8]>, limit: usize) -> Result<Vec<Suggestion>> {
        self.suggester().suggest(text, limit)
    }

    /// A way to [`suggest`](Self::suggest) with a filter, or with a fixed number of edits.
    pub fn suggester(&self) -> Suggester {
        Suggester { dictionary: self.clone(), distance: None, filter: None }
    }
}

/// A dictionary with settings for [`suggest`](Dictionary::suggest).
///
/// Keep it for many queries: a filter that few rows pass remembers those rows, and clones share them.
///
/// ```
/// use strawl::dict::{Dictionary, Table};
///
/// let table = Table::new(["name", "state"], 0);
/// let mut builder = Dictionary::builder().keep_rows(true);
/// builder.insert_row(&table, &["Springfield", "MO"], 169)?;
/// builder.insert_row(&table, &["Springfield", "IL"], 114)?;
/// let illinois = builder.build()?.suggester().filter("state", "IL")?;
/// assert_eq!(illinois.suggest("Sprnig", 10)?[0].weight(), 114);
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Suggester {
    dictionary: Dictionary,
    distance: Option<usize>,
    filter: Option<Arc<Filter>>,
}

impl Suggester {
    /// Allows `distance` edits, however long the text is.
    ///
    /// # Errors
    ///
    /// If `distance` is above 3.
    pub fn distance(self, distance: usize) -> Result<Self> {
        check_distance(distance)?;
        Ok(Self { distance: Some(distance), ..self })
    }

    /// Keeps only the rows that have exactly `value` in `column`. A row must pass the filter of every
    /// column, and several values for one column are alternatives.
    ///
    /// # Errors
    ///
    /// If the dictionary has no such column.
    pub fn filter(self, column: &str, value: impl AsRef<[u8]>) -> Result<Self> {
        let rows = &self.dictionary.tables().rows;
        let filter = Filter::new(rows, self.filter.as_deref(), column, value.as_ref())?;
        Ok(Self { filter: Some(filter.into()), ..self })
    }

    /// As [`Dictionary::suggest`].
    pub fn suggest(&self, text: impl AsRef<[u8]>, limit: usize) -> Result<Vec<Suggestion>> {
        let tables = self.dictionary.tables();
        query_chars(text.as_ref())?;
        let text = tables.options.fold(text.as_ref());
        let usual_distance = match query_chars(&text)? {
            ..3 => 0,
            3..6 => 1,
            6.. => 2,
        };
        let search = Search { tables, text: &text, filter: self.filter.as_deref(), limit };
        let hits = search.run(self.distance.unwrap_or(usual_distance));
        let mut suggestions = Vec::with_capacity(hits.len());
        suggestions.extend(hits.into_iter().filter_map(|(posting, distance)| {
            Some(Suggestion {
                entry: tables.entry_at(posting.entry)?,
                alias: tables.alias(posting.entry, posting.name).map(<[u8]>::to_vec),
                distance,
                number: posting.entry,
                dictionary: self.dictionary.clone(),
            })
        }));
        Ok(suggestions)
    }
}

impl fmt::Debug for Suggester {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Suggester").field("distance", &self.distance).finish_non_exhaustive()
    }
}

/// An entry that [`Dictionary::suggest`] found.
#[derive(Clone)]
pub struct Suggestion {
    entry: Entry,
    alias: Option<Vec<u8>>,
    distance: usize,
    number: u32,
    dictionary: Dictionary,
}

impl Suggestion {
    /// The entry's own name, as it was spelled when it was inserted.
    pub fn key(&self) -> &[u8] {
        self.entry.key()
    }

    /// The key or the alias that was found.
    pub fn matched(&self) -> &[u8] {
        self.alias.as_deref().unwrap_or(self.key())
    }

    /// The number of edits between the text and the beginning of what was found.
    pub fn distance(&self) -> usize {
        self.distance
    }

    /// The entry's weight.
    pub fn weight(&self) -> u64 {
        self.entry.weight()
    }

    /// The entry's row, if [rows were kept](crate::dict::Builder::keep_rows).
    pub fn row(&self) -> Option<Row<'_>> {
        let row = self.dictionary.tables().rows.get(self.number)?;
        (!row.layout.is_hidden()).then(|| row.with_key(self.key()).row)
    }
}

impl fmt::Debug for Suggestion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Suggestion")
            .field("key", &String::from_utf8_lossy(self.key()))
            .field("matched", &String::from_utf8_lossy(self.matched()))
            .field("distance", &self.distance)
            .field("weight", &self.weight())
            .field("row", &self.row())
            .finish()
    }
}
