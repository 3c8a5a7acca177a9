//! Tables with spaces between their columns, as `column -t`, R and corpus tools write them. Their
//! gaps are turned into tabs, and they are then read like any other table.

use std::io::{self, Read};

use super::columns::names_weights;
use super::number::looks_numeric;
use crate::Result;
use crate::input::list::Entries;
use crate::input::options::Options;
use crate::input::records::table::{Table, is_remark};
use crate::input::source::Source;

/// The cells of a line. A gap is a tab, or at least `gap` spaces outside quotes.
fn cells(line: &[u8], gap: usize) -> impl Iterator<Item = &[u8]> {
    let mut rest = line.trim_ascii();
    std::iter::from_fn(move || {
        let is_gap = |at: &usize| rest[*at] == b'\t' || rest[*at..].starts_with(&b"  "[..gap]);
        let closing =
            rest.strip_prefix(b"\"").and_then(|inside| inside.iter().position(|&byte| byte == b'"'));
        let end = (closing.map_or(0, |at| at + 1)..rest.len()).find(is_gap).unwrap_or(rest.len());
        let (cell, after) = rest.split_at(end);
        rest = after.trim_ascii_start();
        (!cell.is_empty()).then_some(cell.trim_ascii_end())
    })
}

/// What nine lines in ten have in common when they are cut at gaps of one width.
pub(super) struct Columns {
    gap: usize,
    /// For each column, whether it holds numbers.
    numeric: Vec<bool>,
    pub has_header: bool,
}

impl Columns {
    /// The columns of `lines`, if there are several and one holds numbers. Wide gaps are tried
    /// first, since they let a key have spaces.
    pub(super) fn of<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Option<Self> {
        let lines: Vec<_> = lines.filter(|line| !line.trim_ascii().is_empty() && !is_remark(line)).collect();
        let [wide, narrow] = [2, 1].map(|gap| Self::at_gaps(&lines, gap));
        // Numbers that are aligned to the right may leave one space before the longest.
        let splits_more = |narrow: &Self| wide.as_ref().is_none_or(|wide| narrow.numbers() > wide.numbers());
        if narrow.as_ref().is_some_and(splits_more) { narrow } else { wide }
    }

    fn at_gaps(lines: &[&[u8]], gap: usize) -> Option<Self> {
        // A line of more words than this is a sentence.
        let rows: Vec<Vec<_>> = lines.iter().map(|line| cells(line, gap).take(64).collect()).collect();
        let first = rows.first()?;
        let has_names = rows.len() > 1 && !first.iter().any(|cell| looks_numeric(cell));
        let body = &rows[usize::from(has_names)..];
        let width = body[body.len() / 2].len();
        let is_usual = |test: &dyn Fn(&Vec<&[u8]>) -> bool| {
            10 * body.iter().filter(|row| test(row)).count() >= 9 * body.len()
        };
        let holds_numbers = |at: usize| is_usual(&|row| row.len() == width && looks_numeric(row[at]));
        let numeric: Vec<_> = (0..width).map(holds_numbers).collect();
        let has_header = has_names && first.len() == width && first.iter().any(|cell| names_weights(cell));
        let is_table = (2..64).contains(&width) && numeric.contains(&true) && numeric.contains(&false);
        (is_table && (!has_names || first.len() == width || body.len() > 8)).then_some(Self {
            gap,
            numeric,
            has_header,
        })
    }

    fn numbers(&self) -> usize {
        self.numeric.iter().filter(|&&numeric| numeric).count()
    }

    /// Whether the lines are more than a phrase with its count before it or after it.
    pub(super) fn are_several(&self) -> bool {
        let [_, inner @ .., _] = &self.numeric[..] else { return false };
        !inner.is_empty() && (self.gap > 1 || self.has_header || self.numbers() > 1 || inner.contains(&true))
    }
}

/// The remaining lines of `table` as a table with tabs.
pub(super) fn with_tabs(table: Table, options: &Options) -> Result<Table> {
    let gap = Columns::of(table.first_lines().map(|(_, line)| line)).map_or(1, |columns| columns.gap);
    let name = table.name().to_owned();
    let text = WithTabs { table, gap, line: io::Cursor::default() };
    let source = Source::from_reader(text, &name, &Options::new().raw(true), false)?;
    // The lines were checked when they were first read.
    Ok(Table::new(Entries::new(source, &Options::new().raw(options.raw)), options)?.with_delimiter(b'\t'))
}

struct WithTabs {
    table: Table,
    gap: usize,
    line: io::Cursor<Vec<u8>>,
}

impl Read for WithTabs {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.line.position() == self.line.get_ref().len() as u64 {
            let Some((_, line)) = self.table.next_line()? else { return Ok(0) };
            self.line.set_position(0);
            let text = self.line.get_mut();
            text.clear();
            if is_remark(line) && !cells(line, self.gap).nth(1).is_some_and(looks_numeric) {
                text.extend(line);
            } else {
                cells(line, self.gap).for_each(|cell| text.extend(cell.iter().chain(b"\t")));
                text.pop();
            }
            text.push(b'\n');
        }
        self.line.read(out)
    }
}
