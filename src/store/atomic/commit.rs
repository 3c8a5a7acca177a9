//! The last step of writing: putting finished outputs in place, all of them or none.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use super::draft::{folder_of, sync_folder};
use super::named::{self, Named};
use crate::Result;
use crate::error::InFile;

/// An output that is complete and durable. Dropping it leaves nothing behind.
pub(crate) struct Finished {
    /// As the user gave it.
    pub(super) path: PathBuf,
    pub(super) rest: LastStep,
}

pub(super) enum LastStep {
    /// The file or folder has a hidden name beside its target.
    Rename { hidden: Named, target: PathBuf },
    /// A temporary file is to be copied to `/dev/stdout` or the like.
    Copy { from: File, to: File },
}

/// Puts all `outputs` in place. If one fails, those before it are taken back where the system allows.
pub(crate) fn commit_all(outputs: Vec<Finished>) -> Result<()> {
    // The command's first commit starts a thread that watches for signals, which would slow every short search.
    if outputs.is_empty() {
        return Ok(());
    }
    let may_undo = outputs.len() > 1;
    put_in_place(outputs, may_undo, || Ok(()))?.keep();
    Ok(())
}

/// Outputs that are in place, and may still be taken back.
#[derive(Default)]
pub(super) struct Placed(Vec<Move>);

/// Calls `last_check` immediately before the first rename. No signal is acted on between the renames.
pub(super) fn put_in_place(
    outputs: Vec<Finished>,
    may_undo: bool,
    last_check: impl FnOnce() -> Result<()>,
) -> Result<Placed> {
    let mut paths = Vec::new();
    let mut placed = Placed::default();
    // What goes into a pipe cannot be taken back, and is the likeliest to fail. So it comes first.
    for Finished { path, rest } in outputs {
        match rest {
            LastStep::Copy { mut from, mut to } => {
                from.rewind().and_then(|()| io::copy(&mut from, &mut to)).in_file(path)?;
            }
            LastStep::Rename { hidden, target } => {
                paths.push(path);
                placed.0.push(Move { hidden, target, old: None });
            }
        }
    }
    named::uninterrupted(|| {
        last_check()?;
        let moved = placed.0.iter_mut().zip(paths).try_for_each(|(it, path)| it.make(may_undo).in_file(path));
        moved.inspect_err(|_| _ = placed.undo())
    })?;
    Ok(placed)
}

impl Placed {
    /// Restores what was there before, and says whether all of that succeeded.
    pub(super) fn undo(&mut self) -> bool {
        self.0.iter_mut().map(Move::undo).filter(Result::is_err).count() == 0
    }

    /// Removes the old files, and makes the new names durable.
    pub(super) fn keep(self) {
        for Move { hidden, target, .. } in self.0 {
            drop(hidden);
            sync_folder(folder_of(&target));
        }
    }
}

struct Move {
    hidden: Named,
    target: PathBuf,
    /// Set once the move is made.
    old: Option<Old>,
}

/// What was at the target before the move.
enum Old {
    Nothing,
    EmptyFolder,
    /// A file, which now has the hidden name.
    Kept,
    /// A file, which is gone.
    Replaced,
}

impl Move {
    fn make(&mut self, may_undo: bool) -> io::Result<()> {
        let old = match fs::symlink_metadata(&self.target) {
            Err(_) => Old::Nothing,
            Ok(old) if old.is_dir() => Old::EmptyFolder,
            Ok(_) if may_undo && exchange(self.hidden.path(), &self.target)? => Old::Kept,
            Ok(_) => Old::Replaced,
        };
        // Windows does not rename one folder over another.
        if cfg!(windows) && matches!(old, Old::EmptyFolder) {
            fs::remove_dir(&self.target)?;
        }
        if !matches!(old, Old::Kept) {
            fs::rename(self.hidden.path(), &self.target)?;
        }
        self.old = Some(old);
        Ok(())
    }

    fn undo(&mut self) -> Result<()> {
        let (hidden, target) = (self.hidden.path(), &self.target);
        Ok(match self.old.take() {
            None => Ok(()),
            Some(Old::Nothing) => fs::rename(target, hidden),
            Some(Old::EmptyFolder) => fs::rename(target, hidden).and_then(|()| fs::create_dir(target)),
            Some(Old::Kept) => fs::rename(hidden, target),
            Some(Old::Replaced) => Err(io::ErrorKind::Unsupported.into()),
        }?)
    }
}

/// Swaps the names of two files in one step. False if the system or the file system cannot.
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn exchange(first: &Path, second: &Path) -> io::Result<bool> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    use rustix::io::Errno;
    match renameat_with(CWD, first, CWD, second, RenameFlags::EXCHANGE) {
        Ok(()) => Ok(true),
        Err(Errno::INVAL | Errno::NOSYS | Errno::NOTSUP | Errno::PERM) => Ok(false),
        Err(error) => Err(error.into()),
    }
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn exchange(_first: &Path, _second: &Path) -> io::Result<bool> {
    Ok(false)
}
