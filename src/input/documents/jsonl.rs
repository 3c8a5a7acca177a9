//! JSON Lines: one object on each line, of which one string field is the document.

use std::borrow::Cow;

use super::events::{BadRecords, Event, File, Sink, Style};
use crate::input::records::json::{self, Members};
use crate::input::records::lines::{Line, Lines};
use crate::input::records::text::mark_len;
use crate::{Cause, Error, ErrorKind, Message, Result, Setting};

/// How many of a record's fields an error lists.
const LISTED: usize = 8;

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
        let line = &text[mark_len(text)..];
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
            sink(Event::Begin { file, line: Some(number), name: &name })?;
            sink(Event::Text(&text))?;
            sink(Event::End(Style::Json(literal)))?;
        }
        sink(Event::Frame(rest))?;
        sink(Event::Frame(ending))?;
    }
}

/// What stands between the quotes of a field, the text that this means, and the record's name.
type Parts<'a> = (&'a [u8], Cow<'a, [u8]>, Cow<'a, [u8]>);

fn parse<'a>(line: &'a [u8], field: &str) -> Result<Parts<'a>> {
    if str::from_utf8(line).is_err() {
        return Err(Error::invalid(
            Message::new(Cause::Encoding, "not valid UTF-8")
                .remedy("name the encoding with {} (such as windows-1252)", [Setting::Encoding]),
        ));
    }
    if !line.trim_ascii_start().starts_with(b"{") {
        return Err(Error::invalid("not a JSON object; JSON Lines has one on each line"));
    }
    let record = json::members(line)?;
    let Some(value) = find(&record, field) else {
        let names = record.iter().take(LISTED).map(|(name, _)| String::from_utf8_lossy(name));
        let names = if record.is_empty() { "none".into() } else { names.collect::<Vec<_>>().join(", ") };
        let text = format!("the record has no field '{field}' (it has {names})");
        return Err(Error::invalid(
            Message::new(Cause::MissingField, text).remedy("see {}", [Setting::Field]),
        ));
    };
    let text =
        json::text_of(value).ok_or_else(|| Error::invalid(format!("the field '{field}' is not a string")))?;
    let number = |id: &'a [u8]| json::number_len(id).map(|_| id.into());
    let name =
        find(&record, "id").filter(|_| field != "id").and_then(|id| json::text_of(id).or_else(|| number(id)));
    Ok((&value[1..value.len() - 1], text, name.unwrap_or_default()))
}

/// The last member called `field`, or else what its dots lead to.
fn find<'a>(record: &Members<'a>, field: &str) -> Option<&'a [u8]> {
    let named =
        |field: &str| record.iter().rfind(|(name, _)| **name == *field.as_bytes()).map(|&(_, value)| value);
    named(field).or_else(|| {
        let (outer, inner) = field.split_once('.')?;
        find(&json::members(named(outer)?).ok()?, inner)
    })
}
