//! The options that a dictionary is built with, and what they mean for a key or a query.

use std::borrow::Cow;

use bytemuck::{Pod, Zeroable};
use icu_properties::props::GeneralCategoryGroup;

use crate::unicode::folding::{Case, Folding, Form};
use crate::unicode::{self, first_char, first_symbol};

/// The format version that added namesakes, rows and terms.
pub(super) const VERSION_WITH_ENTRIES: u32 = 3;

/// The options as the bits that a saved dictionary holds.
#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Options(u32);

impl Options {
    pub(super) const CASE: u32 = 1;
    pub(super) const FORMS: u32 = 1 << 1;
    pub(super) const ACCENTS: u32 = 1 << 2;
    pub(super) const PUNCTUATION: u32 = 1 << 3;
    pub(super) const WORD_STARTS: u32 = 1 << 4;
    pub(super) const ROWS: u32 = 1 << 5;
    /// Some entry has an alias. The builder sets this by itself.
    pub(super) const ALIASES: u32 = 1 << 6;

    pub(super) fn with(self, flag: u32, is_set: bool) -> Self {
        Self(if is_set { self.0 | flag } else { self.0 & !flag })
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether any of `flags` is set.
    #[inline]
    pub(super) fn has(self, flags: u32) -> bool {
        self.0 & flags != 0
    }

    /// Whether a key may differ from its form in the trie.
    #[inline]
    pub(super) fn folds(self) -> bool {
        self.has(Self::CASE) || self.folds_more_than_case()
    }

    /// Whether folding may change the number of characters.
    #[inline]
    pub(super) fn folds_more_than_case(self) -> bool {
        self.normalizes() || self.has(Self::PUNCTUATION)
    }

    #[inline]
    pub(super) fn normalizes(self) -> bool {
        self.has(Self::FORMS | Self::ACCENTS)
    }

    /// The lowest format version that has all these options.
    pub(super) fn version(self) -> u32 {
        match self.0 {
            ..Self::FORMS => 1,
            Self::FORMS..Self::PUNCTUATION => 2,
            _ if self.0 < 2 * Self::ALIASES => VERSION_WITH_ENTRIES,
            _ => u32::MAX,
        }
    }

    /// `text` as the trie would hold it.
    #[inline(always)]
    pub(super) fn fold(self, text: &[u8]) -> Cow<'_, [u8]> {
        if !self.folds() {
            return text.into();
        }
        let mut folded = Vec::with_capacity(text.len());
        self.fold_into(text, &mut folded);
        folded.into()
    }

    /// The same as [`fold`](Self::fold), in place of what `folded` holds.
    pub(super) fn fold_into(self, text: &[u8], folded: &mut Vec<u8>) {
        folded.clear();
        if self.normalizes() {
            let form = if self.has(Self::ACCENTS) { Form::Unaccented } else { Form::Normal };
            let case = if self.has(Self::CASE) { Case::Unicode } else { Case::Exact };
            Folding::new(form, case, false).fold_into(text, folded);
        } else if self.has(Self::CASE) {
            unicode::fold_into(text, folded);
        } else {
            folded.extend_from_slice(text);
        }
        if self.has(Self::PUNCTUATION) {
            drop_punctuation(folded);
        }
    }
}

pub(super) fn is_apostrophe(character: char) -> bool {
    matches!(character, '\'' | '’')
}

/// Removes apostrophes, and turns each run of other punctuation and white space into one space, or into
/// nothing at either end.
fn drop_punctuation(text: &mut Vec<u8>) {
    let is_gap = |c: char| {
        !c.is_ascii_alphanumeric()
            && (c.is_whitespace() || GeneralCategoryGroup::Punctuation.contains(unicode::category(c)))
    };
    let mut read = 0;
    let mut written = 0;
    let mut follows_gap = false;
    while read < text.len() {
        let character = first_char(&text[read..]);
        let len = character.map_or(1, char::len_utf8);
        match character {
            Some(character) if is_apostrophe(character) => {}
            Some(character) if is_gap(character) => follows_gap = true,
            _ => {
                if std::mem::take(&mut follows_gap) && written > 0 {
                    text[written] = b' ';
                    written += 1;
                }
                text.copy_within(read..read + len, written);
                written += len;
            }
        }
        read += len;
    }
    text.truncate(written);
}

/// Each character of `text` with its offset. A byte that is not valid UTF-8 counts as one, and is `None`.
pub(super) fn characters(text: &[u8]) -> impl Iterator<Item = (usize, Option<char>)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let offset = next;
        let (symbol, len) = first_symbol(&text[offset..])?;
        next += len;
        Some((offset, char::from_u32(symbol)))
    })
}

/// Where the later words of a folded name begin: at each letter or digit after white space or a hyphen.
pub(super) fn later_word_starts(name: &[u8]) -> impl Iterator<Item = usize> {
    let mut follows_gap = false;
    characters(name).filter_map(move |(offset, character)| {
        let begins_word = follows_gap && character.is_some_and(char::is_alphanumeric);
        follows_gap = character.is_some_and(|c| c.is_whitespace() || matches!(c, '-' | '‐' | '‑'));
        begins_word.then_some(offset)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn punctuation_is_one_space_and_symbols_stay() {
        let options = Options::default().with(Options::PUNCTUATION, true);
        let cases = [
            (" St. Louis, (MO) ", "St Louis MO"),
            ("L’Aquila d'Or", "LAquila dOr"),
            ("a ' b\u{A0}—\t«c»", "a b c"),
            ("C++ $5", "C++ $5"),
            ("?!", ""),
        ];
        for (text, folded) in cases {
            assert_eq!(options.fold(text.as_bytes()), folded.as_bytes());
        }
        assert_eq!(*options.fold(b"\xFF..\xC3"), *b"\xFF \xC3");
    }

    #[test]
    fn a_later_word_follows_white_space_or_a_hyphen() {
        assert_eq!(Vec::from_iter(later_word_starts("a-b (c) 4.d\u{A0}é -".as_bytes())), [2, 8, 13]);
    }
}
