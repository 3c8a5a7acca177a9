//! A table of patterns or replacements: its title, and one column, chosen by name or by number.

use std::path::Path;

use super::{Column, Row, Table};
use crate::input::list::{is_padded, warn_of_padding};
use crate::input::records::lines::locate;
use crate::input::source::Expect;
use crate::input::{Entries, Options, Source};
use crate::{Error, Result};

/// An error lists at most this many columns.
const MAX_LISTED: usize = 40;

/// The cells of one column. Rows where it is blank are skipped.
pub(crate) struct Selection {
    table: Table,
    index: usize,
    header: Option<Row>,
    check_padding: bool,
    check_width: bool,
}

impl Table {
    pub(crate) fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::new(Entries::new(Source::open_as(path.as_ref(), options, Expect::TEXT)?, options), options)
    }

    /// Chooses a column, and skips the title and, for a name, the header.
    pub(crate) fn select(mut self, column: &Column) -> Result<Selection> {
        let (index, header) = match column {
            Column::Name(name) => self.find_header(name).map(|(index, header)| (index, Some(header))),
            Column::Number(number) => self.find_number(*number).map(|index| (index, None)),
        }
        .map_err(|error| error.in_file(self.name()))?;
        let check = !self.options.raw;
        Ok(Selection { table: self, index, header, check_padding: check, check_width: check })
    }

    /// Drops a title, with a warning, since no header confirms it: first rows that have one cell
    /// where the table has more. If delimiters pad them, an empty row must follow, since the rows
    /// could otherwise be data whose other cells are empty.
    pub(crate) fn skip_title(&mut self) -> Result<()> {
        let raw = self.options.raw;
        let rows = self.peek()?;
        let Some(body) = rows.iter().position(|row| row.filled() > 1).filter(|_| !raw) else { return Ok(()) };
        let bare = rows.iter().take_while(|row| row.len() == 1).count();
        let set_apart = (1..=body).rfind(|&row| rows[row - 1].next_line < rows[row].line);
        let title = set_apart.filter(|&rows| rows <= 3).unwrap_or(0).max(bare);
        self.drop_rows(title, true);
        Ok(())
    }

    /// Drops rows that were peeked at, and that another follows.
    fn drop_rows(&mut self, count: usize, warn: bool) {
        self.ahead.drain(..count);
        if let Some(first) = self.ahead.front().filter(|_| warn && count > 0) {
            self.options.warn(format_args!(
                "{}: line {}: the table is taken to begin here, and what is above it is skipped as a title",
                self.name().display(),
                first.line
            ));
        }
    }

    fn find_number(&mut self, number: usize) -> Result<usize> {
        self.skip_title()?;
        let width = self.peek()?.iter().map(Row::len).max().unwrap_or(usize::MAX);
        if !(1..=width).contains(&number) {
            return Err(Error::invalid(format!("there is no column {number}: the table has {width}")));
        }
        Ok(number - 1)
    }

    fn find_header(&mut self, name: &str) -> Result<(usize, Row)> {
        self.settle_delimiter(name);
        let several = self.delimiter().is_some();
        let rows = self.peek()?;
        let names_it = |row: &Row| row.cells().any(|cell| is_named(cell, name));
        // A title may be the same word as the column.
        let likely = rows.iter().take(8).position(|row| row.filled() > 1 && names_it(row));
        let Some(at) = likely.or_else(|| rows.iter().position(names_it)) else {
            return Err(no_such_column(name, rows));
        };
        let header = rows[at].clone();
        let matching = |test: &dyn Fn(&[u8]) -> bool| -> Vec<usize> {
            (0..header.len()).filter(|&index| test(header.cell(index))).collect()
        };
        let (exact, loose) =
            (matching(&|cell| cell == name.as_bytes()), matching(&|cell| is_named(cell, name)));
        let [index] = (if exact.is_empty() { &loose } else { &exact })[..] else {
            let (first, second) = (loose[0] + 1, loose[1] + 1);
            let cause =
                format!("columns {first} and {second} are both named '{name}'; choose one by its number");
            return Err(Error::invalid(cause).at_line(header.line));
        };
        let set_apart = at > 0 && rows[at - 1].next_line < header.line;
        let like_data = |row: &Row| (!several || row.filled() > 1) && !row.cell(0).starts_with(b"#");
        let doubtful = !set_apart && rows[..at].iter().any(like_data);
        self.drop_rows(at, doubtful);
        self.ahead.pop_front();
        Ok((index, header))
    }

    /// The header is better evidence than the rows, which may be ragged or hold other delimiters.
    fn settle_delimiter(&mut self, name: &str) {
        let sample = self.records.sample();
        let heads = |delimiter: u8| {
            let split = sample.iter().take(super::MAX_TITLE_ROWS).filter(|line| line.contains(&delimiter));
            split.flat_map(|line| line.split(move |&byte| byte == delimiter)).any(|cell| is_named(cell, name))
        };
        if self.delimiter().is_some_and(heads) {
            return;
        }
        if let Some(delimiter) = [b'\t', b';', b','].into_iter().find(|&delimiter| heads(delimiter)) {
            // A quoted name may itself hold the detected delimiter.
            if !name.bytes().any(|byte| Some(byte) == self.delimiter()) {
                self.records.set_delimiter(Some(delimiter));
            }
        } else if matches!(sample[..], [first, [_, ..], ..] if is_named(first, name)) {
            self.records.set_delimiter(None);
        }
    }
}

fn is_named(cell: &[u8], name: &str) -> bool {
    let plain = |text: &str| {
        let bare = text.trim_matches(|c: char| c.is_whitespace() || c == '"');
        let bare = bare.strip_prefix('#').filter(|rest| !rest.is_empty()).unwrap_or(bare);
        bare.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
    };
    plain(&String::from_utf8_lossy(cell)) == plain(name)
}

fn no_such_column(name: &str, rows: &[Row]) -> Error {
    let Some(header) = rows.iter().find(|row| row.filled() > 1).or(rows.first()) else {
        return Error::invalid(format!("there is no column '{name}': the table is empty"));
    };
    let shown = |cell: &[u8]| format!("'{:.60}'", String::from_utf8_lossy(cell).trim());
    let mut names: Vec<_> = header.cells().take(header.used().min(MAX_LISTED)).map(shown).collect();
    if header.used() > MAX_LISTED {
        names.push("...".into());
    }
    Error::invalid(format!("there is no column '{name}'; the columns are {}", names.join(", ")))
        .at_line(header.line)
}

impl Selection {
    /// The header, if the column was chosen by name.
    #[cfg(any(feature = "cli", test))]
    pub(crate) fn header(&self) -> Option<&Row> {
        self.header.as_ref()
    }

    /// The next line, its cell and its whole row.
    pub(crate) fn next_cell(&mut self) -> Result<Option<(u64, &[u8], &Row)>> {
        while self.table.advance()? {
            let (row, options) = (&self.table.current, &self.table.options);
            let cell = row.cell(self.index);
            if self.check_width && self.header.as_ref().is_some_and(|header| row.used() > header.len()) {
                self.check_width = false;
                options.warn(format_args!(
                    "{}: line {}: the row has more cells than the header; a cell that holds the delimiter needs quotes",
                    self.table.name().display(),
                    row.line
                ));
            }
            if (if options.raw { cell } else { cell.trim_ascii() }).is_empty() {
                continue;
            }
            if self.check_padding && is_padded(cell) {
                self.check_padding = false;
                warn_of_padding(self.table.name(), row.line, options);
            }
            let row = &self.table.current;
            return Ok(Some((row.line, row.cell(self.index), row)));
        }
        Ok(None)
    }

    /// Calls `each` with every line, cell and whole row. An `Invalid` or `Limit` error from it is
    /// given the file and the line.
    pub(crate) fn for_each(mut self, mut each: impl FnMut(u64, &[u8], &Row) -> Result<()>) -> Result<()> {
        while let Some((line, cell, row)) = self.next_cell()? {
            each(line, cell, row).map_err(|error| locate(error, self.table.name(), line))?;
        }
        Ok(())
    }
}
