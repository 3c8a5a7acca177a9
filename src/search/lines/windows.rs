//! Searching a large file in the system's cache, without copying it.
//!
//! The file is mapped a window at a time, so that it never counts for much of the process's memory.
//! That is faster than reading only where Linux caches the file in large pieces, which depends on the file
//! system and on how the file got there. No call tells, so mapping the start of a window is timed.

use std::fs::File;
use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::store::guarded::GuardedMap;

/// A multiple of a huge page, since the system may map one of those in a single step.
const WINDOW: u64 = 8 << 20;
/// How far a window reaches into the next, so that it holds every piece that starts in it.
const OVERLAP: u64 = 256 << 10;
/// So much of a window is mapped as a trial. A file has to be larger than that.
const TRIAL: usize = 2 << 20;
/// Copying those bytes costs about 100 µs more than scanning them in place, and unmapping as much as mapping.
const LONGEST_TRIAL: Duration = Duration::from_micros(50);
/// The windows that are read after the first slow trial, which may have been chance. The number doubles.
const FIRST_PAUSE: u64 = 1;

#[derive(Default)]
pub(super) struct Windows(Mutex<Latest>);

#[derive(Default)]
struct Latest {
    /// The last window that was mapped, and its number.
    map: Option<(u64, Arc<GuardedMap>)>,
    /// The first window that may be mapped next, and the pause that led to it.
    next: u64,
    pause: u64,
}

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
        if size <= TRIAL as u64 {
            return None;
        }
        let mut latest = self.0.lock().ok()?;
        // The window that this replaces is unmapped after the lock is released.
        let earlier = latest.map.take_if(|(known, _)| *known < number);
        if number >= latest.next {
            let map = GuardedMap::new(file, number * WINDOW..size.min((number + 1) * WINDOW + OVERLAP));
            let began = Instant::now();
            let map = map.filter(|map| map.populate(TRIAL));
            let is_quick = map.is_some() && began.elapsed() < LONGEST_TRIAL;
            latest.pause = if is_quick { 0 } else { FIRST_PAUSE.max(2 * latest.pause) };
            latest.next = number + latest.pause.max(1);
            latest.map = map.filter(|_| is_quick).map(|map| (number, Arc::new(map)));
        }
        let map = latest.map.clone().filter(|(known, _)| *known == number);
        drop((latest, earlier));
        map?.1.read(offset..offset + (range.end - range.start) as usize, work)
    }
}
