//! Running work without the GIL, so that Ctrl-C can stop it.
//!
//! Python handles signals only on its main thread, so long work runs on other threads while the
//! caller waits and checks. No thread is kept between calls, which makes a fork harmless.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyValueError};
use pyo3::prelude::*;

use crate::errors::out_of_memory;

/// Below this many bytes, work is over sooner than the GIL could be handed over and won back.
const BRIEF: usize = 1 << 11;
/// From this many bytes on, work is worth threads of its own.
pub const LONG: usize = 1 << 18;
pub const CHECK_EVERY: Duration = Duration::from_millis(20);

/// Set when the work should end. Clones share the flag.
#[derive(Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

/// For work that is too short to be watched.
static NEVER: LazyLock<Stop> = LazyLock::new(Stop::default);

impl Stop {
    pub fn set(&self) {
        self.0.store(true, Relaxed);
    }

    /// The error only unwinds the work: the caller gets the one that the signal's handler raised.
    #[inline]
    pub fn check(&self) -> PyResult<()> {
        if self.0.load(Relaxed) { Err(PyKeyboardInterrupt::new_err(())) } else { Ok(()) }
    }

    /// The flag, as the library's builders take it.
    pub fn on_progress(&self) -> impl Fn(&strawl::Progress) -> ControlFlow<()> + Send + Sync + 'static {
        let flag = self.0.clone();
        move |_| if flag.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Runs each job on a thread, and sets the flag if a signal's handler raises meanwhile.
    fn watch_all<T: Send>(
        &self,
        py: Python<'_>,
        jobs: impl Iterator<Item: FnOnce() -> T + Send> + Send,
    ) -> PyResult<Vec<T>> {
        py.detach(|| {
            thread::scope(|scope| {
                let (running, ended) = mpsc::channel::<()>();
                let spawned = jobs.map(|job| {
                    let running = running.clone();
                    thread::Builder::new().spawn_scoped(scope, move || {
                        let _running = running;
                        job()
                    })
                });
                let workers = spawned.collect::<Result<Vec<_>, _>>();
                drop(running);
                let workers =
                    workers.map_err(out_of_memory).and_then(|workers| wait(&ended).map(|()| workers));
                let workers = workers.inspect_err(|_| self.set())?;
                Ok(workers.into_iter().map(|worker| joined(worker.join())).collect())
            })
        })
    }

    /// Runs `job`, which heeds this flag.
    pub fn watch<T: Send>(&self, py: Python<'_>, job: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
        self.watch_all(py, std::iter::once(job))?.remove(0)
    }
}

/// Waits until every sender is dropped, or a signal's handler raises.
fn wait(ended: &Receiver<()>) -> PyResult<()> {
    while ended.recv_timeout(CHECK_EVERY) == Err(RecvTimeoutError::Timeout) {
        Python::try_attach(|py| py.check_signals()).transpose()?;
    }
    Ok(())
}

fn joined<T>(outcome: thread::Result<T>) -> T {
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}

/// Runs `job`, which reads about `bytes` bytes, in the way that suits its length.
#[inline]
pub fn run<T: Send>(
    py: Python<'_>,
    bytes: usize,
    job: impl FnOnce(&Stop) -> PyResult<T> + Send,
) -> PyResult<T> {
    if bytes < BRIEF {
        job(&NEVER)
    } else if bytes < LONG {
        py.detach(|| job(&NEVER))
    } else {
        let stop = Stop::default();
        stop.watch(py, || job(&stop))
    }
}

/// As [`run`], for a job that cannot be told to stop. Ctrl-C leaves it to finish unobserved.
pub fn run_or_abandon<T: Send + 'static>(
    py: Python<'_>,
    bytes: usize,
    job: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    if bytes < LONG {
        return run(py, bytes, |_| Ok(job()));
    }
    py.detach(|| {
        let (running, ended) = mpsc::channel::<()>();
        let worker = thread::Builder::new()
            .spawn(move || {
                let _running = running;
                job()
            })
            .map_err(out_of_memory)?;
        wait(&ended)?;
        Ok(joined(worker.join()))
    })
}

/// The results of `job(0)` to `job(count - 1)` in order, or else the first one's error.
pub fn share_out<T: Send, E: Send>(
    py: Python<'_>,
    count: usize,
    threads: Threads,
    job: impl Fn(usize, &Stop) -> Result<T, E> + Sync,
) -> PyResult<Result<Vec<T>, E>> {
    let (stop, next) = (Stop::default(), AtomicUsize::new(0));
    let worker = || {
        let mut done = Vec::new();
        while let number = next.fetch_add(1, Relaxed)
            && number < count
        {
            let result = job(number, &stop);
            if result.is_err() {
                next.store(count, Relaxed);
            }
            done.push((number, result));
        }
        done
    };
    let workers = std::iter::repeat_n(&worker, threads.get().min(count));
    let mut done: Vec<_> = stop.watch_all(py, workers)?.into_iter().flatten().collect();
    done.sort_unstable_by_key(|&(number, _)| number);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}

/// A `threads` argument: `None` for one on each core.
#[derive(Clone, Copy)]
pub struct Threads(Option<NonZeroUsize>);

impl Threads {
    pub fn new(threads: Option<isize>) -> PyResult<Self> {
        match threads {
            Some(..=0) => Err(PyValueError::new_err("threads must be at least 1, or None for all cores")),
            _ => Ok(Self(threads.and_then(|threads| NonZeroUsize::new(threads as usize)))),
        }
    }

    pub fn get(self) -> usize {
        self.0.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}
