//! The files of Zeek's intelligence framework: tabs between the fields, and their names after `#fields`.

use std::borrow::Cow;

use super::loader::{Declared, Loader};
use super::report::LeftOut;
use crate::input::list_format::strip_start;
use crate::{Error, Result};

/// What Zeek writes for a field without a value.
const UNSET: &[u8] = b"-";

/// Whether the comments at the top of a text have the header of an intelligence file.
pub(super) fn begins(head: &[u8]) -> bool {
    let lines = head.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    lines.take_while(|line| matches!(line, [] | [b'#', ..])).any(|line| Header::of(line).is_some())
}

/// The places of the fields that decide what a line's entry is.
struct Header {
    names: Vec<Vec<u8>>,
    indicator: usize,
    indicator_type: Option<usize>,
    /// The line takes an indicator back.
    remove: Option<usize>,
}

impl Header {
    fn of(line: &[u8]) -> Option<Self> {
        let names = line.strip_prefix(b"#fields")?.split(u8::is_ascii_whitespace);
        let names: Vec<_> = names.filter(|name| !name.is_empty()).map(<[u8]>::to_vec).collect();
        let place = |wanted: &str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted.as_bytes()));
        let indicator = place("indicator")?;
        Some(Self { indicator, indicator_type: place("indicator_type"), remove: place("meta.remove"), names })
    }

    /// A line's fields. In one that was copied from a page, spaces have taken the place of the tabs.
    fn split<'a>(&self, line: &'a [u8]) -> Vec<&'a [u8]> {
        let has_tabs = line.contains(&b'\t') || self.names.len() == 1;
        let mut fields: Vec<_> = line.split(|&byte| byte == if has_tabs { b'\t' } else { b' ' }).collect();
        // Somebody has aligned the columns.
        if fields.len() > self.names.len() || !has_tabs {
            fields.retain(|field| !field.is_empty());
        }
        fields
    }
}

#[derive(Default)]
pub(super) struct Intelligence {
    header: Option<Header>,
}

impl Intelligence {
    pub(super) fn read(&mut self, line: &[u8], loader: &mut Loader) -> Result<()> {
        if line.trim_ascii_start().starts_with(b"#") {
            // Files that were joined end to end have a header each.
            if let Some(header) = Header::of(line.trim_ascii()) {
                loader.expect_typed_values();
                loader.begin_table(header.names.iter().map(Vec::as_slice));
                self.header = Some(header);
            }
            return Ok(());
        }
        let Some(header) = &self.header else { return Err(Error::syntax("the line stands above #fields")) };
        let fields: Vec<_> = header.split(line).into_iter().map(unescaped).collect();
        let field =
            |place: Option<usize>| Some(fields.get(place?)?.trim_ascii()).filter(|field| *field != UNSET);
        let indicator = field(Some(header.indicator)).unwrap_or_default();
        if field(header.remove) == Some(b"T") {
            loader.leave_out(LeftOut::Withdrawn, indicator);
            return Ok(());
        }
        loader.begin_row(fields.iter().map(|field| &**field));
        let kind = field(header.indicator_type).unwrap_or_default();
        let declared = match &strip_start(kind, "Intel::").unwrap_or(kind).to_ascii_uppercase()[..] {
            b"DOMAIN" => Declared::Host,
            b"FILE_NAME" | b"SOFTWARE" | b"USER_NAME" => Declared::Text,
            _ => Declared::Indicator,
        };
        loader.take_declared(indicator, declared)
    }
}

/// Decodes `\xNN` and `\\`.
fn unescaped(field: &[u8]) -> Cow<'_, [u8]> {
    if !field.contains(&b'\\') {
        return field.into();
    }
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    let mut text = Vec::with_capacity(field.len());
    let mut rest = field;
    while let Some(&first) = rest.first() {
        let escape = match *rest {
            [b'\\', b'\\', ..] => Some((b'\\', 2)),
            [b'\\', b'x', high, low, ..] => {
                digit(high).zip(digit(low)).map(|(high, low)| (high << 4 | low, 4))
            }
            _ => None,
        };
        let (byte, len) = escape.unwrap_or((first, 1));
        text.push(byte);
        rest = &rest[len..];
    }
    text.into()
}
