//! How the keys of a dictionary were spelled before they were folded.
//!
//! Folding case maps one character to one. So a spelling is a *mask*: for each character up to the last that
//! folding changed, the XOR of the two code points. Most keys share a few masks, such as "the first letter
//! is a capital", and each mask is stored once.
//!
//! Normalising and ignoring punctuation may change the number of characters. With those options a spelling
//! is stored whole, after its length. From format version 3 on, a length of 0 says that a mask follows instead.

use hashbrown::HashMap;

use super::packed::Packed;
use crate::dict::options::{Options, VERSION_WITH_ENTRIES};
use crate::store::{Array, Room, leb128};

/// Collects the spellings in the order of the entries.
pub struct SpellingsBuilder {
    are_whole: bool,
    allows_masks: bool,
    starts: Vec<u64>,
    masks: Vec<u8>,
    known: HashMap<Vec<u8>, u64>,
    mask: Vec<u8>,
}

impl SpellingsBuilder {
    pub fn new(options: Options) -> Self {
        let are_whole = options.folds_more_than_case();
        let allows_masks = !are_whole || options.version() >= VERSION_WITH_ENTRIES;
        Self {
            are_whole,
            allows_masks,
            starts: Vec::new(),
            masks: vec![0],
            known: HashMap::new(),
            mask: Vec::new(),
        }
    }

    /// Adds the spelling of the next entry, whose key is `folded` in the trie.
    pub fn push(&mut self, spelling: &[u8], folded: &[u8]) {
        let start = if spelling == folded {
            0
        } else if self.allows_masks && self.make_mask(spelling, folded) {
            self.store_mask()
        } else {
            self.store_whole(spelling)
        };
        self.starts.make_room(1);
        self.starts.push(start);
    }

    /// Fills `self.mask`, and says whether it turns `folded` into `spelling`.
    fn make_mask(&mut self, spelling: &[u8], folded: &[u8]) -> bool {
        self.mask.clear();
        self.mask.extend(self.are_whole.then_some(0));
        let start = self.mask.len();
        let mut needed = start;
        for (spelled, folded) in valid_characters(spelling).zip(valid_characters(folded)) {
            let change = u32::from(spelled) ^ u32::from(folded);
            // One more than the change, so that 0 can end the mask.
            self.mask.make_room(4);
            self.mask.extend(leb128::digits(change as usize + 1));
            if change != 0 {
                needed = self.mask.len();
            }
        }
        self.mask.truncate(needed);
        self.mask.push(0);
        !self.are_whole || apply(&self.mask[start..], folded.to_vec()) == spelling
    }

    fn store_mask(&mut self) -> u64 {
        self.known.make_room(1);
        self.masks.make_room(self.mask.len());
        *self.known.entry_ref(self.mask.as_slice()).or_insert_with(|| {
            self.masks.extend_from_slice(&self.mask);
            (self.masks.len() - self.mask.len()) as u64
        })
    }

    fn store_whole(&mut self, spelling: &[u8]) -> u64 {
        let start = self.masks.len() as u64;
        self.masks.make_room(spelling.len() + size_of::<u64>());
        self.masks.extend(leb128::digits(spelling.len()));
        self.masks.extend_from_slice(spelling);
        start
    }

    pub fn finish(self) -> Spellings {
        Spellings { starts: Packed::of(&self.starts), masks: self.masks.into(), are_whole: self.are_whole }
    }
}

fn valid_characters(text: &[u8]) -> impl Iterator<Item = char> {
    text.utf8_chunks().flat_map(|chunk| chunk.valid().chars())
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
                [0, mask @ ..] if self.are_whole => apply(mask, folded),
                stored if self.are_whole => {
                    leb128::split_string(stored).map_or(folded, |(whole, _)| whole.into())
                }
                mask => apply(mask, folded),
            },
        }
    }
}

fn apply(mask: &[u8], mut folded: Vec<u8>) -> Vec<u8> {
    // A change from ASCII to ASCII is one byte of the mask, and can be made in place.
    let digits = &mask[..mask.iter().position(|&digit| digit == 0).unwrap_or(mask.len())];
    if digits.is_ascii()
        && let Some(changed) = folded.get_mut(..digits.len()).filter(|start| start.is_ascii())
    {
        changed.iter_mut().zip(digits).for_each(|(byte, digit)| *byte ^= digit - 1);
        return folded;
    }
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
