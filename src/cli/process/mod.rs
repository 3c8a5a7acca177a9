//! The process's standard descriptors, and how it ends when a signal comes or memory runs out.

#[allow(unsafe_code)]
mod allocator;
#[cfg(unix)]
#[allow(unsafe_code)]
mod descriptors;
#[cfg(unix)]
#[allow(unsafe_code)]
mod signals;

use std::fs::Metadata;

pub use allocator::Allocator;

/// Takes over the process for a command.
pub(super) fn prepare() {
    allocator::arm();
    #[cfg(unix)]
    {
        descriptors::reserve();
        signals::prepare();
    }
}

/// Whether standard input, output and error were closed when the process started. After [`prepare`],
/// reading or writing such a descriptor as a `File` fails with `EBADF`.
#[allow(dead_code, reason = "a failed read or write says the same")]
pub(super) fn closed_at_start() -> [bool; 3] {
    #[cfg(unix)]
    return descriptors::closed_at_start();
    #[cfg(not(unix))]
    return [false; 3];
}

/// The regular file that standard output goes to, if it is one.
pub(super) fn output_file() -> Option<Metadata> {
    #[cfg(unix)]
    {
        let copy = std::os::fd::AsFd::as_fd(&std::io::stdout()).try_clone_to_owned().ok()?;
        std::fs::File::from(copy).metadata().ok().filter(Metadata::is_file)
    }
    #[cfg(not(unix))]
    None
}
