//! The files inside tar and zip archives, and the sheets of workbooks, one after another.
//!
//! Nothing is unpacked to disk under an entry's name, and memory does not grow with the number of entries.

mod entry;
mod sparse;
pub(in crate::input) mod tar;
pub(in crate::input) mod zip;

pub(in crate::input) use entry::{Entries, Entry, only_file};
