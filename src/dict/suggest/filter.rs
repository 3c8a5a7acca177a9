//! Keeping only the rows that have certain cells.
//!
//! At first a search checks the row of each entry that it finds, which needs no preparation but is slow if
//! few rows pass. So a filter counts the rows that it refuses. Once they have cost as much as reading every
//! row would, it does that, and ranks the postings of the passing rows in a *selection*. From then on,
//! searches never meet another row.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::dict::arrays::{Ranking, Weights};
use crate::dict::rows::EntryRows;
use crate::dict::tables::Tables;
use crate::dict::terms::{Packing, Posting};
use crate::{Cause, Error, Message, Result, Setting};

/// Checking one row out of order takes about as long as checking this many in order.
const ROWS_PER_REFUSAL: usize = 8;
/// An error lists at most this many columns.
const MAX_LISTED: usize = 40;

pub(super) struct Filter {
    conditions: Vec<Condition>,
    refused: AtomicUsize,
    selection: OnceLock<Selection>,
}

/// One column, and the cells that it may have.
#[derive(Clone)]
struct Condition {
    /// The column's index in each table that has it.
    indexes: Vec<Option<usize>>,
    values: Vec<Vec<u8>>,
}

impl Filter {
    /// The conditions of `earlier`, and one more.
    pub(super) fn new(rows: &EntryRows, earlier: Option<&Self>, column: &str, value: &[u8]) -> Result<Self> {
        let indexes = column_indexes(rows, column)?;
        let mut conditions = earlier.map_or_else(Vec::new, |earlier| earlier.conditions.clone());
        match conditions.iter_mut().find(|condition| condition.indexes == indexes) {
            Some(condition) => condition.values.push(value.to_vec()),
            None => conditions.push(Condition { indexes, values: vec![value.to_vec()] }),
        }
        Ok(Self { conditions, refused: AtomicUsize::new(0), selection: OnceLock::new() })
    }

    #[inline]
    fn passes(&self, tables: &Tables, entry: u32) -> bool {
        let Some(row) = tables.rows.get(entry) else { return false };
        self.conditions.iter().all(|Condition { indexes, values }| {
            let Some(&Some(index)) = indexes.get(row.row.table()) else { return false };
            let is_allowed = |cell: &[u8]| values.iter().any(|value| value == cell);
            if index == row.layout.key_column as usize {
                return tables.entry_at(entry).is_some_and(|entry| is_allowed(&entry.key));
            }
            is_allowed(row.row.cells().nth(index).unwrap_or_default())
        })
    }

    /// Whether a selection is worth making, if `more` rows are refused beyond those that are counted.
    fn has_refused_too_many(&self, tables: &Tables, more: usize) -> bool {
        self.refused.load(Relaxed) + more > tables.rows.rows.len() / ROWS_PER_REFUSAL
    }

    /// The selection, once enough rows have been refused.
    pub(super) fn selection(&self, tables: &Tables) -> Option<&Selection> {
        self.has_refused_too_many(tables, 0).then(|| self.selection.get_or_init(|| self.select(tables)))
    }

    fn select(&self, tables: &Tables) -> Selection {
        let Tables { rows, terms, weights, namesakes, .. } = tables;
        let entries = Vec::from_iter(rows.rows.owners().filter(|&entry| self.passes(tables, entry)));
        let mut passing = vec![0u64; namesakes.len().div_ceil(u64::BITS) as usize];
        let word_and_bit = |entry: u32| ((entry / u64::BITS) as usize, 1 << (entry % u64::BITS));
        for (word, bit) in entries.iter().copied().map(word_and_bit) {
            if let Some(word) = passing.get_mut(word) {
                *word |= bit;
            }
        }
        let postings = (0..terms.groups.len()).map(|position| (position, terms.posting(position)));
        let postings = postings.filter(|(_, posting)| {
            let (word, bit) = word_and_bit(posting.entry);
            passing.get(word).is_some_and(|word| word & bit != 0)
        });
        Selection {
            terms: Subset::new(postings, weights),
            keys: Subset::new(entries.into_iter().map(|entry| (entry, Posting::of_key(entry))), weights),
        }
    }

    pub(super) fn row_by_row(&self) -> RowByRow<'_> {
        RowByRow { filter: self, refused: 0 }
    }
}

/// A filter during one search without a selection. Its refusals are added to the filter's when it is dropped.
pub(super) struct RowByRow<'a> {
    filter: &'a Filter,
    refused: usize,
}

impl RowByRow<'_> {
    /// `None` if the search should begin again with a selection.
    pub(super) fn passes(&mut self, tables: &Tables, entry: u32) -> Option<bool> {
        if self.filter.passes(tables, entry) {
            return Some(true);
        }
        self.refused += 1;
        (!self.filter.has_refused_too_many(tables, self.refused)).then_some(false)
    }
}

impl Drop for RowByRow<'_> {
    fn drop(&mut self) {
        self.filter.refused.fetch_add(self.refused, Relaxed);
    }
}

/// The postings of the rows that pass a filter.
pub(super) struct Selection {
    pub keys: Subset,
    pub terms: Subset,
}

/// Some of the postings of the keys or of the terms.
pub(super) struct Subset {
    /// Where each stands among all of them, in ascending order.
    positions: Vec<u32>,
    postings: Ranking,
}

impl Subset {
    fn new(members: impl Iterator<Item = (u32, Posting)>, weights: &Weights) -> Self {
        let (positions, numbers) =
            members.map(|(position, posting)| (position, Packing::WIDEST.pack(posting))).unzip();
        Self {
            positions,
            postings: Ranking::new(numbers, |number| Packing::WIDEST.unpack(number).priority(weights)),
        }
    }

    /// The members whose positions lie in `ranges`, best first.
    pub(super) fn best_first(
        &self,
        ranges: impl Iterator<Item = Range<u32>>,
        weights: &Weights,
    ) -> impl Iterator<Item = Posting> {
        let members_before =
            |position: u32| self.positions.partition_point(|&member| member < position) as u32;
        let ranges = ranges.map(move |range| members_before(range.start)..members_before(range.end));
        let members =
            self.postings.best_first(ranges, |number| Packing::WIDEST.unpack(number).priority(weights));
        members.map(|member| Packing::WIDEST.unpack(self.postings.get(member)))
    }
}

/// The index of a column in each table. A name that differs in case counts only if none is exact.
fn column_indexes(rows: &EntryRows, column: &str) -> Result<Vec<Option<usize>>> {
    let names =
        |table: usize| rows.rows.column_names(table).filter(move |_| !rows.layouts[table].is_hidden());
    let lowercase = column.trim().to_lowercase();
    let index_in = |table: usize| {
        let exact = names(table).position(|name| name == column);
        exact.or_else(|| names(table).position(|name| name.to_lowercase() == lowercase))
    };
    let indexes = Vec::from_iter((0..rows.layouts.len()).map(index_in));
    if indexes.iter().any(Option::is_some) {
        return Ok(indexes);
    }

    let mut listed = Vec::new();
    for name in (0..rows.layouts.len()).flat_map(names).map(|name| format!("'{name:.60}'")) {
        if listed.len() == MAX_LISTED {
            listed.push("...".into());
            break;
        } else if !listed.contains(&name) {
            listed.push(name);
        }
    }
    let missing =
        |why: &str| Message::new(Cause::MissingField, format!("there is no column '{column}'{why}"));
    Err(Error::invalid(if listed.is_empty() {
        missing(": the dictionary has no rows").remedy("build it with {}", [Setting::Rows])
    } else {
        missing(&format!("; the columns are {}", listed.join(", ")))
    }))
}
