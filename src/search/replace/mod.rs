//! The pipeline's job that replaces matches, and where the new text goes.
//!
//! The workers rewrite each part (`job`): plain text, in which a match may span lines, or the values of `records`.
//! The `writer` takes the parts in order and gives them to a `destination`, which is replacing's kind of sink.

mod binary;
mod copy;
mod destination;
mod diff;
mod folder;
mod in_place;
mod job;
mod pseudonyms;
mod records;
mod replacer;
mod writer;

pub use pseudonyms::Pseudonyms;
pub use replacer::Replacer;
