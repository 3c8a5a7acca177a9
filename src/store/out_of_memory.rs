//! Running out of memory: the cap that the process is under, and what the command needs to know
//! in order to end with a clear error.

use std::cell::Cell;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

/// The bytes that `ulimit -v` and `ulimit -d` leave the process, if either is set.
pub(crate) fn address_space_limit() -> Option<u64> {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
    }
    #[cfg(not(target_os = "linux"))]
    None
}

/// Set while a command runs, whose allocator ends the process at any refusal.
pub(crate) static ARMED: AtomicBool = AtomicBool::new(false);

thread_local!(static TOLERATED: Cell<bool> = const { Cell::new(false) });

static LAST_INPUT: Mutex<String> = Mutex::new(String::new());

/// Runs a `try_reserve` or the like. Outside this, a failed allocation ends the command.
pub(crate) fn tolerating<T>(reserve: impl FnOnce() -> T) -> T {
    let before = TOLERATED.replace(true);
    let result = reserve();
    TOLERATED.set(before);
    result
}

pub(crate) fn is_tolerated() -> bool {
    TOLERATED.get()
}

/// Notes the file to blame if memory runs out. It never waits.
pub(crate) fn note_input(name: &Path) {
    if let Ok(mut last) = LAST_INPUT.try_lock() {
        last.clear();
        last.push_str(&name.to_string_lossy());
    }
}

/// Hands the file that was noted last, if any, to `show`. It neither waits nor allocates.
#[allow(dead_code, reason = "only the command's allocator ends the process")]
pub(crate) fn with_last_input(show: impl FnOnce(&str)) {
    if let Some(last) = LAST_INPUT.try_lock().ok().filter(|last| !last.is_empty()) {
        show(&last);
    }
}
