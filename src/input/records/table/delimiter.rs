//! The one delimiter detector.
//!
//! The shape of the first lines gives a first guess: the delimiter that most often gives the same
//! number of cells. What the reader knows overrules it: first a header with the names that it looks
//! for, then rows that look like its data.

use std::collections::BTreeMap;

use super::clues::{Clues, Fit};
use super::comments::is_remark;
use super::habits;
use super::header::MAX_TITLE_ROWS;
use super::row::Row;
use super::sample::Sample;
use super::split::{Dialect, Quoting};
use crate::simd::count_byte;

/// The delimiters that need no `sep=` line, the least likely to be inside a cell first. A bar is
/// taken only on the reader's evidence.
pub(crate) const DELIMITERS: [u8; 4] = *b"\t;,|";

/// A table's delimiter, or none if it has one column.
#[derive(Clone, Copy)]
pub(crate) struct Detected {
    pub delimiter: Option<u8>,
    /// A warning, if it was a close call.
    pub doubt: Option<&'static str>,
}

pub(crate) fn detect(sample: &Sample, clues: &Clues) -> Detected {
    let (lines, extension) = (sample.texts(), &sample.kind.extension);
    let named_tsv = matches!(extension.as_str(), "tsv" | "tab");
    let guess = by_shape(&lines, extension, named_tsv);
    let sure = |delimiter| Detected { delimiter, doubt: None };
    let others = DELIMITERS.into_iter().filter(|&other| Some(other) != guess);
    let candidates = guess.into_iter().chain(others).filter(|it| lines.iter().any(|line| line.contains(it)));

    if let Some(names) = clues.names {
        let has_header = |&delimiter: &u8| {
            let rows = sample.rows(Some(delimiter), false);
            let comments = rows.iter().take_while(|row| row.cell(0).starts_with(b"#")).count();
            let (remarks, rows) = rows.split_at(comments);
            remarks.iter().chain(rows.iter().take(MAX_TITLE_ROWS)).any(|row| row.len() > 1 && names(row))
        };
        if let Some(delimiter) = candidates.clone().find(has_header) {
            return sure(Some(delimiter));
        }
        let rows = sample.rows(None, false);
        let first = rows.iter().position(|row| names(row) || !is_remark(row.cell(0))).unwrap_or(0);
        if matches!(&rows[first..], [header, next, ..] if names(header) && header.next_line == next.line) {
            return sure(None);
        }
    }
    if let Some(fit) = clues.fit {
        let has_data = |&delimiter: &u8| {
            let shape = Shape::of(&lines, delimiter);
            let is_data = |row: &&Row| row.len() > 1 && fit(row) == Fit::Data;
            let data = sample.rows(Some(delimiter), false).iter().filter(is_data).count();
            // Of three lines, two may be a title and a header.
            shape.is_common() && data > 0 && 2 * data + 1 >= shape.split
        };
        // Tabs in a file that is named for them are the delimiter, whatever the cells hold.
        let is_settled = named_tsv && guess.is_some();
        let fitting: Vec<u8> = candidates.filter(has_data).collect();
        if !is_settled && (fitting.len() == 1 || !fitting.is_empty() && fitting.first() != guess.as_ref()) {
            return sure(Some(fitting[0]));
        }
    }
    match guess {
        Some(b';') if is_draw(&lines) => Detected {
            delimiter: guess,
            doubt: Some(
                "both commas and semicolons could be the delimiter, and semicolons are taken; \
                 settle it with a first line of 'sep=,' or 'sep=;'",
            ),
        },
        None if named_tsv => without_tabs(&lines),
        _ => sure(guess),
    }
}

/// A file that is named like a TSV and has no tab is one column, or a CSV under the wrong name.
fn without_tabs(lines: &[&[u8]]) -> Detected {
    let regular = |&delimiter: &u8| {
        let shape = Shape::of(lines, delimiter);
        shape.agreeing > 0 && shape.agreeing + usize::from(shape.records > 2) >= shape.records
    };
    match by_shape(lines, "", false).filter(regular) {
        None => Detected { delimiter: None, doubt: None },
        // A comma with a space after it is usually part of a text, as in `Smith, John`.
        Some(delimiter) if is_spaced(lines, delimiter) => Detected {
            delimiter: None,
            doubt: Some(
                "the table has no tabs, and is taken as one column; \
                 if it has another delimiter, name it with a first line such as 'sep=,'",
            ),
        },
        delimiter => Detected {
            delimiter,
            doubt: Some(
                "the table has no tabs, and is read as CSV; \
                 confirm it by naming the file .csv, or put quotes around each line",
            ),
        },
    }
}

/// The delimiter that Excel's `sep=;` line names.
pub(crate) fn declared(line: &[u8]) -> Option<u8> {
    let line = line.strip_prefix(b"\"").and_then(|line| line.strip_suffix(b"\"")).unwrap_or(line);
    match line {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, padding @ ..]
            if (delimiter.is_ascii_punctuation() || *delimiter == b'\t')
                && *delimiter != b'"'
                && padding.iter().all(|byte| byte == delimiter) =>
        {
            Some(*delimiter)
        }
        _ => None,
    }
}

/// The delimiter of `lines`, or none if they have one column.
///
/// It must be in half of the records. A tab is rare inside cells, so it wins whenever it is in as
/// many records as another. Otherwise the one that most often gives the same number of cells wins,
/// and at a draw the semicolon, whose files have decimal commas.
fn by_shape(lines: &[&[u8]], extension: &str, named_tsv: bool) -> Option<u8> {
    let [tab, comma, semicolon] = [b'\t', b',', b';'].map(|delimiter| Shape::of(lines, delimiter));
    if tab.split > 0 && (named_tsv || tab.is_common() && tab.split >= comma.agreeing.max(semicolon.agreeing))
    {
        return Some(b'\t');
    }
    let candidates = [tab, comma, semicolon].into_iter().filter(|shape| shape.is_common() && !named_tsv);
    let best = candidates.max_by_key(|shape| shape.agreeing)?;
    // A title may hold a comma, and is then the one line that has no tab.
    Some(if tab.is_common() && tab.split + 1 >= best.agreeing && extension != "csv" {
        b'\t'
    } else {
        best.delimiter
    })
}

/// Whether commas split the lines just as well as semicolons do, and are not all decimal commas.
fn is_draw(lines: &[&[u8]]) -> bool {
    let is_decimal = |three: &[u8]| three[0].is_ascii_digit() && three[2].is_ascii_digit();
    Shape::of(lines, b',').agreeing == Shape::of(lines, b';').agreeing
        && !lines.iter().flat_map(|line| line.windows(3)).filter(|three| three[1] == b',').all(is_decimal)
}

/// How a delimiter cuts the sample.
#[derive(Clone, Copy)]
struct Shape {
    delimiter: u8,
    records: usize,
    /// The records that have the delimiter.
    split: usize,
    /// The most records that have it equally often.
    agreeing: usize,
    /// The cells after a delimiter that are not blank, and those of them that follow a space.
    later_cells: usize,
    spaced_cells: usize,
}

impl Shape {
    fn of(lines: &[&[u8]], delimiter: u8) -> Self {
        let mut records_by_count = BTreeMap::<usize, usize>::new();
        let (mut next, mut later_cells, mut spaced_cells) = (0, 0, 0);
        let only_remarks = lines.iter().all(|line| line.is_empty() || is_remark(line));
        let habits = habits::detect(lines, Some(delimiter));
        let dialect = Dialect::of_lines(Some(delimiter), Quoting::Strict).with_habits(habits);
        let text = lines.join(&b'\n');
        let (mut start, mut cells) = (0, Vec::new());
        while let Some(&first) = lines.get(next) {
            let rest = &text[start..];
            (next, start) = (next + 1, start + first.len() + 1);
            let is_plain_text = first.starts_with(b"#") || first.trim_ascii().is_empty();
            if is_plain_text && !first.contains(&delimiter) || is_remark(first) && !only_remarks {
                continue;
            }
            let count = match dialect.split(rest, true, &mut cells).filter(|row| row.flaw.is_none()) {
                Some(row) => {
                    for line in &lines[next..next + row.lines - 1] {
                        (next, start) = (next + 1, start + line.len() + 1);
                    }
                    cells.len() - 1
                }
                None if delimiter == b'\t' => count_byte(b'\t', first),
                // Those before the cell with the flaw.
                None => cells.len(),
            };
            *records_by_count.entry(count).or_default() += 1;
            for cell in cells.iter().skip(1) {
                let is_quoted = cell.spelling.is_quoted();
                if is_quoted || rest[cell.raw.clone()].iter().any(|&byte| byte != b' ') {
                    later_cells += 1;
                    let first_byte = rest[cell.raw.start - 2 * usize::from(is_quoted)];
                    spaced_cells += usize::from(first_byte == b' ' && delimiter != b'\t');
                }
            }
        }
        let with_delimiter = || records_by_count.range(1..).map(|(_, &records)| records);
        Self {
            delimiter,
            records: records_by_count.values().sum(),
            split: with_delimiter().sum(),
            agreeing: with_delimiter().max().unwrap_or(0),
            later_cells,
            spaced_cells,
        }
    }

    fn is_common(&self) -> bool {
        self.split > 0 && self.split * 2 >= self.records
    }
}

/// Whether a space follows most delimiters, as in a table that was typed, and so belongs to them.
pub(super) fn is_spaced(lines: &[&[u8]], delimiter: u8) -> bool {
    let Shape { later_cells, spaced_cells, .. } = Shape::of(lines, delimiter);
    2 * spaced_cells > later_cells
}
