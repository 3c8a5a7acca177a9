//! Takes the searched parts of all files in order: begins and ends each file and stream, and passes the parts on.

use std::io::{Seek, SeekFrom};
use std::ops::{ControlFlow, Range};
use std::path::Path;
use std::sync::Arc;

use super::delivery::Delivery;
use super::job::{Content, Search, Start};
use super::lines::stitch::Stitcher;
use super::plan::{Plan, Selectors};
use super::records::replay::Replay;
use crate::search::files::Name;
use crate::search::pipeline::{Audit, Next, Notice, Notices, Receiver};
use crate::search::results::{Origin, Totals};
use crate::search::sink::{Sink, Wants};
use crate::{Error, ErrorKind, Result};

/// What the current stream is read as.
enum Reading<'a> {
    Lines(Stitcher<'a>),
    Records(Box<Replay<'a>>),
    /// No stream has begun.
    Nothing,
}

pub(crate) struct Sequencer<'a> {
    plan: &'a Plan<'a>,
    /// For what no worker could search: lines that straddle pieces, and matches too many to hold.
    selectors: Selectors<'a>,
    delivery: Delivery<'a>,
    notices: Notices<'a>,
    audit: Audit<'a>,
    found: bool,
    file: Arc<Origin<'a>>,
    /// In the streams of the file that have ended.
    records: u64,
    reading: Reading<'a>,
    is_live: bool,
    /// Set while the stream is standard input: the range of it that is the text, if that is known.
    stdin: Option<Option<Range<u64>>>,
}

impl<'a> Sequencer<'a> {
    pub(crate) fn new(plan: &'a Plan, sink: &'a mut dyn Sink, notices: Notices<'a>) -> Self {
        let file = Arc::new(plan.origin(Name::default()));
        Self {
            plan,
            selectors: Selectors::new(plan),
            delivery: Delivery::new(plan, sink, file.clone()),
            notices,
            audit: Audit::new(&plan.request.fields, &plan.options),
            found: false,
            file,
            records: 0,
            reading: Reading::Nothing,
            is_live: false,
            stdin: None,
        }
    }

    pub(crate) fn finish(mut self) -> Result<Totals> {
        self.delivery.finish()?;
        self.audit.finish(&mut self.notices);
        Ok(Totals::of_search(self.found, self.notices.finish()?, self.plan.matcher.describe()))
    }

    fn begin_file(&mut self, origin: Arc<Origin<'a>>) -> Result<()> {
        self.file = origin;
        self.records = 0;
        Ok(self.delivery.begin_file(&self.file)?)
    }

    /// Gives a notice, after the output that came before it.
    fn tell(&mut self, notice: Notice) -> Result<()> {
        self.delivery.flush()?;
        self.notices.tell(notice);
        Ok(())
    }

    fn unreadable(&mut self, error: Error) -> Result<()> {
        // The error counts even if the output has failed too.
        let flushed = self.delivery.flush();
        self.notices.unreadable(error);
        Ok(flushed?)
    }

    fn flush_if_due(&mut self) -> Result<()> {
        if self.is_live || self.plan.line_buffered { Ok(self.delivery.flush()?) } else { Ok(()) }
    }

    /// Delivers a part. The inner error is a record that is too long to hold.
    fn deliver(&mut self, content: Content, is_last: bool) -> Result<Result<()>> {
        let Self { selectors, delivery, audit, notices, .. } = self;
        let selector = selectors.get(&delivery.origin);
        match (&mut self.reading, content) {
            (_, Content::Binary) => delivery.turn_binary(true),
            (Reading::Lines(stitcher), Content::Lines(scanned)) => {
                return Ok(stitcher.piece(&scanned, is_last, selector, delivery)?);
            }
            (Reading::Records(replay), Content::Records(searched)) => {
                replay.block(*searched, selector, audit, notices, delivery)?;
            }
            (Reading::Records(replay), Content::Fragment(searched)) => {
                return Ok(replay.fragment(*searched, selector, audit, delivery)?);
            }
            _ => unreachable!("a stream's parts are of the kind that it began as"),
        }
        Ok(Ok(()))
    }

    /// As in grep, the next reader of standard input goes on after the last record that the limit
    /// allowed, or at the end. A pipe cannot seek, which is no error.
    fn leave_stdin(&self, text: Option<Range<u64>>) {
        let after_last = text.zip(self.delivery.after_last_allowed());
        let place = after_last.map(|(text, after)| SeekFrom::Start(text.end.min(text.start + after)));
        let _ =
            crate::input::source::stdin().and_then(|mut stdin| stdin.seek(place.unwrap_or(SeekFrom::End(0))));
    }
}

impl<'a> Receiver<Search<'a>> for Sequencer<'a> {
    fn begin_archive(&mut self, name: Name) -> Result<()> {
        self.begin_file(self.plan.origin(name).into())
    }

    fn begin_stream(&mut self, Start { origin, keep, is_live, stdin }: Start<'a>) -> Result<()> {
        if origin.name.member.is_none() {
            self.begin_file(origin.clone())?;
        }
        self.reading = match &origin.preamble {
            None => Reading::Lines(Stitcher::new(self.plan, keep, is_live)),
            Some(preamble) => {
                self.audit.begin_file(origin.name.shown(), preamble);
                if self.plan.request.guesses_headers() {
                    let scanner = &mut *self.selectors.get(&origin).scanner;
                    self.audit.check_header(origin.name.shown(), preamble, scanner);
                }
                Reading::Records(Replay::new(self.plan, keep, preamble.clone()).into())
            }
        };
        self.delivery.begin_stream(origin)?;
        self.is_live = is_live;
        self.stdin = stdin;
        Ok(())
    }

    fn part(&mut self, content: Content, is_last: bool) -> Result<Next> {
        // A binary member is read to its end, since the next member lies behind it.
        if !self.delivery.is_stopped_by_binary() {
            if let Err(error) = self.deliver(content, is_last)? {
                return Ok(Next::Failure(error));
            }
            if self.delivery.has_binary_match() {
                let origin = self.delivery.origin.clone();
                self.tell(Notice::BinaryMatch(origin.name.shown()))?;
            }
            self.flush_if_due()?;
        }
        // As in grep, a pipe is used up unless the limit was reached, so that its writer does not fail.
        let drains = self.stdin.is_some() && self.is_live && self.plan.limit() > 1;
        let reads_on =
            !self.delivery.has_reached_limit() && (drains || self.delivery.origin.name.member.is_some());
        Ok(if self.delivery.is_satisfied() && !reads_on { Next::File } else { Next::Part })
    }

    fn end_stream(&mut self, end: Option<Result<()>>) -> Result<()> {
        let origin = self.delivery.origin.clone();
        let name = origin.name.shown();
        let is_satisfied = self.delivery.is_satisfied();
        let read_whole = matches!(end, Some(Ok(()))) && !is_satisfied;
        let reading = std::mem::replace(&mut self.reading, Reading::Nothing);
        // Damage in a member may have cost the members after it too.
        let matters = !is_satisfied || origin.name.member.is_some() && !self.delivery.has_reached_limit();
        if let Some(Err(error)) = end.filter(|_| matters) {
            let error = match (&reading, error.path()) {
                // An error of the source names its file. One that does not is about the next record.
                (Reading::Records(replay), None) if error.kind() == ErrorKind::Limit => {
                    error.at_line(replay.line)
                }
                _ => error,
            };
            self.unreadable(error.in_file(name))?;
        }
        match reading {
            Reading::Lines(stitcher) => self.records += stitcher.lines(),
            Reading::Records(replay) => {
                self.records += replay.records;
                self.audit.end_file(name, read_whole, &mut self.notices);
            }
            Reading::Nothing => {}
        }
        if let Some(text) = self.stdin.take() {
            self.leave_stdin(text);
        }
        Ok(())
    }

    fn end_file(&mut self) -> Result<ControlFlow<()>> {
        self.found |= self.delivery.counted.selected > 0;
        self.delivery.end_file(&self.file, self.records)?;
        self.flush_if_due()?;
        let is_answered = self.found && self.plan.wants == Wants::First;
        Ok(if is_answered { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    fn failure(&mut self, error: Error) -> Result<()> {
        if error.kind() != ErrorKind::Invalid || self.plan.request.is_lines() {
            return self.unreadable(error);
        }
        self.delivery.flush()?;
        self.notices.invalid(error);
        Ok(())
    }

    fn folder_loop(&mut self, path: &Path) -> Result<()> {
        self.tell(Notice::Loop(path))
    }
}
