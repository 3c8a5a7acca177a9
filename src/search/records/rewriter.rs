//! Copying a file of records with the matches in their values replaced.

use std::borrow::Cow;
use std::io::Write;
use std::ops::ControlFlow;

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
use crate::search::matcher::Scanner;
use crate::search::notices::Notices;
use crate::{Error, Result};

/// Gives what replaces a pattern, where it matched this text.
type Replacement<'r, 'a> = Box<dyn Fn(usize, &[u8]) -> Cow<'a, [u8]> + 'r>;

pub(in crate::search) struct Rewriter<'r, 'a> {
    pub scanner: Box<dyn Scanner + 'r>,
    pub replacement: Replacement<'r, 'a>,
    pub request: &'r Request,
    pub options: &'r Options,
}

/// A source whose top has been read.
struct Reading {
    source: Source,
    preamble: Preamble,
    blocks: Blocks,
}

impl Reading {
    /// Calls `each` with the text, the records and the first line of every block.
    fn for_each_block(
        &mut self,
        mut each: impl FnMut(&Layout, &[u8], &mut Block, u64) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let (layout, mut line) = (&self.preamble.layout, self.preamble.first_line);
        let (mut text, mut block) = (BlockText::default(), Block::default());
        loop {
            let end = self.blocks.next(&mut self.source, layout, &mut text);
            text.parse(layout, &mut block);
            if each(layout, text.records(), &mut block, line)?.is_break() {
                return Ok(());
            }
            line += u64::from(block.lines);
            if let Some(end) = end {
                return end.map_err(|error| locate(error, self.source.name(), line));
            }
        }
    }
}

impl Rewriter<'_, '_> {
    fn open(&self, mut source: Source, is_one_of_several: bool) -> Result<Reading> {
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
        let (preamble, blocks) = Preamble::read(&mut source, self.request, &context)?;
        Ok(Reading { source, preamble, blocks })
    }

    pub(in crate::search) fn has_match(mut self, source: Source, is_one_of_several: bool) -> Result<bool> {
        let mut found = false;
        self.open(source, is_one_of_several)?.for_each_block(|_, _, block, _| {
            Values::new(block, &mut *self.scanner).for_each_hit(|_| {
                found = true;
                false
            });
            Ok(if found { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        Ok(found)
    }

    /// Returns whether anything was replaced.
    pub(in crate::search) fn copy(
        mut self,
        source: Source,
        is_one_of_several: bool,
        out: &mut dyn Write,
        audit: &mut Audit,
        notices: &mut Notices,
    ) -> Result<bool> {
        let name = source.name().to_owned();
        let mut reading = self.open(source, is_one_of_several)?;
        audit.begin_file(&name, &reading.preamble);
        out.write_all(&reading.preamble.skipped)?;
        let (mut hits, mut new, mut replaced) = (Vec::new(), Vec::new(), false);
        let copied = reading.for_each_block(|layout, text, block, line| {
            audit.note_block(block, block.records.len());
            hits.clear();
            Values::new(block, &mut *self.scanner).for_each_hit(|hit| {
                hits.push(hit);
                true
            });
            let (mut faults, mut copied) = (std::mem::take(&mut block.faults), 0);
            new.clear();
            for hits in hits.chunk_by(|left, right| left.record == right.record) {
                let record = &block.records[hits[0].record as usize];
                let place = widened(&record.raw);
                new.extend_from_slice(&text[copied..place.start]);
                let start = new.len();
                copied = place.end;
                match self.rewrite(layout, block, record, &text[place.clone()], hits, &mut new) {
                    Ok(()) => replaced = true,
                    Err(error) => {
                        new.truncate(start);
                        copied = place.start;
                        let kind =
                            FaultKind::Broken(Error::invalid(format!("{error}; the record stays as it was")));
                        faults.push(Fault { records: 0, line: record.line, kind });
                    }
                }
            }
            new.extend_from_slice(&text[copied..]);
            out.write_all(&new)?;
            faults.sort_by_key(|fault| fault.line);
            faults.into_iter().for_each(|fault| audit.report(fault, &name, line, notices));
            Ok(ControlFlow::Continue(()))
        });
        audit.end_file(&name, copied.is_ok(), notices);
        copied.map(|()| replaced)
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
                .map(|(place, hit)| (self.replacement)(hit.span.id, &text[place]))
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
