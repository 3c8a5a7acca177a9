//! One file of an archive.

use crate::input::source::detect::Stream;
use crate::{Error, Result};

/// How many names an error lists.
const NAMES_SHOWN: usize = 3;

/// An error ends the entries, or says that some were lost.
pub(in crate::input) type Entries = Box<dyn Iterator<Item = Result<Entry>> + Send>;

pub(in crate::input) struct Entry {
    pub name: Vec<u8>,
    /// Gives its bytes. It is called later, so that threads can set up their decompressors side by side.
    pub open: Box<dyn FnOnce() -> Result<Stream> + Send>,
    /// Its bytes come straight from the archive's stream, so they must be read before the next entry is asked for.
    pub holds_up_archive: bool,
    /// Set for a sheet: whether it has several columns, and so is written as CSV.
    pub sheet_is_csv: Option<bool>,
    /// Something to warn of, if the entry is read.
    pub doubt: Option<&'static str>,
}

impl Entry {
    pub(super) fn new(name: Vec<u8>, open: impl FnOnce() -> Result<Stream> + Send + 'static) -> Self {
        Self { name, open: Box::new(open), holds_up_archive: false, sheet_is_csv: None, doubt: None }
    }

    /// Whether a file manager has added it of its own accord.
    pub(in crate::input) fn is_clutter(&self) -> bool {
        let last = self.name.rsplit(|byte| b"/\\".contains(byte)).next().unwrap_or_default();
        self.name.starts_with(b"__MACOSX/")
            || last.starts_with(b"._")
            || matches!(last, b".DS_Store" | b"Thumbs.db")
    }
}

/// The one file of a zip archive, where one text is expected.
pub(in crate::input) fn only_file(entries: Entries) -> Result<Entry> {
    let mut files = entries.filter(|entry| !entry.as_ref().is_ok_and(Entry::is_clutter));
    let mut first: Vec<_> = files.by_ref().take(NAMES_SHOWN).collect::<Result<_>>()?;
    if first.len() <= 1 {
        return first.pop().ok_or_else(|| Error::invalid("the zip archive holds no file"));
    }
    let names: Vec<_> = first.iter().map(|entry| String::from_utf8_lossy(&entry.name)).collect();
    let more = files.count();
    Err(Error::invalid(format!(
        "the zip archive holds several files ({} in all: {}{}); unpack the one to read",
        first.len() + more,
        names.join(", "),
        if more > 0 { ", ..." } else { "" }
    )))
}
