//! Replacing the matches in files: in their text, or in the values of their records.

use std::borrow::Cow;
use std::fmt;
use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use super::copy::Copy;
use super::destination::Destination;
use super::in_place::InPlace;
use super::job::Rewrite;
use super::writer::Writer;
use crate::find::{Semantics, Set, keep_case};
use crate::input::Options;
use crate::input::records::format::Format;
use crate::input::records::request::Request;
use crate::progress::Reporter;
use crate::search::files::{Entries, Entry, Files, Inside};
use crate::search::pipeline::{self, Audit, Notice, Notices, OnNotice, Opening};
use crate::search::results::Totals;
use crate::search::select::Binary;
use crate::{Error, Progress, Result};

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
    replacement: Box<dyn Fn(usize) -> &'a [u8] + Send + Sync + 'a>,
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
        let overlaps = set.semantics() == Semantics::Overlapping;
        let set = if overlaps { set.with_semantics(Semantics::LeftmostLongest) } else { set.clone() };
        Self {
            set,
            replacement: Box::new(replacement),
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

    /// Says what [`in_place`](Self::in_place) does with a file that has a NUL and is not valid text. By default,
    /// which is [`Binary::Mention`], it refuses a replacement of another length and warns of any other.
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
            let replacement = (self.replacement)(pattern);
            if self.keep_case { keep_case(matched, replacement) } else { replacement.into() }
        };
        let job = &Rewrite::new(&self.set, &replacement, &self.request, options);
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
