//! A folder that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::attributes::{self, Keep};
use super::commit::{Finished, LastStep, commit_all};
use super::draft::{Draft, folder_of, sync, sync_folder};
use super::named::Named;
use crate::error::InFile;
use crate::{Error, Result};

/// This many files wait without a name. Each is open, and the usual limit on those is 1024.
const MOST_UNNAMED: usize = 256;

/// Files are gathered in a hidden folder as late as possible, and `commit` renames that.
pub(crate) struct AtomicFolder {
    /// As the user gave it, and with its links followed.
    path: PathBuf,
    target: PathBuf,
    /// An empty folder is replaced.
    exists: bool,
    waiting: Vec<(Draft, PathBuf)>,
    most_waiting: usize,
    gathered: Option<Named>,
}

/// A file that is being written. Its errors name it.
pub(crate) struct FileInFolder {
    draft: Draft,
    out: BufWriter<File>,
    relative: PathBuf,
    shown: PathBuf,
}

impl Write for FileInFolder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.out.write(bytes).in_file(&self.shown)?)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.out.flush().in_file(&self.shown)?)
    }
}

impl AtomicFolder {
    /// `path` must be new or an empty folder. What can be known to fail, fails here.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let refuse = |cause| Err(Error::invalid(cause).in_file(path));
        let exists = path.exists();
        if exists && !fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_none()) {
            return refuse("the output is a folder with a file for each input, so it must be new or empty");
        }
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).in_file(path)?;
        if is_mount_point(&target) {
            return refuse("a mount point cannot be replaced; name a new folder inside it");
        }
        let trial = Draft::new(folder_of(&target), false).in_file(path)?;
        let most_waiting = if trial.name.is_some() { 1 } else { MOST_UNNAMED.min(open_files() / 4) };
        Ok(Self { path: path.to_owned(), target, exists, waiting: Vec::new(), most_waiting, gathered: None })
    }

    /// Adds the file `relative`, which `fill` writes.
    pub(crate) fn add(
        &mut self,
        relative: &Path,
        fill: impl FnOnce(&mut FileInFolder) -> Result<()>,
    ) -> Result<()> {
        let mut file = self.begin(relative)?;
        fill(&mut file).in_file(&file.shown)?;
        self.add_finished(file)
    }

    /// Begins the file `relative`, for [`add_finished`](Self::add_finished).
    pub(crate) fn begin(&self, relative: &Path) -> Result<FileInFolder> {
        let shown = self.path.join(relative);
        let draft = Draft::new(folder_of(&self.target), false).in_file(&shown)?;
        let out = BufWriter::new(draft.file.try_clone().in_file(&shown)?);
        Ok(FileInFolder { draft, out, relative: relative.to_owned(), shown })
    }

    pub(crate) fn add_finished(&mut self, mut file: FileInFolder) -> Result<()> {
        file.flush()?;
        sync(&file.draft.file).in_file(&file.shown)?;
        self.waiting.push((file.draft, file.relative));
        if self.waiting.len() >= self.most_waiting {
            self.gathered = Some(self.gather()?);
        }
        Ok(())
    }

    /// Whether `path` leads to one of the files that have been gathered so far.
    pub(crate) fn holds(&self, path: &Path) -> bool {
        let hidden = self.gathered.as_ref().and_then(|folder| folder.path().file_name());
        path.components().any(|component| Some(component.as_os_str()) == hidden)
    }

    pub(crate) fn commit(self) -> Result<()> {
        commit_all(vec![self.finish()?])
    }

    /// Does all that can fail, except for putting the folder in place.
    pub(crate) fn finish(mut self) -> Result<Finished> {
        let hidden = self.gather()?;
        sync_folder(hidden.path());
        // Windows does not open a folder as a file.
        if self.exists && !cfg!(windows) {
            let folder = File::open(hidden.path()).in_file(&self.path)?;
            attributes::copy(&self.target, &folder, Keep::WhatIsAllowed).in_file(&self.path)?;
        }
        Ok(Finished { path: self.path, rest: LastStep::Rename { hidden, target: self.target } })
    }

    /// Takes the hidden folder, with the waiting files added to it.
    fn gather(&mut self) -> Result<Named> {
        let folder = match self.gathered.take() {
            Some(folder) => folder,
            None => Named::new(folder_of(&self.target), |path| fs::create_dir(path)).in_file(&self.path)?.0,
        };
        for (draft, relative) in self.waiting.drain(..) {
            draft.add_to(&folder, &relative).in_file(self.path.join(relative))?;
        }
        Ok(folder)
    }
}

#[cfg(unix)]
fn is_mount_point(folder: &Path) -> bool {
    let device = |path| fs::metadata(path).map(|about| std::os::unix::fs::MetadataExt::dev(&about));
    matches!((device(folder), device(folder_of(folder))), (Ok(own), Ok(parents)) if own != parents)
}

#[cfg(not(unix))]
fn is_mount_point(_folder: &Path) -> bool {
    false
}

/// How many files the process may have open.
fn open_files() -> usize {
    #[cfg(target_os = "linux")]
    if let Some(limit) = rustix::process::getrlimit(rustix::process::Resource::Nofile).current {
        return usize::try_from(limit).unwrap_or(usize::MAX);
    }
    usize::MAX
}
