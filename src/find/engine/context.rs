//! All that an engine knows beside its own tables and the block.

use super::runs::Alphabet;
use crate::find::patterns::Patterns;
use crate::simd::Level;

/// How far ahead a vector loop prefetches the text: two pages, because the processor's own
/// prefetcher stops at the end of each.
pub(super) const AHEAD: usize = 8 << 10;

/// The keys that the engine was built from, and the instruction set to scan with.
#[derive(Clone, Copy)]
pub(in crate::find) struct Context<'a> {
    pub keys: &'a Patterns,
    pub alphabet: &'a Alphabet,
    pub level: Level,
}
