//! The drafts that have a name, listed so that a dying process can remove them.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::{fs, io};

/// It is held while a name is made or moved, so nothing appears after [`abandon_all`].
static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Called before a name is made or moved. The library leaves signals alone; the command watches
/// for them from the first call on, and does not return from it once one has come.
pub(crate) static CHECKPOINT: OnceLock<fn()> = OnceLock::new();

/// A hidden file or folder, which is removed when dropped.
pub(super) struct Named(PathBuf);

impl Named {
    /// Has `make` create something at an unused path in `folder`.
    pub(super) fn new<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(Self, T)> {
        let mut names = checked_names();
        let (made, path) = tempfile::Builder::new().prefix(".strawl-").make_in(folder, make)?.keep()?;
        names.push(path.clone());
        Ok((Self(path), made))
    }

    pub(super) fn path(&self) -> &Path {
        &self.0
    }
}

/// Runs `change`, which moves drafts or adds to them, unless the process is dying. A signal that comes
/// meanwhile is acted on afterwards. `change` must neither make nor drop a [`Named`].
pub(super) fn uninterrupted<T>(change: impl FnOnce() -> T) -> T {
    let _names = checked_names();
    change()
}

impl Drop for Named {
    fn drop(&mut self) {
        let mut names = names();
        remove(&self.0);
        names.retain(|name| *name != self.0);
    }
}

/// Removes every named draft, and blocks all further work on drafts. The process must then end.
#[allow(dead_code, reason = "only the command catches signals")]
pub(crate) fn abandon_all() {
    abandon(names());
}

/// As [`abandon_all`], for a caller that may itself be at work on a draft, and so cannot wait.
#[allow(dead_code, reason = "only the command catches signals")]
pub(crate) fn try_abandon_all() {
    if let Ok(names) = NAMES.try_lock() {
        abandon(names);
    }
}

fn abandon(names: MutexGuard<Vec<PathBuf>>) {
    names.iter().for_each(|name| remove(name));
    std::mem::forget(names);
}

fn names() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn checked_names() -> MutexGuard<'static, Vec<PathBuf>> {
    if let Some(checkpoint) = CHECKPOINT.get() {
        checkpoint();
    }
    names()
}

/// A draft that was moved into place is no longer there, and any other failure has no remedy.
fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}
