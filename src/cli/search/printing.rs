//! How results are written: the sink that the flags ask for, for any output.

use std::env;
use std::io::Write;

use super::flags::{BinaryFiles, Flags, When};
use crate::find::Set;
use crate::search::{Bed, Columns, Delimited, Format, Json, JsonArrays, Printer, Report, Sink, Table};

/// What is written for a result.
#[derive(Clone)]
pub(in crate::cli) enum Shape<'a> {
    /// What grep writes.
    Text,
    /// The same with the label of each address.
    Labelled,
    /// Each record with the patterns that it matches.
    Annotated,
    Json,
    Table(Columns),
    Bed(&'a Set),
    /// Each record as it is, whatever the flags for printing say.
    Plain,
}

#[derive(Clone)]
pub(in crate::cli) struct Printing<'a> {
    pub flags: &'a Flags,
    pub shape: Shape<'a>,
    pub report: Report,
    pub passthru: bool,
    pub file_form: FileForm,
    /// Each input gets a file of its own, in its own format.
    pub is_for_folder: bool,
}

/// How far the output has to be a file of the inputs' own format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::cli) enum FileForm {
    AsGrep,
    /// As grep too, since one file cannot hold the inputs. The user has been told.
    Mixed,
    WithoutNames,
    /// Also with all that stands above a table's first row, even if no row follows.
    Whole,
}

impl<'a> Printing<'a> {
    pub(in crate::cli) fn new(flags: &'a Flags, shape: Shape<'a>, count_matches: bool) -> Self {
        let report = match () {
            () if flags.quiet => Report::Nothing,
            () if flags.files_with_matches => Report::FilesWith,
            () if flags.files_without_match => Report::FilesWithout,
            () if count_matches => Report::MatchCount,
            () if flags.count => Report::Count,
            () if flags.only_matching => Report::Matches,
            () => Report::Records,
        };
        Self {
            flags,
            shape,
            report,
            passthru: flags.passthru,
            file_form: FileForm::AsGrep,
            is_for_folder: false,
        }
    }

    /// For the records that are not selected.
    pub(in crate::cli) fn for_rest(&self) -> Self {
        Self { shape: Shape::Plain, report: Report::Records, passthru: false, ..self.clone() }
    }

    fn is_text(&self) -> bool {
        matches!(self.shape, Shape::Text | Shape::Labelled | Shape::Annotated | Shape::Plain)
    }

    fn lists_results(&self) -> bool {
        matches!(self.report, Report::Records | Report::Matches)
    }

    pub(super) fn takes_context(&self) -> bool {
        self.is_text() && self.lists_results()
    }

    /// Whether nothing stands before a record, unless it is a file's name.
    pub(in crate::cli) fn writes_whole_records(&self) -> bool {
        let Flags { line_number, byte_offset, vimgrep, .. } = *self.flags;
        let has_prefix = (line_number || byte_offset || vimgrep) && !matches!(self.shape, Shape::Plain);
        self.is_text() && self.report == Report::Records && !has_prefix
    }

    /// Whether the output is a file of the inputs' own format, with nothing at all before a record.
    pub(super) fn writes_bare_records(&self) -> bool {
        let is_one_format = matches!(self.file_form, FileForm::WithoutNames | FileForm::Whole);
        is_one_format && !self.flags.with_filename && self.writes_whole_records()
    }

    /// Whether binary files are searched like any other. JSON can hold any bytes, and a count of matches or a copy of a
    /// file would be wrong without those of binary files.
    pub(super) fn takes_any_bytes(&self) -> bool {
        self.report == Report::MatchCount && !self.flags.invert_match
            || self.lists_results() && (!self.is_text() || self.file_form == FileForm::Whole)
    }

    /// `delimited` is how `out` takes a table, which also tells whether it is a terminal. `named` is the format
    /// that its name says.
    pub(super) fn sink<'s>(
        &self,
        out: impl Write + Send + 's,
        delimited: Delimited,
        named: Option<Format>,
    ) -> Box<dyn Sink + 's>
    where
        'a: 's,
    {
        let is_terminal = delimited == Delimited::TsvForTerminal;
        match &self.shape {
            Shape::Json => Box::new(Json::new(out).report(self.report)),
            Shape::Table(columns) => {
                Box::new(Table::new(out, columns.clone(), delimited).report(self.report))
            }
            Shape::Bed(set) => {
                Box::new(Bed::new(set, out).terminal(is_terminal).file_names(self.flags.with_filename))
            }
            _ => {
                let printer = self.printer(out, is_terminal);
                if !self.writes_bare_records() {
                    return Box::new(printer);
                }
                // A line between groups would be no record.
                let has_separator = self.flags.group_separator.is_some();
                let printer = if has_separator { printer } else { printer.group_separator(None) };
                Box::new(match named {
                    _ if self.is_for_folder => printer.parquet(true).json_arrays(JsonArrays::AsInput),
                    Some(Format::Parquet) => printer.parquet(true),
                    Some(Format::Json) => printer.json_arrays(JsonArrays::Always),
                    _ => printer,
                })
            }
        }
    }

    fn printer<W: Write + Send>(&self, out: W, is_terminal: bool) -> Printer<W> {
        let flags = self.flags;
        let mut printer = Printer::new(out).report(self.report).passthru(self.passthru).terminal(is_terminal);
        if flags.with_filename || flags.no_filename {
            printer = printer.file_names(flags.with_filename);
        } else if flags.vimgrep || self.file_form == FileForm::WithoutNames {
            printer = printer.file_names(flags.vimgrep);
        }
        if self.is_for_folder && !flags.with_filename {
            printer = printer.file_names(false);
        }
        printer = printer.whole_files(self.file_form == FileForm::Whole && self.writes_whole_records());
        if matches!(self.shape, Shape::Plain) {
            return printer;
        }
        printer = printer
            .labels(matches!(self.shape, Shape::Labelled))
            .annotate(matches!(self.shape, Shape::Annotated));
        printer = printer.line_numbers(flags.line_number || flags.vimgrep).columns(flags.vimgrep);
        printer = printer.byte_offsets(flags.byte_offset).null(flags.null);
        printer = printer.member_names(!flags.text && flags.binary_files != Some(BinaryFiles::Text));
        if let Some(bytes) = flags.max_columns.filter(|&bytes| bytes > 0) {
            printer = printer.max_len(bytes);
        }
        if flags.no_group_separator {
            printer = printer.group_separator(None);
        } else if let Some(separator) = &flags.group_separator {
            printer = printer.group_separator(Some(separator.as_encoded_bytes()));
        }
        let suits_terminal = || {
            env::var_os("TERM").is_some_and(|terminal| terminal != "dumb")
                && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        };
        if flags.color == When::Always || flags.color == When::Auto && is_terminal && suits_terminal() {
            printer = printer.colors(&color_settings());
        }
        printer
    }
}

/// `GREP_COLORS`, which overrules the older `GREP_COLOR` for the colour of matches.
fn color_settings() -> String {
    let is_color =
        |color: &String| !color.is_empty() && color.bytes().all(|byte| byte == b';' || byte.is_ascii_digit());
    let older = env::var("GREP_COLOR").ok().filter(is_color).map(|color| format!("mt={color}:"));
    older.unwrap_or_default() + &env::var("GREP_COLORS").unwrap_or_default()
}
