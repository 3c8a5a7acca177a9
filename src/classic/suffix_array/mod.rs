//! The suffix array and its LCP array, and what they answer: where a pattern occurs, and how far
//! any two suffixes agree.
//!
//! The suffixes are sorted in linear time by induced sorting (SA-IS), with the tuned sorter that
//! the [`index`](crate::index) uses.

mod build;
mod common_prefixes;
pub(crate) mod lcp;
pub(crate) mod search;
mod substrings;
#[cfg(test)]
mod tests;

pub use build::suffix_array;
pub use common_prefixes::CommonPrefixes;
pub use lcp::lcp_array;
pub use search::equal_range;
pub use substrings::{distinct_substrings, longest_common_substring};

pub use crate::suffix_sort::sort_suffixes;
