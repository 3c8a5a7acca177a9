//! Replacing the matches in files: in their text, or in the values of their records.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::files::{Entries, Entry, Files, Kind};
use super::matcher::{Matcher, Target};
use super::notices::{Notice, Notices, OnNotice};
use super::plan::Binary;
use super::records::audit::Audit;
use super::records::rewriter::Rewriter;
use super::replace::destination::{Beginning, Changes, Destination};
use super::replace::in_place::InPlace;
use super::results::Totals;
use super::stream::Stream;
use crate::error::InFile;
use crate::find::{Boundary, LineEnds, Match, Part, Parts, Semantics, Set, Written, keep_case};
use crate::input::records::block::SEPARATOR;
use crate::input::records::format::{Format, Request};
use crate::input::{Options, Source};
use crate::store::original::Original;
use crate::threads::ordered::Stages;
use crate::{Error, Result};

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
    moves_bytes: AtomicBool,
    threads: usize,
    request: Request,
    options: Options,
    on_notice: OnNotice<'a>,
}

impl<'a> Replacer<'a> {
    /// `replacement` is given the position of the pattern that matched. An overlapping set replaces
    /// its leftmost-longest matches.
    pub fn new(set: &Set, replacement: impl Fn(usize) -> &'a [u8] + Send + Sync + 'a) -> Self {
        let overlaps = set.semantics() == Semantics::Overlapping;
        let set = if overlaps { set.with_semantics(Semantics::LeftmostLongest) } else { set.clone() };
        let (keep_case, request, options, on_notice) = Default::default();
        let threads = crate::threads::count(0);
        Self {
            set,
            replacement: Box::new(replacement),
            keep_case,
            binary: Binary::Mention,
            moves_bytes: false.into(),
            threads,
            request,
            options,
            on_notice,
        }
    }

    /// Writes each replacement [in the case of its match](crate::find::keep_case). The set should ignore case.
    pub fn keep_case(self, keep_case: bool) -> Self {
        Self { keep_case, ..self }
    }

    /// As [`Searcher::format`](super::Searcher::format).
    pub fn format(mut self, format: Format) -> Self {
        self.request.format = Some(format);
        self
    }

    /// As [`Searcher::field`](super::Searcher::field).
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

    /// As [`Searcher::threads`](super::Searcher::threads). With more than one, `replacement` may be asked
    /// about a match that another then turns out to overlap.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: crate::threads::count(threads), ..self }
    }

    /// As [`Searcher::on_notice`](super::Searcher::on_notice).
    pub fn on_notice(self, on_notice: impl Fn(Notice) + Send + Sync + 'a) -> Self {
        Self { on_notice: OnNotice(Some(Arc::new(on_notice))), ..self }
    }

    /// Writes `files` to `out` one after another, each in its encoding but not compressed.
    ///
    /// # Errors
    ///
    /// As for [`Searcher::search`](super::Searcher::search), and if a pattern is empty or too short for its edits.
    pub fn copy(&self, files: &Files, out: &mut dyn Write) -> Result<Totals> {
        self.run(files.entries()?, Some(out), &self.options)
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
        self.run(
            Box::new(std::iter::once(Entry::of_reader(name.into(), Box::new(reader)))),
            Some(out),
            &self.options,
        )
    }

    /// Rewrites each file that has a match, whole or not at all. It keeps its compression, encoding and
    /// attributes, or else is refused and left alone.
    ///
    /// # Errors
    ///
    /// As for [`copy`](Self::copy).
    pub fn in_place(&self, files: &Files) -> Result<Totals> {
        self.run(files.entries()?, None, &self.options.clone().output(None))
    }

    fn run(&self, entries: Entries, mut out: Option<&mut dyn Write>, options: &Options) -> Result<Totals> {
        self.request.check()?;
        if self.set.has_empty() {
            return Err(Error::invalid("a pattern is empty, so there is nothing to replace"));
        }
        self.set.check_edits()?;
        let ends = LineEnds { terminator: SEPARATOR, crlf: false };
        let has_records = !self.request.is_lines() || self.finds_sequences();
        let matcher = has_records.then(|| Matcher::new(Target::Set(&self.set), ends, &Default::default(), 1));
        let (audit, notices) = (Audit::new(&self.request.fields, options), Notices::new(&self.on_notice));
        let mut run = Run { replacer: self, options, matcher: matcher.as_ref(), audit, notices };
        let mut found = false;
        let mut in_place = InPlace::new(options, self.binary);
        for entry in entries {
            let several = entry.is_one_of_several;
            let mut output_failed = false;
            let replaced = match (entry.kind, &mut out) {
                (Kind::Failed(error), _) => Err(error),
                (Kind::Loop, _) => {
                    run.notices.tell(Notice::Loop(&entry.name));
                    Ok(false)
                }
                (_, None) => run.in_place(&entry.path, several, &mut in_place).in_file(&entry.name),
                (kind, Some(out)) => {
                    let source = match kind {
                        Kind::Reader(reader) => Source::from_reader(reader, &entry.name, options, true),
                        _ => Source::open(&entry.path, options),
                    };
                    let out = Flushing { out: &mut **out, failed: &mut output_failed };
                    source.and_then(|source| run.copy(source, several, out))
                }
            };
            match replaced {
                Ok(replaced) => found |= replaced,
                Err(error) if output_failed => return Err(error),
                Err(error) => run.notices.unreadable(error),
            }
        }
        in_place.finish();
        run.audit.finish(&mut run.notices);
        run.notices.finish(found, matcher.as_ref().map_or_else(|| self.set.describe(), Matcher::describe))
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

/// The state of one run over some files. Each method returns whether it replaced anything.
struct Run<'r, 'a> {
    replacer: &'r Replacer<'a>,
    options: &'r Options,
    /// Unless every text is taken as it is.
    matcher: Option<&'r Matcher<'r>>,
    audit: Audit<'r>,
    notices: Notices<'r>,
}

impl Run<'_, '_> {
    fn copy(&mut self, source: Source, several: bool, out: Flushing) -> Result<bool> {
        let name = source.name().to_owned();
        let mut writer = source.form().uncompressed().writer(out).in_file(&name)?;
        let replaced = self.replace(source, several, &mut writer).in_file(&name)?;
        writer.finish().in_file(&name).map(|_| replaced)
    }

    fn in_place(&mut self, path: &std::path::Path, several: bool, files: &mut InPlace) -> Result<bool> {
        let Self { replacer, options, matcher, .. } = &*self;
        let (replacer, options, matcher) = (*replacer, *options, *matcher);
        let mut has_records = false;
        let mut has_match = |mut source| -> Result<bool> {
            match (replacer.request_for(&mut source)?, matcher) {
                (Some(request), Some(matcher)) => {
                    has_records = true;
                    replacer
                        .rewriter(matcher, &request, &Options::new().raw(options.raw))
                        .has_match(source, several)
                }
                _ => Ok(replacer
                    .for_plain_text(&mut source)?
                    .find_iter_in_reader(source)
                    .next()
                    .transpose()?
                    .is_some()),
            }
        };
        let original = Some(Original::open(path)?);
        let source = Source::open(path, options)?;
        if source.container().is_some() || source.is_archive() {
            // Its matches cannot be seen, and it must not pass for a file that has none.
            source.form().check_writable()?;
        }
        if !has_match(source)? {
            if has_records {
                // The first reading reported nothing, or a rewritten file would have its faults reported twice.
                self.replace(Source::open(path, options)?, several, &mut io::sink())?;
            }
            return Ok(false);
        }
        let source = Source::open(path, options)?;
        files.begin(Beginning { form: source.form(), original })?;
        replacer.moves_bytes.store(false, Relaxed);
        let written =
            files.accepts_change().and_then(|accepts| Ok(accepts && self.replace(source, several, files)?));
        if !matches!(written, Ok(true)) {
            files.abandon();
            return if files.again.pop().is_some() { self.in_place(path, several, files) } else { written };
        }
        files.commit(Changes { moves_bytes: replacer.moves_bytes.load(Relaxed) }).map(|()| true)
    }

    fn replace(&mut self, mut source: Source, several: bool, out: &mut dyn Write) -> Result<bool> {
        match (self.replacer.request_for(&mut source)?, self.matcher) {
            (Some(request), Some(matcher)) => {
                let rewriter = self.replacer.rewriter(matcher, &request, self.options);
                rewriter.copy(source, several, out, &mut self.audit, &mut self.notices)
            }
            _ => self.replacer.copy_text(source, out),
        }
    }
}

impl<'a> Replacer<'a> {
    /// Whether each file's content says if it is FASTA or FASTQ.
    fn finds_sequences(&self) -> bool {
        self.set.strand().is_some() && self.request.is_open()
    }

    /// What the records of `source` are, unless it is taken as plain text.
    fn request_for(&self, source: &mut Source) -> Result<Option<Cow<'_, Request>>> {
        let request = self.request.settled(source, self.finds_sequences())?;
        Ok(Some(request).filter(|request| !request.is_lines()))
    }

    /// Returns whether anything was replaced.
    fn copy_text(&self, mut source: Source, mut out: &mut dyn Write) -> Result<bool> {
        let (set, abandoned) = (self.for_plain_text(&mut source)?, Arc::<AtomicBool>::default());
        let live = !source.name().is_file() && source.plain().is_none();
        let stream = Stream::new(source, live, self.threads, &abandoned)?;
        let (abandon, mut parts) =
            (stream.may_wait().then_some(|| abandoned.store(true, Relaxed)), Parts::new(stream));
        let replacement = |found: Match, text: &[u8]| self.replacement_of(found.pattern(), text);
        let mut written = Written::default();
        let stages = Stages {
            new_job: || (Part::new(), None),
            read: |(part, failure): &mut (Part, Option<io::Error>)| {
                parts.next(&set, part).unwrap_or_else(|error| {
                    *failure = Some(error);
                    false
                })
            },
            work: |(part, _): &mut (Part, _)| part.prepare(&set, &mut &replacement),
            deliver: |(part, failure): &mut (Part, Option<io::Error>)| match failure.take() {
                Some(error) => Err(error.into()),
                None => Ok(part.write(&set, &mut &replacement, &mut out, &mut written).map(|()| true)?),
            },
        };
        stages.run(self.threads, abandon)?;
        Ok(written.replacements > 0)
    }

    /// A pattern may span lines, but neither a space in it nor an edit may join two.
    fn for_plain_text(&self, source: &mut Source) -> Result<Set> {
        let may_join = self.set.ignores_spacing() || self.set.edits().is_some();
        let needs_ends = may_join || self.set.boundary() == Boundary::Line;
        let terminator = if needs_ends && !self.options.raw { source.line_terminator()? } else { b'\n' };
        if !may_join && terminator == b'\n' {
            return Ok(self.set.clone());
        }
        Ok(self.set.within_lines(LineEnds { terminator, crlf: !self.options.raw }))
    }

    #[inline]
    fn replacement_of(&self, pattern: usize, matched: &[u8]) -> Cow<'a, [u8]> {
        let replacement = (self.replacement)(pattern);
        let replacement = if self.keep_case { keep_case(matched, replacement) } else { replacement.into() };
        if replacement.len() != matched.len() && !self.moves_bytes.load(Relaxed) {
            self.moves_bytes.store(true, Relaxed);
        }
        replacement
    }

    fn rewriter<'r>(
        &'r self,
        matcher: &'r Matcher<'r>,
        request: &'r Request,
        options: &'r Options,
    ) -> Rewriter<'r, 'a> {
        Rewriter {
            matcher,
            threads: self.threads,
            replacement: Box::new(|pattern, matched| self.replacement_of(pattern, matched)),
            request,
            options,
        }
    }
}

/// The output, written through at once for the sake of a live input. It notes a failure, which ends
/// the run where an unreadable file does not.
struct Flushing<'a> {
    out: &'a mut dyn Write,
    failed: &'a mut bool,
}

impl Write for Flushing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write_all(bytes).and_then(|()| self.out.flush());
        *self.failed |= written.is_err();
        written.map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
