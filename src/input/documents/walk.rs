//! From the paths that were named to the files that are read and written.

use std::path::{Path, PathBuf};
use std::{fs, io};

use walkdir::WalkDir;

use super::{Documents, Format};
use crate::error::InFile;
use crate::input::{Form, Options, refuse_overwriting};
use crate::{Error, Result};

impl Documents {
    /// Each file, with its path below the folder that was named. A missing one fails at once.
    pub(super) fn files(&self, warnings: &Options) -> Result<Vec<(PathBuf, PathBuf)>> {
        let mut files = Vec::new();
        for path in &self.paths {
            let name = PathBuf::from(path.file_name().unwrap_or_default());
            if path.as_os_str() == "-" {
                files.push((path.clone(), "stdin".into()));
            } else if fs::metadata(path).in_file(path)?.is_dir() {
                let below = if self.paths.len() == 1 { Path::new("") } else { &name };
                walk(path, below, &mut files, warnings)?;
            } else {
                files.push((path.clone(), name));
            }
        }
        Ok(files)
    }

    /// Refuses an output that is one of the inputs, under any name.
    pub(crate) fn protect_from(&self, output: &Path) -> Result<()> {
        if !output.exists() {
            return Ok(());
        }
        refuse_overwriting(output, self.files(&Options::new())?.iter().map(|(path, _)| path))
    }

    /// Whether one file cannot hold the documents: they are whole files, and several or in a folder.
    pub(crate) fn need_a_folder(&self) -> Result<bool> {
        let several = self.paths.len() > 1 || self.paths.iter().any(|path| path.is_dir());
        let formats: Vec<Format> =
            self.files(&Options::new())?.iter().map(|(path, _)| self.format_of(path)).collect();
        Ok(several && formats.iter().any(|&format| format == Format::File || format != formats[0]))
    }
}

/// `form` with the compression that the name of an output asks for.
pub(crate) fn compressed_as_named(form: Form, output: &Path) -> Form {
    form.compressed_as_named(output)
}

/// Links to files are read. Links to folders are not, since they may form a loop.
fn walk(folder: &Path, below: &Path, files: &mut Vec<(PathBuf, PathBuf)>, warnings: &Options) -> Result<()> {
    for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name() {
        let entry = entry.map_err(|error| {
            let path = error.path().unwrap_or(folder).to_owned();
            Error::from(error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into())).in_file(path)
        })?;
        let (kind, path) = (entry.file_type(), entry.path());
        if kind.is_file() || !kind.is_dir() && path.is_file() {
            files.push((path.to_owned(), below.join(entry.relative_path())));
        } else if !kind.is_dir() {
            warnings.warn(format_args!("{}: left out, since it is not a regular file", path.display()));
        }
    }
    Ok(())
}
