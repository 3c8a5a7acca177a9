//! Replacing the matches in files: in their text, or in the values of their records.

use std::borrow::Cow;
use std::fmt;
use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::copy::Copy;
use super::destination::Destination;
use super::diff::Diff;
use super::folder::ToFolder;
use super::in_place::InPlace;
use super::job::Rewrite;
use super::writer::Writer;
use crate::find::{Semantics, Set, keep_case};
use crate::input::Options;
use crate::input::records::format::Format;
use crate::input::records::request::Request;
use crate::progress::Reporter;
use crate::search::files::{Entries, Entry, Files, Inside};
use crate::search::output_folder::OutputFolder;
use crate::search::pipeline::{self, Audit, Notice, Notices, OnNotice, Opening};
use crate::search::results::Totals;
use crate::search::select::Binary;
use crate::{Error, Progress, Result};

type ReplacementFn<'a> = dyn Fn(usize, &[u8]) -> Cow<'a, [u8]> + Send + Sync + 'a;

/// Replaces the matches of a set in one pass, as `strawl replace` does. Every other byte stays.
///
/// With a [`format`](Self::format) or a [`field`](Self::field), it searches the records' decoded values,
/// and writes each replacement in the format's own escaping. A record that is broken, or cannot hold
/// its replacement, stays as it was and is an error.
///
/// ```
/// use strawl::search::Replacer;
///
/// let (set, mut out) = (strawl::find::Set::new(["Ann"])?, Vec::new());
/// let table = &b"id,name\nAnn,Ann\n"[..];
/// Replacer::new(&set, |_| b"Doe, J.").field("name").copy_reader("table", table, &mut out)?;
/// assert_eq!(out, b"id,name\nAnn,\"Doe, J.\"\n");
/// # Ok::<(), strawl::Error>(())
/// ```
#[must_use]
pub struct Replacer<'a> {
    set: Set,
    replacement: Box<ReplacementFn<'a>>,
    covers_overlaps: bool,
    level: Option<u32>,
    keep_case: bool,
    binary: Binary,
    threads: usize,
    request: Request,
    options: Options,
    on_notice: OnNotice<'a>,
    progress: Reporter,
}

impl<'a> Replacer<'a> {
    /// `replacement` is given the position of the pattern that matched. An overlapping set replaces
    /// its leftmost-longest matches.
    pub fn new(set: &Set, replacement: impl Fn(usize) -> &'a [u8] + Send + Sync + 'a) -> Self {
        Self::with_function(set, move |pattern, _| replacement(pattern).into())
    }

    /// The same, where `replacement` is also given the text that matched, and may make a new text of it.
    pub fn with_function(
        set: &Set,
        replacement: impl Fn(usize, &[u8]) -> Cow<'a, [u8]> + Send + Sync + 'a,
    ) -> Self {
        Self {
            set: set.clone(),
            replacement: Box::new(replacement),
            covers_overlaps: false,
            level: None,
            keep_case: false,
            binary: Binary::Mention,
            threads: crate::threads::count(0),
            request: Request::default(),
            options: Options::new(),
            on_notice: OnNotice::default(),
            progress: Reporter::default(),
        }
    }

    /// Writes each replacement [in the case of its match](crate::find::keep_case). The set should ignore case.
    pub fn keep_case(self, keep_case: bool) -> Self {
        Self { keep_case, ..self }
    }

    /// Makes one replacement of each run of matches that overlap, so that no part of any match stays. The run gets
    /// the replacement of its first match.
    pub fn overlapping(self, covers_overlaps: bool) -> Self {
        Self { covers_overlaps, ..self }
    }

    /// Says how hard compressed files are packed, in each format's own numbers.
    pub fn level(self, level: u32) -> Self {
        Self { level: Some(level), ..self }
    }

    /// As [`Searcher::format`](crate::search::Searcher::format).
    pub fn format(mut self, format: Format) -> Self {
        self.request.format = Some(format);
        self
    }

    /// As [`Searcher::each`](crate::search::Searcher::each).
    pub fn each(mut self, path: impl Into<String>) -> Self {
        self.request.each = Some(path.into());
        self
    }

    /// As [`Searcher::field`](crate::search::Searcher::field).
    pub fn field(mut self, name: impl Into<String>) -> Self {
        self.request.add_field(name.into());
        self
    }

    /// Says what becomes of a file that has a NUL and is not valid text, where files are written one by one. By default,
    /// which is [`Binary::Mention`], a replacement of another length is refused, and any other gets a warning.
    pub fn binary(self, binary: Binary) -> Self {
        Self { binary, ..self }
    }

    /// Sets how files are decompressed and decoded, and where warnings go.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// As [`Searcher::threads`](crate::search::Searcher::threads). With more than one, `replacement` may be asked
    /// about a match that another then turns out to overlap.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: crate::threads::count(threads), ..self }
    }

    /// As [`Searcher::on_notice`](crate::search::Searcher::on_notice).
    pub fn on_notice(self, on_notice: impl Fn(Notice) + Send + Sync + 'a) -> Self {
        Self { on_notice: OnNotice(Some(Arc::new(on_notice))), ..self }
    }

    /// As [`Searcher::on_progress`](crate::search::Searcher::on_progress).
    pub fn on_progress(
        self,
        on_progress: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Reporter::new(on_progress), ..self }
    }

    /// Writes `files` to `out` one after another, each in its encoding but not compressed.
    ///
    /// # Errors
    ///
    /// As for [`Searcher::search`](crate::search::Searcher::search), and if a pattern is empty or too short for its edits.
    pub fn copy(&self, files: &Files, out: &mut dyn Write) -> Result<Totals> {
        self.run(files.entries()?, &mut Copy::to(out), &self.options)
    }

    /// The same for what `reader` gives. Errors call it `name`.
    ///
    /// # Errors
    ///
    /// As for [`copy`](Self::copy).
    pub fn copy_reader(
        &self,
        name: impl Into<PathBuf>,
        reader: impl Read + Send + 'static,
        out: &mut dyn Write,
    ) -> Result<Totals> {
        self.run(Entry::of_reader(name.into(), Box::new(reader)).alone(), &mut Copy::to(out), &self.options)
    }

    /// Rewrites each file that has a match, whole or not at all. It keeps its compression, encoding and
    /// attributes, or else is refused and left alone.
    ///
    /// # Errors
    ///
    /// As for [`copy`](Self::copy).
    pub fn in_place(&self, files: &Files) -> Result<Totals> {
        let options = self.options.clone().output(None);
        let mut in_place = InPlace::new(&options, self.binary);
        let totals = self.run(files.entries()?, &mut in_place, &options);
        in_place.finish();
        totals
    }

    /// Writes the new text of each file to a file of its own in the folder `path`, with its path below the folder that
    /// was named, its compression and its encoding. The folder appears whole, or after any error not at all.
    ///
    /// # Errors
    ///
    /// As for [`copy`](Self::copy), and as for [`Folder::create`](crate::search::Folder::create).
    pub fn to_folder(&self, files: &Files, path: impl AsRef<Path>) -> Result<Totals> {
        let mut folder =
            ToFolder::new(OutputFolder::create(path.as_ref(), files)?, &self.options, self.binary);
        let totals = self.run(files.entries()?, &mut folder, &self.options)?;
        folder.finish(totals.errors() == 0).map(|()| totals)
    }

    /// Changes nothing, and writes what [`in_place`](Self::in_place) would change as a unified diff, which
    /// `patch -p0` applies.
    ///
    /// # Errors
    ///
    /// As for [`copy`](Self::copy), and if a file that would change is compressed or not in UTF-8.
    pub fn diff(&self, files: &Files, out: &mut dyn Write) -> Result<Totals> {
        let mut diff = Diff::new(out, &self.options, self.binary);
        let totals = self.run(files.entries()?, &mut diff, &self.options);
        diff.finish();
        totals
    }

    fn run(
        &self,
        mut entries: Entries,
        destination: &mut dyn Destination,
        options: &Options,
    ) -> Result<Totals> {
        self.request.check()?;
        if self.set.has_empty() {
            return Err(Error::invalid("a pattern is empty, so there is nothing to replace"));
        }
        self.set.check()?;
        // The executor's threads do all the decompressing, so a source needs no thread of its own.
        let options = &options.clone().threads(1);
        let replacement = |pattern: usize, matched: &[u8]| -> Cow<[u8]> {
            match (self.replacement)(pattern, matched) {
                replacement if !self.keep_case => replacement,
                Cow::Borrowed(replacement) => keep_case(matched, replacement),
                Cow::Owned(replacement) => keep_case(matched, &replacement).into_owned().into(),
            }
        };
        let set = match self.set.semantics() {
            _ if self.covers_overlaps => self.set.with_every_occurrence(),
            Semantics::Overlapping => self.set.with_semantics(Semantics::LeftmostLongest),
            _ => self.set.clone(),
        };
        let job = &Rewrite::new(&set, &replacement, &self.request, options, self.level);
        let opening = Opening {
            options,
            inside: Inside::default(),
            threads: self.threads,
            opens_archives: false,
            is_in_place: destination.needs_originals(),
        };
        let audit = Audit::new(&self.request.fields, options);
        let mut writer = Writer::new(job, destination, audit, Notices::new(&self.on_notice));
        loop {
            pipeline::run(&job, &mut writer, entries, &opening, &self.progress)?;
            let again = writer.destination.take_files_to_repeat();
            if again.is_empty() {
                return writer.finish();
            }
            entries = Box::new(again.into_iter());
        }
    }
}

impl fmt::Debug for Replacer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Replacer")
            .field("set", &self.set)
            .field("records", &self.request)
            .finish_non_exhaustive()
    }
}
