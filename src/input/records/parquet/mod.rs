//! Parquet, through the column readers and writers of the `parquet` crate.
//!
//! A row is no range of the file's bytes. Its values are copied from the columns that are searched, and it
//! gets a text, as a line of JSON, only when it is printed. The crate's Arrow layer is left out, since it
//! would double the time of a first build and rows are all that is needed here.

mod assemble;
mod column;
mod rows;
mod scalar;
mod schema;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use rows::{Row, Rows, seekable};
pub(crate) use schema::Schema;
pub(crate) use writer::Writer;
