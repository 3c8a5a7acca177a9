//! Searching JSON Lines, tables, FASTA and FASTQ.
//!
//! Where such a record ends can depend on all the text before it, so one thread at a time cuts off
//! a block of whole records. Parsing and searching the blocks then runs on all threads (`select`), and `replay`
//! takes them in order. A FASTA record that is longer than a block comes in fragments (`fragment`, `long_record`).

pub(crate) mod fragment;
mod long_record;
pub(crate) mod replay;
pub(crate) mod select;
