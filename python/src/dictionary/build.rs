//! Filling a dictionary's builder from Python's values.

use pyo3::prelude::*;
use strawl::dict::{Builder, Dictionary, Table};

use crate::batch::refuse_lone_text;
use crate::entries;
use crate::errors::{OrRaise, at_item};
use crate::text::Text;
use crate::work::{Stop, Threads};

/// The module that reads rows.
const ROWS: &str = "strawl._rows";

/// The keywords that every constructor takes.
#[derive(Default)]
pub struct Options {
    pub ignore_case: bool,
    pub normalize: bool,
    pub ignore_accents: bool,
    pub ignore_punctuation: bool,
    pub word_starts: bool,
}

impl Options {
    pub fn builder(&self, threads: Threads, stop: &Stop) -> Builder {
        Dictionary::builder()
            .ignore_case(self.ignore_case)
            .normalize(self.normalize)
            .ignore_accents(self.ignore_accents)
            .ignore_punctuation(self.ignore_punctuation)
            .word_starts(self.word_starts)
            .threads(threads.get())
            .on_progress(stop.on_progress())
    }
}

/// Inserts a mapping of keys to weights, or an iterable of keys and `(key, weight)` pairs.
pub fn insert_entries(builder: &mut Builder, given: &Bound<'_, PyAny>) -> PyResult<()> {
    entries::for_each(given, |key, weight| {
        let weight = weight.map_or(Ok(1), |weight| weight.extract())?;
        builder.insert(key.extract::<Text>()?.bytes(), weight).or_raise()
    })
}

/// The bytes of each key of an iterable.
pub fn keys(given: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<Vec<u8>>> {
    let mut keys = Vec::new();
    if let Some(given) = given {
        entries::for_each(given, |key, _| key.extract::<Text>().map(|key| keys.push(key.bytes().to_vec())))?;
    }
    Ok(keys)
}

/// The columns of rows that have a meaning.
pub struct Columns<'a> {
    pub key: &'a str,
    pub weight: Option<&'a str>,
    pub aliases: Option<&'a str>,
    pub alias_separator: &'a str,
}

/// Inserts the rows of a data frame, or an iterable of mappings.
pub fn insert_rows(builder: &mut Builder, rows: &Bound<'_, PyAny>, columns: &Columns) -> PyResult<()> {
    let py = rows.py();
    refuse_lone_text(rows)?;
    let arguments = (rows, columns.key, columns.weight, columns.aliases, columns.alias_separator);
    for (position, row) in py.import(ROWS)?.call_method1("read", arguments)?.try_iter()?.enumerate() {
        row.and_then(|row| insert_row(builder, &row, columns))
            .map_err(|error| at_item(py, error, position))?;
        py.check_signals()?;
    }
    Ok(())
}

fn insert_row(builder: &mut Builder, row: &Bound<'_, PyAny>, columns: &Columns) -> PyResult<()> {
    let (names, cells, weight): (Vec<String>, Vec<Bound<'_, PyAny>>, u64) = row.extract()?;
    let index = |column: &str| names.iter().position(|name| name == column);
    let mut table = Table::new(&names, index(columns.key).unwrap_or(usize::MAX));
    if let Some(aliases) = columns.aliases.and_then(index) {
        table = table.aliases(aliases, columns.alias_separator).or_raise()?;
    }
    let cells: Vec<Text> = cells.iter().map(|cell| cell.extract()).collect::<PyResult<_>>()?;
    builder.insert_row(&table, &Vec::from_iter(cells.iter().map(Text::bytes)), weight).or_raise()
}

/// The argument `where`, as pairs of a column and a cell.
pub fn conditions(given: &Bound<'_, PyAny>) -> PyResult<Vec<(String, Vec<u8>)>> {
    let pairs = given.py().import(ROWS)?.call_method1("conditions", (given,))?;
    let pairs: Vec<(String, Bound<'_, PyAny>)> = pairs.extract()?;
    pairs.into_iter().map(|(column, cell)| Ok((column, cell.extract::<Text>()?.bytes().to_vec()))).collect()
}
