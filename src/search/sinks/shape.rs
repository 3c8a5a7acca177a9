//! Writing an object: as a line of JSON, or as a row of chosen columns.

use std::io;
use std::str::FromStr;

use super::delimited::Delimited;
use super::escape::json_text;
use super::object::{KEYS, Key, Object, Value};
use crate::find::Set;
use crate::search::formatter::Formatter;
use crate::search::results::{Found, Record};
use crate::{Cause, Error, Message, Result};

/// The columns of a [`Table`](super::Table). It parses from keys with commas between them: those of
/// [`Json`](super::Json)'s objects, and `row.NAME` for a cell of the pattern's row in its list.
#[derive(Clone, Debug)]
pub struct Columns(Vec<(String, Column)>);

#[derive(Clone, Debug)]
enum Column {
    Key(Key),
    Cell(String),
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(names: &str) -> Result<Self> {
        let column = |name: &str| {
            let key = KEYS
                .iter()
                .find(|(_, known)| name.eq_ignore_ascii_case(known))
                .map(|&(key, _)| Column::Key(key));
            let column = key
                .or_else(|| Some(Column::Cell(name.strip_prefix("row.")?.to_owned())))
                .ok_or_else(|| {
                    let keys = KEYS.map(|(_, key)| key).join(", ");
                    let text = format!(
                        "there is no key '{name}'; the keys are {keys}, and row.NAME for a cell of the list"
                    );
                    Error::invalid(Message::new(Cause::MissingField, text))
                })?;
            Ok((name.to_owned(), column))
        };
        names.split(',').map(str::trim).map(column).collect::<Result<_>>().map(Self)
    }
}

impl Columns {
    /// For each column, whether it holds whole numbers.
    pub(super) fn are_numbers(&self) -> impl Iterator<Item = bool> {
        use Key::{Count, Distance, End, Line, ListLine, Start};
        self.0.iter().map(|(_, column)| {
            matches!(column, Column::Key(Count | Line | Start | End | Distance | ListLine))
        })
    }

    /// Checks that the rows of `set` have the cells that are named.
    ///
    /// # Errors
    ///
    /// One that lists the columns of the first row.
    pub fn check(&self, set: &Set) -> Result<()> {
        let rows = || (0..set.len()).filter_map(|entry| set.row(entry));
        for (_, column) in &self.0 {
            if let Column::Cell(name) = column
                && !set.is_empty()
                && rows().all(|row| row.get(name).is_none())
            {
                let known = rows()
                    .next()
                    .map(|row| row.iter().map(|(name, _)| name).collect::<Vec<_>>().join("', '"));
                let known = known
                    .map_or("its entries have no rows".into(), |known| format!("the columns are '{known}'"));
                let text = format!("the list has no column '{name}'; {known}");
                return Err(Error::invalid(Message::new(Cause::MissingField, text)));
            }
        }
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Json,
    Table(Columns, Delimited),
}

impl Shape {
    pub(super) fn header(&self, out: &mut Vec<u8>) {
        if let Self::Table(Columns(columns), delimited) = self {
            delimited.row(columns, out, |(name, _), out| delimited.text(name.as_bytes(), out));
        }
    }

    pub(super) fn write(&self, object: &Object, out: &mut Vec<u8>) {
        let Self::Table(Columns(columns), delimited) = self else {
            let mut json = JsonObject::new(out);
            // Unrolling this loop lets the compiler pick each key's arm in `get`.
            macro_rules! members {
                ($($index:literal)*) => { $(json.member(KEYS[$index].1, object.get_for_json(KEYS[$index].0));)* };
            }
            members!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21);
            const { assert!(KEYS.len() == 22) };
            json.finish();
            return out.push(b'\n');
        };
        delimited.row(columns, out, |(_, column), out| {
            let value = match column {
                Column::Key(key) => object.get(*key),
                Column::Cell(name) => match object.get(Key::Row) {
                    Some(Value::Row(row)) => row.get(name).map(|cell| Value::Text(cell.into())),
                    _ => None,
                },
            };
            match value {
                None | Some(Value::Null) => {}
                Some(Value::Text(text)) if matches!(column, Column::Key(Key::Strand)) => {
                    out.extend_from_slice(&text)
                }
                Some(Value::Text(text)) => delimited.text(&text, out),
                Some(Value::Number(number)) => write_number(number, out),
                Some(nested) => {
                    let mut json = Vec::new();
                    write_json(nested, &mut json);
                    delimited.text(&json, out);
                }
            }
        });
    }
}

impl Formatter for Shape {
    fn record(&self, record: &Record, out: &mut Vec<u8>) -> io::Result<()> {
        self.write(&Object::of_record(record), out);
        Ok(())
    }

    fn matched(&self, found: &Found, out: &mut Vec<u8>) -> io::Result<()> {
        Object::of_match(found, |object| {
            self.write(object, out);
            Ok(())
        })
    }
}

/// An object of JSON that is being written.
pub(super) struct JsonObject<'a> {
    out: &'a mut Vec<u8>,
    is_empty: bool,
}

impl<'a> JsonObject<'a> {
    pub(super) fn new(out: &'a mut Vec<u8>) -> Self {
        out.push(b'{');
        Self { out, is_empty: true }
    }

    /// Adds `value`, if there is one. `key` needs no escapes.
    #[inline(always)]
    pub(super) fn member(&mut self, key: &str, value: Option<Value>) {
        let Some(value) = value else { return };
        self.out.extend_from_slice(if self.is_empty { b"\"" } else { b",\"" });
        self.out.extend_from_slice(key.as_bytes());
        self.out.extend_from_slice(b"\":");
        self.is_empty = false;
        write_json(value, self.out);
    }

    pub(super) fn finish(self) {
        self.out.push(b'}');
    }
}

pub(super) fn write_number(number: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// Writes `items` between `brackets`, with commas between them.
pub(super) fn write_list<T>(
    brackets: &[u8; 2],
    items: impl Iterator<Item = T>,
    out: &mut Vec<u8>,
    mut write: impl FnMut(T, &mut Vec<u8>),
) {
    out.push(brackets[0]);
    for (index, item) in items.enumerate() {
        out.extend((index > 0).then_some(b','));
        write(item, out);
    }
    out.push(brackets[1]);
}

fn write_json(value: Value, out: &mut Vec<u8>) {
    let text = |bytes| Some(Value::Text(std::borrow::Cow::Borrowed(bytes)));
    match value {
        Value::Null => out.extend_from_slice(b"null"),
        Value::Number(number) => write_number(number, out),
        Value::Text(text) => json_text(&text, out),
        Value::Row(row) => write_list(b"{}", row.iter(), out, |(name, cell), out| {
            json_text(name.as_bytes(), out);
            out.push(b':');
            json_text(cell, out);
        }),
        Value::Entries(set, first) => {
            write_list(b"[]", [first].into_iter().chain(set.repeats(first)), out, |entry, out| {
                let mut json = JsonObject::new(out);
                json.member("name", set.name(entry).and_then(text));
                json.member("list", set.source(entry).and_then(|(list, _)| text(list.as_bytes())));
                json.member("list_line", set.source(entry).map(|(_, line)| Value::Number(line)));
                json.member("row", set.row(entry).map(Value::Row));
                json.finish();
            })
        }
        Value::Sighting(sighting) => {
            let mut json = JsonObject::new(out);
            json.member("path", text(sighting.path.as_os_str().as_encoded_bytes()));
            json.member("member", sighting.member.and_then(text));
            json.member("line", Some(Value::Number(sighting.line)));
            json.finish();
        }
    }
}
