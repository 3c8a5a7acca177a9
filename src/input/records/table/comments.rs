//! Which rows of a table are comments.
//!
//! Feeds write comments after `#`, but hashtags, colours and channel names begin with one too. So
//! `#` with a space after it is a comment, and `#word` is data, unless the rest of the table says
//! otherwise. A row that could be either gets a warning.

use super::clues::Fit;
use super::row::Row;

/// Whether text begins as comments are written: one `#` or more, then a space or nothing. VCF's `##key=` is
/// a comment too.
pub(crate) fn is_remark(text: &[u8]) -> bool {
    let marks = text.iter().take_while(|&&byte| byte == b'#').count();
    let key = || {
        text[marks..].iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(byte)).count()
    };
    marks > 0 && text.get(marks).is_none_or(|&byte| byte == b' ')
        || marks == 2 && key() > 0 && text.get(marks + key()) == Some(&b'=')
}

#[derive(Clone, Copy)]
pub(super) struct Comments {
    fit: Option<fn(&Row) -> Fit>,
    /// The number of cells that the table's rows have.
    width: usize,
    /// The table begins with comments, so it is known to have them.
    expected: bool,
    /// The line of the first row, if it is the only one in the sample that begins with `#`.
    lone_first: Option<u64>,
}

impl Comments {
    /// The rule for a table that begins with `rows`, and how many of the first are comments.
    pub(super) fn of(rows: &[Row], fit: Option<fn(&Row) -> Fit>) -> (Self, usize) {
        let is_marked = |row: &Row| row.cell(0).starts_with(b"#");
        // However many lines such as `##sequence-region` stand above a table, they do not make it narrow.
        let notes = rows.iter().take_while(|row| row.len() == 1 && row.cell(0).starts_with(b"##")).count();
        let mut widths: Vec<_> =
            rows.iter().skip(notes).filter(|row| !is_remark(row.cell(0))).map(Row::len).collect();
        widths.sort_unstable();
        let width = widths.get(widths.len() / 2).copied().unwrap_or(1);
        let is_lone = rows.len() > 1 && is_marked(&rows[0]) && !rows[1..].iter().any(is_marked);
        let rule = Self { fit, width, expected: true, lone_first: is_lone.then(|| rows[0].line) };
        let leading = rows.iter().take_while(|row| rule.judge(row).0).count();
        (Self { expected: leading > 0, ..rule }, leading)
    }

    /// Whether `row` is taken as a comment, and whether that is in doubt.
    #[inline]
    pub(super) fn judge(&self, row: &Row) -> (bool, bool) {
        let first = row.cell(0);
        if !first.starts_with(b"#") {
            return (false, false);
        }
        if self.fit.is_some_and(|fit| fit(row) == Fit::Data) {
            return (false, self.expected && first.len() > 1);
        }
        // In `#,5` the mark is a whole cell.
        let is_remark = is_remark(first) && (row.filled() == 1 || first.contains(&b' '));
        let is_short = row.len() == 1 && self.width > 1;
        match (is_remark, is_short) {
            (true, _) => (true, !self.expected && row.len() == self.width),
            (false, true) => (self.expected, !self.expected),
            (false, false) => (false, self.expected || self.lone_first == Some(row.line)),
        }
    }
}
