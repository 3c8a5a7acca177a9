//! `strawl find`, `strawl compile` and `strawl replace`.

mod compile;
mod list;
mod matcher;
mod replace;
mod report;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;

use clap::ValueEnum;
pub(super) use compile::{Args as CompileArgs, run as run_compile};
pub(super) use replace::{Args as ReplaceArgs, run as run_replace};

use super::options::{Reading, Threads};
use super::search::{Flags, Report, Search};
use super::{Outcome, Output};
use crate::find::{Algorithm, Boundary, LineEnds, Semantics, Set};
use crate::{Error, Result};
use list::{List, Loaded};
use matcher::Patterns;
use report::Reporter;

#[derive(Clone, Copy, ValueEnum)]
enum AlgorithmName {
    Auto,
    Naive,
    Kmp,
    Z,
    RabinKarp,
    AhoCorasick,
}

/// Print the lines that hold any of some strings, as grep -F does
#[derive(clap::Args)]
#[command(disable_help_flag = true)]
#[command(override_usage = "strawl find [OPTIONS] PATTERN [PATH]...\n       \
    strawl find [OPTIONS] (-e PATTERN | -f LIST)... [PATH]...\n       \
    strawl find [OPTIONS] --set FILE [PATH]...")]
#[command(
    after_help = "Examples:\n  strawl find -rn TODO src\n  strawl find -f domains.txt proxy.log.gz\n  \
    strawl find --tally -iw --column name -f people.csv mail/*"
)]
pub(super) struct Args {
    /// The pattern, unless -e, -f or --set gives it; then the files. None, or -, is standard input
    #[arg(value_name = "PATH")]
    operands: Vec<OsString>,

    #[command(flatten)]
    list: List,
    /// Search for a set that `strawl compile` saved
    #[arg(long, value_name = "FILE", conflicts_with_all = ["patterns", "files", "column"])]
    set: Option<PathBuf>,
    /// Match whole words only
    #[arg(short, long)]
    word_regexp: bool,
    /// Match whole lines only
    #[arg(short = 'x', long)]
    line_regexp: bool,
    /// Take every occurrence of every pattern, not only the leftmost-longest ones
    #[arg(long)]
    overlapping: bool,
    /// Search with this algorithm; the results are the same
    #[arg(long, value_name = "NAME", default_value = "auto")]
    algorithm: AlgorithmName,
    /// Patterns are literal, as they always are
    #[arg(short = 'F', long)]
    fixed_strings: bool,
    #[arg(short = 'E', short_aliases = ['G', 'P'], hide = true)]
    #[arg(long = "extended-regexp", aliases = ["basic-regexp", "perl-regexp"])]
    regular_expressions: bool,

    /// Print the number of matches in each file, where -c counts lines
    #[arg(long, help_heading = "Reports")]
    count_matches: bool,
    /// Print COUNT and PATTERN for each pattern that occurs, in list order; overlaps count
    #[arg(long, help_heading = "Reports", conflicts_with_all = NOT_WITH_TOTALS)]
    tally: bool,
    /// Print the patterns that never occur, in list order
    #[arg(long, help_heading = "Reports", conflicts_with_all = NOT_WITH_TOTALS, conflicts_with = "tally")]
    missing: bool,
    /// Print JSON Lines: an object for each match, count or pattern
    #[arg(long, help_heading = "Reports")]
    json: bool,
    /// Say on standard error which engine ran, and what it cost
    #[arg(long, help_heading = "Reports")]
    stats: bool,

    #[command(flatten)]
    flags: Flags,
    #[command(flatten, next_help_heading = "Files")]
    reading: Reading,
    #[command(flatten, next_help_heading = "Options")]
    threads: Threads,
}

const NOT_WITH_TOTALS: [&str; 6] =
    ["invert_match", "count", "count_matches", "files_with_matches", "files_without_match", "only_matching"];

pub(super) fn run(mut args: Args, out: &mut Output) -> Result<Outcome> {
    if args.regular_expressions {
        return Err(Error::invalid("patterns are literal: -E, -G and -P are not supported"));
    }
    let input = args.reading.options()?;
    let began = Instant::now();
    let Loaded { set, rows } = args.load(&input)?;
    let building = began.elapsed();
    if args.reading.raw && args.grep_reads_nothing(&set) {
        return Ok(Outcome::NothingFound);
    }

    let totals = args.tally || args.missing;
    let semantics =
        if args.overlapping || totals { Semantics::Overlapping } else { Semantics::LeftmostLongest };
    let lines = LineEnds { terminator: args.flags.terminator(), crlf: !args.reading.raw };
    let set = set.with_semantics(semantics).with_boundary(args.boundary()).within_lines(lines);
    let mut reporter = Reporter::new(&set, rows, totals);
    let mut on_match = |out: &mut Output, found: super::search::Found| reporter.take(out, found);
    let report = match () {
        () if args.count_matches => Report::CountMatches,
        () if args.json || totals => Report::Each { numbered: !totals, on_match: &mut on_match },
        () => Report::Lines { annotate: false },
    };
    // With totals, -q silences the report; the search cannot stop at the first match.
    let quiet = totals && std::mem::take(&mut args.flags.quiet);
    let paths: Vec<PathBuf> = args.operands.drain(..).map(PathBuf::from).collect();
    let (matcher, threads) = (&Patterns(&set), args.threads.count());
    let search = Search { matcher, flags: &args.flags, input: &input, report, json: args.json, threads };
    let mut outcome = search.run(&paths, out)?;
    let scanning = began.elapsed() - building;

    if totals {
        let listed = reporter.totals(args.missing, args.json, (!quiet).then_some(out))?;
        outcome = if outcome == Outcome::Failed { outcome } else { Outcome::found(listed) };
    }
    if args.stats {
        std::io::Write::flush(out)?;
        report::stats(&set, building, scanning);
    }
    Ok(outcome)
}

impl Args {
    fn boundary(&self) -> Boundary {
        match (self.line_regexp, self.word_regexp) {
            (true, _) => Boundary::Line,
            (false, true) => Boundary::Word,
            (false, false) => Boundary::Anywhere,
        }
    }

    fn load(&mut self, input: &crate::input::Options) -> Result<Loaded> {
        let algorithm = match self.algorithm {
            AlgorithmName::Auto => Algorithm::Auto,
            AlgorithmName::Naive => Algorithm::Naive,
            AlgorithmName::Kmp => Algorithm::Kmp,
            AlgorithmName::Z => Algorithm::Z,
            AlgorithmName::RabinKarp => Algorithm::RabinKarp,
            AlgorithmName::AhoCorasick => Algorithm::AhoCorasick,
        };
        let builder = Set::builder().algorithm(algorithm).boundary(self.boundary());
        if let Some(path) = &self.set {
            let mut set = self.list.open(path)?;
            if algorithm != Algorithm::Auto {
                let builder = builder.ignore_case(set.ignores_case()).ascii(set.is_ascii());
                set = builder.build((0..set.len()).filter_map(|index| set.pattern(index)))?;
            }
            return Ok(Loaded { set, rows: None });
        }
        if self.list.is_empty() {
            if self.operands.is_empty() {
                return Err(Error::invalid("no pattern: give one, or -f LIST; see strawl find --help"));
            }
            self.list.patterns.push(self.operands.remove(0));
        }
        self.list.load(builder, input, self.json)
    }

    /// Where no line can be selected, GNU grep opens no file and prints no count.
    fn grep_reads_nothing(&self, set: &Set) -> bool {
        let only_empty = || (0..set.len()).all(|index| set.pattern(index) == Some(b""));
        let inverted = !set.is_empty() && self.boundary() == Boundary::Anywhere && only_empty();
        let hopeless = self.flags.max_count == Some(0)
            || if self.flags.invert_match { inverted } else { set.is_empty() };
        hopeless && !self.missing && (self.flags.quiet || !self.flags.files_without_match)
    }
}
