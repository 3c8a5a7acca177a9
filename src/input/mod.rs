//! Reading files as people save them: compressed or not, in any encoding, with any line ends.
//!
//! | module | reads | for |
//! |---|---|---|
//! | [`patterns`] | lists, and a column of a table, of JSON or of Parquet | a [`find`](crate::find) set |
//! | [`replacements`] | tables of what replaces what | a [`Replacer`](crate::search::Replacer) |
//! | [`documents`] | files, lines, JSON, Parquet, FASTA and FASTQ | an [`index`](crate::index) |
//! | [`weights`] | weighted lists, tables and running text | a [`dict`](crate::dict) |
//! | [`prefixes`] | published tables of networks | an [`ip`](crate::ip) table |
//!
//! Each takes [`Options`]. The path `-` is standard input.

mod charset;
pub(crate) mod column;
pub mod documents;
mod given;
pub(crate) mod globs;
pub(crate) mod hadoop;
mod indexing;
mod indicators;
mod limits;
pub(crate) mod list;
pub(crate) mod list_files;
mod list_format;
mod name_column;
mod options;
mod pattern_syntax;
pub mod patterns;
pub mod prefixes;
#[cfg(test)]
mod properties;
pub(crate) mod records;
pub mod replacements;
mod sequences;
pub(crate) mod source;
pub(crate) mod streams;
#[cfg(test)]
mod tests;
pub(crate) mod walk;
pub mod weights;

use limits::{MAX_RECORD, record_too_long};
pub use options::{Options, Warning};
#[cfg(fuzzing)]
pub(crate) use source::buffered::cut_reads;
pub(crate) use {list::Entries, source::Form, source::Source};
