//! Literals: a match is an exact occurrence of a key in the folded text, within the boundary.

mod build;
mod search;

pub(super) use build::{LiteralList, read};
pub(super) use search::{FORMAT, keep_leftmost};
