//! Which columns of a table hold its keys and its weights, judged from its first rows.

use super::number::{self, looks_numeric, shown};
use crate::input::records::table::{Clues, Column, Fit, Row, Start, Table, is_named, plain_name};
use crate::{Cause, Error, Message, Result, Setting};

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

fn is_among(names: &[&str], cell: &[u8]) -> bool {
    let name = plain_name(cell);
    names.contains(&name.as_str()) || name.strip_suffix('s').is_some_and(|name| names.contains(&name))
}

/// Whether `cell` is a usual header for weights.
pub(super) fn names_weights(cell: &[u8]) -> bool {
    is_among(&WEIGHT_NAMES, cell)
}

pub(super) fn names_keys(cell: &[u8]) -> bool {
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
    /// The column of aliases, and what stands between two of them.
    pub aliases: Option<(Column, String)>,
    /// The same for the rows of a saved dictionary among the inputs. New rows need not have that column.
    pub earlier_aliases: Option<(Column, String)>,
}

impl Choice {
    pub(super) fn is_given(&self) -> bool {
        self.key.is_some() || self.weight.is_some() || self.aliases.is_some()
    }

    pub(super) fn alias_column(&self) -> Option<&Column> {
        self.aliases.as_ref().map(|(column, _)| column)
    }

    fn first_name(&self) -> Option<&str> {
        [self.key.as_ref(), self.weight.as_ref(), self.alias_column()]
            .into_iter()
            .flatten()
            .find_map(Column::name)
    }

    /// Skips the table's title and header.
    pub(super) fn start(&self, table: &mut Table) -> Start {
        if let Some(name) = self.first_name() {
            let names = |row: &Row| row.cells().any(|cell| is_named(cell, name));
            return table.start(&Clues { names: Some(&names), ..Clues::NONE });
        }
        // Above numbers, a name for the keys is not enough: `word` may be a key without a weight.
        let rows = table.preview(&Clues::NONE);
        let only_keys = rows.len() > 1 && rows.iter().all(|row| fit(row) != Fit::Data);
        let names = |row: &Row| {
            fit(row) == Fit::Other && row.cells().any(names_weights)
                || only_keys && row.line() == rows[0].line() && row.cells().any(names_keys)
        };
        table.start(&Clues { names: Some(&names), fit: Some(fit), ..Clues::NONE })
    }
}

/// A row with a weight is data. A row of several words cannot be, and any other may be a key alone.
fn fit(row: &Row) -> Fit {
    if row.filled() < 2 {
        Fit::Possible
    } else if row.cells().any(|cell| number::parse(cell, false).is_ok()) {
        Fit::Data
    } else if row.cells().any(looks_numeric) || row.cells().skip(1).any(number::is_missing) {
        Fit::Possible
    } else {
        Fit::Other
    }
}

pub(super) struct Layout {
    pub key: usize,
    pub weight: Option<usize>,
    pub aliases: Option<usize>,
    /// A row with more cells than this has a delimiter that lacks its quotes.
    pub width: usize,
    /// What was assumed without good evidence.
    pub doubts: Vec<Message>,
}

impl Layout {
    /// Word lists with spaces between their columns often have a rank or a share beside the count.
    /// With `is_spaced`, such a column is passed over.
    pub(super) fn of(start: &Start, choice: &Choice, is_spaced: bool) -> Result<Self> {
        let (header, body) = (start.header.as_ref(), &start.rows[..]);
        let width = header.map_or_else(|| usual_width(body), |header| header.used()).max(2);
        let cells =
            |column: usize| body.iter().map(move |row| row.cell(column)).filter(|cell| !is_blank(cell));
        let is_numeric = |&column: &usize| {
            let numbers = cells(column).filter(|cell| looks_numeric(cell)).count();
            numbers > 0 && 2 * numbers >= cells(column).count()
        };
        let named = |test: fn(&[u8]) -> bool| header.and_then(|header| header.cells().position(test));
        let given = |column: Option<&Column>| column.map(|column| column.index(header, body)).transpose();
        let given_key = given(choice.key.as_ref())?;
        let given_weight = given(choice.weight.as_ref())?;
        let aliases = given(choice.alias_column())?;

        let known_weight = given_weight.or(named(names_weights).filter(|_| given_key.is_none()));
        let is_taken = |column: usize| [known_weight, aliases].contains(&Some(column));
        let candidates = || (0..width).filter(|&column| !is_taken(column) && cells(column).next().is_some());
        let key = given_key
            .or(named(names_keys).filter(|&column| !is_taken(column)))
            .or_else(|| candidates().find(|column| !is_numeric(column)))
            .or_else(|| candidates().next())
            .unwrap_or(0);
        let others: Vec<_> = candidates().filter(|&column| column != key).collect();
        let mut numeric: Vec<_> = others.iter().copied().filter(is_numeric).collect();
        let could_be_counts = |&column: &usize| {
            let is_rank =
                (1..).zip(cells(column)).all(|(rank, cell)| number::parse(cell, false).ok() == Some(rank));
            !is_rank && cells(column).all(|cell| number::parse(cell, false).is_ok())
        };
        if is_spaced && numeric.iter().any(could_be_counts) {
            numeric.retain(could_be_counts);
        }
        let weight = match (known_weight, &numeric[..]) {
            _ if known_weight.is_some() || given_key.is_some() => known_weight,
            (_, [only]) => Some(*only),
            (_, []) if aliases.is_some() => None,
            // Whatever is there will be refused as a weight, with its line.
            (_, []) => Some(others.first().copied().unwrap_or(if key == 0 { 1 } else { 0 })),
            (_, [first, second, ..]) => {
                let (first, second) = (first + 1, second + 1);
                let mut refusal =
                    Message::new(Cause::Ambiguous, format!("columns {first} and {second} both hold numbers"))
                        .remedy("choose one with {}", [Setting::WeightColumn]);
                if is_spaced {
                    refusal = refusal.remedy(
                        "take all before the last as the key with {=word-count}",
                        [Setting::WeightsFormat],
                    );
                }
                return Err(Error::invalid(refusal).at_line(body[0].line()));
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
            let doubt = format!("taken as a header, with the keys from {keys}{weights}");
            doubts.push(Message::new(Cause::Ambiguous, doubt).at_line(line));
        } else if let Some(weight) =
            weight.filter(|_| header.is_none() && others.len() > 1 && !choice.is_given())
        {
            let (key, weight) = (key + 1, weight + 1);
            let doubt = format!("the keys are taken from column {key} and the weights from column {weight}");
            doubts.push(
                Message::new(Cause::Ambiguous, doubt)
                    .remedy("choose others with {} and {}", [Setting::Column, Setting::WeightColumn]),
            );
        }
        let width = if choice.is_given() && header.is_none() { usize::MAX } else { width };
        Ok(Self { key, weight, aliases, width, doubts })
    }
}

/// The number of cells that most rows use, of those that use several.
fn usual_width(rows: &[Row]) -> usize {
    let widths = || rows.iter().map(Row::used).filter(|&width| width > 1);
    let rows_with = |width| widths().filter(|&other| other == width).count();
    widths().max_by_key(|&width| (rows_with(width), std::cmp::Reverse(width))).unwrap_or(1)
}
