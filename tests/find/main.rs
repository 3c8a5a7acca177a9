//! `strawl find`, `compile`, `replace` and `verify`, run as a user would.

#[path = "../common/mod.rs"]
mod common;

mod against_grep;
mod archives;
mod auto_traits;
mod combinations;
mod compressed;
mod dna;
mod edits;
mod expressions;
mod faults;
mod grep_habits;
mod human;
#[cfg(target_os = "linux")]
mod in_place;
mod indicators;
mod lists;
mod named_outputs;
mod passages;
mod records;
mod replace;
mod results;
mod rewriting;
mod searching;
mod source_tree;
mod streams;
