//! Where a table has its header, its keys and its weights, judged from its first rows.

use super::number::{self, looks_numeric};
use super::shown;
use crate::input::records::table::{Column, Row};
use crate::{Error, Result};

const KEY_NAMES: [&str; 11] =
    ["word", "key", "term", "token", "phrase", "query", "name", "text", "string", "lemma", "keyword"];
const WEIGHT_NAMES: [&str; 10] = [
    "count",
    "weight",
    "freq",
    "frequency",
    "frequencies",
    "score",
    "occurrence",
    "hit",
    "total",
    "popularity",
];

/// A header as it is compared: in small letters, without padding or a comment's `#`.
fn plain(cell: &[u8]) -> String {
    String::from_utf8_lossy(cell).trim().trim_start_matches('#').trim_start().to_lowercase()
}

fn is_among(names: &[&str], cell: &[u8]) -> bool {
    let name = plain(cell);
    names.contains(&name.as_str()) || name.strip_suffix('s').is_some_and(|name| names.contains(&name))
}

/// Whether `cell` is a usual header for weights.
pub(super) fn names_weights(cell: &[u8]) -> bool {
    is_among(&WEIGHT_NAMES, cell)
}

fn names_keys(cell: &[u8]) -> bool {
    is_among(&KEY_NAMES, cell)
}

fn is_blank(cell: &[u8]) -> bool {
    cell.trim_ascii().is_empty()
}

/// The columns that the user asked for.
#[derive(Clone, Debug, Default)]
pub(super) struct Choice {
    pub key: Option<Column>,
    pub weight: Option<Column>,
}

impl Choice {
    pub(super) fn is_given(&self) -> bool {
        self.key.is_some() || self.weight.is_some()
    }

    fn first_name(&self) -> Option<&str> {
        [&self.key, &self.weight].into_iter().find_map(|column| match column {
            Some(Column::Name(name)) => Some(name.as_str()),
            _ => None,
        })
    }
}

pub(super) struct Layout {
    /// The index of the header among the rows. What is above it is a title.
    pub header: Option<usize>,
    pub key: usize,
    pub weight: Option<usize>,
    /// A row with more cells than this has a delimiter that lacks its quotes.
    pub width: usize,
    /// What was assumed without good evidence.
    pub doubts: Vec<String>,
}

impl Layout {
    /// `rows` is not empty.
    pub(super) fn of(rows: &[Row], choice: &Choice) -> Result<Self> {
        let header_index = find_header(rows, choice);
        let header = header_index.map(|index| &rows[index]);
        let body = &rows[header_index.map_or(0, |index| index + 1)..];
        let width = header.map_or_else(|| usual_width(body), |header| header.used()).max(2);
        let cells =
            |column: usize| body.iter().map(move |row| row.cell(column)).filter(|cell| !is_blank(cell));
        let is_numeric = |&column: &usize| {
            let numbers = cells(column).filter(|cell| looks_numeric(cell)).count();
            numbers > 0 && 2 * numbers >= cells(column).count()
        };
        let named = |test: fn(&[u8]) -> bool| header.and_then(|header| header.cells().position(test));
        let given =
            |column: &Option<Column>| column.as_ref().map(|column| resolve(column, header, rows)).transpose();
        let (given_key, given_weight) = (given(&choice.key)?, given(&choice.weight)?);

        let known_weight = given_weight.or(named(names_weights).filter(|_| given_key.is_none()));
        let candidates =
            || (0..width).filter(|&column| Some(column) != known_weight && cells(column).next().is_some());
        let key = given_key
            .or(named(names_keys).filter(|&column| Some(column) != known_weight))
            .or_else(|| candidates().find(|column| !is_numeric(column)))
            .or_else(|| candidates().next())
            .unwrap_or(0);
        let others: Vec<_> = candidates().filter(|&column| column != key).collect();
        let numeric: Vec<_> = others.iter().copied().filter(is_numeric).collect();
        let weight = match (known_weight, &numeric[..]) {
            _ if known_weight.is_some() || given_key.is_some() => known_weight,
            (_, [only]) => Some(*only),
            // Whatever is there will be refused as a weight, with its line.
            (_, []) => Some(others.first().copied().unwrap_or(if key == 0 { 1 } else { 0 })),
            (_, [first, second, ..]) => {
                let (first, second) = (first + 1, second + 1);
                let cause = format!(
                    "columns {first} and {second} both hold numbers; choose one with --weight-column"
                );
                return Err(Error::invalid(cause).at_line(body[0].line()));
            }
        };

        let mut doubts = Vec::new();
        if let Some(header) =
            header.filter(|_| choice.first_name().is_none() && named(names_weights).is_none())
        {
            let weights = weight.map(|column| header.cell(column)).filter(|name| !is_blank(name));
            let weights =
                weights.map_or(String::new(), |name| format!(", and the weights from {}", shown(name)));
            let (line, keys) = (header.line(), shown(header.cell(key)));
            doubts.push(format!("line {line}: taken as a header, with the keys from {keys}{weights}"));
        } else if let Some(weight) =
            weight.filter(|_| header.is_none() && others.len() > 1 && !choice.is_given())
        {
            let (key, weight) = (key + 1, weight + 1);
            doubts.push(format!(
                "the keys are taken from column {key} and the weights from column {weight}; \
                 choose others with --column and --weight-column"
            ));
        }
        let width = if choice.is_given() && header.is_none() { usize::MAX } else { width };
        Ok(Self { header: header_index, key, weight, width, doubts })
    }
}

fn find_header(rows: &[Row], choice: &Choice) -> Option<usize> {
    let has_name = |row: &Row, name: &str| row.cells().any(|cell| plain(cell) == plain(name.as_bytes()));
    if let Some(name) = choice.first_name() {
        // A title may be the same word as the column.
        let among_others = rows.iter().take(8).position(|row| row.filled() > 1 && has_name(row, name));
        return among_others.or_else(|| rows.iter().position(|row| has_name(row, name)));
    }
    let is_data = |row: &Row| row.filled() > 1 && row.cells().any(|cell| number::parse(cell, false).is_ok());
    let is_words = |row: &Row| row.filled() > 1 && !row.cells().any(looks_numeric);
    let first_data = rows.iter().position(is_data);
    let above = &rows[..first_data.unwrap_or(rows.len())];
    if let Some(index) = above.iter().position(|row| is_words(row) && row.cells().any(names_weights)) {
        return Some(index);
    }
    match above {
        // Unknown names count only just above the numbers, and under nothing that could be a row.
        [title @ .., last]
            if first_data.is_some() && is_words(last) && !last.cells().any(number::is_missing) =>
        {
            let set_apart = title.last().is_none_or(|row| row.line() + 1 < last.line());
            (set_apart || title.len() == 1 && title[0].filled() == 1).then_some(title.len())
        }
        [first, _, ..] if first_data.is_none() && first.cells().any(names_keys) => Some(0),
        _ => None,
    }
}

/// The number of cells that most rows use, of those that use several.
fn usual_width(rows: &[Row]) -> usize {
    let widths = || rows.iter().map(Row::used).filter(|&width| width > 1);
    let rows_with = |width| widths().filter(|&other| other == width).count();
    widths().max_by_key(|&width| (rows_with(width), std::cmp::Reverse(width))).unwrap_or(1)
}

fn resolve(column: &Column, header: Option<&Row>, rows: &[Row]) -> Result<usize> {
    match column {
        Column::Number(number) => {
            let width = rows.iter().map(Row::len).max().unwrap_or(0);
            let missing = || Error::invalid(format!("there is no column {number}: the table has {width}"));
            (*number <= width).then(|| number - 1).ok_or_else(missing)
        }
        Column::Name(name) => {
            let header = header.or(rows.iter().find(|row| row.filled() > 1)).unwrap_or(&rows[0]);
            let exact = header.cells().position(|cell| cell == name.as_bytes());
            exact
                .or_else(|| header.cells().position(|cell| plain(cell) == plain(name.as_bytes())))
                .ok_or_else(|| {
                    let names = header.cells().take(40).map(shown).collect::<Vec<_>>().join(", ");
                    Error::invalid(format!("there is no column '{name}'; the columns are {names}"))
                        .at_line(header.line())
                })
        }
    }
}
