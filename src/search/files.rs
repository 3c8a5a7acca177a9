//! The files to search: the paths that were named, and what is under them.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::globs::Filter;
use crate::input::walk::{Links, Visit, walk};
use crate::{Error, Result};

/// What a folder stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Folders {
    /// The regular files below it, and the symbolic links to such files.
    #[default]
    Search,
    /// The same without any link, as for `grep -r`.
    SearchWithoutLinks,
    /// The same with the links to folders too, as for `grep -R`.
    SearchAllLinks,
    /// Nothing: naming one is an error.
    Refuse,
}

/// Files and folders to search, in order. Each folder's entries come in the order of their names,
/// and `-` is standard input.
///
/// ```
/// let files = strawl::search::Files::new(["logs", "notes.txt"]).include("*.log*").exclude_dir("old");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Files {
    paths: Vec<PathBuf>,
    /// The one path is the current folder, which nobody named and the files' names leave out.
    implied: bool,
    folders: Folders,
    /// Each glob, and whether it includes.
    file_globs: Vec<(String, bool)>,
    folder_globs: Vec<(String, bool)>,
    label: Option<PathBuf>,
}

impl Files {
    /// These files, and those in these folders.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// The files in the current folder, named without a leading `./`.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn here() -> Self {
        Self { implied: true, ..Self::new(["."]) }
    }

    /// Says what a folder stands for.
    pub fn folders(self, folders: Folders) -> Self {
        Self { folders, ..self }
    }

    /// Takes the files whose names match `glob`. The last glob that matches a name decides; if none
    /// does, the opposite of the first.
    pub fn include(mut self, glob: impl Into<String>) -> Self {
        self.file_globs.push((glob.into(), true));
        self
    }

    /// Leaves out the files whose names match `glob`.
    pub fn exclude(mut self, glob: impl Into<String>) -> Self {
        self.file_globs.push((glob.into(), false));
        self
    }

    /// Leaves out the folders whose names match `glob`.
    pub fn exclude_dir(mut self, glob: impl Into<String>) -> Self {
        self.folder_globs.push((glob.into().trim_end_matches('/').to_owned(), false));
        self
    }

    /// Calls standard input by this name.
    pub fn label(self, label: impl Into<PathBuf>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub(super) fn entries(&self) -> Result<Entries<'_>> {
        let filters = [Filter::new(&self.file_globs)?, Filter::new(&self.folder_globs)?];
        Ok(Box::new(self.paths.iter().flat_map(move |path| self.named(path, &filters))))
    }

    /// `filters` are for files, and for folders.
    fn named(&self, path: &Path, filters: &[Filter; 2]) -> Entries<'_> {
        let mut name = path.to_owned();
        let kind = if path.as_os_str() == "-" {
            name = self.label.clone().unwrap_or_else(|| "(standard input)".into());
            Kind::Live
        } else {
            match fs::metadata(path) {
                Err(error) => Kind::Failed(Error::from(error).in_file(path)),
                Ok(about) if !self.implied && !filters[usize::from(about.is_dir())].admits_named(path) => {
                    return Box::new(std::iter::empty());
                }
                Ok(about) if about.is_dir() && self.folders == Folders::Refuse => Kind::Folder,
                Ok(about) if about.is_dir() => return self.below(path, filters.clone()),
                Ok(about) if about.is_file() => Kind::Regular,
                Ok(_) => Kind::Live,
            }
        };
        let is_one_of_several = self.paths.len() > 1;
        Box::new(std::iter::once(Entry {
            path: path.to_owned(),
            name,
            is_one_of_several,
            was_named: true,
            kind,
        }))
    }

    fn below(&self, root: &Path, filters: [Filter; 2]) -> Entries<'_> {
        let links = match self.folders {
            Folders::SearchWithoutLinks => Links::None,
            Folders::SearchAllLinks => Links::All,
            _ => Links::ToFiles,
        };
        let admits = move |path: &Path, is_folder: bool| filters[usize::from(is_folder)].admits_found(path);
        Box::new(walk(root, links, admits).filter_map(|(path, visit)| {
            let name = if self.implied { path.strip_prefix(".").unwrap_or(&path) } else { &path }.to_owned();
            let kind = match visit {
                Visit::File => Kind::Regular,
                Visit::Other => return None,
                Visit::Loop => Kind::Loop,
                Visit::Failed(error) => Kind::Failed(error.in_file(&name)),
            };
            Some(Entry { path, name, is_one_of_several: true, was_named: false, kind })
        }))
    }
}

pub(super) type Entries<'a> = Box<dyn Iterator<Item = Entry> + Send + 'a>;

/// A file to search, or the reason why one cannot be.
pub(super) struct Entry {
    pub path: PathBuf,
    /// What the results call it.
    pub name: PathBuf,
    pub is_one_of_several: bool,
    /// It was not found in a folder.
    pub was_named: bool,
    pub kind: Kind,
}

pub(super) enum Kind {
    Regular,
    /// A pipe, a terminal or a device: opening or reading it may wait for ever.
    Live,
    /// The caller's, which may wait as well.
    Reader(Box<dyn Read + Send>),
    /// A folder that is not searched.
    Folder,
    Failed(Error),
    /// A link back to a folder that is being searched.
    Loop,
}

impl Entry {
    pub(super) fn of_reader(name: PathBuf, reader: Box<dyn Read + Send>) -> Self {
        Self {
            path: PathBuf::new(),
            name,
            is_one_of_several: false,
            was_named: true,
            kind: Kind::Reader(reader),
        }
    }

    pub(super) fn is_stdin(&self) -> bool {
        self.path.as_os_str() == "-"
    }
}
