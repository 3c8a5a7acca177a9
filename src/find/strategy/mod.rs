//! The ways to match, and the one place that lists them.
//!
//! Each is a folder that implements [`StrategyBuilder`] and [`Strategy`], and holds its own building,
//! scanning and saving. To add one, write such a folder, give [`Matching`](super::Matching) a field that
//! asks for it, and add one line to each of the two functions here.

mod edits;
mod expressions;
pub(crate) mod indicators;
mod interface;
mod kmers;
mod literals;
pub(crate) mod ngrams;
mod scan;
mod values;
mod warnings;

#[cfg(test)]
pub(crate) use edits::FORCED_SCAN;
#[cfg(test)]
pub(crate) use interface::SavedFormat;
pub(crate) use interface::{BuildOptions, Built, PatternCost, Strategy, StrategyBuilder};
pub(crate) use scan::{Buffers, ScanState, Workspace};
pub(crate) use values::{HitList, next_values};

use super::matching::Syntax;
use super::sections::SectionReader;
use crate::Result;

/// Format version 3 has no section of flags. If any sections follow the rows there, they are this strategy's.
pub(crate) const FLAG_IN_VERSION_3: u32 = indicators::FORMAT.flag;

/// The builder of the strategy that `options` ask for. They have been checked.
pub(crate) fn builder(
    options: &BuildOptions,
    exceptions: &indicators::Exceptions,
) -> Box<dyn StrategyBuilder> {
    match options.matching {
        matching if matching.indicators => Box::new(indicators::IndicatorList::except(exceptions)),
        matching if matching.syntax != Syntax::Literal => {
            Box::new(expressions::ExpressionList::new(&matching))
        }
        matching if matching.ngrams.is_some() => Box::new(ngrams::NgramList::new(&matching)),
        matching if matching.kmers.is_some() => Box::new(kmers::KmerList::new(&matching)),
        matching if matching.dna || matching.allowance().is_some() => {
            Box::new(edits::EditList::new(&matching))
        }
        matching => Box::new(literals::LiteralList::new(&matching)),
    }
}

/// Reads the sections of the strategy that has `flag` in a saved set. `common` is what came before them.
pub(crate) fn read(flag: u32, common: Built<()>, file: &mut SectionReader) -> Result<Built> {
    match flag {
        flag if flag == indicators::FORMAT.flag => indicators::read(common, file),
        flag if flag == expressions::FORMAT.flag => expressions::read(common, file),
        flag if flag == ngrams::FORMAT.flag => ngrams::read(common, file),
        flag if flag == kmers::FORMAT.flag => kmers::read(common, file),
        flag if flag == edits::FORMAT.flag => edits::read(common, file),
        flag if flag == literals::FORMAT.flag => literals::read(common, file),
        _ => Err(file.saved.damaged("its way of matching is unknown")),
    }
}
