//! What grep prints, and all the state that decides it.

mod format;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::colors::Role;
use super::context::Context;
use super::flags::{Mode, Plan};
use super::{Found, Matcher, Report, Searcher, Span};
use crate::Error;
use crate::cli::output;
use crate::cli::{Outcome, Output};

const SELECTED: u8 = b':';
const CONTEXT: u8 = b'-';

/// Some text, with the offset and the line number of its start.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a [u8],
    pub offset: u64,
    pub number: u64,
}

/// The file that is being printed.
#[derive(Default)]
struct File {
    name: PathBuf,
    named: bool,
    selected: u64,
    matches: u64,
    /// Its lines are no longer printed, and whether one was selected since.
    binary: Option<bool>,
    skipped: bool,
    context: Context,
}

pub(super) struct Printer<'a> {
    plan: &'a Plan,
    matcher: &'a dyn Matcher,
    report: Report<'a>,
    out: &'a mut Output,
    /// With `-v`, context lines are the ones with matches, which no worker has kept.
    context_searcher: Option<Box<dyn Searcher + Send + 'a>>,
    file: File,
    /// More matches of the last selected line are to come.
    pub amid_line: bool,
    found: bool,
    grouped: bool,
    failed: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn new<'r: 'a>(
        plan: &'a Plan,
        matcher: &'a dyn Matcher,
        report: Report<'r>,
        out: &'a mut Output,
    ) -> Self {
        // Rebuilt, since a mutable borrow inside keeps its lifetime from shortening by itself.
        let report = match report {
            Report::Lines { annotate } => Report::Lines { annotate },
            Report::CountMatches => Report::CountMatches,
            Report::Each { numbered, on_match } => Report::Each { numbered, on_match },
        };
        let shows_matches = plan.mode == Mode::OnlyMatching || plan.colors.is_some();
        let context_searcher =
            (plan.invert && plan.context.is_some() && shows_matches).then(|| matcher.searcher());
        let (file, amid_line, found, grouped, failed) = Default::default();
        Self { plan, matcher, report, out, context_searcher, file, amid_line, found, grouped, failed }
    }

    pub(super) fn outcome(&self) -> Outcome {
        let excused = self.found && self.plan.mode == Mode::Quiet;
        if self.failed && !excused { Outcome::Failed } else { Outcome::found(self.found) }
    }

    pub(super) fn name(&self) -> &Path {
        &self.file.name
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Prints a message, after the output that came before it.
    fn tell(&mut self, message: impl std::fmt::Display) -> io::Result<()> {
        self.flush().map(|()| output::report(message))
    }

    pub(super) fn fail(&mut self, error: &Error) -> io::Result<()> {
        self.failed = true;
        if self.plan.messages { self.tell(error) } else { Ok(()) }
    }

    pub(super) fn warn_of_loop(&mut self, name: &Path) -> io::Result<()> {
        if self.plan.messages {
            self.tell(format_args!("{}: warning: recursive directory loop", name.display()))
        } else {
            Ok(())
        }
    }

    pub(super) fn begin(&mut self, name: PathBuf, named: bool) {
        (self.file, self.amid_line) = (File { name, named, ..File::default() }, false);
    }

    /// From here on the file is binary. With `skip`, it counts as having no match at all.
    pub(super) fn turn_binary(&mut self, skip: bool) {
        if skip {
            (self.file.selected, self.file.matches, self.file.skipped) = (0, 0, true);
        } else if matches!(self.plan.mode, Mode::Lines | Mode::OnlyMatching) {
            self.file.binary.get_or_insert(false);
            self.file.context = Context::default();
        }
    }

    /// How many more lines may be selected.
    fn allowance(&self) -> u64 {
        if self.file.skipped || self.file.binary == Some(true) {
            return 0;
        }
        let most = if matches!(self.plan.mode, Mode::Quiet | Mode::FilesWith | Mode::FilesWithout) {
            1
        } else {
            u64::MAX
        };
        most.min(self.plan.max_count.unwrap_or(u64::MAX)) - self.file.selected
    }

    /// Whether the rest of the file can change nothing.
    pub(super) fn is_satisfied(&self) -> bool {
        self.file.skipped || self.allowance() == 0 && self.file.context.pending == 0 && !self.amid_line
    }

    /// Counts up to `lines` selected lines, and says whether they are to be printed.
    fn admit(&mut self, lines: u64) -> bool {
        let lines = lines.min(self.allowance());
        self.file.selected += lines;
        if lines > 0 && self.file.binary.is_some() {
            (self.file.binary, self.grouped) = (Some(true), true);
        }
        lines > 0 && self.file.binary.is_none()
    }

    /// Takes selected lines that need no more than counting, or printing as they are.
    pub(super) fn in_bulk(&mut self, lines: u64, matches: u64, text: &[u8]) -> io::Result<()> {
        self.file.matches += matches;
        if self.admit(lines) { self.out.write_all(text) } else { Ok(()) }
    }

    /// Selects line `number` and prints what goes before it. False if it is not to be printed.
    #[inline]
    pub(super) fn select(&mut self, number: u64) -> io::Result<bool> {
        if !self.admit(1) {
            return Ok(false);
        }
        if let Some((_, after)) = self.plan.context {
            let gap = self.file.context.select(number, after);
            if let Some(separator) = self.plan.separator.as_ref().filter(|_| gap && self.grouped) {
                self.paint(Role::Separator, separator)?;
                self.out.write_all(b"\n")?;
            }
            self.grouped = true;
            while let Some(held) = self.file.context.before.pop_front() {
                self.context_line(held.line())?;
            }
        }
        Ok(true)
    }

    /// Takes `count` unselected lines, with their terminators, for the context that they may be.
    pub(super) fn pass(&mut self, mut lines: Line, count: u64) -> io::Result<()> {
        let (end_number, terminator) = (lines.number + count, self.plan.terminator);
        while let Some(line) = self.file.context.next_after(&mut lines, terminator) {
            self.context_line(line)?;
        }
        self.file.context.hold(
            lines,
            end_number,
            self.plan.context.map_or(0, |(before, _)| before),
            terminator,
        );
        Ok(())
    }

    fn context_line(&mut self, line: Line) -> io::Result<()> {
        let mut spans = Vec::new();
        if let Some(searcher) = &mut self.context_searcher {
            let text = [line.text, &[self.plan.terminator]].concat();
            searcher.scan(&text, 0..text.len(), &mut |span| {
                spans.push(span);
                true
            });
        }
        match self.plan.mode {
            Mode::Lines => self.whole_line(line, &spans, CONTEXT),
            _ => spans.iter().try_for_each(|&span| self.only_match(line, span, CONTEXT)),
        }
    }

    /// Prints a line that `select` admitted, or those of its matches that are not printed yet.
    #[inline]
    pub(super) fn selected(&mut self, line: Line, spans: &[Span]) -> io::Result<()> {
        match self.plan.mode {
            Mode::Lines => self.whole_line(line, spans, SELECTED),
            Mode::Each if self.plan.invert => self.hand_over(line, None),
            _ => spans.iter().try_for_each(|&span| self.matched(line, span)),
        }
    }

    /// Takes one match of a selected line, of which `line` may be only a part.
    #[inline]
    pub(super) fn matched(&mut self, line: Line, span: Span) -> io::Result<()> {
        self.file.matches += u64::from(span.start < span.end);
        match self.plan.mode {
            Mode::OnlyMatching => self.only_match(line, span, SELECTED),
            Mode::Each => self.hand_over(line.part(span), Some(span.id)),
            _ => Ok(()),
        }
    }

    fn hand_over(&mut self, Line { text, offset, number }: Line, id: Option<usize>) -> io::Result<()> {
        let Report::Each { on_match, .. } = &mut self.report else { return Ok(()) };
        on_match(self.out, Found { path: &self.file.name, line: number, offset, text, id })
    }

    /// Prints the file's count or its name.
    pub(super) fn end(&mut self) -> io::Result<()> {
        let File { selected, matches, binary, .. } = self.file;
        self.found |= selected > 0;
        match self.plan.mode {
            Mode::Count => self.summary(Some(selected)),
            Mode::CountMatches => self.summary(Some(matches)),
            Mode::FilesWith if selected > 0 => self.summary(None),
            Mode::FilesWithout if selected == 0 => self.summary(None),
            _ if binary == Some(true) => {
                self.tell(format!("{}: binary file matches", self.file.name.display()))
            }
            _ => Ok(()),
        }
    }
}

impl<'a> Line<'a> {
    /// Only a damaged set has a match that passes the end of its line.
    fn part(self, span: Span) -> Self {
        Line {
            text: &self.text[span.start..span.end.min(self.text.len())],
            offset: self.offset + span.start as u64,
            ..self
        }
    }
}
