//! Splitting one row of a table into cells: RFC 4180, and what people's files add to it.
//!
//! LF, CRLF and CR end a row. A quote opens a cell only at its start. The csv crate accepts any
//! input, so it would read an unclosed quote as one cell that swallows the rest of the file, and it
//! does not say where a cell was spelt.

use std::ops::Range;

use super::spaced;
use crate::Error;
use crate::input::limits::{MAX_CELLS, MAX_RECORD, MAX_ROW_LINES, record_too_long, too_many_cells};
use crate::input::records::spelling::Spelling;
use crate::simd::{count_byte, find_any, find_counting_lines};

/// Where the table's width is unknown, a lenient quote that is open for more lines was just text.
pub(super) const MAX_LENIENT_LINES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quoting {
    /// A quote that opens a cell must enclose all of it.
    Strict,
    /// If one does not, the quotes of that row are text. Only commas and semicolons need quotes, so
    /// with other delimiters many writers do not escape them.
    Lenient,
    /// Quotes are text.
    Never,
}

/// What a table's writer does that RFC 4180 does not.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Habits {
    /// In a quoted cell a backslash escapes the next character, as in files from MySQL, Spark and PHP.
    pub escapes_quotes: bool,
    /// A run of tabs is one delimiter, as in a list that was aligned in an editor.
    pub aligns_with_tabs: bool,
    /// It is Zeek's: a line that begins with `#` is no row, quotes are text, and cells have escapes.
    pub is_zeek: bool,
    /// Its columns have [spaces](spaced::for_each_cell) between them, and a row is a line.
    pub aligns_with_spaces: bool,
}

/// How a table is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    /// None if there is one column.
    pub delimiter: Option<u8>,
    pub quoting: Quoting,
    /// Spaces after the delimiter belong to it, unless they are all of the cell.
    pub spaced: bool,
    pub habits: Habits,
    /// The number of cells in the header, if there is one.
    pub width: Option<usize>,
    /// Only LF ends a line, as in lines that were cut already.
    pub cr_is_text: bool,
}

/// The place of a cell in its row, without its quotes.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub raw: Range<usize>,
    pub spelling: Spelling,
    /// Whether it may hold a doubled quote or another escape, so that its text is not its bytes.
    pub has_escapes: bool,
}

/// What a text begins with.
#[derive(Debug)]
pub(crate) struct Split {
    /// With the line end. For a broken row, up to the end of the line where its flaw begins.
    pub len: usize,
    pub lines: usize,
    pub flaw: Option<Flaw>,
    /// A lenient quote that may have opened a cell of several lines was taken as text.
    pub is_doubtful: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Unclosed,
    TextAfterQuote,
    TooManyCells,
    TooManyLines,
    TooLong,
}

impl Flaw {
    pub(crate) fn error(self) -> Error {
        match self {
            Self::Unclosed => Error::syntax("a quote opens here and is never closed"),
            Self::TextAfterQuote => {
                Error::syntax("text follows a closing quote; a quote inside a quoted cell is written \"\"")
            }
            Self::TooManyCells => too_many_cells(),
            Self::TooManyLines => Error::limit(format!(
                "a quote opens here, and is not closed within the limit of {MAX_ROW_LINES} lines"
            )),
            Self::TooLong => record_too_long(),
        }
    }
}

/// Why a row was not read to its end.
enum Stop {
    NeedsMore,
    /// With the offset where the flaw begins, and the number of line ends before it.
    Flawed(Flaw, usize, usize),
}

/// The offset after the line end at `at`, or `None` if only more text can tell.
#[inline]
fn after_line_end(text: &[u8], at: usize, at_end: bool) -> Option<usize> {
    match text[at..] {
        [b'\r', b'\n', ..] => Some(at + 2),
        [] | [b'\r'] if !at_end => None,
        [] => Some(at),
        _ => Some(at + 1),
    }
}

impl Dialect {
    /// The dialect of a table of unknown width, in a file with this extension.
    pub(crate) fn new(delimiter: Option<u8>, spaced: bool, extension: &str, raw: bool) -> Self {
        let quoting = match delimiter {
            None | Some(b'\t') if raw => Quoting::Never,
            None if extension == "csv" => Quoting::Strict,
            None | Some(b'\t') => Quoting::Lenient,
            Some(_) => Quoting::Strict,
        };
        Self { delimiter, quoting, spaced, habits: Habits::default(), width: None, cr_is_text: false }
    }

    pub(crate) fn with_habits(self, habits: Habits) -> Self {
        Self {
            habits,
            quoting: if habits.is_zeek || habits.aligns_with_spaces { Quoting::Never } else { self.quoting },
            ..self
        }
    }

    /// How a cell is spelt between quotes.
    #[inline(always)]
    pub(crate) fn quoted_spelling(&self) -> Spelling {
        if self.habits.escapes_quotes { Spelling::Backslashed } else { Spelling::Quoted }
    }

    /// For lines that were cut already, with nothing else known about them.
    pub(crate) fn of_lines(delimiter: Option<u8>, quoting: Quoting) -> Self {
        Self { delimiter, quoting, spaced: false, habits: Habits::default(), width: None, cr_is_text: true }
    }

    /// The second byte that ends a line.
    #[inline(always)]
    fn cr(&self) -> u8 {
        if self.cr_is_text { b'\n' } else { b'\r' }
    }

    /// The offset of the first line end from `from` on, or of the text's end.
    fn line_end(&self, text: &[u8], from: usize) -> usize {
        find_any([b'\n', self.cr()], &text[from..]).map_or(text.len(), |at| from + at)
    }

    /// Puts the cells of the first row of `text` in `cells`. `None` if more text must come first;
    /// with `at_end`, none will.
    #[inline]
    pub(crate) fn split(&self, text: &[u8], at_end: bool, cells: &mut Vec<Cell>) -> Option<Split> {
        if self.habits.aligns_with_spaces {
            return self.split_at_spaces(text, at_end, cells);
        }
        match self.cells(text, at_end, cells) {
            Ok(split) => Some(split),
            Err(Stop::NeedsMore) => None,
            Err(Stop::Flawed(flaw, ..)) if self.quoting == Quoting::Lenient => {
                let split = Self { quoting: Quoting::Never, ..*self }.split(text, at_end, cells)?;
                Some(Split { is_doubtful: flaw != Flaw::TextAfterQuote, ..split })
            }
            Err(Stop::Flawed(flaw, at, line_ends)) => {
                let len = after_line_end(text, self.line_end(text, at), at_end)?;
                Some(Split { len, lines: line_ends + 1, flaw: Some(flaw), is_doubtful: false })
            }
        }
    }

    fn split_at_spaces(&self, text: &[u8], at_end: bool, cells: &mut Vec<Cell>) -> Option<Split> {
        let end = self.line_end(text, 0);
        let len = after_line_end(text, end, at_end)?;
        cells.clear();
        spaced::for_each_cell(&text[..end], |raw| {
            cells.push(Cell { raw, spelling: Spelling::Bare, has_escapes: false });
            cells.len() <= MAX_CELLS
        });
        Some(Split {
            len,
            lines: 1,
            flaw: (cells.len() > MAX_CELLS).then_some(Flaw::TooManyCells),
            is_doubtful: false,
        })
    }

    #[inline(always)]
    fn cells(&self, text: &[u8], at_end: bool, cells: &mut Vec<Cell>) -> Result<Split, Stop> {
        cells.clear();
        let ends = [self.delimiter.unwrap_or(b'\n'), b'\n', self.cr()];
        let (mut at, mut line_ends) = (0, 0);
        loop {
            if let Some(open) = self.opening_quote(text, at) {
                let (before, mut has_escapes) = (line_ends, false);
                let flawed = |flaw| Stop::Flawed(flaw, open, before);
                let close = self
                    .closing_quote(text, open, at_end, &mut line_ends, &mut has_escapes)
                    .map_err(flawed)?;
                let close = close.ok_or(Stop::NeedsMore)?;
                at = after_spaces(text, close + 1);
                if text.get(at).is_some_and(|byte| !ends.contains(byte)) {
                    // After a line end, the quote more likely opens a cell of a later row.
                    return Err(flawed(if line_ends > before {
                        Flaw::Unclosed
                    } else {
                        Flaw::TextAfterQuote
                    }));
                }
                cells.push(Cell {
                    raw: open + 1..close,
                    spelling: self.quoted_spelling(),
                    has_escapes: has_escapes || self.habits.escapes_quotes,
                });
            } else {
                let start = at;
                at = find_any(ends, &text[at..]).map_or(text.len(), |len| at + len);
                let spelling = if self.habits.is_zeek { Spelling::Zeek } else { Spelling::Bare };
                cells.push(Cell { raw: start..at, spelling, has_escapes: self.habits.is_zeek });
            }
            if self.delimiter.is_none() || text.get(at) != Some(&ends[0]) {
                let len = after_line_end(text, at, at_end).ok_or(Stop::NeedsMore)?;
                return Ok(Split { len, lines: line_ends + 1, flaw: None, is_doubtful: false });
            }
            // A row that is far too wide has swallowed others, and will be read again line by line.
            let doubtful = line_ends > 0 && self.quoting == Quoting::Lenient;
            if cells.len() >= self.width.filter(|_| doubtful).map_or(MAX_CELLS, |width| 2 * width) {
                return Err(Stop::Flawed(Flaw::TooManyCells, at, line_ends));
            }
            at += 1;
            if self.habits.aligns_with_tabs {
                at += text[at..].iter().take_while(|&&byte| byte == b'\t').count();
            }
            if self.spaced && text.get(after_spaces(text, at)).is_some_and(|byte| !ends.contains(byte)) {
                at = after_spaces(text, at);
            }
        }
    }

    /// The quote that opens the cell at `at`. Spaces may precede it, except in a table with tabs.
    #[inline(always)]
    fn opening_quote(&self, text: &[u8], at: usize) -> Option<usize> {
        let open = match *text.get(at)? {
            b'"' => at,
            b' ' if self.delimiter != Some(b'\t') => after_spaces(text, at),
            _ => return None,
        };
        (text.get(open) == Some(&b'"') && self.quoting != Quoting::Never).then_some(open)
    }

    /// The quote that closes the one at `open`, or `None` if more text must come first.
    #[inline]
    fn closing_quote(
        &self,
        text: &[u8],
        open: usize,
        at_end: bool,
        line_ends: &mut usize,
        has_escapes: &mut bool,
    ) -> Result<Option<usize>, Flaw> {
        let mut at = open + 1;
        loop {
            let (len, lines) = find_counting_lines(b'"', self.cr(), &text[at..]);
            if lines > 0 && self.quoting == Quoting::Lenient {
                match self.holds_another_row(text, open, at..at + len, *line_ends, at_end) {
                    Some(true) => return Err(Flaw::Unclosed),
                    Some(false) => {}
                    None => return Ok(None),
                }
            }
            (at, *line_ends) = (at + len, *line_ends + lines);
            match text[at..] {
                _ if *line_ends as u64 >= MAX_ROW_LINES => return Err(Flaw::TooManyLines),
                _ if at > MAX_RECORD => return Err(Flaw::TooLong),
                [] if at_end => return Err(Flaw::Unclosed),
                [_, ..] if self.habits.escapes_quotes && is_escaped(&text[open..at]) => {
                    (at, *has_escapes) = (at + 1, true)
                }
                [] | [_] if !at_end => return Ok(None),
                [_, b'"', ..] => (at, *has_escapes) = (at + 2, true),
                _ => return Ok(Some(at)),
            }
        }
    }

    /// Whether a line that begins in `part`, of the cell that a lenient quote opened at `open`, is a row
    /// of its own. The row has `line` line ends before `part`. `None` if more text must come first.
    #[cold]
    fn holds_another_row(
        &self,
        text: &[u8],
        open: usize,
        part: Range<usize>,
        mut line: usize,
        at_end: bool,
    ) -> Option<bool> {
        let mut end = self.line_end(text, part.start);
        while end < part.end {
            let next = after_line_end(text, end, at_end)?;
            (end, line) = (self.line_end(text, next), line + 1);
            if end == text.len() && !at_end {
                return None;
            }
            if self.is_another_row(text, open, next..end, line) {
                return Some(true);
            }
        }
        Some(false)
    }

    /// The same for the line that follows line end number `line`.
    fn is_another_row(&self, text: &[u8], open: usize, place: Range<usize>, line: usize) -> bool {
        let Range { start: next, end } = place;
        let delimiters = |part: &[u8]| self.delimiter.map_or(0, |delimiter| count_byte(delimiter, part));
        match self.width {
            // Both lines are whole rows by themselves.
            Some(width @ 2..) => {
                line == 1 && [&text[..next], &text[next..end]].map(delimiters) == [width - 1; 2]
            }
            _ => {
                let in_cell = text[next..end].split(|&byte| byte == b'"').next().unwrap_or_default();
                line > MAX_LENIENT_LINES
                    || delimiters(in_cell) > 0
                    || line == 1 && delimiters(&text[open..next]) > 0
            }
        }
    }

    /// Whether a line, given with its LF, ends inside a quoted cell. For a line that also begins
    /// inside one, put a quote before it.
    pub(super) fn ends_in_quotes(&self, line: &[u8], cells: &mut Vec<Cell>) -> bool {
        debug_assert!(line.ends_with(b"\n"));
        self.quoting != Quoting::Never
            && Self { quoting: Quoting::Strict, ..*self }.split(line, false, cells).is_none()
    }

    /// The cells of one line whose quotes do not pair up. A quote closes a cell only where a delimiter or the
    /// line's end follows it, and one that opens a cell and has no such partner is dropped.
    pub(super) fn split_forgiving(&self, line: &[u8], cells: &mut Vec<Cell>) {
        Self { quoting: Quoting::Never, ..*self }.split(line, true, cells);
        let mut parts = &std::mem::take(cells)[..];
        let opens = |part: &Cell| line[part.raw.clone()].starts_with(b"\"");
        let closes = |part: &Cell| line[part.raw.clone()].ends_with(b"\"");
        while let [first, rest @ ..] = parts {
            let start = first.raw.start + usize::from(opens(first));
            let is_whole = first.raw.len() > 1 && closes(first);
            let mut inner = rest.iter().take_while(|part| opens(first) && !is_whole && !opens(part));
            let (end, count) = match inner.position(closes) {
                Some(index) => (rest[index].raw.end - 1, index + 2),
                None => (first.raw.end - usize::from(opens(first) && is_whole), 1),
            };
            cells.push(Cell { raw: start..end, spelling: Spelling::Bare, has_escapes: false });
            parts = &parts[count..];
        }
    }

    /// Whether a cell without quotes needs them when its text changes from `old` to `new`.
    pub(crate) fn needs_quotes(&self, old: &[u8], new: &[u8], is_alone: bool) -> bool {
        // Between spaces, the cell may have its quotes or brackets already.
        if self.habits.aligns_with_spaces {
            return false;
        }
        // A table of one column does not show which delimiter its other readers expect.
        let delimiters = self.delimiter.as_ref().map_or(&b",;\t"[..], std::slice::from_ref);
        let doubts = |text: &[u8]| {
            [
                text.iter().any(|byte| delimiters.contains(byte)),
                text.is_empty() && (is_alone || self.habits.aligns_with_tabs),
                self.spaced && text.starts_with(b" "),
                self.opening_quote(text, 0).is_some(),
                self.quoting == Quoting::Strict && text.contains(&b'"'),
            ]
        };
        let line_end_is_new = new.iter().any(|byte| matches!(byte, b'\n' | b'\r'));
        line_end_is_new || doubts(old).into_iter().zip(doubts(new)).any(|(before, after)| after && !before)
    }
}

/// Whether the character after `before` follows a backslash that is not itself escaped.
fn is_escaped(before: &[u8]) -> bool {
    before.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

#[inline]
fn after_spaces(text: &[u8], at: usize) -> usize {
    at + text[at..].iter().take_while(|&&byte| byte == b' ').count()
}
