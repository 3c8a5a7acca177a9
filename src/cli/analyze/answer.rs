//! An answer's named parts, as plain text and as a JSON object.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::super::output::{Field, Output, Text};
use super::alphabet::{Alphabet, Spelling, Symbol};
use crate::classic::edit_distance::Edit;

pub(super) struct Answer(pub Vec<(&'static str, Value)>);

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Value {
    /// Numbers that follow each other share a line.
    Number(u128),
    /// Where the text was found; only JSON has it.
    Position(usize),
    Truth(bool),
    List(Vec<usize>),
    Text(Spelling),
    Edits(Vec<EditRow>),
    /// An empty line, or `null`.
    Nothing,
}

#[derive(Serialize)]
pub(super) struct EditRow {
    edit: &'static str,
    position: usize,
    old: Spelling,
    new: Spelling,
}

impl Value {
    pub(super) fn edits(edits: Vec<Edit<Symbol>>, alphabet: &Alphabet) -> Self {
        let row = |edit| {
            let (edit, position, old, new) = match edit {
                Edit::Insert { position, new } => ("insert", position, None, Some(new)),
                Edit::Delete { position, old } => ("delete", position, Some(old), None),
                Edit::Replace { position, old, new } => ("replace", position, Some(old), Some(new)),
            };
            EditRow {
                edit,
                position,
                old: alphabet.spell(old.as_slice()),
                new: alphabet.spell(new.as_slice()),
            }
        };
        Self::Edits(edits.into_iter().map(row).collect())
    }
}

impl Answer {
    pub(super) fn print(&self, as_json: bool, out: &mut Output) -> io::Result<()> {
        if as_json {
            return out.json(self);
        }
        let mut values = self.0.iter().map(|(_, value)| value).peekable();
        while let Some(value) = values.next() {
            match value {
                Value::Number(number) if matches!(values.peek(), Some(Value::Number(_))) => {
                    write!(out, "{number} ")?
                }
                Value::Number(number) => writeln!(out, "{number}")?,
                Value::Position(_) => {}
                Value::Truth(truth) => writeln!(out, "{truth}")?,
                Value::List(numbers) => {
                    for (index, number) in numbers.iter().enumerate() {
                        if index > 0 {
                            out.write_all(b" ")?;
                        }
                        number.write_to(out)?;
                    }
                    writeln!(out)?;
                }
                Value::Text(text) => out.row(&[&Text(&text.bytes())])?,
                Value::Nothing => writeln!(out)?,
                Value::Edits(rows) => {
                    for row in rows {
                        out.row(&[
                            &row.edit,
                            &row.position,
                            &Text(&row.old.bytes()),
                            &Text(&row.new.bytes()),
                        ])?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}
