//! A folder with one output file for each input file, which searching and replacing share.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::files::{EntryKind, Files, Name};
use crate::error::InFile;
use crate::input::source::FormWriter;
use crate::input::{Form, hadoop};
use crate::store::{AtomicFolder, FileInFolder, Finished};
use crate::{Error, Result};

pub(crate) struct OutputFolder {
    folder: AtomicFolder,
    /// The path in the folder for each input, by the input's name.
    places: HashMap<PathBuf, PathBuf>,
}

impl OutputFolder {
    /// `path` must be new or an empty folder. Fails if two of `files` would get one name in it.
    pub(crate) fn create(path: &Path, files: &Files) -> Result<Self> {
        let mut inputs: HashMap<PathBuf, PathBuf> = HashMap::new();
        for entry in files.entries()? {
            let name = &entry.name;
            match entry.kind {
                EntryKind::Regular => {}
                EntryKind::Live if !entry.is_stdin() || files.has_label() => {}
                EntryKind::Live => {
                    return Err(
                        Error::invalid("standard input has no name for its file in the folder").in_file(path)
                    );
                }
                // The run reports these.
                _ => continue,
            }
            if let Some(other) = inputs.insert(name.below_named_folder(), name.path.clone()) {
                return Err(clash(&other, &name.path, &path.join(name.below_named_folder())));
            }
        }
        for (place, input) in &inputs {
            if let Some((folder, other)) =
                place.ancestors().skip(1).find_map(|folder| inputs.get_key_value(folder))
            {
                return Err(clash(other, input, &path.join(folder)));
            }
        }
        let places = inputs.into_iter().map(|(place, input)| (input, place)).collect();
        Ok(Self { folder: AtomicFolder::create(path)?, places })
    }

    /// Begins the file for the input `name`, in `form`. `None` if the input is one of the folder's own files, which a
    /// search of the folder around it may come across, or if it is a checksum that the new files would not fit.
    pub(crate) fn begin(&mut self, name: &Name, form: &Form) -> Result<Option<FormWriter<FileInFolder>>> {
        let Some(place) = self.places.remove(&name.path) else {
            if self.folder.holds(&name.path) {
                return Ok(None);
            }
            return Err(
                Error::invalid("this file has appeared since the outputs were named").in_file(&name.path)
            );
        };
        if hadoop::is_checksum(&name.path) {
            return Ok(None);
        }
        Ok(Some(form.writer(self.folder.begin(&place)?).in_file(&name.path)?))
    }

    pub(crate) fn add(&mut self, file: FormWriter<FileInFolder>) -> Result<()> {
        self.folder.add_finished(file.finish()?)
    }

    /// Does all that can fail, except for putting the folder in place.
    pub(crate) fn finish(self) -> Result<Finished> {
        self.folder.finish()
    }
}

fn clash(first: &Path, second: &Path, output: &Path) -> Error {
    let cause = format!(
        "both {} and {} would be written here; name a folder that holds them both",
        first.display(),
        second.display()
    );
    Error::invalid(cause).in_file(output)
}
