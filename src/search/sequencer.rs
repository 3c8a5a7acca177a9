//! Takes the searched parts of all files in order: begins and ends each file, and passes its parts on.

use std::io::{self, Seek, SeekFrom};
use std::ops::Range;

use super::delivery::Delivery;
use super::files::{Entry, Kind};
use super::lines::stitch::Stitcher;
use super::matcher::{Matcher, Scanner};
use super::notices::Notice;
use super::open_file::{Part, Start};
use super::plan::Plan;
use super::records::audit::Audit;
use super::records::replay::Replay;
use super::results::Totals;
use super::sink::Wants;
use crate::progress::Reporter;
use crate::{Error, ErrorKind, Result};

/// One step of a file.
#[derive(Default)]
pub(super) struct Step {
    /// With the first step: the file, and how it is read if it could be opened.
    pub opened: Option<(Entry, Option<Start>)>,
    pub part: Part,
    /// With the last: whether it was read to its end.
    pub end: Option<Result<()>>,
}

/// What the scheduler should do after a step.
pub(super) enum Flow {
    Go,
    NextFile,
    Stop,
}

/// What the current file is read as.
enum Reading<'a> {
    Lines(Stitcher<'a>),
    Records(Replay<'a>),
    /// A folder that is not searched.
    Nothing,
}

pub(super) struct Sequencer<'a> {
    plan: &'a Plan,
    matcher: &'a Matcher<'a>,
    /// For what no worker could search: lines that straddle pieces, and matches too many to hold.
    scanner: Box<dyn Scanner + 'a>,
    delivery: Delivery<'a>,
    audit: Audit<'a>,
    progress: &'a Reporter,
    /// The bytes of the current file's text that are done, and all of them or 0.
    done: (u64, u64),
    warned_of_misread: bool,
    reading: Reading<'a>,
    live: bool,
    /// Set while the file is standard input: the range of it that is the text, if that is known.
    stdin: Option<Option<Range<u64>>>,
}

impl<'a> Sequencer<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        matcher: &'a Matcher,
        delivery: Delivery<'a>,
        progress: &'a Reporter,
    ) -> Self {
        let (scanner, audit) = (matcher.scanner(), Audit::new(&plan.request.fields, &plan.options));
        let (reading, live, stdin) = (Reading::Nothing, false, None);
        Self {
            plan,
            matcher,
            scanner,
            delivery,
            audit,
            progress,
            done: (0, 0),
            warned_of_misread: false,
            reading,
            live,
            stdin,
        }
    }

    pub(super) fn step(&mut self, Step { opened, part, mut end }: Step) -> io::Result<Flow> {
        if let Some((entry, start)) = opened
            && !self.begin(entry, start)?
        {
            return Ok(Flow::NextFile);
        }
        self.done.0 += part.len() as u64;
        self.progress.report("searching", self.done.0, self.done.1)?;
        let Self { scanner, delivery, audit, .. } = self;
        match (&mut self.reading, part) {
            (Reading::Lines(stitcher), Part::Lines(scanned)) => {
                let is_last = matches!(end, Some(Ok(())));
                if let Err(error) = stitcher.piece(&scanned, is_last, &mut **scanner, delivery)? {
                    end = Some(Err(error));
                }
            }
            (Reading::Records(_), Part::Binary) => delivery.turn_binary(true),
            (Reading::Records(replay), Part::Records(searched)) => {
                replay.block(*searched, &mut **scanner, audit, delivery)?
            }
            (Reading::Records(replay), Part::Fragment(searched)) => {
                if let Err(error) = replay.fragment(*searched, &mut **scanner, audit, delivery)? {
                    end = Some(Err(error));
                }
            }
            _ => {}
        }
        if let Reading::Records(replay) = &self.reading {
            // An error of the source names its file. One that does not is about the next record.
            let located = |error: Error| match error.path() {
                None if error.kind() == ErrorKind::Limit => error.at_line(replay.line),
                _ => error,
            };
            end = end.map(|end| end.map_err(|error| located(error).in_file(&delivery.origin.path)));
        }
        // As in grep, a pipe is used up unless the limit was reached, so that its writer does not fail.
        let drains = self.stdin.is_some() && self.live && self.delivery.is_cut_short_by_binary();
        let ended = end.is_some() || self.delivery.is_satisfied() && !drains;
        if ended {
            self.end(end)?;
        }
        if self.live || self.plan.line_buffered {
            self.delivery.flush()?;
        }
        Ok(match ended {
            true if self.plan.wants == Wants::First && self.delivery.found() => Flow::Stop,
            true => Flow::NextFile,
            false => Flow::Go,
        })
    }

    /// False if there is nothing to read or to count.
    fn begin(&mut self, entry: Entry, start: Option<Start>) -> io::Result<bool> {
        let is_stdin = entry.is_stdin();
        match entry.kind {
            Kind::Failed(error) if error.kind() == ErrorKind::Invalid && !self.plan.request.is_lines() => {
                self.delivery.flush()?;
                self.delivery.notices.invalid(error);
                return Ok(false);
            }
            Kind::Failed(error) => return self.delivery.unreadable(error).map(|()| false),
            Kind::Loop => return self.delivery.tell(Notice::Loop(&entry.name)).map(|()| false),
            _ => {
                let are_lines = start.as_ref().is_some_and(|start| start.preamble.is_none());
                self.delivery.begin(entry.name, entry.is_one_of_several, are_lines);
            }
        }
        (self.reading, self.live, self.stdin) = (Reading::Nothing, false, None);
        let Some(Start { keep, live, size, stdin_range, preamble, container, misread }) = start else {
            return Ok(true);
        };
        (self.live, self.stdin, self.done) = (live, is_stdin.then_some(stdin_range), (0, size));
        let path = &self.delivery.origin.path;
        if let Some(container) = container {
            self.plan.options.warn(format_args!("{}: this is {container}, whose text may be missed: it is searched as it is; unpack or convert it, or confirm with --raw", path.display()));
        }
        let warning = misread.and_then(|misread| misread.warning(self.delivery.origin.target));
        if let Some(warning) = warning.filter(|_| !std::mem::replace(&mut self.warned_of_misread, true)) {
            self.plan.options.warn(format_args!("{}: {warning}", path.display()));
        }
        self.reading = match preamble {
            None => Reading::Lines(Stitcher::new(self.plan, keep, live)),
            Some(preamble) => {
                self.audit.begin_file(path, &preamble);
                Reading::Records(Replay::new(self.plan, keep, preamble))
            }
        };
        Ok(true)
    }

    /// `end` is absent if the file was not read to its end.
    fn end(&mut self, end: Option<Result<()>>) -> io::Result<()> {
        let delivery = &mut self.delivery;
        let read_whole = matches!(end, Some(Ok(()))) && !delivery.is_satisfied();
        if let Some(Err(error)) = end.filter(|_| !delivery.is_satisfied()) {
            delivery.unreadable(error)?;
        }
        if let Reading::Records(_) = self.reading {
            self.audit.end_file(&delivery.origin.path, read_whole, &mut delivery.notices);
        }
        // As in grep, the next reader of standard input goes on after the last record that the limit
        // allowed, or at the end. A pipe cannot seek, which is no error.
        if let Some(range) = self.stdin.take() {
            let after_last = range.zip(delivery.after_last_allowed());
            let place = after_last.map(|(range, after)| SeekFrom::Start(range.end.min(range.start + after)));
            let _ = crate::input::source::stdin()
                .and_then(|mut stdin| stdin.seek(place.unwrap_or(SeekFrom::End(0))));
        }
        delivery.end()
    }

    pub(super) fn finish(mut self) -> Result<Totals> {
        self.delivery.flush()?;
        self.audit.finish(&mut self.delivery.notices);
        let found = self.delivery.found();
        self.delivery.notices.finish(found, self.matcher.describe())
    }
}
