//! The record layer: it cuts a source's text into lines, rows and other records, and decodes their
//! values.
//!
//! Each format has one grammar: `json`, `table`, `fasta` and `fastq`. Lists and documents feed those
//! from [`lines`], one record at a time. A searched text goes through [`blocks`] instead, many
//! records at a time, with a [`layout`] that [`preamble`] has found at its top.

pub(crate) mod block;
pub(crate) mod blocks;
pub(crate) mod fasta;
pub(crate) mod fastq;
pub(crate) mod format;
pub(crate) mod fragments;
pub(crate) mod json;
pub(crate) mod json_file;
pub(crate) mod layout;
pub(crate) mod lines;
pub(crate) mod preamble;
pub(crate) mod rewrite;
pub(crate) mod spelling;
pub(crate) mod table;
#[cfg(test)]
mod tests;
pub(super) mod text;
