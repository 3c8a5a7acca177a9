//! One search as the flags ask for it: its searcher and its inputs.

use std::path::{Path, PathBuf};

use super::flags::{BinaryFiles, Flags};
use super::outputs::Outputs;
use super::printing::Printing;
use crate::cli::{Outcome, output};
use crate::input::Options;
use crate::search::{Binary, Files, Notice, Report, Searcher, Sink, Split, Totals};
use crate::{Error, Result};

pub(in crate::cli) struct Search<'a> {
    pub flags: &'a Flags,
    /// With all that says what is selected.
    pub searcher: Searcher<'a>,
    pub files: Files,
    /// Set in a paired search: the file of the first reads, and that of their mates unless they are interleaved.
    pairs: Option<(&'a Path, Option<&'a Path>)>,
}

impl<'a> Search<'a> {
    pub(in crate::cli) fn new(
        flags: &'a Flags,
        searcher: Searcher<'a>,
        paths: &[PathBuf],
        input: &Options,
    ) -> Result<Self> {
        let mut searcher =
            searcher.options(input.clone()).invert(flags.invert_match).null_data(flags.null_data);
        // A negative limit is none, as in grep.
        if let Some(count) = flags.max_count.and_then(|count| count.try_into().ok()) {
            searcher = searcher.max_count(count);
        }
        Ok(Self {
            flags,
            searcher: flags.records.searching(searcher),
            files: flags.files(paths, input)?,
            pairs: None,
        })
    }

    /// Takes `paths` as the files of paired reads.
    pub(in crate::cli) fn paired(self, paths: &'a [PathBuf]) -> Result<Self> {
        // Other tools for reads name their output with `-o`.
        let is_absent = |path: &PathBuf| path.as_os_str() != "-" && !path.exists();
        if self.flags.only_matching && (paths.len() > 2 || paths.iter().any(is_absent)) {
            return Err(Error::invalid(
                "-o prints only the matches, as in grep; --output FILE names an output",
            ));
        }
        let pairs = match paths {
            [] => ("-".as_ref(), None),
            [only] => (&**only, None),
            [first, second] => (&**first, Some(&**second)),
            _ => return Err(Error::invalid(format!("--paired needs two files or one, not {}", paths.len()))),
        };
        Ok(Self { pairs: Some(pairs), ..self })
    }

    pub(in crate::cli) fn is_paired(&self) -> bool {
        self.pairs.is_some()
    }

    /// Prints the results, and the records that are not selected to `rest`. An unreadable file is reported and makes the
    /// outcome a failure; a failed write is an error.
    pub(in crate::cli) fn print<'o>(
        mut self,
        printing: &Printing<'o>,
        outputs: &mut Outputs<'o>,
        rest: Option<&mut Outputs<'o>>,
    ) -> Result<(Outcome, Totals)> {
        let Flags { before_context, after_context, context, line_buffered, .. } = *self.flags;
        let sides = [before_context, after_context].map(|side| side.or(context));
        self.searcher = self.searcher.line_buffered(line_buffered || outputs.is_terminal());
        if printing.takes_context() && sides != [None, None] {
            self.searcher = self.searcher.context(sides[0].unwrap_or(0), sides[1].unwrap_or(0));
        }
        let mut sink = outputs.sink(printing);
        if let Some(rest) = rest {
            sink = Box::new(Split { selected: sink, rest: rest.sink(&printing.for_rest()) });
        }
        let totals = self.run(printing.takes_any_bytes(), &mut *sink)?;
        let failed = totals.errors() > 0 && !(totals.found() && printing.report == Report::Nothing);
        Ok((if failed { Outcome::Failed } else { Outcome::found(totals.found()) }, totals))
    }

    /// Searches for `sink`, and reports what is passed over.
    pub(in crate::cli) fn run(self, takes_any_bytes: bool, sink: &mut dyn Sink) -> Result<Totals> {
        let flags = self.flags;
        let binary = match flags.binary_files {
            _ if flags.text => Binary::Text,
            _ if flags.skip_binary => Binary::Skip,
            Some(BinaryFiles::WithoutMatch) => Binary::Skip,
            Some(BinaryFiles::Mention) | None if !takes_any_bytes => Binary::Mention,
            _ => Binary::Text,
        };
        let silent = flags.no_messages;
        let searcher = self.searcher.binary(binary).on_notice(move |notice| {
            if notice.error().is_some() {
                output::note_failure();
            }
            if !(silent && matches!(notice, Notice::Unreadable(_) | Notice::Loop(_))) {
                output::report(notice);
            }
        });
        match self.pairs {
            None => searcher.search(&self.files, sink),
            Some((first, Some(second))) => searcher.search_paired(first, second, sink),
            Some((path, None)) => searcher.search_interleaved(path, sink),
        }
    }
}
