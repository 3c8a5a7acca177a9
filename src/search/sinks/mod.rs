//! The library's own sinks.

mod bed;
mod colors;
mod counts;
pub(crate) mod escape;
pub(crate) mod json;
mod label_tally;
mod line_style;
mod mates;
mod printer;
mod report;
mod tally;

pub use bed::Bed;
pub use counts::Counts;
pub use json::Json;
pub use label_tally::{Amount, LabelTally};
pub use mates::Mates;
pub use printer::Printer;
pub use report::Report;
pub use tally::Tally;
