//! How the keys of a dictionary that ignores case were spelled.
//!
//! Simple folding maps one character to one. So a spelling is a *mask*: for each character up
//! to the last that folding changed, the XOR of the two code points. Most keys share a few
//! masks, such as "the first letter is a capital", and each mask is stored once.
//!
//! Normalising changes the number of characters, so there a spelling that differs is stored whole.

use hashbrown::HashMap;

use super::packed::{Packed, pack};
use crate::store::{Array, Room, leb128};
use crate::unicode::fold;

/// Collects the spellings in the order of the ranks.
pub(super) struct Encoder {
    starts: Vec<u64>,
    masks: Vec<u8>,
    known: HashMap<Vec<u8>, u64>,
    mask: Vec<u8>,
}

impl Encoder {
    pub(super) fn new() -> Self {
        Self { starts: Vec::new(), masks: vec![0], known: HashMap::from([(vec![0], 0)]), mask: Vec::new() }
    }

    pub(super) fn push(&mut self, spelling: &[u8]) {
        self.mask.clear();
        let mut needed = 0;
        for character in spelling.utf8_chunks().flat_map(|chunk| chunk.valid().chars()) {
            let change = u32::from(character) ^ u32::from(fold(character));
            // One more than the change, so that 0 can end the mask.
            self.mask.extend(leb128::digits(change as usize + 1));
            if change != 0 {
                needed = self.mask.len();
            }
        }
        self.mask.truncate(needed);
        self.mask.push(0);
        self.starts.make_room(1);
        self.known.make_room(1);
        self.masks.make_room(self.mask.len());
        self.starts.push(*self.known.entry_ref(self.mask.as_slice()).or_insert_with(|| {
            self.masks.extend_from_slice(&self.mask);
            (self.masks.len() - self.mask.len()) as u64
        }));
    }

    /// Adds a spelling as its length and its bytes, unless it equals `folded`.
    pub(super) fn push_whole(&mut self, spelling: &[u8], folded: &[u8]) {
        self.starts.make_room(1);
        if spelling == folded {
            return self.starts.push(0);
        }
        self.starts.push(self.masks.len() as u64);
        self.masks.make_room(spelling.len() + size_of::<u64>());
        self.masks.extend(leb128::digits(spelling.len()));
        self.masks.extend_from_slice(spelling);
    }

    /// The packed starts, their width, and the masks.
    pub(super) fn finish(self) -> (Vec<u8>, u32, Vec<u8>) {
        let (starts, bits) = pack(&self.starts);
        (starts, bits, self.masks)
    }
}

#[derive(Clone)]
pub(super) struct Spellings {
    /// Where each key's mask starts.
    pub starts: Packed,
    pub masks: Array<u8>,
    /// The masks are whole spellings.
    pub are_whole: bool,
}

impl Spellings {
    /// The spelling of the key with `rank`, whose form in the trie is `folded`.
    #[inline]
    pub(super) fn restore(&self, rank: u32, folded: Vec<u8>) -> Vec<u8> {
        match self.starts.get(rank.into()) {
            0 => folded,
            start => match self.masks.get(start as usize..).unwrap_or_default() {
                stored if self.are_whole => {
                    leb128::split_string(stored).map_or(folded, |(whole, _)| whole.into())
                }
                mask => apply(mask, &folded),
            },
        }
    }
}

fn apply(mask: &[u8], folded: &[u8]) -> Vec<u8> {
    let numbers = mask.split_inclusive(|&byte| byte < 0x80).map(|digits| leb128::number(digits) as u32);
    let mut changes = numbers.take_while(|&number| number != 0).map(|number| number - 1);
    let mut spelling = Vec::with_capacity(folded.len());
    for chunk in folded.utf8_chunks() {
        for character in chunk.valid().chars() {
            let spelled = changes.next().and_then(|change| char::from_u32(u32::from(character) ^ change));
            spelling.extend_from_slice(spelled.unwrap_or(character).encode_utf8(&mut [0; 4]).as_bytes());
        }
        spelling.extend_from_slice(chunk.invalid());
    }
    spelling
}
