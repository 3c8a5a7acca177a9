//! A file that is to be replaced by an edited copy, while other programs may be writing to it.
//!
//! Two runs of strawl take turns, by a lock on the file. Other programs take no lock, so the file is
//! checked for changes immediately before it is replaced, and once more after that.

use std::ffi::OsString;
use std::fs::{self, File, Metadata, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use same_file::Handle;

use super::commit::put_in_place;
use super::draft::folder_of;
use super::file::AtomicFile;
use super::other_programs;
use crate::error::InFile;
use crate::{Error, Message, Result, Setting};

/// How long another program may hold the lock. A daemon may hold it for ever, so the wait needs an end.
const LONGEST_WAIT: Duration = Duration::from_secs(30);
/// The lock is asked for at this interval, since the system has no wait with a time limit.
const RETRY_AFTER: Duration = Duration::from_millis(2);

/// Open it before the file is read, so that it notices every later change.
pub(crate) struct Original {
    path: PathBuf,
    handle: Handle,
    when_opened: Metadata,
}

/// A name in a folder, which is the same for all paths that lead to it.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Place {
    folder: Option<FileId>,
    name: OsString,
}

/// The device and the inode.
pub(crate) type FileId = (u64, u64);

/// What is left of a file that has been replaced.
pub(crate) struct Remains {
    /// The old file and the number of its other names, where the system tells.
    pub hard_links: Option<(FileId, u64)>,
    /// Another program has the old file open for writing, and what it writes there is lost.
    pub has_writer: bool,
}

impl Original {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        // Opening a pipe could wait for ever, so the type is checked first.
        if path.as_os_str() == "-" || !fs::metadata(path).in_file(path)?.is_file() {
            let refusal = Message::conflict("{} needs a regular file", [Setting::InPlace]);
            return Err(Error::invalid(refusal).in_file(path));
        }
        let handle = Handle::from_path(path).in_file(path)?;
        let when_opened = handle.as_file().metadata().in_file(path)?;
        Ok(Self { path: path.to_owned(), handle, when_opened })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn place(&self) -> Result<Place> {
        let target = fs::canonicalize(&self.path)?;
        // One folder can be mounted in several places, so its identity says more than its path.
        let folder = links_of(&fs::metadata(folder_of(&target))?).map(|(id, _)| id);
        let name = target.file_name().filter(|_| folder.is_some()).unwrap_or(target.as_os_str());
        Ok(Place { folder, name: name.to_owned() })
    }

    /// Waits until no other run is rewriting the file, and keeps others out until this is dropped.
    /// False if the path now leads to another file, which has to be read in its place.
    pub(crate) fn lock(&self) -> Result<bool> {
        let began = Instant::now();
        // A lock on Windows would keep our own readers out. A file system without locks gives
        // another error than this one. In both cases the checks for changes are the only guard.
        while cfg!(unix)
            && matches!(self.file().try_lock(), Err(TryLockError::WouldBlock))
            && !other_programs::have_passed_on_lock(&self.when_opened)
        {
            if began.elapsed() > LONGEST_WAIT {
                let seconds = LONGEST_WAIT.as_secs();
                return Err(Error::invalid(format!(
                    "another program has held a lock on the file for {seconds} seconds, so it is left as it is"
                )));
            }
            std::thread::sleep(RETRY_AFTER);
        }
        self.is_at_its_path()
    }

    /// Puts `new` in the place of the file, unless the file has changed since it was opened.
    pub(crate) fn replace_with(self, new: AtomicFile) -> Result<Remains> {
        let changed =
            |outcome| Error::invalid(format!("the file changed while it was being rewritten, {outcome}"));
        let last_check = || match self.is_at_its_path()? && self.is_unchanged()? {
            true => Ok(()),
            false => Err(changed("so it is left as it is")),
        };
        let mut placed = put_in_place(vec![new.finish()?], true, last_check)?;
        // A program that writes after the next check must have the file open now, so the order matters.
        let has_writer = other_programs::have_open_for_writing(self.file());
        if !self.is_unchanged()? {
            let outcome = if placed.undo() { "so it is left as it is" } else { "and that change is lost" };
            return Err(changed(outcome));
        }
        placed.keep();
        Ok(Remains { hard_links: links_of(&self.file().metadata()?), has_writer })
    }

    fn file(&self) -> &File {
        self.handle.as_file()
    }

    fn is_at_its_path(&self) -> Result<bool> {
        Ok(self.path.is_file() && Handle::from_path(&self.path)? == self.handle)
    }

    fn is_unchanged(&self) -> Result<bool> {
        let state = |about: &Metadata| (about.len(), about.modified().ok());
        Ok(state(&self.file().metadata()?) == state(&self.when_opened))
    }
}

/// A file's identity and the number of its names.
#[cfg(unix)]
fn links_of(about: &Metadata) -> Option<(FileId, u64)> {
    use std::os::unix::fs::MetadataExt;
    Some(((about.dev(), about.ino()), about.nlink()))
}

#[cfg(not(unix))]
fn links_of(_about: &Metadata) -> Option<(FileId, u64)> {
    None
}
