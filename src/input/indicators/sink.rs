//! Taking the entries of a list, and counting what has to be reported about it.

use std::path::Path;

use crate::find::{Entry, Exceptions, IndicatorKind, IndicatorList};
use crate::input::list::warn_of_no_entries;
use crate::input::options::Options;
use crate::input::records::table::Row;
use crate::{Cause, Error, Message, Result, Setting};

/// A warning names at most this many entries that are too broad.
const MOST_NAMED: usize = 20;

/// Where entries go.
pub(super) struct Target<'a> {
    /// Absent if all entries are exceptions.
    pub listed: Option<&'a mut IndicatorList>,
    pub exceptions: &'a mut Exceptions,
}

/// Lines of one sort: how many, and the first with its number.
#[derive(Default)]
struct Tally {
    count: u64,
    first: Option<(u64, String)>,
}

impl Tally {
    fn add(&mut self, line: u64, text: &[u8]) {
        self.count += 1;
        self.first.get_or_insert_with(|| (line, shortened(text)));
    }
}

fn shortened(text: &[u8]) -> String {
    let text = String::from_utf8_lossy(&text[..text.len().min(400)]);
    format!("'{text:.80}{}'", if text.chars().count() > 80 { "..." } else { "" })
}

/// What has been read of one list.
#[derive(Default)]
struct Report {
    /// The entries that are more than text.
    understood: u64,
    skipped: Tally,
    literals: Tally,
    remarks: Tally,
    redirects: Tally,
    broad: Tally,
    broad_names: Vec<String>,
}

pub(super) struct Sink<'a> {
    /// The entry that [`take`](Self::take) takes.
    pub entry: Entry,
    /// In a table whose rows are kept: the current row, and the header's width.
    pub row: Option<(Row, usize)>,
    target: Target<'a>,
    line: u64,
    report: Report,
}

impl<'a> Sink<'a> {
    pub(super) fn new(target: Target<'a>) -> Self {
        Self { entry: Entry::default(), row: None, target, line: 0, report: Report::default() }
    }

    pub(super) fn begin_list(&mut self, name: &Path, bytes: u64) -> Result<()> {
        (self.report, self.row) = Default::default();
        self.target.listed.as_mut().map_or(Ok(()), |list| list.begin_list(&name.to_string_lossy(), bytes))
    }

    pub(super) fn begin_table(&mut self, names: &[String]) {
        self.target.listed.iter_mut().for_each(|list| list.entries.begin_table(names));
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

    #[inline]
    pub(super) fn take(&mut self, is_exception: bool) -> Result<()> {
        let Self { entry, report, line, .. } = self;
        match entry.kind {
            IndicatorKind::Text => report.literals.add(*line, &entry.plain),
            _ => report.understood += 1,
        }
        let Some(list) = self.target.listed.as_mut().filter(|_| !is_exception) else {
            self.target.exceptions.push(entry);
            return Ok(());
        };
        if entry.is_too_broad() {
            report.broad.add(*line, &entry.plain);
            if report.broad_names.len() < MOST_NAMED {
                // A word such as `ninja` may have been meant as text.
                let meaning =
                    if entry.kind == IndicatorKind::Domain { " (read as a domain's ending)" } else { "" };
                report.broad_names.push(shortened(&entry.plain) + meaning);
            }
        }
        if let Some((row, width)) = &self.row {
            list.entries.push_row((0..row.used().max(*width)).map(|index| row.cell(index)));
        }
        list.push(entry, *line)
    }

    /// Takes `name` as a host. If it is none, `line` is skipped.
    #[inline]
    pub(super) fn take_host(&mut self, name: &[u8], is_exception: bool, line: &[u8]) -> Result<()> {
        if self.entry.read_host(name) { self.take(is_exception) } else { self.skip(line) }
    }

    /// Counts a rule that cannot be honoured.
    pub(super) fn skip(&mut self, line: &[u8]) -> Result<()> {
        self.report.skipped.add(self.line, line);
        Ok(())
    }

    /// Counts a line whose words after the entry are not used.
    pub(super) fn ignore_remark(&mut self, line: &[u8]) {
        self.report.remarks.add(self.line, line);
    }

    /// Counts a hosts line whose address may have been meant as an entry.
    pub(super) fn ignore_address(&mut self, line: &[u8]) {
        self.report.redirects.add(self.line, line);
    }

    pub(super) fn end_list(&self, name: &Path, options: &Options) -> Result<()> {
        let Report { understood, skipped, literals, .. } = &self.report;
        if *understood == 0 {
            let Some((line, text)) = [&skipped.first, &literals.first].into_iter().flatten().min() else {
                warn_of_no_entries(name, "list", options);
                return Ok(());
            };
            let refusal = format!("no indicator is understood in this list, which begins with {text}");
            let refusal = Message::new(Cause::OtherFormat, refusal);
            let refusal = match text.as_bytes() {
                [_, b'{' | b'[', ..] => {
                    refusal.remedy("if it is JSON, take the values out of it first, as with jq -r", [])
                }
                _ => refusal.remedy("search for literal text without {}", [Setting::Indicators]),
            };
            return Err(Error::invalid(refusal).in_file(name).at_line(*line));
        }
        self.warn(Some(name), options);
        Ok(())
    }

    /// Gives one warning for each sort of line that needs one. Without a name, the entries had no list.
    pub(super) fn warn(&self, name: Option<&Path>, options: &Options) {
        let Report { skipped, literals, remarks, redirects, broad, broad_names, .. } = &self.report;
        let place =
            |line: &u64| name.map_or(String::new(), |name| format!("{}: line {line}: ", name.display()));
        let sorts = [
            (
                skipped,
                "1 rule is skipped, as it is not just about a host:",
                "rules are skipped, as they are not just about a host",
            ),
            (
                literals,
                "1 entry is no indicator, and is taken as literal text:",
                "entries are no indicators, and are taken as literal text",
            ),
            (
                remarks,
                "1 line has words after its entry, which are ignored:",
                "lines have words after their entries, which are ignored",
            ),
            (
                redirects,
                "1 line is taken for a hosts file's, so its address is no entry:",
                "lines are taken for a hosts file's, so their addresses are no entries",
            ),
        ];
        for (Tally { count, first }, one, several) in sorts {
            match first {
                Some((line, text)) if *count == 1 => {
                    options.warn(format_args!("{}{one} {text}", place(line)))
                }
                Some((line, text)) => {
                    options.warn(format_args!("{}{count} {several}; the first is {text}", place(line)))
                }
                None => {}
            }
        }
        if let Some((line, _)) = &broad.first {
            let unnamed = broad.count - broad_names.len() as u64;
            let more = if unnamed > 0 { format!(" and {unnamed} more") } else { String::new() };
            options.warn(format_args!(
                "{}{}{more} may match nearly everything",
                place(line),
                broad_names.join(", ")
            ));
        }
    }
}
