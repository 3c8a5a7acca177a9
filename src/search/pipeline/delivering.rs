//! The calling thread's side of the pipeline: it hands the workers' events to a receiver, in order.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::doubts::Doubts;
use super::job::{Job, Next, Part, Receiver};
use super::opening::Opening;
use super::tasks::{Event, Events, StreamFacts, Task, Tasks};
use crate::progress::Reporter;
use crate::search::files::Entries;
use crate::{Cause, Message, Result, threads};

/// Does `job` for all `entries`, and gives the results to `receiver`.
pub(crate) fn run<J: Job>(
    job: &J,
    receiver: &mut dyn Receiver<J>,
    entries: Entries,
    opening: &Opening,
    progress: &Reporter,
) -> Result<()> {
    let first_wanted = Arc::new(AtomicU64::new(0));
    let tasks = Tasks { job, opening, first_wanted: first_wanted.clone() };
    let doubts = Doubts::new(opening.options, opening.opens_archives);
    let mut state = Delivering {
        receiver,
        progress,
        doubts,
        first_wanted,
        stream: None,
        bytes_done: 0,
        has_archive: false,
        has_member: false,
    };
    threads::run(&tasks, Task::first(entries), opening.threads, &mut |events| state.take_all(events))?;
    state.doubts.warn();
    if state.has_archive && !state.has_member && !opening.inside.members.is_empty() {
        opening
            .options
            .warn(Message::new(Cause::Other, "no member of any archive has a name that was asked for"));
    }
    Ok(())
}

struct Delivering<'a, J: Job> {
    receiver: &'a mut dyn Receiver<J>,
    progress: &'a Reporter,
    doubts: Doubts<'a>,
    first_wanted: Arc<AtomicU64>,
    /// The stream that has begun and not ended.
    stream: Option<StreamFacts>,
    bytes_done: u64,
    /// Whether any archive, and any member of one, has begun.
    has_archive: bool,
    has_member: bool,
}

impl<J: Job> Delivering<'_, J> {
    fn take_all(&mut self, Events { file, list }: Events<J>) -> Result<ControlFlow<()>> {
        for event in list {
            if file >= self.first_wanted.load(Relaxed) && self.take(event)? {
                self.first_wanted.fetch_max(file + 1, Relaxed);
                return self.receiver.end_file();
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Returns whether the file ends with `event`.
    fn take(&mut self, event: Event<J>) -> Result<bool> {
        match event {
            Event::ArchiveBegins(name) => {
                self.has_archive = true;
                self.receiver.begin_archive(name)?;
            }
            Event::StreamBegins(facts, start) => {
                self.doubts.begin_stream(&facts.name, facts.container, facts.is_live);
                self.has_member |= facts.is_member;
                self.stream = Some(facts);
                self.bytes_done = 0;
                self.receiver.begin_stream(start)?;
            }
            Event::Part(part) => return self.take_part(part),
            Event::ArchiveEnds => return Ok(true),
            Event::HiddenText(name, kind) => self.doubts.begin_stream(&name, Some(kind), false),
            Event::Failure(error) => self.receiver.failure(error)?,
            Event::FolderLoop(path) => self.receiver.folder_loop(&path)?,
        }
        Ok(false)
    }

    fn take_part(&mut self, Part { content, len, end, misread, .. }: Part<J::Content>) -> Result<bool> {
        // A member that has failed may have more parts.
        let Some(stream) = &self.stream else { return Ok(false) };
        self.bytes_done += len as u64;
        self.progress.report("searching", self.bytes_done, stream.size)?;
        if let Some(misread) = misread {
            self.doubts.add_misread(&stream.name, misread, stream.is_live);
        }
        let (end, ends_file) = match self.receiver.part(content, matches!(end, Some(Ok(()))))? {
            Next::Part if end.is_none() => return Ok(false),
            Next::Part => (end, !stream.is_member),
            Next::Failure(error) => (Some(Err(error)), !stream.is_member),
            Next::File => (end, true),
        };
        self.stream = None;
        self.receiver.end_stream(end)?;
        Ok(ends_file)
    }
}
