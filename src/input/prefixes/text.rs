//! Tables with a row on each line. Lists mix their forms freely, so each line is judged alone,
//! unless a header lays out the columns.

use super::cells::Cells;
use super::layout::Layout;
use super::loader::{Doubt, Loader};
use super::network::{self, Network, is_integer, looks_like_address, word};
use super::published::{self, Published};
use crate::Result;
use crate::input::Entries;
use crate::input::records::table::{Clues, Fit, Row, Table};
use crate::ip::parse;

/// These begin like comments.
const SPREADSHEET_ERRORS: [&[u8]; 8] =
    [b"#N/A", b"#VALUE!", b"#REF!", b"#NAME?", b"#NUM!", b"#DIV/0!", b"#NULL!", b"#SPILL!"];

pub(super) fn read(lines: Entries, loader: &mut Loader) -> Result<()> {
    let mut table = Table::new(lines, loader.options)?;
    let published = Published::of(table.first_lines().map(|(_, line)| line), &table.kind().extension);
    let layout = if matches!(published, Some((_, true))) { None } else { skip_header(&mut table) };
    let published = published.filter(|_| layout.is_none()).map(|(format, _)| format);
    // Spaces are trimmed here, and those inside a label are kept.
    table.set_spaced(false);
    let mut reader = Reader { delimiter: table.delimiter(), table, layout, row: Row::default() };
    let mut cells = Cells::default();
    let mut line = Vec::new();
    while let Some((number, text)) = reader.table.next_line()? {
        (loader.line, loader.bytes.0) = (number, loader.bytes.0 + text.len() as u64 + 1);
        if let Some(format) = published
            && format.read(text.trim_ascii(), loader).map_err(|error| loader.locate(error))?
        {
            continue;
        }
        if reader.layout.is_none()
            && let Some((prefix, label)) = plain_row(text)
        {
            cells.saw_prefix = true;
            loader.add(prefix, label).map_err(|error| loader.locate(error))?;
            continue;
        }
        if reader.layout.is_none()
            && let Some(address) = parse::try_address(text)
        {
            let prefix = Network::Prefix((address.into(), false));
            loader.add(prefix, b"").map_err(|error| loader.locate(error))?;
            continue;
        }
        text.clone_into(&mut line);
        reader.read_line(&line, &mut cells, loader).map_err(|error| loader.locate(error))?;
    }
    Ok(())
}

/// Skips the title and the header, and returns the layout if the header has columns with known names.
fn skip_header(table: &mut Table) -> Option<Layout> {
    let names = |row: &Row| {
        let mut words = row.cell(0).trim_ascii().split(u8::is_ascii_whitespace);
        let is_name = |word: &[u8]| !word.contains(&b'.') && !word.first().is_some_and(u8::is_ascii_digit);
        let is_spaced_header =
            row.len() == 1 && words.clone().all(is_name) && words.next().is_some_and(names_network);
        fit(row) == Fit::Other && (is_spaced_header || Layout::of(row.cells()).is_some())
    };
    let start = table.start(&Clues { names: Some(&names), fit: Some(fit), is_comment: Some(is_comment) });
    let header = start.header?;
    // A mistyped network is one word. Two words above the two ends of a range can only be names.
    let is_end = |cell: &[u8]| is_integer(cell) || parse::try_address(cell).is_some();
    let has_ranges = start.rows.first().is_some_and(|row| (0..2).all(|at| is_end(row.cell(at).trim_ascii())));
    if start.guessed && !has_ranges {
        let first = String::from_utf8_lossy(header.cell(0));
        let doubt =
            format_args!("'{first:.60}' is no network, and the row is skipped as a header; put # before it");
        table.warn(header.line(), doubt);
    }
    Layout::of(header.cells()).filter(|_| header.len() > 1)
}

fn fit(row: &Row) -> Fit {
    let cells = || row.cells().map(unquoted);
    let is_network = |cell: &[u8]| {
        looks_like_address(without_keyword(cell)) && !is_date(cell) || published::p2p(cell).is_some()
    };
    let has_integers = cells().take(2).filter(|cell| is_integer(cell)).count() == 2;
    let is_data = cells().any(is_network) || has_integers || spreadsheet_error(row.cell(0)).is_some();
    if is_data { Fit::Data } else { Fit::Other }
}

/// Whether a line is a comment, or has nothing but empty cells.
fn is_comment(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    matches!(line, [b'#' | b';', ..] | [b'"', b'#', ..]) && spreadsheet_error(line).is_none()
        || !line.is_empty() && line.iter().all(|byte| matches!(byte, b' ' | b'\t' | b',' | b';' | b'"'))
}

fn spreadsheet_error(line: &[u8]) -> Option<&'static [u8]> {
    SPREADSHEET_ERRORS.into_iter().find(|error| unquoted(line).starts_with(error))
}

fn names_network(word: &[u8]) -> bool {
    Layout::of(std::iter::once(word)).is_some()
}

/// A line without the word that a router's or a registry's files put before a network, as in
/// `network 192.0.2.0/24` and `route: 192.0.2.0/24`.
fn without_keyword(line: &[u8]) -> &[u8] {
    let (first, rest) = word(line);
    let is_keyword = looks_like_address(rest) && !looks_like_address(first) && names_network(first);
    if is_keyword { rest } else { line }
}

/// The common row, which needs no judgement: a prefix, and perhaps one plain word.
#[inline]
fn plain_row(line: &[u8]) -> Option<(Network, &[u8])> {
    let slash = crate::simd::find_byte(b'/', line)?;
    let digits = line[slash + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (length, rest) = line[slash + 1..].split_at(digits);
    let is_plain = |byte: &u8| *byte > b' ' && !matches!(byte, b'"' | b'#' | b',' | b';');
    let label = match rest {
        [] => rest,
        [b'\t' | b',' | b' ', label @ ..] if label.iter().all(is_plain) && !label.starts_with(b"-") => label,
        _ => return None,
    };
    Some((Network::Prefix(parse::masked(parse::try_address(&line[..slash])?, length).ok()?), label))
}

struct Reader {
    table: Table,
    /// What the file as a whole uses.
    delimiter: Option<u8>,
    layout: Option<Layout>,
    row: Row,
}

impl Reader {
    fn read_line(&mut self, whole: &[u8], cells: &mut Cells, loader: &mut Loader) -> Result<()> {
        let line = whole.trim_ascii();
        if let Some(error) = spreadsheet_error(line) {
            return Err(parse::refuse(error, "is a spreadsheet's error value"));
        }
        if line.is_empty() || is_comment(line) && !self.has_label_first(line, loader) {
            return Ok(());
        }
        if let Some(layout) = self.layout {
            self.table.split_line((loader.line, whole), self.delimiter, &mut self.row)?;
            return cells.add_laid_out(&self.row, layout, loader);
        }
        let line = without_keyword(line);
        // A row that begins with a word is wrong, but its cells say how.
        let other = || self.delimiter.filter(|byte| line.contains(byte) && !looks_like_address(line));
        let delimiter = self.delimiter_of(line).or_else(other);
        if delimiter.is_none() && !line.starts_with(b"\"") {
            return cells.add_spaced(line, loader);
        }
        self.table.split_line((loader.line, without_comment(line)), delimiter, &mut self.row)?;
        cells.add_delimited(&self.row, loader)
    }

    /// Whether this is a row, although it begins like a comment or like nothing: the header puts
    /// other cells before the network, and those may be empty, or hold anything in quotes.
    fn has_label_first(&self, line: &[u8], loader: &mut Loader) -> bool {
        let (Some(Layout { network: 1.., .. }), Some(delimiter)) = (self.layout, self.delimiter) else {
            return false;
        };
        let has_network = line.split(|&byte| byte == delimiter).skip(1).map(unquoted).any(looks_like_address);
        let has_open_quote = crate::simd::count_byte(b'"', line) % 2 == 1;
        match line {
            [first, rest @ ..] if *first == delimiter => {
                has_open_quote || rest.iter().any(u8::is_ascii_alphanumeric)
            }
            [b'#' | b';', ..] => {
                if has_network {
                    loader.doubt(
                        Doubt::RowAsComment,
                        "the row is skipped as a comment; to keep it, quote its first cell",
                    );
                }
                false
            }
            _ => has_open_quote || has_network,
        }
    }

    /// The delimiter that follows the row's first cell, or none if spaces do.
    fn delimiter_of(&self, line: &[u8]) -> Option<u8> {
        let is_delimiter = |byte: u8| matches!(byte, b'\t' | b',' | b';') || Some(byte) == self.delimiter;
        let in_first =
            |byte: u8| byte.is_ascii_hexdigit() || matches!(byte, b'.' | b':' | b'/' | b'-' | b' ' | b'"');
        let at = line.iter().position(|&byte| is_delimiter(byte) || !in_first(byte))?;
        let first = unquoted(&line[..at]);
        let is_one_cell =
            !first.contains(&b' ') || matches!(network::parse_cell(first), Ok(Network::Range(..)));
        let begins_comment = line[at] == b';' && (line[at - 1] == b' ' || line.get(at + 1) == Some(&b' '));
        Some(line[at]).filter(|&byte| is_delimiter(byte) && is_one_cell && !begins_comment)
    }
}

fn unquoted(cell: &[u8]) -> &[u8] {
    let cell = cell.trim_ascii();
    let cell = cell.strip_prefix(b"\"").unwrap_or(cell);
    cell.strip_suffix(b"\"").unwrap_or(cell).trim_ascii()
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
