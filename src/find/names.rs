//! The names that a FASTA or FASTQ list gives its patterns.

use crate::store::{Array, Room};

/// Each name holds for the patterns from its first up to the next name's.
#[derive(Clone)]
pub(super) struct Names {
    pub bytes: Array<u8>,
    /// For each name: where its bytes end, and its first pattern.
    pub runs: Array<[u64; 2]>,
}

impl Names {
    /// Name `number`, unless it is empty.
    pub(super) fn get(&self, number: usize) -> Option<&[u8]> {
        let start = number.checked_sub(1).map_or(Some(0), |before| Some(self.runs.get(before)?[0]))?;
        self.bytes.get(start as usize..self.runs.get(number)?[0] as usize).filter(|name| !name.is_empty())
    }

    pub(super) fn of_pattern(&self, pattern: usize) -> Option<&[u8]> {
        self.get(self.runs.partition_point(|&[_, first]| first <= pattern as u64).checked_sub(1)?)
    }
}

#[derive(Default)]
pub(super) struct NamesBuilder {
    bytes: Vec<u8>,
    runs: Vec<[u64; 2]>,
}

impl NamesBuilder {
    /// Names the patterns from `first` on. An empty name is none.
    pub(super) fn begin(&mut self, name: &[u8], first: usize) {
        self.bytes.make_room(name.len());
        self.runs.make_room(1);
        self.bytes.extend_from_slice(name);
        self.runs.push([self.bytes.len() as u64, first as u64]);
    }

    pub(super) fn finish(self) -> Option<Names> {
        (!self.bytes.is_empty()).then(|| Names { bytes: self.bytes.into(), runs: self.runs.into() })
    }
}
