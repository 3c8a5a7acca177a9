//! The prefilters. Each lists the positions in a block at which some key's window may start.
//!
//! | filter | suits |
//! |---|---|
//! | `shuffle`, `nibbles` | up to some dozens of keys |
//! | `permute` | up to about a thousand keys, on AVX-512 |
//! | `grams`, with its `bloom` filter | any number of keys |
//! | `runs` | keys that use fewer byte values than the text does. It runs before `grams` |

pub(crate) mod bloom;
pub(crate) mod grams;
pub(crate) mod nibbles;
pub(crate) mod permute;
pub(crate) mod runs;
pub(crate) mod shuffle;
