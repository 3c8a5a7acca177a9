//! Some lines of a table, which the detectors may split in several ways.

use std::path::Path;

use super::comments::is_remark;
use super::habits;
use super::row::Row;
use super::row_reader::RowReader;
use super::split::{Dialect, Habits, Quoting};
use crate::input::limits::MAX_CELLS;
use crate::input::records::entries::TableHints;

/// A sample has this many lines that are neither blank nor comments, or fewer if it holds
/// `SAMPLE_BYTES`. It leaves three quarters of them to the data under the longest title.
const SAMPLE_LINES: usize = 256;
const SAMPLE_BYTES: usize = 1 << 20;

/// Comments at the top may take so many times `SAMPLE_BYTES`. A VCF lists each contig of its genome there.
const COMMENT_DISCOUNT: usize = 32;

/// Only so much of a line is looked at: enough for the most cells, with names of 64 bytes.
const KEPT_OF_LINE: usize = 64 * MAX_CELLS;

/// After a broken row the sample is split again from the next line. This bounds the cost of that.
const MAX_BROKEN_ROWS: usize = 16;

/// Counts the lines that are taken for a sample.
#[derive(Default)]
pub(crate) struct Budget {
    lines: usize,
    bytes: usize,
}

impl Budget {
    pub(crate) fn has_room(&self) -> bool {
        self.lines < SAMPLE_LINES && self.bytes < SAMPLE_BYTES
    }

    pub(crate) fn spend(&mut self, line: &[u8]) {
        self.lines += usize::from(!line.is_empty() && !line.starts_with(b"#"));
        // Even an empty line takes memory.
        let size = line.len() + size_of::<(u64, Vec<u8>)>();
        let is_top_comment = self.lines == 0 && (is_remark(line) || line.starts_with(b"##"));
        self.bytes += if is_top_comment { size.div_ceil(COMMENT_DISCOUNT) } else { size };
    }
}

pub(crate) struct Sample<'a> {
    pub kind: &'a TableHints,
    raw: bool,
    lines: Vec<(u64, &'a [u8])>,
}

impl<'a> Sample<'a> {
    /// `lines` have their numbers, and are in order.
    pub(crate) fn new(kind: &'a TableHints, raw: bool, lines: impl Iterator<Item = (u64, &'a [u8])>) -> Self {
        let lines = lines.map(|(number, line)| (number, &line[..line.len().min(KEPT_OF_LINE)])).collect();
        Self { kind, raw, lines }
    }

    pub(super) fn texts(&self) -> Vec<&'a [u8]> {
        self.lines.iter().map(|&(_, line)| line).collect()
    }

    /// A sheet's cells are known, and `raw` asks for no guesses.
    pub(super) fn habits(&self, delimiter: Option<u8>) -> Habits {
        if self.kind.is_zeek {
            return Habits { is_zeek: true, ..Habits::default() };
        }
        let is_guessed = !self.raw && self.kind.sheet_delimiter.is_none();
        if is_guessed { habits::detect(&self.texts(), delimiter) } else { Habits::default() }
    }

    /// The rows that are not blank. A broken row is given as its first line, cut at every delimiter:
    /// it is for whoever reads the table to report it.
    pub(crate) fn rows(&self, delimiter: Option<u8>, spaced: bool) -> Vec<Row> {
        let mut records = RowReader::new(Path::new(""), self.kind.clone(), None, self.raw);
        records.set_delimiter(delimiter);
        records.spaced = spaced;
        records.habits = self.habits(delimiter);
        let (mut rows, mut row, mut rest) = (Vec::new(), Row::default(), &self.lines[..]);
        for _ in 0..MAX_BROKEN_ROWS {
            records.ahead = rest.iter().map(|&(number, line)| (number, line.to_vec())).collect();
            let mut read = records.read(&mut row);
            while let Ok(true) = read {
                rows.push(std::mem::take(&mut row));
                read = records.read(&mut row);
            }
            let broken = rest.iter().position(|&(number, _)| read.is_err() && number == row.line);
            let Some(broken) = broken else { break };
            let (plain, mut cells) = (Dialect::of_lines(delimiter, Quoting::Never), Vec::new());
            plain.split(rest[broken].1, true, &mut cells);
            row.set_cells(rest[broken].1, &cells);
            (row.next_line, row.has_quotes) = (row.line + 1, false);
            rows.push(std::mem::take(&mut row));
            rest = &rest[broken + 1..];
        }
        rows.retain(|row| row.filled() > 0);
        rows
    }
}
