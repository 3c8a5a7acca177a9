//! How the process ends when a signal comes or memory runs out.

#[allow(unsafe_code)]
mod allocator;
#[cfg(unix)]
#[allow(unsafe_code)]
mod signals;

pub use allocator::Allocator;

/// Takes over the process for a command.
pub(super) fn prepare() {
    allocator::arm();
    #[cfg(unix)]
    signals::prepare();
}
