//! Indicators as a way to match: scanning a block, and the sections of a saved set.

use super::kind::IndicatorKind;
use super::look_up::{IndicatorWorkspace, LookUp};
use super::tables::{Indicators, Summary};
use crate::Result;
use crate::find::engine::{ExactTable, Hit};
use crate::find::entries::{Entries, Sources};
use crate::find::keys::Query;
use crate::find::matching::Matching;
use crate::find::rule::Reach;
use crate::find::sections::{SectionReader, SectionWriter};
use crate::find::semantics::Semantics;
use crate::find::strategy::interface::{Built, SavedFormat, Strategy};
use crate::find::strategy::literals::keep_leftmost;
use crate::find::strategy::scan::{Buffers, ScanState, Workspace};
use crate::ip::IpTable;

pub(crate) const FORMAT: SavedFormat = SavedFormat { flag: 1 << 31, version: 3, holds_sources: true };

impl Workspace for IndicatorWorkspace {}

impl Strategy for Indicators {
    fn reach(&self) -> Reach {
        Reach::Margin(self.summary.margin())
    }

    /// Scans the block together with a margin around it, since an indicator depends on more than its own bytes.
    fn scan(&self, query: &Query, text: &[u8], state: &mut ScanState, buffers: &mut Buffers) {
        let Query { keys: index, rules, semantics, .. } = query;
        let Buffers { copy, engine, own, hits, .. } = buffers;
        let workspace = own.get::<IndicatorWorkspace>();
        let mut starts = state.next_starts(rules);
        (state.frame, _) = rules.fold(text, rules.widen(text, &starts), index.level, copy);
        let block = state.frame.block(text, copy);
        let look_up = LookUp { indicators: self, index, rules };
        if self.uses_engine(query) {
            index.for_each_batch(&block, engine, hits, &mut |literals| {
                look_up.take_literals(literals, workspace);
                Some(())
            });
            hits.clear();
        }
        let is_overlapping = *semantics == Semantics::Overlapping;
        let wants_all = |hit: &Hit| is_overlapping && starts.contains(&state.frame.locate(copy, hit).start);
        if let Some(unlisted) = look_up.finish(&block, wants_all, workspace, hits) {
            starts.end = state.frame.locate(copy, &unlisted).start;
        }
        state.starts.start = starts.end;
        hits.retain(|hit| starts.contains(&state.frame.locate(copy, hit).start));
        rules.check(state.frame.folded(text, copy), hits);
        if !is_overlapping {
            // Of the hits at one place, the first is the most specific.
            hits.dedup_by_key(|hit| hit.order());
            keep_leftmost(hits, *semantics);
        }
    }

    fn plain_form(&self, _: &Query, text: &[u8]) -> Option<Vec<u8>> {
        let mut entry = super::entry::Entry::default();
        entry.read(text).then_some(entry.plain)
    }

    fn fill_in(&self, matching: &mut Matching) {
        matching.indicators = true;
    }

    fn describe(&self, query: &Query) -> String {
        query.keys.describe(Some("token table"), self.uses_engine(query))
    }

    fn format(&self) -> SavedFormat {
        FORMAT
    }

    fn write(&self, entries: &Entries, out: &mut SectionWriter) -> Result<()> {
        let (hosts, host_table) = &self.url_hosts;
        let sources = entries.sources.as_ref().expect("indicators keep their sources");
        out.value(self.summary)?;
        out.array(&self.codes)?;
        out.patterns(hosts)?;
        out.patterns(&sources.names)?;
        out.array(&host_table.slots)?;
        out.value(host_table.seed)?;
        out.array(&sources.firsts)?;
        out.array(&sources.lines)?;
        out.file.as_mut().map_or(Ok(()), |file| self.networks.write(file))
    }

    fn uses_engine(&self, _: &Query) -> bool {
        self.summary.has(IndicatorKind::Text)
    }
}

pub(crate) fn read(mut common: Built<()>, file: &mut SectionReader) -> Result<Built> {
    let summary: Summary = file.value()?;
    file.require(summary.is_within(common.key_info.longest))?;
    let codes = file.array()?;
    let hosts = file.patterns()?;
    let names = file.patterns()?;
    let url_hosts = (hosts, ExactTable { slots: file.array()?, seed: file.value()? });
    common.entries.sources = Some(Sources { names, firsts: file.array()?, lines: file.array()? });
    let networks = IpTable::from_sections(&file.saved, file.next)?;
    let listed = common.entries.patterns.len();
    Ok(Indicators { summary, listed, codes, networks, places_by_width: Default::default(), url_hosts }
        .complete(common))
}

impl Indicators {
    /// Whether the exceptions hide everything that an entry matches, or a rule of its list cancels it.
    #[cfg(feature = "input")]
    pub(crate) fn is_allowed(&self, query: &Query, entry: u32) -> bool {
        LookUp { indicators: self, index: &query.keys, rules: &query.rules }.is_wholly_excepted(entry)
    }

    /// Whether `host`, which may have a port, is that of a URL among the keys.
    #[cfg(feature = "input")]
    pub(crate) fn has_url_on(&self, query: &Query, host: &[u8], key: &mut Vec<u8>) -> bool {
        key.clear();
        super::entry::push_host(host, key)
            && LookUp { indicators: self, index: &query.keys, rules: &query.rules }.is_in_url_hosts(key)
    }

    /// Adds these tables to the parts that every set has. Only the keys of literal text go to an engine.
    pub(super) fn complete(self, mut common: Built<()>) -> Built {
        let codes = self.codes.clone();
        common.keys.search_only(move |key| Self::kind_in(&codes, key) == Some(IndicatorKind::Text));
        common.with(self)
    }
}
