//! Giving a new file the owner, the permissions, the ACL and the extended attributes of an old one.

use std::fs::{self, File};
use std::io;
use std::path::Path;

/// What happens when the system does not let an attribute be copied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    /// It is an error.
    All,
    /// It is left out, as long as that gives nobody more access.
    WhatIsAllowed,
}

/// Call it once `new` is written, since a write clears the set-ID bits and the capabilities.
#[cfg(unix)]
pub(super) fn copy(old_path: &Path, new: &File, keep: Keep) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    let (old, lost) = (fs::metadata(old_path)?, |what: &str| {
        io::Error::new(
            io::ErrorKind::PermissionDenied,
            format!("its {what} cannot be kept, so it is left as it is"),
        )
    });
    // Only root may give a file away. This comes first because it too clears the set-ID bits.
    let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    let (now, mut mode) = (new.metadata()?, old.mode() & 0o7777);
    match (now.uid() == old.uid(), now.gid() == old.gid()) {
        (false, _) if keep == Keep::All => return Err(lost("owner")),
        (_, false) if keep == Keep::All => return Err(lost("group")),
        (true, true) => {}
        (false, true) => mode &= !0o4000,
        // The new group gets no more than everybody had.
        (_, false) => mode &= !0o6070 | (mode & 0o7) << 3,
    }
    extended::copy(old_path, new, keep).map_err(|what| lost(&what))?;
    #[cfg(target_os = "linux")]
    copy_inode_flags(old_path, new);
    #[cfg(target_os = "macos")]
    copy_macos_acl(old_path, new).map_err(|_| lost("ACL"))?;
    // Some file systems refuse every change of permissions, and give all files the same.
    if new.metadata()?.mode() & 0o7777 != mode {
        new.set_permissions(fs::Permissions::from_mode(mode))?;
    }
    // The kernel drops a set-group-ID bit that is not allowed, without an error.
    if keep == Keep::All && new.metadata()?.mode() & 0o7777 != mode { Err(lost("mode")) } else { Ok(()) }
}

#[cfg(not(unix))]
pub(super) fn copy(old_path: &Path, new: &File, _keep: Keep) -> io::Result<()> {
    new.set_permissions(fs::metadata(old_path)?.permissions())
}

/// The flags of `chattr` that an owner may set: no dump, no access times and synchronous writes.
#[cfg(target_os = "linux")]
fn copy_inode_flags(old_path: &Path, new: &File) {
    use rustix::fs::{IFlags, ioctl_getflags, ioctl_setflags};
    let kept = IFlags::NODUMP | IFlags::NOATIME | IFlags::SYNC;
    // Many file systems have no such flags.
    if let Ok(old) = File::open(old_path)
        && let (Ok(old), Ok(now)) = (ioctl_getflags(old), ioctl_getflags(new))
        && old & kept != now & kept
    {
        let _ = ioctl_setflags(new, now.difference(kept) | old & kept);
    }
}

/// macOS does not show an ACL as an extended attribute.
#[cfg(target_os = "macos")]
#[allow(unsafe_code)]
fn copy_macos_acl(old_path: &Path, new: &File) -> io::Result<()> {
    use std::os::fd::AsRawFd;
    let old = File::open(old_path)?;
    // SAFETY: both descriptors are open, and a null state asks the call to use one of its own.
    let status = unsafe {
        libc::fcopyfile(old.as_raw_fd(), new.as_raw_fd(), std::ptr::null_mut(), libc::COPYFILE_ACL)
    };
    let error = io::Error::last_os_error();
    if status == 0 || error.raw_os_error() == Some(libc::ENOTSUP) { Ok(()) } else { Err(error) }
}

#[cfg(unix)]
mod extended {
    use std::ffi::{OsStr, OsString};

    use xattr::FileExt;

    use super::{File, Keep, Path, io};

    /// Hashes of the content, which the kernel makes anew, and macOS's own compression.
    const OF_THE_CONTENT: [&str; 3] = ["security.ima", "security.evm", "com.apple.decmpfs"];

    /// On Linux the ACLs of POSIX, NFS and SMB are the attributes of this namespace.
    fn is_acl(name: &OsStr) -> bool {
        name.as_encoded_bytes().starts_with(b"system.")
    }

    fn names(listed: io::Result<xattr::XAttrs>) -> Result<Vec<OsString>, String> {
        match listed {
            Ok(names) => Ok(names.filter(|name| !OF_THE_CONTENT.iter().any(|it| name == it)).collect()),
            Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(Vec::new()),
            Err(error) if error.raw_os_error() == Some(libc::ENOTSUP) => Ok(Vec::new()),
            Err(error) => Err(format!("extended attributes ({error})")),
        }
    }

    /// An error names what could not be copied.
    pub(super) fn copy(old_path: &Path, new: &File, keep: Keep) -> Result<(), String> {
        let mut wanted = names(xattr::list_deref(old_path))?;
        // An ACL may take away the right to set the others.
        wanted.sort_by_key(|name| is_acl(name));
        // The folder's default ACL may have given the new file one that the old file lacks.
        let inherited =
            names(new.list_xattr())?.into_iter().filter(|name| is_acl(name) && !wanted.contains(name));
        for name in wanted.iter().cloned().chain(inherited) {
            let copied = xattr::get_deref(old_path, &name).and_then(|value| match value {
                // A security label that is already right may not be set again.
                _ if new.get_xattr(&name).is_ok_and(|now| now == value) => Ok(()),
                // What a program may do is not handed on to another program.
                _ if keep == Keep::WhatIsAllowed && name == "security.capability" => Ok(()),
                Some(value) => new.set_xattr(&name, &value),
                None => new.remove_xattr(&name),
            });
            if copied.is_err() && (keep == Keep::All || is_acl(&name)) {
                return Err(format!("attribute {}", name.display()));
            }
        }
        Ok(())
    }
}
