//! JSON Lines: one object on each line, of which one string field is the document.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{BadRecords, Event, File, Sink, Style};
use crate::input::limits::{Depth, MAX_CELLS};
use crate::input::records::lines::{Line, Lines};
use crate::{Error, ErrorKind, Result};

/// How many of a record's fields an error lists.
const LISTED: usize = 8;

type Members<'a> = Vec<(Cow<'a, str>, &'a RawValue)>;

pub(super) fn read(
    mut lines: Lines,
    file: &File,
    field: &str,
    bad: &mut BadRecords,
    sink: Sink,
) -> Result<()> {
    loop {
        let number = lines.number();
        let line = match lines.next_line() {
            Err(error) if error.kind() == ErrorKind::Limit => {
                bad.found(error, file, number)?;
                lines.skip_line()?;
                continue;
            }
            line => line?,
        };
        let Some(Line { text, ending, .. }) = line else { return Ok(()) };
        // Files that were joined have a byte-order mark in the middle.
        let line = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text);
        let mut rest = line;
        if !line.trim_ascii().is_empty() {
            let (literal, text, name) = match parse(line, field) {
                Ok(record) => record,
                Err(error) => {
                    bad.found(error, file, number)?;
                    continue;
                }
            };
            let start = literal.as_ptr().addr() - line.as_ptr().addr();
            rest = &line[start + literal.len()..];
            sink(Event::Frame(&line[..start]))?;
            sink(Event::Begin { file, line: Some(number), name: name.as_bytes() })?;
            sink(Event::Text(text.as_bytes()))?;
            sink(Event::End(Style::Json(literal.as_bytes())))?;
        }
        sink(Event::Frame(rest))?;
        sink(Event::Frame(ending))?;
    }
}

/// What stands between the quotes of `field`, the text that this means, and the record's name.
fn parse<'a>(line: &'a [u8], field: &str) -> Result<(&'a str, Cow<'a, str>, Cow<'a, str>)> {
    let line = str::from_utf8(line).map_err(|_| {
        Error::invalid("not valid UTF-8; name the encoding with --encoding (such as windows-1252)")
    })?;
    if !line.trim_ascii_start().starts_with('{') {
        return Err(Error::invalid("not a JSON object; JSON Lines has one on each line"));
    }
    let record = members(line);
    // Nearly all of a record is strings, which need not be looked at again.
    let is_large = |(_, value): &(_, &RawValue)| value.get().len() > 256 && !value.get().starts_with('"');
    if record.as_ref().map_or(true, |record| record.iter().any(is_large)) {
        Depth::check(line.as_bytes())?;
    }
    let record = record.map_err(|error| {
        // The line begins an object, so its data can be wrong in one way only.
        if error.is_data() {
            return Error::limit(format!("the record has more than the limit of {MAX_CELLS} fields"));
        }
        let text = error.to_string();
        let cause = text.split(" at line ").next().unwrap_or(&text);
        Error::invalid(format!("not valid JSON: {cause} at column {}", error.column()))
    })?;
    let Some(value) = find(&record, field) else {
        let names: Vec<&str> = record.iter().take(LISTED).map(|(name, _)| &**name).collect();
        let names = if names.is_empty() { "none".into() } else { names.join(", ") };
        return Err(Error::invalid(format!(
            "the record has no field '{field}' (it has {names}); see --field"
        )));
    };
    let text = string(value).ok_or_else(|| Error::invalid(format!("the field '{field}' is not a string")))?;
    let number = |id: &'a RawValue| id.get().parse::<f64>().is_ok().then(|| id.get().into());
    let name = find(&record, "id").filter(|_| field != "id").and_then(|id| string(id).or_else(|| number(id)));
    Ok((&value.get()[1..value.get().len() - 1], text, name.unwrap_or_default()))
}

/// The last member called `field`, or else what its dots lead to.
fn find<'a>(record: &Members<'a>, field: &str) -> Option<&'a RawValue> {
    let named = |field| record.iter().rfind(|(name, _)| name == field).map(|&(_, value)| value);
    named(field).or_else(|| {
        let (outer, inner) = field.split_once('.')?;
        find(&members(named(outer)?.get()).ok()?, inner)
    })
}

fn members(object: &str) -> serde_json::Result<Members<'_>> {
    struct Object;
    impl<'a> Visitor<'a> for Object {
        type Value = Members<'a>;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Members<'a>, M::Error> {
            let mut members = Vec::new();
            while let Some((name, value)) = map.next_entry()? {
                if members.len() == MAX_CELLS {
                    return Err(serde::de::Error::custom("too many fields"));
                }
                members.push((string(name).unwrap_or_default(), value));
            }
            Ok(members)
        }
    }
    let mut parser = serde_json::Deserializer::from_str(object);
    let members = parser.deserialize_map(Object)?;
    parser.end().map(|()| members)
}

/// The text of a JSON string. Half a surrogate pair, common in text from the web, reads as U+FFFD.
fn string(value: &RawValue) -> Option<Cow<'_, str>> {
    struct Lenient;
    impl Visitor<'_> for Lenient {
        type Value = String;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a string")
        }

        fn visit_bytes<E>(self, bytes: &[u8]) -> Result<String, E> {
            // Each half is three invalid bytes, of which only the first is 0xED.
            let replaced = |invalid: &[u8]| if invalid == [0xED] { "\u{FFFD}" } else { "" };
            Ok(bytes.utf8_chunks().flat_map(|chunk| [chunk.valid(), replaced(chunk.invalid())]).collect())
        }
    }
    let literal = value.get().strip_prefix('"')?.strip_suffix('"')?;
    if !literal.contains('\\') {
        return Some(literal.into());
    }
    let lenient = |_| serde_json::Deserializer::from_str(value.get()).deserialize_bytes(Lenient);
    serde_json::from_str::<String>(value.get()).or_else(lenient).ok().map(Cow::Owned)
}
