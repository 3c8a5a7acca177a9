//! The record layer: it cuts a source's text into lines, rows and other records.

pub(crate) mod lines;
pub(crate) mod table;
