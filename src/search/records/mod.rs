//! Searching JSON Lines, tables, FASTA and FASTQ.
//!
//! Where such a record ends can depend on all the text before it, so one thread at a time cuts off
//! a block of whole records. Parsing and searching the blocks then runs on all threads.

pub(super) mod audit;
pub(super) mod fragment;
mod long_record;
pub(super) mod replay;
pub(super) mod rewriter;
pub(super) mod select;
mod values;
