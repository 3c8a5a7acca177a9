//! The suffix array and its LCP array.
//!
//! The suffixes are sorted in linear time by induced sorting (SA-IS), with the tuned sorter that
//! the [`index`](crate::index) uses.

mod build;
mod lcp;
mod substrings;
#[cfg(test)]
mod tests;

pub use build::suffix_array;
pub use lcp::lcp_array;
pub use substrings::{distinct_substrings, longest_common_substring};

pub use crate::suffix_sort::sort_suffixes;
