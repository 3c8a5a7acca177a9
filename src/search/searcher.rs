//! The searcher: its options, and starting a search.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::{Entries, Entry, Files, Folders, Inside};
use super::matcher::Target;
use super::pipeline::{self, Notice, Notices, OnNotice, Opening};
use super::results::Totals;
use super::select::{Binary, PairSearch, PairSequencer, Plan, Search, Sequencer, Settings};
use super::sink::Sink;
use crate::find::Set;
use crate::input::Options;
use crate::input::records::format::Format;
use crate::ip::IpTable;
use crate::progress::Reporter;
use crate::{Error, Message, Progress, Result, Setting};

/// Selects the records that have a match, as `strawl find` and `strawl ip grep` do.
///
/// A record is a line, unless a [`format`](Self::format) or a [`field`](Self::field) is given. No match
/// crosses two lines or two values, and [`Boundary::Line`](crate::find::Boundary::Line) means a whole
/// one. The results are the same for any number of threads. For a set of [DNA](crate::find::Builder::dna),
/// each file's content says whether it is FASTA or FASTQ.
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

    /// Takes the elements of the JSON array at `path`, such as `Records` or `a.b`, as the records. Files are then
    /// read as [`Format::Json`].
    pub fn each(mut self, path: impl Into<String>) -> Self {
        self.settings.request.each = Some(path.into());
        self
    }

    /// Searches only this column or field, and any others that are named. `a.b` reaches into objects, and a
    /// sequence has `name`, `header` and `sequence`. Without a format, each file's content says which it has.
    pub fn field(mut self, name: impl Into<String>) -> Self {
        self.settings.request.add_field(name.into());
        self
    }

    /// Says that the records have this field, which a sink reads. As with [`field`](Self::field), files are then
    /// read as records, but the search is not confined to it.
    pub fn expect_field(mut self, name: impl Into<String>) -> Self {
        self.settings.request.expected.push(name.into());
        self
    }

    /// Sets how files are decompressed and decoded, and where warnings go.
    pub fn options(mut self, options: Options) -> Self {
        self.settings.options = options;
        self
    }

    /// Selects the records that have no match.
    pub fn invert(mut self, invert: bool) -> Self {
        self.settings.selection.invert = invert;
        self
    }

    /// Takes a record to have a match only if matches of the set start at this many of its positions. They
    /// may overlap, whatever the set's semantics.
    pub fn min_hits(mut self, count: u64) -> Self {
        self.settings.selection.min_hits = count;
        self
    }

    /// Takes a record to have a match only if this many different patterns occur in it. They may overlap.
    pub fn min_distinct(mut self, count: u64) -> Self {
        self.settings.selection.min_distinct = count;
        self
    }

    /// Takes a record to have a match only if it [covers](Set::coverage) this percentage of the words of one entry. It
    /// needs a set of n-grams.
    pub fn min_coverage(mut self, percent: f64) -> Self {
        self.settings.selection.min_coverage = percent;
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
        self.run(files.entries()?, files.inside()?, sink)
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
        self.run(Entry::of_reader(name.into(), Box::new(reader)).alone(), Inside::default(), sink)
    }

    /// Searches two FASTQ or FASTA files whose records are mates. A pair has a match if either read has. The
    /// sink gets each read of a selected pair and then its mate, and the totals count pairs. [`Mates`](super::Mates)
    /// keeps the two files' results apart.
    ///
    /// # Errors
    ///
    /// At the first record that is broken, that has no mate, or whose name is not its mate's apart from an
    /// ending such as `/1`. Also for [`context`](Self::context), and as for [`search`](Self::search).
    pub fn search_paired(
        &self,
        first: impl AsRef<Path>,
        second: impl AsRef<Path>,
        sink: &mut dyn Sink,
    ) -> Result<Totals> {
        if [first.as_ref(), second.as_ref()] == [Path::new("-"); 2] {
            let refusal = "{} needs two files; only one of them can be standard input";
            return Err(Error::invalid(Message::conflict(refusal, [Setting::Paired])));
        }
        let mate = Some(entry_of(second.as_ref())?.into());
        self.run_paired(Entry { mate, ..entry_of(first.as_ref())? }, sink)
    }

    /// The same for one file, in which each read is followed by its mate.
    ///
    /// # Errors
    ///
    /// As for [`search_paired`](Self::search_paired).
    pub fn search_interleaved(&self, path: impl AsRef<Path>, sink: &mut dyn Sink) -> Result<Totals> {
        self.run_paired(entry_of(path.as_ref())?, sink)
    }

    fn run(&self, entries: Entries, inside: Inside, sink: &mut dyn Sink) -> Result<Totals> {
        let plan = self.plan(sink, false)?;
        // To grep, an archive is a binary file like any other.
        let opens_archives =
            plan.binary != Binary::Skip || !inside.members.is_empty() || !plan.request.is_lines();
        let opening = Opening {
            options: &plan.options,
            inside,
            threads: plan.threads,
            opens_archives,
            is_in_place: false,
        };
        let mut sequencer = Sequencer::new(&plan, sink, Notices::new(&self.on_notice));
        pipeline::run(&Search::new(&plan), &mut sequencer, entries, &opening, &self.progress)?;
        sequencer.finish()
    }

    fn run_paired(&self, entry: Entry, sink: &mut dyn Sink) -> Result<Totals> {
        if self.settings.context.is_some() {
            return Err(Error::invalid(Message::conflict(
                "{} does not go with {}",
                [Setting::Paired, Setting::Context],
            )));
        }
        let plan = self.plan(sink, true)?;
        let opening = Opening {
            options: &plan.options,
            inside: Inside::default(),
            threads: plan.threads,
            opens_archives: false,
            is_in_place: false,
        };
        let mut sequencer = PairSequencer::new(&plan, sink);
        let outcome =
            pipeline::run(&PairSearch(&plan), &mut sequencer, entry.alone(), &opening, &self.progress);
        sequencer.finish(outcome)
    }

    fn plan(&self, sink: &dyn Sink, is_paired: bool) -> Result<Plan<'a>> {
        let Settings { request, null_data, selection, .. } = &self.settings;
        request.check()?;
        if *null_data && !request.is_lines() {
            let refusal = "{} does not go with {} or {}: such records end with a line";
            return Err(Error::invalid(Message::conflict(
                refusal,
                [Setting::NullData, Setting::Format, Setting::Field],
            )));
        }
        match self.target {
            Target::Set(set) if selection.min_coverage > 0.0 && set.matching().ngrams.is_none() => {
                return Err(Error::invalid(Message::conflict(
                    "{} needs {}",
                    [Setting::MinCoverage, Setting::Ngrams],
                )));
            }
            Target::Set(set) => set.check()?,
            Target::Networks(_) if selection.has_conditions() => {
                return Err(Error::invalid("min_hits and min_distinct need a set of patterns"));
            }
            Target::Networks(_) => {}
        }
        Ok(Plan::new(self.target, &self.settings, sink, is_paired))
    }
}

fn entry_of(path: &Path) -> Result<Entry> {
    let entry = Files::new([path]).folders(Folders::Refuse).entries()?.next();
    entry.ok_or_else(|| Error::invalid("this is no file").in_file(path))
}
