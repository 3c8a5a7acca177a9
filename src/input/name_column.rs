//! The column of a list that names each of its entries.

use super::records::table::{Column, is_named};
use crate::{Cause, Error, Message, Result};

/// Follows the tables of some lists. Those without the column give no names, as a plain list does.
pub(super) struct NameColumn<'a> {
    column: &'a Column,
    /// Its place in the current table.
    index: Option<usize>,
    is_in_any_table: bool,
    /// The names in the first header, for a message.
    first_header: Option<String>,
}

impl<'a> NameColumn<'a> {
    pub(super) fn new(column: &'a Column) -> Self {
        Self { column, index: None, is_in_any_table: false, first_header: None }
    }

    /// The rows that follow are of a table with this header, which is empty if it has none.
    pub(super) fn begin_table<'n>(&mut self, mut names: impl Iterator<Item = &'n [u8]> + Clone) {
        if self.first_header.as_ref().is_none_or(String::is_empty) {
            let quoted: Vec<_> =
                names.clone().map(|name| format!("'{:.60}'", String::from_utf8_lossy(name))).collect();
            self.first_header = Some(quoted.join(", "));
        }
        self.index = match self.column {
            Column::Name(wanted) => {
                let exact = names.clone().position(|name| name == wanted.as_bytes());
                exact.or_else(|| names.position(|name| is_named(name, wanted)))
            }
            Column::Number(number) => Some(number - 1),
        };
    }

    /// The name in a row of the current table. An empty one is none.
    pub(super) fn name<'c>(&mut self, mut cells: impl Iterator<Item = &'c [u8]>) -> &'c [u8] {
        let cell = self.index.and_then(|index| cells.nth(index));
        self.is_in_any_table |= cell.is_some();
        cell.unwrap_or_default().trim_ascii()
    }

    /// Fails if no list had the column.
    pub(super) fn finish(&self) -> Result<()> {
        if self.is_in_any_table {
            return Ok(());
        }
        let wanted = match self.column {
            Column::Name(name) => format!("'{name}'"),
            Column::Number(number) => number.to_string(),
        };
        let known = self.first_header.as_ref().filter(|names| !names.is_empty());
        let known = known.map_or(String::new(), |names| format!("; the columns are {names}"));
        let text = format!("no list has a column {wanted} with the names of its entries{known}");
        Err(Error::invalid(Message::new(Cause::MissingField, text)))
    }
}
