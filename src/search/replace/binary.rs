//! What becomes of binary files, where each file is rewritten as a file of its own.
//!
//! A binary file holds offsets, lengths and checksums, which a replacement may make wrong.

use std::path::Path;

use super::destination::Changes;
use crate::input::records::request::has_parquet_rows;
use crate::input::source::rewrite;
use crate::input::{Form, Options, Source};
use crate::search::pipeline::Several;
use crate::search::select::Binary;
use crate::{Cause, Error, Message, Result, Setting};

pub(super) struct BinaryFiles<'a> {
    options: &'a Options,
    binary: Binary,
    skipped: Several,
    /// The files that were skipped although their text cannot be seen.
    unseen: Several,
    rewritten: Several,
}

impl<'a> BinaryFiles<'a> {
    pub(super) fn new(options: &'a Options, binary: Binary) -> Self {
        Self {
            options,
            binary: if options.raw { Binary::Text } else { binary },
            skipped: Several::default(),
            unseen: Several::default(),
            rewritten: Several::default(),
        }
    }

    /// Asked of every file. One whose matches cannot be seen must not pass for a file that has none, so it is refused
    /// or counted.
    pub(super) fn can_be_searched(&mut self, path: &Path, form: &Form) -> Result<bool> {
        match form.container() {
            Some(container)
                if container.hides_text && !container.is_archive && self.binary == Binary::Skip =>
            {
                self.unseen.add(path);
                Ok(false)
            }
            Some(container) if container.hides_text || container.is_archive => {
                form.check_writable().map(|()| false)
            }
            _ => Ok(true),
        }
    }

    /// Asked of a file that is about to change: whether it is binary, or `None` if it is skipped as such.
    pub(super) fn judge(&mut self, path: &Path) -> Result<Option<bool>> {
        // The first reading has given the warnings. A pipe cannot be read a second time.
        let options = self.options.clone().on_warning(|_| ()).threads(1);
        let source = (self.binary != Binary::Text && path.is_file()).then(|| Source::open(path, &options));
        let is_binary = match source.transpose()? {
            // Parquet is written anew, with the right offsets.
            Some(mut source) => !has_parquet_rows(&mut source) && rewrite::is_binary(source)?,
            None => false,
        };
        if is_binary && self.binary == Binary::Skip {
            self.skipped.add(path);
            return Ok(None);
        }
        Ok(Some(is_binary))
    }

    /// Fails if `changes` would damage a binary file.
    pub(super) fn check(&self, changes: Changes) -> Result<()> {
        let refusal = "this is a binary file, which a replacement of another length would damage";
        let refusal = Message::new(Cause::OtherFormat, refusal).remedy("confirm with {}", [Setting::Binary]);
        if changes.moves_bytes { Err(Error::invalid(refusal)) } else { Ok(()) }
    }

    pub(super) fn note_rewritten(&mut self, path: &Path) {
        self.rewritten.add(path);
    }

    /// Gives the warnings.
    pub(super) fn finish(self) {
        let skipped = Message::new(Cause::Skipped, "a binary file with a match is left as it is");
        self.skipped.warn(skipped.remedy("rewrite it with {}", [Setting::Binary]), self.options);
        let unseen = "a binary file whose text cannot be searched is left as it is";
        self.unseen.warn(Message::new(Cause::Container, unseen), self.options);
        let rewritten = "a binary file was rewritten; any checksum in it is now wrong";
        self.rewritten.warn(Message::new(Cause::Other, rewritten), self.options);
    }
}
