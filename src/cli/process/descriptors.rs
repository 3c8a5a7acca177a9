//! Standard input, output and error that were closed when the process started.
//!
//! Rust's runtime opens `/dev/null` in their place, so that a closed input would read as empty and a
//! closed output would swallow the results. Python leaves them closed, so that the next file to be
//! opened would take the number and get the warnings. Here each is taken by `/dev/null` opened the
//! wrong way round, as gnulib's `stdopen` does, and using it fails as a closed descriptor would.

use std::ffi::c_int;
use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};

static CLOSED: [AtomicBool; 3] = [const { AtomicBool::new(false) }; 3];

/// The loader calls this before `main`, and so before Rust's runtime. It only looks.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static AT_LOAD: extern "C" fn() = note_closed;

extern "C" fn note_closed() {
    for (number, closed) in (0..).zip(&CLOSED) {
        closed.store(status(number).is_none(), Ordering::Relaxed);
    }
}

/// Takes the numbers of the closed descriptors, before any file is opened.
pub(super) fn reserve() {
    for (number, closed) in (0..).zip(&CLOSED) {
        let now = status(number);
        if now.is_some() && !closed.load(Ordering::Relaxed) {
            continue;
        }
        let mode = if number == libc::STDIN_FILENO { libc::O_WRONLY } else { libc::O_RDONLY };
        // SAFETY: the path is a C string.
        let null = unsafe { libc::open(c"/dev/null".as_ptr(), mode) };
        // A Python program may have opened a file of its own there since it loaded the package.
        let is_free = now.is_none_or(|now| {
            status(null).is_some_and(|it| (it.st_dev, it.st_ino) == (now.st_dev, now.st_ino))
        });
        if null >= 0 && null != number {
            // SAFETY: `null` was opened above and nothing else knows it. What it replaces, if anything,
            // is `/dev/null` too.
            unsafe {
                if is_free {
                    libc::dup2(null, number);
                }
                libc::close(null);
            }
        }
    }
}

/// None if the descriptor is closed.
fn status(number: c_int) -> Option<libc::stat> {
    // SAFETY: all zeroes is a valid `stat`, and the call only fills it.
    unsafe {
        let mut status = mem::zeroed();
        (libc::fstat(number, &mut status) == 0).then_some(status)
    }
}
