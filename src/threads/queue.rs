//! The threads behind [`Stages`](super::ordered::Stages). They take turns at reading, work side by side,
//! and hand their jobs to the one that delivers.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::Result;

/// A thread waits this long for another's read without going to sleep, since waking it takes about as long.
const SHORT_READ: Duration = Duration::from_micros(100);

pub(super) struct Queue<Job, Read, Work> {
    state: Mutex<State<Job, Read>>,
    work: Work,
    /// What each worker sleeps on. The last is for the thread that delivers.
    wakes: Vec<Condvar>,
}

struct State<Job, Read> {
    /// Taken while a thread reads, and for good after the last part.
    read: Option<Read>,
    read_began: Instant,
    /// Each worker keeps its own jobs, so that their memory stays in its core's cache.
    spare: Vec<Vec<Job>>,
    /// The parts from `delivered` on that have been started: their worker, and their job once it is finished.
    started: VecDeque<(usize, Option<Job>)>,
    delivered: usize,
    /// The places in `wakes` of the threads that have a spare job, and sleep until they may read.
    waiting_to_read: Vec<usize>,
    /// Whether a thread is waiting for that without sleeping. One is enough to keep the reading going.
    is_watched: bool,
    is_all_read: bool,
    is_stopped: bool,
}

type Locked<'a, Job, Read> = MutexGuard<'a, State<Job, Read>>;

/// Runs its function when it is dropped, so that a thread that panics leaves no other waiting.
struct OnExit<F: Fn()>(F);

impl<F: Fn()> Drop for OnExit<F> {
    fn drop(&mut self) {
        self.0();
    }
}

impl<Job, Read: FnMut(&mut Job) -> bool, Work: Fn(&mut Job)> Queue<Job, Read, Work> {
    pub(super) fn new(read: Read, spare: Vec<Vec<Job>>, work: Work) -> Self {
        let wakes = (0..=spare.len()).map(|_| Condvar::new()).collect();
        let (started, delivered, waiting_to_read, is_watched, is_all_read, is_stopped) = Default::default();
        let (read, read_began) = (Some(read), Instant::now());
        let state = State {
            read,
            read_began,
            spare,
            started,
            delivered,
            waiting_to_read,
            is_watched,
            is_all_read,
            is_stopped,
        };
        Self { state: state.into(), work, wakes }
    }

    fn lock(&self) -> Locked<'_, Job, Read> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn sleep<'a>(&self, state: Locked<'a, Job, Read>, thread: usize) -> Locked<'a, Job, Read> {
        self.wakes[thread].wait(state).unwrap_or_else(PoisonError::into_inner)
    }

    fn deliverer(&self) -> usize {
        self.wakes.len() - 1
    }

    fn stop(&self) {
        self.lock().is_stopped = true;
        self.wakes.iter().for_each(Condvar::notify_one);
    }

    pub(super) fn help(&self, worker: usize) {
        let _stop = OnExit(|| self.stop());
        let mut state = self.lock();
        while !state.is_stopped {
            state = self.work_or_wait(state, worker, worker);
        }
    }

    /// Delivers the parts in order. With `works`, it acts as the first worker whenever none is due.
    pub(super) fn deliver(
        &self,
        mut deliver: impl FnMut(&mut Job) -> Result<bool>,
        works: bool,
    ) -> Result<()> {
        let _stop = OnExit(|| self.stop());
        let mut state = self.lock();
        // It is stopped only if a helper has panicked, which the scope then passes on.
        while !(state.is_stopped || state.is_all_read && state.started.is_empty()) {
            let due = state.started.front_mut().and_then(|(worker, job)| Some((*worker, job.take()?)));
            let Some((worker, mut job)) = due else {
                let thread = self.deliverer();
                state = if works { self.work_or_wait(state, 0, thread) } else { self.sleep(state, thread) };
                continue;
            };
            state.started.pop_front();
            state.delivered += 1;
            drop(state);
            if !deliver(&mut job)? {
                break;
            }
            state = self.lock();
            state.spare[worker].push(job);
            self.wakes[worker].notify_one();
        }
        Ok(())
    }

    /// Reads the next part and works on it, or else waits for a chance to.
    fn work_or_wait<'a>(
        &'a self,
        mut state: Locked<'a, Job, Read>,
        worker: usize,
        thread: usize,
    ) -> Locked<'a, Job, Read> {
        let Some(mut job) = state.spare[worker].pop() else { return self.sleep(state, thread) };
        let Some(mut read) = state.read.take() else {
            state.spare[worker].push(job);
            return self.wait_to_read(state, thread);
        };
        let number = state.delivered + state.started.len();
        state.started.push_back((worker, None));
        state.read_began = Instant::now();
        drop(state);

        let more = read(&mut job);
        state = self.lock();
        (state.read, state.is_all_read) = (more.then_some(read), !more);
        let next = state.waiting_to_read.pop();
        drop(state);
        next.into_iter().for_each(|thread| self.wakes[thread].notify_one());

        (self.work)(&mut job);
        state = self.lock();
        let place = number - state.delivered;
        state.started[place].1 = Some(job);
        if place == 0 {
            self.wakes[self.deliverer()].notify_one();
        }
        state
    }

    fn wait_to_read<'a>(&'a self, mut state: Locked<'a, Job, Read>, thread: usize) -> Locked<'a, Job, Read> {
        if !state.is_watched && state.read_began.elapsed() < SHORT_READ {
            state.is_watched = true;
            drop(state);
            std::thread::yield_now();
            state = self.lock();
            state.is_watched = false;
        } else {
            state.waiting_to_read.push(thread);
            state = self.sleep(state, thread);
            state.waiting_to_read.retain(|&other| other != thread);
        }
        state
    }
}
