//! A file that is being written, and how it gets its name.

use std::fs::{self, File, Metadata};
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
    /// An empty file on the file system of `folder`, with the permissions and the owner of `old`.
    pub(super) fn new(folder: &Path, old: Option<&Metadata>) -> io::Result<Self> {
        // Nobody may open the successor of a private file before it has its permissions.
        let mode = if old.is_some() { 0o600 } else { 0o666 };
        let draft = match unnamed::create(folder, mode) {
            Some(file) => Self { file, name: None },
            None => {
                let (name, file) = Named::new(folder, |path| create_new(path, mode))?;
                Self { file, name: Some(name) }
            }
        };
        old.map_or(Ok(()), |old| inherit(&draft.file, old))?;
        Ok(draft)
    }

    /// Puts the file at `target`, in place of what is there.
    pub(super) fn replace(self, target: &Path) -> io::Result<()> {
        let name = match self.name {
            Some(name) => name,
            None => match unnamed::link(&self.file, target) {
                // A link replaces nothing; only a rename does.
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                    Named::new(folder_of(target), |path| unnamed::link(&self.file, path))?.0
                }
                linked => return linked.and_then(|()| self.file.sync_all()),
            },
        };
        // Btrfs does not sync a file while it has no name.
        self.file.sync_all()?;
        name.change(|path| fs::rename(path, target))
    }

    /// Puts the file at `relative` in a folder that is itself a draft. It replaces nothing.
    #[cfg(feature = "input")]
    pub(super) fn add_to(self, folder: &Named, relative: &Path) -> io::Result<()> {
        folder.change(|folder| {
            let target = folder.join(relative);
            fs::create_dir_all(folder_of(&target))?;
            match &self.name {
                None => unnamed::link(&self.file, &target),
                Some(_) if target.exists() => Err(io::ErrorKind::AlreadyExists.into()),
                Some(name) => fs::rename(name.path(), target),
            }
        })?;
        self.file.sync_all()
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a new name in `folder` durable. By now the result is in place, so a folder that cannot
/// be opened or synced is no failure.
pub(super) fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

pub(super) fn inherit(new: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away. This comes first because it clears the set-id bits.
        let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    }
    // Some file systems refuse every change of permissions, and give all files the same.
    if new.metadata()?.permissions() == old.permissions() {
        Ok(())
    } else {
        new.set_permissions(old.permissions())
    }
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
