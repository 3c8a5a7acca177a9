//! The engine for many keys. A tier knows each of its keys by a window of one length, has a prefilter list
//! where such a window may start, and verifies those candidates.
//!
//! | file | job |
//! |---|---|
//! | `table`, `build` | a tier's tables |
//! | `cost` | what each prefilter is expected to cost |
//! | `scan`, `verify` | every occurrence in a block |
//! | `lines`, `rounds` | one occurrence in each line, where that is enough |
//! | `trace` | what a tier does on a small input, for `explain` |

pub(crate) mod build;
mod cost;
mod lines;
mod rounds;
mod scan;
mod table;
#[cfg(feature = "explain")]
mod trace;
mod verify;

pub(crate) use cost::{Choice, LONG, Model, entropy};
pub(crate) use lines::TierLines;
pub(crate) use scan::TierScratch;
#[cfg(test)]
pub(crate) use table::LocalFilter;
pub(crate) use table::{Filter, Tier};
#[cfg(feature = "explain")]
pub(crate) use trace::{Filed, Trace};
