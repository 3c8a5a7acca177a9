//! What the queries of a dictionary share: the file, and how results are printed.

use std::path::PathBuf;

use serde::Serialize;

use crate::Result;
use crate::cli::output::Text;
use crate::cli::{Outcome, Output};
use crate::dict::{Dictionary, Entry, Match};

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
        Dictionary::open(&self.path)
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

/// One result, as it is printed.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Row<'a> {
    pub key: Text<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance: Option<usize>,
    pub weight: u64,
}

pub(super) trait ToRow {
    fn row(&self) -> Row<'_>;
}

impl ToRow for Entry {
    fn row(&self) -> Row<'_> {
        Row { key: Text(&self.key), distance: None, weight: self.weight }
    }
}

impl ToRow for Match {
    fn row(&self) -> Row<'_> {
        Row { key: Text(&self.key), distance: Some(self.distance), weight: self.weight }
    }
}
