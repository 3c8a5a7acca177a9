//! Aligning one side of a key with the text beside an anchor, by the method of Landau and Vishkin.
//!
//! Along a diagonal of the distance table the values never fall. So it is enough to know, for each number
//! of edits and each diagonal, the furthest row that is reached. From there, equal characters are passed
//! over sixteen at a time. K edits take (K + 1)² such steps, whatever the length of the key.

use crate::find::allowance::MOST_EDITS;
use crate::find::dna;
use crate::simd::same_mask_16;

/// A part of a key and the text beside it, both read away from the anchor.
pub(super) trait Side {
    /// The characters of the key, and those of the text that may be used.
    fn lens(&self) -> (usize, usize);

    fn is_equal(&self, key_at: usize, text_at: usize) -> bool;

    /// How many characters are equal from these places on, up to `most`.
    #[inline(always)]
    fn agreement(&self, key_at: usize, text_at: usize, most: usize) -> usize {
        (0..most).take_while(|step| self.is_equal(key_at + step, text_at + step)).count()
    }
}

/// Bytes, read forwards. The slices may go on after their lengths, which lets vectors be loaded.
pub(super) struct After<'a> {
    pub key: &'a [u8],
    pub text: &'a [u8],
    pub lens: (usize, usize),
}

impl Side for After<'_> {
    #[inline(always)]
    fn lens(&self) -> (usize, usize) {
        self.lens
    }

    #[inline(always)]
    fn is_equal(&self, key_at: usize, text_at: usize) -> bool {
        self.key[key_at] == self.text[text_at]
    }

    #[inline(always)]
    fn agreement(&self, key_at: usize, text_at: usize, most: usize) -> usize {
        let mut same = 0;
        while let (Some(key), Some(text)) =
            (self.key[key_at + same..].first_chunk(), self.text[text_at + same..].first_chunk())
        {
            let more = same_mask_16(key, text).trailing_ones() as usize;
            same += more;
            if more < 16 || same >= most {
                return same.min(most);
            }
        }
        (same..most).find(|step| !self.is_equal(key_at + step, text_at + step)).unwrap_or(most)
    }
}

/// Bytes, read backwards from the ends of the slices, which may have more before their lengths.
pub(super) struct Before<'a> {
    pub key: &'a [u8],
    pub text: &'a [u8],
    pub lens: (usize, usize),
}

impl Side for Before<'_> {
    #[inline(always)]
    fn lens(&self) -> (usize, usize) {
        self.lens
    }

    #[inline(always)]
    fn is_equal(&self, key_at: usize, text_at: usize) -> bool {
        self.key[self.key.len() - 1 - key_at] == self.text[self.text.len() - 1 - text_at]
    }

    #[inline(always)]
    fn agreement(&self, key_at: usize, text_at: usize, most: usize) -> usize {
        let (key_end, text_end, mut same) = (self.key.len() - key_at, self.text.len() - text_at, 0);
        while let (Some(key), Some(text)) =
            (self.key[..key_end - same].last_chunk(), self.text[..text_end - same].last_chunk())
        {
            let more = same_mask_16(key, text).leading_ones() as usize;
            same += more;
            if more < 16 || same >= most {
                return same.min(most);
            }
        }
        (same..most).find(|step| !self.is_equal(key_at + step, text_at + step)).unwrap_or(most)
    }
}

/// Decoded characters, or bases that may be ambiguous, in the order of reading.
pub(super) struct Symbols<'a> {
    pub key: &'a [u32],
    pub text: &'a [u32],
    pub is_dna: bool,
}

impl Side for Symbols<'_> {
    #[inline(always)]
    fn lens(&self) -> (usize, usize) {
        (self.key.len(), self.text.len())
    }

    #[inline(always)]
    fn is_equal(&self, key_at: usize, text_at: usize) -> bool {
        let (key, text) = (self.key[key_at], self.text[text_at]);
        if self.is_dna { dna::covers(key as u8, text as u8) } else { key == text }
    }
}

/// The kinds of edit beside substitution.
#[derive(Clone, Copy)]
pub(super) struct Kinds {
    pub indels: bool,
    pub transpositions: bool,
}

/// A length of text, and its distance from all of the key's side.
pub(super) type Reach = (usize, usize);

/// Sets `reaches` to the lengths of text that are within `most` edits of the key's side.
#[inline(always)]
pub(super) fn align(side: &impl Side, most: usize, kinds: Kinds, reaches: &mut Vec<Reach>) {
    /// Stays negative when a few steps are added.
    const UNREACHED: i32 = -(1 << 30);
    /// The main diagonal. There is one that is never reached on each side.
    const MAIN: usize = MOST_EDITS + 1;
    reaches.clear();
    let (key_len, text_len) = (side.lens().0 as i32, side.lens().1 as i32);
    let mut rows = [UNREACHED; 2 * MAIN + 1];
    // One substitution before the start leads to the table's corner.
    rows[MAIN] = -1;
    for edits in 0..=most.min(MOST_EDITS) {
        let (width, mut before) = (if kinds.indels { edits } else { 0 }, UNREACHED);
        for diagonal in MAIN - width..MAIN + width + 1 {
            let (own, shift) = (rows[diagonal], diagonal as i32 - MAIN as i32);
            let inserted = std::mem::replace(&mut before, own);
            let last = key_len.min(text_len - shift);
            if own >= last {
                continue;
            }
            let mut row = (own + 1).max(inserted).max(rows[diagonal + 1] + 1);
            if kinds.transpositions && own >= 0 && own + 2 <= last {
                let (key_at, text_at) = (own as usize, (own + shift) as usize);
                if side.is_equal(key_at, text_at + 1) && side.is_equal(key_at + 1, text_at) {
                    row = row.max(own + 2);
                }
            }
            row = row.min(last);
            if row < 0.max(-shift) {
                continue;
            }
            row += side.agreement(row as usize, (row + shift) as usize, (last - row) as usize) as i32;
            rows[diagonal] = row;
            if row == key_len {
                reaches.push(((row + shift) as usize, edits));
            }
        }
    }
}
