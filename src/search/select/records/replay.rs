//! Takes the searched blocks of a file in order, and delivers their records, matches and faults.

use std::sync::Arc;
use std::{io, mem};

use super::fragment::{SearchedFragment, holds_record};
use super::long_record::LongRecord;
use super::select::Searched;
use crate::Result;
use crate::input::records::block::{Block, Fault, Record, widened};
use crate::input::records::parquet;
use crate::input::records::preamble::Preamble;
use crate::input::records::spelling::RawOffsets;
use crate::search::matcher::{Hit, Span};
use crate::search::pipeline::{Audit, Notices};
use crate::search::results::{InValue, Line, Origin};
use crate::search::select::delivery::Delivery;
use crate::search::select::formatting::{Formatted, Report, formatter_for};
use crate::search::select::plan::{Keep, Plan};
use crate::search::selection::Selector;

pub(crate) struct Replay<'a> {
    plan: &'a Plan<'a>,
    keep: Keep,
    preamble: Arc<Preamble>,
    /// The offset and the line of the next block, and the number of records before it.
    offset: u64,
    pub line: u64,
    pub records: u64,
    /// The record that is arriving in fragments.
    long: LongRecord,
    raw_offsets: RawOffsets,
}

/// A record that a worker has kept.
pub(crate) struct Kept<'s> {
    record: &'s Record,
    pub line: Line<'s>,
    /// Its number in its block, and in its file.
    index: usize,
    pub ordinal: u64,
    pub is_selected: bool,
    /// None if they have to be found again.
    hits: Option<&'s [Hit]>,
    row: Option<&'s parquet::Row>,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(plan: &'a Plan, keep: Keep, preamble: Arc<Preamble>) -> Self {
        let (offset, line) = (preamble.skipped.len() as u64, preamble.first_line);
        Self {
            plan,
            keep,
            preamble,
            offset,
            line,
            records: 0,
            long: LongRecord::default(),
            raw_offsets: RawOffsets::default(),
        }
    }

    /// The records that were kept of the next block.
    pub(crate) fn kept<'s>(&self, searched: &'s Searched) -> impl Iterator<Item = Kept<'s>> + use<'s> {
        let (&Self { offset, line, records, .. }, mut hits) = (self, searched.hits.as_deref());
        searched.kept.records.iter().zip(&searched.places).map(move |(record, place)| {
            let (offset, number) = (offset + u64::from(place.offset), line + u64::from(record.line));
            let line = Line { text: &searched.raw[widened(&record.raw)], offset, number };
            let hits = hits.as_mut().and_then(|hits| {
                hits.split_off(..hits.iter().take_while(|hit| hit.record as usize == place.index).count())
            });
            Kept {
                record,
                line,
                index: place.index,
                ordinal: records + place.index as u64,
                is_selected: place.selected,
                hits,
                row: place.row.as_ref(),
            }
        })
    }

    /// Goes on to the block after `searched`.
    pub(crate) fn pass(&mut self, searched: &Searched) {
        self.offset += searched.len as u64;
        self.line += u64::from(searched.lines);
        self.records += searched.records as u64;
    }

    /// On a worker: formats the results of a block, if that is worth it.
    pub(crate) fn format(
        plan: &Plan,
        keep: Keep,
        origin: &Arc<Origin>,
        report: Report,
        searched: &mut Searched,
        selector: &mut Selector,
    ) {
        let results = searched.hits.as_ref().map_or(0, Vec::len).max(searched.places.len());
        // Faults are reported between the results, and matches too many to hold would be too many to format.
        let is_plain = searched.kept.faults.is_empty() && (searched.hits.is_some() || !plan.spans);
        // A sink may write rows of Parquet as such, which is no text that parts could add up to.
        let is_text = origin.parquet_schema().is_none() || !plan.gives_records();
        let Some(formatter) = formatter_for(plan, origin, results).filter(|_| is_plain && is_text) else {
            return;
        };
        let mut replay = Replay::new(plan, keep, origin.preamble.clone().expect("records have a preamble"));
        let before = report.extent_before();
        replay.offset += before.bytes;
        replay.line += before.lines;
        searched.formatted = Formatted::of(plan, formatter, origin, |delivery| {
            replay
                .kept(searched)
                .try_for_each(|kept| replay.deliver(&searched.kept, &kept, selector, delivery))
        });
        if searched.formatted.is_some() {
            searched.kept = Block { present: mem::take(&mut searched.kept.present), ..Block::default() };
            searched.raw = Vec::new();
            searched.places = Vec::new();
            searched.hits = None;
        }
    }

    pub(crate) fn block(
        &mut self,
        mut searched: Searched,
        selector: &mut Selector,
        audit: &mut Audit,
        notices: &mut Notices,
        delivery: &mut Delivery,
    ) -> io::Result<()> {
        audit.note_block(&searched.kept.present, searched.records);
        let mut faults = mem::take(&mut searched.kept.faults).into_iter().peekable();
        let first_line = self.line;
        // What lies after the last record that is wanted must not depend on where blocks end.
        let mut report = |fault: Fault, delivery: &mut Delivery| {
            if !delivery.is_satisfied() {
                delivery.flush()?;
                audit.report(fault, delivery.origin.name.shown(), first_line, notices);
            }
            io::Result::Ok(())
        };
        if let Some(Formatted { counted, text }) = &searched.formatted {
            delivery.formatted(*counted, text)?;
        } else if matches!(self.keep, Keep::Any | Keep::Count) {
            let mut counted = 0;
            for fault in faults.by_ref() {
                delivery.count((fault.records - mem::replace(&mut counted, fault.records)) as u64, 0);
                report(fault, delivery)?;
            }
            delivery.count(searched.selected - counted as u64, searched.matches);
        }
        for kept in self.kept(&searched) {
            while let Some(fault) = faults.next_if(|fault| fault.records <= kept.index) {
                report(fault, delivery)?;
            }
            self.deliver(&searched.kept, &kept, selector, delivery)?;
        }
        faults.try_for_each(|fault| report(fault, delivery))?;
        self.pass(&searched);
        Ok(())
    }

    /// Takes the next fragment of a long record. The inner error is a record too long to hold.
    pub(crate) fn fragment(
        &mut self,
        searched: SearchedFragment,
        selector: &mut Selector,
        audit: &mut Audit,
        delivery: &mut Delivery,
    ) -> io::Result<Result<()>> {
        let Self { plan, keep, offset, line, records, .. } = *self;
        let is_last = searched.fragment.is_last;
        let start = Line { text: &[], offset, number: line };
        let held = self.long.add(searched, (plan, keep), (start, records), selector, delivery)?;
        if held.is_err() || !is_last {
            return Ok(held);
        }
        audit.note_block(&[], 1);
        let record = mem::take(&mut self.long);
        let LongRecord { len, lines, .. } = record;
        let is_selected = plan.selection.selects(record.matches_selection);
        if holds_record(plan, keep) {
            let block = record.into_block(&self.preamble.layout, is_selected, is_selected && plan.spans);
            self.kept(&block).try_for_each(|kept| self.deliver(&block.kept, &kept, selector, delivery))?;
        } else if matches!(keep, Keep::Any | Keep::Count) {
            delivery.count(is_selected.into(), if is_selected { record.matches } else { 0 });
        } else if is_selected && record.admitted.map_or_else(|| delivery.select(records), Ok)? {
            delivery.selected(Line { offset: offset + len - 1, ..start }, &[], &[])?;
        }
        self.offset += len;
        self.line += lines;
        self.records += 1;
        Ok(Ok(()))
    }

    /// Delivers a record of `block` as what it turns out to be: selected, or maybe context.
    #[inline]
    fn deliver(
        &mut self,
        block: &Block,
        kept: &Kept,
        selector: &mut Selector,
        delivery: &mut Delivery,
    ) -> io::Result<()> {
        delivery.row = kept.row.cloned();
        if kept.is_selected && delivery.select(kept.ordinal)? {
            self.selected(block, kept, selector, delivery)
        } else if self.keep == Keep::Everything {
            delivery.pass_record(kept.line, kept.ordinal)
        } else {
            Ok(())
        }
    }

    /// Delivers a record of `block` with its matches.
    pub(crate) fn selected(
        &mut self,
        block: &Block,
        &Kept { record, line, hits, .. }: &Kept,
        selector: &mut Selector,
        delivery: &mut Delivery,
    ) -> io::Result<()> {
        let (plan, layout, values) = (self.plan, &self.preamble.layout, block.values_of(record));
        let (record_name, mut field_of) =
            (layout.record_name(line.text), layout.field_names(block, record, line.text));
        let (mut spans, mut in_values) = (Vec::new(), Vec::new());
        let mut current: Option<(usize, Option<Arc<[u8]>>)> = None;
        let mut take = |number: usize, span: Span| {
            let value = &values[number];
            if current.as_ref().is_none_or(|current| current.0 != number) {
                let field = if plan.names_fields { field_of(number) } else { None };
                current = Some((number, field.map(Arc::from)));
                if plan.raw_offsets {
                    self.raw_offsets.fill(value.spelling, &line.text[widened(&value.raw)]);
                }
            }
            let (range, field) =
                (span.start..span.end, current.as_ref().and_then(|current| current.1.clone()));
            let raw = if plan.raw_offsets { self.raw_offsets.of(range.clone()).0 } else { 0..0 };
            let start = value.raw.start as usize;
            let span = Span { start: start + raw.start, end: start + raw.end, ..span };
            let in_value = InValue { value: block.text_of(value), range, base: None, field, record_name };
            if plan.gives_records() {
                spans.push(span);
                in_values.push(in_value);
                return Ok(());
            }
            delivery.matched(line, span, Some(&in_value))
        };
        match hits {
            Some(hits) => hits.iter().try_for_each(|hit| take(hit.value as usize, hit.span))?,
            None => {
                for (number, value) in values.iter().enumerate() {
                    let (text, mut taken) = (block.text_of(value), Ok(()));
                    selector.scanner.scan_alone(text, &mut |span| {
                        taken = take(number, Span { end: span.end.min(text.len()), ..span });
                        taken.is_ok()
                    });
                    taken?;
                }
            }
        }
        delivery.selected(line, &spans, &in_values)
    }
}
