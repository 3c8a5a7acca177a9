//! How a user names a column, and the one way in which names are compared.

use std::str::FromStr;

use super::header::MAX_TITLE_ROWS;
use super::row::Row;
use crate::{Cause, Error, Message, Result};

/// An error lists at most this many columns.
const MAX_LISTED: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    /// The column under this header, in any letter case.
    Name(String),
    /// Counted from 1. The table is taken to have no header.
    Number(usize),
}

/// Digits are a number, and anything else is a name.
impl FromStr for Column {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse() {
            Ok(0) => Err(Error::invalid("columns are counted from 1")),
            Ok(number) => Ok(Self::Number(number)),
            Err(_) if text.trim().is_empty() => Err(Error::invalid("the column's name is empty")),
            Err(_) => Ok(Self::Name(text.to_owned())),
        }
    }
}

impl Column {
    pub(crate) fn name(&self) -> Option<&str> {
        match self {
            Self::Name(name) => Some(name),
            Self::Number(_) => None,
        }
    }

    /// The column's index, in a table that has this header and these first rows.
    pub(crate) fn index(&self, header: Option<&Row>, rows: &[Row]) -> Result<usize> {
        match (self, header) {
            (Self::Name(name), Some(header)) => index_of_name(name, header),
            (Self::Name(name), None) => {
                if let Some(row) = rows.iter().skip(MAX_TITLE_ROWS - 1).find(|row| has_name(row, name)) {
                    let text = format!(
                        "the header with '{name}' is below the limit of {MAX_TITLE_ROWS} rows for a title; begin the rows above it with '# '"
                    );
                    return Err(Error::limit(text).at_line(row.line));
                }
                Err(no_such_column(name, rows.iter().find(|row| row.filled() > 1).or(rows.first())))
            }
            (&Self::Number(number), _) => match rows.iter().chain(header).map(Row::len).max() {
                Some(width) if number > width => {
                    Err(missing(format!("there is no column {number}: the table has {width}")))
                }
                _ => Ok(number - 1),
            },
        }
    }
}

/// A name as it is compared: in lower case, with single spaces, and without quotes or spaces at
/// its ends or the `#` of a comment.
pub(crate) fn plain_name(cell: &[u8]) -> String {
    let text = String::from_utf8_lossy(cell);
    let is_padding = |c: char| c.is_whitespace() || c == '"';
    let bare = text.trim_matches(is_padding);
    let uncommented = bare.trim_start_matches('#').trim_start_matches(is_padding);
    let name = if uncommented.is_empty() { bare } else { uncommented };
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

pub(crate) fn is_named(cell: &[u8], name: &str) -> bool {
    plain_name(cell) == plain_name(name.as_bytes())
}

/// A cell that is the name exactly is preferred to one that differs in case or spacing.
fn index_of_name(name: &str, header: &Row) -> Result<usize> {
    let matching = |test: &dyn Fn(&[u8]) -> bool| -> Vec<usize> {
        (0..header.len()).filter(|&index| test(header.cell(index))).collect()
    };
    let exact = matching(&|cell| cell == name.as_bytes());
    match (if exact.is_empty() { matching(&|cell| is_named(cell, name)) } else { exact })[..] {
        [] => Err(no_such_column(name, Some(header))),
        [index] => Ok(index),
        [first, second, ..] => {
            let (first, second) = (first + 1, second + 1);
            let cause =
                format!("columns {first} and {second} are both named '{name}'; choose one by its number");
            Err(Error::invalid(Message::new(Cause::Ambiguous, cause)).at_line(header.line))
        }
    }
}

/// Under a long title the delimiter may not have been found, so each cell is cut at any.
fn has_name(row: &Row, name: &str) -> bool {
    row.cells().flat_map(|cell| cell.split(|byte| b",;\t".contains(byte))).any(|cell| is_named(cell, name))
}

fn missing(text: String) -> Error {
    Error::invalid(Message::new(Cause::MissingField, text))
}

fn no_such_column(name: &str, header: Option<&Row>) -> Error {
    let Some(header) = header else {
        return missing(format!("there is no column '{name}': the table is empty"));
    };
    let shown = |cell: &[u8]| format!("'{:.60}'", String::from_utf8_lossy(cell).trim());
    let mut names: Vec<_> = header.cells().take(header.used().min(MAX_LISTED)).map(shown).collect();
    if header.used() > MAX_LISTED {
        names.push("...".into());
    }
    missing(format!("there is no column '{name}'; the columns are {}", names.join(", "))).at_line(header.line)
}

/// A header's names. A column without one, or with that of an earlier column, is told apart by its number.
pub(crate) fn unique_names<'a>(header: impl Iterator<Item = &'a [u8]>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let names = header.zip(1..).map(|(cell, number)| {
        let mut name = String::from_utf8_lossy(cell.trim_ascii()).into_owned();
        while name.is_empty() || !seen.insert(name.clone()) {
            name = format!("{name}#{number}");
        }
        name
    });
    names.collect()
}
