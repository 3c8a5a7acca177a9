//! What the rest of `find` asks of a way to match.

use std::any::Any;
use std::borrow::Cow;
use std::panic::RefUnwindSafe;
use std::time::Duration;

use super::scan::{Buffers, ScanState};
use crate::find::engine::Algorithm;
use crate::find::entries::{Entries, EntriesBuilder};
use crate::find::keys::{KeyIndex, Query};
use crate::find::matching::Matching;
use crate::find::rule::{KeyInfo, Reach};
use crate::find::sections::SectionWriter;
use crate::find::semantics::Boundary;
use crate::{Message, Result};

/// One way to match, with the tables that it needs beside the set's entries and keys.
pub(crate) trait Strategy: Any + Send + Sync + RefUnwindSafe {
    /// How much of the text around a match decides it. Streams and files are cut into parts by this.
    fn reach(&self) -> Reach;

    /// Lists the next matches in `buffers.hits`, ordered by start and then by end. There may be none.
    ///
    /// If `state.pending` is empty, the hits come in empty, and the call must take a block off the front
    /// of `state.starts`. Otherwise it goes on with the block of the last call, whose hits are still there.
    fn scan(&self, query: &Query, text: &[u8], state: &mut ScanState, buffers: &mut Buffers);

    /// Sets the choices in `matching` that made a set use this strategy.
    fn fill_in(&self, matching: &mut Matching);

    /// The engines in use, in words.
    fn describe(&self, query: &Query) -> String;

    /// How a saved set says that it has this strategy.
    fn format(&self) -> SavedFormat;

    /// Writes the strategy's own sections, which end the file.
    fn write(&self, entries: &Entries, out: &mut SectionWriter) -> Result<()>;

    /// Whether searches run the engine of `query.keys`, which is the one that [`Algorithm`] chooses.
    fn uses_engine(&self, _: &Query) -> bool {
        false
    }

    /// Fails if the entries cannot be searched for within the boundary of `query`.
    fn check(&self, _: &Query, _: &Entries) -> Result<()> {
        Ok(())
    }

    /// Whether the matches of one pattern keep each other from overlapping, even with overlapping semantics.
    fn separates_own_matches(&self, _: &Query) -> bool {
        false
    }

    /// The candidates that were verified and the matches that came of them, in all searches so far.
    fn work_done(&self) -> Option<(u64, u64)> {
        None
    }

    /// Whether an empty match only selects its line or value, and is neither counted nor replaced.
    fn ignores_empty_matches(&self) -> bool {
        false
    }

    /// Whether [`scan`](Self::scan) obeys [`Query::takes_first_pattern`]. If not, the cursor chooses among
    /// all its matches.
    fn finds_first_pattern(&self) -> bool {
        false
    }

    /// The text of a match as it is compared, where that takes more than the rules' folding.
    fn plain_form(&self, _: &Query, _text: &[u8]) -> Option<Vec<u8>> {
        None
    }

    /// Has later searches note what each pattern costs, if the patterns can differ much in that.
    fn measure_costs(&self) {}

    /// What has been noted since, in no order.
    fn costs(&self) -> Vec<(u32, PatternCost)> {
        Vec::new()
    }

    // The other methods are for a strategy that keeps its patterns in another form than as text.

    /// The number of patterns.
    fn len(&self, entries: &Entries) -> usize {
        entries.patterns.len()
    }

    /// The text of pattern `index`, which is less than [`len`](Self::len), as in the next two methods.
    fn spelling<'a>(&self, entries: &'a Entries, index: usize) -> Option<Cow<'a, [u8]>> {
        Some(entries.patterns.get(index as u32).into())
    }

    fn name<'a>(&self, entries: &'a Entries, index: usize) -> Option<&'a [u8]> {
        entries.names.as_ref()?.of_entry(index)
    }

    /// The index that the matches of pattern `index` carry. `None` if it can have none.
    fn first_equal(&self, keys: &KeyIndex, index: usize) -> Option<usize> {
        keys.exact.first_equal(&keys.keys, index as u32).map(|id| id as usize)
    }
}

/// What verifying one pattern has taken.
#[derive(Clone, Copy, Default)]
pub(crate) struct PatternCost {
    pub time: Duration,
    /// The lines or values that it was verified on.
    pub candidates: u64,
}

/// Takes the items of a list one by one, and builds a [`Strategy`] for them.
pub(crate) trait StrategyBuilder {
    /// The table of entries, for the reader of a list to note rows and sources in.
    fn entries(&mut self) -> &mut EntriesBuilder;

    /// Adds the item on `line` of the current list. A fault of one item is reported here and not by
    /// [`finish`](Self::finish), so that the reader of the list can name its file and line.
    fn add(&mut self, item: &[u8], line: u64) -> Result<()>;

    /// Names the items from here on. An empty name is none.
    #[cfg_attr(not(feature = "input"), allow(dead_code, reason = "only files have names"))]
    fn begin_name(&mut self, name: &[u8]) -> Result<()> {
        self.entries().begin_name(name)
    }

    fn finish(self: Box<Self>, options: &BuildOptions) -> Result<Built>;
}

/// What a strategy is built for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BuildOptions {
    pub matching: Matching,
    /// Only a hint of which tables will be needed. A set may be given another boundary later.
    pub boundary: Boundary,
    pub algorithm: Algorithm,
}

/// The parts of a set that has been built or opened.
pub(crate) struct Built<S = Box<dyn Strategy>> {
    pub entries: Entries,
    /// Key `i` belongs to entry `i`, and entries with equal keys are repeats of each other.
    pub keys: KeyIndex,
    pub key_info: KeyInfo,
    pub strategy: S,
    /// The ways in which the list is not used quite as it is written.
    pub warnings: Vec<Message>,
}

impl Built<()> {
    /// The parts that every strategy has.
    pub(crate) fn new(entries: Entries, keys: KeyIndex, key_info: KeyInfo) -> Self {
        Self { entries, keys, key_info, strategy: (), warnings: Vec::new() }
    }

    pub(crate) fn with(self, strategy: impl Strategy) -> Built {
        let Self { entries, keys, key_info, warnings, .. } = self;
        Built { entries, keys, key_info, strategy: Box::new(strategy), warnings }
    }

    pub(crate) fn has_one_key_for_each_entry(&self) -> bool {
        self.keys.keys.len() == self.entries.patterns.len()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct SavedFormat {
    /// The strategy's bit among the flags of a saved set.
    pub flag: u32,
    /// The first format version that has the strategy.
    pub version: u32,
    /// The strategy's own sections hold the lists and lines of the entries.
    pub holds_sources: bool,
}
