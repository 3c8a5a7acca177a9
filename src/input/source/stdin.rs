//! Standard input as a file.

use std::fs::File;
use std::io;

/// Standard input as a file of its own, without the standard library's buffer.
pub(crate) fn stdin() -> io::Result<File> {
    #[cfg(not(windows))]
    let copy = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let copy = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    copy.map(File::from)
}
