//! What replaces what, from a table or one value for every pattern.

use std::path::Path;

use super::list::warn_of_no_entries;
use super::options::Options;
use super::records::table::{Clues, Fit, Row, Table, is_named, plain_name};
use crate::find::{Builder, Set};
use crate::{Cause, Error, Message, Result, Setting};

/// Names for the two columns. Only the first of each makes a row of two cells a header: the others
/// could be meant as a replacement.
const FROM_NAMES: [&str; 7] = ["from", "old", "find", "search", "pattern", "original", "source"];
const TO_NAMES: [&str; 6] = ["to", "new", "replace", "replacement", "replace with", "target"];
/// Words that also suggest a header, but choose no column.
const FROM_HINTS: [&str; 9] =
    ["before", "wrong", "incorrect", "typo", "current", "input", "src", "key", "term"];
const TO_HINTS: [&str; 9] =
    ["after", "right", "correct", "correction", "output", "dst", "dest", "value", "translation"];

/// A set, and what replaces each pattern: its own value, or the only one.
#[derive(Clone, Debug)]
pub struct Replacements {
    set: Set,
    values: Vec<u8>,
    offsets: Vec<usize>,
}

/// Where FROM and TO are in a row, and how many cells it may use.
#[derive(Clone, Copy)]
struct Columns {
    from: usize,
    to: usize,
    width: usize,
}

impl Columns {
    const PLAIN: Self = Self { from: 0, to: 1, width: 2 };

    /// The columns that `row` names, if it names both.
    fn named_by(row: &Row) -> Option<Self> {
        let names: Vec<_> = row.cells().map(plain_name).collect();
        let column =
            |known: &[&str]| known.iter().find_map(|known| names.iter().position(|name| name == known));
        Some(Self { from: column(&FROM_NAMES)?, to: column(&TO_NAMES)?, width: row.used() })
    }

    /// Why `row` is no replacement.
    fn fault(self, row: &Row, delimiter: Option<u8>) -> Option<String> {
        let between =
            || delimiter.map_or("a tab or a comma".into(), |byte| format!("'{}'", byte.escape_ascii()));
        if row.len() <= self.from.max(self.to) {
            let cells = if row.len() == 1 { "one cell" } else { "too few cells" };
            Some(format!("the row has {cells}; it needs FROM and TO, with {} between them", between()))
        } else if row.used() > self.width {
            let most = if self.width == 2 { "than two cells" } else { "cells than the header" };
            Some(format!("the row has more {most}; quote a cell that holds {}", between()))
        } else {
            row.cell(self.from).is_empty().then(|| "FROM is empty".into())
        }
    }
}

/// A row with an empty second cell is a deletion, unless a header under it shows it to be a title.
fn fit(row: &Row) -> Fit {
    let is_prose = row.cell(0).starts_with(b"# ") && (row.used() > 2 || row.cell(1).starts_with(b" "));
    match (row.len(), row.used()) {
        (1, _) => Fit::Other,
        (_, 2..) if !is_prose && !is_header(row) => Fit::Data,
        (_, 1) if row.cell(0) == b"#" => Fit::Data,
        _ => Fit::Possible,
    }
}

fn is_header(row: &Row) -> bool {
    Columns::named_by(row).is_some_and(|Columns { from, to, width }| {
        width > 2 || is_named(row.cell(from), FROM_NAMES[0]) && is_named(row.cell(to), TO_NAMES[0])
    })
}

/// Whether the cells could name their columns, as `old,new`, `old_name,new_name` and `Before,After` do.
fn reads_like_header(row: &Row, columns: Columns) -> bool {
    let has_word = |cell: &[u8], known: &[&str], hints: &[&str]| {
        // A name in camel case begins with its word.
        let is_word = |word: &str, name: &str| {
            word.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
                && !word[name.len()..].starts_with(char::is_lowercase)
        };
        let cell = String::from_utf8_lossy(cell);
        let mut words = cell.split(|c: char| !c.is_alphabetic());
        words.any(|word| known.iter().chain(hints).any(|name| is_word(word, name)))
    };
    Columns::named_by(row).is_some()
        || has_word(row.cell(columns.from), &FROM_NAMES, &FROM_HINTS)
            && has_word(row.cell(columns.to), &TO_NAMES, &TO_HINTS)
}

/// Skips the title and the header, and decides what a space after the delimiter is.
fn start(table: &mut Table, has_header: bool, raw: bool) -> Columns {
    let names = |row: &Row| !raw && is_header(row);
    let clues = Clues { names: Some(&names), fit: Some(fit), ..Clues::NONE };
    table.settle_delimiter(&clues);
    table.keep_spaces();
    let mostly_spaced = table.is_spaced();
    table.set_spaced(false);
    let rows = table.preview(&clues);
    let first = rows.iter().find(|row| names(row) || fit(row) == Fit::Data).map(Row::line);
    let is_first = |row: &Row| Some(row.line()) == first;
    let start = table.start(&Clues { names: Some(if has_header { &is_first } else { &names }), ..clues });

    // A header shows how the table was typed. So does a cell that ends with a space, and is meant to.
    let is_spaced = |row: &Row| row.cell(1).starts_with(b" ");
    let has_meant_spaces = start.rows.iter().any(|row| !row.has_quotes() && row.cell(1).ends_with(b" "));
    table.set_spaced(mostly_spaced && start.header.as_ref().map_or(!has_meant_spaces, is_spaced));
    if let Some(row) = start.rows.iter().find(|row| is_spaced(row) && !row.has_quotes())
        && table.is_spaced()
        && start.header.is_none()
    {
        let doubt = Message::new(Cause::Ambiguous, "a space after the delimiter is taken as part of it")
            .remedy("to keep it, quote the cell or use {}", [Setting::Raw]);
        table.warn(row.line(), doubt);
    }
    start.header.as_ref().and_then(Columns::named_by).unwrap_or(Columns::PLAIN)
}

/// Whether a cell has spaces that may be a slip. A cell of nothing else is meant.
fn is_padded(cell: &[u8]) -> bool {
    (cell.starts_with(b" ") || cell.ends_with(b" ")) && !cell.trim_ascii().is_empty()
}

fn like_header() -> Message {
    Message::new(Cause::Ambiguous, "this looks like a header, but is taken as a replacement")
        .remedy("skip it with {}", [Setting::Header])
        .remedy("confirm it with {}", [Setting::Raw])
}

fn doubtful_space(doubt: &str) -> Message {
    Message::new(Cause::Ambiguous, doubt)
        .remedy("remove it", [])
        .remedy("confirm it with quotes or {}", [Setting::Raw])
}

impl Replacements {
    /// Every pattern of `set` is replaced by `value`.
    pub fn with_one_value(set: Set, value: Vec<u8>) -> Self {
        Self { set, offsets: vec![0, value.len()], values: value }
    }

    /// Reads a table as `strawl replace --table` does, and builds its set with the options of `builder`.
    /// With `header`, the first row of several cells is the header, whatever it says.
    ///
    /// # Errors
    ///
    /// If the table cannot be read, or two rows give one pattern different replacements.
    pub fn from_table(
        path: impl AsRef<Path>,
        header: bool,
        builder: &Builder,
        input: &Options,
    ) -> Result<Self> {
        if builder.options.matching.kmers.is_some() {
            let conflict = Message::conflict(
                "{} does not go with {}: a k-mer may be in several rows",
                [Setting::Kmers, Setting::ReplacementTable],
            );
            return Err(Error::invalid(conflict.remedy("use {}", [Setting::OneReplacement])));
        }
        let mut table = Table::open(path, input)?;
        let columns = start(&mut table, header, input.raw);
        let (name, delimiter, spaced) = (table.name().to_owned(), table.delimiter(), table.is_spaced());
        let (mut list, mut values, mut offsets, mut lines) =
            (builder.begin()?, Vec::new(), vec![0], Vec::new());
        let mut warned = [input.raw; 3];
        while let Some(row) = table.next_row()? {
            let (from, to) = (row.cell(columns.from), row.cell(columns.to));
            let pushed = columns
                .fault(row, delimiter)
                .map_or_else(|| list.add(from, row.line()), |fault| Err(Error::invalid(fault)));
            pushed.map_err(|error| error.in_file(&name).at_line(row.line()))?;
            let may_be_header = lines.is_empty() && !header || from.eq_ignore_ascii_case(b"from");
            let is_bare = !row.has_quotes();
            let doubts = [
                (may_be_header && reads_like_header(row, columns), like_header as fn() -> Message),
                (is_bare && (is_padded(from) || is_padded(to) || spaced && to.starts_with(b" ")), || {
                    doubtful_space("a cell has a space at one end, which is kept")
                }),
                (is_bare && to.is_empty() && from.trim_ascii().is_empty(), || {
                    doubtful_space("the row looks empty, but deletes white space")
                }),
            ];
            for ((applies, doubt), warned) in doubts.into_iter().zip(&mut warned) {
                if applies && !std::mem::replace(warned, true) {
                    input.warn(doubt().in_file(&name).at_line(row.line()));
                }
            }
            values.extend_from_slice(to);
            offsets.push(values.len());
            lines.push(row.line());
        }
        if lines.is_empty() {
            warn_of_no_entries(&name, "table", input);
        }
        let replacements = Self { set: builder.finish(list)?, values, offsets };
        replacements.set.warnings().iter().for_each(|warning| input.warn(warning.clone()));
        replacements.refuse_conflicts(&lines).map_err(|error| error.in_file(&name))?;
        Ok(replacements)
    }

    fn refuse_conflicts(&self, lines: &[u64]) -> Result<()> {
        let repeats = self.set.all_repeats().iter().map(|&[first, id]| (first as usize, id as usize));
        let conflicts = repeats.filter(|&(first, id)| self.value(first) != self.value(id));
        let Some((first, id)) = conflicts.min_by_key(|&(_, id)| id) else { return Ok(()) };
        let key = String::from_utf8_lossy(self.set.pattern(id).unwrap_or_default());
        let cause = format!("'{key}' already has a different replacement, on line {}", lines[first]);
        Err(Error::invalid(cause).at_line(lines[id]))
    }

    /// The patterns.
    pub fn set(&self) -> &Set {
        &self.set
    }

    /// What replaces the pattern with this number.
    #[inline]
    pub fn value(&self, pattern: usize) -> &[u8] {
        let id = pattern.min(self.offsets.len() - 2);
        &self.values[self.offsets[id]..self.offsets[id + 1]]
    }
}
