//! What the threads of one run share apart from their tasks: where they wait for work, and the chores.
//!
//! A chore is a small piece of work that some task will wait for, such as one block to decompress. Idle
//! threads do chores. If no thread has begun a chore when its result is needed, the thread that needs it
//! does the chore itself. So a task that waits for a chore cannot be starved of threads.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

/// An idle thread stays awake for this long. Waking a thread takes up to 100 µs on a virtual machine, and
/// the next turn at a compressed stream comes after 100 to 400 µs.
const STAY_AWAKE: Duration = Duration::from_micros(500);
/// Two threads that are awake are enough to take up new work at once.
const MOST_AWAKE: usize = 2;

/// The work of a chore, until some thread takes it.
type Unstarted = Mutex<Option<Box<dyn FnOnce() + Send>>>;

pub(super) struct Pool {
    threads: usize,
    /// Counts the times that there may have been new work. A thread reads it before it looks for work.
    changes: AtomicU64,
    awake: AtomicUsize,
    asleep: Mutex<Vec<Thread>>,
    /// A chore whose result nobody wants any more is gone.
    chores: Mutex<VecDeque<Weak<Unstarted>>>,
}

thread_local!(static CURRENT: RefCell<Option<Arc<Pool>>> = const { RefCell::new(None) });

/// Locks `mutex` even if a thread has panicked with it. The panic is passed on when that thread is joined.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    pub(super) fn new(threads: usize) -> Arc<Self> {
        Arc::new(Self {
            threads,
            changes: AtomicU64::new(0),
            awake: AtomicUsize::new(0),
            asleep: Mutex::default(),
            chores: Mutex::default(),
        })
    }

    /// Makes this the pool that gets the calling thread's chores, and returns the one that did before.
    pub(super) fn make_current(pool: Option<Arc<Self>>) -> Option<Arc<Self>> {
        CURRENT.replace(pool)
    }

    pub(super) fn changes(&self) -> u64 {
        self.changes.load(SeqCst)
    }

    /// Waits until something has changed since [`changes`](Self::changes) returned `seen`. It may return sooner.
    pub(super) fn wait_for_change(&self, seen: u64, expected_soon: bool) {
        if expected_soon {
            if self.awake.fetch_add(1, SeqCst) < MOST_AWAKE {
                let began = Instant::now();
                while self.changes() == seen && began.elapsed() < STAY_AWAKE {
                    thread::yield_now();
                }
            }
            self.awake.fetch_sub(1, SeqCst);
        }
        let mut asleep = lock(&self.asleep);
        if self.changes() == seen {
            let this = thread::current();
            asleep.push(this.clone());
            drop(asleep);
            thread::park();
            lock(&self.asleep).retain(|other| other.id() != this.id());
        }
    }

    pub(super) fn wake(&self, thread: &Thread) {
        self.changes.fetch_add(1, SeqCst);
        thread.unpark();
    }

    pub(super) fn wake_one(&self) {
        self.changes.fetch_add(1, SeqCst);
        let sleeper = lock(&self.asleep).pop();
        sleeper.inspect(Thread::unpark);
    }

    pub(super) fn wake_all(&self) {
        self.changes.fetch_add(1, SeqCst);
        lock(&self.asleep).drain(..).for_each(|sleeper| sleeper.unpark());
    }

    /// Does the oldest chore that nobody has begun. False if there is none.
    pub(super) fn do_chore(&self) -> bool {
        loop {
            let Some(chore) = lock(&self.chores).pop_front() else { return false };
            if chore.upgrade().is_some_and(|chore| start(&chore)) {
                return true;
            }
        }
    }
}

/// Does the work of a chore, unless another thread has taken it.
fn start(chore: &Unstarted) -> bool {
    let work = lock(chore).take();
    work.map(|work| work()).is_some()
}

/// The result of work that an idle thread may do ahead of time. Dropping it cancels work that has not begun.
pub(crate) struct Chore<T> {
    work: Arc<Unstarted>,
    result: Receiver<T>,
}

/// The number of threads that may do the calling thread's chores, itself included.
pub(crate) fn threads_for_chores() -> usize {
    CURRENT.with_borrow(|pool| pool.as_ref().map_or(1, |pool| pool.threads))
}

impl<T: Send + 'static> Chore<T> {
    pub(crate) fn new(work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, result) = mpsc::sync_channel(1);
        let work: Arc<Unstarted> = Arc::new(Mutex::new(Some(Box::new(move || _ = sender.send(work())))));
        if let Some(pool) = CURRENT.with_borrow(Clone::clone).filter(|pool| pool.threads > 1) {
            let mut chores = lock(&pool.chores);
            // If every thread is always busy, none takes the finished chores off the queue.
            while chores.front().is_some_and(|chore| chore.strong_count() == 0) {
                chores.pop_front();
            }
            chores.push_back(Arc::downgrade(&work));
            drop(chores);
            pool.wake_one();
        }
        Self { work, result }
    }

    /// Outside a run there are no idle threads. This then does `chores` on `threads` threads, unless the first has begun.
    pub(crate) fn start_if_alone(chores: &[Self], threads: usize) {
        if CURRENT.with_borrow(Option::is_some)
            || chores.first().is_none_or(|first| lock(&first.work).is_none())
        {
            return;
        }
        let works: Vec<_> = chores.iter().map(|chore| &*chore.work).collect();
        let work_on_all = || works.iter().for_each(|work| _ = start(work));
        thread::scope(|scope| {
            (1..threads.min(works.len()))
                .for_each(|_| _ = thread::Builder::new().spawn_scoped(scope, work_on_all));
            work_on_all();
        });
    }

    /// Does the work, unless another thread has begun it. It then does other chores until the result is there.
    pub(crate) fn finish(self) -> T {
        start(&self.work);
        let pool = CURRENT.with_borrow(Clone::clone);
        loop {
            match self.result.try_recv() {
                Ok(result) => return result,
                Err(TryRecvError::Empty) if pool.as_ref().is_some_and(|pool| pool.do_chore()) => {}
                Err(_) => return self.result.recv().expect("the thread that took the chore has panicked"),
            }
        }
    }
}
