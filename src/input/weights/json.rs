//! Counts in JSON: an object of them, as Python's `Counter` is saved, or keys, pairs or records in
//! an array or on a line each.

use std::path::Path;

use serde_json::value::RawValue;

use super::columns::{Choice, names_keys, names_weights};
use super::number::{self, looks_numeric, shown};
use super::sink::Sink;
use crate::dict::Table;
use crate::error::InFile;
use crate::input::list::Entries;
use crate::input::options::Options;
use crate::input::records::format::Format;
use crate::input::records::json_file::{self, Json, Members, Place, is_container, scalar};
use crate::input::records::reader::{self, Item};
use crate::input::records::request::Request;
use crate::input::records::table::{Column, is_named, unique_names};
use crate::input::source::Source;
use crate::{Cause, Error, Message, Result, Setting};

/// An object with more fields than this is a table of counts, even if `count` is among its words.
const MAX_RECORD_FIELDS: usize = 16;
/// The counts are looked for inside so many objects that only wrap them.
const MAX_WRAPPERS: usize = 4;

pub(super) fn read(lines: Entries, choice: &Choice, options: &Options, sink: &mut Sink) -> Result<()> {
    let name = lines.name().to_owned();
    let mut reader = Reader::new(&name, choice, options, sink);
    json_file::for_each(lines, |value, place| reader.collection(value, place, 0))?;
    reader.finish()
}

/// Reads each row of Parquet as the record of JSON that it is printed as.
pub(super) fn read_parquet(
    source: Source,
    choice: &Choice,
    options: &Options,
    sink: &mut Sink,
) -> Result<()> {
    let name = source.name().to_owned();
    let mut reader = Reader::new(&name, choice, options, sink);
    let mut rows = reader::Reader::new(source, &Request::of(Format::Parquet, &[]), true, options)?;
    rows.for_each(|item| match item {
        Item::Record(row) => json_file::with_value(&row.printed(), |record| reader.entry(record, row.line)),
        Item::Broken(error) => Err(error),
        Item::Between(_) | Item::Fragment { .. } => Ok(()),
    })?;
    reader.finish()
}

struct Reader<'a, 'b> {
    name: &'a Path,
    choice: &'a Choice,
    options: &'a Options,
    sink: &'a mut Sink<'b>,
    warned: [bool; 4],
    /// Whether some record had the field for aliases.
    has_aliases: bool,
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(name: &'a Path, choice: &'a Choice, options: &'a Options, sink: &'a mut Sink<'b>) -> Self {
        Self { name, choice, options, sink, warned: [false; _], has_aliases: false }
    }

    fn finish(self) -> Result<()> {
        if self.choice.aliases.is_some() && !self.has_aliases {
            let missing = Message::new(Cause::MissingField, "")
                .naming("no record has the field that {} names", [Setting::AliasColumn]);
            return Err(Error::invalid(missing)).in_file(self.name);
        }
        Ok(())
    }

    fn collection(&mut self, value: &RawValue, place: &mut Place, wrappers: usize) -> Result<()> {
        let line = place.reach(value);
        let members = match Json::of(value)? {
            Json::Object(members) if !self.is_record(&members) => members,
            Json::Array(items) if !is_pair(&items) => {
                return items.into_iter().try_for_each(|item| self.entry(Json::of(item)?, place.reach(item)));
            }
            entry => return self.entry(entry, line),
        };
        let mut inner = members.iter().filter(|(_, value)| is_container(value));
        if let (Some((name, inner)), None) = (inner.next(), inner.next())
            && wrappers < MAX_WRAPPERS
            && self.weight_in(inner)?.is_none()
        {
            if members.len() > 1 {
                let doubt = format!("the keys are taken from '{name:.60}', and the other fields are skipped");
                self.doubt(0, line, Message::new(Cause::Skipped, doubt));
            }
            return self.collection(inner, place, wrappers + 1);
        }
        for (key, value) in &members {
            let line = place.reach(value);
            // With a chosen field for the keys, the names are only ids, as in `{"17": {"name": "tea"}}`.
            if self.choice.key.is_some()
                && let Json::Object(record) = Json::of(value)?
                && self.has_chosen_key(&record)
            {
                self.entry(Json::Object(record), line)?;
                continue;
            }
            self.insert(line, key, Some(self.weight_in(value)?.unwrap_or(value)))?;
        }
        Ok(())
    }

    /// Whether an object is one row, such as `{"word": "tea", "count": 7}`: it has text in a field.
    fn is_record(&self, members: &Members) -> bool {
        let is_text = |value: &RawValue| value.get().starts_with('"');
        let is_word = |value: &RawValue| {
            is_text(value) && scalar(value).is_some_and(|it| !looks_numeric(it.as_bytes()))
        };
        let has_key = field(members, self.choice.key.as_ref(), names_keys).is_some_and(is_text);
        let is_flat = !members.iter().any(|(_, value)| is_container(value));
        let has_weight = field(members, self.choice.weight.as_ref(), names_weights).is_some();
        let is_list = |(name, value): &(String, &RawValue)| {
            is_container(value) && (names_keys(name.as_bytes()) || names_weights(name.as_bytes()))
        };
        self.choice.key.is_some() && has_key
            || members.len() <= MAX_RECORD_FIELDS
                && !members.iter().any(is_list)
                && (has_key && (is_flat || has_weight)
                    || has_weight && is_flat && members.iter().any(|(_, it)| is_word(it)))
    }

    fn has_chosen_key(&self, members: &Members) -> bool {
        field(members, self.choice.key.as_ref().filter(|key| key.name().is_some()), |_| false).is_some()
    }

    /// The weight in a key's own record, as in `"tea": {"count": 7}`.
    fn weight_in<'v>(&self, value: &'v RawValue) -> Result<Option<&'v RawValue>> {
        let Json::Object(members) = Json::of(value)? else { return Ok(None) };
        Ok(field(&members, self.choice.weight.as_ref(), names_weights)
            .filter(|_| members.len() <= MAX_RECORD_FIELDS))
    }

    fn entry(&mut self, entry: Json, line: u64) -> Result<()> {
        let is_number =
            |value: &RawValue| value.get().starts_with(|first: char| first.is_ascii_digit() || first == '-');
        let members: Members = match entry {
            Json::Scalar(key) => return self.insert(line, &key, None),
            Json::Null => return self.insert(line, "", None),
            Json::Array(items) => items.into_iter().map(|item| (String::new(), item)).collect(),
            Json::Object(members) => members,
        };
        let only = |test: &dyn Fn(&RawValue) -> bool| {
            let mut fitting = members.iter().map(|&(_, value)| value).filter(|value| test(value));
            (fitting.next(), fitting.next().is_some())
        };
        let missing = |what: &str, setting| {
            let names = members.iter().filter(|(name, _)| !name.is_empty()).take(MAX_RECORD_FIELDS);
            let names = Vec::from_iter(names.map(|(name, _)| format!("'{name:.60}'"))).join(", ");
            let known = if names.is_empty() { names } else { format!(" (it has {names})") };
            let text = format!("the record has no field that is clearly its {what}{known}");
            Error::invalid(Message::new(Cause::MissingField, text).remedy("name one with {}", [setting]))
        };
        let key = match (
            field(&members, self.choice.key.as_ref(), names_keys),
            only(&|it| it.get().starts_with('"')),
        ) {
            (Some(key), _) => key,
            (None, (Some(key), false)) if self.choice.key.is_none() => key,
            _ => return Err(missing("key", Setting::Column)),
        };
        let weight = match (field(&members, self.choice.weight.as_ref(), names_weights), only(&is_number)) {
            _ if self.choice.key.is_some() && self.choice.weight.is_none() => None,
            (Some(weight), _) => Some(weight),
            (None, (Some(weight), false)) if self.choice.weight.is_none() => {
                if let Some((name, _)) =
                    members.iter().find(|(name, value)| !name.is_empty() && is_number(value))
                {
                    let doubt = format!("the weights are taken from the field '{name:.60}'");
                    self.doubt(1, line, Message::new(Cause::Ambiguous, doubt));
                }
                Some(weight)
            }
            (None, (None, _)) if self.choice.weight.is_none() => None,
            _ => return Err(missing("weight", Setting::WeightColumn)),
        };
        let is_null = |weight: &RawValue| weight.get() == "null";
        if weight.is_some_and(is_null) {
            let doubt = "a record without a weight is taken as a key of weight 1";
            self.doubt(3, line, Message::new(Cause::Ambiguous, doubt));
        }
        let weight = weight.filter(|weight| !is_null(weight));
        let needs_cells = self.sink.builder.keeps_rows() || self.choice.aliases.is_some();
        match Json::of(key)? {
            Json::Scalar(text) if needs_cells && !self.is_blank(&text) => {
                self.insert_record(line, &members, key, weight)
            }
            Json::Scalar(key) => self.insert(line, &key, weight),
            Json::Null => self.insert(line, "", weight),
            _ => Err(Error::invalid(format!("the key {} is not text", shown(key.get().as_bytes())))),
        }
    }

    /// Inserts a record with all its fields as cells. `key` is the value of one of them.
    fn insert_record(
        &mut self,
        line: u64,
        members: &Members,
        key: &RawValue,
        weight: Option<&RawValue>,
    ) -> Result<()> {
        let column_of = |value: &RawValue| members.iter().position(|&(_, other)| std::ptr::eq(value, other));
        let names = unique_names(members.iter().map(|(name, _)| name.as_bytes()));
        let mut table = Table::new(names, column_of(key).expect("the key is a member"));
        let mut cells = Vec::from_iter(members.iter().map(|(_, value)| cell(value)));
        if let Some((column, separator)) =
            self.choice.aliases.as_ref().or(self.choice.earlier_aliases.as_ref())
            && let Some(column) = field(members, Some(column), |_| false).and_then(column_of)
        {
            self.has_aliases = true;
            table = table.aliases(column, separator)?;
            if let Json::Array(aliases) = Json::of(members[column].1)? {
                cells[column] = Vec::from_iter(aliases.into_iter().map(cell)).join(separator);
            }
        }
        self.sink.insert_row(line, &table, &cells, parse_weight(weight)?)
    }

    fn is_blank(&self, key: &str) -> bool {
        !self.options.raw && key.trim_ascii().is_empty()
    }

    fn insert(&mut self, line: u64, key: &str, weight: Option<&RawValue>) -> Result<()> {
        if self.is_blank(key) {
            let doubt = Message::new(Cause::Skipped, "blank keys are skipped");
            self.doubt(2, line, doubt.remedy("{} keeps them", [Setting::Raw]));
            return Ok(());
        }
        self.sink.insert(line, key.as_bytes(), parse_weight(weight)?)
    }

    fn doubt(&mut self, kind: usize, line: u64, doubt: Message) {
        if !std::mem::replace(&mut self.warned[kind], true) {
            self.options.warn(doubt.in_file(self.name).at_line(line));
        }
    }
}

/// A key without a weight weighs 1.
fn parse_weight(weight: Option<&RawValue>) -> Result<u64> {
    weight.map_or(Ok(1), |weight| {
        number::parse(scalar(weight).as_deref().unwrap_or(weight.get()).as_bytes(), false)
    })
}

/// A value as the cell of a row: null is empty, and an array or an object stays JSON.
fn cell(value: &RawValue) -> String {
    if is_container(value) { value.get().to_owned() } else { scalar(value).unwrap_or_default() }
}

/// Whether an array is one key and its weight, such as `["tea", 7]`.
fn is_pair(items: &[&RawValue]) -> bool {
    matches!(items, [a, b] if !is_container(a) && !is_container(b) && a.get().starts_with('"') != b.get().starts_with('"'))
}

/// The field that the user chose, or else the first with a usual name.
fn field<'a>(
    members: &Members<'a>,
    chosen: Option<&Column>,
    is_usual: fn(&[u8]) -> bool,
) -> Option<&'a RawValue> {
    let found = match chosen {
        Some(Column::Number(number)) => members.get(number - 1),
        Some(Column::Name(name)) => members.iter().find(|(key, _)| is_named(key.as_bytes(), name)),
        None => members.iter().find(|(key, _)| is_usual(key.as_bytes())),
    };
    found.map(|&(_, value)| value)
}
