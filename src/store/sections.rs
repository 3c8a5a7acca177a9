//! Reading a container's sections in the order in which they were written.

use std::fmt::Display;

use bytemuck::Pod;

use super::memory::Array;
use super::read::Saved;
use crate::{Error, Result};

/// A position among the sections of an open container.
pub(crate) struct Sections<'a> {
    saved: &'a Saved,
    next: usize,
}

impl<'a> Sections<'a> {
    /// Begins at the section with this index.
    pub(crate) fn starting_at(saved: &'a Saved, first: usize) -> Self {
        Self { saved, next: first }
    }

    /// The next section.
    pub(crate) fn array<T: Pod>(&mut self) -> Result<Array<T>> {
        self.next += 1;
        self.saved.section(self.next - 1)
    }

    /// The single item in the next section, after a check of its checksum.
    pub(crate) fn value<T: Pod>(&mut self) -> Result<T> {
        self.next += 1;
        self.saved.value(self.next - 1)
    }

    /// The error for contents that make no sense.
    pub(crate) fn damaged(&self, why: impl Display) -> Error {
        self.saved.damaged(why)
    }
}
