//! Takes the searched blocks of a file in order, and delivers their records, matches and faults.

use std::io;
use std::sync::Arc;

use super::audit::Audit;
use super::long_record::LongRecord;
use super::select::Searched;
use super::values::Hit;
use crate::input::records::block::{Block, Fault, Record, widened};
use crate::input::records::preamble::Preamble;
use crate::input::records::spelling::RawOffsets;
use crate::search::delivery::Delivery;
use crate::search::matcher::{Scanner, Span};
use crate::search::plan::{Keep, Plan};
use crate::search::results::{InValue, Line};

pub(in crate::search) struct Replay<'a> {
    pub(super) plan: &'a Plan,
    pub(super) keep: Keep,
    pub(super) preamble: Arc<Preamble>,
    /// The offset and the line of the next block, and the number of records before it.
    pub offset: u64,
    pub line: u64,
    pub(super) records: u64,
    /// The record that is arriving in fragments.
    pub(super) long: LongRecord,
    raw_offsets: RawOffsets,
}

/// A record that a worker has kept.
pub(in crate::search) struct Kept<'s> {
    record: &'s Record,
    line: Line<'s>,
    /// Its number in its block, and in its file.
    index: usize,
    pub ordinal: u64,
    is_selected: bool,
    /// None if they have to be found again.
    hits: Option<&'s [Hit]>,
}

impl<'a> Replay<'a> {
    pub(in crate::search) fn new(plan: &'a Plan, keep: Keep, preamble: Arc<Preamble>) -> Self {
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
    pub(in crate::search) fn kept<'s>(
        &self,
        searched: &'s Searched,
    ) -> impl Iterator<Item = Kept<'s>> + use<'s> {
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
            }
        })
    }

    /// Goes on to the block after `searched`.
    pub(in crate::search) fn pass(&mut self, searched: &Searched) {
        self.offset += searched.len as u64;
        self.line += u64::from(searched.lines);
        self.records += searched.records as u64;
    }

    pub(in crate::search) fn block(
        &mut self,
        mut searched: Searched,
        scanner: &mut dyn Scanner,
        audit: &mut Audit,
        delivery: &mut Delivery,
    ) -> io::Result<()> {
        audit.note_block(&searched.kept, searched.records);
        let mut faults = std::mem::take(&mut searched.kept.faults).into_iter().peekable();
        let first_line = self.line;
        // What lies after the last record that is wanted must not depend on where blocks end.
        let mut report = |fault: Fault, delivery: &mut Delivery| {
            if !delivery.is_satisfied() {
                delivery.flush()?;
                audit.report(fault, &delivery.origin.path, first_line, &mut delivery.notices);
            }
            io::Result::Ok(())
        };
        if matches!(self.keep, Keep::Any | Keep::Count) {
            let mut counted = 0;
            for fault in faults.by_ref() {
                delivery.count((fault.records - std::mem::replace(&mut counted, fault.records)) as u64, 0);
                report(fault, delivery)?;
            }
            delivery.count(searched.selected - counted as u64, searched.matches);
        }
        for kept in self.kept(&searched) {
            while let Some(fault) = faults.next_if(|fault| fault.records <= kept.index) {
                report(fault, delivery)?;
            }
            if kept.is_selected && delivery.select(kept.ordinal, self.preamble.header())? {
                self.selected(&searched.kept, &kept, scanner, delivery)?;
            } else if self.keep == Keep::Everything {
                delivery.pass_record(kept.line, kept.ordinal)?;
            }
        }
        faults.try_for_each(|fault| report(fault, delivery))?;
        self.pass(&searched);
        Ok(())
    }

    /// Delivers a record of `block` with its matches.
    pub(in crate::search) fn selected(
        &mut self,
        block: &Block,
        &Kept { record, line, hits, .. }: &Kept,
        scanner: &mut dyn Scanner,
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
                let field = if plan.hints.no_field_names { None } else { field_of(number) };
                current = Some((number, field.map(Arc::from)));
                if plan.hints.raw_offsets {
                    self.raw_offsets.fill(value.spelling, &line.text[widened(&value.raw)]);
                }
            }
            let (range, field) =
                (span.start..span.end, current.as_ref().and_then(|current| current.1.clone()));
            let raw = if plan.hints.raw_offsets { self.raw_offsets.of(range.clone()).0 } else { 0..0 };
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
                    scanner.scan_alone(text, &mut |span| {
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
