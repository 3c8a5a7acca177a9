//! The threads. Each takes the earliest piece that nobody has, or opens the next file, and
//! whoever completes the piece that is due prints it.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::Matcher;
use super::flags::{Keep, Plan};
use super::pieces::{PIECE, Pieces};
use super::select::{self, Desk, Scanned};
use super::stitch::{Flow, Stitcher};
use super::walk::{Entries, Entry, Kind};
use crate::input::Options;
use crate::store::Buffer;
use crate::{Error, Result};

/// With this much waiting for its turn, only the piece that is due may be started.
const MOST_WAITING_BYTES: usize = 16 << 20;
/// The most files between the one being printed and the last one opened.
const MOST_FILES: usize = 256;
/// Follows a piece in its buffer, so that a searcher can read past the end without copying.
const SLACK: usize = 4 << 10;

pub(super) struct Job<'a> {
    pub plan: &'a Plan,
    pub matcher: &'a dyn Matcher,
    pub input: &'a Options,
    pub threads: usize,
}

/// One step of a file, as the printer gets it.
#[derive(Default)]
pub(super) struct Step {
    /// With the first step: the file, and whether it is live.
    pub opened: Option<(Entry, bool)>,
    pub scanned: Scanned,
    /// With the last: whether it was read to its end.
    pub end: Option<Result<()>>,
}

/// A file that is not yet printed in full.
#[derive(Default)]
struct File {
    /// Gone once every piece has been started.
    reading: Option<(Arc<Pieces>, Keep)>,
    /// A thread is reading a file that has to be read in order.
    busy: bool,
    printed: u64,
    /// The pieces from `printed` on that have been started.
    steps: VecDeque<Option<Step>>,
}

struct State<'a> {
    entries: std::iter::Peekable<Entries<'a>>,
    files: VecDeque<File>,
    /// The number of the first of `files`.
    first: u64,
    waiting_bytes: usize,
    printing: bool,
    sleepers: usize,
    ended: Option<io::Result<()>>,
}

enum Task {
    Open(Entry),
    Read(u64, Arc<Pieces>, Keep),
}

impl State<'_> {
    fn file(&mut self, number: u64) -> Option<&mut File> {
        self.files.get_mut(number.checked_sub(self.first)? as usize)
    }

    /// The most urgent work that can be started, and its file's number.
    fn take(&mut self) -> Option<(u64, Task)> {
        let crowded = self.waiting_bytes > MOST_WAITING_BYTES;
        for (number, file) in (self.first..).zip(&mut self.files) {
            if let Some((pieces, keep)) = file.reading.clone().filter(|_| !file.busy) {
                if crowded && (number > self.first || !file.steps.is_empty()) {
                    return None;
                }
                let index = file.printed + file.steps.len() as u64;
                file.steps.push_back(None);
                file.busy = pieces.count().is_none();
                file.reading.take_if(|_| pieces.count() == Some(index + 1));
                return Some((number, Task::Read(index, pieces, keep)));
            }
        }
        // A live input is not touched before its turn: the search may end without it.
        let room = !crowded && self.files.len() < MOST_FILES;
        let entry = self
            .entries
            .next_if(|entry| self.files.is_empty() || room && !matches!(entry.kind, Kind::Live))?;
        self.files.push_back(File { steps: [None].into(), ..File::default() });
        Some((self.first + self.files.len() as u64 - 1, Task::Open(entry)))
    }

    fn next_step(&mut self) -> Option<Step> {
        let file = self.files.front_mut()?;
        let step = file.steps.front_mut()?.take()?;
        file.steps.pop_front();
        file.printed += 1;
        self.waiting_bytes -= step.scanned.weight();
        Some(step)
    }

    fn close_first(&mut self) {
        let Some(file) = self.files.pop_front() else { return };
        self.first += 1;
        self.waiting_bytes -= file.steps.iter().flatten().map(|step| step.scanned.weight()).sum::<usize>();
        if let Some((pieces, _)) = file.reading {
            pieces.abandon();
        }
    }
}

struct Shared<'a, 'b, 'c> {
    job: &'a Job<'a>,
    state: Mutex<State<'a>>,
    changed: Condvar,
    stitcher: Mutex<&'b mut Stitcher<'c>>,
}

/// Ends the search if its worker panics, so that the others do not wait for ever.
struct Lookout<'s, 'a, 'b, 'c>(&'s Shared<'a, 'b, 'c>);

impl Drop for Lookout<'_, '_, '_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let mut state = self.0.state.lock().unwrap_or_else(PoisonError::into_inner);
            state.ended = Some(Ok(()));
            self.0.changed.notify_all();
        }
    }
}

impl<'a> Job<'a> {
    pub(super) fn run(&'a self, entries: Entries<'a>, stitcher: &mut Stitcher) -> io::Result<()> {
        let (entries, files) = (entries.peekable(), VecDeque::new());
        let state =
            State { entries, files, first: 0, waiting_bytes: 0, printing: false, sleepers: 0, ended: None };
        let shared =
            Shared { job: self, state: state.into(), changed: Condvar::new(), stitcher: stitcher.into() };
        std::thread::scope(|scope| {
            // One small file is done sooner than a thread is started.
            let mut idle = self.threads - 1;
            shared.work(&mut || {
                for _ in 0..std::mem::take(&mut idle) {
                    // If the system has no more threads, those that exist do the work.
                    let _ = std::thread::Builder::new().spawn_scoped(scope, || shared.work(&mut || ()));
                }
            });
        });
        shared.lock().ended.take().unwrap_or(Ok(()))
    }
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
        let _lookout = Lookout(self);
        let (searcher, buffer) = (self.job.matcher.searcher(), Buffer::zeroed(PIECE + SLACK));
        let desk = &mut Desk { searcher, opener: Default::default(), buffer, lines: Vec::new() };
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
                Task::Open(entry) => (0, self.open(number, entry, desk)),
                Task::Read(index, pieces, keep) => (index, self.read((number, index), &pieces, keep, desk)),
            };
            let more = number > 0 || step.end.is_none();
            state = self.deliver(number, index, step);
            if more && state.ended.is_none() {
                recruit();
            }
        }
        self.wake(&state);
    }

    /// Opens a file, offers its other pieces to all, and scans the first.
    fn open(&self, number: u64, entry: Entry, desk: &mut Desk) -> Step {
        let Job { plan, input, threads, .. } = *self.job;
        let failed = |entry, error: Error| Step {
            opened: Some((entry, false)),
            end: Some(Err(error)),
            ..Step::default()
        };
        let pieces = match entry.kind {
            Kind::Regular | Kind::Live => {
                match Pieces::open(&entry, plan, input, threads, &mut desk.opener) {
                    Ok(pieces) => Arc::new(pieces),
                    Err(error) => {
                        return Step {
                            opened: Some((Entry { kind: Kind::Failed(error), ..entry }, false)),
                            ..Step::default()
                        };
                    }
                }
            }
            Kind::Folder => {
                let error = Error::invalid("Is a directory; -r searches it").in_file(&entry.name);
                return failed(entry, error);
            }
            Kind::Failed(_) | Kind::Loop => return Step { opened: Some((entry, false)), ..Step::default() },
        };
        let keep = plan.keep(entry.named);
        if pieces.count() != Some(1) {
            let mut state = self.lock();
            if let Some(file) = state.file(number) {
                (file.reading, file.busy) = (Some((pieces.clone(), keep)), pieces.count().is_none());
            }
            self.wake(&state);
        }
        Step { opened: Some((entry, pieces.is_live())), ..self.read((number, 0), &pieces, keep, desk) }
    }

    fn read(&self, (number, index): (u64, u64), pieces: &Pieces, keep: Keep, desk: &mut Desk) -> Step {
        let portion = pieces.read(index, &mut desk.buffer[..PIECE]);
        if pieces.count().is_none() {
            let mut state = self.lock();
            if let Some(file) = state.file(number) {
                file.busy = false;
                file.reading.take_if(|_| portion.end.is_some());
            }
            self.wake(&state);
        }
        let scanned = select::piece(self.job.plan, keep, desk, portion.len, index == 0);
        Step { opened: None, scanned, end: portion.end }
    }

    /// Hands in a step, and prints all that are due unless another thread is doing so.
    fn deliver(&self, number: u64, index: u64, step: Step) -> MutexGuard<'_, State<'a>> {
        let mut state = self.lock();
        let weight = step.scanned.weight();
        if let Some(file) = state.file(number) {
            file.steps[(index - file.printed) as usize] = Some(step);
            state.waiting_bytes += weight;
        }
        while !state.printing
            && let Some(step) = state.next_step()
        {
            state.printing = true;
            drop(state);
            let flow = self.stitcher.lock().expect("no worker panics").step(step);
            state = self.lock();
            state.printing = false;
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
