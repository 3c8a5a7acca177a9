//! Recognising the [`Habits`] of a table's writer from the table's first lines.

use super::comments::is_remark;
use super::split::{Dialect, Habits, Quoting};
use crate::input::records::spelling::Spelling;

pub(super) fn detect(lines: &[&[u8]], delimiter: Option<u8>) -> Habits {
    Habits {
        escapes_quotes: escapes_quotes(lines, delimiter),
        aligns_with_tabs: delimiter == Some(b'\t') && aligns_with_tabs(lines),
        ..Habits::default()
    }
}

/// Whether some quotes are out of place, and none is if a backslash escapes a quote. A path such as `"C:\"`
/// shows the opposite.
fn escapes_quotes(lines: &[&[u8]], delimiter: Option<u8>) -> bool {
    if !lines.iter().any(|line| memchr::memmem::find(line, b"\\\"").is_some()) {
        return false;
    }
    let rows: Vec<_> = lines.iter().copied().filter(|line| !is_remark(line)).collect();
    let text = [rows.join(&b'\n'), vec![b'\n']].concat();
    let fits = |escapes_quotes| {
        let habits = Habits { escapes_quotes, ..Habits::default() };
        let dialect = Dialect::of_lines(delimiter, Quoting::Strict).with_habits(habits);
        let mut cells = Vec::new();
        let mut rest = &text[..];
        while let Some(split) = dialect.split(rest, false, &mut cells) {
            let mut bare = cells.iter().filter(|cell| cell.spelling == Spelling::Bare);
            if split.flaw.is_some() || bare.any(|cell| rest[cell.raw.clone()].contains(&b'"')) {
                return (false, true);
            }
            rest = &rest[split.len..];
        }
        (rest.is_empty(), false)
    };
    // The sample may end inside a cell of several lines, which speaks for neither reading.
    let (fits_doubled, doubled_is_flawed) = fits(false);
    let (fits_escaped, escaped_is_flawed) = fits(true);
    !fits_doubled && (fits_escaped || doubled_is_flawed && !escaped_is_flawed)
}

/// Whether the rows have different numbers of tabs, but nearly all the same number of cells that are filled.
fn aligns_with_tabs(lines: &[&[u8]]) -> bool {
    let rows = lines.iter().filter(|line| !line.trim_ascii().is_empty() && !is_remark(line));
    if !rows.clone().any(|line| memchr::memmem::find(line.trim_ascii(), b"\t\t").is_some()) {
        return false;
    }
    let widths: Vec<(usize, usize)> = rows
        .map(|line| {
            let cells = line.split(|&byte| byte == b'\t');
            (cells.clone().count(), cells.filter(|cell| !cell.is_empty()).count())
        })
        .collect();
    let most_filled = widths.iter().map(|&(_, filled)| filled).max().unwrap_or(0);
    let full: Vec<usize> = widths.iter().filter(|row| row.1 == most_filled).map(|row| row.0).collect();
    5 * full.len() >= 4 * widths.len() && full.iter().any(|&cells| cells != full[0])
}
