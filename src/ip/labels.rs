//! The labels of a table that is being built. Most tables repeat a few labels, so each is stored once.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashSet, HashTable};

use crate::store::{Room, check_available, recoverable};
use crate::{Error, Result};

/// The most bytes that the distinct labels may take together.
const MAX_LABEL_BYTES: usize = u32::MAX as usize;

/// The distinct labels, numbered.
#[derive(Clone, Default)]
pub(super) struct Labels {
    pub bytes: Vec<u8>,
    /// Where each label begins and ends in `bytes`.
    pub spans: Vec<(usize, usize)>,
    numbers: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Labels {
    pub(super) fn get(&self, number: u32) -> &[u8] {
        let (start, end) = self.spans[number as usize];
        &self.bytes[start..end]
    }

    /// The number of `label`, which is added if it is new.
    pub(super) fn number(&mut self, label: &[u8]) -> Result<u32> {
        let hash = self.hasher.hash_one(label);
        if let Some(&number) = self.numbers.find(hash, |&number| self.get(number) == label) {
            return Ok(number);
        }
        if label.len() > MAX_LABEL_BYTES - self.bytes.len() {
            return Err(Error::limit("the table's labels are larger than the limit of 4 GiB"));
        }
        self.spans.try_make_room(1)?;
        self.bytes.try_make_room(label.len())?;
        if self.numbers.len() == self.numbers.capacity() {
            recoverable(|| {
                check_available(2 * self.numbers.allocation_size());
                Ok(())
            })?;
        }
        let number = self.spans.len() as u32;
        self.spans.push((self.bytes.len(), self.bytes.len() + label.len()));
        self.bytes.extend_from_slice(label);
        let mut numbers = std::mem::take(&mut self.numbers);
        numbers.insert_unique(hash, number, |&number| self.hasher.hash_one(self.get(number)));
        self.numbers = numbers;
        Ok(number)
    }

    /// The number of the label that has all of these, each once and in their order, with commas between.
    pub(super) fn joined(&mut self, numbers: impl Iterator<Item = u32>) -> Result<u32> {
        let mut seen = HashSet::new();
        let distinct = numbers.filter(|&number| seen.insert(number)).map(|number| self.get(number));
        let joined = distinct.filter(|label| !label.is_empty()).collect::<Vec<_>>().join(&b',');
        self.number(&joined)
    }
}
