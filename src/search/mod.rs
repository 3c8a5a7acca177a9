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

// The way of one search through this module: `searcher` settles the options into a `plan`, and
// `files` lists the inputs. `schedule` has workers read and scan them a piece at a time, by `lines`
// or by `records`. `sequencer` takes the pieces in order, `delivery` applies the limit and the
// context, and a `sink` takes the results.

mod context;
mod delivery;
mod doubts;
mod files;
mod folder_handle;
mod globs;
mod lines;
mod matcher;
mod misread;
mod notices;
mod open_file;
mod paired;
mod plan;
mod records;
mod replace;
mod replacer;
mod results;
mod schedule;
mod searcher;
#[cfg(test)]
mod sequence_tests;
mod sequencer;
mod sink;
pub(crate) mod sinks;
mod stream;
#[cfg(test)]
mod tests;

pub use files::{Files, Folders};
pub use notices::Notice;
pub use plan::Binary;
pub use replacer::Replacer;
pub use results::{FileTotals, Found, Record, Totals};
pub use searcher::Searcher;
pub use sink::{Sink, Wants};
pub use sinks::{Bed, Counts, Json, Mates, Printer, Report, Tally};

pub use crate::input::records::format::Format;
