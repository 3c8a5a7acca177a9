//! A spreadsheet, as the text that the readers of lists and tables take.
//!
//! Several columns become CSV, and one column becomes plain lines, so that a list gets no quotes. Row
//! N is line N, unless a cell above it holds a line break.

mod grid;
mod number;
mod ods;
mod xlsx;

use std::io::{Read, Seek};
use std::path::Path;

use zip::ZipArchive;

pub(super) use self::grid::Sheet;
use self::grid::Workbook;
use crate::input::options::Options;
use crate::{Cause, Error, Message, Result};

#[derive(Clone, Copy)]
pub(super) enum Format {
    Xlsx,
    Ods,
}

impl Format {
    /// The format, if the archive is a spreadsheet. Any other office document is an error.
    pub(super) fn of(archive: &mut ZipArchive<impl Read + Seek>) -> Result<Option<Self>> {
        let mut mime_type = Vec::new();
        if let Ok(entry) = archive.by_name("mimetype") {
            entry.take(100).read_to_end(&mut mime_type)?;
        }
        let has = |part: &[u8]| archive.file_names_raw().any(|name| name.eq_ignore_ascii_case(part));
        if mime_type.starts_with(b"application/vnd.oasis.opendocument.spreadsheet") {
            Ok(Some(Self::Ods))
        } else if has(b"xl/workbook.xml") || has(b"xl\\workbook.xml") {
            Ok(Some(Self::Xlsx))
        } else if has(b"[Content_Types].xml") || mime_type.starts_with(b"application/vnd.oasis") {
            Err(Error::invalid(
                "not text, but an office document other than xlsx and ods; save it as CSV or text",
            ))
        } else {
            Ok(None)
        }
    }
}

/// The first sheet that is filled and not hidden. One warning names the other filled sheets.
pub(super) fn read(
    format: Format,
    archive: ZipArchive<impl Read + Seek>,
    name: &Path,
    options: &Options,
) -> Result<Sheet> {
    let mut workbook = Workbook::default();
    match format {
        Format::Xlsx => xlsx::read(archive, &mut workbook)?,
        Format::Ods => ods::read(archive, &mut workbook)?,
    }
    workbook.finish(|warning| options.warn(Message::new(Cause::Skipped, warning).in_file(name)))
}
