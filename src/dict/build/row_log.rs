//! The rows that were inserted, in their order.

use hashbrown::HashMap;

use crate::dict::limits::{MAX_SEPARATOR_LEN, check_room};
use crate::dict::rows::{EntryRow, EntryRows, Layout};
use crate::store::rows::RowsBuilder;
use crate::store::{Room, recoverable};
use crate::{Error, Result};

/// The columns of the rows for [`Builder::insert_row`](super::Builder::insert_row).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Table {
    names: Vec<String>,
    pub(super) layout: Layout,
}

impl Table {
    /// A table with this header, whose keys are in `key_column`. Columns are counted from 0.
    pub fn new(names: impl IntoIterator<Item: Into<String>>, key_column: usize) -> Self {
        let names = names.into_iter().map(Into::into).collect();
        Self { names, layout: Layout::new(key_column.try_into().unwrap_or(u32::MAX)) }
    }

    /// Says that `column` holds other names of each entry, with `separator` between them.
    /// [`suggest`](crate::dict::Dictionary::suggest) finds the entry by those too.
    ///
    /// # Errors
    ///
    /// If `column` holds the keys, or if the separator is empty or longer than 20 bytes.
    pub fn aliases(self, column: usize, separator: impl AsRef<[u8]>) -> Result<Self> {
        if column == self.layout.key_column as usize {
            return Err(Error::invalid("the keys and the aliases must be in different columns"));
        }
        let layout = self.layout.with_aliases(column, separator.as_ref()).ok_or_else(|| {
            Error::invalid(format!("the separator of aliases must have from 1 to {MAX_SEPARATOR_LEN} bytes"))
        })?;
        Ok(Self { layout, ..self })
    }

    pub(super) fn hidden() -> Self {
        Self { names: Vec::new(), layout: Layout::HIDDEN }
    }

    pub(super) fn of(row: EntryRow) -> Self {
        Self { names: row.row.header().map(String::from).collect(), layout: *row.layout }
    }
}

#[derive(Default)]
pub(super) struct RowLog {
    rows: RowsBuilder,
    weights: Vec<u64>,
    tables: Vec<Table>,
    numbers: HashMap<Table, usize>,
    /// The number of the last row's table.
    current: usize,
}

/// A finished [`RowLog`]. Its rows are numbered in the order of their insertion.
pub(super) struct LoggedRows {
    pub rows: EntryRows,
    pub weights: Vec<u64>,
    tables: Vec<Table>,
}

impl RowLog {
    pub(super) fn push(
        &mut self,
        table: &Table,
        cells: impl Iterator<Item: AsRef<[u8]>>,
        weight: u64,
    ) -> Result<()> {
        check_room(self.weights.len(), "rows")?;
        self.weights.try_make_room(1)?;
        if self.tables.get(self.current) != Some(table) {
            self.switch_to(table);
        }
        recoverable(|| {
            self.rows.push(self.weights.len() as u32, cells);
            Ok(())
        })?;
        self.weights.push(weight);
        Ok(())
    }

    fn switch_to(&mut self, table: &Table) {
        if let Some(&number) = self.numbers.get(table) {
            self.current = number;
            return self.rows.resume_table(number);
        }
        self.current = self.tables.len();
        self.numbers.insert(table.clone(), self.current);
        self.tables.push(table.clone());
        self.rows.begin_table(&table.names);
    }

    pub(super) fn finish(self) -> LoggedRows {
        let layouts = Vec::from_iter(self.tables.iter().map(|table| table.layout)).into();
        let rows = EntryRows { rows: self.rows.finish().unwrap_or_default(), layouts };
        LoggedRows { rows, weights: self.weights, tables: self.tables }
    }
}

impl LoggedRows {
    pub(super) fn get(&self, number: usize) -> EntryRow<'_> {
        self.rows.get(number as u32).expect("the row was logged")
    }

    /// A builder without rows, in which the tables have the same numbers as here.
    pub(super) fn builder_with_same_tables(&self) -> RowsBuilder {
        let mut builder = RowsBuilder::default();
        self.tables.iter().for_each(|table| builder.begin_table(&table.names));
        builder
    }
}
