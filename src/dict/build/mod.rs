//! From keys and rows in any order to a dictionary.
//!
//! While they are inserted, `counts` merges repeated keys and `row_log` collects rows. Then `entries` folds
//! and sorts both and lays out the entries, and `terms` indexes the aliases and later words of those.

mod builder;
mod counts;
mod entries;
mod keys;
mod row_log;
mod terms;

pub use builder::Builder;
pub use counts::Repeats;
pub use row_log::Table;

/// The number of keys between two reports of progress.
const REPORT_EVERY: usize = 1 << 16;
