//! The endings that many keys share, such as `@example.org`, found in a sample of the keys.
//!
//! A run is shared only as a whole. So the last run of a key is cut where a common ending begins.

use hashbrown::{HashMap, HashSet};

use super::keys::Records;

/// About how many keys are sampled. With [`OFTEN`], an ending is common if one key in 1,000 has it.
const SAMPLE_SIZE: usize = 4096;
/// An ending is common if this many keys of the sample have it.
const OFTEN: usize = 4;
/// A shorter ending saves no more than the pointer to it costs.
const SHORTEST: usize = 3;
/// Bounds the endings that are counted for each key.
const LONGEST: usize = 64;

pub(super) struct Endings<'a>(HashSet<&'a [u8]>);

impl<'a> Endings<'a> {
    pub(super) fn of(keys: &'a Records) -> Self {
        let mut counts = HashMap::<_, usize>::new();
        for record in keys.records.iter().step_by(keys.records.len() / SAMPLE_SIZE + 1) {
            for ending in endings(keys.key(record)) {
                *counts.entry(ending).or_default() += 1;
            }
        }
        Self(counts.into_iter().filter(|&(_, count)| count >= OFTEN).map(|(ending, _)| ending).collect())
    }

    /// `bytes` as what comes before their longest common ending, and that ending, which may be empty.
    pub(super) fn split<'b>(&self, bytes: &'b [u8]) -> (&'b [u8], &'b [u8]) {
        let longest = endings(bytes).take_while(|&ending| self.0.contains(ending)).last().unwrap_or_default();
        bytes.split_at(bytes.len() - longest.len())
    }
}

/// Shortest first.
fn endings(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    (SHORTEST..=LONGEST.min(bytes.len())).map(|len| &bytes[bytes.len() - len..])
}
