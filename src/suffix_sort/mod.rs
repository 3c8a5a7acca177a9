//! The suffix sorter: SA-IS (Nong, Zhang and Chan), tuned for large texts and several threads.
//!
//! A suffix is *S* if it is smaller than the next one and *L* if it is larger. An S suffix that
//! follows an L suffix is *LMS*. The order of the LMS suffixes induces the order of all, and is
//! itself the suffix array of a text of at most half the length. That *reduced* text has a symbol
//! for each LMS substring, which reaches from one LMS position to the next, both included.
//!
//! `sais` holds those steps, and is the place to start reading. The three `by_` modules are ways
//! to make the reduced text, of which `by_inducing` is the published one.

mod buckets;
mod by_hashing;
mod by_inducing;
mod by_sorting;
mod bytes;
mod induce;
mod lms;
mod ring;
mod sais;
mod sorter;
mod symbols;
mod threads;

pub use bytes::sort_suffixes;
pub(crate) use sorter::Sorter;
pub(crate) use symbols::{AHEAD, MAX_BYTES, Symbols, Word};
pub(crate) use threads::on_threads;
