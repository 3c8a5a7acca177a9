//! `strawl find`, `strawl compile` and `strawl replace`.

mod compile;
mod coverage;
mod list;
mod replace;
mod report;
mod results;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::ValueEnum;
pub(super) use compile::{Args as CompileArgs, run as run_compile};
pub(super) use replace::{Args as ReplaceArgs, run as run_replace};

use super::options::{INPUT, OUTPUT, PATTERNS, RECORDS, Reading, Threads, at_least_one, last_given};
use super::search::{Flags, Search};
use super::{Outcome, Output, progress};
use crate::find::{Algorithm, Boundary, Semantics, Set};
use crate::input::Options;
use crate::search::Searcher;
use crate::{Error, Result};
use list::{Boundaries, List};
use results::Results;

pub(super) const SHORT_HELP: &str = include_str!("short_help.txt");

#[derive(Clone, Copy, ValueEnum)]
enum AlgorithmName {
    Auto,
    Naive,
    Kmp,
    Z,
    RabinKarp,
    AhoCorasick,
}

/// Print the lines that hold any of some patterns, as grep does
#[derive(clap::Args)]
#[command(disable_help_flag = true, version, display_name = "strawl")]
#[command(override_usage = "strawl find [OPTIONS] PATTERN [PATH]...\n       \
    strawl find [OPTIONS] (-e PATTERN | -f LIST)... [PATH]...\n       \
    strawl find [OPTIONS] --set FILE [PATH]...")]
#[command(after_help = include_str!("examples.txt").trim_end())]
pub(super) struct Args {
    /// The pattern, unless -e, -f or --set gives it; then the files. None, or -, is standard input
    #[arg(value_name = "PATH")]
    operands: Vec<OsString>,

    #[command(flatten)]
    list: List,
    /// Search for a set that `strawl compile` saved
    #[arg(long, value_name = "FILE", help_heading = PATTERNS)]
    #[arg(conflicts_with_all = ["patterns", "files", "column", "except"])]
    set: Vec<PathBuf>,
    #[command(flatten)]
    boundaries: Boundaries,
    /// Take every occurrence of every pattern, not only the leftmost-longest ones
    #[arg(long)]
    overlapping: bool,
    /// Select a line or record only if matches start at N or more of its positions; they may overlap
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = at_least_one)]
    min_hits: usize,
    /// Select a line or record only if N or more different patterns occur in it
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = at_least_one)]
    min_distinct: usize,
    /// With --ngrams: select a line or record only if it covers P% of the words of one entry
    #[arg(long, value_name = "P%", value_parser = coverage::percentage)]
    min_coverage: Option<f64>,
    /// In each line or record, take only the earliest pattern of the list that matches it
    #[arg(long)]
    first: bool,

    // The help has its headings in the order in which their first flags stand here.
    #[command(flatten, next_help_heading = INPUT)]
    reading: Reading,
    /// Two files hold mates, or one has each read before its mate: select a pair if either read has a match, and count pairs;
    /// --output and --rest may be given once for each mate
    #[arg(long, help_heading = RECORDS)]
    #[arg(conflicts_with_all = ["recursive", "dereference_recursive", "null_data", "field", "each", "context", "before_context", "after_context"])]
    paired: bool,

    #[command(flatten)]
    results: Results,
    /// Say on standard error which engine ran, and what it cost
    #[arg(long, help_heading = OUTPUT)]
    stats: bool,

    #[command(flatten)]
    flags: Flags,
    #[command(flatten, next_help_heading = None)]
    threads: Threads,
    /// Search with this algorithm; the results are the same
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = None)]
    #[arg(conflicts_with_all = ["edits", "mismatches", "dna"])]
    algorithm: AlgorithmName,
}

pub(super) fn run(mut args: Args, out: &mut Output) -> Result<Outcome> {
    if (args.results.bed || args.paired) && !args.flags.records.may_be_sequences() {
        let flag = if args.results.bed { "--bed" } else { "--paired" };
        return Err(Error::invalid(format!("{flag} takes no other --docs than fasta or fastq")));
    }
    let input = args.reading.options()?;
    let lists = args.list.inputs();
    let lists = lists.iter().chain(&args.set).map(PathBuf::as_path);
    let inputs: Vec<_> = lists.chain(args.operands.iter().map(Path::new)).collect();
    args.results.check(&inputs, args.paired)?;
    let began = Instant::now();
    let set = args.load(&input)?;
    let building = began.elapsed();
    if args.reading.raw && args.results.prints_as_grep() && args.grep_reads_nothing(&set) {
        return Ok(Outcome::NothingFound);
    }

    let semantics = if args.overlapping { Semantics::Overlapping } else { Semantics::LeftmostLongest };
    let set =
        set.with_semantics(semantics).with_boundary(args.boundaries.get()).with_first_pattern(args.first);
    if args.stats {
        set.measure_costs();
    }
    let mut searcher = Searcher::new(&set).threads(args.threads.count()).min_hits(args.min_hits as u64);
    searcher = searcher.min_distinct(args.min_distinct as u64).min_coverage(args.min_coverage.unwrap_or(0.0));
    // A search as grep does it is as silent as grep.
    if set.searches_sequences() || set.has_distances() {
        searcher = searcher.on_progress(progress::bar());
    }
    let paths: Vec<PathBuf> = args.operands.drain(..).map(PathBuf::from).collect();
    // Without this flag, a folder stays the error that it is for grep.
    args.flags.choice.recursive |= set.has_indicators() && !paths.is_empty();
    let mut search = Search::new(&args.flags, searcher, &paths, &input)?;
    if args.paired {
        search = search.paired(&paths)?;
    }
    let (outcome, totals) = args.results.write(search, (&set, &args.flags), (&paths, &input), out)?;
    if args.stats {
        std::io::Write::flush(out)?;
        report::stats(&set, totals.engine(), building, began.elapsed() - building);
    }
    Ok(outcome)
}

impl Args {
    fn load(&mut self, input: &Options) -> Result<Set> {
        let algorithm = match self.algorithm {
            AlgorithmName::Auto => Algorithm::Auto,
            AlgorithmName::Naive => Algorithm::Naive,
            AlgorithmName::Kmp => Algorithm::Kmp,
            AlgorithmName::Z => Algorithm::Z,
            AlgorithmName::RabinKarp => Algorithm::RabinKarp,
            AlgorithmName::AhoCorasick => Algorithm::AhoCorasick,
        };
        if let Some(path) = last_given("--set", &self.set) {
            let set = self.list.open(path)?.with_boundary(self.boundaries.get());
            if algorithm != Algorithm::Auto && !set.takes_algorithm() {
                return Err(Error::invalid(
                    "--algorithm does not go with a --set whose patterns are not exact literals",
                ));
            }
            return Ok(if algorithm == Algorithm::Auto { set } else { set.with_algorithm(algorithm) });
        }
        if self.list.is_empty() {
            if self.operands.is_empty() {
                return Err(Error::invalid("no pattern: give one, or -f LIST; see strawl find --help"));
            }
            self.list.patterns.push(self.operands.remove(0));
        }
        self.list.shows_sources = self.results.shows_entries();
        self.list.means_sequences = self.flags.records.are_sequences();
        self.list.load(
            Set::builder().algorithm(algorithm).boundary(self.boundaries.get()),
            input,
            self.results.shows_entries(),
        )
    }

    /// Where no line can be selected, GNU grep opens no file and prints no count.
    fn grep_reads_nothing(&self, set: &Set) -> bool {
        let only_empty = || (0..set.len()).all(|index| set.pattern(index) == Some(b""));
        let inverted = self.flags.records.are_lines()
            && !set.is_empty()
            && self.boundaries.get() == Boundary::Anywhere
            && only_empty();
        let hopeless = self.flags.max_count == Some(0)
            || if self.flags.invert_match { inverted } else { set.is_empty() };
        hopeless && !self.flags.passthru && (self.flags.quiet || !self.flags.files_without_match)
    }
}
