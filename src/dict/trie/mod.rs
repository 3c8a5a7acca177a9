//! The trie: its bytes, how they are built, and exact and fuzzy walks in them.

mod dawg;
mod endings;
pub(super) mod fuzzy;
mod labels;
mod levenshtein;
mod minimize;
mod node;
mod walk;

pub(super) use dawg::Dawg;
pub(super) use endings::Endings;
pub(super) use minimize::{DawgBuilder, shared_len};
pub(super) use walk::{Keys, Place, Trie};
