//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::attributes::{self, Keep};
use super::commit::{Finished, LastStep, commit_all};
use super::draft::{Draft, folder_of, sync, sync_folder};
use crate::error::InFile;
use crate::{Error, Result};

/// Writes go to a draft, which `commit` syncs and puts in place. Dropping it instead leaves the
/// old file alone.
///
/// A replaced file keeps its attributes, and a symbolic link is written through.
pub(crate) struct AtomicFile {
    file: BufWriter<File>,
    /// As the user gave it.
    path: PathBuf,
    destination: Destination,
}

enum Destination {
    /// `target` has its links followed. `keep` is set if there is a file to replace.
    Path { draft: Draft, target: PathBuf, keep: Option<Keep> },
    /// `/dev/stdout` or the like, which gets a copy of a temporary file.
    Descriptor(File),
}

const BUFFER_SIZE: usize = 1 << 16;

impl AtomicFile {
    /// A new output. It takes over what it may of the attributes of a file that it replaces.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let Some(descriptor) = descriptor(path) else { return Self::at_path(path, Keep::WhatIsAllowed) };
        let destination = Destination::Descriptor(descriptor.in_file(path)?);
        let file = tempfile::tempfile().in_file(std::env::temp_dir())?;
        Ok(Self { file: BufWriter::with_capacity(BUFFER_SIZE, file), path: path.to_owned(), destination })
    }

    /// The next version of a file. Committing fails unless it can have all of that file's attributes.
    #[cfg(feature = "input")]
    pub(crate) fn rewrite(path: &Path) -> Result<Self> {
        if descriptor(path).is_some() {
            return Err(
                Error::invalid("a descriptor cannot be replaced; name the regular file").in_file(path)
            );
        }
        Self::at_path(path, Keep::All)
    }

    fn at_path(path: &Path, keep: Keep) -> Result<Self> {
        let target = follow_links(path).in_file(path)?;
        let old = fs::metadata(&target).ok();
        let names_a_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if names_a_folder || target.file_name().is_none() || old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(Error::invalid("not a regular file, so it cannot be replaced").in_file(path));
        }
        let draft = Draft::new(folder_of(&target), old.is_some()).in_file(path)?;
        let file = BufWriter::with_capacity(BUFFER_SIZE, draft.file.try_clone().in_file(path)?);
        let destination = Destination::Path { draft, target, keep: old.map(|_| keep) };
        Ok(Self { file, path: path.to_owned(), destination })
    }

    pub(crate) fn commit(mut self) -> Result<()> {
        self.make_durable()?;
        if let Destination::Path { draft, target, .. } = &self.destination
            && draft.link_as_new(target).in_file(&self.path)?
        {
            sync_folder(folder_of(target));
            return Ok(());
        }
        commit_all(vec![self.name()?])
    }

    /// Does all that can fail, except for putting the file in place.
    #[cfg(feature = "input")]
    pub(crate) fn finish(mut self) -> Result<Finished> {
        self.make_durable()?;
        self.name()
    }

    /// This is the slow part, so it comes before the draft has a name that a crash could leave behind.
    fn make_durable(&mut self) -> Result<()> {
        self.flush()?;
        let Destination::Path { draft, target, keep } = &self.destination else { return Ok(()) };
        // A file that has been removed meanwhile has nothing to hand on.
        if let Some(keep) = keep.filter(|_| target.exists()) {
            attributes::copy(target, &draft.file, keep).in_file(&self.path)?;
        }
        sync(&draft.file).in_file(&self.path)
    }

    fn name(self) -> Result<Finished> {
        let rest = match self.destination {
            Destination::Path { draft, target, .. } => {
                LastStep::Rename { hidden: draft.name_beside(&target).in_file(&self.path)?, target }
            }
            Destination::Descriptor(to) => LastStep::Copy { from: self.file.into_parts().0, to },
        };
        Ok(Finished { path: self.path, rest })
    }
}

#[cfg_attr(not(unix), expect(unused_variables))]
fn descriptor(path: &Path) -> Option<io::Result<File>> {
    #[cfg(unix)]
    return super::descriptor::open(path);
    #[cfg(not(unix))]
    return None;
}

/// The file that `path` stands for, which need not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    match (fs::canonicalize(path), fs::read_link(path)) {
        (Ok(target), _) => Ok(target),
        (Err(error), _) if error.kind() != io::ErrorKind::NotFound => Err(error),
        // A link under `/proc` may lead to something that exists but has no name.
        (Err(_), Ok(_)) if path.exists() => Ok(path.to_owned()),
        (Err(_), Ok(link)) => follow_links(&path.parent().unwrap_or(path).join(link)),
        (Err(_), Err(_)) => Ok(path.to_owned()),
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.file.write(bytes).in_file(&self.path)?)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.file.flush().in_file(&self.path)?)
    }
}

impl Seek for AtomicFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        Ok(self.file.seek(to).in_file(&self.path)?)
    }
}
