//! The one header detector. From the top, a table has comments, a title, a header and its data, and
//! all but the data may be absent.
//!
//! The header is the row that has the names that the reader looks for, and may itself be written as
//! a comment. Failing that, it is a row of words just above what the reader knows to be data.

use super::clues::{Clues, Fit};
use super::comments::Comments;
use super::row::Row;

/// A title has fewer rows than this, not counting the comments above it.
pub(super) const MAX_TITLE_ROWS: usize = 64;

/// A title may be the same word as a column. Within so many rows, a row of several cells that has
/// the name is preferred to it; further down, that is more likely a value.
const NEAR_TOP: usize = 8;

/// Without a header, a title that could be data is taken to have at most this many rows.
const MAX_SET_APART_ROWS: usize = 3;

/// Where the parts of a table are among its first rows.
pub(super) struct Parts {
    pub comments: Option<Comments>,
    /// The number of comments at the top.
    pub leading: usize,
    pub header: Option<usize>,
    /// The header is known by its place alone.
    pub guessed: bool,
    /// The first row under the title and the header.
    pub body: usize,
    /// A warning with its line, if rows that could be data are skipped as a title.
    pub doubt: Option<(u64, String)>,
}

/// With `raw`, no row is a comment, and only a header makes the rows above it a title.
pub(super) fn detect(rows: &[Row], clues: &Clues, raw: bool) -> Parts {
    let (comments, leading) = Comments::of(rows, clues.fit);
    let (comments, leading) =
        if raw && clues.is_comment.is_none() { (None, 0) } else { (Some(comments), leading) };
    let rows = &rows[..rows.len().min(leading + MAX_TITLE_ROWS)];
    let fit = |row: &Row| clues.fit.map(|fit| fit(row));
    let names = |row: &Row| clues.names.is_some_and(|names| names(row));
    let first_data = (leading..rows.len()).find(|&at| fit(&rows[at]) == Some(Fit::Data) && !names(&rows[at]));
    let is_wide = rows.iter().skip(leading).any(|row| row.len() > 1);

    let named = by_names(rows, leading..first_data.unwrap_or(rows.len()), is_wide, &names);
    let header = named.or_else(|| {
        let at = first_data?.checked_sub(1).filter(|&at| at >= leading)?;
        let title = &rows[leading..at];
        let under_title = title.len() <= 1
            || is_set_apart(rows, at)
            || title.iter().all(|row| fit(row) == Some(Fit::Other));
        (fit(&rows[at]) == Some(Fit::Other) && rows[at].filled() > 1 && under_title).then_some(at)
    });
    let (body, doubt) = match header {
        Some(at) => {
            let is_comment = |row: &Row| comments.is_some_and(|comments| comments.judge(row).0);
            let like_data = |row: &&Row| {
                let is_remark = row.cell(0).starts_with(b"# ") || is_comment(row);
                !is_remark && (!is_wide || row.filled() > 1 || fit(row) == Some(Fit::Possible))
            };
            let doubtful =
                rows[leading.min(at)..at].iter().find(like_data).filter(|_| !is_set_apart(rows, at));
            let why = format!("stands above the header on line {}", rows[at].line);
            (leading.max(at + 1), doubtful.map(|row| skipped(row, &why)))
        }
        None if comments.is_none() => (0, None),
        None => {
            let body = leading + title_rows(&rows[leading..], clues.fit);
            let why = || format!("does not fit the table that begins on line {}", rows[body].line);
            (body, (body > leading).then(|| skipped(&rows[leading], &why())))
        }
    };
    Parts { comments, leading, header, guessed: header != named, body, doubt }
}

/// The row with the names, among `above_data` and the comments before them.
fn by_names(
    rows: &[Row],
    above_data: std::ops::Range<usize>,
    is_wide: bool,
    names: &dyn Fn(&Row) -> bool,
) -> Option<usize> {
    let has_names = |&at: &usize| names(&rows[at]);
    let is_likely = |at: &usize| has_names(at) && (rows[*at].filled() > 1 || !is_wide);
    let is_as_wide = |&at: &usize| rows.get(above_data.start).is_none_or(|row| row.len() == rows[at].len());
    let (comments, others) = (|| (0..above_data.start).rev(), || above_data.clone());
    (others().take(1).find(is_likely))
        .or_else(|| comments().filter(is_as_wide).find(is_likely))
        .or_else(|| others().take(NEAR_TOP).find(is_likely))
        .or_else(|| comments().find(is_likely))
        .or_else(|| others().find(has_names))
}

/// The number of first rows that are a title, though no header confirms it. Another row follows them.
///
/// They are the rows that cannot be data, or a few of one cell that an empty row sets apart. Where
/// any row could be data, one cell in a wider table cannot; a row that delimiters pad is then a title
/// only if it is set apart.
fn title_rows(rows: &[Row], fit: Option<fn(&Row) -> Fit>) -> usize {
    let bare = rows.iter().position(|row| row.len() > 1).unwrap_or(0);
    let (unfit, single) = match fit {
        Some(fit) => (rows.iter().position(|row| fit(row) != Fit::Other).unwrap_or(0), bare),
        None => match rows.iter().position(|row| row.filled() > 1) {
            Some(body) => (bare, body),
            None => return 0,
        },
    };
    let set_apart = (1..=single).rfind(|&at| is_set_apart(rows, at)).filter(|&at| at <= MAX_SET_APART_ROWS);
    set_apart.unwrap_or(0).max(unfit)
}

/// Whether an empty row stands between this row and the one before.
fn is_set_apart(rows: &[Row], at: usize) -> bool {
    at > 0 && rows[at - 1].next_line < rows[at].line
}

fn skipped(row: &Row, why: &str) -> (u64, String) {
    let text = row.cells().map(<[u8]>::trim_ascii).find(|cell| !cell.is_empty()).unwrap_or_default();
    let text = String::from_utf8_lossy(text);
    (row.line, format!("'{text:.60}' {why}, and the rows up to there are skipped as a title"))
}
