//! The caller's choice of files, and listing them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::types::{Types, TypesBuilder};

use super::entry::{Entries, Entry, EntryKind, Name};
use super::preprocessor::Preprocessor;
use crate::input::globs::Filter;
use crate::input::walk::{Links, Visit, walk_obeying};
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
/// and `-` is standard input. A tar or zip archive stands for its members, and a workbook for its sheets.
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
    /// Each of ripgrep's types of file, and whether it includes.
    types: Vec<(String, bool)>,
    obeys_ignore_files: bool,
    member_globs: Vec<(String, bool)>,
    preprocessor: Option<PathBuf>,
    preprocessor_globs: Vec<String>,
    label: Option<PathBuf>,
}

impl Files {
    /// These files, and those in these folders.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// The files in the current folder, named without a leading `./`.
    pub fn here() -> Self {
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

    /// In folders, takes only the files of this type, or of any other that is given here. The types are ripgrep's,
    /// such as `rust` and `py`.
    pub fn include_type(mut self, name: impl Into<String>) -> Self {
        self.types.push((name.into(), true));
        self
    }

    /// In folders, leaves out the files of this type.
    pub fn exclude_type(mut self, name: impl Into<String>) -> Self {
        self.types.push((name.into(), false));
        self
    }

    /// In folders, obeys `.gitignore`, `.ignore` and the like as ripgrep does, and skips `.git`. Other hidden files
    /// are still taken.
    pub fn gitignore(self, obeys_ignore_files: bool) -> Self {
        Self { obeys_ignore_files, ..self }
    }

    /// Takes only the members of archives whose names match `glob`, or any other glob that is given here. A name
    /// is matched whole and from after each of its slashes. Archives inside archives are always opened.
    pub fn member(mut self, glob: impl Into<String>) -> Self {
        self.member_globs.push((glob.into(), true));
        self
    }

    /// Searches what `command FILE` prints, in place of each regular file. No shell is involved.
    pub fn preprocessor(self, command: impl Into<PathBuf>) -> Self {
        Self { preprocessor: Some(command.into()), ..self }
    }

    /// Runs the [`preprocessor`](Self::preprocessor) only for the files that match `glob`, or any other glob that
    /// is given here. A glob that begins with `!` excludes files.
    pub fn preprocess_only(mut self, glob: impl Into<String>) -> Self {
        self.preprocessor_globs.push(glob.into());
        self
    }

    /// Calls standard input by this name.
    pub fn label(self, label: impl Into<PathBuf>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub(crate) fn has_label(&self) -> bool {
        self.label.is_some()
    }

    pub(crate) fn inside(&self) -> Result<Inside> {
        let preprocessor =
            self.preprocessor.as_ref().map(|it| Preprocessor::new(it, &self.preprocessor_globs));
        Ok(Inside { members: Filter::new(&self.member_globs)?, preprocessor: preprocessor.transpose()? })
    }

    pub(crate) fn entries(&self) -> Result<Entries<'_>> {
        let filters = Filters {
            files: Filter::new(&self.file_globs)?,
            folders: Filter::new(&self.folder_globs)?,
            types: self.types()?,
        };
        Ok(Box::new(self.paths.iter().flat_map(move |path| self.named(path, &filters))))
    }

    fn types(&self) -> Result<Types> {
        let mut builder = TypesBuilder::new();
        if !self.types.is_empty() {
            builder.add_defaults();
        }
        for (name, includes) in &self.types {
            _ = if *includes { builder.select(name) } else { builder.negate(name) };
        }
        builder.build().map_err(|error| Error::invalid(error.to_string()))
    }

    /// Whether `path` is one of the files, under any name.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command needs it"))]
    pub(crate) fn hold(&self, path: &Path) -> Result<bool> {
        let is_same = |entry: Entry| {
            matches!(entry.kind, EntryKind::Regular)
                && same_file::is_same_file(entry.path, path).unwrap_or(false)
        };
        Ok(path.is_file() && self.entries()?.any(is_same))
    }

    fn named(&self, path: &Path, filters: &Filters) -> Entries<'_> {
        let mut name = Name {
            path: path.to_owned(),
            member: None,
            is_one_of_several: self.paths.len() > 1,
            leading_components: path.components().count().saturating_sub(1),
        };
        if path.as_os_str() == "-" {
            name.path = self.label.clone().unwrap_or_else(|| "(standard input)".into());
            name.leading_components = name.path.components().count().saturating_sub(1);
            return Entry::new(path.to_owned(), name, EntryKind::Live).alone();
        }
        let kind = match fs::metadata(path) {
            Err(error) => EntryKind::Failed(Error::from(error).in_file(path)),
            Ok(about) if !self.implied && !filters.of(about.is_dir()).admits_named(path) => {
                return Box::new(std::iter::empty());
            }
            Ok(about) if about.is_dir() && self.folders == Folders::Refuse => EntryKind::Folder,
            Ok(about) if about.is_dir() => return self.below(path, filters.clone()),
            Ok(about) if about.is_file() => EntryKind::Regular,
            Ok(_) => EntryKind::Live,
        };
        Entry::new(path.to_owned(), name, kind).alone()
    }

    fn below(&self, root: &Path, filters: Filters) -> Entries<'_> {
        let links = match self.folders {
            Folders::SearchWithoutLinks => Links::None,
            Folders::SearchAllLinks => Links::All,
            _ => Links::ToFiles,
        };
        let leading_components = if self.implied { 0 } else { root.components().count() };
        let admits = move |path: &Path, is_folder: bool| {
            filters.of(is_folder).admits_found(path) && !filters.types.matched(path, is_folder).is_ignore()
        };
        Box::new(walk_obeying(root, links, self.obeys_ignore_files, Arc::new(admits)).filter_map(
            move |(path, visit)| {
                let shown = if self.implied { path.strip_prefix(".").unwrap_or(&path) } else { &path };
                let kind = match visit {
                    Visit::File => EntryKind::Regular,
                    Visit::Other => return None,
                    Visit::Loop => EntryKind::Loop,
                    Visit::Failed(error) => EntryKind::Failed(error.in_file(shown)),
                };
                let name = Name {
                    path: shown.to_owned(),
                    member: None,
                    is_one_of_several: true,
                    leading_components,
                };
                Some(Entry::new(path, name, kind))
            },
        ))
    }
}

#[derive(Clone)]
struct Filters {
    files: Filter,
    folders: Filter,
    types: Types,
}

impl Filters {
    fn of(&self, is_folder: bool) -> &Filter {
        if is_folder { &self.folders } else { &self.files }
    }
}

/// What is searched inside the files.
#[derive(Default)]
pub(crate) struct Inside {
    pub members: Filter,
    pub preprocessor: Option<Preprocessor>,
}
