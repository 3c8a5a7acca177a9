//! From patterns to keys.

use super::search::Literals;
use crate::Result;
use crate::find::engine::{Engine, ExactTable};
use crate::find::entries::EntriesBuilder;
use crate::find::keys::KeyIndex;
use crate::find::matching::Matching;
use crate::find::rule::{self, check_normalizable};
use crate::find::sections::SectionReader;
use crate::find::semantics::Boundary;
use crate::find::strategy::interface::{BuildOptions, Built, StrategyBuilder};
use crate::store::Buffer;
use crate::unicode::folding::Folding;

pub(crate) struct LiteralList {
    entries: EntriesBuilder,
    folding: Option<Folding>,
}

impl LiteralList {
    pub(crate) fn new(matching: &Matching) -> Self {
        Self { entries: EntriesBuilder::default(), folding: matching.key_options().folding() }
    }

    /// Folds the patterns into keys, without building an engine. Also returns the numbers of the keys that
    /// repeat no earlier one.
    pub(crate) fn into_keys(self, options: &BuildOptions) -> Result<(Built<()>, Buffer<u32>)> {
        let entries = self.entries.finish();
        let (keys, key_info) = rule::fold_keys(&entries.patterns, options.matching.key_options())?;
        let (exact, distinct) = ExactTable::build(&keys);
        Ok((Built::new(entries, KeyIndex::new(keys, exact, options.algorithm), key_info), distinct))
    }
}

impl StrategyBuilder for LiteralList {
    fn entries(&mut self) -> &mut EntriesBuilder {
        &mut self.entries
    }

    #[inline]
    fn add(&mut self, pattern: &[u8], line: u64) -> Result<()> {
        if let Some(folding) = self.folding {
            check_normalizable(pattern, folding)?;
        }
        self.entries.push(pattern, line)
    }

    fn finish(self: Box<Self>, options: &BuildOptions) -> Result<Built> {
        let (mut built, mut distinct) = self.into_keys(options)?;
        // Whole lines are looked up in the exact table, so their engine can wait until it is needed.
        if options.boundary != Boundary::Line {
            let index = &mut built.keys;
            index.engine = Engine::build(&index.keys, &mut distinct, index.algorithm, index.level).into();
        }
        Ok(built.with(Literals))
    }
}

pub(crate) fn read(common: Built<()>, file: &mut SectionReader) -> Result<Built> {
    file.require(common.has_one_key_for_each_entry())?;
    Ok(common.with(Literals))
}
