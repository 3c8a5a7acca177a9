//! The compact arrays that stand beside a trie, and are indexed by what a walk finds.

mod groups;
mod packed;
mod ranking;
mod spellings;
mod weights;

pub(super) use groups::{Groups, GroupsBuilder};
pub(super) use packed::Packed;
pub(super) use ranking::Ranking;
pub(super) use spellings::{Spellings, SpellingsBuilder};
pub(super) use weights::Weights;
