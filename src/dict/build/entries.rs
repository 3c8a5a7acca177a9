//! From what was inserted to the entries, in the order of their folded keys.

use hashbrown::HashSet;

use super::REPORT_EVERY;
use super::counts::{CountedKeys, Repeats, overflow};
use super::keys::{Record, Records};
use super::row_log::LoggedRows;
use crate::dict::arrays::{Groups, GroupsBuilder, SpellingsBuilder, Weights};
use crate::dict::limits::{MAX_KEY_LEN, check_room};
use crate::dict::options::Options;
use crate::dict::rows::{EntryRow, EntryRows};
use crate::dict::tables::Tables;
use crate::dict::terms::Terms;
use crate::dict::trie::{Dawg, DawgBuilder, Endings};
use crate::progress::Reporter;
use crate::store::rows::RowsBuilder;
use crate::store::{Room, collected};
use crate::{Error, Result};

/// Everything that a builder was given.
pub(super) struct Inserted {
    pub options: Options,
    pub counted: CountedKeys,
    pub logged: LoggedRows,
    /// The keys to leave out, as they were spelled.
    pub left_out: Records,
}

/// The arrays by entry, while they are filled.
struct Entries {
    len: usize,
    weights: Vec<u64>,
    spellings: SpellingsBuilder,
    rows: RowsBuilder,
}

impl Inserted {
    /// The tables of the dictionary, as yet without terms, and its folded keys in order.
    pub(super) fn into_tables(self, threads: usize, progress: &Reporter) -> Result<(Tables, Records)> {
        let options = self.options;
        let mut entries = Entries {
            len: 0,
            weights: Vec::new(),
            spellings: SpellingsBuilder::new(options),
            rows: self.logged.builder_with_same_tables(),
        };
        let layouts = self.logged.rows.layouts.clone();
        progress.report("sorting", 0, 0)?;
        let (keys, namesakes) = if options.folds() || !layouts.is_empty() || !self.left_out.is_empty() {
            self.merge(&mut entries, threads, progress)?
        } else {
            // Each inserted key is an entry as it stands, so the keys need no second copy.
            let mut keys = self.counted.keys;
            keys.sort(threads);
            entries.weights = collected(keys.records.iter().map(|record| record.value));
            let namesakes = Groups::singles(keys.len() as u32);
            (keys, namesakes)
        };
        let tables = Tables {
            options,
            keys: trie_of(&keys, progress)?,
            namesakes,
            weights: Weights::new(entries.weights),
            spellings: entries.spellings.finish(),
            rows: entries.rows.finish().map(|rows| EntryRows { rows, layouts }).unwrap_or_default(),
            terms: Terms::default(),
        };
        Ok((tables, keys))
    }

    /// Fills `entries`. Returns the distinct folded keys in order, and the entries of each.
    fn merge(self, entries: &mut Entries, threads: usize, progress: &Reporter) -> Result<(Records, Groups)> {
        let mut folded = self.folded_keys()?;
        folded.sort(threads);
        let left_out: HashSet<_> = self.left_out.keys().map(|key| self.options.fold(key)).collect();
        let mut distinct = Vec::new();
        let mut namesakes = GroupsBuilder::default();
        let mut done = 0;
        for (number, group) in folded.groups().enumerate() {
            if number % REPORT_EVERY == 0 {
                progress.report("folding", done as u64, folded.len() as u64)?;
            }
            done += group.len();
            let key = folded.key(&group[0]);
            if left_out.contains(key) {
                continue;
            }
            let first_entry = entries.len;
            self.push_entries(group, key, entries)?;
            namesakes.push(entries.len - first_entry);
            distinct.make_room(1);
            distinct.push(group[0]);
        }
        folded.records = distinct;
        Ok((folded, namesakes.finish()))
    }

    /// The folded form of each counted key, and then of each row's key. A record's value is its position.
    fn folded_keys(&self) -> Result<Records> {
        let row_keys = (0..self.logged.weights.len()).map(|number| self.logged.get(number).key());
        let mut records = Records::default();
        let mut folded = Vec::new();
        for (key, position) in self.counted.keys.keys().chain(row_keys).zip(0..) {
            self.options.fold_into(key, &mut folded);
            if self.options.normalizes() && folded.len() > MAX_KEY_LEN {
                let len = folded.len();
                return Err(Error::limit(format!(
                    "a normalised key of {len} bytes; the limit is {MAX_KEY_LEN}"
                )));
            }
            records.push(&folded, position)?;
        }
        Ok(records)
    }

    /// Adds the entries of one folded key: one for all its counted spellings, and one for each visible row.
    fn push_entries(&self, group: &[Record], folded: &[u8], entries: &mut Entries) -> Result<()> {
        let counted_len = self.counted.keys.len();
        let (counted, logged) =
            group.split_at(group.partition_point(|record| record.value < counted_len as u64));
        let row_numbers = || logged.iter().map(|record| record.value as usize - counted_len);
        if !counted.is_empty() {
            let (spelling, weight) = self.merge_spellings(counted)?;
            let rows = row_numbers().map(|number| self.logged.get(number));
            entries.push_aliases(rows.filter(|row| row.layout.is_hidden()));
            entries.push(spelling, folded, weight)?;
        }
        for number in row_numbers() {
            let row = self.logged.get(number);
            if !row.layout.is_hidden() {
                entries.push_row(row.row.table(), row.with_key(b"").row.cells());
                entries.push(row.key(), folded, self.logged.weights[number])?;
            }
        }
        Ok(())
    }

    /// The spelling and the weight of the one entry that counted keys with the same folded form become.
    fn merge_spellings(&self, group: &[Record]) -> Result<(&[u8], u64)> {
        let CountedKeys { keys, repeats, .. } = &self.counted;
        let indexes = || group.iter().map(|record| record.value as usize);
        let weight = |index: usize| keys.records[index].value;
        let spelling = |index: usize| keys.key(&keys.records[index]);
        let chosen = match repeats {
            Repeats::Sum | Repeats::Max => indexes().max_by_key(|&index| (weight(index), spelling(index))),
            Repeats::Last => indexes().max_by_key(|&index| self.counted.last_insertion(index)),
        };
        let chosen = chosen.expect("a group is not empty");
        let merged = match repeats {
            Repeats::Sum => indexes().map(weight).try_fold(0, u64::checked_add),
            Repeats::Max | Repeats::Last => Some(weight(chosen)),
        };
        Ok((spelling(chosen), merged.ok_or_else(|| overflow(spelling(chosen)))?))
    }
}

impl Entries {
    /// Gives the next entry the aliases of all `hidden_rows`, each once.
    fn push_aliases<'a>(&mut self, hidden_rows: impl Iterator<Item = EntryRow<'a>>) {
        let mut hidden_rows = hidden_rows.peekable();
        let Some(table) = hidden_rows.peek().map(|row| row.row.table()) else { return };
        let mut seen = HashSet::new();
        let aliases = hidden_rows.flat_map(EntryRow::aliases).filter(|&alias| seen.insert(alias));
        self.push_row(table, std::iter::once(&b""[..]).chain(aliases));
    }

    /// Gives the next entry a row.
    fn push_row<'a>(&mut self, table: usize, cells: impl Iterator<Item = &'a [u8]>) {
        self.rows.resume_table(table);
        self.rows.push(self.len as u32, cells);
    }

    fn push(&mut self, spelling: &[u8], folded: &[u8], weight: u64) -> Result<()> {
        self.spellings.push(spelling, folded);
        check_room(self.len, "entries")?;
        self.weights.make_room(1);
        self.weights.push(weight);
        self.len += 1;
        Ok(())
    }
}

fn trie_of(keys: &Records, progress: &Reporter) -> Result<Dawg> {
    let mut dawg = DawgBuilder::new(keys.len(), Endings::of(keys.keys()));
    for (rank, record) in keys.records.iter().enumerate() {
        if rank % REPORT_EVERY == 0 {
            progress.report("building", rank as u64, keys.len() as u64)?;
        }
        keys.prefetch(rank + 16);
        if let Some([previous, ahead, next]) = keys.records.get(rank + 4..rank + 7) {
            dawg.prefetch(keys.key(previous), keys.key(ahead), keys.key(next));
        }
        dawg.add(keys.key(record), keys.records.get(rank + 1).map_or(&[], |next| keys.key(next)));
    }
    Ok(dawg.finish())
}
