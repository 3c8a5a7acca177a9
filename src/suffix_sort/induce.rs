//! The two scans that induce the order of all suffixes from the order of the LMS suffixes.
//!
//! An entry is marked if the suffix before it is S. The forward scan places the predecessor of
//! each unmarked entry at the head of its bucket; the backward scan places that of each marked
//! entry at the tail. An empty slot holds 0, which has no predecessor.
//!
//! The cost is in reading the text at random. So a block of entries is copied ahead of the scan,
//! and its text is read with many cache misses in flight, on any thread. An entry that induces
//! never changes during a scan, so the copy can only lack some, which the scan reads for itself.

use super::buckets::CACHED_ALPHABET;
use super::ring::Ring;
use super::sorter::Sorter;
use super::symbols::{Symbols, Word, mask, ones};
use crate::Result;
use crate::store::prefetch;

pub(super) const FORWARD: bool = true;
pub(super) const BACKWARD: bool = false;

/// The groups in a block.
const BLOCK: usize = if cfg!(any(test, fuzzing)) { 7 } else { 1 << 8 };
/// How many groups ahead a loop prefetches.
const AHEAD: usize = 4;

/// 64 consecutive slots. Groups and bits count in the direction of the scan.
#[derive(Clone, Copy)]
struct Group<W> {
    /// The slots that induce something, once the text is read.
    active: u64,
    /// The slots' entries, and then the entries that they induce.
    entries: [W; 64],
    /// The first symbols of the induced entries.
    symbols: [W; 64],
}

/// Runs one scan, given the heads of the buckets if it is forward, else their tails.
pub(super) fn scan<T: Symbols + ?Sized, W: Word, const FORWARD: bool>(
    sorter: &Sorter,
    text: &T,
    array: &mut [W],
    cursors: &mut [W],
) -> Result<()> {
    let len = array.len();
    let mut scan = Scan::<T, W, FORWARD> { text, array, cursors };
    if FORWARD {
        // The empty suffix comes before all, and has no slot.
        scan.place(predecessor::<T, W, FORWARD>(text, W::new(len)));
    }
    let groups = len / 64;
    let blocks = groups.div_ceil(BLOCK);
    let prepare = |block: &mut Vec<Group<W>>| read_text::<T, W, FORWARD>(text, block);
    Ring::run(sorter.threads_for(len), prepare, |ring| {
        for next in 0..blocks + ring.depth() {
            if let Some(number) = next.checked_sub(ring.depth()) {
                scan.pass(number * BLOCK, &ring.prepared(number));
                sorter.advance(BLOCK * 64)?;
            }
            if next < blocks {
                ring.fill(|block| scan.copy(next * BLOCK, BLOCK.min(groups - next * BLOCK), block));
            }
        }
        Result::<()>::Ok(())
    })?;
    for step in groups * 64..len {
        let entry = scan.array[scan.mirror(step)];
        if induces::<W, FORWARD>(entry) {
            scan.place(predecessor::<T, W, FORWARD>(text, entry));
        }
    }
    Ok(())
}

#[inline(always)]
fn induces<W: Word, const FORWARD: bool>(entry: W) -> bool {
    if FORWARD { (entry != W::new(0)) & (entry < W::new(W::MARK)) } else { entry >= W::new(W::MARK) }
}

/// The first symbol and the entry of the suffix before `entry`.
#[inline(always)]
fn predecessor<T: Symbols + ?Sized, W: Word, const FORWARD: bool>(text: &T, entry: W) -> (W, W) {
    let position = (entry.get() & !W::MARK) - 1;
    let symbol = text.at(position);
    let marked = position > 0 && text.at(position - 1) < symbol + usize::from(!FORWARD);
    (W::new(symbol), W::new(position | (usize::from(marked) * W::MARK)))
}

/// Turns each copied entry that induces into what it induces.
#[inline(never)]
fn read_text<T: Symbols + ?Sized, W: Word, const FORWARD: bool>(text: &T, block: &mut [Group<W>]) {
    for ahead in 0..block.len() + AHEAD {
        if let Some(Group { active, entries, .. }) = block.get_mut(ahead) {
            *active = mask(|bit| induces::<W, FORWARD>(entries[bit]));
            ones(*active).for_each(|bit| {
                // The two symbols may lie in two cache lines, and one miss costs dozens of steps.
                let position = entries[bit].get() & !W::MARK;
                text.prefetch(position - 1);
                text.prefetch(position.wrapping_sub(2));
            });
        }
        if let Some(Group { active, entries, symbols }) = block.get_mut(ahead.wrapping_sub(AHEAD)) {
            ones(*active).for_each(|bit| {
                (symbols[bit], entries[bit]) = predecessor::<T, W, FORWARD>(text, entries[bit])
            });
        }
    }
}

/// The scan in one direction. Steps count slots from where it starts.
struct Scan<'a, T: ?Sized, W, const FORWARD: bool> {
    text: &'a T,
    array: &'a mut [W],
    cursors: &'a mut [W],
}

impl<T: Symbols + ?Sized, W: Word, const FORWARD: bool> Scan<'_, T, W, FORWARD> {
    /// Turns a step into a slot, or a slot into a step.
    #[inline(always)]
    fn mirror(&self, index: usize) -> usize {
        if FORWARD { index } else { self.array.len() - 1 - index }
    }

    #[inline(always)]
    fn slots(&self, group: usize) -> &[W] {
        &self.array[self.mirror(group * 64 + if FORWARD { 0 } else { 63 })..][..64]
    }

    fn copy(&self, first: usize, len: usize, block: &mut Vec<Group<W>>) {
        block.resize(len, Group { active: 0, entries: [W::new(0); 64], symbols: [W::new(0); 64] });
        for (number, group) in (first..).zip(block) {
            let slots = self.slots(number);
            group.entries = std::array::from_fn(|bit| slots[if FORWARD { bit } else { 63 - bit }]);
        }
    }

    /// Writes an entry to the next free slot of its symbol's bucket, and returns that slot.
    #[inline(always)]
    fn place(&mut self, (symbol, entry): (W, W)) -> usize {
        let cursor = &mut self.cursors[symbol.get()];
        let slot = cursor.get() - usize::from(!FORWARD);
        *cursor = W::new(slot + usize::from(FORWARD));
        self.array[slot] = entry;
        slot
    }

    /// Takes the steps of a block that starts at group `first`.
    #[inline(never)]
    fn pass(&mut self, first: usize, block: &[Group<W>]) {
        let far = self.cursors.len() > CACHED_ALPHABET;
        for (number, group) in (first..).zip(block) {
            if far && let Some([.., nearer, _, _, farther]) = block[number - first..].first_chunk::<7>() {
                ones(farther.active).for_each(|bit| prefetch(self.cursors, farther.symbols[bit].get()));
                let slot = |bit: usize| self.cursors[nearer.symbols[bit].get()].get();
                ones(nearer.active)
                    .for_each(|bit| prefetch(self.array, slot(bit).wrapping_sub(usize::from(!FORWARD))));
            }
            let slots = self.slots(number);
            let active = mask(|bit| induces::<W, FORWARD>(slots[bit]));
            let mut active = if FORWARD { active } else { active.reverse_bits() };
            while active != 0 {
                let bit = active.trailing_zeros() as usize;
                active &= active - 1;
                let induced = if group.active >> bit & 1 == 1 {
                    (group.symbols[bit], group.entries[bit])
                } else {
                    predecessor::<T, W, FORWARD>(self.text, self.array[self.mirror(number * 64 + bit)])
                };
                let slot = self.place(induced);
                if !far {
                    prefetch(self.array, if FORWARD { slot + 48 } else { slot.wrapping_sub(48) });
                }
                let landed = self.mirror(slot) - number * 64;
                if landed < 64 {
                    cold();
                    active |= u64::from(induces::<W, FORWARD>(induced.1)) << landed;
                }
            }
        }
    }
}

/// Calling this stops the compiler from turning a branch into a conditional move, so that
/// the next step does not wait for this one's slot.
#[cold]
fn cold() {}
