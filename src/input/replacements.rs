//! What replaces what, from a table or one value for every pattern.

use std::path::Path;

use crate::find::{Builder, Collector, Set};
use crate::input::Options;
use crate::input::records::table::{Row, Table};
use crate::{Error, Result};

/// First rows that are probably headers, but could be meant.
const LIKELY_HEADERS: [[&str; 2]; 7] = [
    ["old", "new"],
    ["find", "replace"],
    ["search", "replace"],
    ["pattern", "replacement"],
    ["original", "replacement"],
    ["source", "target"],
    ["to", "from"],
];

/// A set, and what replaces each pattern: its own value, or the only one.
pub(crate) struct Replacements {
    pub set: Set,
    values: Vec<u8>,
    offsets: Vec<usize>,
}

fn reads(row: &Row, words: [&str; 2]) -> bool {
    (0..2).all(|cell| row.cell(cell).trim_ascii().eq_ignore_ascii_case(words[cell].as_bytes()))
}

/// Why `row` is no replacement.
fn fault(row: &Row, delimiter: Option<u8>) -> Option<String> {
    let between = delimiter.map_or("a tab or a comma".into(), |byte| format!("'{}'", byte.escape_ascii()));
    match (row.len(), row.used()) {
        (..2, _) => Some(format!("the row has one cell; it needs FROM and TO, with {between} between them")),
        (_, 3..) => Some(format!("the row has more than two cells; quote a cell that holds {between}")),
        _ => row.cell(0).is_empty().then(|| "FROM is empty".into()),
    }
}

impl Replacements {
    pub(crate) fn with_one_value(set: Set, value: Vec<u8>) -> Self {
        Self { set, offsets: vec![0, value.len()], values: value }
    }

    /// With `header`, the first row is skipped whatever it says.
    pub(crate) fn from_table(path: &Path, header: bool, builder: &Builder, input: &Options) -> Result<Self> {
        let mut table = Table::open(path, input)?;
        table.skip_title()?;
        let (name, delimiter) = (table.name().to_owned(), table.delimiter());
        let warn = |row: &Row, doubt: &str| {
            input.warn(format_args!("{}: line {}: {doubt}", name.display(), row.line()))
        };
        let (mut collector, mut values, mut offsets, mut lines) =
            (Collector::default(), Vec::new(), vec![0], Vec::new());
        let (mut first, mut check_padding) = (true, !input.raw);
        while let Some(row) = table.next_row()? {
            if std::mem::take(&mut first) {
                if header || !input.raw && reads(row, ["from", "to"]) {
                    continue;
                }
                if !input.raw && LIKELY_HEADERS.into_iter().any(|words| reads(row, words)) {
                    warn(
                        row,
                        "this looks like a header, but is taken as a replacement; skip it with --header, or confirm it with --raw",
                    );
                }
            }
            let pushed = fault(row, delimiter)
                .map_or_else(|| collector.push(row.cell(0)), |fault| Err(Error::invalid(fault)));
            pushed.map_err(|error| error.in_file(&name).at_line(row.line()))?;
            if check_padding && row.cells().any(|cell| cell.starts_with(b" ") || cell.ends_with(b" ")) {
                check_padding = false;
                warn(
                    row,
                    "a cell has a space at one end, which is kept; remove it, or confirm it with --raw",
                );
            }
            values.extend_from_slice(row.cell(1));
            offsets.push(values.len());
            lines.push(row.line());
        }
        let replacements = Self { set: builder.build_collected(collector)?, values, offsets };
        replacements.refuse_conflicts(&lines).map_err(|error| error.in_file(&name))?;
        Ok(replacements)
    }

    fn refuse_conflicts(&self, lines: &[u64]) -> Result<()> {
        for (id, &line) in lines.iter().enumerate() {
            let first = self.set.first_equal(id).unwrap_or(id);
            if first != id && self.value(first) != self.value(id) {
                let key = String::from_utf8_lossy(self.set.pattern(id).unwrap_or_default());
                let cause = format!("'{key}' already has a different replacement, on line {}", lines[first]);
                return Err(Error::invalid(cause).at_line(line));
            }
        }
        Ok(())
    }

    /// What replaces the pattern with this number.
    #[inline]
    pub(crate) fn value(&self, pattern: usize) -> &[u8] {
        let id = pattern.min(self.offsets.len() - 2);
        &self.values[self.offsets[id]..self.offsets[id + 1]]
    }
}
