//! The library's own sinks, and the ways of writing that they share.

mod annotation;
mod bed;
mod best_coverage;
mod colors;
mod count_table;
mod counts;
mod delimited;
pub(crate) mod escape;
mod folder;
mod json;
mod json_array;
mod label_tally;
mod line_style;
mod mates;
mod object;
mod parquet;
mod printer;
mod report;
mod shape;
mod split;
mod tally;

pub use bed::Bed;
pub use best_coverage::BestCoverage;
pub use count_table::CountTable;
pub use counts::Counts;
pub use delimited::Delimited;
pub use folder::{Folder, FolderFile};
pub use json::{Json, Table};
pub use label_tally::{Amount, LabelTally};
pub use mates::Mates;
pub use object::Sighting;
pub use printer::{JsonArrays, Printer};
pub use report::Report;
pub use shape::Columns;
pub use split::Split;
pub use tally::Tally;
