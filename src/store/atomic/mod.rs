//! Files and folders that appear whole or not at all.
//!
//! What is being written is a draft. On Linux a draft has no name, so that even `SIGKILL` leaves
//! nothing. It needs a name for the instant before it replaces an older file, as part of a folder,
//! and on file systems without `O_TMPFILE`. The command removes such names when a signal ends it.

mod attributes;
mod commit;
#[cfg(unix)]
#[allow(unsafe_code)]
mod descriptor;
mod draft;
mod file;
#[cfg(feature = "input")]
mod folder;
pub(crate) mod named;
#[cfg(feature = "input")]
pub(crate) mod original;
#[cfg(feature = "input")]
#[allow(unsafe_code)]
mod other_programs;

#[cfg(feature = "input")]
pub(crate) use commit::{Finished, commit_all};
pub(crate) use file::AtomicFile;
#[cfg(feature = "input")]
pub(crate) use folder::{AtomicFolder, FileInFolder};
