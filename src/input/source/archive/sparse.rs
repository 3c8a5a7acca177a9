//! A sparse file of a tar archive, with its holes filled with zeros.

use std::io::{self, Read};

use tar_core::SparseEntry;

use crate::input::source::detect::Stream;
use crate::{Error, Result};

/// A file with more bytes in its holes has each cut to [`SHORTENED_HOLE`]. `/var/log/lastlog` can have
/// hundreds of gigabytes of them.
const MOST_IN_HOLES: u64 = 1 << 30;
const SHORTENED_HOLE: u64 = 512;

pub(super) const SHORTENED: &str =
    "this sparse file has over 1 GiB of holes, which are shortened, so its offsets are not those of the file";

pub(super) struct Sparse {
    /// From the last to the first: the length of each hole, and of the data after it.
    regions: Vec<(u64, u64)>,
    pub is_shortened: bool,
}

impl Sparse {
    /// `stored` is the number of bytes in the archive, and `len` that in the file.
    pub(super) fn new(map: &[SparseEntry], stored: u64, len: u64) -> Result<Self> {
        let damaged = || Error::syntax("the map of this sparse file is damaged");
        let is_shortened = len.checked_sub(stored).ok_or_else(damaged)? > MOST_IN_HOLES;
        let longest_hole = if is_shortened { SHORTENED_HOLE } else { u64::MAX };
        let mut regions = Vec::new();
        let mut reached = 0;
        for data in map.iter().chain([&SparseEntry { offset: len, length: 0 }]) {
            regions
                .push((data.offset.checked_sub(reached).ok_or_else(damaged)?.min(longest_hole), data.length));
            reached = data.offset.checked_add(data.length).ok_or_else(damaged)?;
        }
        if regions.iter().map(|(_, data)| data).sum::<u64>() != stored {
            return Err(damaged());
        }
        regions.reverse();
        Ok(Self { regions, is_shortened })
    }

    pub(super) fn fill(self, stored: Stream) -> Stream {
        Box::new(Filled { regions: self.regions, stored })
    }
}

struct Filled {
    regions: Vec<(u64, u64)>,
    stored: Stream,
}

impl Read for Filled {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.regions.pop_if(|region| *region == (0, 0)).is_some() {}
        let Some((hole, data)) = self.regions.last_mut() else { return Ok(0) };
        let (left, from): (_, &mut dyn Read) =
            if *hole > 0 { (hole, &mut io::repeat(0)) } else { (data, &mut self.stored) };
        let count = from.take(*left).read(out)?;
        *left -= count as u64;
        Ok(count)
    }
}
