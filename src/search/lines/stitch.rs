//! Takes the scanned pieces of a file in order, scans the lines that straddle them, and delivers all.

use std::io;

use super::select::Scanned;
use crate::find::next_attempt;
use crate::search::delivery::Delivery;
use crate::search::matcher::{Scanner, Span};
use crate::search::plan::{Binary, Keep, Plan};
use crate::search::results::Line;
use crate::simd::find_byte;
use crate::store::Room;
use crate::store::out_of_memory::tolerating;
use crate::{Error, Result};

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

pub(in crate::search) struct Stitcher<'a> {
    plan: &'a Plan,
    keep: Keep,
    live: bool,
    partial: Partial,
    /// The partial line's offset and number.
    offset: u64,
    number: u64,
}

impl<'a> Stitcher<'a> {
    pub(in crate::search) fn new(plan: &'a Plan, keep: Keep, live: bool) -> Self {
        Self { plan, keep, live, partial: Partial::default(), offset: 0, number: 1 }
    }

    /// Takes the next piece. The inner error is a line too long to hold.
    pub(in crate::search) fn piece(
        &mut self,
        scanned: &Scanned,
        is_last: bool,
        scanner: &mut dyn Scanner,
        delivery: &mut Delivery,
    ) -> io::Result<Result<()>> {
        if scanned.binary {
            delivery.turn_binary(self.plan.binary == Binary::Skip);
        }
        let mut held = self.feed(&scanned.head, scanner, delivery)?;
        if held.is_ok() {
            self.replay(scanned, delivery)?;
            held = self.feed(&scanned.tail, scanner, delivery)?;
        }
        if held.is_ok() && is_last && !self.partial.bytes.is_empty() {
            held = self.feed(&[self.plan.terminator], scanner, delivery)?;
        }
        Ok(held)
    }

    /// Delivers what a worker selected among whole lines.
    fn replay(&mut self, scanned: &Scanned, delivery: &mut Delivery) -> io::Result<()> {
        let kept = Line { text: &scanned.text, offset: self.offset, number: self.number };
        match self.keep {
            Keep::Any | Keep::Count => delivery.count(scanned.selected, scanned.matches),
            Keep::Text => delivery.batch(scanned.selected, kept, None)?,
            _ if self.plan.uses_batches() => delivery.batch(scanned.selected, kept, Some(&scanned.picks))?,
            _ => self.one_by_one(scanned, kept, delivery)?,
        }
        self.offset += scanned.len as u64;
        self.number += scanned.lines;
        Ok(())
    }

    fn one_by_one(&self, scanned: &Scanned, kept: Line, delivery: &mut Delivery) -> io::Result<()> {
        // Passes the lines from one offset and index up to another, for the context that they may be.
        let pass = |delivery: &mut Delivery, from: (usize, u64), to: (usize, u64)| match self.keep {
            Keep::Everything => {
                let (offset, number) = (kept.offset + from.0 as u64, kept.number + from.1);
                delivery.pass_lines(Line { text: &kept.text[from.0..to.0], offset, number }, to.1 - from.1)
            }
            _ => Ok(()),
        };
        let mut unseen = (0, 0);
        for pick in &scanned.picks {
            pass(delivery, unseen, (pick.offset, pick.index))?;
            let line = pick.line(kept);
            if !delivery.select(line.number, None)? {
                // Past the limit, the line is context like any other.
                unseen = (pick.offset, pick.index);
                break;
            }
            delivery.selected(line, &scanned.spans[pick.spans.clone()], &[])?;
            unseen = (pick.text.end + 1, pick.index + 1);
        }
        pass(delivery, unseen, (kept.text.len(), scanned.lines))
    }

    /// Takes bytes that no worker has scanned. The inner error is a line too long to hold.
    fn feed(
        &mut self,
        mut bytes: &[u8],
        scanner: &mut dyn Scanner,
        delivery: &mut Delivery,
    ) -> io::Result<Result<()>> {
        while !bytes.is_empty() && !delivery.is_satisfied() {
            let terminator = find_byte(self.plan.terminator, bytes);
            let part = bytes.split_off(..terminator.map_or(bytes.len(), |at| at + 1)).unwrap_or_default();
            let held = &mut self.partial.bytes;
            if (held.len() + part.len()) as u64 > LONGEST_LINE
                || tolerating(|| held.try_make_room(part.len())).is_err()
            {
                let cause = "a line is too long to print (the limit is 4 GiB, or the memory); -o, -c, -l and -q take any length";
                let error = Error::limit(cause).in_file(&delivery.origin.path);
                // Lines are counted only where something needs their numbers.
                let known = self.plan.numbered || self.offset == 0;
                return Ok(Err(if known { error.at_line(self.number) } else { error }));
            }
            held.extend_from_slice(part);
            if terminator.is_some() {
                self.finish_line(scanner, delivery)?;
            } else if !self.plan.holds_lines() && (self.live || held.len() >= self.partial.from + PORTION) {
                self.release_decided(scanner, delivery)?;
            }
        }
        Ok(Ok(()))
    }

    /// Searches the partial line's starts before `end`.
    fn search(&mut self, end: usize, scanner: &mut dyn Scanner, delivery: &mut Delivery) -> io::Result<()> {
        let Self { plan, partial, .. } = self;
        if partial.matched.is_some_and(|wanted| !(wanted && plan.spans)) {
            partial.from = end;
            return Ok(());
        }
        let line = Line { text: &partial.bytes, offset: self.offset + partial.dropped, number: self.number };
        let mut take = |span: Span| {
            let wanted = match partial.matched {
                Some(wanted) => wanted,
                None => *partial.matched.insert(!plan.invert && delivery.select(line.number, None)?),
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
        let resume = scanner.scan(line.text, partial.from..end, &mut |span| {
            more = take(span);
            matches!(more, Ok(true))
        });
        partial.from = if more? { resume.clamp(end, line.text.len()) } else { end };
        Ok(())
    }

    /// Searches what is decided of a long line, and drops it.
    fn release_decided(&mut self, scanner: &mut dyn Scanner, delivery: &mut Delivery) -> io::Result<()> {
        let Partial { bytes, from, attempt, .. } = &mut self.partial;
        if bytes.len() < *attempt {
            return Ok(());
        }
        let end = scanner.decided(bytes, *from);
        *attempt = if end > *from { 0 } else { next_attempt(bytes.len(), *from) };
        if end > *from {
            delivery.amid_line = self.plan.spans;
            self.search(end, scanner, delivery)?;
            let done = self.partial.from.saturating_sub(scanner.look_behind());
            self.partial.bytes.drain(..done);
            self.partial.dropped += done as u64;
            self.partial.from -= done;
        }
        Ok(())
    }

    /// Whether the finished line has enough matches, if that can be told without listing them.
    fn has_match(&self, scanner: &mut dyn Scanner) -> Option<bool> {
        let (Partial { bytes: line, from, dropped, .. }, mut found) = (&self.partial, Vec::new());
        match scanner.counter() {
            Some(counter) => counter.lines(line, line.len(), 1, &mut found),
            None if self.plan.spans || (*from, *dropped) != (0, 0) => return None,
            None => scanner.lines(line, line.len(), self.plan.terminator, 1, &mut found),
        }
        Some(!found.is_empty())
    }

    fn finish_line(&mut self, scanner: &mut dyn Scanner, delivery: &mut Delivery) -> io::Result<()> {
        match self.has_match(scanner) {
            Some(false) => {}
            Some(true) if !self.plan.spans => {
                self.partial.matched = Some(!self.plan.invert && delivery.select(self.number, None)?);
            }
            _ => self.search(self.partial.bytes.len(), scanner, delivery)?,
        }
        delivery.amid_line = false;
        let Partial { bytes, dropped, matched, spans, .. } = &self.partial;
        let whole = Line { text: bytes, offset: self.offset + dropped, number: self.number };
        let wanted = match *matched {
            Some(wanted) => wanted,
            None => self.plan.invert && delivery.select(self.number, None)?,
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
