//! Turning the masks of a vector loop into a list.

use std::ops::Range;

use crate::simd::{Isa, WIDTH};

/// The last two vectors may find positions past the range, and more are written than are found.
const OVERRUN: usize = 3 * WIDTH;

/// For each byte, the numbers of its bits that are set.
static SET_BITS: Aligned = {
    let (mut table, mut at) = ([[0; 8]; 256], 0);
    while at < 8 * 256 {
        let (byte, bit) = (at / 8, at % 8);
        table[byte][(byte & ((1 << bit) - 1)).count_ones() as usize] = bit as u32;
        at += 1;
    }
    Aligned(table)
};

#[repr(align(64))]
struct Aligned([[u32; 8]; 256]);

/// The positions that a filter lets through.
#[derive(Default)]
pub(crate) struct Positions {
    /// Only grows, so that it is zeroed once.
    slots: Vec<u32>,
    len: usize,
    /// While this is set, positions go to a bitmap instead, whose bit 0 is the position given.
    marks: Option<(Vec<u64>, usize)>,
}

impl Positions {
    pub(crate) fn capacity(&self) -> usize {
        self.slots.len()
    }

    /// Empties the list and makes room for a filter to pass all of `range`.
    pub(crate) fn prepare(&mut self, range: &Range<usize>) {
        self.len = 0;
        if self.slots.len() < range.len() + OVERRUN {
            self.slots.resize(range.len() + OVERRUN, 0);
        }
    }

    /// Until [`take_marks`](Self::take_marks), has a filter over `range` mark its positions in `bitmap`.
    pub(crate) fn mark_in(&mut self, mut bitmap: Vec<u64>, range: &Range<usize>) {
        bitmap.clear();
        bitmap.resize(range.len() / WIDTH + 2, 0);
        self.marks = Some((bitmap, range.start));
    }

    /// The first `bits` bits of the bitmap.
    pub(crate) fn take_marks(&mut self, bits: usize) -> Vec<u64> {
        let (mut bitmap, _) = self.marks.take().unwrap_or_default();
        bitmap.resize(bits / WIDTH + 1, 0);
        bitmap[bits / WIDTH] &= !(u64::MAX << (bits % WIDTH));
        bitmap
    }

    /// Takes what a filter lets through of the 64 positions from `base` on, `step` apart. In a bitmap,
    /// each is marked at the last of the `step` bytes that it stands for.
    #[inline(always)]
    pub(crate) fn pass(&mut self, isa: impl Isa, mut mask: u64, base: usize, step: usize) {
        match &mut self.marks {
            None => self.spread(isa, mask, base, step),
            Some((bitmap, origin)) if step == 1 => bitmap[(base - *origin) / WIDTH] = mask,
            Some((bitmap, origin)) => {
                while mask != 0 {
                    mark(bitmap, base - *origin + (mask.trailing_zeros() as usize + 1) * step - 1);
                    mask &= mask - 1;
                }
            }
        }
    }

    /// As [`pass`](Self::pass), for one position.
    #[inline(always)]
    pub(crate) fn pass_one(&mut self, at: u32, step: usize) {
        if let Some((bitmap, origin)) = &mut self.marks {
            return mark(bitmap, at as usize - *origin + step - 1);
        }
        self.slots[self.len] = at;
        self.len += 1;
    }

    /// Takes the positions in a whole bitmap, whose bit 0 is `base`. No branch depends on the bits, which
    /// pays where their number differs much from word to word.
    #[inline(always)]
    pub(crate) fn pass_bitmap(&mut self, words: &[u64], base: usize) {
        if let Some((bitmap, origin)) = &mut self.marks {
            return bitmap[(base - *origin) / WIDTH..][..words.len()].copy_from_slice(words);
        }
        let (slots, mut len, mut base) = (&mut self.slots[..], self.len, [base as u32; 8]);
        for word in words {
            let room: &mut [u32; WIDTH + 8] = slots[len..].first_chunk_mut().expect("the list was prepared");
            let mut taken = 0;
            for byte in word.to_le_bytes() {
                let bits = &SET_BITS.0[usize::from(byte)];
                let eight: [u32; 8] = std::array::from_fn(|at| base[at] + bits[at]);
                room[taken..][..8].copy_from_slice(&eight);
                (taken, base) = (taken + byte.count_ones() as usize, base.map(|at| at + 8));
            }
            len += taken;
        }
        self.len = len;
    }

    /// Appends `base + i * step` for each bit `i` of `mask`.
    #[inline(always)]
    pub(crate) fn spread(&mut self, isa: impl Isa, mask: u64, base: usize, step: usize) {
        let room = self.slots[self.len..].first_chunk_mut().expect("the list was prepared");
        isa.spread(mask, base as u32, step as u32, room);
        self.len += mask.count_ones() as usize;
    }

    /// The positions, without those that the last vector found at or after `end`.
    pub(crate) fn before(&self, end: usize) -> &[u32] {
        let all = &self.slots[..self.len];
        &all[..all.iter().rposition(|&at| (at as usize) < end).map_or(0, |last| last + 1)]
    }
}

#[inline(always)]
fn mark(bitmap: &mut [u64], bit: usize) {
    if let Some(word) = bitmap.get_mut(bit / WIDTH) {
        *word |= 1 << (bit % WIDTH);
    }
}
