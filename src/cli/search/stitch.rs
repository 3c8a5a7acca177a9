//! Takes the scanned pieces in order, scans the lines that straddle them, and feeds the printer.

use std::io;

use super::flags::{Binary, Keep, Mode, Plan};
use super::print::{Line, Printer};
use super::schedule::Step;
use super::select::{Pick, Scanned};
use super::walk::Kind;
use super::{Matcher, Searcher, Span};
use crate::cli::Outcome;
use crate::simd::find_byte;
use crate::store::out_of_memory::tolerating;
use crate::{Error, Result};

/// A line that is not printed whole is scanned and let go in portions of this size.
const PORTION: usize = 1 << 20;
/// The bytes before such a portion that are kept as its context.
const CONTEXT: usize = 64;
/// The longest line that is held in order to be printed.
const LONGEST_LINE: u64 = 4 << 30;

/// What the scheduler should do after a step.
pub(super) enum Flow {
    Go,
    NextFile,
    Stop,
}

/// The line that is not complete yet.
#[derive(Default)]
struct Partial {
    /// Its bytes, from `dropped` on.
    bytes: Vec<u8>,
    dropped: u64,
    /// Where in `bytes` the search goes on.
    from: usize,
    /// Once it has a match: whether the printer wants its matches.
    matched: Option<bool>,
    spans: Vec<Span>,
}

pub(super) struct Stitcher<'a> {
    plan: &'a Plan,
    searcher: Box<dyn Searcher + Send + 'a>,
    printer: Printer<'a>,
    keep: Keep,
    live: bool,
    partial: Partial,
    /// The partial line's offset and number.
    offset: u64,
    number: u64,
}

impl<'a> Stitcher<'a> {
    pub(super) fn new(plan: &'a Plan, matcher: &'a dyn Matcher, printer: Printer<'a>) -> Self {
        let (searcher, partial) = (matcher.searcher(), Partial::default());
        Self { plan, searcher, printer, keep: Keep::Any, live: false, partial, offset: 0, number: 1 }
    }

    pub(super) fn outcome(&self) -> Outcome {
        self.printer.outcome()
    }

    pub(super) fn step(&mut self, Step { opened, scanned, mut end }: Step) -> io::Result<Flow> {
        if let Some((entry, live)) = opened {
            match entry.kind {
                Kind::Failed(error) => return self.printer.fail(&error).map(|()| Flow::NextFile),
                Kind::Loop => return self.printer.warn_of_loop(&entry.name).map(|()| Flow::NextFile),
                _ => self.printer.begin(entry.name, entry.named),
            }
            (self.keep, self.live) = (self.plan.keep(entry.named), live);
            (self.partial, self.offset, self.number) = (Partial::default(), 0, 1);
        }
        if scanned.binary {
            self.printer.turn_binary(self.plan.binary == Binary::WithoutMatch);
        }
        let mut held = self.feed(&scanned.head)?;
        if held.is_ok() {
            self.replay(&scanned)?;
            held = self.feed(&scanned.tail)?;
        }
        if held.is_err() {
            end = Some(held);
        } else if matches!(end, Some(Ok(()))) && !self.partial.bytes.is_empty() {
            end = Some(self.feed(&[self.plan.terminator])?);
        }

        let ended = end.is_some() || self.printer.is_satisfied();
        if let Some(Err(error)) = end.filter(|_| !self.printer.is_satisfied()) {
            self.printer.fail(&error)?;
        }
        if ended {
            self.printer.end()?;
        }
        if self.live || self.plan.prompt {
            self.printer.flush()?;
        }
        Ok(match ended {
            true if self.plan.mode == Mode::Quiet && self.outcome() == Outcome::Done => Flow::Stop,
            true => Flow::NextFile,
            false => Flow::Go,
        })
    }

    /// Prints what a worker selected among whole lines.
    fn replay(&mut self, scanned: &Scanned) -> io::Result<()> {
        let line = |text, offset: usize, index: u64| Line {
            text,
            offset: self.offset + offset as u64,
            number: self.number + index,
        };
        if matches!(self.keep, Keep::Any | Keep::Count | Keep::Text) {
            self.printer.in_bulk(scanned.selected, scanned.matches, &scanned.text)?;
        }
        let picked = |pick: &Pick| line(&scanned.text[pick.text.clone()], pick.offset, pick.index);
        let picks = if self.plan.prints_plainly() {
            self.printer.plain_lines(scanned.picks.iter().map(picked))?;
            &[][..]
        } else {
            &scanned.picks
        };
        // The offset and the index of the first line that the printer has not seen.
        let mut unseen = (0, 0);
        for pick in picks {
            if self.keep == Keep::Everything {
                self.printer.pass(
                    line(&scanned.text[unseen.0..pick.offset], unseen.0, unseen.1),
                    pick.index - unseen.1,
                )?;
                unseen = (pick.text.end + 1, pick.index + 1);
            }
            let picked = picked(pick);
            if self.printer.select(picked.number)? {
                self.printer.selected(picked, &scanned.spans[pick.spans.clone()])?;
            } else if self.keep == Keep::Everything {
                // Past `-m`, the line is context like any other.
                unseen = (pick.offset, pick.index);
                break;
            }
        }
        if self.keep == Keep::Everything {
            self.printer
                .pass(line(&scanned.text[unseen.0..], unseen.0, unseen.1), scanned.lines - unseen.1)?;
        }
        self.offset += scanned.len as u64;
        self.number += scanned.lines;
        Ok(())
    }

    /// Takes bytes that no worker has scanned. The inner error is a line too long to hold.
    fn feed(&mut self, mut bytes: &[u8]) -> io::Result<Result<()>> {
        while !bytes.is_empty() && !self.printer.is_satisfied() {
            let terminator = find_byte(self.plan.terminator, bytes);
            let part = bytes.split_off(..terminator.map_or(bytes.len(), |at| at + 1)).unwrap_or_default();
            let held = &mut self.partial.bytes;
            if (held.len() + part.len()) as u64 > LONGEST_LINE
                || tolerating(|| held.try_reserve(part.len())).is_err()
            {
                let cause = "a line is too long to print (the limit is 4 GiB, or the memory); -o, -c, -l and -q take any length";
                let error = Error::limit(cause).in_file(self.printer.name());
                // Lines are counted only where something needs their numbers.
                let known = self.plan.numbered || self.offset == 0;
                return Ok(Err(if known { error.at_line(self.number) } else { error }));
            }
            held.extend_from_slice(part);
            if terminator.is_some() {
                self.finish_line()?;
            } else if !self.plan.holds_lines() && (self.live || held.len() >= self.partial.from + PORTION) {
                self.let_go()?;
            }
        }
        Ok(Ok(()))
    }

    /// Searches the partial line's starts before `end`.
    fn search(&mut self, end: usize) -> io::Result<()> {
        let Self { plan, printer, partial, .. } = self;
        if partial.matched.is_some_and(|wanted| !(wanted && plan.spans)) {
            partial.from = end;
            return Ok(());
        }
        let line = Line { text: &partial.bytes, offset: self.offset + partial.dropped, number: self.number };
        let mut take = |span: Span| {
            let wanted = match partial.matched {
                Some(wanted) => wanted,
                None => *partial.matched.insert(!plan.invert && printer.select(line.number)?),
            };
            if wanted && plan.spans {
                if plan.mode == Mode::Lines {
                    partial.spans.push(span)
                } else {
                    printer.matched(line, span)?
                }
            }
            io::Result::Ok(wanted && plan.spans)
        };
        let mut more = Ok(true);
        let resume = self.searcher.scan(line.text, partial.from..end, &mut |span| {
            more = take(span);
            matches!(more, Ok(true))
        });
        partial.from = if more? { resume.clamp(end, line.text.len()) } else { end };
        Ok(())
    }

    /// Searches what is decided of a long line, and drops it.
    fn let_go(&mut self) -> io::Result<()> {
        let end = self.searcher.decided(&self.partial.bytes, self.partial.from);
        if end > self.partial.from {
            self.printer.amid_line = self.plan.spans;
            self.search(end)?;
            let done = self.partial.from.saturating_sub(CONTEXT);
            self.partial.bytes.drain(..done);
            self.partial.dropped += done as u64;
            self.partial.from -= done;
        }
        Ok(())
    }

    fn finish_line(&mut self) -> io::Result<()> {
        self.search(self.partial.bytes.len())?;
        self.printer.amid_line = false;
        let Partial { bytes, dropped, matched, spans, .. } = &self.partial;
        let whole = Line { text: bytes, offset: self.offset, number: self.number };
        let wanted = match *matched {
            Some(wanted) => wanted,
            None => self.plan.invert && self.printer.select(self.number)?,
        };
        if wanted {
            self.printer.selected(Line { text: &bytes[..bytes.len() - 1], ..whole }, spans)?;
        } else if self.keep == Keep::Everything {
            self.printer.pass(whole, 1)?;
        }
        self.offset += dropped + bytes.len() as u64;
        self.number += 1;
        let mut bytes = std::mem::take(&mut self.partial.bytes);
        bytes.clear();
        self.partial = Partial { bytes, ..Partial::default() };
        Ok(())
    }
}
