//! Where the text goes once its matches are replaced.

use crate::input::Form;
use crate::input::records::format::Format;
use crate::search::files::{Entry, Name};
use crate::store::original::Original;
use crate::{Cause, Error, Message, Result};

/// What a destination is told about a file before its text.
pub(crate) struct Beginning {
    pub name: Name,
    pub form: Form,
    pub format: Format,
    /// Only where files are rewritten in place.
    pub original: Option<Original>,
}

/// What has been replaced in some text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Changes {
    pub count: u64,
    /// Some replacement has another length than its match, which moves the bytes after it.
    pub moves_bytes: bool,
}

impl Changes {
    pub(crate) fn add(&mut self, more: Self) {
        self.count += more.count;
        self.moves_bytes |= more.moves_bytes;
    }
}

pub(super) fn parquet_stands_alone() -> Error {
    let text = "a Parquet file can neither be shown as a diff nor share an output with other files";
    Error::invalid(Message::new(Cause::Container, text).remedy("write to a folder", []))
}

/// Takes the new text of one file after another. An error ends the file, and the next one begins.
pub(crate) trait Destination {
    /// Whether each file has to come with its [`Original`].
    fn needs_originals(&self) -> bool {
        false
    }

    /// Whether the next file may be Parquet, which is written as new bytes without any old ones.
    fn takes_parquet(&self) -> bool {
        true
    }

    fn begin(&mut self, file: Beginning) -> Result<()>;

    /// The file's next text, as it was and as it is to be.
    fn write(&mut self, old: &[u8], new: &[u8]) -> Result<()>;

    /// Whether the file is to be left alone after all, so that its further text is not needed.
    fn has_declined(&self) -> bool {
        false
    }

    /// All of the file's text has been written.
    fn commit(&mut self, changes: Changes) -> Result<()>;

    /// The file ends early.
    fn abandon(&mut self);

    /// The files that were declined since they changed while they were being read.
    fn take_files_to_repeat(&mut self) -> Vec<Entry> {
        Vec::new()
    }

    /// Whether the last error was that of an output which all files share. Such an error ends the run.
    fn has_failed(&self) -> bool {
        false
    }
}
