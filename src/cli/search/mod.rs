//! Searching files line by line as grep does, for any [`Matcher`]: the reading, the threads and
//! the printing that `find` and `ip grep` share.
//!
//! A file is read in pieces of any length. Workers scan the whole lines of each piece
//! (`select`), the pieces are put back in order (`schedule`), the lines that straddle them are
//! scanned in passing (`stitch`), and one printer holds all of grep's state (`print`).

mod colors;
mod context;
mod flags;
mod opening;
mod pieces;
mod print;
mod schedule;
mod select;
mod stitch;
mod walk;

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(super) use flags::Flags;

use super::{Outcome, Output};
use crate::simd::find_byte;
use crate::{Result, input};

/// A match within one line.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub start: usize,
    pub end: usize,
    /// What matched, in the matcher's own terms.
    pub id: usize,
}

/// What is searched for.
pub(super) trait Matcher: Sync {
    /// The state for one thread.
    fn searcher(&self) -> Box<dyn Searcher + Send + '_>;

    /// What a match with this id is annotated with.
    fn label(&self, _id: usize) -> &[u8] {
        b""
    }
}

pub(super) trait Searcher {
    /// Calls `found` with the matches that begin in `starts`, ordered by start, until it returns false.
    ///
    /// `starts` ends after a line terminator, or where [`Self::decided`] said. The bytes around it
    /// are context, and those after a terminator may be anything. The result is where a search of
    /// the rest of the line has to start.
    fn scan(&mut self, text: &[u8], starts: Range<usize>, found: &mut dyn FnMut(Span) -> bool) -> usize;

    /// Appends a range for each line of `text[..len]` that holds a match, until there are `most` or
    /// more. It starts anywhere in the line, and ends after its terminator, which each line has.
    fn lines(&mut self, text: &[u8], len: usize, terminator: u8, most: usize, out: &mut Vec<Range<usize>>) {
        let mut from = 0;
        while from < len && out.len() < most {
            let mut first = None;
            self.scan(text, from..len, &mut |span| first.replace(span.start).is_some());
            let Some(start) = first else { break };
            from = find_byte(terminator, &text[start..len]).map_or(len, |at| start + at + 1);
            out.push(start..from);
        }
    }

    /// For a line that goes on after `text`: the end of the starts, from `from` on, whose matches
    /// no later byte can change. The 64 bytes before the next start are kept as context.
    fn decided(&self, text: &[u8], from: usize) -> usize;
}

/// A match, for a command that reports it in its own way.
pub(super) struct Found<'a> {
    pub path: &'a Path,
    /// Counted only if [`Report::Each`] asks for it.
    pub line: u64,
    pub offset: u64,
    pub text: &'a [u8],
    /// `None` for a line that `-v` selected.
    pub id: Option<usize>,
}

pub(super) type OnMatch<'a> = &'a mut (dyn FnMut(&mut Output, Found) -> io::Result<()> + Send);

/// What to make of the matches, where `-c`, `-l`, `-L` and `-q` do not say.
pub(super) enum Report<'a> {
    /// What grep prints. With `annotate`, each match adds a tab and its label to its output line.
    Lines { annotate: bool },
    /// The number of matches in each file.
    CountMatches,
    /// Every match goes to the command, in order.
    Each { numbered: bool, on_match: OnMatch<'a> },
}

/// One run over some paths.
pub(super) struct Search<'a> {
    pub matcher: &'a dyn Matcher,
    pub flags: &'a Flags,
    pub input: &'a input::Options,
    pub report: Report<'a>,
    /// Counts and file names are printed as JSON.
    pub json: bool,
    pub threads: usize,
}

impl Search<'_> {
    /// An unreadable file is reported and makes the outcome a failure; a failed write is an error.
    pub(super) fn run(self, paths: &[PathBuf], out: &mut Output) -> Result<Outcome> {
        let plan = flags::Plan::new(self.flags, &self.report, self.json, out);
        let entries = walk::entries(paths, self.flags)?;
        let printer = print::Printer::new(&plan, self.matcher, self.report, out);
        let mut stitcher = stitch::Stitcher::new(&plan, self.matcher, printer);
        let input = self.input.clone().threads(self.threads);
        let job = schedule::Job { plan: &plan, matcher: self.matcher, input: &input, threads: self.threads };
        job.run(entries, &mut stitcher)?;
        Ok(stitcher.outcome())
    }
}
