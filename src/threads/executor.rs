//! The one executor: it runs tasks side by side, and delivers their outputs in order, within a bound on memory.
//!
//! There is no list of tasks beforehand. A running task schedules the tasks that follow it. To read a
//! stream in turns, a task reads its part, schedules a task with the reader, and then works on its part. To
//! read side by side, it schedules the next part first.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread::{self, Thread};

use super::order::{Order, Start};
use super::pool::{Pool, lock};
use crate::Result;

/// The calling thread does this many tasks alone. A small input is done sooner than a thread is started.
const TASKS_ALONE: usize = 2;

/// What an executor's tasks do.
pub(crate) trait Work: Sync {
    type Task: Send;
    type Output: Send;
    /// What one thread reuses from task to task.
    type Worker;

    fn worker(&self) -> Self::Worker;

    fn start(task: &Self::Task) -> Start;

    /// Runs a task, and returns its output with the bytes of memory that the output holds. The tasks that it gives
    /// to `schedule` come directly after it, the last of them first.
    fn run(
        &self,
        task: Self::Task,
        worker: &mut Self::Worker,
        schedule: &mut dyn FnMut(Self::Task),
    ) -> (Self::Output, usize);

    /// No more outputs are wanted. This must end the tasks that wait for input.
    fn stop(&self) {}
}

struct Run<'a, W: Work> {
    work: &'a W,
    order: Mutex<Order<W::Task, W::Output>>,
    pool: Arc<Pool>,
    /// The thread that delivers.
    caller: Thread,
    is_stopped: AtomicBool,
}

/// A thread's part in a run. When it ends, also by a panic, the run stops, so that no other thread waits for ever.
struct Membership<'a, W: Work> {
    run: &'a Run<'a, W>,
    earlier_pool: Option<Arc<Pool>>,
}

impl<W: Work> Drop for Membership<'_, W> {
    fn drop(&mut self) {
        self.run.is_stopped.store(true, SeqCst);
        self.run.work.stop();
        self.run.pool.wake_all();
        Pool::make_current(self.earlier_pool.take());
    }
}

/// Runs `first` and all that follows from it on `threads` threads, the calling one included. That one gives
/// each output to `deliver`, until there are no more, or `deliver` breaks or fails.
pub(crate) fn run<W: Work>(
    work: &W,
    first: W::Task,
    threads: usize,
    deliver: &mut dyn FnMut(W::Output) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let start = W::start(&first);
    let run = &Run {
        work,
        order: Order::new(first, start, threads).into(),
        pool: Pool::new(threads),
        caller: thread::current(),
        is_stopped: AtomicBool::new(false),
    };
    thread::scope(|scope| {
        let _membership = run.join();
        let mut worker = work.worker();
        let mut tasks_started = 0;
        // The run is stopped from outside only by a helper's panic, which the scope then passes on.
        while !run.is_stopped.load(SeqCst) {
            let seen = run.pool.changes();
            let mut order = lock(&run.order);
            let was_full = order.is_full();
            if let Some(output) = order.take_due() {
                let has_room_again = was_full && !order.is_full();
                drop(order);
                if has_room_again {
                    run.pool.wake_all();
                }
                if deliver(output)?.is_break() {
                    break;
                }
            } else if order.is_done() {
                break;
            } else if let Some(task) = order.start_next(true) {
                drop(order);
                if tasks_started == TASKS_ALONE {
                    // If the system has no more threads, those that exist do the work.
                    (1..threads).for_each(|_| _ = thread::Builder::new().spawn_scoped(scope, || run.help()));
                }
                tasks_started += 1;
                run.run_task(task, &mut worker);
            } else {
                let may_be_waiting = order.may_be_waiting();
                drop(order);
                run.idle(seen, may_be_waiting);
            }
        }
        Ok(())
    })
}

impl<W: Work> Run<'_, W> {
    fn join(&self) -> Membership<'_, W> {
        Membership { run: self, earlier_pool: Pool::make_current(Some(self.pool.clone())) }
    }

    fn help(&self) {
        let _membership = self.join();
        let mut worker = self.work.worker();
        loop {
            let seen = self.pool.changes();
            if self.is_stopped.load(SeqCst) {
                return;
            }
            // Chores come first, since an earlier task or the delivery will wait for them.
            if self.pool.do_chore() {
                continue;
            }
            let mut order = lock(&self.order);
            let task = order.start_next(false);
            let may_be_waiting = order.may_be_waiting();
            drop(order);
            match task {
                Some(task) => self.run_task(task, &mut worker),
                None => self.idle(seen, may_be_waiting),
            }
        }
    }

    fn run_task(&self, (id, task): (u64, W::Task), worker: &mut W::Worker) {
        let (output, bytes) = self.work.run(task, worker, &mut |follower| {
            let start = W::start(&follower);
            lock(&self.order).schedule(id, follower, start);
            self.pool.wake_one();
        });
        if lock(&self.order).finish(id, output, bytes) {
            self.pool.wake(&self.caller);
        }
    }

    fn idle(&self, seen: u64, may_be_waiting: bool) {
        if !self.pool.do_chore() && !self.is_stopped.load(SeqCst) {
            self.pool.wait_for_change(seen, !may_be_waiting);
        }
    }
}
