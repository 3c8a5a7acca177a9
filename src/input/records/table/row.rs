//! One row of a table.

use super::split::Cell;

/// A row of cells, without their quotes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub(super) line: u64,
    /// The line after the row's last.
    pub(super) next_line: u64,
    /// The cells' text end to end, and where each ends.
    text: Vec<u8>,
    ends: Vec<usize>,
    pub(super) has_quotes: bool,
}

impl Row {
    /// Takes the text of `cells`, which lie in `record`.
    pub(super) fn set_cells(&mut self, record: &[u8], cells: &[Cell]) {
        self.text.clear();
        self.ends.clear();
        for cell in cells {
            cell.spelling.decode(&record[cell.raw.clone()], |_, piece| self.text.extend_from_slice(piece));
            self.ends.push(self.text.len());
        }
    }

    /// Becomes the row on `line` with these cells.
    pub(crate) fn set_texts(&mut self, line: u64, cells: impl Iterator<Item: AsRef<[u8]>>) {
        (self.line, self.next_line) = (line, line + 1);
        self.text.clear();
        self.ends.clear();
        for cell in cells {
            self.text.extend_from_slice(cell.as_ref());
            self.ends.push(self.text.len());
        }
    }

    /// The cells, without anything between them.
    pub(super) fn text(&self) -> &[u8] {
        &self.text
    }

    /// The line that the row begins on, counted from 1.
    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// Whether the row was written with quotes, and so with care for its spaces.
    pub(crate) fn has_quotes(&self) -> bool {
        self.has_quotes
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The cell at `index`, counted from 0. Past the row's end it is empty.
    pub(crate) fn cell(&self, index: usize) -> &[u8] {
        let start = |before: usize| self.ends[before];
        self.ends.get(index).map_or(&[], |&end| &self.text[index.checked_sub(1).map_or(0, start)..end])
    }

    pub(crate) fn cells(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| self.cell(index))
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
