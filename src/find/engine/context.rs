//! All that an engine knows beside its own tables and the block.

use super::filter::runs::Alphabet;
use crate::find::patterns::Patterns;
use crate::simd::Level;

/// The keys that the engine was built from, and the instruction set to scan with.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub keys: &'a Patterns,
    pub alphabet: &'a Alphabet,
    pub level: Level,
}
