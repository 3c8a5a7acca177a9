//! The table in strips from top to bottom, each only as wide as a given bound allows.
//!
//! A cell is *live* if its value, plus the difference of the lengths that remain, is within the
//! bound. A path within the bound visits only live cells. Cells outside the band are taken to be
//! reached by plain insertions or deletions, which is never too cheap, so live cells are exact.

use super::bits::{Column, Masks};

/// One row of the table, from its first live cell to its last.
pub(super) struct Band<const BYTES: usize, const WORDS: usize> {
    masks: Masks<BYTES, WORDS>,
    /// The first live column, and its value.
    pub(super) start: usize,
    value: usize,
    /// The change from each column to the next. It ends at the last live column.
    changes: Vec<i8>,
}

impl<const BYTES: usize, const WORDS: usize> Band<BYTES, WORDS> {
    pub(super) fn new() -> Self {
        Self { masks: Masks::new(), start: 0, value: 0, changes: Vec::new() }
    }

    /// The distance, if it is at most `bound`. `rows` is not empty.
    pub(super) fn distance<T: Copy + Into<u64>>(
        &mut self,
        rows: &[T],
        columns: &[T],
        bound: usize,
    ) -> Option<usize> {
        self.descend(rows, rows.len(), columns, bound)?;
        self.cells().last().map(|(column, value)| value + columns.len() - column)
    }

    /// Computes the row after `rows[..depth]`, unless it has no live cell. `depth` is at least 1,
    /// and the lengths differ by at most `bound`.
    pub(super) fn descend<T: Copy + Into<u64>>(
        &mut self,
        rows: &[T],
        depth: usize,
        columns: &[T],
        bound: usize,
    ) -> Option<()> {
        (self.start, self.value) = (0, 0);
        self.changes.clear();
        let (mut rows_left, mut last_value) = (rows.len(), 0);
        // The short strip comes first, because only the table's first row can be repeated.
        for strip in rows[..depth].rchunks(64 * WORDS).rev() {
            // A path that strays right of the diagonal pays for each column, and again to return.
            let last = self.changes.len();
            let stray = (bound - last_value + (columns.len() - last) - rows_left) / 2;
            self.changes.resize(columns.len().min(last + strip.len() + stray), 1);
            last_value += self.changes.len() - last;

            last_value = last_value.wrapping_add_signed(self.sweep(strip, columns));
            self.value += strip.len();
            rows_left -= strip.len();

            let dead =
                |column: usize, value: usize| value + rows_left.abs_diff(columns.len() - column) > bound;
            while dead(self.start, self.value) {
                self.value = self.value.wrapping_add_signed((*self.changes.get(self.start)?).into());
                self.start += 1;
            }
            while dead(self.changes.len(), last_value) {
                last_value = last_value.wrapping_add_signed((-self.changes.pop()?).into());
            }
        }
        Some(())
    }

    /// The column and the value of each cell of the row.
    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, usize)> {
        let values = self.changes[self.start..].iter().scan(self.value, |value, &change| {
            *value = value.wrapping_add_signed(change.into());
            Some(*value)
        });
        (self.start..).zip(std::iter::once(self.value).chain(values))
    }

    /// Moves the changes from above `strip` to its last row. Gives the rise in its last column.
    fn sweep<T: Copy + Into<u64>>(&mut self, strip: &[T], columns: &[T]) -> isize {
        let mut column = Column::rising(strip.len());
        self.masks.mark(strip);
        for (change, &symbol) in self.changes[self.start..].iter_mut().zip(&columns[self.start..]) {
            *change = column.advance(self.masks.get(symbol), *change);
        }
        self.masks.unmark(strip);
        column.rise()
    }
}
