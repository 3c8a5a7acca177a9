//! The list and the line that each entry came from.

use crate::Result;
use crate::find::patterns::{Collector, Patterns};
use crate::store::Array;
use crate::store::Growing;

pub(crate) struct Sources {
    /// The lists' names, and the first entry of each.
    pub names: Patterns,
    pub firsts: Array<u32>,
    /// Each entry's line.
    pub lines: Array<u32>,
}

impl Sources {
    /// Entries that were given directly come before those of the first list, and have none.
    pub(crate) fn get(&self, entry: usize) -> Option<(&str, u64)> {
        let list = self.firsts.partition_point(|&first| first as usize <= entry).checked_sub(1)?;
        Some((str::from_utf8(self.names.get(list as u32)).ok()?, u64::from(*self.lines.get(entry)?)))
    }
}

pub(crate) struct SourcesBuilder {
    names: Collector,
    firsts: Vec<u32>,
    lines: Growing<u32>,
}

impl Default for SourcesBuilder {
    fn default() -> Self {
        Self { names: Collector::default(), firsts: Vec::new(), lines: Growing::with_capacity(0) }
    }
}

impl SourcesBuilder {
    pub(crate) fn begin_list(&mut self, name: &str) -> Result<()> {
        self.firsts.push(self.lines.len() as u32);
        self.names.push(name.as_bytes())
    }

    #[inline]
    pub(crate) fn push(&mut self, line: u64) -> Result<()> {
        self.lines.try_make_room(1)?;
        self.lines.extend(&[line.try_into().unwrap_or(u32::MAX)]);
        Ok(())
    }

    pub(crate) fn finish(self) -> Sources {
        Sources { names: self.names.finish(), firsts: self.firsts.into(), lines: self.lines.finish() }
    }
}
