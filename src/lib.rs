//! String search for when one side is huge.
//!
//! | module | job |
//! |---|---|
//! | [`find`] | search a text for one pattern or ten million |
//! | `search` | search and rewrite files and folders with such a set, by lines or by fields |
//! | [`index`] | count and locate any substring of a corpus |
//! | [`dict`] | complete and correct words from a weighted list |
//! | [`ip`] | find the longest matching prefix of an address |
//! | [`classic`] | the textbook algorithms, one by one |
//! | `explain` | those algorithms step by step (feature `explain`) |
//!
//! The default `cli` feature builds the `strawl` command. A library user turns it off, and turns
//! on `input` for `search` and for `input`, which reads compressed files, other encodings, lists,
//! tables and documents.

// Without `input`, the parts of the engines that only it calls are unused.
#![cfg_attr(not(feature = "input"), allow(dead_code, unused_imports))]

#[cfg(target_endian = "big")]
compile_error!("strawl uses its little-endian saved files in place, so it needs a little-endian target");

pub mod classic;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod dict;
mod error;
#[cfg(feature = "explain")]
pub mod explain;
pub mod find;
#[cfg(all(fuzzing, feature = "cli"))]
pub mod fuzzing;
pub mod index;
#[cfg(feature = "input")]
pub mod input;
pub mod ip;
mod progress;
#[cfg(feature = "input")]
pub mod search;
mod simd;
mod store;
mod suffix_sort;
mod threads;
mod unicode;

pub use error::{Cause, Error, ErrorKind, Message, Result, Setting};
pub use progress::Progress;

/// The Rust examples of the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/classic.md")]
    mod classic {}
    #[cfg(feature = "input")]
    #[doc = include_str!("../docs/rust.md")]
    mod rust {}
}
