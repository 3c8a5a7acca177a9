//! Reserving big arrays so that a refusal is an error, where Rust would abort the process.
//!
//! Code that returns a `Result` anyway calls [`Room::try_make_room`]. The code that lays out a
//! structure does not, and some of it also runs in searches, which cannot fail. There a refusal
//! unwinds to the [`recoverable`] call around the build, without the panic hook. Outside such a call,
//! or with `panic = "abort"`, it aborts as any other allocation does.

use std::alloc::{Layout, handle_alloc_error};
use std::cell::Cell;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering;

use memmap2::MmapMut;

use super::available_memory::addresses_left;
use super::out_of_memory::{ARMED, is_tolerated};
use crate::{Error, Result};

/// A smaller array is not worth a system call to see what it would leave.
const BIG: usize = 256 << 10;

/// A big array must leave as much again, within these bounds, for the small allocations that follow it
/// and cannot fail gently. The least is a thread's stack of 2 MiB and two of the steps of 1 MiB by which
/// glibc's heap grows. The most adds the 16 MiB of results that may wait in a search.
const LEAST_HEADROOM: usize = 4 << 20;
const MOST_HEADROOM: usize = 20 << 20;

thread_local!(static RECOVERABLE: Cell<bool> = const { Cell::new(false) });

/// The bytes that were asked for.
struct Refusal(usize);

/// Runs `build`, and turns the refusal of a big array on this thread into an error. What `build`
/// was changing must then be dropped, unless it reserved before it changed anything.
pub(crate) fn recoverable<T>(build: impl FnOnce() -> Result<T>) -> Result<T> {
    let before = RECOVERABLE.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(build));
    RECOVERABLE.set(before);
    outcome.unwrap_or_else(|payload| match payload.downcast::<Refusal>() {
        Ok(refusal) => Err(error(refusal.0)),
        Err(panic) => resume_unwind(panic),
    })
}

fn error(bytes: usize) -> Error {
    let cause = format!("out of memory: the system refused {} MiB more", bytes.div_ceil(1 << 20));
    io::Error::new(io::ErrorKind::OutOfMemory, cause).into()
}

#[cold]
pub(super) fn refused(bytes: usize) -> ! {
    if RECOVERABLE.get() && cfg!(panic = "unwind") {
        resume_unwind(Box::new(Refusal(bytes)));
    }
    handle_alloc_error(Layout::from_size_align(bytes, 1).unwrap_or(Layout::new::<u8>()))
}

/// Whether `bytes` more would leave too little under `ulimit`. This is worked out and not tried, since
/// for the length of a trial the other threads would have nothing.
fn would_leave_too_little(bytes: usize) -> bool {
    // The command ends cleanly whichever allocation is refused, unless it means to go on after this one.
    let matters = bytes >= BIG && (!ARMED.load(Ordering::Relaxed) || is_tolerated());
    let headroom = bytes.clamp(LEAST_HEADROOM, MOST_HEADROOM);
    matters && addresses_left().is_some_and(|left| left < bytes.saturating_add(headroom) as u64)
}

/// Goes before a fallible allocation of `bytes`.
pub(super) fn check_headroom(bytes: usize) {
    if RECOVERABLE.get() && would_leave_too_little(bytes) {
        refused(bytes);
    }
}

/// Goes before a call that allocates `bytes` and has no fallible form.
pub(crate) fn check_available(bytes: usize) {
    check_headroom(bytes);
    if bytes >= BIG
        && RECOVERABLE.get()
        && !ARMED.load(Ordering::Relaxed)
        && MmapMut::map_anon(bytes).is_err()
    {
        refused(bytes);
    }
}

/// Goes before a stable sort, for which the standard library copies up to 8 MB, or else half of the items.
pub(crate) fn check_available_to_sort<T>(items: &[T]) {
    check_available(size_of_val(items).min(8_000_000).max(size_of_val(items) / 2));
}

/// Fallible `reserve`.
pub(crate) trait Room {
    /// Makes room for `more` items, or returns the bytes that were refused.
    fn grow(&mut self, more: usize) -> Result<(), usize>;

    /// The items that fit without growing.
    fn spare(&self) -> usize;

    #[inline]
    fn try_make_room(&mut self, more: usize) -> Result<()> {
        if self.spare() >= more { Ok(()) } else { self.grow(more).map_err(error) }
    }

    /// The same for code inside [`recoverable`].
    #[inline]
    fn make_room(&mut self, more: usize) {
        if self.spare() < more
            && let Err(bytes) = self.grow(more)
        {
            refused(bytes);
        }
    }
}

impl<T> Room for Vec<T> {
    #[cold]
    fn grow(&mut self, more: usize) -> Result<(), usize> {
        let bytes = self.len().saturating_add(more).max(2 * self.capacity()).saturating_mul(size_of::<T>());
        let added = bytes - self.capacity() * size_of::<T>();
        if would_leave_too_little(added) || self.try_reserve(more).is_err() { Err(added) } else { Ok(()) }
    }

    #[inline]
    fn spare(&self) -> usize {
        self.capacity() - self.len()
    }
}

impl<K: Eq + std::hash::Hash, V> Room for hashbrown::HashMap<K, V> {
    #[cold]
    fn grow(&mut self, more: usize) -> Result<(), usize> {
        let bytes = 2 * self.allocation_size();
        if would_leave_too_little(bytes) || self.try_reserve(more).is_err() { Err(bytes) } else { Ok(()) }
    }

    #[inline]
    fn spare(&self) -> usize {
        self.capacity() - self.len()
    }
}

/// `collect` for code inside [`recoverable`].
pub(crate) fn collected<T>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let (items, mut all) = (items.into_iter(), Vec::new());
    all.make_room(items.size_hint().0);
    items.for_each(|item| {
        all.make_room(1);
        all.push(item);
    });
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_is_an_error_and_a_panic_stays_one() {
        let mut bytes = vec![1u8];
        let unwound = recoverable(|| Ok(collected(0..isize::MAX / 16))).unwrap_err();
        for error in [unwound, bytes.try_make_room(isize::MAX as usize / 2).unwrap_err()] {
            assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::OutOfMemory);
        }
        assert_eq!(bytes, [1]);
        assert!(catch_unwind(|| recoverable::<()>(|| resume_unwind(Box::new("other")))).is_err());
        assert!(!RECOVERABLE.get());
    }
}
