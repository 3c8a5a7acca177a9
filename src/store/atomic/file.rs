//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::draft::{Draft, folder_of, sync_folder};
use crate::error::InFile;
use crate::{Error, Result};

/// Writes go to a draft, which `commit` syncs and puts in place. Dropping it instead leaves the
/// old file alone.
///
/// A replaced file keeps its permissions, and a symbolic link is written through.
pub(crate) struct AtomicFile {
    file: BufWriter<File>,
    draft: Draft,
    /// As the user gave it, and with its links followed.
    path: PathBuf,
    target: PathBuf,
}

impl AtomicFile {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let target = follow_links(path).in_file(path)?;
        let old = fs::metadata(&target).ok();
        let names_a_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if names_a_folder || target.file_name().is_none() || old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(Error::invalid("not a regular file, so it cannot be replaced").in_file(path));
        }
        let draft = Draft::new(folder_of(&target), old.as_ref()).in_file(path)?;
        let file = BufWriter::with_capacity(1 << 16, draft.file.try_clone().in_file(path)?);
        Ok(Self { file, draft, path: path.to_owned(), target })
    }

    pub(crate) fn commit(mut self) -> Result<()> {
        self.flush()?;
        // The slow part comes before the draft has a name.
        self.draft.file.sync_all().and_then(|()| self.draft.replace(&self.target)).in_file(&self.path)?;
        sync_folder(folder_of(&self.target));
        Ok(())
    }
}

/// The file that `path` stands for, which need not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    match (fs::canonicalize(path), fs::read_link(path)) {
        (Ok(target), _) => Ok(target),
        (Err(error), _) if error.kind() != io::ErrorKind::NotFound => Err(error),
        // `/dev/stdout` on a pipe: the link's target exists, but has no name.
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
