//! A table that is read from top to bottom: detected from its first lines, and then streamed.

use std::path::Path;

use super::clues::Clues;
use super::comments::Comments;
use super::row::Row;
use super::row_reader::RowReader;
use super::sample::{Budget, Sample};
use super::split::Habits;
use super::{delimiter, header};
use crate::error::IntoMessage;
use crate::input::options::Options;
use crate::input::records::entries::{Entries, TableHints};
use crate::input::source::{Expect, Source};
use crate::{Cause, Message, Result, Setting};

/// The rows of a table. Empty rows are skipped; comments, a title and a header are rows like any
/// other until [`start`](Self::start) is called.
pub(crate) struct Table {
    records: RowReader,
    pub(super) options: Options,
    pub(super) current: Row,
    /// The delimiter is not to be detected again.
    settled: bool,
    /// A warning about the delimiter, which is due when reading begins.
    doubt: Option<&'static str>,
    keep_spaces: bool,
    comments: Option<Comments>,
    /// Whether a doubtful comment, and a doubtful row that begins like one, were reported.
    warned: [bool; 2],
    /// Tables that were joined end to end repeat their header.
    header: Option<Row>,
}

/// What stands at the top of a table.
pub(crate) struct Start {
    pub header: Option<Row>,
    /// The header has none of the names that were looked for, and is known by its place alone.
    pub guessed: bool,
    /// The first rows of data, which are still to be read.
    pub rows: Vec<Row>,
}

impl Table {
    pub(crate) fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::new(Entries::new(Source::open_as(path.as_ref(), options, Expect::TEXT)?, options), options)
    }

    /// Reads a table from the remaining lines.
    pub(crate) fn new(lines: Entries, options: &Options) -> Result<Self> {
        let (name, kind) = (lines.name().to_owned(), lines.kind.clone());
        let mut records = RowReader::new(&name, kind, Some(lines.allow_padding().keep_blank()), options.raw);
        let mut budget = Budget::default();
        while budget.has_room() && records.look_ahead()? {
            budget.spend(records.ahead.back().map_or(&[], |(_, line)| line));
        }
        Ok(Self::with_sample(records, options))
    }

    /// A table whose first lines `records` has read ahead.
    pub(super) fn with_sample(mut records: RowReader, options: &Options) -> Self {
        records.drop_fences();
        records.unwrap_zeek_header();
        let declared = records.ahead.front().and_then(|(_, line)| delimiter::declared(line));
        let declared = declared.filter(|_| records.kind.sheet_delimiter.is_none());
        if declared.is_some() {
            records.ahead.pop_front();
        }
        let declared = declared.or(records.kind.is_zeek.then_some(b'\t'));
        let mut table = Self {
            records,
            options: options.clone(),
            current: Row::default(),
            settled: false,
            doubt: None,
            keep_spaces: false,
            comments: None,
            warned: [false; 2],
            header: None,
        };
        if let Some(declared) = declared {
            return table.with_delimiter(declared);
        }
        table.settle_delimiter(&Clues::NONE);
        table.settled = table.kind().sheet_delimiter.is_some();
        table
    }

    /// Overrules the detected delimiter. Call it before anything is read.
    pub(crate) fn with_delimiter(mut self, delimiter: u8) -> Self {
        self.set_delimiter(Some(delimiter), &Clues::NONE);
        self.doubt = None;
        self
    }

    /// The same, unless the table has declared its delimiter.
    pub(super) fn prefer_delimiter(&mut self, delimiter: u8) {
        if !self.settled {
            self.set_delimiter(Some(delimiter), &Clues::NONE);
            self.doubt = None;
        }
    }

    /// Detects the delimiter again with the reader's clues, unless it is settled.
    pub(crate) fn settle_delimiter(&mut self, clues: &Clues) {
        if !self.settled {
            let detected = delimiter::detect(&self.sample(clues), clues);
            self.set_delimiter(detected.delimiter, clues);
            self.doubt = detected.doubt.filter(|_| self.kind().sheet_delimiter.is_none());
        }
    }

    fn set_delimiter(&mut self, delimiter: Option<u8>, clues: &Clues) {
        // A sheet's cells are known, whatever they look like.
        if let Some(known) = self.kind().sheet_delimiter {
            self.settled = true;
            return self.records.set_delimiter(known);
        }
        let is_spaced = |delimiter| delimiter::is_spaced(&self.sample(clues).texts(), delimiter);
        self.records.spaced = !self.options.raw && delimiter.is_some_and(is_spaced);
        self.records.habits = self.sample(clues).habits(delimiter);
        self.records.set_delimiter(delimiter);
        self.settled = true;
    }

    /// None if there is one column.
    pub(crate) fn delimiter(&self) -> Option<u8> {
        self.records.delimiter()
    }

    /// Whether the spaces after a delimiter are taken as part of it.
    pub(crate) fn is_spaced(&self) -> bool {
        self.records.spaced
    }

    /// Overrules that. Call it once the delimiter is settled.
    pub(crate) fn set_spaced(&mut self, spaced: bool) {
        self.records.spaced = spaced;
    }

    pub(super) fn habits(&self) -> Habits {
        self.records.habits
    }

    /// Reads a row whose quotes do not pair up as one line, with one warning. For tables whose rows stand each
    /// for itself, as those of a feed do, that is better than losing all of them.
    pub(crate) fn forgive_quotes(&mut self) {
        self.records.forgives_quotes = true;
    }

    /// Gives a row of white space too, if it has several cells and the first is not empty.
    pub(crate) fn keep_spaces(&mut self) {
        self.keep_spaces = true;
    }

    pub(crate) fn name(&self) -> &Path {
        self.records.name()
    }

    pub(crate) fn kind(&self) -> &TableHints {
        &self.records.kind
    }

    pub(crate) fn warn(&self, line: u64, doubt: impl IntoMessage) {
        self.options.warn(doubt.into_message().in_file(self.name()).at_line(line));
    }

    /// The first lines that are not read yet, with their numbers.
    pub(crate) fn first_lines(&self) -> impl Iterator<Item = (u64, &[u8])> {
        self.records.ahead.iter().map(|(number, line)| (*number, &line[..]))
    }

    fn sample(&self, clues: &Clues) -> Sample<'_> {
        let is_kept = |(_, line): &(u64, &[u8])| !clues.is_comment.is_some_and(|is_comment| is_comment(line));
        Sample::new(self.kind(), self.options.raw, self.first_lines().filter(is_kept))
    }

    /// The first rows that are not blank. They are not consumed.
    pub(crate) fn preview(&self, clues: &Clues) -> Vec<Row> {
        self.sample(clues).rows(self.delimiter(), self.is_spaced())
    }

    /// Settles the delimiter, and skips the title and the header. Comments are skipped from now on.
    pub(crate) fn start(&mut self, clues: &Clues) -> Start {
        self.settle_delimiter(clues);
        let mut rows = self.preview(clues);
        let parts = header::detect(&rows, clues, self.options.raw);
        if let Some((line, doubt)) = &parts.doubt {
            self.warn(*line, Message::new(Cause::Skipped, doubt));
        }
        (self.header, self.comments) = (parts.header.map(|at| rows[at].clone()), parts.comments);
        // Comments at the top stay, since a row of white space may be among them.
        if let Some(last) = parts.header.or((parts.body > parts.leading).then(|| parts.body - 1)) {
            self.records.ahead.retain(|&(number, _)| number >= rows[last].next_line);
        }
        rows.drain(..parts.body);
        rows.retain(|row| !self.comments.is_some_and(|comments| comments.judge(row).0));
        Start { header: self.header.clone(), guessed: parts.guessed, rows }
    }

    pub(crate) fn next_row(&mut self) -> Result<Option<&Row>> {
        Ok(self.advance()?.then_some(&self.current))
    }

    /// The next line as it is, for a format whose lines are not all rows.
    pub(crate) fn next_line(&mut self) -> Result<Option<(u64, &[u8])>> {
        self.records.next_line()
    }

    /// The row that begins with the line that `next_line` has just given, or with a part of it.
    pub(crate) fn split_line(
        &mut self,
        line: (u64, &[u8]),
        delimiter: Option<u8>,
        row: &mut Row,
    ) -> Result<()> {
        self.records.split_text(line, delimiter, row)
    }

    /// Gives the warning about the delimiter, if one is due.
    pub(super) fn report_doubt(&mut self) {
        if let Some(doubt) = self.doubt.take() {
            self.options.warn(Message::new(Cause::Ambiguous, doubt).in_file(self.name()));
        }
    }

    /// Reads the next row of data into `current`, or returns false at the end.
    pub(super) fn advance(&mut self) -> Result<bool> {
        self.report_doubt();
        while self.records.read(&mut self.current)? {
            let (row, raw) = (&self.current, self.options.raw);
            let keeps_spaces = raw || self.keep_spaces && row.len() > 1 && !row.cell(0).is_empty();
            if self.records.first_forgiven == Some(row.line) {
                let doubt = "a quote does not pair up, and is taken as text; a quote inside a quoted cell is written \"\"";
                self.warn(row.line, Message::new(Cause::Syntax, doubt));
            }
            let bytes = row.text();
            let is_header = |header: &Row| {
                !raw && row.len() > 1 && header.text() == bytes && header.cells().eq(row.cells())
            };
            if (if keeps_spaces { bytes } else { bytes.trim_ascii() }).is_empty()
                || self.header.as_ref().is_some_and(is_header)
            {
                continue;
            }
            let (is_comment, in_doubt) = self.comments.map_or((false, false), |comments| comments.judge(row));
            if in_doubt && !std::mem::replace(&mut self.warned[usize::from(is_comment)], true) {
                let doubt = match is_comment {
                    true => {
                        Message::new(Cause::Skipped, "a row that begins with '# ' is skipped as a comment")
                            .remedy("{} keeps it", [Setting::Raw])
                    }
                    false => Message::new(
                        Cause::Ambiguous,
                        "a row that begins with '#' is taken as data; a comment has a space after the '#'",
                    ),
                };
                self.warn(row.line, doubt);
            }
            if !is_comment {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
