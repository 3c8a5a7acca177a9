//! The rule of whole characters: neither end of a match may lie inside a valid UTF-8 character.
//!
//! Only a key that is empty or invalid can occur inside a character, so most sets never test it.

use super::key_info::KeyInfo;
use crate::unicode::floor_char_boundary;

/// Which hits have to be tested.
#[derive(Clone, Copy)]
pub(super) struct WholeCharacters {
    /// Some key is invalid, and another rule reads the text as characters.
    all: bool,
    /// The set has the empty key, which never matches inside a character, whatever the others may.
    empty: bool,
}

impl WholeCharacters {
    /// `required` says whether another rule reads the text as characters.
    pub(super) fn new(keys: &KeyInfo, required: bool) -> Self {
        let unicode = !keys.has(KeyInfo::ASCII);
        Self { all: unicode && required && keys.has(KeyInfo::INVALID), empty: unicode && keys.shortest == 0 }
    }

    #[inline]
    pub(super) fn can_reject(self) -> bool {
        self.all || self.empty
    }

    #[inline]
    pub(super) fn accepts_start(self, text: &[u8], start: usize) -> bool {
        !self.all || floor_char_boundary(text, start) == start
    }

    #[inline]
    pub(super) fn accepts_end(self, text: &[u8], start: usize, end: usize) -> bool {
        let tested = self.all || self.empty && start == end;
        !tested || floor_char_boundary(text, end) == end
    }
}
