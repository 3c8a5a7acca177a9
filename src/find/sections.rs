//! Reading and writing the sections of a saved set, one after another.

use bytemuck::Pod;

use super::patterns::Patterns;
use crate::Result;
use crate::store::{Array, Saved, Writer};

/// Reads the sections in order.
pub(crate) struct SectionReader {
    pub saved: Saved,
    /// The number of the next section.
    pub next: usize,
}

impl SectionReader {
    pub(crate) fn array<T: Pod>(&mut self) -> Result<Array<T>> {
        self.next += 1;
        self.saved.section(self.next - 1)
    }

    /// A section of one item, which is checked against its checksum.
    pub(crate) fn value<T: Pod>(&mut self) -> Result<T> {
        self.next += 1;
        self.saved.value(self.next - 1)
    }

    pub(crate) fn patterns(&mut self) -> Result<Patterns> {
        Ok(Patterns { bytes: self.array()?, offsets: self.array()? })
    }

    /// Calls the file damaged unless a condition holds that searches take for granted.
    pub(crate) fn require(&self, holds: bool) -> Result<()> {
        if holds {
            return Ok(());
        }
        Err(self.saved.damaged(format!("the sections up to {} disagree", self.next)))
    }
}

/// Takes the sections in order.
pub(crate) struct SectionWriter<'a, 'b> {
    /// `None` if the sections are only measured. No table is built for that.
    pub file: Option<&'a mut Writer<'b>>,
    /// The bytes in all sections so far.
    pub size: usize,
}

impl SectionWriter<'_, '_> {
    pub(crate) fn array<T: Pod>(&mut self, items: &[T]) -> Result<()> {
        self.size += size_of_val(items);
        self.file.as_mut().map_or(Ok(()), |file| file.section::<u8>(bytemuck::cast_slice(items)))
    }

    pub(crate) fn value<T: Pod>(&mut self, value: T) -> Result<()> {
        self.array(&[value])
    }

    pub(crate) fn patterns(&mut self, patterns: &Patterns) -> Result<()> {
        self.array(&patterns.bytes)?;
        self.array(&patterns.offsets)
    }
}
