//! Writing a record again with one more field, or with a new value in that field if it is there already.

use std::ops::Range;

use super::json;
use super::spelling::Spelling;
use super::table::scan::Columns;
use super::table::split::Quoting;
use super::text::mark_len;

/// The name of the key or the column.
pub(crate) const FIELD: &str = "strawl";

/// `text` with the bytes at `place` replaced by what `write` appends.
fn spliced(text: &[u8], place: Range<usize>, write: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut new = Vec::with_capacity(text.len() + 128);
    new.extend_from_slice(&text[..place.start]);
    write(&mut new);
    new.extend_from_slice(&text[place.end..]);
    new
}

/// The length of a line without the CR of a CRLF.
fn len_before_cr(line: &[u8]) -> usize {
    line.strip_suffix(b"\r").unwrap_or(line).len()
}

pub(crate) fn line(text: &[u8], suffix: &[u8]) -> Vec<u8> {
    let end = len_before_cr(text);
    spliced(text, end..end, |new| new.extend_from_slice(suffix))
}

/// A sequence with `suffix` after its title.
pub(crate) fn title(text: &[u8], suffix: &[u8]) -> Vec<u8> {
    let end = text.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len());
    let title = text[mark_len(text)..end].get(1..).unwrap_or_default();
    // FASTQ may repeat the title after its `+`, and readers then refuse a read whose two titles differ.
    let plus = text.windows(2).position(|pair| matches!(pair, [b'\n' | b'\r', b'+'])).map(|at| at + 2);
    let repeated = plus.filter(|&at| text[mark_len(text)] == b'@' && text[at..].starts_with(title));
    let Some(repeated) = repeated else {
        return spliced(text, end..end, |new| new.extend_from_slice(suffix));
    };
    spliced(text, end..repeated + title.len(), |new| {
        new.extend_from_slice(suffix);
        new.extend_from_slice(&text[end..repeated]);
    })
}

/// A row, or the header, with `value` in the column.
pub(crate) fn row(text: &[u8], columns: &Columns, value: &[u8]) -> Vec<u8> {
    let dialect = &columns.dialect;
    let delimiter =
        dialect.delimiter.unwrap_or(if dialect.quoting == Quoting::Strict { b',' } else { b'\t' });
    let mut cells = Vec::new();
    dialect.split(text, true, &mut cells);
    let existing = columns.names.iter().position(|name| name == FIELD);
    let column = existing.or(dialect.width).unwrap_or(cells.len());
    let with_quotes = |index: usize| {
        let cell = cells.get(index)?;
        let quotes = usize::from(cell.spelling != Spelling::Bare && text[..cell.raw.start].ends_with(b"\""));
        Some(cell.raw.start - quotes..(cell.raw.end + quotes).min(text.len()))
    };
    let (place, delimiters_before, delimiters_after) = match with_quotes(column) {
        Some(old) if existing.is_some() => (old, 0, 0),
        // The row has more cells than the header, and those stay behind the new one.
        Some(extra) => (extra.start..extra.start, 0, 1),
        None => (len_before_cr(text)..len_before_cr(text), column + 1 - cells.len().max(1), 0),
    };
    spliced(text, place, |new| {
        new.extend(std::iter::repeat_n(delimiter, delimiters_before));
        let is_special = |byte: &u8| *byte == delimiter || matches!(byte, b'\n' | b'\r');
        if !value.iter().any(is_special) && !dialect.needs_quotes(b"", value, false) {
            new.extend_from_slice(value);
        } else if dialect.quoting == Quoting::Never {
            value.iter().for_each(|byte| {
                if is_special(byte) { new.extend(format!("\\x{byte:02x}").bytes()) } else { new.push(*byte) }
            });
        } else {
            new.push(b'"');
            value.iter().for_each(|&byte| new.extend(&[byte; 2][..1 + usize::from(byte == b'"')]));
            new.push(b'"');
        }
        new.extend(std::iter::repeat_n(delimiter, delimiters_after));
    })
}

/// A value of JSON with the key as its last, whose value `write` appends. A value that is no object becomes the
/// `value` of one. Without `adds`, only a key that is there already gets the new value.
pub(crate) fn object(text: &[u8], adds: bool, write: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let without_key = without_field(text);
    if without_key.is_none() && !adds {
        return text.to_vec();
    }
    let text = without_key.as_deref().unwrap_or(text);
    let body = text.trim_ascii_end();
    let member = |new: &mut Vec<u8>| {
        new.extend_from_slice(b"\"strawl\":");
        write(new);
    };
    match body.strip_suffix(b"}") {
        Some(members) => spliced(text, members.len()..members.len(), |new| {
            new.extend((!members.trim_ascii_end().ends_with(b"{")).then_some(b','));
            member(new);
        }),
        None => spliced(text, 0..body.len(), |new| {
            new.extend_from_slice(&[b"{\"value\":", &body[mark_len(body)..], b","].concat());
            member(new);
            new.push(b'}');
        }),
    }
}

/// An object without its members of that name, if it has any.
fn without_field(text: &[u8]) -> Option<Vec<u8>> {
    memchr::memmem::find(text, b"\"strawl\"")?;
    let members = json::members(&text[mark_len(text)..]).ok()?;
    let end_of = |value: &[u8]| value.as_ptr().addr() - text.as_ptr().addr() + value.len();
    let mut start = text.iter().position(|&byte| byte == b'{')? + 1;
    let mut new = text[..start].to_vec();
    let mut kept = 0;
    for (name, value) in &members {
        // Each member but the first begins with its comma.
        let member = &text[start..end_of(value)];
        if **name != *FIELD.as_bytes() {
            let without_comma = member.trim_ascii_start().strip_prefix(b",");
            new.extend_from_slice(without_comma.filter(|_| kept == 0).unwrap_or(member));
            kept += 1;
        }
        start = end_of(value);
    }
    new.extend_from_slice(&text[start..]);
    (kept < members.len()).then_some(new)
}
