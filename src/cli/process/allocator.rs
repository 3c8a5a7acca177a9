//! An error and exit status 2, where Rust would abort for want of memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::store::named;
use crate::store::out_of_memory::{self, ARMED};

/// The exit status of every error.
const FAILED: i32 = 2;

static ENDING: AtomicBool = AtomicBool::new(false);

/// The system's allocator. While a command runs, a failure ends it with an error.
#[derive(Debug)]
pub struct Allocator;

pub(super) fn arm() {
    ARMED.store(true, Ordering::Relaxed);
    // glibc reserves 64 MiB of addresses for each thread, which would use up a cap.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if out_of_memory::address_space_limit().is_some() {
        // SAFETY: this only changes a setting of `malloc`, and takes no pointer.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

// SAFETY: each call goes unchanged to `System` and returns its result, or does not return.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller makes the same promises.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as for `alloc`, and `block` came from `System`.
        checked(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as for `realloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        failed(size);
    }
    block
}

#[cold]
fn failed(size: usize) {
    if !ARMED.load(Ordering::Relaxed) || out_of_memory::is_tolerated() {
        return;
    }
    if ENDING.swap(true, Ordering::Relaxed) {
        // Gives the thread that failed first the time to say so and to tidy up.
        std::thread::sleep(Duration::from_secs(1));
    } else {
        let _ = report(size);
        named::try_abandon_all();
    }
    // SAFETY: `_exit` runs no handler, so nothing allocates or meets a half-changed structure.
    unsafe { libc::_exit(FAILED) }
}

/// It must not allocate.
fn report(size: usize) -> io::Result<()> {
    let mut stderr = io::stderr();
    write!(stderr, "strawl: ")?;
    out_of_memory::with_last_input(|name| {
        let mut visible = |c: char| match c.is_control() {
            true => write!(stderr, "{}", c.escape_default()),
            false => write!(stderr, "{c}"),
        };
        let _ = name.chars().chain(": ".chars()).try_for_each(&mut visible);
    });
    write!(stderr, "out of memory: the system refused {} MiB more", size.div_ceil(1 << 20))?;
    match out_of_memory::address_space_limit() {
        Some(limit) => writeln!(stderr, ", and the limit that ulimit set is {} MiB", limit >> 20),
        None => writeln!(stderr),
    }
}
