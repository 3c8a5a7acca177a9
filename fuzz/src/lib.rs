//! What the targets share.

mod dice;
pub mod reading;
pub mod saved;
pub mod search;

pub use dice::Dice;

/// Chooses the few inputs that get a costly case. A choice by some byte would be inherited by every
/// mutation, and soon take all of the time.
pub fn one_in(inputs: u64, data: &[u8]) -> bool {
    xxhash_rust::xxh3::xxh3_64(data).is_multiple_of(inputs)
}
