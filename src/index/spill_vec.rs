//! A vector that moves to a temporary file when it outgrows its share of the memory.

use std::ops::{Deref, DerefMut};

use bytemuck::Pod;

use super::spool::scratch;
use crate::Result;
use crate::store::Buffer;

pub(super) struct SpillVec<T: Pod> {
    items: Buffer<T>,
    len: usize,
    /// The bytes that may be in memory.
    memory: usize,
}

impl<T: Pod> SpillVec<T> {
    pub(super) fn new(memory: usize) -> Self {
        Self { items: Buffer::zeroed(0), len: 0, memory }
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) -> Result<()> {
        if self.len == self.items.len() {
            self.grow()?;
        }
        self.items[self.len] = item;
        self.len += 1;
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        // The old items, half as many, are in memory too while they are copied.
        let mut larger = scratch((2 * self.len).max(1), self.memory / 3 * 2)?;
        larger[..self.len].copy_from_slice(self);
        self.items = larger;
        Ok(())
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl<T: Pod> Deref for SpillVec<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T: Pod> DerefMut for SpillVec<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[..self.len]
    }
}
