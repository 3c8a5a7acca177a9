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
    #[cfg(target_os = "linux")]
    crate::store::guarded::allow();
    #[cfg(unix)]
    {
        descriptors::reserve();
        signals::prepare();
    }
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
