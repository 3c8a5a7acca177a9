//! Searching a large file in the system's cache, without copying it.
//!
//! The file is mapped a window at a time, so that it never counts for much of the process's memory.
//! This is done on Linux only: elsewhere a map is said to be no faster than reading, and was not timed.

use std::fs::File;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use crate::store::guarded::GuardedMap;

/// A multiple of a huge page, since the system may map one of those in a single step.
const WINDOW: u64 = 8 << 20;
/// How far a window reaches into the next, so that it holds every piece that starts in it.
const OVERLAP: u64 = 256 << 10;
/// A smaller file is read sooner than it is mapped.
const SMALLEST: u64 = 1 << 20;

/// The latest window of a file, and its number.
#[derive(Default)]
pub(super) struct Windows(Mutex<Option<(u64, Option<Arc<GuardedMap>>)>>);

impl Windows {
    /// What `work` makes of `range` in `file`, which had `size` bytes. `None` if it has to be read instead.
    pub(super) fn read<T>(
        &self,
        file: &File,
        size: u64,
        range: Range<u64>,
        work: impl FnOnce(&[u8]) -> T,
    ) -> Option<T> {
        let (number, offset) = (range.start / WINDOW, (range.start % WINDOW) as usize);
        if size < SMALLEST {
            return None;
        }
        let mut latest = self.0.lock().ok()?;
        // The window that this replaces is unmapped after the lock is released.
        let earlier = latest.take_if(|(known, _)| *known < number);
        let (known, map) = latest.get_or_insert_with(|| {
            let start = number * WINDOW;
            (number, GuardedMap::new(file, start..size.min(start + WINDOW + OVERLAP)).map(Arc::new))
        });
        let map = map.clone().filter(|_| *known == number);
        drop((latest, earlier));
        map?.read(offset..offset + (range.end - range.start) as usize, work)
    }
}
