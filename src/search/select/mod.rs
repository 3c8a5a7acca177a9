//! The pipeline's jobs that select records for a sink: a search of files, and a search of pairs.
//!
//! The searcher's settings and the sink's wishes make a `plan`. With it the workers search each part (`job`), by
//! `lines` or by `records`, and keep only what the sink needs. The `sequencer` takes the parts in order, and
//! `delivery` applies the limit and the context before the sink gets the results.

mod context;
mod delivery;
mod formatting;
mod job;
mod lines;
mod pairs;
mod plan;
mod records;
mod sequencer;

pub(crate) use job::Search;
pub(crate) use pairs::{PairSearch, PairSequencer};
pub use plan::Binary;
pub(crate) use plan::{Plan, Settings};
pub(crate) use sequencer::Sequencer;
