//! Searching a large file in the system's cache, without copying it.
//!
//! The file is mapped a window at a time, so that it never counts for much of the process's memory.
//! That is faster than reading only where Linux caches the file in large pieces, which depends on the file
//! system and on how the file got there. No call tells, so both ways are timed.

use std::fs::File;
use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use crate::store::guarded::GuardedMap;

/// A multiple of a huge page, since the system may map one of those in a single step.
const WINDOW: u64 = 4 << 20;
/// How far a window reaches into the next, so that it holds every piece that starts in it.
const OVERLAP: u64 = 256 << 10;

/// Where a window takes more seconds than this, copying it is too small a part to be worth a map's memory.
const SLOW: f64 = 3e-3;

/// Which of reading and mapping is faster. It begins with reading, which suits a search that ends early.
#[derive(Default)]
struct Choice {
    maps: bool,
    /// The seconds that a window takes in the way that is chosen, and in the other. Zero until it is tried.
    chosen: f64,
    other: f64,
    is_settled: bool,
}

impl Choice {
    /// Takes note of the last window's time, and says whether to map the next.
    fn after(&mut self, seconds: f64) -> bool {
        if !self.maps && seconds > SLOW {
            return false;
        }
        // One slow window may be chance.
        self.chosen = if self.is_settled { seconds.min(1.2 * self.chosen) } else { seconds };
        // So the other way is tried again in time, and the sooner the closer it was.
        self.other *= 0.99;
        self.is_settled = self.chosen <= self.other;
        if !self.is_settled {
            (self.maps, self.chosen, self.other) = (!self.maps, self.other, self.chosen);
        }
        self.maps
    }
}

#[derive(Default)]
pub(super) struct Windows(Mutex<Latest>);

/// The furthest window that has been asked for.
#[derive(Default)]
struct Latest {
    number: u64,
    began: Option<Instant>,
    map: Option<Arc<GuardedMap>>,
    choice: Choice,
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
        if size <= WINDOW {
            return None;
        }
        let mut latest = self.0.lock().ok()?;
        let (began, mut earlier) = (*latest.began.get_or_insert_with(Instant::now), None);
        if number > latest.number {
            (latest.number, latest.began) = (number, Some(Instant::now()));
            let bytes = number * WINDOW..size.min((number + 1) * WINDOW + OVERLAP);
            let map =
                latest.choice.after(began.elapsed().as_secs_f64()).then(|| GuardedMap::new(file, bytes));
            earlier = std::mem::replace(&mut latest.map, map.flatten().map(Arc::new));
        }
        let map = latest.map.clone().filter(|_| latest.number == number);
        // Unmapping is slow, so it comes after the lock is released.
        drop((latest, earlier));
        map?.read(offset..offset + (range.end - range.start) as usize, work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_faster_way_is_taken_also_when_it_changes() {
        let mut choice = Choice::default();
        for (reading, mapping) in [(4e-4, 2e-4), (4e-4, 6e-4), (4e-4, 2e-4)] {
            let mut maps = || choice.after(if choice.maps { mapping } else { reading });
            let right = (0..400).filter(|_| maps() == (mapping < reading)).count();
            assert!(right > 340, "{right}");
        }
        let mut choice = Choice::default();
        assert!((0..400).all(|_| !choice.after(2.0 * SLOW)));
    }
}
