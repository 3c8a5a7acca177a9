//! The flags that `find` and `ip grep` share with grep, as a searcher, its files and its sink.

mod flags;
mod globs;
mod grep_syntax;

use std::env;
use std::path::{Path, PathBuf};

pub(super) use flags::Flags;
pub(super) use grep_syntax::respelled;

use self::flags::{BinaryFiles, When};
use super::Outcome;
use super::output::{self, Output};
use crate::Result;
use crate::input::Options;
use crate::search::{Binary, Files, Folders, Json, Mates, Notice, Printer, Report, Searcher, Sink, Totals};

/// What a command prints besides what grep's flags say.
#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    pub json: bool,
    pub count_matches: bool,
    pub annotate: bool,
}

/// The files to search.
#[derive(Clone, Copy)]
pub(super) enum Paths<'a> {
    Each(&'a [PathBuf]),
    Paired(&'a Path, &'a Path),
    Interleaved(&'a Path),
}

impl Flags {
    /// Searches `paths` and prints the results, of paired files maybe to two outputs. An unreadable file is reported and makes the outcome a
    /// failure; a failed write is an error.
    pub(super) fn print(
        &self,
        searcher: Searcher,
        paths: Paths,
        input: &Options,
        style: Style,
        outs: &mut [Output],
    ) -> Result<(Outcome, Totals)> {
        let report = self.report(style);
        let as_grep = !style.json && matches!(report, Report::Records | Report::Matches);
        let sides = [self.before_context, self.after_context].map(|side| side.or(self.context));
        let mut searcher = searcher.line_buffered(self.line_buffered || outs[0].is_terminal());
        if as_grep && sides != [None, None] {
            searcher = searcher.context(sides[0].unwrap_or(0), sides[1].unwrap_or(0));
        }
        // JSON can hold any bytes, and a count of matches would be wrong without those of binary files.
        let takes_any_bytes = report == Report::MatchCount && !self.invert_match
            || style.json && matches!(report, Report::Records | Report::Matches);
        let search = |sink: &mut dyn Sink| self.search(searcher, paths, input, takes_any_bytes, sink);
        let (json, printer) = (|out| Json::new(out).report(report), |out| self.printer(report, style, out));
        let totals = match (outs, style.json) {
            ([first, second], true) => search(&mut Mates([first, second].map(json))),
            ([first, second], false) => search(&mut Mates([first, second].map(printer))),
            (outs, true) => search(&mut json(&mut outs[0])),
            (outs, false) => search(&mut printer(&mut outs[0])),
        }?;
        let failed = totals.errors() > 0 && !(totals.found() && report == Report::Nothing);
        Ok((if failed { Outcome::Failed } else { Outcome::found(totals.found()) }, totals))
    }

    /// Searches `paths` for `sink`, and reports what is passed over.
    pub(super) fn search(
        &self,
        searcher: Searcher,
        paths: Paths,
        input: &Options,
        takes_any_bytes: bool,
        sink: &mut dyn Sink,
    ) -> Result<Totals> {
        let binary = match self.binary_files {
            _ if self.text => Binary::Text,
            _ if self.skip_binary => Binary::Skip,
            Some(BinaryFiles::WithoutMatch) => Binary::Skip,
            Some(BinaryFiles::Mention) | None if !takes_any_bytes => Binary::Mention,
            _ => Binary::Text,
        };
        let silent = self.no_messages;
        let mut searcher = searcher.options(input.clone()).invert(self.invert_match).binary(binary);
        searcher = searcher.null_data(self.null_data).on_notice(move |notice| {
            if notice.error().is_some() {
                output::note_failure();
            }
            if !(silent && matches!(notice, Notice::Unreadable(_) | Notice::Loop(_))) {
                output::report(notice);
            }
        });
        // A negative limit is none, as in grep.
        if let Some(count) = self.max_count.and_then(|count| count.try_into().ok()) {
            searcher = searcher.max_count(count);
        }
        let searcher = self.records.searching(searcher);
        match paths {
            Paths::Each(paths) => searcher.search(&self.files(paths, input)?, sink),
            Paths::Paired(first, second) => searcher.search_paired(first, second, sink),
            Paths::Interleaved(path) => searcher.search_interleaved(path, sink),
        }
    }

    fn report(&self, style: Style) -> Report {
        match () {
            () if self.quiet => Report::Nothing,
            () if self.files_with_matches => Report::FilesWith,
            () if self.files_without_match => Report::FilesWithout,
            () if style.count_matches => Report::MatchCount,
            () if self.count => Report::Count,
            () if self.only_matching => Report::Matches,
            () => Report::Records,
        }
    }

    fn files(&self, paths: &[PathBuf], input: &Options) -> Result<Files> {
        let folders = match () {
            () if self.dereference_recursive => Folders::SearchAllLinks,
            () if self.recursive => Folders::SearchWithoutLinks,
            () => Folders::Refuse,
        };
        let mut files = match paths {
            [] if folders == Folders::Refuse => Files::new(["-"]),
            [] => Files::here(),
            paths => Files::new(paths),
        };
        if let Some(label) = &self.label {
            files = files.label(label);
        }
        self.globs.apply(files.folders(folders), input)
    }

    fn printer<'a>(&self, report: Report, style: Style, out: &'a mut Output) -> Printer<&'a mut Output> {
        let terminal = out.is_terminal();
        let mut printer = Printer::new(out).report(report).labels(style.annotate).terminal(terminal);
        printer = printer.line_numbers(self.line_number).byte_offsets(self.byte_offset).null(self.null);
        printer = printer.member_names(!self.text && self.binary_files != Some(BinaryFiles::Text));
        if self.with_filename || self.no_filename {
            printer = printer.file_names(self.with_filename);
        }
        if self.no_group_separator {
            printer = printer.group_separator(None);
        } else if let Some(separator) = &self.group_separator {
            printer = printer.group_separator(Some(separator.as_encoded_bytes()));
        }
        let suits_terminal = || {
            env::var_os("TERM").is_some_and(|terminal| terminal != "dumb")
                && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        };
        if self.color == When::Always || self.color == When::Auto && terminal && suits_terminal() {
            printer = printer.colors(&color_settings());
        }
        printer
    }
}

/// `GREP_COLORS`, which overrules the older `GREP_COLOR` for the colour of matches.
fn color_settings() -> String {
    let is_color =
        |color: &String| !color.is_empty() && color.bytes().all(|byte| byte == b';' || byte.is_ascii_digit());
    let older = env::var("GREP_COLOR").ok().filter(is_color).map(|color| format!("mt={color}:"));
    older.unwrap_or_default() + &env::var("GREP_COLORS").unwrap_or_default()
}
