//! The limits of a dictionary and its searches.

/// The greatest edit distance that a search takes. The automaton has a byte of its 32 bits for
/// each number of edits, from 0 on.
pub(crate) const MAX_DISTANCE: usize = 3;

/// The most keys in a dictionary. Ranks have 32 bits.
pub(super) const MAX_KEYS: usize = u32::MAX as usize;

/// The longest key, in bytes.
pub(super) const MAX_KEY_LEN: usize = 16 << 20;
