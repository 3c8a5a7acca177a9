//! The flags that say where the results of a search go: `--output`, `--rest` and `--level`.

use std::io;
use std::path::{Path, PathBuf};

use super::one_format::{InputKinds, named_format};
use super::outputs::{Outputs, check_level, names_folder};
use super::printing::{FileForm, Printing};
use super::request::Search;
use crate::cli::options::{OUTPUT, refuse_overwriting};
use crate::cli::{Outcome, Output, output};
use crate::input::Options;
use crate::search::{Format, Totals};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(next_help_heading = OUTPUT)]
pub(in crate::cli) struct Destinations {
    /// Write the results to FILE, compressed as its name says (.gz, .zst, …), or to a file for each input in FOLDER/
    #[arg(long, value_name = "FILE|FOLDER/")]
    pub output: Vec<PathBuf>,
    /// Write the records that are not selected to FILE or FOLDER/, as --output does
    #[arg(long, value_name = "FILE|FOLDER/", conflicts_with_all = ["context", "before_context", "after_context"])]
    rest: Vec<PathBuf>,
    /// How hard a compressed output is packed, in its format's own numbers
    #[arg(long, value_name = "N")]
    level: Option<u32>,
}

/// The outputs of one search, which are not yet in place.
pub(in crate::cli) struct Opened<'a> {
    pub outputs: Outputs<'a>,
    pub rest: Option<Outputs<'a>>,
    /// Standard output, unless it is `outputs`.
    pub free_stdout: Option<&'a mut Output>,
}

impl Destinations {
    pub(in crate::cli) fn is_empty(&self) -> bool {
        self.output.is_empty() && self.rest.is_empty()
    }

    /// Whether the records are meant to go into files, whatever else is reported.
    pub(in crate::cli) fn sorts_records(&self) -> bool {
        !self.rest.is_empty() || self.output.iter().any(|path| names_folder(path))
    }

    /// Refuses outputs that are too many, or that would take the place of one of `inputs` or of each other.
    pub(in crate::cli) fn check(&self, inputs: &[&Path], is_paired: bool) -> Result<()> {
        for (flag, paths) in [("--output", &self.output), ("--rest", &self.rest)] {
            if paths.len() > 1 + usize::from(is_paired) {
                return Err(Error::invalid(format!("{flag} is given once, or twice with --paired")));
            }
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

    /// Begins the outputs, and tells `printing` what form they need. `inputs` are the paths that were named.
    pub(in crate::cli) fn open<'a>(
        &self,
        search: &Search,
        printing: &mut Printing<'a>,
        writes_report: bool,
        (inputs, input): (&[PathBuf], &Options),
        stdout: &'a mut Output,
    ) -> Result<Opened<'a>> {
        for output in self.output.iter().chain(&self.rest).filter(|_| search.flags.choice.is_recursive()) {
            if search.files.hold(output)? {
                return Err(Error::invalid("the output would overwrite an input").in_file(output));
            }
        }
        printing.file_form = self.file_form(search, printing, writes_report, inputs, input)?;
        let (outputs, free_stdout) = match Outputs::open(&self.output, &search.files, printing, self.level)? {
            Some(files) => (files, Some(stdout)),
            None => (Outputs::Stdout(stdout), None),
        };
        let rest = Outputs::open(&self.rest, &search.files, &printing.for_rest(), self.level)?;
        Ok(Opened { outputs, rest, free_stdout })
    }

    /// Puts the outputs in place, if the search had no error.
    pub(in crate::cli) fn finish(
        &self,
        opened: Opened,
        searched: Result<(Outcome, Totals)>,
    ) -> Result<(Outcome, Totals)> {
        let (outcome, totals) = searched.map_err(|error| self.with_lost_outputs(error))?;
        if totals.errors() == 0 {
            Outputs::commit_all([opened.outputs].into_iter().chain(opened.rest))
                .map_err(|error| self.with_lost_outputs(error))?;
        } else {
            // Results with a part missing must not take the place of an older file.
            for path in self.output.iter().chain(&self.rest) {
                output::report(format_args!("{}: not written", path.display()));
            }
        }
        Ok((outcome, totals))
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
        writes_report: bool,
        inputs: &[PathBuf],
        input: &Options,
    ) -> Result<FileForm> {
        let outputs = || self.output.iter().chain(&self.rest);
        let named = outputs().find_map(|path| named_format(path));
        let keeps_all = !self.rest.is_empty();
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
