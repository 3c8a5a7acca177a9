//! The flags of `find` that say what is written.

use std::path::{Path, PathBuf};

use super::{coverage, report};
use crate::cli::options::OUTPUT;
use crate::cli::search::{Destinations, Flags, Opened, Outputs, Printing, Search, Shape};
use crate::cli::{Outcome, Output};
use crate::find::Set;
use crate::input::Options;
use crate::search::{BestCoverage, Columns, Totals};
use crate::{Error, Result};

/// The flags that choose another report than the selected records.
const OTHER_REPORTS: [&str; 5] =
    ["count", "count_matches", "files_with_matches", "files_without_match", "only_matching"];

#[derive(clap::Args)]
#[command(next_help_heading = OUTPUT)]
#[command(group = clap::ArgGroup::new("of_patterns").args(["tally", "missing", "bed", "count_table"])
    .conflicts_with_all(OTHER_REPORTS).conflicts_with_all(["invert_match", "annotate", "passthru", "rest", "vimgrep"]))]
pub(super) struct Results {
    /// Print the number of matches in each file, where -c counts lines
    #[arg(long, conflicts_with = "passthru")]
    count_matches: bool,
    /// Print COUNT and PATTERN for each pattern that occurs, in list order; overlaps count
    #[arg(long)]
    tally: bool,
    /// Print the patterns that never occur, in list order
    #[arg(long)]
    missing: bool,
    /// Print a table of patterns by files; a record counts once, for its closest pattern
    #[arg(long, conflicts_with_all = ["json", "print", "quiet"])]
    count_table: bool,
    /// With --ngrams: print LIST_LINE, COVERED, WORDS, PATH and LINE for the record that has most of each entry
    #[arg(long, conflicts_with_all = OTHER_REPORTS)]
    #[arg(conflicts_with_all = ["of_patterns", "print", "annotate", "passthru", "vimgrep", "quiet", "paired"])]
    coverage: bool,
    /// Print JSON Lines: an object for each match, count or pattern
    #[arg(long, conflicts_with_all = ["passthru", "vimgrep"])]
    json: bool,
    /// Print these keys of --json as a table, such as path,line,pattern,row.NAME
    #[arg(long, value_name = "KEYS", conflicts_with_all = ["json", "passthru", "vimgrep"])]
    print: Option<Columns>,
    /// Add to each selected record the patterns that it matches
    #[arg(long, conflicts_with_all = OTHER_REPORTS, conflicts_with_all = ["json", "print", "vimgrep"])]
    annotate: bool,
    /// Print RECORD, START, END, NAME, DISTANCE and STRAND for every occurrence in FASTA or FASTQ
    #[arg(long, conflicts_with_all = ["json", "print", "quiet", "null_data", "field", "each"])]
    pub bed: bool,
    #[command(flatten)]
    destinations: Destinations,
}

impl Results {
    /// Whether anything of a pattern's row, list or line may be printed.
    pub(super) fn shows_entries(&self) -> bool {
        self.json || self.print.is_some() || self.annotate
    }

    /// Whether nothing is written if no record is selected.
    pub(super) fn prints_as_grep(&self) -> bool {
        self.destinations.is_empty() && self.print.is_none() && !self.missing && !self.count_table
    }

    /// Refuses outputs that are too many, or that would take the place of one of `inputs` or of each other.
    pub(super) fn check(&self, inputs: &[&Path], is_paired: bool) -> Result<()> {
        self.destinations.check(inputs, is_paired)?;
        if self.destinations.output.len() == 2 && (self.bed || self.tally || self.missing || self.count_table)
        {
            return Err(Error::invalid(
                "--bed, --tally, --missing and --count-table take one --output, also with --paired",
            ));
        }
        Ok(())
    }

    /// Runs `search` for `set` and writes what the flags ask for. `inputs` are the paths that were named.
    pub(super) fn write(
        &self,
        search: Search,
        (set, flags): (&Set, &Flags),
        (inputs, input): (&[PathBuf], &Options),
        stdout: &mut Output,
    ) -> Result<(Outcome, Totals)> {
        let shape = match &self.print {
            Some(columns) => columns.check(set).map(|()| Shape::Table(columns.clone()))?,
            None if self.json => Shape::Json,
            None if self.bed => Shape::Bed(set),
            None if self.annotate => Shape::Annotated,
            None => Shape::Text,
        };
        if self.coverage && set.matching().ngrams.is_none() {
            return Err(Error::invalid("--coverage needs --ngrams"));
        }
        let mut printing = Printing::new(flags, shape, self.count_matches);
        if self.coverage {
            // `--json` is about the report, and the records are written as they are.
            printing = printing.for_rest();
        }
        let writes_report = self.tally || self.missing || self.count_table || self.coverage;
        let mut opened =
            self.destinations.open(&search, &mut printing, writes_report, (inputs, input), stdout)?;
        let Opened { outputs, rest, free_stdout } = &mut opened;
        let searched = match () {
            () if self.coverage => {
                // Beside files of records, the coverage goes to standard output.
                let report = free_stdout.take().filter(|_| self.destinations.sorts_records());
                self.write_coverage(search, set, &printing, (outputs, rest.as_mut()), report)
            }
            () if self.count_table => report::count_table(search, set, outputs.only()?),
            () if self.tally || self.missing => {
                report::tally(search, set, self.missing, &printing, outputs.only()?)
            }
            () => search.print(&printing, outputs, rest.as_mut()),
        };
        self.destinations.finish(opened, searched)
    }

    /// Writes the report to `report`, and the selected records to `outputs`. Without the former, `outputs` takes the report.
    fn write_coverage<'o>(
        &self,
        search: Search,
        set: &Set,
        printing: &Printing<'o>,
        (outputs, rest): (&mut Outputs<'o>, Option<&mut Outputs<'o>>),
        report: Option<&mut Output>,
    ) -> Result<(Outcome, Totals)> {
        let mut best = BestCoverage::new(set);
        let keeps_clean_records = search.flags.invert_match && report.is_some();
        let selected = report.is_some().then_some(&mut *outputs);
        let totals = coverage::search(search, &mut best, printing, [selected, rest])?;
        coverage::print(&best, set, self.json, report.map_or_else(|| outputs.only(), Ok)?)?;
        Ok((report::outcome(&totals, totals.found() || keeps_clean_records), totals))
    }
}
