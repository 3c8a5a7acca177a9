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

/// The regular file that standard output goes to, if it is one.
pub(super) fn output_file() -> Option<Metadata> {
    same_file::Handle::stdout().ok()?.as_file().metadata().ok().filter(Metadata::is_file)
}
