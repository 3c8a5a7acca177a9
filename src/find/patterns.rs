//! The patterns of a set, end to end in one array.

use super::hash::SLACK;
use crate::store::{Array, Growing, prefetch};
use crate::{Error, Result};

/// The most bytes in all patterns together, which keeps their offsets to 32 bits.
const MOST_BYTES: usize = u32::MAX as usize - SLACK;
/// The most patterns in a set.
const MOST_PATTERNS: usize = 1 << 30;
/// The most bytes in one pattern, which keeps the offsets within a block to 32 bits.
pub(crate) const LONGEST_PATTERN: usize = 64 << 20;

/// Pattern `id` is `bytes[offsets[id]..offsets[id + 1]]`. [`SLACK`] bytes follow the last.
#[derive(Clone)]
pub(crate) struct Patterns {
    pub bytes: Array<u8>,
    pub offsets: Array<u32>,
}

impl Patterns {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    /// All patterns, without anything between them.
    pub(crate) fn joined(&self) -> &[u8] {
        &self.bytes[..self.bytes.len().saturating_sub(SLACK)]
    }

    #[inline(always)]
    pub(crate) fn view(&self) -> View<'_> {
        View { bytes: &self.bytes, offsets: &self.offsets }
    }

    /// See [`View::padded`].
    #[inline(always)]
    pub(crate) fn padded(&self, id: u32) -> (&[u8], usize) {
        self.view().padded(id)
    }

    #[inline(always)]
    pub(crate) fn get(&self, id: u32) -> &[u8] {
        let (bytes, len) = self.padded(id);
        &bytes[..len]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len() as u32).map(|id| self.get(id))
    }
}

/// [`Patterns`] by value, which a hot loop keeps in registers.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub bytes: &'a [u8],
    offsets: &'a [u32],
}

impl<'a> View<'a> {
    /// The bytes from the start of pattern `id` on, and its length. [`SLACK`] bytes follow it.
    /// Where a damaged file has no such pattern, it is empty.
    #[inline(always)]
    pub(crate) fn padded(self, id: u32) -> (&'a [u8], usize) {
        match self.offsets.get(id as usize..id as usize + 2) {
            Some(&[start, end]) if start <= end && end as usize + SLACK <= self.bytes.len() => {
                (&self.bytes[start as usize..], (end - start) as usize)
            }
            _ => (&[0; SLACK], 0),
        }
    }

    /// Where pattern `id` lies in `bytes`. Where a damaged file has no such pattern, it is empty.
    #[inline(always)]
    pub(crate) fn place(self, id: u32) -> std::ops::Range<usize> {
        match self.offsets.get(id as usize..id as usize + 2) {
            Some(&[start, end]) if start <= end && end as usize <= self.bytes.len() => {
                start as usize..end as usize
            }
            _ => 0..0,
        }
    }

    /// The first of the two loads that `padded` needs.
    #[inline(always)]
    pub(crate) fn prefetch_offset(self, id: u32) {
        prefetch(self.offsets, id as usize);
    }

    /// The second of them.
    #[inline(always)]
    pub(crate) fn prefetch_bytes(self, id: u32) {
        prefetch(self.bytes, self.offsets.get(id as usize).map_or(0, |&start| start as usize));
    }
}

/// Gathers patterns one by one.
pub(crate) struct Collector {
    bytes: Growing<u8>,
    offsets: Growing<u32>,
}

impl Default for Collector {
    fn default() -> Self {
        let mut offsets = Growing::with_capacity(64);
        offsets.extend(&[0]);
        Self { bytes: Growing::with_capacity(64), offsets }
    }
}

impl Collector {
    /// The number of patterns so far.
    pub(crate) fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Makes room for about `bytes` more, which spares copying a big list as it grows.
    pub(crate) fn expect(&mut self, bytes: u64) {
        // If that is refused, the patterns may still fit.
        let _ = self.bytes.try_reserve(self.bytes.len() + bytes.min(1 << 30) as usize + SLACK);
    }

    /// Another collector with the same patterns and as much room.
    pub(crate) fn copy(&self) -> Result<Self> {
        Ok(Self { bytes: self.bytes.try_clone()?, offsets: self.offsets.try_clone()? })
    }

    pub(crate) fn get(&self, id: u32) -> &[u8] {
        &self.bytes[self.offsets[id as usize] as usize..self.offsets[id as usize + 1] as usize]
    }

    #[inline]
    pub(crate) fn push(&mut self, pattern: &[u8]) -> Result<()> {
        if pattern.len() > LONGEST_PATTERN {
            return Err(Error::limit(format!(
                "a pattern is longer than the limit of {} MiB",
                LONGEST_PATTERN >> 20
            )));
        }
        if pattern.len() > MOST_BYTES - self.bytes.len() || self.offsets.len() > MOST_PATTERNS {
            return Err(Error::limit("the list is past the limit of 4 GiB or 2^30 patterns; split it"));
        }

        self.bytes.try_make_room(pattern.len())?;
        self.offsets.try_make_room(1)?;
        self.bytes.extend(pattern);
        self.offsets.extend(&[self.bytes.len() as u32]);
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Patterns {
        self.bytes.extend(&[0; SLACK]);
        Patterns { bytes: self.bytes.finish(), offsets: self.offsets.finish() }
    }
}
