//! Reading a mapped file that may shrink meanwhile.
//!
//! Touching a page that the file no longer has raises SIGBUS, and so does a failing disk. The handler
//! here puts zeroes in the place of such pages and notes that, so that the reader can drop its result.
//! A signal handler belongs to the whole process, so nothing is mapped unless the command has allowed it.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::fs::File;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::{mem, ptr};

use memmap2::{Mmap, MmapOptions};

static ALLOWED: AtomicBool = AtomicBool::new(false);
/// What SIGBUS did before, or `None` if the handler could not be installed.
static EARLIER: OnceLock<Option<libc::sigaction>> = OnceLock::new();

thread_local! {
    /// The map that this thread is reading, or null. A fault is signalled to the thread that caused it.
    static READING: Cell<*const GuardedMap> = const { Cell::new(ptr::null()) };
}

/// Lets [`GuardedMap::new`] install its handler.
#[allow(dead_code, reason = "only the command uses it")]
pub(crate) fn allow() {
    ALLOWED.store(true, SeqCst);
}

pub(crate) struct GuardedMap {
    map: Mmap,
    page: usize,
    has_faulted: AtomicBool,
}

impl GuardedMap {
    /// Maps `range` of `file`, if that is allowed and possible.
    pub(crate) fn new(file: &File, range: Range<u64>) -> Option<Self> {
        ALLOWED.load(SeqCst).then(|| EARLIER.get_or_init(install).as_ref())??;
        let len = usize::try_from(range.end - range.start).ok()?;
        // SAFETY: the bytes are read only within `read`, where a fault is survived. Another process may
        // still change them. They go only to safe code that takes any bytes and checks its bounds, so that
        // can cost a wrong result about a file that was being changed, as it can with plain reads.
        let map = unsafe { MmapOptions::new().offset(range.start).len(len).map(file) }.ok()?;
        // SAFETY: `sysconf` has no preconditions.
        let page = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?;
        Some(Self { map, page, has_faulted: false.into() })
    }

    /// What `work` makes of the bytes in `range`, unless the file has lost any of them. It is also
    /// `None` for a range in the map's last page.
    pub(crate) fn read<T>(&self, range: Range<usize>, work: impl FnOnce(&[u8]) -> T) -> Option<T> {
        struct Reading;
        impl Drop for Reading {
            fn drop(&mut self) {
                READING.set(ptr::null());
            }
        }
        // The rest of the page in which a file now ends reads as zeroes without a signal, so the page
        // after the range has to be there too.
        let beyond = self.map.get(range.end + self.page - 1)?;
        READING.set(self);
        let _reading = Reading;
        let is_whole = || !self.has_faulted.load(SeqCst);
        let result = is_whole().then(|| work(&self.map[range]));
        std::sync::atomic::fence(SeqCst);
        // SAFETY: a reference is valid to read.
        unsafe { ptr::read_volatile(beyond) };
        std::sync::atomic::compiler_fence(SeqCst);
        result.filter(|_| is_whole())
    }

    /// Replaces the whole map with zeroes, if it holds `address`.
    fn recover(&self, address: *const u8) -> bool {
        if !self.map.as_ptr_range().contains(&address) {
            return false;
        }
        // This comes first, so that no thread takes the zeroes for the file's.
        self.has_faulted.store(true, SeqCst);
        let before = self.map.as_ptr().addr() % self.page;
        let start = self.map.as_ptr().wrapping_sub(before).cast_mut().cast();
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
        // SAFETY: these are the map's own pages, and they stay readable until it unmaps them.
        unsafe { libc::mmap(start, before + self.map.len(), libc::PROT_READ, flags, -1, 0) == start }
    }
}

fn install() -> Option<libc::sigaction> {
    // SAFETY: all zeroes is a valid `sigaction`, and the handler has the signature that `SA_SIGINFO` asks for.
    unsafe {
        let (mut action, mut earlier): (libc::sigaction, libc::sigaction) = mem::zeroed();
        action.sa_sigaction = on_bus_error as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        (libc::sigaction(libc::SIGBUS, &action, &mut earlier) == 0).then_some(earlier)
    }
}

/// It takes no lock and allocates nothing.
extern "C" fn on_bus_error(signal: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the system passes a valid `info`, and `READING` is set only while `read` borrows its map.
    // The earlier action is one that `sigaction` gave.
    unsafe {
        let is_fault = (*info).si_code > 0;
        if is_fault && READING.get().as_ref().is_some_and(|map| map.recover((*info).si_addr().cast())) {
            return;
        }
        // The signal has another cause. A fault recurs as soon as this returns.
        match EARLIER.get() {
            Some(Some(earlier)) if is_fault => drop(libc::sigaction(signal, earlier, ptr::null_mut())),
            _ => {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_read_during_which_the_file_shrinks_is_dropped() {
        const LEN: usize = 1 << 20;
        allow();
        let sum = |bytes: &[u8]| bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>();
        // The range read is the first half, and the cuts lie before it, in it, in its last page and after it.
        for (cut, is_kept) in [(0, false), (LEN / 4, false), (LEN / 2 - 1, false), (LEN * 3 / 4, true)] {
            let mut file = tempfile::tempfile().unwrap();
            file.write_all(&[1; LEN]).unwrap();
            let map = GuardedMap::new(&file, 3..LEN as u64).unwrap();
            assert_eq!(map.read(0..LEN / 2, sum), Some(LEN / 2));
            let shrinking = |bytes: &[u8]| {
                file.set_len(cut as u64).unwrap();
                sum(bytes)
            };
            assert_eq!(map.read(0..LEN / 2, shrinking), is_kept.then_some(LEN / 2), "{cut}");
        }
    }
}
