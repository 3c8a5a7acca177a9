//! One column of a table, chosen by name or by number.

use std::path::Path;

use super::clues::{Clues, Fit};
use super::column::{Column, is_named};
use super::reader::Table;
use super::row::Row;
use crate::error::InFile;
use crate::input::options::Options;
use crate::input::records::entries::{is_padded, warn_of_padding};
use crate::{Cause, Message, Result};

pub(super) const WIDE_ROW: &str =
    "the row has more cells than the header; a cell that holds the delimiter needs quotes";

/// The cells of one column. Rows where it is blank are skipped.
pub(crate) struct Selection {
    table: Table,
    index: usize,
    header: Option<Row>,
    check_padding: bool,
    check_width: bool,
    check_blank: bool,
}

impl Table {
    /// Chooses a column, and skips the title, the comments and, for a name, the header.
    pub(crate) fn select(mut self, column: &Column) -> Result<Selection> {
        let has_name = |row: &Row, name: &str| row.cells().any(|cell| is_named(cell, name));
        let column = &match *column {
            Column::Number(number @ 2..) => {
                if self.delimiter().is_none() {
                    let fit = |row: &Row| if row.filled() > 1 { Fit::Data } else { Fit::Other };
                    self.settle_delimiter(&Clues { fit: Some(fit), ..Clues::NONE });
                }
                // A number past the last column may be a header's name, such as a year.
                let (rows, name) = (self.preview(&Clues::NONE), number.to_string());
                let is_name = rows.iter().all(|row| row.len() < number)
                    && rows.iter().take(1).any(|row| has_name(row, &name));
                if is_name { Column::Name(name) } else { column.clone() }
            }
            _ => column.clone(),
        };
        let names = |row: &Row| column.name().is_some_and(|name| has_name(row, name));
        let start = self.start(&Clues { names: Some(&names), ..Clues::NONE });
        let index = column.index(start.header.as_ref(), &start.rows).in_file(self.name())?;
        let check = !self.options.raw;
        let header = start.header;
        Ok(Selection {
            table: self,
            index,
            header,
            check_padding: check,
            check_width: check,
            check_blank: check,
        })
    }
}

impl Selection {
    /// The header, if the column was chosen by name.
    pub(crate) fn header(&self) -> Option<&Row> {
        self.header.as_ref()
    }

    /// The next line, its cell and its whole row.
    pub(crate) fn next_cell(&mut self) -> Result<Option<(u64, &[u8], &Row)>> {
        while self.table.advance()? {
            let (row, raw) = (&self.table.current, self.table.options.raw);
            let cell = row.cell(self.index);
            if self.check_width && self.header.as_ref().is_some_and(|header| row.used() > header.len()) {
                self.check_width = false;
                self.table.warn(row.line, Message::new(Cause::Syntax, WIDE_ROW));
            }
            if (if raw { cell } else { cell.trim_ascii() }).is_empty() {
                // A row that is one cell may be a note, or have another delimiter than the table.
                if row.len() == 1
                    && self.index > 0
                    && has_delimiter(row)
                    && std::mem::take(&mut self.check_blank)
                {
                    let doubt = "the row lacks the table's delimiter, and is skipped";
                    self.table.warn(row.line, Message::new(Cause::Skipped, doubt));
                }
                continue;
            }
            if self.check_padding && is_padded(cell) {
                self.check_padding = false;
                warn_of_padding(self.table.name(), row.line, &self.table.options);
            }
            let row = &self.table.current;
            return Ok(Some((row.line, row.cell(self.index), row)));
        }
        Ok(None)
    }

    pub(crate) fn name(&self) -> &Path {
        self.table.name()
    }

    pub(crate) fn options(&self) -> &Options {
        &self.table.options
    }
}

/// Whether a row of one cell would have several under another delimiter, or with spaces for one.
fn has_delimiter(row: &Row) -> bool {
    row.cell(0).trim_ascii().iter().any(|byte| *byte == b' ' || super::delimiter::DELIMITERS.contains(byte))
}
