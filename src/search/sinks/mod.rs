//! The library's own sinks.

mod colors;
mod counts;
pub(crate) mod escape;
pub(crate) mod json;
mod printer;
mod report;
mod tally;

pub use counts::Counts;
pub use json::Json;
pub use printer::Printer;
pub use report::Report;
pub use tally::Tally;
