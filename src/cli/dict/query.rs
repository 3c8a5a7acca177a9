//! What the queries of a dictionary share: the file, and how results are printed.

use std::io::Write;
use std::path::PathBuf;

use serde::{Serialize, Serializer};

use crate::cli::options::suggest_building;
use crate::cli::output::{Text, fail};
use crate::cli::{Outcome, Output};
use crate::dict::{Dictionary, Entry, Match, Suggestion};
use crate::input::{Entries, Options};
use crate::{Error, Result};

// What every query takes.
#[derive(clap::Args)]
pub(super) struct Query {
    /// A file that `strawl dict build` made
    #[arg(value_name = "DICT")]
    pub path: PathBuf,

    /// Print JSON Lines
    #[arg(long)]
    pub json: bool,
}

impl Query {
    pub(super) fn open(&self) -> Result<Dictionary> {
        let remedy =
            "if it is a word list, make a dictionary of it first with `strawl dict build -o DICT LIST`";
        Dictionary::open(&self.path).map_err(|error| suggest_building(error, &self.path, remedy))
    }

    pub(super) fn print(&self, row: Row, out: &mut Output) -> Result<()> {
        Ok(match row.distance {
            _ if self.json => out.json(&row),
            Some(distance) => out.row(&[&row.key, &distance, &row.weight]),
            None => out.row(&[&row.key, &row.weight]),
        }?)
    }

    pub(super) fn print_all(
        &self,
        entries: impl IntoIterator<Item = Entry>,
        out: &mut Output,
    ) -> Result<Outcome> {
        let mut found = false;
        for entry in entries {
            self.print(entry.row(), out)?;
            found = true;
        }
        Ok(Outcome::found(found))
    }
}

/// Calls `answer` for each line of standard input. Unless the output is JSON, an empty line ends each answer.
///
/// The program that sends the lines must be able to go on after one that is refused. So `answer` prints
/// something all the same and returns the refusal, which is reported here. The result says if there was one.
pub(super) fn answer_each_line(
    query: &Query,
    options: &Options,
    out: &mut Output,
    mut answer: impl FnMut(&[u8], &mut Output) -> Result<Option<Error>>,
) -> Result<bool> {
    // The other program waits for an answer to every line, a blank one too.
    let mut lines = Entries::open("-", options)?.keep_blank().allow_padding();
    let mut has_refused = false;
    while let Some((number, line)) = lines.next_line()? {
        if let Some(refusal) = answer(line, out)? {
            fail(refusal.in_file(lines.name()).at_line(number));
            has_refused = true;
        }
        if !query.json {
            out.write_all(b"\n")?;
        }
        if lines.may_wait() {
            out.flush()?;
        }
    }
    Ok(has_refused)
}

/// One result, as it is printed.
#[derive(Serialize)]
pub(super) struct Row<'a> {
    pub key: Text<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance: Option<usize>,
    pub weight: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matched: Option<Text<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row: Option<RowObject<'a>>,
}

/// The cells of an entry's row, by their columns' names.
pub(super) struct RowObject<'a>(crate::dict::Row<'a>);

impl Serialize for RowObject<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, cell)| (name, Text(cell))))
    }
}

pub(super) trait ToRow {
    fn row(&self) -> Row<'_>;
}

impl ToRow for Entry {
    fn row(&self) -> Row<'_> {
        Row { key: Text(&self.key), distance: None, weight: self.weight, matched: None, row: None }
    }
}

impl ToRow for Match {
    fn row(&self) -> Row<'_> {
        Row {
            key: Text(&self.key),
            distance: Some(self.distance),
            weight: self.weight,
            matched: None,
            row: None,
        }
    }
}

impl ToRow for Suggestion {
    fn row(&self) -> Row<'_> {
        Row {
            key: Text(self.key()),
            distance: Some(self.distance()),
            weight: self.weight(),
            matched: Some(Text(self.matched())),
            row: Suggestion::row(self).map(RowObject),
        }
    }
}
