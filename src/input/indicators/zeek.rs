//! The files of Zeek's intelligence framework: tabs between the fields, and their names after `#fields`.

use super::loader::{Declared, Loader};
use super::report::LeftOut;
use crate::input::list_format::strip_start;
use crate::input::records::spelling::Spelling;
use crate::input::records::table::split::{Dialect, Quoting};
use crate::{Error, Result};

/// What Zeek writes for a field without a value.
const UNSET: &[u8] = b"-";

/// Whether the comments at the top of a text have the header of an intelligence file.
pub(super) fn begins(head: &[u8]) -> bool {
    let lines = head.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    lines
        .take_while(|line| matches!(line, [] | [b'#', ..] | [b'"', b'#', ..]))
        .any(|line| Header::of(line).is_some())
}

/// The places of the fields that decide what a line's entry is.
struct Header {
    names: Vec<Vec<u8>>,
    /// A tab, unless a spreadsheet has saved the file.
    delimiter: u8,
    indicator: usize,
    indicator_type: Option<usize>,
    /// The line takes an indicator back.
    remove: Option<usize>,
}

impl Header {
    fn of(line: &[u8]) -> Option<Self> {
        let names = line.strip_prefix(b"\"#fields\"").or_else(|| line.strip_prefix(b"#fields"))?;
        let delimiter = names.first().copied().filter(|byte| b",;".contains(byte)).unwrap_or(b'\t');
        let names = names.split(|&byte| byte.is_ascii_whitespace() || byte == delimiter || byte == b'"');
        let names: Vec<_> = names.filter(|name| !name.is_empty()).map(<[u8]>::to_vec).collect();
        let place = |wanted: &str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted.as_bytes()));
        let indicator = place("indicator")?;
        Some(Self {
            delimiter,
            indicator,
            indicator_type: place("indicator_type"),
            remove: place("meta.remove"),
            names,
        })
    }

    /// A line's fields. In one that was copied from a page, spaces have taken the place of the tabs.
    fn split<'a>(&self, line: &'a [u8]) -> Vec<&'a [u8]> {
        let has_delimiter = line.contains(&self.delimiter) || self.names.len() == 1;
        let mut cells = Vec::new();
        let dialect =
            Dialect::of_lines(Some(if has_delimiter { self.delimiter } else { b' ' }), Quoting::Lenient);
        dialect.split(line, true, &mut cells);
        let mut fields: Vec<_> = cells.into_iter().map(|cell| &line[cell.raw]).collect();
        // Somebody has aligned the columns.
        if fields.len() > self.names.len() || !has_delimiter {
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
        if matches!(line.trim_ascii_start(), [b'#', ..] | [b'"', b'#', ..]) {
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

fn unescaped(field: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(field.len());
    Spelling::Zeek.decode(field, |_, piece| text.extend_from_slice(piece));
    text
}
