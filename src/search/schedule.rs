//! The threads. Each takes the earliest part of a file that nobody has, or opens the next file, and
//! whoever completes the part that is due hands it to the sequencer.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::files::{Entries, Entry, Kind};
use super::matcher::Matcher;
use super::open_file::{OpenFile, Worker};
use super::plan::Plan;
use super::sequencer::{Flow, Sequencer, Step};
use crate::Error;

/// With this much waiting for its turn, only the part that is due may be started.
const MOST_WAITING_BYTES: usize = 16 << 20;
/// The most files between the one being delivered and the last one opened.
const MOST_FILES: usize = 256;

/// A file that is not yet delivered in full.
#[derive(Default)]
struct File {
    /// Gone once every part has been started.
    reading: Option<Arc<OpenFile>>,
    /// A thread is reading a file that has to be read in order.
    busy: bool,
    delivered: u64,
    /// The parts from `delivered` on that have been started.
    steps: VecDeque<Option<Step>>,
}

struct State<'a> {
    entries: std::iter::Peekable<Entries<'a>>,
    files: VecDeque<File>,
    /// The number of the first of `files`.
    first: u64,
    waiting_bytes: usize,
    delivering: bool,
    sleepers: usize,
    ended: Option<io::Result<()>>,
}

enum Task {
    Open(Entry),
    Read(u64, Arc<OpenFile>),
}

impl State<'_> {
    fn file(&mut self, number: u64) -> Option<&mut File> {
        self.files.get_mut(number.checked_sub(self.first)? as usize)
    }

    /// The most urgent work that can be started, and its file's number.
    fn take(&mut self) -> Option<(u64, Task)> {
        let crowded = self.waiting_bytes > MOST_WAITING_BYTES;
        for (number, file) in (self.first..).zip(&mut self.files) {
            if let Some(opened) = file.reading.clone().filter(|_| !file.busy) {
                if crowded && (number > self.first || !file.steps.is_empty()) {
                    return None;
                }
                let index = file.delivered + file.steps.len() as u64;
                file.steps.push_back(None);
                file.busy = opened.count().is_none();
                file.reading.take_if(|_| opened.count() == Some(index + 1));
                return Some((number, Task::Read(index, opened)));
            }
        }
        // A live input is not touched before its turn: the search may end without it.
        let room = !crowded && self.files.len() < MOST_FILES;
        let entry = self.entries.next_if(|entry| {
            self.files.is_empty() || room && !matches!(entry.kind, Kind::Live | Kind::Reader(_))
        })?;
        self.files.push_back(File { steps: [None].into(), ..File::default() });
        Some((self.first + self.files.len() as u64 - 1, Task::Open(entry)))
    }

    fn next_step(&mut self) -> Option<Step> {
        let file = self.files.front_mut()?;
        let step = file.steps.front_mut()?.take()?;
        file.steps.pop_front();
        file.delivered += 1;
        self.waiting_bytes -= step.part.weight();
        Some(step)
    }

    fn close_first(&mut self) {
        let Some(file) = self.files.pop_front() else { return };
        self.first += 1;
        self.waiting_bytes -= file.steps.iter().flatten().map(|step| step.part.weight()).sum::<usize>();
        if let Some(opened) = file.reading {
            opened.abandon();
        }
    }
}

struct Shared<'a, 'b, 'c> {
    plan: &'a Plan,
    matcher: &'a Matcher<'a>,
    state: Mutex<State<'a>>,
    changed: Condvar,
    sequencer: Mutex<&'b mut Sequencer<'c>>,
}

/// Ends the search if its worker panics, so that the others do not wait for ever.
struct PanicGuard<'s, 'a, 'b, 'c>(&'s Shared<'a, 'b, 'c>);

impl Drop for PanicGuard<'_, '_, '_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let mut state = self.0.state.lock().unwrap_or_else(PoisonError::into_inner);
            state.ended = Some(Ok(()));
            self.0.changed.notify_all();
        }
    }
}

/// Searches all `entries`. The error is the sink's.
pub(super) fn run<'a>(
    plan: &'a Plan,
    matcher: &'a Matcher<'a>,
    entries: Entries<'a>,
    sequencer: &mut Sequencer,
) -> io::Result<()> {
    let (entries, files) = (entries.peekable(), VecDeque::new());
    let state =
        State { entries, files, first: 0, waiting_bytes: 0, delivering: false, sleepers: 0, ended: None };
    let shared =
        Shared { plan, matcher, state: state.into(), changed: Condvar::new(), sequencer: sequencer.into() };
    std::thread::scope(|scope| {
        // One small file is done sooner than a thread is started.
        let mut idle = plan.threads - 1;
        shared.work(&mut || {
            for _ in 0..std::mem::take(&mut idle) {
                // If the system has no more threads, those that exist do the work.
                let _ = std::thread::Builder::new().spawn_scoped(scope, || shared.work(&mut || ()));
            }
        });
    });
    shared.lock().ended.take().unwrap_or(Ok(()))
}

impl<'a> Shared<'a, '_, '_> {
    fn lock(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().expect("no worker panics")
    }

    fn wake(&self, state: &State) {
        if state.sleepers > 0 {
            self.changed.notify_all();
        }
    }

    /// Works until the search has ended. Calls `recruit` when there is work for others too.
    fn work(&self, recruit: &mut dyn FnMut()) {
        let _guard = PanicGuard(self);
        let worker = &mut Worker::new(self.matcher.scanner());
        let mut state = self.lock();
        while state.ended.is_none() {
            let Some((number, task)) = state.take() else {
                if state.files.is_empty() {
                    state.ended = Some(Ok(()));
                } else {
                    state.sleepers += 1;
                    state = self.changed.wait(state).expect("no worker panics");
                    state.sleepers -= 1;
                }
                continue;
            };
            drop(state);
            let (index, step) = match task {
                Task::Open(entry) => (0, self.open(number, entry, worker)),
                Task::Read(index, opened) => (index, self.read(number, index, &opened, worker)),
            };
            let more = number > 0 || step.end.is_none();
            state = self.deliver(number, index, step);
            if more && state.ended.is_none() {
                recruit();
            }
        }
        self.wake(&state);
    }

    /// Opens a file, offers its other parts to all, and searches the first.
    fn open(&self, number: u64, mut entry: Entry, worker: &mut Worker) -> Step {
        let unopened = |entry, end| Step { opened: Some((entry, None)), end, ..Step::default() };
        let (opened, start) = match entry.kind {
            Kind::Failed(_) | Kind::Loop => return unopened(entry, None),
            Kind::Folder => {
                let error = Error::invalid("Is a directory; -r searches it").in_file(&entry.name);
                return unopened(entry, Some(Err(error)));
            }
            _ => match OpenFile::open(&mut entry, self.plan, &mut worker.folder) {
                Ok((opened, start)) => (Arc::new(opened), start),
                Err(error) => return unopened(Entry { kind: Kind::Failed(error), ..entry }, None),
            },
        };
        if opened.count() != Some(1) {
            let mut state = self.lock();
            if let Some(file) = state.file(number) {
                (file.reading, file.busy) = (Some(opened.clone()), opened.count().is_none());
            }
            self.wake(&state);
        }
        Step { opened: Some((entry, Some(start))), ..self.read(number, 0, &opened, worker) }
    }

    fn read(&self, number: u64, index: u64, opened: &OpenFile, worker: &mut Worker) -> Step {
        let (part, end) = opened.search_part(index, self.plan, worker, |is_last| {
            if opened.count().is_none() {
                let mut state = self.lock();
                if let Some(file) = state.file(number) {
                    file.busy = false;
                    file.reading.take_if(|_| is_last);
                }
                self.wake(&state);
            }
        });
        Step { opened: None, part, end }
    }

    /// Hands in a step, and delivers all that are due unless another thread is doing so.
    fn deliver(&self, number: u64, index: u64, step: Step) -> MutexGuard<'_, State<'a>> {
        let mut state = self.lock();
        let weight = step.part.weight();
        if let Some(file) = state.file(number) {
            file.steps[(index - file.delivered) as usize] = Some(step);
            state.waiting_bytes += weight;
        }
        while !state.delivering
            && let Some(step) = state.next_step()
        {
            state.delivering = true;
            drop(state);
            let flow = self.sequencer.lock().expect("no worker panics").step(step);
            state = self.lock();
            state.delivering = false;
            match flow {
                Ok(Flow::Go) => {}
                Ok(Flow::NextFile) => state.close_first(),
                ending => {
                    state.ended = Some(ending.map(|_| ()));
                    (0..state.files.len()).for_each(|_| state.close_first());
                }
            }
            self.wake(&state);
        }
        state
    }
}
