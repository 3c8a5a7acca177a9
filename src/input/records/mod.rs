//! The record layer: it cuts a source's text into lines, rows and other records, and decodes their
//! values.
//!
//! [`detect`] recognises a format, and each has one grammar: `json`, `table`, `fasta`, `fastq` and `parquet`.
//! [`preamble`] reads the top of a file and gives its [`layout`], and [`blocks`] then reads many records at a
//! time. A search parses those blocks on several threads; lists and documents take them one by one from a
//! [`reader`]. Plain lists, and the tables that are lists, are read a line at a time through [`entries`].

pub(crate) mod annotate;
pub(crate) mod block;
pub(crate) mod blocks;
pub(crate) mod detect;
pub(crate) mod entries;
pub(crate) mod fasta;
pub(crate) mod fastq;
pub(crate) mod format;
pub(crate) mod fragments;
pub(crate) mod json;
pub(crate) mod json_file;
pub(crate) mod json_string;
pub(crate) mod layout;
pub(crate) mod lines;
pub(crate) mod one_field;
#[cfg_attr(not(feature = "parquet"), path = "parquet/absent.rs")]
pub(crate) mod parquet;
pub(crate) mod preamble;
pub(crate) mod reader;
pub(crate) mod request;
pub(crate) mod rewrite;
pub(crate) mod spelling;
pub(crate) mod table;
#[cfg(test)]
mod tests;
pub(super) mod text;
