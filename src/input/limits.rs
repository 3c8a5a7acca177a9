//! What no reader goes past, so that a small archive cannot ask for all of the memory.

use crate::{Error, Result};

/// The longest line, row, JSON value or other record that is held whole, in bytes.
pub(super) const MAX_RECORD: usize = 256 << 20;

/// The most cells in a row, or fields in a JSON record. Each takes far more memory than file.
pub(super) const MAX_CELLS: usize = 1 << 16;

/// The most lines in one row of a table.
pub(super) const MAX_ROW_LINES: u64 = 1 << 20;

/// The most arrays and objects that may enclose a JSON value.
pub(super) const MAX_DEPTH: usize = 512;

pub(super) fn record_too_long() -> Error {
    Error::limit(format!("the record is longer than the limit of {} MiB", MAX_RECORD >> 20))
}

/// Appends `more` to `record`, unless that makes it too long.
#[inline]
pub(super) fn extend_record(record: &mut Vec<u8>, more: &[u8]) -> Result<()> {
    if record.len() + more.len() > MAX_RECORD {
        return Err(record_too_long());
    }
    record.extend_from_slice(more);
    Ok(())
}

pub(super) fn too_many_cells() -> Error {
    Error::limit(format!("the row has more than the limit of {MAX_CELLS} cells"))
}

pub(super) fn too_deep() -> Error {
    Error::limit(format!("the JSON is nested deeper than the limit of {MAX_DEPTH}"))
}

/// Follows the nesting of JSON, which need not be valid, a line at a time.
#[derive(Default)]
pub(super) struct Depth(usize);

impl Depth {
    /// Checks a value that is whole.
    #[inline]
    pub(super) fn check(json: &[u8]) -> Result<()> {
        if json.len() <= MAX_DEPTH { Ok(()) } else { Self::default().follow(json) }
    }

    pub(super) fn follow(&mut self, line: &[u8]) -> Result<()> {
        let (mut bytes, mut in_string) = (line.iter(), false);
        while let Some(byte) = bytes.next() {
            match byte {
                b'"' => in_string = !in_string,
                b'\\' => _ = bytes.next(),
                _ if in_string => {}
                b'[' | b'{' if self.0 == MAX_DEPTH => return Err(too_deep()),
                b'[' | b'{' => self.0 += 1,
                b']' | b'}' => self.0 = self.0.saturating_sub(1),
                _ => {}
            }
        }
        Ok(())
    }
}
