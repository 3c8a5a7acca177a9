//! The rules, which say what counts as a match. The engines find only exact bytes.
//!
//! The rest of `find` sees the rules only as [`Rules`], which acts in three steps:
//!
//! 1. [`Rules::prepare`] turns the patterns into *keys*, the bytes that the engines look for.
//! 2. [`Rules::fold`] turns a piece of text into a block in which those keys occur exactly, and
//!    keeps a map back to the text's offsets.
//! 3. [`Rules::check`] keeps the engines' hits that are true matches.
//!
//! | rule | prepares | folds | checks |
//! |---|---|---|---|
//! | `case` | folds each pattern | folds the text | |
//! | `human` | folds each pattern | folds the text | both ends, in the text as it was |
//! | `word` | | | both ends |
//! | `line` | | | both ends |
//! | `character` | | | both ends |
//! | `indicators` | a key for each kind of entry | adds a margin | looks up tokens, applies exceptions |
//! | `edits` | cuts each key into pieces | looks further ahead | verifies around each piece, and chooses |
//! | `dna` | adds the reverse complement | folds case and U | as `edits` |
//!
//! A new rule is a module here, and a call in each step of `rules.rs` that it takes part in. The
//! calls are static, and a step that no rule needs is skipped with one test for each block.

mod case;
mod character;
pub(super) mod dna;
pub(super) mod edits;
mod frame;
mod human;
pub(super) mod indicators;
mod key_info;
mod line;
mod offset_map;
mod recent_units;
mod rules;
mod word;

pub(super) use frame::{BlockCopy, Folded, Frame};
pub(super) use key_info::{KeyInfo, KeyOptions};
pub(crate) use line::LineEnds;
pub(super) use rules::Rules;
