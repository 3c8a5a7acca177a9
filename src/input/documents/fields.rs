//! JSON and Parquet: one field of each record is the document.

use super::events::{BadRecords, Event, File, OnEvent, Style};
use crate::input::limits::extend_record;
use crate::input::records::block::{Nesting, Value, widened};
use crate::input::records::json;
use crate::input::records::layout::Syntax;
use crate::input::records::preamble::listed;
use crate::input::records::reader::{Item, Parsed, Reader};
use crate::input::records::spelling::Spelling;
use crate::input::records::text::mark_len;
use crate::{Cause, Error, Message, Result, Setting};

/// The field that names a document.
const ID: &str = "id";

/// The fields to ask a reader for. The first holds the text, and any second the name.
pub(super) fn wanted(field: &str) -> Vec<&str> {
    if field == ID { vec![field] } else { vec![field, ID] }
}

pub(super) fn read(mut reader: Reader, file: &File, bad: &mut BadRecords, on_event: OnEvent) -> Result<()> {
    let field = reader.preamble.layout.fields[0].clone();
    if reader.parquet_schema().is_some() && !reader.preamble.present[0] {
        return Err(missing(&field, &reader.preamble.known_fields).in_file(&file.path));
    }
    let has_separators = matches!(reader.preamble.layout.syntax, Syntax::Json { .. });
    // The comma and the white space since the last token, which go with the record that follows them.
    let mut separator = Vec::new();
    reader.for_each(|item| match item {
        Item::Between(text) if has_separators => {
            let end = text
                .iter()
                .rposition(|&byte| byte != b',' && !byte.is_ascii_whitespace())
                .map_or(0, |at| at + 1);
            if end > 0 {
                on_event(Event::Frame(&std::mem::take(&mut separator)))?;
                on_event(Event::Frame(&text[..end]))?;
            }
            extend_record(&mut separator, &text[end..])
        }
        Item::Between(text) => on_event(Event::Frame(text)),
        Item::Record(record) => {
            let separator = std::mem::take(&mut separator);
            match strings(&record, &field) {
                Ok(strings) => {
                    on_event(Event::Separator(&separator))?;
                    document(&record, &strings, file, on_event)
                }
                Err(error) => bad.found(error.in_file(&file.path).at_line(record.line)),
            }
        }
        Item::Broken(error) => {
            separator.clear();
            bad.found(error)
        }
        Item::Fragment { .. } => unreachable!("only FASTA has fragments"),
    })?;
    on_event(Event::Frame(&separator))
}

/// The strings that make up the document of `record`. An empty array has none.
pub(in crate::input) fn strings<'a>(record: &Parsed<'a>, field: &str) -> Result<Vec<(&'a Value, &'a [u8])>> {
    let is_json = !matches!(record.layout.syntax, Syntax::Parquet(_));
    let raw = &record.raw[mark_len(record.raw)..];
    let mut strings: Vec<_> = record.values(0).collect();
    if str::from_utf8(raw).is_err()
        || !is_json && strings.iter().any(|(_, text)| str::from_utf8(text).is_err())
    {
        let message = Message::new(Cause::Encoding, "not valid UTF-8");
        return Err(Error::invalid(
            message.remedy("name the encoding with {} (such as windows-1252)", [Setting::Encoding]),
        ));
    }
    if is_json && !raw.trim_ascii_start().starts_with(b"{") {
        let has_lines = matches!(record.layout.syntax, Syntax::Jsonl);
        return Err(Error::invalid(if has_lines {
            "not a JSON object; JSON Lines has one on each line"
        } else {
            "not a JSON object"
        }));
    }
    // Of two members with one name the last counts, as it does for other readers of JSON.
    if strings.iter().all(|(value, _)| value.nesting == Nesting::None) {
        strings.drain(..strings.len().saturating_sub(1));
    }
    let not_a_string = || Error::invalid(format!("the field '{field}' is not a string"));
    if strings.iter().any(|(value, _)| value.spelling != Spelling::Json || value.nesting == Nesting::InObject)
    {
        return Err(not_a_string());
    }
    if !strings.is_empty() {
        return Ok(strings);
    }
    let printed = record.printed();
    let members = json::members(&printed[mark_len(&printed)..])?;
    match json::member_at(&members, field) {
        Some([b'[', ..]) => Ok(strings),
        Some(b"null") => Err(Error::invalid(format!("the field '{field}' is not a string, but null"))),
        Some(_) => Err(not_a_string()),
        None => Err(missing(field, &listed(members.iter().map(|(name, _)| &**name)))),
    }
}

fn missing(field: &str, known: &str) -> Error {
    let known = if known.is_empty() { "none".into() } else { known.replace('\'', "") };
    let text = format!("the record has no field '{field}' (it has {known})");
    Error::invalid(Message::new(Cause::MissingField, text).remedy("see {}", [Setting::Field]))
}

fn document(record: &Parsed, strings: &[(&Value, &[u8])], file: &File, on_event: OnEvent) -> Result<()> {
    let is_name = |&(value, text): &(&Value, &[u8])| {
        value.nesting == Nesting::None
            && (value.spelling == Spelling::Json || json::number_len(text).is_some())
    };
    let name = record.values(1).next_back().filter(is_name).map_or(&[][..], |(_, text)| text);
    // Files that were joined have a byte-order mark in the middle.
    let mut copied = mark_len(record.raw);
    on_event(Event::Begin { file, line: Some(record.line), name })?;
    for (index, (value, text)) in strings.iter().enumerate() {
        let place = widened(&value.raw);
        on_event(Event::Before(&record.raw[copied..place.start]))?;
        on_event(Event::Text(text))?;
        copied = place.end;
        let style = if record.raw.is_empty() { Style::Plain } else { Style::Json(&record.raw[place]) };
        on_event(if index + 1 < strings.len() { Event::Join(style) } else { Event::End(style) })?;
    }
    if strings.is_empty() {
        on_event(Event::End(Style::Plain))?;
    }
    on_event(Event::After(&record.raw[copied..]))
}
