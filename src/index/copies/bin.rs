//! Finding the copies among the windows of one bin.

use std::ops::Range;
use std::sync::Mutex;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::fingerprint::Fingerprint;
use super::split::pieces;
use crate::Result;
use crate::index::bits::Bits;

/// The bytes for each distinct window at worst, just as the list and the table have grown.
const ENTRY_COST: usize = 2 * size_of::<Seen>() + 16;
/// The ranges that wait before the shared set is locked.
const PENDING: usize = 1 << 10;
/// The pieces between two reports of progress.
const REPORT_EVERY: usize = 1 << 16;

/// Which windows count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    /// Those that have a copy anywhere else.
    Every,
    /// Those that have a copy which ends before they start.
    Later,
}

/// A distinct window.
struct Seen {
    hash: u64,
    /// Where its latest copy is in the bin.
    latest: usize,
    /// Where its first copy is in the corpus.
    first: usize,
}

/// The windows whose hashes have `value` in the `bits` bits from bit 24 up.
#[derive(Clone, Copy)]
struct Class {
    bits: u32,
    value: u64,
}

pub(super) struct Searcher<'a> {
    window: usize,
    mark: Mark,
    fingerprint: Fingerprint,
    /// Places in `seen`. Kept apart from it, the part that is written at random stays in the cache.
    table: HashTable<u32>,
    seen: Vec<Seen>,
    most_entries: usize,
    pending: Vec<Range<usize>>,
    marked: &'a Mutex<Bits>,
}

impl<'a> Searcher<'a> {
    pub(super) fn new(window: usize, seed: u64, mark: Mark, memory: usize, marked: &'a Mutex<Bits>) -> Self {
        let (fingerprint, most_entries) =
            (Fingerprint::new(window, seed), (memory / ENTRY_COST).clamp(1, 1 << 31));
        Self {
            window,
            mark,
            fingerprint,
            table: HashTable::new(),
            seen: Vec::new(),
            most_entries,
            pending: Vec::new(),
            marked,
        }
    }

    /// Marks the copies in `bin`. If its windows overfill the table, they are taken in classes.
    pub(super) fn search(&mut self, bin: &[u8], report: impl Fn() -> Result<()>) -> Result<()> {
        let mut classes = vec![Class { bits: 0, value: 0 }];
        while let Some(class @ Class { bits, value }) = classes.pop() {
            if !self.search_class(bin, class, &report)? {
                classes.extend([value, value | 1 << bits].map(|value| Class { bits: bits + 1, value }));
            }
        }
        Ok(())
    }

    /// Returns whether the table was large enough. What was marked is right either way.
    fn search_class(&mut self, bin: &[u8], class: Class, report: impl Fn() -> Result<()>) -> Result<bool> {
        let window = self.window;
        let windows: usize = pieces(bin).map(|(piece, _)| piece.len() + 1 - window).sum();
        self.table = HashTable::with_capacity(windows.min(self.most_entries).min(1 << 20));
        self.seen.clear();
        let mut comparer = Comparer { bin, window, distance: 0, end: 0 };
        let (mut later, mut earlier) = (0..0, 0..0);
        for (number, (piece, position)) in pieces(bin).enumerate() {
            if number % REPORT_EVERY == 0 {
                report()?;
            }
            let mut state = self.fingerprint.begin(&bin[piece.start..][..window]);
            for (at, position) in (piece.start..piece.end + 1 - window).zip(position..) {
                if at > piece.start {
                    state = self.fingerprint.roll(state, bin[at - 1], bin[at + window - 1]);
                }
                let hash = Fingerprint::finish(state);
                if hash >> 24 & ((1 << class.bits) - 1) != class.value {
                    continue;
                }
                let seen = |place: &u32| &self.seen[*place as usize];
                let same = |place: &u32| seen(place).hash == hash && comparer.equal(seen(place).latest, at);
                let first = match self.table.entry(hash, same, |place| seen(place).hash) {
                    Entry::Occupied(place) => {
                        let seen = &mut self.seen[*place.get() as usize];
                        seen.latest = at;
                        seen.first
                    }
                    Entry::Vacant(slot) => {
                        slot.insert(self.seen.len() as u32);
                        self.seen.push(Seen { hash, latest: at, first: position });
                        if self.table.len() > self.most_entries && class.bits < 32 {
                            return Ok(false);
                        }
                        continue;
                    }
                };
                if self.mark == Mark::Every {
                    self.cover(&mut earlier, first);
                }
                if self.mark == Mark::Every || first + window <= position {
                    self.cover(&mut later, position);
                }
            }
        }
        self.pending.extend([later, earlier]);
        self.flush();
        Ok(true)
    }

    /// Adds the window at `position` to `range`, or starts a new range if they do not touch.
    #[inline(always)]
    fn cover(&mut self, range: &mut Range<usize>, position: usize) {
        if (range.start..=range.end).contains(&position) {
            range.end = range.end.max(position + self.window);
            return;
        }
        self.pending.push(std::mem::replace(range, position..position + self.window));
        if self.pending.len() >= PENDING {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let mut marked = self.marked.lock().expect("no worker panicked");
        self.pending.drain(..).for_each(|range| marked.insert_all(range));
    }
}

/// Compares windows. Along a long copy, or a run, each costs only its one new byte.
struct Comparer<'a> {
    bin: &'a [u8],
    window: usize,
    /// The window that ends at `end` is known to equal the one `distance` before it.
    distance: usize,
    end: usize,
}

impl Comparer<'_> {
    /// `later` never decreases from one call to the next.
    #[inline(always)]
    fn equal(&mut self, earlier: usize, later: usize) -> bool {
        let (distance, end) = (later - earlier, later + self.window);
        let from = if distance == self.distance { self.end.max(later) } else { later };
        let equal = if from + 1 == end {
            self.bin[from] == self.bin[from - distance]
        } else {
            self.bin[from..end] == self.bin[from - distance..end - distance]
        };
        if equal {
            (self.distance, self.end) = (distance, end);
        }
        equal
    }
}
