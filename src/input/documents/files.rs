//! From the paths that were named to the files that are read and written.

use std::fs;
use std::path::{Path, PathBuf};

use super::format::Format;
use super::reader::Documents;
use crate::error::InFile;
use crate::input::hadoop;
use crate::input::options::Options;
use crate::input::source::same_file::refuse_overwriting;
use crate::input::walk::{Links, Visit, walk};
use crate::{Cause, Message, Result};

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
                for (found, visit) in walk(path, Links::ToFiles, |_, _| true) {
                    let relative = below.join(found.strip_prefix(path).unwrap_or(&found));
                    match visit {
                        Visit::File if self.field.is_some() && hadoop::is_checksum(&found) => {}
                        Visit::File => files.push((found, relative)),
                        Visit::Failed(error) => return Err(error.in_file(found)),
                        Visit::Other | Visit::Loop => warnings.warn(
                            Message::new(Cause::Skipped, "left out, since it is not a regular file")
                                .in_file(found),
                        ),
                    }
                }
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
        let quiet = self.options.clone().on_warning(|_| ());
        let mut first = None;
        for (path, _) in if several { self.files(&quiet)? } else { Vec::new() } {
            // A pipe can be read only once, so its name has to do.
            let format =
                if path.is_file() { self.open(&path, &quiet)?.format } else { self.named_format(&path) };
            if format == Format::File || format != *first.get_or_insert(format) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
