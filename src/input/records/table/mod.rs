//! Tables as spreadsheets save them and feeds publish them: a delimiter, quoted cells, a title,
//! comments and a header.
//!
//! Every reader of tables shares one detector for the delimiter and one for the header. Both judge
//! a [`Sample`] of the first lines, with the [`Clues`] that the reader has.

mod clues;
mod column;
mod comments;
pub(crate) mod delimiter;
mod habits;
mod head;
mod header;
mod reader;
mod row;
mod row_reader;
mod sample;
pub(crate) mod scan;
mod select;
mod spaced;
pub(crate) mod split;
#[cfg(test)]
mod tests;

pub(crate) use clues::{Clues, Fit};
pub(crate) use column::{Column, is_named, plain_name, unique_names};
pub(crate) use comments::is_remark;
pub(crate) use head::Head;
pub(crate) use reader::{Start, Table};
pub(crate) use row::Row;
pub(crate) use sample::{Budget, Sample};
pub(crate) use select::Selection;
