//! Where every syntax puts its entries, with their rows and lines.

use std::borrow::Cow;
use std::path::Path;

use super::bad_filters::{BadFilters, RuleId, Taken};
use super::report::{LeftOut, Report};
use crate::Result;
use crate::find::{EntriesBuilder, Entry, Exceptions, IndicatorKind, IndicatorList};
use crate::input::name_column::NameColumn;
use crate::input::options::Options;
use crate::input::records::table::{Column, unique_names};

/// Where entries go.
pub(super) struct Target<'a> {
    /// Absent if all entries are exceptions.
    pub listed: Option<&'a mut IndicatorList>,
    pub exceptions: &'a mut Exceptions,
}

/// What a feed's format says that a value is.
#[derive(Clone, Copy)]
pub(super) enum Declared {
    /// A name, even of one label, or an address.
    Host,
    /// Any kind but text. A value that is only text gets a warning.
    Indicator,
    /// A file's name, a mutex or the like, even if it looks like a host.
    Text,
    /// Whatever it looks like.
    Anything,
    /// The same, but a name stands for that host alone, unless it begins with a dot.
    Exact,
}

/// The table's row or the object that is being read, until an entry needs it.
#[derive(Default)]
struct PendingRow {
    /// The header as it was written. It is empty outside a table.
    header: Vec<Vec<u8>>,
    is_header_stored: bool,
    cells: Vec<u8>,
    ends: Vec<usize>,
    is_stored: bool,
}

impl PendingRow {
    /// Gives the row to the entry that is pushed next. The entries of one row share its cells.
    fn attach(&mut self, list: &mut IndicatorList) {
        if !std::mem::replace(&mut self.is_header_stored, true) {
            list.entries.begin_table(&unique_names(self.header.iter().map(Vec::as_slice)));
        }
        if std::mem::replace(&mut self.is_stored, true) {
            return list.entries.repeat_row();
        }
        let starts = [0].iter().chain(&self.ends);
        list.entries.push_row(starts.zip(&self.ends).map(|(&start, &end)| &self.cells[start..end]));
    }
}

pub(super) struct Loader<'a> {
    /// The entry that [`take`](Self::take) takes.
    pub entry: Entry,
    target: Target<'a>,
    keeps_rows: bool,
    row: PendingRow,
    names: Option<NameColumn<'a>>,
    /// The name in the current row.
    name: Vec<u8>,
    line: u64,
    report: Report,
    bad_filters: BadFilters,
}

impl<'a> Loader<'a> {
    pub(super) fn new(target: Target<'a>, keep_rows: bool, name_column: Option<&'a Column>) -> Self {
        Self {
            entry: Entry::default(),
            keeps_rows: keep_rows && target.listed.is_some(),
            target,
            row: PendingRow::default(),
            names: name_column.map(NameColumn::new),
            name: Vec::new(),
            line: 0,
            report: Report::default(),
            bad_filters: BadFilters::default(),
        }
    }

    pub(super) fn needs_rows(&self) -> bool {
        self.keeps_rows || self.names.is_some()
    }

    /// Whether the lists are allow lists.
    pub(super) fn reads_exceptions(&self) -> bool {
        self.target.listed.is_none()
    }

    pub(super) fn begin_list(&mut self, name: &Path, bytes: u64) -> Result<()> {
        self.report = Report::default();
        self.row = PendingRow::default();
        self.name.clear();
        self.begin_table(std::iter::empty());
        self.target.listed.as_mut().map_or(Ok(()), |list| list.begin_list(&name.to_string_lossy(), bytes))
    }

    /// The table of the entries, unless they are exceptions.
    pub(super) fn entries(&mut self) -> Option<&mut EntriesBuilder> {
        self.target.listed.as_mut().map(|list| &mut list.entries)
    }

    /// Names the entries from here on. An empty name is none.
    pub(super) fn begin_name(&mut self, name: &[u8]) -> Result<()> {
        self.entries().map_or(Ok(()), |entries| entries.begin_name(name))
    }

    /// Says that the list's format has been recognised, and gives each value a type.
    pub(super) fn expect_typed_values(&mut self) {
        self.report.is_typed = true;
    }

    /// The rows that follow have columns with these names.
    pub(super) fn begin_table<'n>(&mut self, names: impl Iterator<Item = &'n [u8]> + Clone) {
        self.names.iter_mut().for_each(|column| column.begin_table(names.clone()));
        if self.keeps_rows && !names.clone().eq(&self.row.header) {
            self.row.header = names.map(<[u8]>::to_vec).collect();
            self.row.is_header_stored = false;
        }
    }

    /// The entries that follow have this row, if a table has been begun.
    pub(super) fn begin_row<'c>(&mut self, cells: impl Iterator<Item = &'c [u8]> + Clone) {
        if let Some(names) = &mut self.names {
            names.name(cells.clone()).clone_into(&mut self.name);
        }
        let row = &mut self.row;
        if row.header.is_empty() {
            return;
        }
        row.cells.clear();
        row.ends.clear();
        row.is_stored = false;
        for cell in cells {
            row.cells.extend_from_slice(cell);
            row.ends.push(row.cells.len());
        }
    }

    #[inline]
    pub(super) fn begin_line(&mut self, line: u64) {
        self.line = line;
    }

    /// Whether nothing but comments has been read of this list.
    #[inline]
    pub(super) fn is_at_top(&self) -> bool {
        self.report.understood + self.report.literals.count == 0
    }

    /// Takes the entry that was read last. If it is only text, it is counted for a warning.
    #[inline]
    pub(super) fn take(&mut self, is_exception: bool) -> Result<()> {
        match self.entry.kind {
            IndicatorKind::Text => self.report.literals.add(self.line, &self.entry.plain),
            _ => self.report.understood += 1,
        }
        self.push(is_exception)
    }

    #[inline]
    fn push(&mut self, is_exception: bool) -> Result<()> {
        let Some(list) = self.target.listed.as_mut().filter(|_| !is_exception) else {
            self.target.exceptions.push(&self.entry);
            return Ok(());
        };
        if self.entry.is_too_broad() {
            self.report.add_broad(&self.entry, self.line);
        }
        if !self.row.header.is_empty() {
            self.row.attach(list);
        }
        if self.names.is_some() {
            list.entries.begin_name(&self.name)?;
        }
        list.push(&self.entry, self.line)
    }

    /// Takes `name` as a host. If it is none, `line` is skipped.
    #[inline]
    pub(super) fn take_host(&mut self, name: &[u8], is_exception: bool, line: &[u8]) -> Result<()> {
        if self.entry.read_host(name) { self.take(is_exception) } else { self.skip(line) }
    }

    /// Takes one value of a format that says what its values are.
    pub(super) fn take_declared(&mut self, value: &[u8], declared: Declared) -> Result<()> {
        let value = value.trim_ascii();
        let entry = &mut self.entry;
        let is_indicator = match declared {
            Declared::Text => entry.read_text(value),
            Declared::Host => entry.read_host(value),
            Declared::Indicator => entry.read(value) || entry.read(&with_spaces_encoded(value)),
            Declared::Anything => entry.read(value),
            Declared::Exact => entry.read(value) && (value.starts_with(b".") || entry.narrow_to_host()),
        };
        if is_indicator {
            return self.take(false);
        }
        if value.is_empty() || is_number(value) {
            self.leave_out(if value.is_empty() { LeftOut::Invalid } else { LeftOut::Number }, value);
            return Ok(());
        }
        entry.read_text(value);
        if matches!(declared, Declared::Host | Declared::Indicator) {
            return self.take(false);
        }
        self.report.understood += 1;
        self.push(false)
    }

    /// Takes the entry of an ad-blocking rule, which a later `$badfilter` may cancel.
    pub(super) fn take_rule(&mut self, rule: RuleId, is_exception: bool) -> Result<()> {
        let taken = match self.target.listed.as_ref().filter(|_| !is_exception) {
            Some(list) => Taken::Listed(list.entries.patterns.len() as u32),
            None => Taken::Exception(self.target.exceptions.len() as u32),
        };
        self.bad_filters.add_rule(rule, taken)?;
        self.take(is_exception)
    }

    /// Cancels a rule in all lists, whether it has been read or is still to come.
    pub(super) fn cancel_rule(&mut self, rule: RuleId) {
        self.report.understood += 1;
        self.bad_filters.cancel(rule);
    }

    /// Counts a rule that cannot be honoured.
    pub(super) fn skip(&mut self, line: &[u8]) -> Result<()> {
        self.report.skipped.add(self.line, line);
        Ok(())
    }

    /// Counts a part of a typed feed that gives no entry.
    pub(super) fn leave_out(&mut self, reason: LeftOut, text: &[u8]) {
        self.report.add_left_out(reason, self.line, text);
    }

    /// Counts a line whose words beside the entry are not used.
    pub(super) fn ignore_remark(&mut self, line: &[u8]) {
        self.report.remarks.add(self.line, line);
    }

    /// Counts a hosts line whose address may have been meant as an entry.
    pub(super) fn ignore_address(&mut self, line: &[u8]) {
        self.report.redirects.add(self.line, line);
    }

    /// Gives the warnings about the entries that had no list.
    pub(super) fn end_given(&self, options: &Options) {
        self.report.warnings().for_each(|(_, warning)| options.warn(warning));
    }

    pub(super) fn end_list(&self, name: &Path, options: &Options) -> Result<()> {
        self.report.finish(name, options)
    }

    /// Applies the `$badfilter` rules, now that all lists have been read.
    pub(super) fn finish(mut self) -> Result<()> {
        for taken in self.bad_filters.cancelled() {
            match taken {
                Taken::Listed(entry) => self.target.listed.iter_mut().for_each(|list| list.cancel(entry)),
                Taken::Exception(index) => self.target.exceptions.cancel(index as usize),
            }
        }
        self.names.iter().try_for_each(NameColumn::finish)
    }
}

/// Whether a value is a port, a size or the like, which would match all over a log.
fn is_number(value: &[u8]) -> bool {
    let digits = value.strip_prefix(b"-").unwrap_or(value);
    let mut parts = digits.splitn(2, |&byte| byte == b'.');
    parts.all(|part| !part.is_empty() && part.iter().all(u8::is_ascii_digit))
}

/// A URL as a browser would send it.
pub(super) fn with_spaces_encoded(url: &[u8]) -> Cow<'_, [u8]> {
    if !url.contains(&b' ') {
        return url.into();
    }
    url.split(|&byte| byte == b' ').collect::<Vec<_>>().join(&b"%20"[..]).into()
}
