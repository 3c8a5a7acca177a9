//! Writing the new text of each file to a file of its own in a folder.

use std::io::Write;
use std::path::PathBuf;

use super::binary::BinaryFiles;
use super::destination::{Beginning, Changes, Destination};
use crate::Result;
use crate::input::Options;
use crate::input::source::FormWriter;
use crate::search::output_folder::OutputFolder;
use crate::search::select::Binary;
use crate::store::{FileInFolder, commit_all};

pub(super) struct ToFolder<'a> {
    folder: OutputFolder,
    binary: BinaryFiles<'a>,
    file: Option<File>,
}

struct File {
    input: PathBuf,
    writer: FormWriter<FileInFolder>,
    /// Known from its first change on.
    is_binary: Option<bool>,
}

impl<'a> ToFolder<'a> {
    pub(super) fn new(folder: OutputFolder, options: &'a Options, binary: Binary) -> Self {
        Self { folder, binary: BinaryFiles::new(options, binary), file: None }
    }

    /// Puts the folder in place if it `is_whole`, and otherwise drops it.
    pub(super) fn finish(self, is_whole: bool) -> Result<()> {
        self.binary.finish();
        if is_whole { commit_all(vec![self.folder.finish()?]) } else { Ok(()) }
    }
}

impl Destination for ToFolder<'_> {
    fn begin(&mut self, Beginning { name, form, .. }: Beginning) -> Result<()> {
        if self.binary.can_be_searched(&name.path, &form)? {
            // A picture or a database is copied as the bytes that it is, unless `write` finds that it would change.
            let writer = self.folder.begin(&name, &form.as_bytes())?;
            self.file = writer.map(|writer| File { input: name.path, writer, is_binary: None });
        }
        Ok(())
    }

    fn write(&mut self, old: &[u8], new: &[u8]) -> Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        if file.is_binary.is_none() && old != new {
            file.is_binary = self.binary.judge(&file.input)?;
            if file.is_binary.is_none() {
                self.file = None;
                return Ok(());
            }
        }
        Ok(file.writer.write_all(new)?)
    }

    fn has_declined(&self) -> bool {
        self.file.is_none()
    }

    fn commit(&mut self, changes: Changes) -> Result<()> {
        let Some(File { input, writer, is_binary }) = self.file.take() else { return Ok(()) };
        if is_binary == Some(true) {
            self.binary.check(changes)?;
            self.binary.note_rewritten(&input);
        }
        self.folder.add(writer)
    }

    fn abandon(&mut self) {
        self.file = None;
    }
}
