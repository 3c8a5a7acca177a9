//! Wildcards and regular expressions as a way to match, and their sections of a saved set.

use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;

use super::filter::Filter;
use super::parse::Dialect;
use super::search;
use super::verify::PatternList;
use crate::Result;
use crate::find::entries::Entries;
use crate::find::keys::{KeyIndex, Query};
use crate::find::matching::{Matching, Syntax};
use crate::find::rule::{Reach, Rules};
use crate::find::sections::{SectionReader, SectionWriter};
use crate::find::strategy::interface::{Built, PatternCost, SavedFormat, Strategy};
use crate::find::strategy::scan::{Buffers, ScanState};
use crate::store::Array;

pub(crate) const FORMAT: SavedFormat = SavedFormat { flag: 1 << 5, version: 5, holds_sources: false };

/// In the order of their codes in a saved set.
const SYNTAXES: [Syntax; 3] = [Syntax::Wildcards, Syntax::Extended, Syntax::Perl];

pub(super) struct Expressions {
    patterns: PatternList,
    /// The numbers of the patterns that were left out as bad, in order.
    skipped: Array<u32>,
}

impl Expressions {
    /// Adds these tables to the parts that every set has. An engine looks for the literals, and none for keys.
    pub(super) fn complete(
        syntax: Syntax,
        filter: Filter,
        skipped: Array<u32>,
        mut common: Built<()>,
    ) -> Built {
        let options = common.key_info.options();
        let dialect = Dialect { syntax, ignore_case: options.ignore_case, ascii: options.ascii };
        common.keys.search_only(|_| false);
        common.with(Self { patterns: PatternList::new(dialect, filter), skipped })
    }
}

impl Strategy for Expressions {
    fn reach(&self) -> Reach {
        Reach::WholeValue
    }

    fn scan(&self, query: &Query, text: &[u8], state: &mut ScanState, buffers: &mut Buffers) {
        search::scan(&self.patterns, query, text, state, buffers);
    }

    fn fill_in(&self, matching: &mut Matching) {
        matching.syntax = self.patterns.dialect.syntax;
    }

    fn describe(&self, _: &Query) -> String {
        let Filter { literals, unfiltered, .. } = &self.patterns.filter;
        let engine = literals.describe(None, true);
        match (unfiltered.len(), literals.keys.len()) {
            (0, count) => format!("{count} literals by {engine}"),
            (others, 0) => format!("{others} patterns without a literal"),
            (others, count) => format!("{others} patterns without a literal + {count} literals by {engine}"),
        }
    }

    fn format(&self) -> SavedFormat {
        FORMAT
    }

    fn write(&self, _: &Entries, out: &mut SectionWriter) -> Result<()> {
        let Filter { literals, rules, postings, guards, unfiltered } = &self.patterns.filter;
        let code = SYNTAXES.iter().position(|&syntax| syntax == self.patterns.dialect.syntax);
        out.value(code.unwrap_or_default() as u32)?;
        out.array(&self.skipped)?;
        out.array(unfiltered)?;
        out.patterns(guards)?;
        out.array(postings)?;
        let skips = literals.write(&literals.keys, rules.keys, out)?;
        skips.iter().try_for_each(|skips| out.array(skips))
    }

    fn ignores_empty_matches(&self) -> bool {
        true
    }

    fn finds_first_pattern(&self) -> bool {
        true
    }

    fn measure_costs(&self) {
        self.patterns.is_measuring.store(true, Relaxed);
    }

    fn costs(&self) -> Vec<(u32, PatternCost)> {
        let costs = self.patterns.costs.lock().unwrap_or_else(PoisonError::into_inner);
        costs.iter().map(|(&id, &cost)| (id, cost)).collect()
    }

    fn first_equal(&self, keys: &KeyIndex, index: usize) -> Option<usize> {
        let first = keys.exact.first_equal(&keys.keys, index as u32)?;
        self.skipped.binary_search(&first).is_err().then_some(first as usize)
    }
}

pub(crate) fn read(common: Built<()>, file: &mut SectionReader) -> Result<Built> {
    let code = file.value::<u32>()? as usize;
    file.require(code < SYNTAXES.len() && common.has_one_key_for_each_entry())?;
    let skipped = file.array()?;
    let unfiltered = file.array()?;
    let guards = file.patterns()?;
    let postings = file.array()?;
    let (_, mut literals, info) = KeyIndex::read(file)?;
    literals.read_skips(file)?;
    let filter = Filter { literals, rules: Rules::new(info, Reach::Key), postings, guards, unfiltered };
    Ok(Expressions::complete(SYNTAXES[code], filter, skipped, common))
}
