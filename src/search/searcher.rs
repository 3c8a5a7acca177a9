//! The searcher: its options, and starting a search.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use super::delivery::Delivery;
use super::files::{Entries, Entry, Files};
use super::matcher::{Matcher, Target};
use super::notices::{Notice, Notices, OnNotice};
use super::plan::{Binary, Plan, Settings};
use super::results::Totals;
use super::schedule;
use super::sequencer::Sequencer;
use super::sink::Sink;
use crate::find::{LineEnds, Set};
use crate::input::Options;
use crate::input::records::block::SEPARATOR;
use crate::input::records::format::Format;
use crate::ip::IpTable;
use crate::progress::Reporter;
use crate::{Error, Progress, Result};

/// Selects the records that have a match, as `strawl find` and `strawl ip grep` do.
///
/// A record is a line, unless a [`format`](Self::format) or a [`field`](Self::field) is given. No match
/// crosses two lines or two values, and [`Boundary::Line`](crate::find::Boundary::Line) means a whole
/// one. The results are the same for any number of threads.
#[derive(Clone, Debug)]
#[must_use]
pub struct Searcher<'a> {
    target: Target<'a>,
    settings: Settings,
    on_notice: OnNotice<'a>,
    progress: Reporter,
}

impl<'a> Searcher<'a> {
    /// Searches for the patterns of `set`, with its semantics and its boundary.
    pub fn new(set: &'a Set) -> Self {
        Self::of(Target::Set(set))
    }

    /// Searches for the addresses that lie in a prefix of `table`.
    pub fn for_networks(table: &'a IpTable) -> Self {
        Self::of(Target::Networks(table))
    }

    fn of(target: Target<'a>) -> Self {
        Self {
            target,
            settings: Settings::default(),
            on_notice: OnNotice::default(),
            progress: Reporter::default(),
        }
    }

    /// Says what a record is.
    pub fn format(mut self, format: Format) -> Self {
        self.settings.request.format = Some(format);
        self
    }

    /// Searches only this column or JSON field, and any others that are named. `a.b` reaches into
    /// objects. Without a format, each file's content says whether it is JSON Lines or a table.
    pub fn field(mut self, name: impl Into<String>) -> Self {
        self.settings.request.add_field(name.into());
        self
    }

    /// Sets how files are decompressed and decoded, and where warnings go.
    pub fn options(mut self, options: Options) -> Self {
        self.settings.options = options;
        self
    }

    /// Selects the records that have no match.
    pub fn invert(mut self, invert: bool) -> Self {
        self.settings.invert = invert;
        self
    }

    /// Stops after this many selected records in each file. If the file is standard input and can
    /// seek, it is left just after the last of them.
    pub fn max_count(mut self, count: u64) -> Self {
        self.settings.max_count = Some(count);
        self
    }

    /// Also gives the sink this many records before and after each selected one, and the gaps between
    /// such groups.
    pub fn context(mut self, before: u64, after: u64) -> Self {
        self.settings.context = Some((before, after));
        self
    }

    /// Says what to do with a file that holds a NUL. By default it is searched like any other.
    pub fn binary(mut self, binary: Binary) -> Self {
        self.settings.binary = binary;
        self
    }

    /// Takes lines to end with a NUL.
    pub fn null_data(mut self, null_data: bool) -> Self {
        self.settings.null_data = null_data;
        self
    }

    /// Flushes the sink as soon as there are results, as is always done for a pipe or a reader.
    pub fn line_buffered(mut self, line_buffered: bool) -> Self {
        self.settings.line_buffered = line_buffered;
        self
    }

    /// Uses this many threads. The default, 0, is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads;
        self
    }

    /// Calls `on_notice` for each file or record that is passed over, in order with the results.
    /// The search then succeeds in spite of them, and [`Totals::errors`] counts them.
    pub fn on_notice(self, on_notice: impl Fn(Notice) + Send + Sync + 'a) -> Self {
        Self { on_notice: OnNotice(Some(Arc::new(on_notice))), ..self }
    }

    /// Calls `on_progress` after each part of a file. It may stop the search.
    pub fn on_progress(
        self,
        on_progress: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Reporter::new(on_progress), ..self }
    }

    /// Searches `files` in order.
    ///
    /// # Errors
    ///
    /// At once, if the sink fails or the options contradict each other. An unreadable file, a broken
    /// record or a field that no record has does not stop the search: the first such error is
    /// returned at the end, unless [`on_notice`](Self::on_notice) took it.
    pub fn search(&self, files: &Files, sink: &mut dyn Sink) -> Result<Totals> {
        self.run(files.entries()?, sink)
    }

    /// Searches what `reader` gives, which may be compressed or encoded as a file may. Results and
    /// errors call it `name`. A thread that waits for it may outlive the search, hence `'static`.
    ///
    /// # Errors
    ///
    /// As for [`search`](Self::search).
    pub fn search_reader(
        &self,
        name: impl Into<PathBuf>,
        reader: impl Read + Send + 'static,
        sink: &mut dyn Sink,
    ) -> Result<Totals> {
        self.run(Box::new(std::iter::once(Entry::of_reader(name.into(), Box::new(reader)))), sink)
    }

    fn run(&self, entries: Entries, sink: &mut dyn Sink) -> Result<Totals> {
        let Settings { request, options, null_data, .. } = &self.settings;
        request.check()?;
        if *null_data && !request.is_lines() {
            return Err(Error::invalid(
                "-z does not go with --docs or --field: such records end with a line",
            ));
        }
        let plan = Plan::new(&self.settings, sink.wants(), sink.hints());
        let ends = match request.is_lines() {
            true => LineEnds { terminator: plan.terminator, crlf: !options.raw },
            false => LineEnds { terminator: SEPARATOR, crlf: false },
        };
        let matcher = Matcher::new(self.target, ends, plan.hints.overlapping);
        let delivery = Delivery::new(&plan, (self.target, &matcher), sink, Notices::new(&self.on_notice));
        let mut sequencer = Sequencer::new(&plan, &matcher, delivery, &self.progress);
        schedule::run(&plan, &matcher, entries, &mut sequencer)?;
        sequencer.finish()
    }
}
