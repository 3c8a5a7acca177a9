//! The growing array from which tables are built.

use bytemuck::Pod;

use super::fallible::recoverable;
use super::memory::{Array, Buffer};
use crate::Result;

/// A vector in a [`Buffer`], for its huge pages. Spare capacity costs no memory there, so it
/// grows in big steps and copies little.
pub(crate) struct Growing<T> {
    items: Buffer<T>,
    len: usize,
}

impl<T: Pod + Send + Sync + std::panic::RefUnwindSafe> Growing<T> {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self { items: Buffer::zeroed(capacity), len: 0 }
    }

    #[inline(always)]
    pub(crate) fn extend(&mut self, items: &[T]) {
        let start = self.len;
        self.grow_to(start + items.len());
        self.items[start..self.len].copy_from_slice(items);
    }

    /// Appends zeroes until there are at least `len` items.
    #[inline(always)]
    pub(crate) fn grow_to(&mut self, len: usize) {
        if len > self.items.len() {
            self.reallocate(Self::capacity_for(len));
        }
        self.len = self.len.max(len);
    }

    fn capacity_for(len: usize) -> usize {
        len.saturating_mul(if len < 1 << 26 { 4 } else { 2 })
    }

    /// Makes room for `more` items, unless the memory is refused.
    #[inline(always)]
    pub(crate) fn try_make_room(&mut self, more: usize) -> Result<()> {
        let len = self.len + more;
        if len > self.items.len() { self.try_reserve(Self::capacity_for(len)) } else { Ok(()) }
    }

    /// Makes room for `capacity` items in all.
    #[cold]
    pub(crate) fn try_reserve(&mut self, capacity: usize) -> Result<()> {
        recoverable(|| {
            if capacity > self.items.len() {
                self.reallocate(capacity);
            }
            Ok(())
        })
    }

    #[cold]
    fn reallocate(&mut self, capacity: usize) {
        let mut larger = Buffer::zeroed(capacity);
        larger[..self.len].copy_from_slice(self);
        self.items = larger;
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        let mut clone = Self::with_capacity(0);
        clone.try_reserve(self.items.len())?;
        clone.extend(self);
        Ok(clone)
    }

    pub(crate) fn finish(mut self) -> Array<T> {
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
