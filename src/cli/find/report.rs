//! `--json`, `--tally`, `--missing` and `--stats`.

use std::collections::HashSet;
use std::io::{self, Write};
use std::time::Duration;

use serde::Serialize;
use serde::ser::Serializer;

use crate::cli::Output;
use crate::cli::output::Text;
use crate::cli::search::Found;
use crate::find::Set;
use crate::input::records::table::Row;
use crate::store::Buffer;

/// The table rows that patterns came from.
#[derive(Default)]
pub(super) struct Rows {
    /// The column names of each table.
    headers: Vec<Vec<String>>,
    /// For each row in order: its pattern, its table, and the end of its cells in `ends`.
    rows: Vec<(usize, usize, usize)>,
    ends: Vec<usize>,
    cells: Vec<u8>,
}

impl Rows {
    /// A column without a name, or with that of an earlier one, is told apart by its number.
    pub(super) fn begin_table(&mut self, header: &Row) -> &mut Self {
        let mut seen = HashSet::new();
        let names = header.cells().take(header.used()).zip(1..).map(|(cell, number)| {
            let mut name = String::from_utf8_lossy(cell.trim_ascii()).into_owned();
            while name.is_empty() || !seen.insert(name.clone()) {
                name = format!("{name}#{number}");
            }
            name
        });
        self.headers.push(names.collect());
        self
    }

    pub(super) fn push(&mut self, pattern: usize, row: &Row) {
        let table = self.headers.len() - 1;
        for index in 0..row.used().max(self.headers[table].len()) {
            self.cells.extend_from_slice(row.cell(index));
            self.ends.push(self.cells.len());
        }
        self.rows.push((pattern, table, self.ends.len()));
    }

    fn of(&self, pattern: usize) -> Option<RowOf<'_>> {
        self.rows.binary_search_by_key(&pattern, |row| row.0).ok().map(|index| RowOf(self, index))
    }
}

struct RowOf<'a>(&'a Rows, usize);

impl Serialize for RowOf<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(rows, index) = *self;
        let (first, (_, table, end)) =
            (index.checked_sub(1).map_or(0, |before| rows.rows[before].2), rows.rows[index]);
        serializer.collect_map((first..end).map(|cell| {
            let start = cell.checked_sub(1).map_or(0, |before| rows.ends[before]);
            let name = rows.headers[table]
                .get(cell - first)
                .cloned()
                .unwrap_or_else(|| format!("#{}", cell - first + 1));
            (name, Text(&rows.cells[start..rows.ends[cell]]))
        }))
    }
}

#[derive(Serialize)]
struct MatchObject<'a> {
    path: Text<'a>,
    line: u64,
    start: u64,
    end: u64,
    pattern: Option<Text<'a>>,
    text: Text<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<RowOf<'a>>,
}

#[derive(Serialize)]
struct TotalObject<'a> {
    count: u64,
    pattern: Text<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<RowOf<'a>>,
}

/// Prints each match as JSON, or counts the matches of each pattern.
pub(super) struct Reporter<'a> {
    set: &'a Set,
    rows: Option<Rows>,
    counts: Option<Buffer<u64>>,
}

impl<'a> Reporter<'a> {
    pub(super) fn new(set: &'a Set, rows: Option<Rows>, counting: bool) -> Self {
        Self { set, rows, counts: counting.then(|| Buffer::zeroed(set.len())) }
    }

    fn pattern(&self, id: usize) -> Text<'a> {
        Text(self.set.pattern(id).unwrap_or_default())
    }

    fn row(&self, id: usize) -> Option<RowOf<'_>> {
        self.rows.as_ref()?.of(id)
    }

    pub(super) fn take(&mut self, out: &mut Output, found: Found) -> io::Result<()> {
        if let (Some(counts), Some(id)) = (&mut self.counts, found.id) {
            counts[id] += 1;
            return Ok(());
        }
        if found.text.is_empty() && found.id.is_some() {
            return Ok(());
        }
        out.json(&MatchObject {
            path: Text(found.path.as_os_str().as_encoded_bytes()),
            line: found.line,
            start: found.offset,
            end: found.offset + found.text.len() as u64,
            pattern: found.id.map(|id| self.pattern(id)),
            text: Text(found.text),
            row: found.id.and_then(|id| self.row(id)),
        })
    }

    /// Prints the patterns that occurred, or with `missing` the others. Says whether there are any.
    pub(super) fn totals(&self, missing: bool, json: bool, mut out: Option<&mut Output>) -> io::Result<bool> {
        let counts = self.counts.as_deref().unwrap_or_default().iter().copied().enumerate();
        // A repeat of an earlier pattern never matches, but it is not missing.
        let wanted = |&(id, count): &(usize, u64)| {
            if missing { count == 0 && self.set.first_equal(id) == Some(id) } else { count > 0 }
        };
        let mut any = false;
        for (id, count) in counts.filter(wanted) {
            any = true;
            let Some(out) = &mut out else { break };
            match (json, missing) {
                (true, _) => {
                    out.json(&TotalObject { count, pattern: self.pattern(id), row: self.row(id) })?
                }
                (false, true) => out.row(&[&self.pattern(id)])?,
                (false, false) => out.row(&[&count, &self.pattern(id)])?,
            }
        }
        Ok(any)
    }
}

pub(super) fn stats(set: &Set, building: Duration, scanning: Duration) {
    let (engine, patterns, size) = (set.describe(), set.len(), set.size());
    let text = format!(
        "engine: {engine}\npatterns: {patterns}\nset size: {size} bytes\nbuild time: {building:.1?}\nscan time: {scanning:.1?}\n"
    );
    // With standard error gone there is nobody left to tell.
    let _ = io::stderr().write_all(text.as_bytes());
}
