//! Opening one file: itself, or what a preprocessor prints for it.

use std::mem;

use super::job::Stream;
use crate::error::InFile;
use crate::input::source::{Expect, IsWanted};
use crate::input::{Options, Source};
use crate::search::files::{Entry, EntryKind, FolderHandle, Inside};
use crate::store::original::Original;
use crate::{Cause, Error, Message, Result, Setting};

/// How the files of one run are opened.
pub(crate) struct Opening<'a> {
    pub options: &'a Options,
    pub inside: Inside,
    pub threads: usize,
    /// Otherwise an archive is a stream like any other.
    pub opens_archives: bool,
    /// Each stream gets its [`Original`].
    pub is_in_place: bool,
}

impl Opening<'_> {
    /// Once `is_wanted` returns false, a read that waits for input fails.
    pub(super) fn open(
        &self,
        mut entry: Entry,
        folder: &mut FolderHandle,
        is_wanted: &IsWanted,
    ) -> Result<Stream> {
        // A thread that waits for input cannot be joined. One thread alone never has to be.
        let relay = (self.threads > 1).then_some(is_wanted);
        let is_live = !matches!(entry.kind, EntryKind::Regular);
        let preprocessor = self.inside.preprocessor.as_ref().filter(|it| !is_live && it.is_for(&entry.path));
        let name = &entry.name.path;
        let mut original = None;
        let source = match (mem::replace(&mut entry.kind, EntryKind::Regular), preprocessor) {
            (EntryKind::Failed(error), _) => return Err(error),
            (EntryKind::Folder | EntryKind::Loop, _) => {
                let refusal = Message::new(Cause::Other, "Is a directory");
                return Err(
                    Error::invalid(refusal.remedy("{} searches it", [Setting::Recursive])).in_file(name)
                );
            }
            (EntryKind::Reader(reader), _) => {
                Source::from_stream(reader, name, self.options, Expect::STREAM, relay)?
            }
            (_, Some(preprocessor)) => {
                let printed = Box::new(preprocessor.start(&entry.path).in_file(name)?);
                Source::from_stream(printed, name, self.options, Expect::ANYTHING, None)?
            }
            (_, None) => {
                original = self.is_in_place.then(|| Original::open(&entry.path)).transpose()?;
                Source::open_with(&entry.path, self.options, |path| folder.open(path), relay)?.renamed(name)
            }
        };
        let mate = entry.mate.take().map(|mate| self.open(*mate, folder, is_wanted)).transpose()?;
        Ok(Stream {
            is_live: is_live && source.plain().is_none(),
            is_stdin: entry.is_stdin(),
            name: entry.name,
            source,
            original,
            mate: mate.map(Box::new),
        })
    }
}
