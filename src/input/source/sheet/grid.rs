//! The cells of a workbook as they are read, the choice among its sheets, and that sheet's text.

use std::fmt::Display;

use crate::{Error, Result};

/// The most bytes that a sheet's cells, and its text, may take. One short formula or repeat count can
/// stand for any number of cells.
pub(super) const MAX_SHEET: usize = 256 << 20;

/// The rows and columns that LibreOffice allows at most, which is no fewer than Excel does.
const MAX_ROWS: u64 = 1 << 24;
const MAX_COLUMNS: u64 = 1 << 14;

/// How many other sheets the warning names.
const NAMES_SHOWN: usize = 5;

pub(super) fn too_large() -> Error {
    Error::limit(format!("the sheet is larger than the limit of {} MiB; save it as CSV", MAX_SHEET >> 20))
}

pub(in crate::input) struct Sheet {
    pub text: Vec<u8>,
    /// The text is CSV. Otherwise each line is one cell, as it is.
    pub is_csv: bool,
}

struct Cell {
    row: u32,
    column: u32,
    /// Its text is `start..end` of its grid's.
    start: u32,
    end: u32,
}

/// The filled cells of one sheet.
#[derive(Default)]
struct Grid {
    name: String,
    hidden: bool,
    cells: Vec<Cell>,
    text: String,
    /// The row of the first formula that was saved without its result.
    first_without_value: Option<u64>,
}

/// Takes the sheets in their order, and keeps the cells of the one that will be used.
#[derive(Default)]
pub(super) struct Workbook {
    chosen: Option<Grid>,
    current: Grid,
    /// The first names of the filled sheets that are not used, and the number of them all.
    others: Vec<String>,
    other_count: usize,
    /// Set if all sheets are used: those that have ended, and the bytes that they take.
    all: Option<(Vec<Grid>, usize)>,
}

impl Workbook {
    pub(super) fn keeping_all() -> Self {
        Self { all: Some((Vec::new(), 0)), ..Self::default() }
    }

    pub(super) fn begin_sheet(&mut self, name: &str, hidden: bool) {
        let ended =
            std::mem::replace(&mut self.current, Grid { name: name.to_owned(), hidden, ..Grid::default() });
        if ended.cells.is_empty() && ended.first_without_value.is_none() {
            return;
        }
        if let Some((grids, bytes)) = &mut self.all {
            *bytes += ended.bytes();
            return grids.push(ended);
        }
        let other = if self.prefers(&ended) { self.chosen.replace(ended) } else { Some(ended) };
        self.other_count += usize::from(other.is_some());
        self.others.extend(other.filter(|_| self.other_count <= NAMES_SHOWN).map(|other| other.name));
    }

    fn prefers(&self, grid: &Grid) -> bool {
        self.chosen.as_ref().is_none_or(|chosen| chosen.hidden && !grid.hidden)
    }

    /// Whether the current sheet's further cells matter. Of an unused sheet only the first does.
    pub(super) fn wants_cells(&self) -> bool {
        self.current.cells.is_empty() || self.prefers(&self.current)
    }

    /// Adds a cell to the current sheet. Rows and columns count from 0.
    pub(super) fn add(&mut self, row: u64, column: u64, value: &str) -> Result<()> {
        if value.is_empty() || !self.wants_cells() {
            return Ok(());
        }
        if row >= MAX_ROWS || column >= MAX_COLUMNS {
            let cause =
                format!("the sheet is larger than the limit of {MAX_ROWS} rows and {MAX_COLUMNS} columns");
            return Err(Error::limit(cause));
        }
        let earlier = self.all.as_ref().map_or(0, |(_, bytes)| *bytes);
        if earlier + self.current.bytes() + value.len() > MAX_SHEET {
            return Err(too_large().at_line(row + 1));
        }
        let Grid { cells, text, .. } = &mut self.current;
        let start = text.len() as u32;
        text.push_str(value);
        cells.push(Cell { row: row as u32, column: column as u32, start, end: text.len() as u32 });
        Ok(())
    }

    /// Notes a formula that was saved without its result, as libraries that write sheets do.
    pub(super) fn add_without_value(&mut self, row: u64) {
        self.current.first_without_value.get_or_insert(row);
    }

    pub(super) fn finish(mut self, warn: impl Fn(&dyn Display)) -> Result<Sheet> {
        self.begin_sheet("", false);
        let grid = self.chosen.unwrap_or_default();
        if self.other_count > 0 {
            warn(&format_args!(
                "only the sheet '{}' is read, and not '{}'{}; to read another, save it as a file of its own",
                grid.name,
                self.others.join("', '"),
                if self.other_count > NAMES_SHOWN { " and more" } else { "" }
            ));
        }
        grid.into_sheet(warn)
    }

    pub(super) fn finish_all(mut self, warn: impl Fn(&dyn Display)) -> Result<Vec<(String, Sheet)>> {
        self.begin_sheet("", false);
        let mut bytes = 0;
        let sheet_of = |grid: Grid| {
            let name = grid.name.clone();
            let sheet = grid.into_sheet(|warning| warn(&format_args!("sheet '{name}': {warning}")))?;
            bytes += sheet.text.len();
            if bytes > MAX_SHEET { Err(too_large()) } else { Ok((name, sheet)) }
        };
        self.all.unwrap_or_default().0.into_iter().map(sheet_of).collect()
    }
}

impl Grid {
    fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.cells[..])
    }

    fn into_sheet(mut self, warn: impl Fn(&dyn Display)) -> Result<Sheet> {
        if let Some(row) = self.first_without_value {
            warn(&format_args!(
                "row {}: a formula has no saved result, so its cell is empty; \
                 open the file in a spreadsheet program and save it",
                row.saturating_add(1)
            ));
        }
        self.cells.sort_unstable_by_key(|cell| (cell.row, cell.column));
        if let Some(pair) =
            self.cells.windows(2).find(|it| (it[0].row, it[0].column) == (it[1].row, it[1].column))
        {
            return Err(Error::invalid("the sheet is damaged: it has one cell twice")
                .at_line(u64::from(pair[0].row) + 1));
        }
        let last_column = self.cells.iter().map(|cell| cell.column).max().unwrap_or(0);
        let is_csv = self.cells.iter().any(|cell| cell.column != last_column);
        let value = |cell: &Cell| &self.text[cell.start as usize..cell.end as usize];
        if !is_csv
            && let Some(cell) = self.cells.iter().find(|cell| value(cell).trim().contains(['\n', '\r']))
        {
            warn(&format_args!("row {}: a cell has several lines, and each is taken as a row", cell.row + 1));
        }
        let (mut text, mut next_row) = (Vec::new(), 0);
        let repeat = |text: &mut Vec<u8>, byte, count: u32| text.resize(text.len() + count as usize, byte);
        for cells in self.cells.chunk_by(|left, right| left.row == right.row) {
            repeat(&mut text, b'\n', cells[0].row - next_row);
            let mut column = if is_csv { 0 } else { last_column };
            for cell in cells {
                repeat(&mut text, b',', cell.column - column);
                column = cell.column;
                if is_csv { write_csv_cell(value(cell), &mut text) } else { text.extend(value(cell).bytes()) }
            }
            repeat(&mut text, b',', last_column - column);
            text.push(b'\n');
            next_row = cells[0].row + 1;
            if text.len() > MAX_SHEET {
                return Err(too_large().at_line(next_row.into()));
            }
        }
        Ok(Sheet { text, is_csv })
    }
}

/// Quotes a cell that holds any of the usual delimiters, or that begins or ends with a space.
fn write_csv_cell(value: &str, text: &mut Vec<u8>) {
    if value.contains([',', ';', '\t', '|', '"', '\n', '\r']) || value.trim() != value {
        text.push(b'"');
        text.extend(value.replace('"', "\"\"").bytes());
        text.push(b'"');
    } else {
        text.extend(value.bytes());
    }
}
