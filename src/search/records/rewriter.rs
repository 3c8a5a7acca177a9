//! Copying a file of records with the matches in their values replaced.

use std::borrow::Cow;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::audit::Audit;
use super::values::{Hit, Values};
use crate::input::records::block::{Block, Fault, FaultKind, Record, widened};
use crate::input::records::blocks::{BlockText, Blocks};
use crate::input::records::format::Request;
use crate::input::records::layout::Layout;
use crate::input::records::lines::locate;
use crate::input::records::preamble::{Context, Preamble};
use crate::input::records::rewrite::Edit;
use crate::input::{Options, Source};
use crate::search::matcher::{Matcher, Scanner};
use crate::search::notices::Notices;
use crate::search::stream::Stream;
use crate::threads::ordered::Stages;
use crate::{Error, Result};

/// Gives what replaces a pattern, where it matched this text.
type Replacement<'r, 'a> = Box<dyn Fn(usize, &[u8]) -> Cow<'a, [u8]> + Sync + 'r>;

pub(in crate::search) struct Rewriter<'r, 'a> {
    pub matcher: &'r Matcher<'r>,
    pub threads: usize,
    pub replacement: Replacement<'r, 'a>,
    pub request: &'r Request,
    pub options: &'r Options,
}

/// One block on its way from the input to the output.
struct Job<'r> {
    scanner: Box<dyn Scanner + 'r>,
    text: BlockText,
    block: Block,
    /// With the last block, whether the text was read to its end.
    end: Option<Result<()>>,
    hits: Vec<Hit>,
    /// The block's new text, and whether anything in it was replaced.
    new: Vec<u8>,
    replaced: bool,
}

impl<'r> Rewriter<'r, '_> {
    fn open(
        &self,
        mut source: Source,
        is_one_of_several: bool,
        abandoned: &Arc<AtomicBool>,
    ) -> Result<(Stream, Preamble, Blocks)> {
        let name = source.name().to_owned();
        let context = Context {
            name: &name,
            options: self.options,
            cr_ends_lines: !self.options.raw && source.ends_lines_with_cr()?,
            live: !name.is_file(),
            may_lack_fields: is_one_of_several,
            container: source.container(),
            skips_binary: false,
        };
        let may_wait = context.live && source.plain().is_none();
        let mut stream = Stream::new(source, may_wait, self.threads, abandoned)?;
        let (preamble, blocks) = Preamble::read(&mut stream, self.request, &context)?;
        Ok((stream, preamble, blocks))
    }

    fn new_job(&self) -> Job<'r> {
        let (text, block, end, hits, new, replaced) = Default::default();
        Job { scanner: self.matcher.scanner(), text, block, end, hits, new, replaced }
    }

    pub(in crate::search) fn has_match(self, source: Source, is_one_of_several: bool) -> Result<bool> {
        let name = source.name().to_owned();
        let (mut stream, preamble, mut blocks) = self.open(source, is_one_of_several, &Arc::default())?;
        let (Job { mut scanner, mut text, mut block, .. }, mut line) = (self.new_job(), preamble.first_line);
        loop {
            let (end, mut found) = (blocks.next(&mut stream, &preamble.layout, &mut text), false);
            text.parse(&preamble.layout, &mut block);
            Values::new(&mut block, &mut *scanner).for_each_hit(|_| {
                found = true;
                false
            });
            line += u64::from(block.lines);
            match end {
                _ if found => return Ok(true),
                Some(end) => return end.map(|()| false).map_err(|error| locate(error, &name, line)),
                None => {}
            }
        }
    }

    /// Returns whether anything was replaced.
    pub(in crate::search) fn copy(
        self,
        source: Source,
        is_one_of_several: bool,
        out: &mut dyn Write,
        audit: &mut Audit,
        notices: &mut Notices,
    ) -> Result<bool> {
        let (name, abandoned) = (source.name().to_owned(), Arc::default());
        let (mut stream, preamble, mut blocks) = self.open(source, is_one_of_several, &abandoned)?;
        audit.begin_file(&name, &preamble);
        out.write_all(&preamble.skipped)?;
        let (layout, mut line, mut replaced) = (&preamble.layout, preamble.first_line, false);
        let abandon = stream.may_wait().then_some(|| abandoned.store(true, Relaxed));
        let stages = Stages {
            new_job: || self.new_job(),
            read: |job: &mut Job| {
                job.end = blocks.next(&mut stream, layout, &mut job.text);
                job.end.is_none()
            },
            work: |job: &mut Job| self.rewrite_block(layout, job),
            deliver: |job: &mut Job| {
                audit.note_block(&job.block, job.block.records.len());
                out.write_all(&job.new)?;
                job.block.faults.drain(..).for_each(|fault| audit.report(fault, &name, line, notices));
                line += u64::from(job.block.lines);
                replaced |= job.replaced;
                job.end.take().unwrap_or(Ok(())).map(|()| true).map_err(|error| locate(error, &name, line))
            },
        };
        let copied = stages.run(self.threads, abandon);
        audit.end_file(&name, copied.is_ok(), notices);
        copied.map(|()| replaced)
    }

    /// Parses the job's text and makes its new text. A record that has to stay as it was becomes a fault.
    fn rewrite_block(&self, layout: &Layout, job: &mut Job) {
        let Job { scanner, text, block, hits, new, replaced, .. } = job;
        text.parse(layout, block);
        hits.clear();
        Values::new(block, &mut **scanner).for_each_hit(|hit| {
            hits.push(hit);
            true
        });
        let (text, mut copied) = (text.records(), 0);
        new.clear();
        *replaced = false;
        for hits in hits.chunk_by(|left, right| left.record == right.record) {
            let record = &block.records[hits[0].record as usize];
            let place = widened(&record.raw);
            new.extend_from_slice(&text[copied..place.start]);
            let start = new.len();
            copied = place.end;
            match self.rewrite(layout, block, record, &text[place.clone()], hits, new) {
                Ok(()) => *replaced = true,
                Err(error) => {
                    new.truncate(start);
                    copied = place.start;
                    let kind =
                        FaultKind::Broken(Error::invalid(format!("{error}; the record stays as it was")));
                    block.faults.push(Fault { records: 0, line: record.line, kind });
                }
            }
        }
        new.extend_from_slice(&text[copied..]);
        block.faults.sort_by_key(|fault| fault.line);
    }

    /// Appends `record`, which is written as `raw`, with `hits` replaced.
    fn rewrite(
        &self,
        layout: &Layout,
        block: &Block,
        record: &Record,
        raw: &[u8],
        hits: &[Hit],
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let (start, mut copied) = (out.len(), 0);
        for hits in hits.chunk_by(|left, right| left.value == right.value) {
            let value = &block.values_of(record)[hits[0].value as usize];
            let (text, places) =
                (block.text_of(value), || hits.iter().map(|hit| hit.span.start..hit.span.end));
            let replacements: Vec<_> = places()
                .zip(hits)
                .map(|(place, hit)| (self.replacement)(hit.span.id as usize, &text[place]))
                .collect();
            let mut edits: Vec<Edit> = places().zip(replacements.iter().map(|it| &it[..])).collect();
            // Only a damaged set has matches that overlap.
            edits.dedup_by(|later, earlier| later.0.start < earlier.0.end);
            out.extend_from_slice(&raw[copied..value.raw.start as usize]);
            layout.respell(raw, value, text, &edits, out)?;
            copied = value.raw.end as usize;
        }
        out.extend_from_slice(&raw[copied..]);
        layout.check_rewritten(raw, &out[start..])
    }
}
