//! What one build produces, and its sections in a saved file. A joined index has several parts.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use bytemuck::{Pod, Zeroable};
use hashbrown::HashMap;

use super::catalog::Catalog;
use super::separated::SEPARATOR;
use crate::Result;
use crate::store::{Array, Saved, Writer};
use crate::suffix_sort::MAX_BYTES;

/// The layout, the document ends, the catalog's four, the text and the suffixes.
const SECTIONS: usize = 8;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Layout {
    /// The length of every shard but the last.
    pub shard_len: u64,
    /// 1 if every document is a sequence held in upper case.
    pub upper_case: u64,
}

pub(super) struct Part {
    pub layout: Layout,
    /// Where each document ends in `text`.
    pub ends: Array<u64>,
    pub catalog: Catalog,
    /// The documents, with a separator between each two.
    pub text: Array<u8>,
    /// Each shard's suffix array, at the same offsets as its text.
    pub suffixes: Array<u32>,
    /// The file, and the number of this part in it.
    pub saved: Option<(Saved, usize)>,
    /// The least entry of long ranges of `suffixes` that were scanned before.
    pub least: Mutex<HashMap<Range<usize>, u32>>,
}

impl Part {
    pub(super) fn read_all(saved: &Saved) -> Result<Vec<Arc<Self>>> {
        (0..saved.sections().div_ceil(SECTIONS))
            .map(|number| Self::read(saved, number).map(Arc::new))
            .collect()
    }

    fn read(saved: &Saved, number: usize) -> Result<Self> {
        let first = number * SECTIONS;
        let part = Self {
            layout: saved.value(first)?,
            ends: saved.section(first + 1)?,
            catalog: Catalog::read(saved, first + 2)?,
            text: saved.section(first + 6)?,
            suffixes: saved.section(first + 7)?,
            saved: Some((saved.clone(), number)),
            least: Mutex::default(),
        };
        let consistent = (1..=MAX_BYTES as u64).contains(&part.layout.shard_len)
            && part.suffixes.len() == part.text.len()
            && part.ends.last().copied().unwrap_or(0) == part.text.len() as u64;
        if consistent { Ok(part) } else { Err(saved.damaged("its sections disagree about their sizes")) }
    }

    pub(super) fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.section(&[self.layout])?;
        writer.section(&self.ends)?;
        self.catalog.write(writer)?;
        writer.section(&self.text)?;
        writer.section(&self.suffixes)
    }

    pub(super) fn verify(&self) -> Result<()> {
        let Some((saved, number)) = &self.saved else { return Ok(()) };
        if *number == 0 {
            saved.verify()?;
        }
        let separated =
            |pair: &[u64]| pair[0] < pair[1] && self.text.get(pair[0] as usize) == Some(&SEPARATOR);
        if !self.ends.windows(2).all(separated) {
            return Err(saved.damaged("its documents are out of order"));
        }
        let inside = |shard: Range<usize>| {
            self.suffixes[shard.clone()].iter().all(|&suffix| (suffix as usize) < shard.len())
        };
        if self.shards().all(inside) { Ok(()) } else { Err(saved.damaged("a suffix lies outside its shard")) }
    }

    pub(super) fn documents(&self) -> usize {
        self.ends.len()
    }

    /// The length of the text without its separators.
    pub(super) fn text_len(&self) -> usize {
        self.text.len().saturating_sub(self.documents().saturating_sub(1))
    }

    pub(super) fn is_upper_case(&self) -> bool {
        self.layout.upper_case == 1 || self.ends.is_empty()
    }

    pub(super) fn shards(&self) -> impl ExactSizeIterator<Item = Range<usize>> + use<> {
        shards(self.text.len(), self.layout.shard_len as usize)
    }

    /// Where a document lies in the text. The range is valid even if the file is damaged.
    pub(super) fn extent(&self, document: usize) -> Range<usize> {
        let end = self.ends[document].min(self.text.len() as u64);
        let start = document.checked_sub(1).map_or(0, |before| self.ends[before].saturating_add(1));
        start.min(end) as usize..end as usize
    }

    /// The document that holds `position` of a text that is not empty, or that ends there.
    pub(super) fn document_at(&self, position: usize) -> usize {
        self.ends.partition_point(|&end| end < position as u64).min(self.documents() - 1)
    }

    /// The bytes from `position` to the end of its document.
    pub(super) fn rest_of_document(&self, position: usize) -> &[u8] {
        self.text.get(position..self.extent(self.document_at(position)).end).unwrap_or_default()
    }
}

/// The shards of a text. They end wherever their length says, inside a document too.
pub(super) fn shards(text_len: usize, shard_len: usize) -> impl ExactSizeIterator<Item = Range<usize>> {
    (0..text_len).step_by(shard_len).map(move |start| start..text_len.min(start + shard_len))
}
