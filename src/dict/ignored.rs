//! What a dictionary's queries ignore.

use bytemuck::{Pod, Zeroable};

use crate::unicode;
use crate::unicode::folding::{Case, Folding, Form};

/// The format version that added normalising. Other dictionaries are written as version 1.
pub(super) const VERSION_WITH_FORMS: u32 = 2;

/// Flags, as a saved dictionary has them.
#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Ignored(u32);

impl Ignored {
    pub(super) const CASE: u32 = 1;
    pub(super) const FORMS: u32 = 1 << 1;
    pub(super) const ACCENTS: u32 = 1 << 2;

    pub(super) fn with(self, flag: u32, is_set: bool) -> Self {
        Self(if is_set { self.0 | flag } else { self.0 & !flag })
    }

    #[inline]
    pub(super) fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }

    #[inline]
    pub(super) fn is_nothing(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub(super) fn normalizes(self) -> bool {
        self.has(Self::FORMS | Self::ACCENTS)
    }

    pub(super) fn is_valid_in(self, version: u32) -> bool {
        self.0
            <= if version < VERSION_WITH_FORMS {
                Self::CASE
            } else {
                Self::CASE | Self::FORMS | Self::ACCENTS
            }
    }

    /// Appends `text` as the trie would hold it, where something is ignored.
    pub(super) fn fold_into(self, text: &[u8], out: &mut Vec<u8>) {
        if !self.normalizes() {
            return unicode::fold_into(text, out);
        }
        let form = if self.has(Self::ACCENTS) { Form::Unaccented } else { Form::Normal };
        let case = if self.has(Self::CASE) { Case::Unicode } else { Case::Exact };
        Folding::new(form, case, false).fold_into(text, out);
    }
}
