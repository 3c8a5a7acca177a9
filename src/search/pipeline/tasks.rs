//! The workers' side of the pipeline: opening files, walking archives, and reading streams part by part.
//!
//! Each task does one step and schedules what follows it, so that other threads can take that up.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::job::{Job, Part, Stream};
use super::opening::Opening;
use crate::Error;
use crate::input::records::request::has_parquet_rows;
use crate::input::source::{Expect, IsWanted};
use crate::input::streams::{Archive, Opened};
use crate::search::files::{Entries, Entry, EntryKind, FolderHandle, MemberName, Name};
use crate::threads::{Start, Work};

/// An open file that waits for its turn counts as this much memory, which keeps their number near 64.
const OPEN_FILE: usize = 256 << 10;

pub(super) enum Event<J: Job> {
    ArchiveBegins(Name),
    StreamBegins(StreamFacts, J::Start),
    Part(Part<J::Content>),
    /// An ordinary file ends with its stream instead.
    ArchiveEnds,
    /// An archive is opened, but its members hide a part of its text. With what it is.
    HiddenText(PathBuf, &'static str),
    Failure(Error),
    FolderLoop(PathBuf),
}

/// What the pipeline itself needs to know about a stream.
pub(super) struct StreamFacts {
    pub name: PathBuf,
    pub is_member: bool,
    pub is_live: bool,
    /// The length of its text, or 0 if that is unknown.
    pub size: u64,
    /// What it is, if that is a format whose text cannot be seen in its bytes.
    pub container: Option<&'static str>,
}

/// What one task has to tell about one file.
pub(super) struct Events<J: Job> {
    pub file: u64,
    pub list: Vec<Event<J>>,
}

pub(super) struct Task<'a, J: Job> {
    /// The files are numbered in order.
    file: u64,
    may_wait: bool,
    step: Step<'a, J>,
}

enum Step<'a, J: Job> {
    NextFile(Entries<'a>),
    /// A file that may wait for ever is not touched before its turn, since the run may end without it.
    OpenInTurn(Box<Entry>),
    NextMember(Box<OpenArchive>),
    NextPart(J::Reader, Then),
}

struct OpenArchive {
    archive: Archive,
    file: Name,
    then: Then,
}

/// What follows once a stream or an archive has been read.
enum Then {
    Nothing,
    EndOfFile,
    /// The next member of the enclosing archive, which could not be read sooner.
    NextMember(Box<OpenArchive>),
}

pub(super) struct Tasks<'a, J> {
    pub job: &'a J,
    pub opening: &'a Opening<'a>,
    /// The work on the files before this one is no longer needed.
    pub first_wanted: Arc<AtomicU64>,
}

impl<'a, J: Job> Task<'a, J> {
    pub(super) fn first(entries: Entries<'a>) -> Self {
        Self { file: 0, may_wait: false, step: Step::NextFile(entries) }
    }
}

impl<'a, J: Job> Work for Tasks<'a, J> {
    type Task = Task<'a, J>;
    type Output = Events<J>;
    type Worker = (J::Worker, FolderHandle);

    fn worker(&self) -> Self::Worker {
        (self.job.worker(), FolderHandle::default())
    }

    fn start(task: &Self::Task) -> Start {
        match task.step {
            Step::OpenInTurn(_) => Start::InTurn,
            _ if task.may_wait => Start::MayWait,
            _ => Start::AnyTime,
        }
    }

    fn run(
        &self,
        Task { file, may_wait, step }: Self::Task,
        (worker, folder): &mut Self::Worker,
        schedule: &mut dyn FnMut(Self::Task),
    ) -> (Events<J>, usize) {
        let mut task =
            Running { tasks: self, file, may_wait, worker, schedule, events: Vec::new(), weight: 0 };
        match step {
            _ if file < self.first_wanted.load(Relaxed) => {}
            Step::NextFile(entries) => task.next_file(entries, folder),
            Step::OpenInTurn(entry) => task.open_file(*entry, folder),
            Step::NextMember(archive) => task.next_member(archive),
            Step::NextPart(reader, then) => task.next_part(reader, then),
        }
        let weight = task.weight + size_of::<Events<J>>() + task.events.capacity() * size_of::<Event<J>>();
        (Events { file, list: task.events }, weight)
    }

    fn stop(&self) {
        self.first_wanted.store(u64::MAX, Relaxed);
    }
}

/// A task while it runs.
struct Running<'r, 'a, J: Job> {
    tasks: &'r Tasks<'a, J>,
    file: u64,
    may_wait: bool,
    worker: &'r mut J::Worker,
    schedule: &'r mut dyn FnMut(Task<'a, J>),
    events: Vec<Event<J>>,
    weight: usize,
}

impl<'a, J: Job> Running<'_, 'a, J> {
    fn schedule(&mut self, step: Step<'a, J>) {
        (self.schedule)(Task { file: self.file, may_wait: self.may_wait, step });
    }

    fn next_file(&mut self, mut entries: Entries<'a>, folder: &mut FolderHandle) {
        let Some(entry) = entries.next() else { return };
        (self.schedule)(Task { file: self.file + 1, may_wait: false, step: Step::NextFile(entries) });
        if entry.may_wait() {
            self.schedule(Step::OpenInTurn(entry.into()));
        } else {
            self.open_file(entry, folder);
        }
    }

    fn open_file(&mut self, entry: Entry, folder: &mut FolderHandle) {
        let opening = self.tasks.opening;
        match entry.kind {
            EntryKind::Loop => return self.events.push(Event::FolderLoop(entry.name.path)),
            // As in grep, a folder that is named gets a count of 0 beside its error.
            EntryKind::Folder => self.events.push(Event::ArchiveBegins(entry.name.clone())),
            _ => {}
        }
        let is_folder = matches!(entry.kind, EntryKind::Folder);
        let (first_wanted, file) = (self.tasks.first_wanted.clone(), self.file);
        let is_wanted: IsWanted = Arc::new(move || file >= first_wanted.load(Relaxed));
        let stream = match opening.open(entry, folder, &is_wanted) {
            Ok(stream) => stream,
            Err(error) => return self.fail(error, if is_folder { Then::EndOfFile } else { Then::Nothing }),
        };
        self.may_wait = stream.is_live || stream.mate.as_ref().is_some_and(|mate| mate.is_live);
        self.weight += if stream.original.is_some() { OPEN_FILE } else { 0 };
        if !opening.opens_archives {
            return self.begin(stream, Then::Nothing);
        }
        match Opened::of(stream.source, opening.options) {
            Ok(Opened::Stream(source)) => self.begin(Stream { source, ..stream }, Then::Nothing),
            Ok(Opened::Archive(archive)) => {
                self.events.push(Event::ArchiveBegins(stream.name.clone()));
                self.enter(OpenArchive { archive, file: stream.name, then: Then::EndOfFile });
            }
            Err(error) => self.fail(error, Then::Nothing),
        }
    }

    fn enter(&mut self, opened: OpenArchive) {
        let archive = &opened.archive;
        self.events.extend(archive.hides_text.map(|kind| Event::HiddenText(archive.name().to_owned(), kind)));
        self.schedule(Step::NextMember(opened.into()));
    }

    fn next_member(&mut self, mut enclosing: Box<OpenArchive>) {
        let member = match enclosing.archive.next() {
            None => return self.go_on(enclosing.then),
            Some(Err(error)) => return self.fail(error, Then::NextMember(enclosing)),
            Some(Ok(member)) => member,
        };
        let opening = self.tasks.opening;
        let file = enclosing.file.clone();
        let is_chosen =
            opening.inside.members.admits_named(Path::new(&*String::from_utf8_lossy(member.name())));
        let then = if member.holds_up_archive() {
            Then::NextMember(enclosing)
        } else {
            self.schedule(Step::NextMember(enclosing));
            Then::Nothing
        };
        match member.open(opening.options, Expect::ANYTHING) {
            Ok(Opened::Stream(source)) if is_chosen => {
                let shown = source.name().to_owned();
                let member = source.member().map(|name| MemberName { in_file: name.to_vec(), shown });
                let name = Name { member, ..file };
                self.begin(
                    Stream { name, source, is_live: false, is_stdin: false, original: None, mate: None },
                    then,
                );
            }
            Ok(Opened::Stream(_)) => self.go_on(then),
            Ok(Opened::Archive(archive)) => self.enter(OpenArchive { archive, file, then }),
            Err(error) => self.fail(error, then),
        }
    }

    fn begin(&mut self, mut stream: Stream, then: Then) {
        let facts = StreamFacts {
            name: stream.name.shown().to_owned(),
            is_member: stream.name.member.is_some(),
            is_live: stream.is_live,
            size: stream.source.size_hint().unwrap_or(0),
            container: stream.source.container().filter(|_| !has_parquet_rows(&mut stream.source)),
        };
        match self.tasks.job.begin(stream) {
            Ok((start, reader)) => {
                self.events.push(Event::StreamBegins(facts, start));
                self.next_part(reader, then);
            }
            Err(error) => self.fail(error.in_file(facts.name), then),
        }
    }

    fn next_part(&mut self, reader: J::Reader, then: Then) {
        let Self { tasks, file, may_wait, worker, schedule, .. } = self;
        let mut then = Some(then);
        let part = tasks.job.next_part(reader, worker, &mut |rest| {
            let step = match (rest, then.take()) {
                (Some(reader), Some(then)) => Step::NextPart(reader, then),
                (None, Some(Then::NextMember(archive))) => Step::NextMember(archive),
                _ => return,
            };
            schedule(Task { file: *file, may_wait: *may_wait, step });
        });
        self.weight += part.weight;
        self.events.push(Event::Part(part));
    }

    fn fail(&mut self, error: Error, then: Then) {
        self.events.push(Event::Failure(error));
        self.go_on(then);
    }

    fn go_on(&mut self, then: Then) {
        match then {
            Then::Nothing => {}
            Then::EndOfFile => self.events.push(Event::ArchiveEnds),
            Then::NextMember(archive) => self.schedule(Step::NextMember(archive)),
        }
    }
}
