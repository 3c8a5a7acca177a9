//! One row of a table.

use csv::ByteRecord;

/// A row of cells, without their quotes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub(super) line: u64,
    /// The line after the row's last.
    pub(super) next_line: u64,
    pub(super) cells: ByteRecord,
    pub(super) has_quotes: bool,
}

impl Row {
    /// The line that the row begins on, counted from 1.
    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// Whether the row was written with quotes, and so with care for its spaces.
    pub(crate) fn has_quotes(&self) -> bool {
        self.has_quotes
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The cell at `index`, counted from 0. Past the row's end it is empty.
    pub(crate) fn cell(&self, index: usize) -> &[u8] {
        self.cells.get(index).unwrap_or_default()
    }

    pub(crate) fn cells(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator {
        self.cells.iter()
    }

    /// The number of cells, without the empty ones that pad the row's end.
    pub(crate) fn used(&self) -> usize {
        self.cells().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The number of cells that are not blank.
    pub(crate) fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.trim_ascii().is_empty()).count()
    }
}
