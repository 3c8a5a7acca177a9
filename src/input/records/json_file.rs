//! A file of JSON of any shape: one document, or a value on each line. Values are given unparsed,
//! so that a reader can go into them as far as it needs, and still tell the line of each.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::entries::Entries;
use super::lines::locate;
use super::text::is_comment;
use crate::input::limits::{Depth, extend_record};
use crate::simd::{count_byte, find_any};
use crate::{Error, Result};

/// An object's members in their order. Unlike a map, it keeps those that have the same name.
pub(crate) type Members<'a> = Vec<(String, &'a RawValue)>;

/// One level of a value.
pub(crate) enum Json<'a> {
    Object(Members<'a>),
    Array(Vec<&'a RawValue>),
    /// A string, a number or a truth value, as text.
    Scalar(String),
    Null,
}

impl<'a> Json<'a> {
    pub(crate) fn of(value: &'a RawValue) -> Result<Self> {
        let text = value.get();
        let parsed = match text.as_bytes()[0] {
            b'{' => serde_json::Deserializer::from_str(text).deserialize_map(InOrder).map(Self::Object),
            b'[' => serde_json::from_str(text).map(Self::Array),
            b'"' => serde_json::from_str(text).map(Self::Scalar),
            b'n' => Ok(Self::Null),
            _ => Ok(Self::Scalar(text.to_owned())),
        };
        parsed.map_err(|error| not_json(&error, ""))
    }
}

/// A string, a number or a truth value, as text. A string that is not Unicode keeps its escapes.
pub(crate) fn scalar(value: &RawValue) -> Option<String> {
    let text = value.get();
    (!text.starts_with(['{', '[', 'n'])).then(|| match text.starts_with('"') {
        true => serde_json::from_str(text).unwrap_or_else(|_| text.to_owned()),
        false => text.to_owned(),
    })
}

pub(crate) fn is_container(value: &RawValue) -> bool {
    value.get().starts_with(['{', '['])
}

struct InOrder;

impl<'a> Visitor<'a> for InOrder {
    type Value = Members<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Members<'a>, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

/// A place in a text, and its line. An error is reported at the place that was reached last.
pub(crate) struct Place<'a> {
    text: &'a [u8],
    offset: usize,
    line: u64,
}

impl Place<'_> {
    /// Moves to `value`, which is a part of the text, and returns its line.
    pub(crate) fn reach(&mut self, value: &RawValue) -> u64 {
        let offset = value.get().as_ptr().addr() - self.text.as_ptr().addr();
        let between = count_byte(b'\n', &self.text[offset.min(self.offset)..offset.max(self.offset)]) as u64;
        self.line = if offset < self.offset { self.line - between } else { self.line + between };
        self.offset = offset;
        self.line
    }
}

/// Calls `each` with every outermost value. It streams while each line is a whole value or a
/// comment, and takes the rest as one text once a line is neither.
pub(crate) fn for_each(
    lines: Entries,
    mut each: impl FnMut(&RawValue, &mut Place) -> Result<()>,
) -> Result<()> {
    let (name, mut lines) = (lines.name().to_owned(), lines.allow_padding().keep_blank());
    let mut visit = |value: &RawValue, place: &mut Place| {
        place.reach(value);
        each(value, place).map_err(|error| locate(error, &name, place.line))
    };
    let (mut document, mut first_line, mut depth) = (Vec::new(), 0, Depth::default());
    while let Some((number, line)) = lines.next_line()? {
        let line = &*with_nulls(line);
        if document.is_empty() {
            first_line = number;
            Depth::check(line).map_err(|error| locate(error, &name, number))?;
            match serde_json::from_slice::<&RawValue>(line) {
                Ok(value) => {
                    visit(value, &mut Place { text: line, offset: 0, line: number })?;
                    continue;
                }
                Err(_) if is_comment(line) => continue,
                Err(_) => {}
            }
        }
        // No line of JSON can begin like a comment. An empty line keeps the count of lines right.
        let line = if is_comment(line) { b"" } else { line };
        depth.follow(line).map_err(|error| locate(error, &name, number))?;
        let added = extend_record(&mut document, line).and_then(|()| extend_record(&mut document, b"\n"));
        added.map_err(|error| locate(error, &name, first_line))?;
    }
    let mut place = Place { text: document.trim_ascii_end(), offset: 0, line: first_line };
    for value in serde_json::Deserializer::from_slice(place.text).into_iter() {
        let located = |error: serde_json::Error| {
            let line = first_line + error.line().saturating_sub(1) as u64;
            let begun = format!(", in the text from line {first_line} on");
            not_json(&error, if line > first_line { &begun } else { "" }).in_file(&name).at_line(line)
        };
        visit(value.map_err(located)?, &mut place)?;
    }
    Ok(())
}

/// Calls `each` with the one value that `text` is.
pub(crate) fn with_value(text: &[u8], each: impl FnOnce(Json) -> Result<()>) -> Result<()> {
    each(Json::of(serde_json::from_slice(&with_nulls(text)).map_err(|error| not_json(&error, ""))?)?)
}

/// `line` with `null` for each `NaN` and `Infinity`. They are no JSON, but Python writes them.
fn with_nulls(line: &[u8]) -> Cow<'_, [u8]> {
    const WORDS: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];
    if find_any(*b"NI", line).is_none() {
        return line.into();
    }
    let mut changed = Vec::with_capacity(line.len());
    let mut in_string = false;
    let mut rest = line;
    while let Some(&byte) = rest.first() {
        if !in_string && let Some(after) = WORDS.iter().find_map(|word| rest.strip_prefix(*word)) {
            changed.extend_from_slice(b"null");
            rest = after;
            continue;
        }
        in_string ^= byte == b'"';
        let (taken, after) = rest.split_at(if byte == b'\\' { rest.len().min(2) } else { 1 });
        changed.extend_from_slice(taken);
        rest = after;
    }
    changed.into()
}

fn not_json(error: &serde_json::Error, more: &str) -> Error {
    let text = error.to_string();
    Error::syntax(format!("not valid JSON: {}{more}", text.split(" at line ").next().unwrap_or_default()))
}
