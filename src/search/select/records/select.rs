//! A worker's part for records: parsing a block, searching its values in one scan, and keeping what
//! the sink needs.
//!
//! The block's values are decoded into one text, with a NUL after each, and the engines scan that text as
//! they scan lines. If a value itself holds a NUL, the values of that block are searched one by one.

use crate::input::records::block::Block;
use crate::input::records::blocks::BlockText;
use crate::input::records::layout::Layout;
use crate::input::records::parquet;
use crate::search::matcher::{Hit, Values};
use crate::search::select::formatting::Formatted;
use crate::search::select::plan::{Keep, Plan};
use crate::search::selection::Selector;

/// A block with more matches than this has them found again in order, where they need not be held.
pub(crate) const MOST_HITS: usize = 1 << 18;

/// What a worker reuses from block to block.
#[derive(Default)]
pub(crate) struct Buffers {
    pub text: BlockText,
    pub block: Block,
    /// For each record, whether it has a match.
    pub matched: Vec<bool>,
}

/// Where a kept record was in its block.
pub(crate) struct Place {
    pub index: usize,
    pub offset: u32,
    pub selected: bool,
    pub row: Option<parquet::Row>,
}

/// What is left of a block once it has been searched.
#[derive(Default)]
pub(crate) struct Searched {
    /// The bytes, lines and good records of the whole block.
    pub len: usize,
    pub lines: u32,
    pub records: usize,
    pub selected: u64,
    pub matches: u64,
    /// The records that were kept, which lie in `raw`, and all the faults. Where records are only
    /// counted, a fault's place counts the selected ones.
    pub kept: Block,
    pub raw: Vec<u8>,
    pub places: Vec<Place>,
    /// None if they were too many.
    pub hits: Option<Vec<Hit>>,
    /// If the worker has formatted the results, this takes the place of the kept records.
    pub formatted: Option<Formatted>,
}

impl Searched {
    /// The memory that it holds while it waits for its turn.
    pub(crate) fn weight(&self) -> usize {
        let Block { records, values, text, faults, .. } = &self.kept;
        let lists = size_of_val(&records[..]) + size_of_val(&values[..]) + size_of_val(&self.places[..]);
        let hits = size_of_val(self.hits.as_deref().unwrap_or_default());
        let formatted = self.formatted.as_ref().map_or(0, |formatted| formatted.text.len());
        size_of::<Self>() + self.raw.len() + text.len() + formatted + lists + hits + 256 * faults.len()
    }
}

impl Buffers {
    /// Parses the text and searches its records.
    pub(crate) fn search(
        &mut self,
        plan: &Plan,
        keep: Keep,
        layout: &Layout,
        selector: &mut Selector,
    ) -> Searched {
        let Self { text, block, matched } = self;
        text.parse(layout, block);
        let (len, lines, records) = (text.records().len(), block.lines, block.records.len());
        let mut searched = Searched { len, lines, records, ..Searched::default() };
        matched.clear();
        matched.resize(records, false);

        let values = Values::new(block, layout, text.records(), &*selector.scanner);
        if plan.spans {
            let mut hits = Vec::new();
            selector.matches_in_records(&values, matched, |hit| {
                searched.matches += u64::from(hit.span.start < hit.span.end);
                hits.extend((keep != Keep::Count).then_some(hit));
                hits.len() <= MOST_HITS
            });
            searched.hits = (hits.len() <= MOST_HITS).then_some(hits);
        }
        if searched.hits.is_none() {
            selector.mark_matching_records(&values, matched);
        }
        searched
    }

    /// Keeps what the sink needs of the selected records. Those without an entry in `matched` are left out.
    pub(crate) fn keep_selected(
        &mut self,
        plan: &Plan,
        keep: Keep,
        layout: &Layout,
        searched: &mut Searched,
    ) {
        let Self { text, block, matched } = self;
        let selected =
            |index: usize| matched.get(index).is_some_and(|&matched| plan.selection.selects(matched));
        searched.selected = (0..matched.len()).filter(|&index| selected(index)).count() as u64;
        (searched.kept.faults, searched.kept.present) =
            (std::mem::take(&mut block.faults), block.present.clone());
        if matches!(keep, Keep::Any | Keep::Count) {
            let mut counted = (0, 0);
            for fault in &mut searched.kept.faults {
                counted = (
                    fault.records,
                    counted.1 + (counted.0..fault.records).filter(|&at| selected(at)).count(),
                );
                fault.records = counted.1;
            }
            return;
        }
        for (index, record) in block.records.iter().enumerate() {
            if selected(index) || keep == Keep::Everything {
                let with_values = plan.spans && selected(index);
                // Where only matches are given, their offsets must stay those in the file.
                let on_one_line = plan.gives_records() || !selected(index);
                text.copy_record(
                    (layout, block, index),
                    with_values,
                    on_one_line,
                    (&mut searched.kept, &mut searched.raw),
                );
                searched.places.push(Place {
                    index,
                    offset: record.raw.start,
                    selected: selected(index),
                    row: text.parquet_row(record).filter(|_| plan.gives_records()),
                });
            }
        }
    }
}
