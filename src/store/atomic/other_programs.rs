//! What the system can tell about the other programs that use a file. Only Linux tells anything.

use std::fs::{File, Metadata};

/// Whether any program has `file` open for writing. Linux refuses a read lease on such a file, but
/// answers only the file's owner and root.
#[cfg(target_os = "linux")]
pub(super) fn have_open_for_writing(file: &File) -> bool {
    /// The libc crate lacks this constant.
    const F_SETSIG: libc::c_int = 10;
    let control = |command, argument: libc::c_int| {
        // SAFETY: the descriptor is open, and these commands take an integer and no pointer.
        let status = unsafe { libc::fcntl(std::os::fd::AsRawFd::as_raw_fd(file), command, argument) };
        if status < 0 { Err(std::io::Error::last_os_error()) } else { Ok(()) }
    };
    // The holder of a lease gets a signal when a writer comes. SIGIO would end the process, and SIGURG does not.
    let lease = control(F_SETSIG, libc::SIGURG).and_then(|()| control(libc::F_SETLEASE, libc::F_RDLCK));
    let released = lease.and_then(|()| control(libc::F_SETLEASE, libc::F_UNLCK));
    released.is_err_and(|error| error.kind() == std::io::ErrorKind::WouldBlock)
}

#[cfg(not(target_os = "linux"))]
pub(super) fn have_open_for_writing(_file: &File) -> bool {
    false
}

/// Whether this process was started with a lock on the file, as by `flock FILE strawl …`. Waiting for that
/// lock would never end.
#[cfg(target_os = "linux")]
pub(super) fn have_passed_on_lock(file: &Metadata) -> bool {
    use std::fs;
    use std::os::unix::fs::MetadataExt;

    let is_inherited_lock = |number: &std::ffi::OsStr| {
        let process = std::path::Path::new("/proc/self");
        let opened = fs::metadata(process.join("fd").join(number)).ok()?;
        let details = fs::read_to_string(process.join("fdinfo").join(number)).ok()?;
        let flags = details.lines().find_map(|line| line.strip_prefix("flags:"))?;
        // A descriptor that is closed when a program starts was opened by this process itself.
        let is_inherited = i32::from_str_radix(flags.trim(), 8).ok()? & libc::O_CLOEXEC == 0;
        Some(
            is_inherited
                && details.contains("FLOCK")
                && (opened.dev(), opened.ino()) == (file.dev(), file.ino()),
        )
    };
    let mut descriptors = fs::read_dir("/proc/self/fd").into_iter().flatten().flatten();
    descriptors.any(|descriptor| is_inherited_lock(&descriptor.file_name()) == Some(true))
}

#[cfg(not(target_os = "linux"))]
pub(super) fn have_passed_on_lock(_file: &Metadata) -> bool {
    false
}
