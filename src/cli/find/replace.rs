//! `strawl replace`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::list::{Boundaries, List};
use crate::cli::options::{OUTPUT, Reading, Records, Threads, last_given, refuse_overwriting};
use crate::cli::search::{FileChoice, check_level, named_format, names_folder};
use crate::cli::{Outcome, Output, output, progress};
use crate::error::InFile;
use crate::find::Set;
use crate::input::Options;
use crate::input::replacements::Replacements;
use crate::search::{Binary, Files, Format, Pseudonyms, Replacer, Totals};
use crate::{Error, Result};

/// Replace many strings in one pass, leaving every other byte as it was
#[derive(clap::Args)]
#[command(override_usage = "strawl replace [OPTIONS] --table FILE [PATH]...\n       \
    strawl replace [OPTIONS] (-e PATTERN | -f LIST | --set FILE) --with TEXT [PATH]...")]
#[command(after_help = "Examples:\n  strawl replace --table spelling.tsv draft.txt\n  \
    strawl replace -iw -f names.txt --with REDACTED --in-place *.log\n  \
    strawl replace -rw --gitignore -e get_user --with fetch_account --diff")]
#[command(group = clap::ArgGroup::new("replacements").required(true))]
pub(in crate::cli) struct Args {
    /// The files. None, or -, is standard input
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A TSV or CSV table whose rows are FROM and TO
    #[arg(long, value_name = "FILE", group = "replacements", conflicts_with_all = ["patterns", "files", "column"])]
    table: Vec<PathBuf>,
    /// The first row of the table is a header. One that reads "from" and "to" is known as such
    #[arg(long, requires = "table")]
    header: bool,
    /// Replace every pattern with TEXT
    #[arg(long, value_name = "TEXT", group = "replacements", allow_hyphen_values = true)]
    with: Option<OsString>,
    /// Replace the patterns of a set that `strawl compile` saved
    #[arg(long, value_name = "FILE", conflicts_with_all = ["table", "patterns", "files", "column", "except"])]
    set: Option<PathBuf>,
    /// Add to TEXT a keyed hash of each match, so that equal names stay equal; the key is the bytes of FILE
    #[arg(long, value_name = "FILE", conflicts_with_all = ["table", "keep_case", "overlapping"])]
    pseudonym_key: Option<PathBuf>,
    /// Make one replacement of each run of matches that overlap, so that no part of any stays
    #[arg(long, conflicts_with = "table")]
    overlapping: bool,
    /// In each line or record, replace only the earliest pattern of the list that matches it
    #[arg(long, conflicts_with = "table")]
    first: bool,
    /// Ignore case, and write each replacement in capitals or with a first capital, as its match is
    #[arg(long, conflicts_with = "no_ignore_case")]
    keep_case: bool,
    /// Rewrite each file that has a match, whole or not at all, in the form that it had
    #[arg(long, help_heading = OUTPUT)]
    in_place: bool,
    /// Change nothing, and print a unified diff that patch -p0 applies
    #[arg(long, conflicts_with = "in_place", help_heading = OUTPUT)]
    diff: bool,
    /// Write to FILE, compressed as its name says, or to a file for each input in FOLDER/
    #[arg(long, value_name = "FILE|FOLDER/", conflicts_with = "in_place", help_heading = OUTPUT)]
    output: Option<PathBuf>,
    /// How hard a compressed output is packed, in its format's own numbers
    #[arg(long, value_name = "N", help_heading = OUTPUT)]
    level: Option<u32>,
    /// Say on standard error how much was replaced
    #[arg(long, help_heading = OUTPUT)]
    stats: bool,
    /// Rewrite binary files too, even if that moves their bytes
    #[arg(short = 'a', long, overrides_with = "skip_binary")]
    text: bool,
    /// Leave binary files as they are
    #[arg(short = 'I')]
    skip_binary: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    list: List,
    #[command(flatten)]
    boundaries: Boundaries,
    #[command(flatten)]
    records: Records,
    #[command(flatten)]
    choice: FileChoice,
}

pub(in crate::cli) fn run(mut args: Args, out: &mut Output) -> Result<Outcome> {
    args.list.ignore_case |= args.keep_case;
    args.list.means_sequences = args.records.are_sequences();
    if args.in_place && args.paths.is_empty() && !args.choice.is_recursive() {
        return Err(Error::invalid("--in-place needs a PATH"));
    }
    check_level(args.level.filter(|_| !args.in_place), args.output.iter())?;
    let input = args.reading.options()?.threads(args.threads.count());
    let files = args.choice.files(&args.paths, &input)?;
    if let Some(output) = &args.output {
        let lists = args.list.inputs();
        let lists = lists.iter().chain(&args.table).chain(&args.set);
        let stdin = args.paths.is_empty().then_some(Path::new("-"));
        refuse_overwriting(
            output,
            lists.chain(&args.pseudonym_key).chain(&args.paths).map(PathBuf::as_path).chain(stdin),
        )?;
        if files.hold(output)? {
            return Err(Error::invalid("the output would overwrite an input").in_file(output));
        }
    }
    let replacements = args.replacements(&input)?;
    let set = replacements.set();
    let pseudonyms = args.pseudonyms(set)?;
    let replacer = match &pseudonyms {
        Some(pseudonyms) => Replacer::with_function(set, |_, text| pseudonyms.of(text).into()),
        None => Replacer::new(set, |pattern| replacements.value(pattern)),
    };
    let totals = args.write(&args.configure(replacer, input), &files, out)?;
    if args.stats {
        std::io::Write::flush(out)?;
        let plural = |count: u64| if count == 1 { "" } else { "s" };
        let (replacements, files) = (totals.replacements(), totals.files_changed());
        output::report(format_args!(
            "{replacements} replacement{} in {files} file{}",
            plural(replacements),
            plural(files)
        ));
    }
    Ok(if totals.errors() > 0 { Outcome::Failed } else { Outcome::Done })
}

impl Args {
    fn replacements(&self, input: &Options) -> Result<Replacements> {
        let builder = Set::builder().boundary(self.boundaries.get());
        if let Some(path) = last_given("--table", &self.table) {
            return Replacements::from_table(path, self.header, &self.list.configure(builder, input)?, input);
        }
        let set = match &self.set {
            Some(path) => self.list.open(path)?.with_boundary(self.boundaries.get()),
            None if self.list.is_empty() => {
                return Err(Error::invalid("--with needs patterns: give -f LIST, -e PATTERN or --set FILE"));
            }
            None => self.list.load(builder, input, false)?,
        };
        let set = set.with_first_pattern(self.first);
        Ok(Replacements::with_one_value(set, self.with.clone().unwrap_or_default().into_encoded_bytes()))
    }

    fn pseudonyms(&self, set: &Set) -> Result<Option<Pseudonyms>> {
        let (Some(path), Some(prefix)) = (&self.pseudonym_key, &self.with) else { return Ok(None) };
        Pseudonyms::new(set, prefix.as_encoded_bytes(), &std::fs::read(path).in_file(path)?)
            .map(Some)
            .in_file(path)
    }

    fn configure<'a>(&self, replacer: Replacer<'a>, input: Options) -> Replacer<'a> {
        let binary = match () {
            () if self.text => Binary::Text,
            () if self.skip_binary || self.choice.is_recursive() => Binary::Skip,
            () => Binary::Mention,
        };
        let replacer = replacer.keep_case(self.keep_case).overlapping(self.overlapping).binary(binary);
        let replacer =
            replacer.options(input).threads(self.threads.count()).on_notice(|notice| output::fail(notice));
        // Text on standard output shows the progress by itself.
        let writes_files = self.in_place || self.output.is_some();
        let replacer = if writes_files { replacer.on_progress(progress::bar()) } else { replacer };
        self.records.replacing(self.level.into_iter().fold(replacer, Replacer::level))
    }

    fn write(&self, replacer: &Replacer, files: &Files, stdout: &mut Output) -> Result<Totals> {
        let to_stream =
            |out: &mut Output| if self.diff { replacer.diff(files, out) } else { replacer.copy(files, out) };
        let Some(path) = &self.output else {
            return if self.in_place { replacer.in_place(files) } else { to_stream(stdout) };
        };
        let totals = if names_folder(path) && !self.diff {
            replacer.to_folder(files, path)?
        } else {
            let are_joined = !self.diff && (self.paths.len() > 1 || self.choice.is_recursive());
            if are_joined && matches!(named_format(path), Some(Format::Csv | Format::Json)) {
                output::warn(format_args!(
                    "{}: the inputs are joined end to end, each with its own header or brackets; name a FOLDER/ to \
                     get a file for each",
                    path.display()
                ));
            }
            let mut file = Output::file(path, self.level)?;
            let totals = to_stream(&mut file)?;
            Output::commit_all(Vec::from_iter((totals.errors() == 0).then_some(file)), Vec::new())?;
            totals
        };
        if totals.errors() > 0 {
            output::report(format_args!("{}: not written", path.display()));
        }
        Ok(totals)
    }
}
