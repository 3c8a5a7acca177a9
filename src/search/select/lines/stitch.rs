//! Takes the scanned pieces of a file in order, scans the lines that straddle them, and delivers all.

use std::io;

use super::select::Scanned;
use crate::find::next_attempt;
use crate::search::matcher::Span;
use crate::search::results::Line;
use crate::search::select::delivery::Delivery;
use crate::search::select::plan::{Keep, Plan};
use crate::search::selection::Selector;
use crate::simd::find_byte;
use crate::store::Room;
use crate::store::out_of_memory::tolerating;
use crate::{Cause, Error, Message, Result, Setting};

/// A line that is not printed whole is scanned and let go in portions of this size.
const PORTION: usize = 1 << 20;
/// The longest line that is held in order to be printed.
const LONGEST_LINE: u64 = 4 << 30;

/// The line that is not complete yet.
#[derive(Default)]
struct Partial {
    /// Its bytes, from `dropped` on.
    bytes: Vec<u8>,
    dropped: u64,
    /// Where in `bytes` the search goes on.
    from: usize,
    /// The length of `bytes` at which to ask again what is decided.
    attempt: usize,
    /// Once it has a match: whether the sink wants its matches.
    matched: Option<bool>,
    spans: Vec<Span>,
}

pub(crate) struct Stitcher<'a> {
    plan: &'a Plan<'a>,
    keep: Keep,
    live: bool,
    partial: Partial,
    /// The partial line's offset and number.
    offset: u64,
    number: u64,
}

impl<'a> Stitcher<'a> {
    pub(crate) fn new(plan: &'a Plan, keep: Keep, live: bool) -> Self {
        Self { plan, keep, live, partial: Partial::default(), offset: 0, number: 1 }
    }

    /// The number of lines so far, if lines are counted.
    pub(crate) fn lines(&self) -> u64 {
        self.number - 1
    }

    /// Takes the next piece. The inner error is a line too long to hold.
    pub(crate) fn piece(
        &mut self,
        scanned: &Scanned,
        is_last: bool,
        selector: &mut Selector,
        delivery: &mut Delivery,
    ) -> io::Result<Result<()>> {
        if scanned.is_binary {
            delivery.turn_binary(false);
        }
        let mut held = self.feed(&scanned.head, selector, delivery)?;
        if held.is_ok() {
            self.replay(scanned, delivery)?;
            held = self.feed(&scanned.tail, selector, delivery)?;
        }
        if held.is_ok() && is_last && !self.partial.bytes.is_empty() {
            held = self.feed(&[self.plan.terminator], selector, delivery)?;
        }
        Ok(held)
    }

    /// Delivers what a worker selected among whole lines.
    fn replay(&mut self, scanned: &Scanned, delivery: &mut Delivery) -> io::Result<()> {
        let kept = Line { text: &scanned.text, offset: self.offset, number: self.number };
        match self.keep {
            Keep::Any | Keep::Count => delivery.count(scanned.counted.selected, scanned.counted.matches),
            _ if scanned.is_formatted => delivery.formatted(scanned.counted, &scanned.text)?,
            _ => scanned.deliver_picks(self.keep, kept, delivery)?,
        }
        self.offset += scanned.len as u64;
        self.number += scanned.lines;
        Ok(())
    }

    /// Takes bytes that no worker has scanned. The inner error is a line too long to hold.
    fn feed(
        &mut self,
        mut bytes: &[u8],
        selector: &mut Selector,
        delivery: &mut Delivery,
    ) -> io::Result<Result<()>> {
        while !bytes.is_empty() && !delivery.is_satisfied() {
            let terminator = find_byte(self.plan.terminator, bytes);
            let part = bytes.split_off(..terminator.map_or(bytes.len(), |at| at + 1)).unwrap_or_default();
            let held = &mut self.partial.bytes;
            if (held.len() + part.len()) as u64 > LONGEST_LINE
                || tolerating(|| held.try_make_room(part.len())).is_err()
            {
                let cause = "a line is too long to print (the limit is 4 GiB, or the memory)";
                let others = [Setting::OnlyMatches, Setting::Count, Setting::FileNames, Setting::Quiet];
                let error = Error::limit(
                    Message::new(Cause::Limit, cause).remedy("{}, {}, {} and {} take any length", others),
                );
                // Lines are counted only where something needs their numbers.
                let known = self.plan.numbered || self.offset == 0;
                return Ok(Err(if known { error.at_line(self.number) } else { error }));
            }
            held.extend_from_slice(part);
            if terminator.is_some() {
                self.finish_line(selector, delivery)?;
            } else if !self.plan.holds_lines() && (self.live || held.len() >= self.partial.from + PORTION) {
                self.release_decided(selector, delivery)?;
            }
        }
        Ok(Ok(()))
    }

    /// Searches the partial line's starts before `end`.
    fn search(&mut self, end: usize, selector: &mut Selector, delivery: &mut Delivery) -> io::Result<()> {
        let Self { plan, partial, .. } = self;
        if partial.matched.is_some_and(|wanted| !(wanted && plan.spans)) {
            partial.from = end;
            return Ok(());
        }
        let line = Line { text: &partial.bytes, offset: self.offset + partial.dropped, number: self.number };
        let mut take = |span: Span| {
            let wanted = match partial.matched {
                Some(wanted) => wanted,
                None => *partial.matched.insert(!plan.selection.invert && delivery.select(line.number)?),
            };
            if wanted && plan.spans {
                if plan.gives_records() {
                    partial.spans.push(span)
                } else {
                    delivery.matched(line, span, None)?
                }
            }
            io::Result::Ok(wanted && plan.spans)
        };
        let mut more = Ok(true);
        let resume = selector.scanner.scan(line.text, partial.from..end, &mut |span| {
            more = take(span);
            matches!(more, Ok(true))
        });
        partial.from = if more? { resume.clamp(end, line.text.len()) } else { end };
        Ok(())
    }

    /// Searches what is decided of a long line, and drops it.
    fn release_decided(&mut self, selector: &mut Selector, delivery: &mut Delivery) -> io::Result<()> {
        let Partial { bytes, from, attempt, .. } = &mut self.partial;
        if bytes.len() < *attempt {
            return Ok(());
        }
        let end = selector.scanner.decided(bytes, *from);
        *attempt = if end > *from { 0 } else { next_attempt(bytes.len(), *from) };
        if end > *from {
            delivery.amid_record = self.plan.spans;
            self.search(end, selector, delivery)?;
            let done = self.partial.from.saturating_sub(selector.scanner.look_behind());
            self.partial.bytes.drain(..done);
            self.partial.dropped += done as u64;
            self.partial.from -= done;
        }
        Ok(())
    }

    /// Whether the finished line has enough matches, if that can be told without listing them.
    fn has_match(&self, selector: &mut Selector) -> Option<bool> {
        let Partial { bytes: line, from, dropped, .. } = &self.partial;
        let is_begun = (*from, *dropped) != (0, 0);
        let needs_listing = !self.plan.selection.has_conditions() && (self.plan.spans || is_begun);
        (!needs_listing).then(|| !selector.matching_lines(line, line.len(), 1).is_empty())
    }

    fn finish_line(&mut self, selector: &mut Selector, delivery: &mut Delivery) -> io::Result<()> {
        match self.has_match(selector) {
            Some(false) => {}
            Some(true) if !self.plan.spans => {
                self.partial.matched = Some(!self.plan.selection.invert && delivery.select(self.number)?);
            }
            _ => self.search(self.partial.bytes.len(), selector, delivery)?,
        }
        delivery.amid_record = false;
        let Partial { bytes, dropped, matched, spans, .. } = &self.partial;
        let whole = Line { text: bytes, offset: self.offset + dropped, number: self.number };
        let wanted = match *matched {
            Some(wanted) => wanted,
            None => self.plan.selection.invert && delivery.select(self.number)?,
        };
        if wanted {
            delivery.selected(Line { text: &bytes[..bytes.len() - 1], ..whole }, spans, &[])?;
        } else if self.keep == Keep::Everything {
            delivery.pass_lines(whole, 1)?;
        }
        self.offset += dropped + bytes.len() as u64;
        self.number += 1;
        let mut bytes = std::mem::take(&mut self.partial.bytes);
        bytes.clear();
        self.partial = Partial { bytes, ..Partial::default() };
        Ok(())
    }
}
