//! How many threads to use, and the executor that keeps their results in order.

#[cfg(feature = "input")]
mod executor;
#[cfg(feature = "input")]
mod order;
#[cfg(feature = "input")]
mod pool;
#[cfg(all(test, feature = "input"))]
mod tests;

use std::num::NonZeroUsize;

#[cfg(feature = "input")]
pub(crate) use {
    executor::{Work, run},
    order::Start,
    pool::{Chore, lock, threads_for_chores},
};

use crate::store::out_of_memory::address_space_limit;

/// More threads than this only cost memory.
const MOST: u64 = 256;
/// Under `ulimit`, there is one thread for this many bytes, or their stacks would take them all.
const ADDRESSES_FOR_EACH: u64 = 32 << 20;

/// `wanted`, or for 0 the number of cores, within what the process may have.
pub(crate) fn count(wanted: usize) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let room = address_space_limit().map_or(MOST, |bytes| bytes / ADDRESSES_FOR_EACH);
    if wanted == 0 { cores() } else { wanted }.min(room.clamp(1, MOST) as usize)
}
