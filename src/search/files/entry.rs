//! One file to search, before it is opened.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::Error;

pub(crate) type Entries<'a> = Box<dyn Iterator<Item = Entry> + Send + 'a>;

/// What results and messages call a file, or a member of it.
#[derive(Clone, Default)]
pub(crate) struct Name {
    /// The file on disk, or the label of standard input or of a reader.
    pub path: PathBuf,
    pub member: Option<MemberName>,
    /// The file was named beside others, or found in a folder.
    pub is_one_of_several: bool,
    /// How many components of `path` lead to the folder that was named, or to the folder of a named file.
    pub leading_components: usize,
}

#[derive(Clone)]
pub(crate) struct MemberName {
    /// The names in each enclosing archive, joined by `!`.
    pub in_file: Vec<u8>,
    /// The same after the file's path, with control characters escaped.
    pub shown: PathBuf,
}

impl Name {
    pub(crate) fn shown(&self) -> &Path {
        self.member.as_ref().map_or(&self.path, |member| &member.shown)
    }

    /// The path below the folder that was named. For a file that was named itself, that is its last component.
    pub(crate) fn below_named_folder(&self) -> PathBuf {
        self.path.components().skip(self.leading_components).collect()
    }
}

/// A file to search, or the reason why one cannot be.
pub(crate) struct Entry {
    /// What is opened. `-` is standard input.
    pub path: PathBuf,
    pub name: Name,
    pub kind: EntryKind,
    /// In a paired search of two files, the second.
    pub mate: Option<Box<Entry>>,
}

pub(crate) enum EntryKind {
    Regular,
    /// A pipe, a terminal or a device: opening or reading it may wait for ever.
    Live,
    /// The caller's reader, which may wait as well.
    Reader(Box<dyn Read + Send>),
    /// A folder that is not searched.
    Folder,
    Failed(Error),
    /// A link back to a folder that is being searched.
    Loop,
}

impl Entry {
    pub(crate) fn new(path: PathBuf, name: Name, kind: EntryKind) -> Self {
        Self { path, name, kind, mate: None }
    }

    pub(crate) fn of_reader(name: PathBuf, reader: Box<dyn Read + Send>) -> Self {
        Self::new(PathBuf::new(), Name { path: name, ..Name::default() }, EntryKind::Reader(reader))
    }

    pub(crate) fn alone(self) -> Entries<'static> {
        Box::new(std::iter::once(self))
    }

    pub(crate) fn is_stdin(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    /// Whether opening it, or its mate, may wait for ever.
    pub(crate) fn may_wait(&self) -> bool {
        matches!(self.kind, EntryKind::Live | EntryKind::Reader(_))
            || self.mate.as_ref().is_some_and(|mate| mate.may_wait())
    }
}
