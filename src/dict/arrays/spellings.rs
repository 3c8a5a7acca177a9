//! How the keys of a dictionary that ignores case were spelled.
//!
//! Simple folding maps one character to one. So a spelling is a *mask*: for each character up
//! to the last that folding changed, the XOR of the two code points. Most keys share a few
//! masks, such as "the first letter is a capital", and each mask is stored once.
//!
//! Normalising and ignoring punctuation change the number of characters. With those options, a spelling
//! that differs from its folded key is stored whole.

use hashbrown::HashMap;

use super::packed::Packed;
use crate::store::{Array, Room, leb128};
use crate::unicode::fold;

/// Collects the spellings in the order of the entries.
pub struct SpellingsBuilder {
    are_whole: bool,
    starts: Vec<u64>,
    masks: Vec<u8>,
    known: HashMap<Vec<u8>, u64>,
    mask: Vec<u8>,
}

impl SpellingsBuilder {
    pub fn new(are_whole: bool) -> Self {
        let known = HashMap::from([(vec![0], 0)]);
        Self { are_whole, starts: Vec::new(), masks: vec![0], known, mask: Vec::new() }
    }

    /// Adds the spelling of the next key, whose form in the trie is `folded`.
    pub fn push(&mut self, spelling: &[u8], folded: &[u8]) {
        if spelling == folded {
            self.skip();
        } else if self.are_whole {
            self.push_whole(spelling);
        } else {
            self.push_mask(spelling);
        }
    }

    /// Passes over an entry that is spelled as it is folded, or whose spelling is kept elsewhere.
    pub fn skip(&mut self) {
        self.starts.make_room(1);
        self.starts.push(0);
    }

    fn push_mask(&mut self, spelling: &[u8]) {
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

    /// Adds a spelling as its length and its bytes.
    fn push_whole(&mut self, spelling: &[u8]) {
        self.starts.make_room(1);
        self.starts.push(self.masks.len() as u64);
        self.masks.make_room(spelling.len() + size_of::<u64>());
        self.masks.extend(leb128::digits(spelling.len()));
        self.masks.extend_from_slice(spelling);
    }

    pub fn finish(self) -> Spellings {
        Spellings { starts: Packed::of(&self.starts), masks: self.masks.into(), are_whole: self.are_whole }
    }
}

#[derive(Clone)]
pub struct Spellings {
    /// Where each key's mask starts.
    pub starts: Packed,
    pub masks: Array<u8>,
    /// The masks are whole spellings.
    pub are_whole: bool,
}

impl Spellings {
    /// The spelling of `entry`, whose form in the trie is `folded`.
    #[inline]
    pub fn restore(&self, entry: u32, folded: Vec<u8>) -> Vec<u8> {
        match self.starts.get(entry.into()) {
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
