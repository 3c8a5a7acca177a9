//! Counting the occurrences of each pattern.

use std::{fmt, io};

use crate::find::Set;
use crate::search::results::Found;
use crate::search::sink::{Sink, Unused, Wants};
use crate::store::Buffer;

/// Counts the occurrences of each pattern over all files, overlaps included, as `strawl find --tally`
/// does. Equal patterns count as the first of them. One tally may serve several searches.
pub struct Tally<'a> {
    set: &'a Set,
    counts: Buffer<u64>,
}

impl<'a> Tally<'a> {
    /// For searches with `set`.
    pub fn new(set: &'a Set) -> Self {
        Self { set, counts: Buffer::zeroed(set.len()) }
    }

    /// The position and the count of each pattern that occurred, in the order of the list.
    pub fn found(&self) -> impl Iterator<Item = (usize, u64)> {
        self.counts.iter().copied().enumerate().filter(|&(_, count)| count > 0)
    }

    /// The positions of the patterns that never occurred, without the repeats of an earlier one, and without
    /// the indicators that are excepted.
    pub fn missing(&self) -> impl Iterator<Item = usize> {
        (0..self.counts.len())
            .filter(|&index| self.counts[index] == 0 && self.set.first_equal(index) == Some(index))
            .filter(|&index| !self.set.is_excepted(index))
    }
}

impl Sink for Tally<'_> {
    fn wants(&self) -> Wants {
        Wants::Occurrences
    }

    fn unused(&self) -> Unused {
        Unused::ALL
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        let count = self.counts.get_mut(found.id);
        *count.ok_or_else(|| crate::Error::invalid("the tally is of another set than the search"))? += 1;
        Ok(())
    }
}

impl fmt::Debug for Tally<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.found()).finish()
    }
}
