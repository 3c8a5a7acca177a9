//! The patterns that a program gives directly, with their rows and names.

use crate::find::EntriesBuilder;
use crate::input::records::table::unique_names;
use crate::{Cause, Error, Message, Result};

/// Byte strings end to end.
#[derive(Clone, Debug, Default)]
pub(super) struct Strings {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Strings {
    pub(super) fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.ends.push(self.bytes.len());
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn get(&self, index: usize) -> &[u8] {
        &self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }
}

impl<S: AsRef<[u8]>> FromIterator<S> for Strings {
    fn from_iter<I: IntoIterator<Item = S>>(strings: I) -> Self {
        let mut all = Self::default();
        strings.into_iter().for_each(|string| all.push(string.as_ref()));
        all
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Given {
    pub patterns: Strings,
    /// Each with its name, and a cell for each pattern.
    pub columns: Vec<(String, Strings)>,
    pub names: Option<Strings>,
}

impl Given {
    /// Fails unless each column, and the names, have one item for each pattern.
    pub(super) fn check(&self) -> Result<()> {
        let columns =
            self.columns.iter().map(|(name, cells)| (format!("cells in the column '{name}'"), cells));
        let mut all = columns.chain(self.names.iter().map(|names| ("names".into(), names)));
        let Some((what, items)) = all.find(|(_, items)| items.len() != self.patterns.len()) else {
            return Ok(());
        };
        let text = format!("there are {} {what} for {} patterns", items.len(), self.patterns.len());
        Err(Error::invalid(Message::new(Cause::Conflict, text)))
    }

    /// Gives the entry that is pushed next the row of pattern `index`.
    pub(super) fn describe(&self, index: usize, entries: &mut EntriesBuilder) {
        if index == 0 && !self.columns.is_empty() {
            entries.begin_table(&unique_names(self.columns.iter().map(|column| column.0.as_bytes())));
        }
        if !self.columns.is_empty() {
            entries.push_row(self.columns.iter().map(|column| column.1.get(index)));
        }
    }

    /// The name of pattern `index`, if there are names. After the last pattern it is empty, which is none.
    pub(super) fn name(&self, index: usize) -> Option<&[u8]> {
        self.names.as_ref().map(|names| if index < names.len() { names.get(index) } else { b"" })
    }
}
