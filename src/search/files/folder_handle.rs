//! Opening the files of one folder without having the system resolve its path for each.

use std::fs::File;
use std::io;
use std::path::Path;

#[derive(Default)]
pub(crate) struct FolderHandle {
    /// The folder of the last file, with its last slash, and a handle once a second file was in it.
    #[cfg(target_os = "linux")]
    folder: (Vec<u8>, Option<std::os::fd::OwnedFd>),
}

impl FolderHandle {
    #[cfg(target_os = "linux")]
    pub(crate) fn open(&mut self, path: &Path) -> io::Result<File> {
        use rustix::fs::{Mode, OFlags, open, openat};

        let (bytes, (known, handle)) = (path.as_os_str().as_encoded_bytes(), &mut self.folder);
        let Some(slash) = bytes.iter().rposition(|&byte| byte == b'/') else { return File::open(path) };
        let (folder, name) = bytes.split_at(slash + 1);
        if folder != known {
            folder.clone_into(known);
            *handle = None;
        } else if handle.is_none() {
            *handle = open(folder, OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty()).ok();
        }
        let flags = OFlags::RDONLY | OFlags::CLOEXEC;
        match handle.as_ref().map(|folder| openat(folder, name, flags, Mode::empty())) {
            Some(Ok(file)) => Ok(file.into()),
            // The plain way gives the error, and works with one descriptor less.
            Some(Err(_)) => {
                *handle = None;
                File::open(path)
            }
            None => File::open(path),
        }
    }

    #[cfg(not(target_os = "linux"))]
    pub(crate) fn open(&mut self, path: &Path) -> io::Result<File> {
        File::open(path)
    }
}
