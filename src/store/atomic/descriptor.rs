//! Paths that stand for an open descriptor, such as `/dev/stdout` and `/dev/fd/3`.
//!
//! On Linux they are links to the file that the shell opened. Replacing that file would lose what
//! `>>` was meant to keep, so output goes through the descriptor.

use std::fs::{self, File};
use std::io;
use std::os::fd::{FromRawFd, RawFd};
use std::path::Path;

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// The descriptor that `path` stands for, if it stands for one, ready to be written to.
pub(super) fn open(path: &Path) -> Option<io::Result<File>> {
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MAX_LINKS {
        let folder = fs::canonicalize(path.parent()?).ok()?;
        let lists_descriptors =
            folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd");
        if lists_descriptors {
            let is_own = !folder.starts_with("/proc")
                || fs::canonicalize("/proc/self").is_ok_and(|it| folder.starts_with(it));
            let number = path.file_name()?.to_str()?.parse().ok()?;
            return Some(if is_own { duplicate(number) } else { File::options().append(true).open(path) });
        }
        path = folder.join(fs::read_link(&path).ok()?);
    }
    None
}

/// A copy shares its position with the original, which opening the path again would not.
fn duplicate(number: RawFd) -> io::Result<File> {
    // SAFETY: the call takes no pointer, and fails if `number` is not an open descriptor.
    let copy = unsafe { libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 3) };
    if copy < 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: `copy` is open, and nothing else owns it.
    let file = unsafe { File::from_raw_fd(copy) };
    if rustix::fs::fcntl_getfl(&file)? & rustix::fs::OFlags::RWMODE == rustix::fs::OFlags::RDONLY {
        return Err(io::Error::other("this descriptor is not open for writing"));
    }
    Ok(file)
}
