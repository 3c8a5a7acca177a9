//! The one saved-file container, and the one place that maps memory.
//!
//! A structure is a few flat [`Array`]s. Saving writes them as numbered sections; opening maps
//! the file and hands the same arrays back. `docs/format.md` describes the container.

mod atomic;
mod available_memory;
mod fallible;
mod growing;
mod layout;
pub(crate) mod leb128;
#[allow(unsafe_code)]
mod memory;
pub(crate) mod out_of_memory;
mod read;
pub(crate) mod rows;
mod sections;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use atomic::AtomicFile;
#[allow(unused_imports, reason = "only the command catches signals")]
pub(crate) use atomic::named;
#[cfg(feature = "input")]
pub(crate) use atomic::{AtomicFolder, FileInFolder, Finished, commit_all, original};
pub(crate) use available_memory::available_memory;
pub(crate) use fallible::{Room, check_available, check_available_to_sort, collected, recoverable};
pub(crate) use growing::Growing;
pub(crate) use layout::Kind;
pub(crate) use memory::{Array, Buffer, prefetch};
pub(crate) use read::Saved;
pub(crate) use sections::Sections;
pub(crate) use write::{Writer, save, temporary, to_bytes};
