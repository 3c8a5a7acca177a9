//! The patterns of a set, end to end in one array.

use bytemuck::Pod;

use super::hash::SLACK;
use crate::store::{Array, Buffer, prefetch};
use crate::{Error, Result, unicode};

/// The most bytes in all patterns together, which keeps their offsets to 32 bits.
const MOST_BYTES: usize = u32::MAX as usize - SLACK;
/// The most patterns in a set.
const MOST_PATTERNS: usize = 1 << 30;
/// The most bytes in one pattern, which keeps the offsets within a block to 32 bits.
pub(super) const LONGEST_PATTERN: usize = 64 << 20;

/// Pattern `id` is `bytes[offsets[id]..offsets[id + 1]]`. [`SLACK`] bytes follow the last.
#[derive(Clone)]
pub(super) struct Patterns {
    pub bytes: Array<u8>,
    pub offsets: Array<u32>,
}

impl Patterns {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    /// All patterns, without anything between them.
    pub(super) fn joined(&self) -> &[u8] {
        &self.bytes[..self.bytes.len().saturating_sub(SLACK)]
    }

    #[inline(always)]
    pub(super) fn view(&self) -> View<'_> {
        View { bytes: &self.bytes, offsets: &self.offsets }
    }

    /// See [`View::padded`].
    #[inline(always)]
    pub(super) fn padded(&self, id: u32) -> (&[u8], usize) {
        self.view().padded(id)
    }

    #[inline(always)]
    pub(super) fn get(&self, id: u32) -> &[u8] {
        let (bytes, len) = self.padded(id);
        &bytes[..len]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len() as u32).map(|id| self.get(id))
    }

    /// The patterns with their case folded. What folding leaves unchanged is shared.
    pub(super) fn folded(&self, ascii: bool) -> Result<Self> {
        if ascii || self.bytes.is_ascii() {
            if !self
                .bytes
                .chunks(256)
                .any(|chunk| chunk.iter().fold(false, |any, byte| any | byte.is_ascii_uppercase()))
            {
                return Ok(self.clone());
            }
            let mut bytes = Buffer::copy_of(&self.bytes);
            bytes.make_ascii_lowercase();
            return Ok(Self { bytes: bytes.into(), offsets: self.offsets.clone() });
        }
        let (mut collector, mut folded) = (Collector::default(), Vec::new());
        for pattern in self.iter() {
            folded.clear();
            unicode::fold_into(pattern, &mut folded);
            collector.push(&folded)?;
        }
        Ok(collector.finish())
    }
}

/// [`Patterns`] by value, which a hot loop keeps in registers.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub bytes: &'a [u8],
    offsets: &'a [u32],
}

impl<'a> View<'a> {
    /// The bytes from the start of pattern `id` on, and its length. [`SLACK`] bytes follow it.
    /// Where a damaged file has no such pattern, it is empty.
    #[inline(always)]
    pub(super) fn padded(self, id: u32) -> (&'a [u8], usize) {
        match self.offsets.get(id as usize..id as usize + 2) {
            Some(&[start, end]) if start <= end && end as usize + SLACK <= self.bytes.len() => {
                (&self.bytes[start as usize..], (end - start) as usize)
            }
            _ => (&[0; SLACK], 0),
        }
    }

    /// The first of the two loads that `padded` needs.
    #[inline(always)]
    pub(super) fn prefetch_offset(self, id: u32) {
        prefetch(self.offsets, id as usize);
    }

    /// The second of them.
    #[inline(always)]
    pub(super) fn prefetch_bytes(self, id: u32) {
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
    #[cfg(feature = "cli")]
    pub(crate) fn len(&self) -> usize {
        self.offsets.len - 1
    }

    /// Makes room for about `bytes` more, which spares copying a big list as it grows.
    #[cfg(feature = "input")]
    pub(crate) fn expect(&mut self, bytes: u64) {
        let len = self.bytes.len + bytes.min(1 << 30) as usize + SLACK;
        if len > self.bytes.items.len() {
            self.bytes.reallocate(len);
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, pattern: &[u8]) -> Result<()> {
        if pattern.len() > LONGEST_PATTERN {
            return Err(Error::limit(format!(
                "a pattern is longer than the limit of {} MiB",
                LONGEST_PATTERN >> 20
            )));
        }
        if pattern.len() > MOST_BYTES - self.bytes.len || self.offsets.len > MOST_PATTERNS {
            return Err(Error::limit("the list is past the limit of 4 GiB or 2^30 patterns; split it"));
        }
        self.bytes.extend(pattern);
        self.offsets.extend(&[self.bytes.len as u32]);
        Ok(())
    }

    pub(super) fn finish(mut self) -> Patterns {
        self.bytes.extend(&[0; SLACK]);
        Patterns { bytes: self.bytes.finish(), offsets: self.offsets.finish() }
    }
}

/// A vector in a [`Buffer`], for its huge pages. Spare capacity costs no memory there, so it
/// grows in big steps and copies little.
pub(super) struct Growing<T> {
    items: Buffer<T>,
    len: usize,
}

impl<T: Pod + Send + Sync + std::panic::RefUnwindSafe> Growing<T> {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        Self { items: Buffer::zeroed(capacity), len: 0 }
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, items: &[T]) {
        let start = self.len;
        self.grow_to(start + items.len());
        self.items[start..self.len].copy_from_slice(items);
    }

    /// Appends zeroes until there are at least `len` items.
    #[inline(always)]
    pub(super) fn grow_to(&mut self, len: usize) {
        if len > self.items.len() {
            self.reallocate(len.saturating_mul(if len < 1 << 26 { 4 } else { 2 }));
        }
        self.len = self.len.max(len);
    }

    #[cold]
    fn reallocate(&mut self, capacity: usize) {
        let mut larger = Buffer::zeroed(capacity);
        larger[..self.len].copy_from_slice(self);
        self.items = larger;
    }

    pub(super) fn finish(mut self) -> Array<T> {
        self.items.truncate(self.len);
        self.items.into()
    }
}

impl<T> std::ops::Deref for Growing<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T> std::ops::DerefMut for Growing<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[..self.len]
    }
}
