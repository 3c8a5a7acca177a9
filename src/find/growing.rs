//! The growing array from which a set's tables are built.

use bytemuck::Pod;

use crate::store::{Array, Buffer};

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

    /// Makes room for `capacity` items in all.
    pub(super) fn reserve(&mut self, capacity: usize) {
        if capacity > self.items.len() {
            self.reallocate(capacity);
        }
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
