//! What the reader of each format yields.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use super::format::Format;
use crate::error::IntoMessage;
use crate::input::options::Options;
use crate::input::source::Form;
use crate::{Error, Result};

/// How many skipped records get a warning of their own.
const WARNINGS: u64 = 10;

/// A file that is being read.
#[derive(Clone)]
pub(crate) struct File {
    pub path: PathBuf,
    /// Its path below the folder that was named, or else its name.
    pub relative: PathBuf,
    pub format: Format,
    pub form: Form,
    /// Parquet that came from a pipe or compressed, as a temporary file from which it can be read again.
    pub copy: Option<Arc<fs::File>>,
}

/// What reading yields, in order: enough to index the documents, and to write the files again.
#[derive(Clone, Copy)]
pub(crate) enum Event<'a> {
    File(&'a File),
    /// Bytes of the file that belong to no record.
    Frame(&'a [u8]),
    /// The comma and the white space before a record of JSON.
    Separator(&'a [u8]),
    /// Bytes of a record that stand before some of its document's text.
    Before(&'a [u8]),
    /// An empty name stands for none.
    Begin {
        file: &'a File,
        line: Option<u64>,
        name: &'a [u8],
    },
    /// More of the document, in its original case.
    Text(&'a [u8]),
    /// One string of an array ends. In the document, a line end joins it to the next.
    Join(Style<'a>),
    End(Style<'a>),
    /// The bytes of a record after its document.
    After(&'a [u8]),
}

/// How a document's text was written in its file.
#[derive(Clone, Copy)]
pub(crate) enum Style<'a> {
    /// As it is: a whole file, or a string of Parquet.
    Plain,
    /// Followed by this line end.
    Line(&'a [u8]),
    /// As these contents of a JSON string.
    Json(&'a [u8]),
    /// In lines of at most this width, each with this line end.
    Wrapped(u64, &'a [u8]),
    /// As these lines of a FASTQ read, from its sequence to its qualities, which begin at this offset.
    Read(&'a [u8], usize),
}

pub(super) type OnEvent<'a> = &'a mut dyn FnMut(Event) -> Result<()>;

/// Decides what a bad record leads to.
pub(super) struct BadRecords<'a> {
    pub skip: bool,
    pub options: &'a Options,
    pub skipped: u64,
}

impl BadRecords<'_> {
    pub(super) fn found(&mut self, error: Error) -> Result<()> {
        if !self.skip {
            return Err(error);
        }
        self.skipped += 1;
        if self.skipped <= WARNINGS {
            self.options.warn(error.into_message().naming("; skipped", []));
        }
        Ok(())
    }
}
