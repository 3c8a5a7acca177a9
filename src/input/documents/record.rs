//! A document that is held whole.

use std::path::{Path, PathBuf};

use super::events::{Event, Style};
use super::reader::Documents;
use crate::Result;
use crate::input::limits::extend_record;

/// A document, and where it was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub(crate) text: Vec<u8>,
    pub(crate) path: PathBuf,
    pub(crate) line: Option<u64>,
    pub(crate) name: Option<Vec<u8>>,
}

impl Record {
    /// Its text. A FASTA or FASTQ sequence is in upper case.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Its text, without a copy.
    pub fn into_text(self) -> Vec<u8> {
        self.text
    }

    /// Its file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line where it starts, counted from 1, unless it is a whole file.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// Its name, if its format gives it one.
    pub fn name(&self) -> Option<&[u8]> {
        self.name.as_deref()
    }

    fn extend(&mut self, text: &[u8]) -> Result<()> {
        let line = self.line;
        extend_record(&mut self.text, text)
            .map_err(|error| line.into_iter().fold(error.in_file(&self.path), crate::Error::at_line))
    }
}

impl Documents {
    /// Calls `each` with every document, and returns the number of bad records that were skipped.
    /// A document is held whole, so one of more than 256 MiB is an error.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("genes.fasta");
    /// std::fs::write(&path, ">one\nacg\nt\n")?;
    /// strawl::input::documents::Documents::new([path]).for_each(|record| {
    ///     assert_eq!((record.name(), record.text()), (Some(&b"one"[..]), &b"ACGT"[..]));
    ///     Ok(())
    /// })?;
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn for_each(&self, mut each: impl FnMut(Record) -> Result<()>) -> Result<u64> {
        let mut open = None;
        self.stream(&mut |event| match event {
            Event::Begin { file, line, name } => {
                let name = (!name.is_empty()).then(|| name.to_vec());
                open = Some(Record { text: Vec::new(), path: file.path.clone(), line, name });
                Ok(())
            }
            Event::Text(text) => open.as_mut().map_or(Ok(()), |record| record.extend(text)),
            Event::Join(_) => open.as_mut().map_or(Ok(()), |record| record.extend(b"\n")),
            Event::End(style) => open.take().map_or(Ok(()), |mut record| {
                if let Style::Wrapped(..) | Style::Read(..) = style {
                    record.text.make_ascii_uppercase();
                }
                each(record)
            }),
            _ => Ok(()),
        })
    }
}
