//! What is searched for: a set of patterns, or the networks of a prefix table.

mod networks;
mod scanner;
mod set;
pub(super) mod split_urls;
mod target;
mod values;

pub(crate) use scanner::{OnSpan, Scanner, Span};
pub(crate) use target::{Matcher, Target};
pub(crate) use values::{Hit, Values};
