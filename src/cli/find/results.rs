//! The flags of `find` that say what is written, and where.

use std::io;
use std::path::{Path, PathBuf};

use super::{coverage, report};
use crate::cli::options::{OUTPUT, refuse_overwriting};
use crate::cli::search::{
    FileForm, Flags, InputKinds, Outputs, Printing, Search, Shape, check_level, named_format, names_folder,
};
use crate::cli::{Outcome, Output, output};
use crate::find::Set;
use crate::input::Options;
use crate::search::{BestCoverage, Columns, Format, Totals};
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
    /// Write the results to FILE, compressed as its name says (.gz, .zst, …), or to a file for each input in FOLDER/;
    /// with --paired, give one FILE for each mate
    #[arg(long, value_name = "FILE|FOLDER/")]
    output: Vec<PathBuf>,
    /// Write the records that are not selected to FILE or FOLDER/, as --output does
    #[arg(long, value_name = "FILE|FOLDER/", conflicts_with_all = ["context", "before_context", "after_context"])]
    rest: Vec<PathBuf>,
    /// How hard a compressed output is packed, in its format's own numbers
    #[arg(long, value_name = "N")]
    level: Option<u32>,
}

impl Results {
    /// Whether anything of a pattern's row, list or line may be printed.
    pub(super) fn shows_entries(&self) -> bool {
        self.json || self.print.is_some() || self.annotate
    }

    /// Whether nothing is written if no record is selected.
    pub(super) fn prints_as_grep(&self) -> bool {
        self.output.is_empty()
            && self.rest.is_empty()
            && self.print.is_none()
            && !self.missing
            && !self.count_table
    }

    /// Refuses outputs that are too many, or that would take the place of one of `inputs` or of each other.
    pub(super) fn check(&self, inputs: &[&Path], is_paired: bool) -> Result<()> {
        for (flag, paths) in [("--output", &self.output), ("--rest", &self.rest)] {
            if paths.len() > 1 + usize::from(is_paired) {
                return Err(Error::invalid(format!("{flag} is given once, or twice with --paired")));
            }
        }
        if self.output.len() == 2 && (self.bed || self.tally || self.missing || self.count_table) {
            return Err(Error::invalid(
                "--bed, --tally, --missing and --count-table take one --output, also with --paired",
            ));
        }
        check_level(self.level, self.output.iter().chain(&self.rest))?;
        let outputs: Vec<_> =
            self.output.iter().chain(&self.rest).map(|path| resolved(path)).collect::<io::Result<_>>()?;
        for (later, output) in outputs.iter().enumerate() {
            let Some(earlier) = outputs[..later]
                .iter()
                .position(|other| other.starts_with(output) || output.starts_with(other))
            else {
                continue;
            };
            return Err(Error::invalid(match (earlier < self.output.len(), later < self.output.len()) {
                (true, true) => "the two --output files are the same; give it once to interleave the mates",
                (false, false) => "the two --rest files are the same; give it once to interleave the mates",
                _ => "--output and --rest name the same place",
            }));
        }
        self.output.iter().chain(&self.rest).try_for_each(|output| refuse_overwriting(output, inputs))
    }

    /// Runs `search` for `set` and writes what the flags ask for. `inputs` are the paths that were named.
    pub(super) fn write(
        &self,
        search: Search,
        (set, flags): (&Set, &Flags),
        (inputs, input): (&[PathBuf], &Options),
        stdout: &mut Output,
    ) -> Result<(Outcome, Totals)> {
        for output in self.output.iter().chain(&self.rest).filter(|_| flags.choice.is_recursive()) {
            if search.files.hold(output)? {
                return Err(Error::invalid("the output would overwrite an input").in_file(output));
            }
        }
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
        printing.file_form = self.file_form(&search, &printing, inputs, input)?;
        let files = Outputs::open(&self.output, &search.files, &printing, self.level)?;
        // Beside files of records, the coverage goes to standard output.
        let sorts_records = !self.rest.is_empty() || self.output.iter().any(|path| names_folder(path));
        let (mut outputs, free_stdout) = match files {
            Some(files) => (files, Some(stdout)),
            None => (Outputs::Stdout(stdout), None),
        };
        let mut rest = Outputs::open(&self.rest, &search.files, &printing.for_rest(), self.level)?;
        let (outcome, totals) = match () {
            () if self.coverage => {
                let report = free_stdout.filter(|_| sorts_records);
                self.write_coverage(search, set, &printing, (&mut outputs, rest.as_mut()), report)
            }
            () if self.count_table => report::count_table(search, set, outputs.only()?),
            () if self.tally || self.missing => {
                report::tally(search, set, self.missing, &printing, outputs.only()?)
            }
            () => search.print(&printing, &mut outputs, rest.as_mut()),
        }
        .map_err(|error| self.with_lost_outputs(error))?;
        if totals.errors() == 0 {
            Outputs::commit_all([outputs].into_iter().chain(rest))
                .map_err(|error| self.with_lost_outputs(error))?;
        } else {
            // Results with a part missing must not take the place of an older file.
            self.output
                .iter()
                .chain(&self.rest)
                .for_each(|path| output::report(format_args!("{}: not written", path.display())));
        }
        Ok((outcome, totals))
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

    /// A pipe that closes is no failure by itself, but it is one if other outputs are lost with it.
    fn with_lost_outputs(&self, error: Error) -> Error {
        let has_others = self.output.len().max(1) + self.rest.len() > 1;
        if has_others && error.io_error().is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
            return Error::invalid(error)
                .map_message(|message| message.naming(", so no output file is written", []));
        }
        error
    }

    fn file_form(
        &self,
        search: &Search,
        printing: &Printing,
        inputs: &[PathBuf],
        input: &Options,
    ) -> Result<FileForm> {
        let outputs = || self.output.iter().chain(&self.rest);
        let named = outputs().find_map(|path| named_format(path));
        let keeps_all = !self.rest.is_empty();
        let writes_report = self.tally || self.missing || self.count_table || self.coverage;
        if outputs().next().is_some() && outputs().all(|path| names_folder(path)) {
            return Ok(FileForm::Whole);
        }
        if !keeps_all
            && (named.is_none()
                || writes_report
                || !printing.writes_whole_records()
                || printing.flags.with_filename)
        {
            return Ok(FileForm::AsGrep);
        }
        let is_one_file = search.is_paired()
            || printing.flags.no_filename
            || inputs.len() <= 1 && !printing.flags.choice.is_recursive();
        let InputKinds { kinds, .. } = if is_one_file {
            InputKinds::default()
        } else {
            InputKinds::of((&search.searcher, search.flags), inputs, input, named)?
        };
        let obstacle = match (&kinds[..], named) {
            ([_, _, ..], _) => {
                "the inputs differ in their formats or columns, so one file cannot hold them".into()
            }
            ([kind], Some(named)) if !keeps_all && !kind.fits(named) && named != Format::Parquet => {
                format!("the output's name is for {named}, but the inputs are not read as that (see --docs)")
            }
            _ => return Ok(if keeps_all { FileForm::Whole } else { FileForm::WithoutNames }),
        };
        output::warn(format_args!(
            "{obstacle}, and each record gets its file's name; name a FOLDER/ to get a file for each"
        ));
        Ok(FileForm::Mixed)
    }
}

/// An absolute path with the links in its folder followed.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    Ok(in_folder().unwrap_or(path))
}
