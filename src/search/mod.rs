//! Search files, folders and streams, by lines or by records, on all cores.
//!
//! A [`Searcher`] takes a set, reads some [`Files`] or a reader, and hands what it finds to a
//! [`Sink`], in order. [`Printer`], [`Json`], [`Bed`], [`Counts`] and [`Tally`] are sinks, and the `strawl`
//! command is a client of this module like any other. A [`Replacer`] rewrites the same inputs.
//!
//! ```
//! use strawl::find::Set;
//! use strawl::search::{Files, Searcher, Tally};
//!
//! # let folder = tempfile::tempdir()?;
//! # let logs = folder.path();
//! std::fs::write(logs.join("proxy.jsonl"), r#"{"url":"http:\/\/evil.example\/","note":"ok.example"}"#)?;
//! let set = Set::new(["ok.example", "//evil.example"])?;
//! let mut tally = Tally::new(&set);
//! Searcher::new(&set).field("url").search(&Files::new([logs]), &mut tally)?;
//! assert_eq!(tally.found().collect::<Vec<_>>(), [(1, 1)]);
//! # Ok::<(), strawl::Error>(())
//! ```

// The way of one search through this module: `searcher` settles its options, and `files` lists the inputs. The
// `pipeline` opens them and has its threads do a job on each part: that of `select`, or that of `replace`. The
// `matcher` finds matches, `selection` says which records are selected, and a `sink` takes the `results`.

mod files;
mod formatter;
mod matcher;
mod output_folder;
mod pipeline;
mod replace;
mod results;
mod searcher;
mod select;
mod selection;
#[cfg(test)]
mod sequence_tests;
mod sink;
#[cfg(test)]
mod sink_tests;
pub(crate) mod sinks;
#[cfg(test)]
mod tests;

pub use files::{Files, Folders};
pub use formatter::Formatter;
pub use pipeline::Notice;
pub use replace::{Pseudonyms, Replacer};
pub use results::{FileStart, FileTotals, Found, Record, Totals};
pub use searcher::Searcher;
pub use select::Binary;
#[cfg(feature = "cli")]
pub(crate) use sink::Unused;
pub use sink::{Sink, Wants};
pub use sinks::{
    Amount, Bed, BestCoverage, Columns, CountTable, Counts, Delimited, Folder, FolderFile, Json, JsonArrays,
    LabelTally, Mates, Printer, Report, Sighting, Split, Table, Tally,
};

pub use crate::input::records::format::Format;
