//! Takes the searched fragments of a long FASTA record in order, and gathers what they show.

use std::{io, mem};

use super::fragment::{Goal, SearchedFragment};
use super::select::{Place, Searched};
use crate::input::records::block::Record;
use crate::input::records::layout::Layout;
use crate::search::matcher::Span;
use crate::search::results::{InValue, Line};
use crate::search::select::delivery::Delivery;
use crate::search::select::plan::{Keep, Plan};
use crate::search::selection::{Evidence, Selector};
use crate::store::Room;
use crate::store::out_of_memory::tolerating;
use crate::{Cause, Error, Message, Result, Setting};

/// The longest record that is held in order to be printed. Its offsets have 32 bits.
const LONGEST_HELD: usize = u32::MAX as usize - (1 << 20);

/// What the fragments so far have shown.
#[derive(Default)]
pub(crate) struct LongRecord {
    raw: Vec<u8>,
    /// Its bytes and lines in the file.
    pub len: u64,
    pub lines: u64,
    /// The length of its sequence.
    sequence: u64,
    pub matches_selection: bool,
    pub matches: u64,
    evidence: Evidence,
    crossing: Vec<Span>,
    /// Once it has a match that is delivered at once: whether the sink wants its matches.
    pub admitted: Option<bool>,
}

impl LongRecord {
    /// Takes the next fragment of the record that is number `ordinal` and begins at `start`. The inner error
    /// is a record too long to hold.
    pub(crate) fn add(
        &mut self,
        mut searched: SearchedFragment,
        (plan, keep): (&Plan, Keep),
        (start, ordinal): (Line, u64),
        selector: &mut Selector,
        delivery: &mut Delivery,
    ) -> io::Result<Result<()>> {
        let goal = Goal::of(plan, keep);
        let mut found = mem::take(&mut searched.findings);
        let crossing = mem::take(&mut self.crossing);
        let base = self.sequence - searched.fragment.context.len() as u64;
        let is_settled = goal == Goal::Any || goal == Goal::Evidence && self.matches_selection;
        let mut failure = Ok(());
        let mut each = |span: Span| match goal {
            Goal::Evidence => {
                self.matches_selection = self.evidence.add(&plan.selection, base, &span);
                !self.matches_selection
            }
            Goal::Deliver => {
                let delivered = self.deliver(&searched, (base, span), (start, ordinal), delivery);
                delivered.map_err(|error| failure = Err(error)).unwrap_or(false)
            }
            Goal::Any | Goal::Count => true,
        };
        match found.spans.take().filter(|_| crossing.is_empty()) {
            _ if is_settled => {}
            Some(spans) => _ = spans.into_iter().all(&mut each),
            None => found = searched.search(selector, &crossing, &mut each),
        }
        failure?;
        self.matches_selection |= found.is_any && goal != Goal::Evidence;
        self.matches += if goal == Goal::Count { found.matches } else { 0 };
        self.crossing = found.crossing;
        self.len += searched.len as u64;
        self.lines += searched.lines as u64;
        self.sequence = base + searched.text.len() as u64;
        delivery.amid_record = !searched.fragment.is_last && self.admitted == Some(true);
        Ok(self.hold(&searched.raw))
    }

    fn hold(&mut self, raw: &[u8]) -> Result<()> {
        if self.raw.len() + raw.len() > LONGEST_HELD
            || tolerating(|| self.raw.try_make_room(raw.len())).is_err()
        {
            let cause = "a record is too long to print (the limit is 4 GiB, or the memory)";
            let others = [Setting::Bed, Setting::OnlyMatches, Setting::Count, Setting::FileNames];
            return Err(Error::limit(
                Message::new(Cause::Limit, cause).remedy("{}, {}, {} and {} take any length", others),
            ));
        }
        self.raw.extend_from_slice(raw);
        Ok(())
    }

    /// Delivers a match of a fragment whose text begins at `base` in the sequence. Says whether to go on.
    fn deliver(
        &mut self,
        searched: &SearchedFragment,
        (base, span): (u64, Span),
        (start, ordinal): (Line, u64),
        delivery: &mut Delivery,
    ) -> io::Result<bool> {
        if self.admitted.is_none() {
            self.admitted = Some(delivery.select(ordinal)?);
        }
        if self.admitted == Some(false) {
            return Ok(false);
        }
        let in_value = InValue {
            value: &searched.text,
            range: span.start..span.end.min(searched.text.len()),
            base: Some(base),
            field: None,
            record_name: Some(&searched.fragment.name),
        };
        delivery.matched(start, Span { start: 0, end: 0, ..span }, Some(&in_value)).map(|()| true)
    }

    /// A record that was held, as a block of its own. With `has_values`, its matches can be found again.
    pub(crate) fn into_block(self, layout: &Layout, selected: bool, has_values: bool) -> Searched {
        let Self { raw, lines, .. } = self;
        let mut searched = Searched {
            len: raw.len(),
            lines: lines as u32,
            records: 1,
            selected: selected.into(),
            ..Searched::default()
        };
        if has_values {
            layout.parse(&raw, raw.len(), &mut searched.kept);
        } else {
            let end = raw.strip_suffix(&[layout.terminator]).unwrap_or(&raw).len();
            searched.kept.records.push(Record { raw: 0..end as u32, line: 0, values: 0..0 });
        }
        Searched { raw, places: vec![Place { index: 0, offset: 0, selected, row: None }], ..searched }
    }
}
