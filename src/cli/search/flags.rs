//! grep's flags for choosing files and lines and for printing them, and what they add up to.

use std::ffi::OsString;

use clap::ValueEnum;

use super::Report;
use super::colors::Colors;
use super::walk::Globs;
use crate::cli::Output;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum When {
    #[value(aliases = ["no", "none"])]
    Never,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Binary {
    /// Say that the file matches, instead of printing its lines
    #[value(name = "binary")]
    Mention,
    /// Search it like any other
    Text,
    /// Take it to have no match
    WithoutMatch,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output", args_override_self = true)]
pub(in crate::cli) struct Flags {
    /// Select the lines that do not match
    #[arg(short = 'v', long)]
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
    no_messages: bool,
    /// Print the offset of each line, or with -o of each match
    #[arg(short, long)]
    byte_offset: bool,
    /// Print line numbers
    #[arg(short = 'n', long)]
    line_number: bool,
    /// Print file names, even for one file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    pub(super) with_filename: bool,
    /// Print no file names
    #[arg(short = 'h', long)]
    pub(super) no_filename: bool,
    /// Call standard input LABEL
    #[arg(long)]
    pub(super) label: Option<OsString>,
    /// End each file name with a NUL
    #[arg(short = 'Z', long)]
    null: bool,
    /// Print NUM lines after each selected line
    #[arg(short = 'A', long, value_name = "NUM")]
    after_context: Option<u64>,
    /// Print NUM lines before each selected line
    #[arg(short = 'B', long, value_name = "NUM")]
    before_context: Option<u64>,
    /// Print NUM lines on both sides
    #[arg(short = 'C', long, value_name = "NUM")]
    context: Option<u64>,
    /// Print SEP between groups of lines with context [default: --]
    #[arg(long, value_name = "SEP", allow_hyphen_values = true, overrides_with = "no_group_separator")]
    group_separator: Option<OsString>,
    /// Print nothing between those groups
    #[arg(long)]
    no_group_separator: bool,
    /// Colour the matches, as GREP_COLORS says
    #[arg(long, alias = "colour", value_name = "WHEN", num_args = 0..=1, require_equals = true)]
    #[arg(default_value = "auto", default_missing_value = "auto")]
    color: When,
    /// Write output as soon as it is ready, as is always done for a terminal or a live input
    #[arg(long)]
    line_buffered: bool,

    /// Search folders, without following the symbolic links in them
    #[arg(short, long, help_heading = "Files")]
    pub(super) recursive: bool,
    /// Search folders, following all symbolic links
    #[arg(short = 'R', long, help_heading = "Files")]
    pub(super) dereference_recursive: bool,
    #[command(flatten)]
    pub(super) globs: Globs,
    /// What to do with a file that holds a NUL
    #[arg(long, value_name = "TYPE", overrides_with_all = ["text", "skip_binary"], help_heading = "Files")]
    binary_files: Option<Binary>,
    /// The same as --binary-files=text
    #[arg(short = 'a', long, overrides_with = "skip_binary", help_heading = "Files")]
    text: bool,
    /// The same as --binary-files=without-match
    #[arg(short = 'I', help_heading = "Files")]
    skip_binary: bool,
    /// Lines end with a NUL, in the input and the output
    #[arg(short = 'z', long, help_heading = "Files")]
    null_data: bool,
    /// Print help
    #[arg(long, action = clap::ArgAction::Help, help_heading = "Options")]
    help: Option<bool>,
}

impl Flags {
    /// The byte that ends a line.
    pub(in crate::cli) fn terminator(&self) -> u8 {
        if self.null_data { 0 } else { b'\n' }
    }
}

/// What is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Quiet,
    FilesWith,
    FilesWithout,
    Count,
    CountMatches,
    Each,
    OnlyMatching,
    Lines,
}

/// What a worker keeps of the lines that it selects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    /// Whether there is one.
    Any,
    /// Their number, and with `spans` that of their matches.
    Count,
    /// Their text, which is printed as it is.
    Text,
    /// Their text and where each was.
    Picks,
    /// Where each was, and all the text, for context.
    Everything,
}

/// The flags, settled against each other.
pub(super) struct Plan {
    pub mode: Mode,
    pub invert: bool,
    /// Whether every match of a selected line is needed.
    pub spans: bool,
    /// Whether lines have to be counted.
    pub numbered: bool,
    pub max_count: Option<u64>,
    /// The lines before and after, if groups are separated at all.
    pub context: Option<(u64, u64)>,
    pub separator: Option<Vec<u8>>,
    pub binary: Binary,
    pub terminator: u8,
    pub line_number: bool,
    pub byte_offset: bool,
    pub null: bool,
    pub json: bool,
    pub messages: bool,
    pub prompt: bool,
    pub colors: Option<Colors>,
    /// The file that standard output goes to, if searching it would feed on the output.
    pub output: Option<std::fs::Metadata>,
}

impl Plan {
    pub(super) fn new(flags: &Flags, report: &Report, json: bool, out: &Output) -> Self {
        let mode = match report {
            _ if flags.quiet => Mode::Quiet,
            _ if flags.files_with_matches => Mode::FilesWith,
            _ if flags.files_without_match => Mode::FilesWithout,
            Report::CountMatches if !flags.invert_match => Mode::CountMatches,
            Report::CountMatches => Mode::Count,
            _ if flags.count => Mode::Count,
            Report::Each { .. } => Mode::Each,
            Report::Lines { .. } if flags.only_matching => Mode::OnlyMatching,
            Report::Lines { .. } => Mode::Lines,
        };
        let prints_lines = matches!(mode, Mode::Lines | Mode::OnlyMatching);
        let sides = [flags.before_context, flags.after_context].map(|side| side.or(flags.context));
        let context =
            (prints_lines && sides != [None, None]).then(|| sides.map(Option::unwrap_or_default).into());
        let colored = flags.color == When::Always || flags.color == When::Auto && Colors::suit(out);
        let decorated = colored || matches!(report, Report::Lines { annotate: true });
        let binary = match flags.binary_files {
            _ if flags.text || flags.null_data => Binary::Text,
            _ if flags.skip_binary => Binary::WithoutMatch,
            Some(Binary::Mention) | None if matches!(mode, Mode::Each | Mode::CountMatches) => Binary::Text,
            chosen => chosen.unwrap_or(Binary::Mention),
        };
        let max_count = flags.max_count.and_then(|count| count.try_into().ok());
        let separator =
            flags.group_separator.as_ref().map_or(&b"--"[..], |separator| separator.as_encoded_bytes());
        let wants_spans = matches!(mode, Mode::CountMatches | Mode::Each | Mode::OnlyMatching);
        let may_feed = (prints_lines || mode == Mode::Each) && max_count.is_none_or(|count| count > 1);
        Self {
            mode,
            invert: flags.invert_match,
            spans: !flags.invert_match && (wants_spans || mode == Mode::Lines && decorated),
            numbered: prints_lines && flags.line_number
                || context.is_some()
                || matches!(report, Report::Each { numbered: true, .. }),
            max_count,
            context,
            separator: (!flags.no_group_separator).then(|| separator.to_vec()),
            binary,
            terminator: flags.terminator(),
            line_number: flags.line_number,
            byte_offset: flags.byte_offset,
            null: flags.null,
            json,
            messages: !flags.no_messages,
            prompt: flags.line_buffered || out.is_terminal(),
            colors: (colored && !json).then(Colors::from_environment),
            output: out.file().filter(|_| may_feed),
        }
    }

    /// What workers keep, for a file whose lines are printed with its name or without.
    pub(super) fn keep(&self, named: bool) -> Keep {
        let bare = !(named || self.line_number || self.byte_offset || self.spans || self.colors.is_some());
        match self.mode {
            Mode::Quiet | Mode::FilesWith | Mode::FilesWithout => Keep::Any,
            _ if self.context.is_some() => Keep::Everything,
            Mode::Count => Keep::Count,
            Mode::CountMatches if self.max_count.is_none() => Keep::Count,
            Mode::Lines if bare && self.max_count.is_none() => Keep::Text,
            _ => Keep::Picks,
        }
    }

    /// Whether every selected line is printed as it is, after its name and numbers, and nothing else is.
    pub(super) fn prints_plainly(&self) -> bool {
        let decorated = self.spans || self.colors.is_some();
        self.mode == Mode::Lines && !decorated && self.context.is_none() && self.max_count.is_none()
    }

    /// Whether a line may be printed whole, so that all of it has to be held.
    pub(super) fn holds_lines(&self) -> bool {
        self.mode == Mode::Lines || self.context.is_some() || self.mode == Mode::Each && self.invert
    }
}
