//! Tables with a row on each line. Lists mix their forms freely, so each line is judged alone,
//! unless a header lays out the columns.

use super::cells::Cells;
use super::header::Header;
use super::networks::{self, is_integer, looks_like_address};
use super::sink::{Doubt, Networks, Sink};
use crate::input::Entries;
use crate::input::records::lines::locate;
use crate::input::records::table::{Row, Table};
use crate::ip::parse;
use crate::{Error, Result};

/// More lines than this above the first row are not a title.
const MAX_TITLE_LINES: usize = 16;
/// Enough of such a line to quote it, and to see whether it has cells.
const KEPT_OF_TITLE: usize = 1 << 16;

/// These begin like comments.
const SPREADSHEET_ERRORS: [&[u8]; 8] =
    [b"#N/A", b"#VALUE!", b"#REF!", b"#NAME?", b"#NUM!", b"#DIV/0!", b"#NULL!", b"#SPILL!"];

pub(super) fn read(lines: Entries, sink: &mut Sink) -> Result<()> {
    let table = Table::new(lines, sink.options)?;
    let delimiter = table.delimiter();
    let mut reader =
        Reader { table, delimiter, header: None, title: Vec::new(), begun: false, row: Row::default() };
    let mut cells = Cells::default();
    let mut line = Vec::new();
    while let Some((number, text)) = reader.table.next_line()? {
        (sink.line, sink.bytes.0) = (number, sink.bytes.0 + text.len() as u64 + 1);
        if reader.begun
            && reader.header.is_none()
            && let Some((prefix, label)) = plain_row(text)
        {
            cells.saw_prefix = true;
            sink.add(prefix, label)?;
            continue;
        }
        text.clone_into(&mut line);
        reader
            .read_line(&line, &mut cells, sink)
            .map_err(|error| locate(error, reader.table.name(), number))?;
    }
    match reader.title.first() {
        Some((line, text)) if !reader.begun => {
            Err(not_a_row(text).in_file(reader.table.name()).at_line(*line))
        }
        _ => Ok(()),
    }
}

/// The common row, which needs no judgement: a prefix, and perhaps one plain word.
#[inline]
fn plain_row(line: &[u8]) -> Option<(Networks, &[u8])> {
    let slash = crate::simd::find_byte(b'/', line)?;
    let digits = line[slash + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (length, rest) = line[slash + 1..].split_at(digits);
    let is_plain = |byte: &u8| *byte > b' ' && !matches!(byte, b'"' | b'#' | b',' | b';');
    let label = match rest {
        [] => rest,
        [b'\t' | b',' | b' ', label @ ..] if label.iter().all(is_plain) && !label.starts_with(b"-") => label,
        _ => return None,
    };
    Some((Networks::Prefix(parse::masked(parse::try_address(&line[..slash])?, length).ok()?), label))
}

fn not_a_row(line: &[u8]) -> Error {
    parse::refuse(line, "does not begin with a prefix, an address or a range")
}

struct Reader {
    table: Table,
    /// What the file as a whole seems to use.
    delimiter: Option<u8>,
    /// The layout, with the delimiter of the line that gave it.
    header: Option<(Header, Option<u8>)>,
    /// The lines above the first row that are neither comments nor a known header.
    title: Vec<(u64, Vec<u8>)>,
    begun: bool,
    row: Row,
}

impl Reader {
    fn read_line(&mut self, whole: &[u8], cells: &mut Cells, sink: &mut Sink) -> Result<()> {
        let line = whole.trim_ascii();
        let is_separator = |byte: &u8| matches!(byte, b' ' | b'\t' | b',' | b';');
        // Under a header with semicolons, one that begins a line may end an empty cell.
        let empty_cell = matches!(self.header, Some((header, Some(b';'))) if header.network > 0);
        let is_comment = line.starts_with(b"#") || line.starts_with(b";") && !empty_cell;
        if let Some(error) = SPREADSHEET_ERRORS.iter().find(|error| unquoted(line).starts_with(error)) {
            return Err(parse::refuse(error, "is a spreadsheet's error value"));
        }
        if !is_comment && self.has_quoted_label_first(line) {
            self.begun = true;
        } else if is_comment
            || line.starts_with(b"\"#")
            || line.iter().all(|byte| is_separator(byte) || *byte == b'"')
        {
            return Ok(());
        }
        if !self.begun && self.read_preamble(whole, sink)? {
            return Ok(());
        }
        if let Some((header, delimiter @ Some(_))) = self.header {
            self.table.split_line((sink.line, whole), delimiter, &mut self.row)?;
            return cells.add_laid_out(&self.row, header, sink);
        }
        // A row that begins with a word is wrong, but its cells say how.
        let other = || self.delimiter.filter(|byte| line.contains(byte) && !looks_like_address(line));
        let delimiter = self.delimiter_of(line).or_else(other);
        if delimiter.is_none() && !line.starts_with(b"\"") {
            return cells.add_spaced(line, sink);
        }
        self.table.split_line((sink.line, without_comment(line)), delimiter, &mut self.row)?;
        cells.add_delimited(&self.row, sink)
    }

    /// Whether this is a row, although its beginning may look like a comment, a title or nothing:
    /// the header puts other cells before the network, and those may hold anything in quotes.
    fn has_quoted_label_first(&self, line: &[u8]) -> bool {
        let Some((Header { network: 1.., .. }, Some(delimiter))) = self.header else { return false };
        let quotes = crate::simd::count_byte(b'"', line);
        let mut later_cells = line.split(|&byte| byte == delimiter).skip(1).map(unquoted);
        quotes % 2 == 1 || quotes > 0 && later_cells.any(looks_like_address)
    }

    /// Takes a header or a title, or returns false at the first row.
    fn read_preamble(&mut self, line: &[u8], sink: &mut Sink) -> Result<bool> {
        let delimiters = [self.delimiter, Some(b'\t'), Some(b','), Some(b';')];
        let delimiter = delimiters.into_iter().flatten().find(|delimiter| line.contains(delimiter));
        let cells = || line.split(|&byte| Some(byte) == delimiter).map(unquoted);
        let is_data = |cell: &[u8]| looks_like_address(cell) && !is_date(cell);
        let laid_out = matches!(self.header, Some((_, Some(_))));
        let integers = cells().take(if laid_out { usize::MAX } else { 2 }).filter(|cell| is_integer(cell));
        if cells().any(is_data) || integers.count() >= 2 {
            self.begun = true;
            // A header of unknown names is taken for one if it has columns, as the rows do.
            self.title.pop_if(|(_, last)| {
                self.header.is_none() && delimiter.is_some_and(|byte| has_cells(last, byte))
            });
            if let Some((number, title)) = self.title.first() {
                let line = std::mem::replace(&mut sink.line, *number);
                sink.doubt(
                    Doubt::Title,
                    format_args!("{}, and is skipped as a title; put # before it", not_a_row(title)),
                );
                sink.line = line;
            }
            return Ok(false);
        }
        // Names that hold the delimiter are quoted, and need the real splitter.
        let split = self.table.split_line((sink.line, line), delimiter, &mut self.row);
        let header = split.ok().and_then(|()| Header::of(self.row.cells()));
        let spaced = || Header::of(line.trim_ascii().split(u8::is_ascii_whitespace).take(1));
        if let Some(header) = header.or_else(|| spaced().filter(|_| delimiter.is_none())) {
            self.header = Some((header, delimiter));
            self.title.clear();
        } else if laid_out || self.title.len() == MAX_TITLE_LINES {
            let (number, first) =
                self.title.first().map_or((sink.line, line), |(number, text)| (*number, text));
            return Err(not_a_row(first).at_line(number));
        } else {
            self.title.push((sink.line, line[..line.len().min(KEPT_OF_TITLE)].to_vec()));
        }
        Ok(true)
    }

    /// The delimiter that follows the row's first cell, or none if spaces do.
    fn delimiter_of(&self, line: &[u8]) -> Option<u8> {
        let is_delimiter = |byte: u8| matches!(byte, b'\t' | b',' | b';') || Some(byte) == self.delimiter;
        let in_first =
            |byte: u8| byte.is_ascii_hexdigit() || matches!(byte, b'.' | b':' | b'/' | b'-' | b' ' | b'"');
        let at = line.iter().position(|&byte| is_delimiter(byte) || !in_first(byte))?;
        let first = unquoted(&line[..at]);
        let is_one_cell =
            !first.contains(&b' ') || matches!(networks::parse_cell(first), Ok(Networks::Range(..)));
        let begins_comment = line[at] == b';' && (line[at - 1] == b' ' || line.get(at + 1) == Some(&b' '));
        Some(line[at]).filter(|&byte| is_delimiter(byte) && is_one_cell && !begins_comment)
    }
}

fn unquoted(cell: &[u8]) -> &[u8] {
    let cell = cell.trim_ascii();
    let cell = cell.strip_prefix(b"\"").unwrap_or(cell);
    cell.strip_suffix(b"\"").unwrap_or(cell).trim_ascii()
}

fn has_cells(line: &[u8], delimiter: u8) -> bool {
    line.split(|&byte| byte == delimiter).filter(|cell| !cell.is_empty()).count() > 1
}

/// Whether a title's cell is a time or a date, such as `12:30:45`, `31.12.2025` or `12/31/2025`.
fn is_date(cell: &[u8]) -> bool {
    let word = cell.split(|&byte| byte == b' ').next().unwrap_or_default();
    [b':', b'.', b'/'].into_iter().any(|mark| {
        let parts: Vec<_> = word.split(|&byte| byte == mark).collect();
        let has_year = parts.iter().any(|part| part.len() == 4);
        parts.len() == 3 && parts.iter().all(|part| is_integer(part)) && has_year != (mark == b':')
    })
}

/// A delimited row up to a `#` or `;` outside quotes that has a space before it, and either a space
/// after it or nothing before it in its cell. So `Office #2` is a label.
fn without_comment(line: &[u8]) -> &[u8] {
    let (mut quoted, mut cell_is_blank) = (false, false);
    for (at, &byte) in line.iter().enumerate() {
        let stands_apart = cell_is_blank || line.get(at + 1).is_none_or(u8::is_ascii_whitespace);
        if matches!(byte, b'#' | b';') && !quoted && stands_apart && matches!(line[..at], [.., b' ' | b'\t'])
        {
            return line[..at].trim_ascii_end();
        }
        quoted ^= byte == b'"';
        cell_is_blank = matches!(byte, b'\t' | b',' | b';') || cell_is_blank && byte == b' ';
    }
    line
}
