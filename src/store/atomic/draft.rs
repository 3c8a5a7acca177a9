//! A file that is being written, and how it gets its name.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use super::named::Named;

/// Dropping it leaves nothing.
pub(super) struct Draft {
    pub file: File,
    /// Only where the file system has no unnamed files.
    pub name: Option<Named>,
}

impl Draft {
    /// An empty file on the file system of `folder`. Nobody else may open a `private` one, which is
    /// what the successor of a file must be until it has that file's permissions.
    pub(super) fn new(folder: &Path, private: bool) -> io::Result<Self> {
        let mode = if private { 0o600 } else { 0o666 };
        if let Some(file) = unnamed::create(folder, mode) {
            return Ok(Self { file, name: None });
        }
        let (name, file) = Named::new(folder, |path| create_new(path, mode))?;
        Ok(Self { file, name: Some(name) })
    }

    /// Puts the file at `target` without a hidden name in between. False if that cannot be done, since a
    /// link replaces nothing.
    pub(super) fn link_as_new(&self, target: &Path) -> io::Result<bool> {
        if self.name.is_some() {
            return Ok(false);
        }
        match unnamed::link(&self.file, target) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(false),
            linked => linked.and_then(|()| sync(&self.file)).map(|()| true),
        }
    }

    /// Gives the file a hidden name beside `target`.
    pub(super) fn name_beside(self, target: &Path) -> io::Result<Named> {
        let name = match self.name {
            Some(name) => name,
            None => Named::new(folder_of(target), |path| unnamed::link(&self.file, path))?.0,
        };
        // Btrfs does not sync a file while it has no name.
        sync(&self.file)?;
        Ok(name)
    }

    /// Puts the file at `relative` in a folder that is itself a draft. It replaces nothing.
    #[cfg(feature = "input")]
    pub(super) fn add_to(self, folder: &Named, relative: &Path) -> io::Result<()> {
        super::named::uninterrupted(|| {
            let target = folder.path().join(relative);
            fs::create_dir_all(folder_of(&target))?;
            match &self.name {
                None => unnamed::link(&self.file, &target),
                Some(_) if target.exists() => Err(io::ErrorKind::AlreadyExists.into()),
                Some(name) => fs::rename(name.path(), target),
            }
        })?;
        sync(&self.file)
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a file durable.
pub(super) fn sync(file: &File) -> io::Result<()> {
    let result = file.sync_all();
    // On macOS that is `F_FULLFSYNC`, which network shares and some other file systems do not have.
    #[cfg(unix)]
    if cfg!(target_vendor = "apple") && result.as_ref().is_err_and(is_unsupported) {
        return Ok(rustix::fs::fsync(file)?);
    }
    result
}

#[cfg(unix)]
fn is_unsupported(error: &io::Error) -> bool {
    error
        .raw_os_error()
        .is_some_and(|code| [libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY, libc::EINVAL].contains(&code))
}

/// Makes a new name in `folder` durable. By now the result is in place, so a folder that cannot
/// be opened, as none can on Windows, or synced is no failure.
pub(super) fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| sync(&folder));
}

#[cfg_attr(not(unix), expect(unused_variables))]
fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    options.write(true).create_new(true).open(path)
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    /// `None` if no such file can be made, or could later be named.
    pub(super) fn create(folder: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok()?.into();
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub(super) fn link(file: &File, target: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, target, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{File, Path, io};

    pub(super) fn create(_folder: &Path, _mode: u32) -> Option<File> {
        None
    }

    pub(super) fn link(_file: &File, _target: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
