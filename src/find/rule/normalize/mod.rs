//! Normalising: folding normal forms, accents, spacing and typography, together with case.
//!
//! A vector loop lists the characters that folding may change, and the text between them is copied.
//! Nearly every listed character takes one lookup in a table. Only a letter with separate marks takes more.

mod candidates;
mod units;
mod writer;

pub(crate) use units::{MOST_GROWTH, check_normalizable};
pub(super) use units::{before_units, fold_patterns, leaves_unchanged, next_unit};
pub(super) use writer::append;
