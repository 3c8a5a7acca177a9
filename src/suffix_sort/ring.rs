//! A ring of blocks that one thread fills and uses in order, and any thread prepares in between.
//!
//! A block takes microseconds, far less than waking a thread does, so idle threads yield instead
//! of sleeping. The filling thread prepares blocks too, and so never waits for one that is late.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard};
use std::thread;

use super::threads::STACK;
use crate::store::check_available;

pub(super) struct Ring<'a, B> {
    /// Each block, and whether it is prepared.
    slots: Vec<(Mutex<B>, AtomicBool)>,
    prepare: &'a (dyn Fn(&mut B) + Sync),
    filled: AtomicUsize,
    claimed: AtomicUsize,
    finished: AtomicBool,
}

/// Stops the other threads, even after a panic.
struct Finish<'a>(&'a AtomicBool);

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

impl<B: Send + Default> Ring<'_, B> {
    /// Runs `lead` on this thread, with the other `threads - 1` helping to `prepare`.
    pub(super) fn run<R>(
        threads: usize,
        prepare: impl Fn(&mut B) + Sync,
        lead: impl FnOnce(&Ring<B>) -> R,
    ) -> R {
        let slots = (0..3 * threads - 2).map(|_| Default::default()).collect();
        let (filled, claimed, finished) = Default::default();
        let ring = Ring { slots, prepare: &prepare, filled, claimed, finished };
        thread::scope(|scope| {
            let _finish = Finish(&ring.finished);
            for _ in 1..threads {
                check_available(STACK);
                scope.spawn(|| ring.help_until(&ring.finished));
            }
            lead(&ring)
        })
    }

    /// How many blocks may be filled and not yet used.
    pub(super) fn depth(&self) -> usize {
        self.slots.len()
    }

    /// Fills the next block.
    pub(super) fn fill(&self, fill: impl FnOnce(&mut B)) {
        fill(&mut self.lock(self.filled.load(Relaxed)));
        self.filled.fetch_add(1, Release);
    }

    /// The block that was filled as the `number`th, once it is prepared.
    pub(super) fn prepared(&self, number: usize) -> MutexGuard<'_, B> {
        let prepared = &self.slots[number % self.depth()].1;
        self.help_until(prepared);
        prepared.store(false, Relaxed);
        self.lock(number)
    }

    fn help_until(&self, done: &AtomicBool) {
        while !done.load(Acquire) {
            let number = self.claimed.load(Relaxed);
            if number >= self.filled.load(Acquire) {
                assert!(!self.slots.iter().any(|(block, _)| block.is_poisoned()), "a thread panicked");
                thread::yield_now();
            } else if self.claimed.compare_exchange(number, number + 1, Relaxed, Relaxed).is_ok() {
                (self.prepare)(&mut self.lock(number));
                self.slots[number % self.depth()].1.store(true, Release);
            }
        }
    }

    fn lock(&self, number: usize) -> MutexGuard<'_, B> {
        self.slots[number % self.depth()].0.lock().expect("no thread panicked")
    }
}
