//! The rules that all strategies share: folding, which makes different spellings equal, and boundaries.
//!
//! They act in three steps:
//!
//! 1. [`fold_keys`] turns the patterns into *keys*, the bytes that the engines look for.
//! 2. [`Rules::fold`] turns a piece of text into a block in which those keys occur exactly, and
//!    keeps a map back to the text's offsets.
//! 3. [`Rules::check`] keeps the hits whose two ends are at allowed places.
//!
//! | rule | folds | checks that a hit |
//! |---|---|---|
//! | `case` | letter case, and in DNA also U to T | |
//! | `normalize` | normal forms, accents, spacing and typography, together with case | parts no letter from its marks |
//! | `word` | | is whole words |
//! | `line` | | is whole lines |
//! | `character` | | is whole characters |
//!
//! The calls are static, and a step that no rule needs is skipped with one test for each block.

mod case;
mod character;
mod frame;
mod key_info;
mod line;
mod normalize;
mod offset_map;
mod recent_units;
mod rules;
mod word;

pub(crate) use frame::{BlockCopy, Folded, Frame};
pub(crate) use key_info::{KeyInfo, KeyOptions};
pub(crate) use line::LineEnds;
pub(crate) use normalize::{MOST_GROWTH, check_normalizable};
pub(crate) use rules::{Reach, Rules, fold_key, fold_keys};
