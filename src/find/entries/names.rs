//! The names that a FASTA or FASTQ list gives its patterns.

use crate::Result;
use crate::store::{Array, Room};

/// Each name holds for the patterns from its first up to the next name's.
#[derive(Clone)]
pub(crate) struct Names {
    pub bytes: Array<u8>,
    /// For each name: where its bytes end, and its first pattern.
    pub runs: Array<[u64; 2]>,
}

impl Names {
    /// Name `number`, unless it is empty.
    pub(crate) fn get(&self, number: usize) -> Option<&[u8]> {
        let start = number.checked_sub(1).map_or(Some(0), |before| Some(self.runs.get(before)?[0]))?;
        self.bytes.get(start as usize..self.runs.get(number)?[0] as usize).filter(|name| !name.is_empty())
    }

    pub(crate) fn of_entry(&self, entry: usize) -> Option<&[u8]> {
        self.get(self.runs.partition_point(|&[_, first]| first <= entry as u64).checked_sub(1)?)
    }
}

#[derive(Default)]
pub(crate) struct NamesBuilder {
    bytes: Vec<u8>,
    runs: Vec<[u64; 2]>,
}

impl NamesBuilder {
    /// Names the patterns from `first` on. An empty name is none.
    pub(crate) fn begin(&mut self, name: &[u8], first: usize) -> Result<()> {
        self.bytes.try_make_room(name.len())?;
        self.runs.try_make_room(2)?;
        // Name 0 is the empty one, for the entries before the first name.
        if self.runs.is_empty() {
            self.runs.push([0, 0]);
        }
        self.bytes.extend_from_slice(name);
        self.runs.push([self.bytes.len() as u64, first as u64]);
        Ok(())
    }

    pub(crate) fn finish(self) -> Option<Names> {
        (!self.bytes.is_empty()).then(|| Names { bytes: self.bytes.into(), runs: self.runs.into() })
    }
}
