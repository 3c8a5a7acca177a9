//! The endings that many keys share, such as `@example.org`, found in a sample of the keys.
//!
//! A node that spells several bytes can only be shared as a whole. So the last such node of a key is
//! split where a common ending begins.

use hashbrown::{HashMap, HashSet};

/// About how many keys are sampled. With [`OFTEN`], an ending is common if one key in 1,000 has it.
const SAMPLE_SIZE: usize = 4096;
/// An ending is common if this many keys of the sample have it.
const OFTEN: usize = 4;
/// A shorter ending saves no more than the pointer to it costs.
const SHORTEST: usize = 3;
/// Bounds the endings that are counted for each key.
const LONGEST: usize = 64;

#[derive(Default)]
pub struct Endings<'a>(HashSet<&'a [u8]>);

impl<'a> Endings<'a> {
    pub fn of(keys: impl ExactSizeIterator<Item = &'a [u8]>) -> Self {
        let mut counts = HashMap::<_, usize>::new();
        let step = keys.len() / SAMPLE_SIZE + 1;
        for key in keys.step_by(step) {
            for ending in endings(key) {
                *counts.entry(ending).or_default() += 1;
            }
        }
        Self(counts.into_iter().filter(|&(_, count)| count >= OFTEN).map(|(ending, _)| ending).collect())
    }

    /// Splits `bytes` before their longest common ending, which may be empty.
    pub(super) fn split<'b>(&self, bytes: &'b [u8]) -> (&'b [u8], &'b [u8]) {
        let longest = endings(bytes).take_while(|&ending| self.0.contains(ending)).last().unwrap_or_default();
        bytes.split_at(bytes.len() - longest.len())
    }
}

/// The endings of `bytes` that are worth sharing, shortest first.
fn endings(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    (SHORTEST..=LONGEST.min(bytes.len())).map(|len| &bytes[bytes.len() - len..])
}
