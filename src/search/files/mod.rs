//! Which files are searched: the paths that were named, and what is under them.

mod choice;
mod entry;
mod folder_handle;
mod preprocessor;

pub(crate) use choice::Inside;
pub use choice::{Files, Folders};
pub(crate) use entry::{Entries, Entry, EntryKind, MemberName, Name};
pub(crate) use folder_handle::FolderHandle;
