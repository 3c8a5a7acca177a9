//! One narrator for each algorithm. It runs the library's code, and puts the events it saw into
//! words and rows. It decides nothing itself.

mod aho_corasick;
mod bit_trie;
mod completion;
mod edit_distance;
mod filter;
mod kmp;
mod manacher;
mod naive;
mod rabin_karp;
mod record;
mod sliding;
mod suffix_array;
mod suffix_automaton;
#[cfg(test)]
mod tests;
mod trie;
mod z;

pub(super) use aho_corasick::narrate as aho_corasick;
pub(super) use bit_trie::{longest_prefix, xor_max};
pub(super) use completion::narrate as completion;
pub(super) use edit_distance::narrate as edit_distance;
pub(super) use filter::narrate as filter;
pub(super) use kmp::narrate as kmp;
pub(super) use manacher::narrate as manacher;
pub(super) use naive::narrate as naive;
pub(super) use rabin_karp::narrate as rabin_karp;
pub(super) use suffix_array::narrate as suffix_array;
pub(super) use suffix_automaton::narrate as suffix_automaton;
pub(super) use trie::narrate as trie;
pub(super) use z::narrate as z;
