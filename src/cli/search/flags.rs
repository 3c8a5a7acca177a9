//! grep's flags for choosing files and lines, and for printing them.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::ValueEnum;

use super::choice::FileChoice;
use crate::Result;
use crate::cli::options::{INPUT, MATCHING, OUTPUT, Records};
use crate::input::Options;
use crate::search::Files;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum When {
    #[value(aliases = ["no", "none"])]
    Never,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum BinaryFiles {
    /// Say that the file matches, instead of printing its lines
    #[value(name = "binary")]
    Mention,
    /// Search it like any other
    Text,
    /// Take it to have no match
    WithoutMatch,
}

#[derive(clap::Args)]
#[command(next_help_heading = OUTPUT, args_override_self = true)]
pub(in crate::cli) struct Flags {
    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = MATCHING)]
    pub invert_match: bool,
    /// Print the number of selected lines in each file
    #[arg(short, long)]
    pub count: bool,
    /// Print the names of the files that have a selected line
    #[arg(short = 'l', long, overrides_with = "files_without_match")]
    pub files_with_matches: bool,
    /// Print the names of the files that have none
    #[arg(short = 'L', long)]
    pub files_without_match: bool,
    /// Stop after NUM selected lines in each file
    #[arg(short, long, value_name = "NUM", allow_negative_numbers = true)]
    pub max_count: Option<i128>,
    /// Print each match on a line of its own, without the rest
    #[arg(short, long)]
    pub only_matching: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short, long, visible_alias = "silent")]
    pub quiet: bool,
    /// Do not report unreadable files
    #[arg(short = 's', long)]
    pub(super) no_messages: bool,
    /// Print the offset of each line, or with -o of each match
    #[arg(short, long)]
    pub(super) byte_offset: bool,
    /// Print line numbers
    #[arg(short = 'n', long)]
    pub(super) line_number: bool,
    /// Print file names, even for one file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    pub with_filename: bool,
    /// Print no file names
    #[arg(short = 'h', long)]
    pub no_filename: bool,
    /// Call standard input LABEL
    #[arg(long)]
    pub(super) label: Option<OsString>,
    /// End each file name with a NUL
    #[arg(short = 'Z', long)]
    pub(super) null: bool,
    /// Print NUM lines after each selected line
    #[arg(short = 'A', long, value_name = "NUM")]
    pub(super) after_context: Option<u64>,
    /// Print NUM lines before each selected line
    #[arg(short = 'B', long, value_name = "NUM")]
    pub(super) before_context: Option<u64>,
    /// Print NUM lines on both sides; -NUM is the same
    #[arg(short = 'C', long, value_name = "NUM")]
    pub(super) context: Option<u64>,
    /// Print SEP between groups of lines with context [default: --]
    #[arg(long, value_name = "SEP", allow_hyphen_values = true, overrides_with = "no_group_separator")]
    pub(super) group_separator: Option<OsString>,
    /// Print nothing between those groups
    #[arg(long)]
    pub(super) no_group_separator: bool,
    /// Print the records that are not selected too
    #[arg(long, conflicts_with_all = ["count", "files_with_matches", "files_without_match", "only_matching"])]
    #[arg(conflicts_with_all = ["quiet", "context", "before_context", "after_context"])]
    pub passthru: bool,
    /// Print FILE:LINE:COLUMN:TEXT for each match, as editors read it
    #[arg(long, conflicts_with = "only_matching")]
    pub(super) vimgrep: bool,
    /// Print a note in place of each line that has more than NUM bytes
    #[arg(short = 'M', long, value_name = "NUM")]
    pub(super) max_columns: Option<usize>,
    /// Colour the matches, as GREP_COLORS says
    #[arg(long, alias = "colour", value_name = "WHEN", num_args = 0..=1, require_equals = true)]
    #[arg(default_value = "auto", default_missing_value = "auto", ignore_case = true)]
    pub(super) color: When,
    /// Write output as soon as it is ready, as is always done for a terminal or a live input
    #[arg(long)]
    pub(super) line_buffered: bool,

    #[command(flatten)]
    pub(in crate::cli) records: Records,

    #[command(flatten)]
    pub choice: FileChoice,
    /// In archives, search only the members whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = INPUT)]
    member: Vec<String>,
    /// Search what COMMAND FILE prints, in place of each file
    #[arg(long, value_name = "COMMAND", help_heading = INPUT)]
    pre: Option<PathBuf>,
    /// Run --pre only for the files that match GLOB
    #[arg(long, value_name = "GLOB", requires = "pre", help_heading = INPUT)]
    pre_glob: Vec<String>,
    /// For a file that holds a NUL: only say that it matches, search it as text, or skip it
    #[arg(long, value_name = "TYPE", overrides_with_all = ["text", "skip_binary"], help_heading = INPUT)]
    pub(super) binary_files: Option<BinaryFiles>,
    /// The same as --binary-files=text
    #[arg(short = 'a', long, overrides_with = "skip_binary", help_heading = INPUT)]
    pub(super) text: bool,
    /// The same as --binary-files=without-match
    #[arg(short = 'I', help_heading = INPUT)]
    pub(super) skip_binary: bool,
    /// Lines end with a NUL, in the input and the output
    #[arg(short = 'z', long, help_heading = INPUT)]
    pub null_data: bool,
    /// Print help
    #[arg(long, action = clap::ArgAction::HelpShort, help_heading = None)]
    help: Option<bool>,
}

impl Flags {
    pub(in crate::cli) fn files(&self, paths: &[PathBuf], input: &Options) -> Result<Files> {
        let files = self.member.iter().fold(self.choice.files(paths, input)?, Files::member);
        let files = self
            .pre_glob
            .iter()
            .fold(self.pre.iter().fold(files, Files::preprocessor), Files::preprocess_only);
        Ok(self.label.iter().fold(files, Files::label))
    }
}
