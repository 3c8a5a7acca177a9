//! The rows that a dictionary keeps, and the keys and aliases in their cells.
//!
//! No name is stored twice. A key is in the trie, so its cell is left empty and filled in when the row is
//! read. An alias stands only in its cell, so an entry that has aliases but keeps no row gets a hidden row.

use bytemuck::{Pod, Zeroable};

use super::limits::MAX_SEPARATOR_LEN;
use crate::Result;
use crate::store::rows::{Row, Rows};
use crate::store::{Array, Sections, Writer};

/// Where the rows of one table have their keys and aliases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Layout {
    pub key_column: u32,
    /// A column, [`NO_ALIASES`] or [`EACH_LATER_CELL`].
    alias_column: u32,
    separator_len: u32,
    separator: [u8; MAX_SEPARATOR_LEN],
}

const NO_ALIASES: u32 = u32::MAX;
const EACH_LATER_CELL: u32 = u32::MAX - 1;

impl Layout {
    /// The layout of hidden rows: the key, and then a cell for each alias.
    pub(super) const HIDDEN: Self = Self { alias_column: EACH_LATER_CELL, ..Self::new(0) };

    pub(super) const fn new(key_column: u32) -> Self {
        Self { key_column, alias_column: NO_ALIASES, separator_len: 0, separator: [0; _] }
    }

    /// `None` if the separator is empty or too long, or no row can have such a column.
    pub(super) fn with_aliases(mut self, column: usize, separator: &[u8]) -> Option<Self> {
        self.alias_column = u32::try_from(column).ok().filter(|&column| column < EACH_LATER_CELL)?;
        self.separator_len = separator.len() as u32;
        self.separator.get_mut(..separator.len())?.copy_from_slice(separator);
        (!separator.is_empty()).then_some(self)
    }

    pub(super) fn is_hidden(&self) -> bool {
        self.alias_column == EACH_LATER_CELL
    }

    /// The column of aliases and their separator, if the rows are kept and have one.
    #[cfg(feature = "input")]
    pub(super) fn alias_column(&self) -> Option<(usize, &[u8])> {
        (self.alias_column < EACH_LATER_CELL).then(|| (self.alias_column as usize, self.separator()))
    }

    fn separator(&self) -> &[u8] {
        self.separator.get(..self.separator_len as usize).unwrap_or_default()
    }

    /// The aliases in a row with these cells, without white space at their ends and without blank ones.
    pub(super) fn aliases<'a>(
        &self,
        cells: impl Iterator<Item = &'a [u8]>,
    ) -> impl Iterator<Item = &'a [u8]> {
        let (skipped, taken) = match self.alias_column {
            NO_ALIASES => (0, 0),
            EACH_LATER_CELL => (1, usize::MAX),
            column => (column as usize, 1),
        };
        let separator = self.separator();
        let parts = cells.skip(skipped).take(taken).flat_map(move |cell| split(cell, separator));
        parts.map(<[u8]>::trim_ascii).filter(|alias| !alias.is_empty())
    }
}

/// The parts of `text` between separators. An empty separator leaves it whole.
fn split<'a>(text: &'a [u8], separator: &[u8]) -> impl Iterator<Item = &'a [u8]> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = separator.first().and_then(|&first| {
            (0..text.len()).find(|&at| text[at] == first && text[at..].starts_with(separator))
        });
        rest = end.map(|end| &text[end + separator.len()..]);
        Some(&text[..end.unwrap_or(text.len())])
    })
}

/// The rows by the numbers of their entries.
pub(super) struct EntryRows {
    pub rows: Rows,
    /// One for each table.
    pub layouts: Array<Layout>,
}

impl Default for EntryRows {
    fn default() -> Self {
        Self { rows: Rows::default(), layouts: Vec::new().into() }
    }
}

impl EntryRows {
    pub(super) fn read(sections: &mut Sections) -> Result<Self> {
        Ok(Self { rows: Rows::read(sections)?, layouts: sections.array()? })
    }

    pub(super) fn write(&self, writer: &mut Writer) -> Result<()> {
        self.rows.write(writer)?;
        writer.section(&self.layouts)
    }

    #[inline]
    pub(super) fn get(&self, entry: u32) -> Option<EntryRow<'_>> {
        if self.layouts.is_empty() {
            return None;
        }
        let row = self.rows.get(entry as usize)?;
        Some(EntryRow { row, layout: self.layouts.get(row.table())? })
    }
}

/// A row, which may be hidden, with the layout of its table.
#[derive(Clone, Copy)]
pub(super) struct EntryRow<'a> {
    pub row: Row<'a>,
    pub layout: &'a Layout,
}

impl<'a> EntryRow<'a> {
    /// The whole row, given the key of its entry.
    pub(super) fn with_key(self, key: &'a [u8]) -> Self {
        Self { row: self.row.with_cell(self.layout.key_column as usize, key), ..self }
    }

    /// The cell of the key. In a finished dictionary it is empty.
    pub(super) fn key(self) -> &'a [u8] {
        self.row.cells().nth(self.layout.key_column as usize).unwrap_or_default()
    }

    pub(super) fn aliases(self) -> impl Iterator<Item = &'a [u8]> {
        self.layout.aliases(self.row.cells())
    }
}
