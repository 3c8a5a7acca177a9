//! Where the text goes once its matches are replaced.

use std::io::{self, Write};

use crate::Result;
use crate::input::Form;
use crate::store::original::Original;

/// What a destination is told about a file before its text.
pub(crate) struct Beginning {
    pub form: Form,
    /// Only where files are rewritten in place.
    pub original: Option<Original>,
}

/// What has been replaced in some text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Changes {
    /// Some replacement has another length than its match, which moves the bytes after it.
    pub moves_bytes: bool,
}

/// Takes the new text of one file after another, through [`Write`].
pub(crate) trait Destination: Write {
    fn begin(&mut self, file: Beginning) -> Result<()>;

    /// Comes before the file's first text that has a replacement. False if the file is to be left alone.
    fn accepts_change(&mut self) -> Result<bool> {
        Ok(true)
    }

    /// All of the file's text has been written.
    fn commit(&mut self, changes: Changes) -> Result<()>;

    /// The file ends early.
    fn abandon(&mut self);
}

/// The error for text that comes outside of a file, which no caller sends.
pub(crate) fn no_file() -> io::Error {
    io::Error::other("no file has begun")
}
