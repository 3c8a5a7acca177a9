//! Takes the searched fragments of a long FASTA record in order, and delivers the record or its matches.

use std::io;

use super::audit::Audit;
use super::fragment::{Goal, SearchedFragment};
use super::replay::Replay;
use super::select::{Place, Searched};
use crate::input::records::block::{Block, Record};
use crate::search::delivery::Delivery;
use crate::search::matcher::{Scanner, Span};
use crate::search::plan::Keep;
use crate::search::results::{InValue, Line};
use crate::store::Room;
use crate::store::out_of_memory::tolerating;
use crate::{Error, Result};

/// The longest record that is held in order to be printed. Its offsets have 32 bits.
const LONGEST_HELD: usize = u32::MAX as usize - (1 << 20);

/// What the fragments so far have shown.
#[derive(Default)]
pub(super) struct LongRecord {
    raw: Vec<u8>,
    /// Its bytes and lines in the file, and the length of its sequence.
    len: u64,
    lines: u64,
    sequence: u64,
    has_match: bool,
    matches: u64,
    starts: u64,
    /// In the order of [`Goal::of`].
    crossing: [Vec<Span>; 2],
    /// Once it has a match that is delivered at once: whether the sink wants its matches.
    admitted: Option<bool>,
}

impl Replay<'_> {
    /// Takes the next fragment. The inner error is a record too long to hold.
    pub(in crate::search) fn fragment(
        &mut self,
        mut searched: SearchedFragment,
        scanner: &mut dyn Scanner,
        audit: &mut Audit,
        delivery: &mut Delivery,
    ) -> io::Result<Result<()>> {
        let (mut record, (goals, holds)) = (std::mem::take(&mut self.long), Goal::of(self.plan, self.keep));
        for (which, goal) in goals.into_iter().enumerate() {
            let Some(goal) = goal else { continue };
            let (mut found, crossing) =
                (std::mem::take(&mut searched.findings[which]), std::mem::take(&mut record.crossing[which]));
            if goal == Goal::Spans {
                let (base, mut delivered) =
                    (record.sequence - searched.fragment.context.len() as u64, Ok(true));
                let mut deliver = |span| {
                    delivered = self.deliver_match(&searched, (base, span), &mut record.admitted, delivery);
                    matches!(delivered, Ok(true))
                };
                match found.spans.take().filter(|_| crossing.is_empty()) {
                    Some(spans) => drop(spans.into_iter().all(&mut deliver)),
                    None => found = searched.search(scanner, goal, &crossing, Some(&mut deliver)),
                }
                delivered?;
            } else if goal != Goal::Any && !crossing.is_empty() {
                found = searched.search(scanner, goal, &crossing, None);
            }
            record.has_match |= found.is_any;
            record.matches += if goal == Goal::Count { found.matches } else { 0 };
            (record.starts, record.crossing[which]) = (record.starts + found.starts.count, found.crossing);
        }
        let is_too_long = record.raw.len() + searched.raw.len() > LONGEST_HELD;
        if is_too_long || tolerating(|| record.raw.try_make_room(searched.raw.len())).is_err() {
            let cause = "a record is too long to print (the limit is 4 GiB, or the memory); --bed, -o, -c and -l take any length";
            return Ok(Err(Error::limit(cause)));
        }
        record.raw.extend_from_slice(&searched.raw);
        (record.len, record.lines) = (record.len + searched.len as u64, record.lines + searched.lines as u64);
        record.sequence += (searched.text.len() - searched.fragment.context.len()) as u64;
        delivery.amid_line = !searched.fragment.is_last && record.admitted == Some(true);
        if !searched.fragment.is_last {
            self.long = record;
            return Ok(Ok(()));
        }
        let has_match =
            if self.plan.min_hits > 1 { record.starts >= self.plan.min_hits } else { record.has_match };
        let is_selected = has_match != self.plan.invert;
        if holds {
            return self.block(self.as_block(record, is_selected), scanner, audit, delivery).map(Ok);
        }
        audit.note_block(&Block::default(), 1);
        if matches!(self.keep, Keep::Any | Keep::Count) {
            delivery.count(is_selected.into(), if is_selected { record.matches } else { 0 });
        } else if is_selected && record.admitted.map_or_else(|| delivery.select(self.records, None), Ok)? {
            delivery.selected(
                Line { text: &[], offset: self.offset + record.len - 1, number: self.line },
                &[],
                &[],
            )?;
        }
        (self.offset, self.line, self.records) =
            (self.offset + record.len, self.line + record.lines, self.records + 1);
        Ok(Ok(()))
    }

    /// Delivers a match of a fragment whose text begins at `base` in the sequence. Says whether to go on.
    fn deliver_match(
        &self,
        searched: &SearchedFragment,
        (base, span): (u64, Span),
        admitted: &mut Option<bool>,
        delivery: &mut Delivery,
    ) -> io::Result<bool> {
        if admitted.is_none() {
            *admitted = Some(delivery.select(self.records, None)?);
        }
        if *admitted == Some(false) {
            return Ok(false);
        }
        let (value, record_name) = (&searched.text[..], Some(&*searched.fragment.name));
        let in_value = InValue {
            value,
            range: span.start..span.end.min(value.len()),
            base: Some(base),
            field: None,
            record_name,
        };
        let line = Line { text: &[], offset: self.offset, number: self.line };
        delivery.matched(line, Span { start: 0, end: 0, ..span }, Some(&in_value)).map(|()| true)
    }

    /// A record that was held, as a block of its own. If its matches are wanted, they are found again.
    fn as_block(&self, record: LongRecord, selected: bool) -> Searched {
        let LongRecord { raw, lines, .. } = record;
        let mut searched = Searched {
            len: raw.len(),
            lines: lines as u32,
            records: 1,
            selected: selected.into(),
            ..Searched::default()
        };
        if selected && self.plan.spans {
            self.preamble.layout.parse(&raw, raw.len(), &mut searched.kept);
        } else {
            let end = raw.strip_suffix(&[self.preamble.layout.terminator]).unwrap_or(&raw).len();
            searched.kept.records.push(Record { raw: 0..end as u32, line: 0, values: 0..0 });
        }
        Searched { raw, places: vec![Place { index: 0, offset: 0, selected }], ..searched }
    }
}
