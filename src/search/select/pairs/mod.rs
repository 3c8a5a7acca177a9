//! Searching reads that come in pairs: in two files, or one after the other in one file.
//!
//! One thread at a time reads a block of pairs. A worker then searches both reads of each, checks that they are
//! mates (`mates`), and selects the pairs (`job`). The `sequencer` delivers each read before its mate.

mod job;
mod mates;
mod sequencer;

pub(crate) use job::PairSearch;
pub(crate) use sequencer::PairSequencer;
