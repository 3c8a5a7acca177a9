//! A spreadsheet, as the text that the readers of lists and tables take.
//!
//! Several columns become CSV, and one column becomes plain lines, so that a list gets no quotes. Row
//! N is line N, unless a cell above it holds a line break.

mod grid;
mod number;
mod ods;
mod xlsx;

use std::io::{Read, Seek};

use zip::ZipArchive;

pub(in crate::input) use self::grid::Sheet;
use self::grid::Workbook;
use crate::{Cause, Error, Message, Result};

#[derive(Clone, Copy)]
pub(in crate::input) enum Format {
    Xlsx,
    Ods,
    /// A text document, a presentation or the like.
    Other,
}

impl Format {
    pub(in crate::input) fn is_workbook(self) -> bool {
        !matches!(self, Self::Other)
    }

    /// The format, if the archive is an office document.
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
            Ok(Some(Self::Other))
        } else {
            Ok(None)
        }
    }
}

/// The first sheet that is filled and not hidden. One warning names the other filled sheets.
pub(super) fn read_first(
    format: Format,
    archive: ZipArchive<impl Read + Seek>,
    warn: &dyn Fn(Message),
) -> Result<Sheet> {
    read(format, archive, Workbook::default())?.finish(|warning| warn(Message::new(Cause::Skipped, warning)))
}

/// Every sheet that is filled, hidden or not, with its name.
pub(super) fn read_all(
    format: Format,
    archive: ZipArchive<impl Read + Seek>,
    warn: &dyn Fn(Message),
) -> Result<Vec<(String, Sheet)>> {
    read(format, archive, Workbook::keeping_all())?
        .finish_all(|warning| warn(Message::new(Cause::Skipped, warning)))
}

fn read(format: Format, archive: ZipArchive<impl Read + Seek>, mut workbook: Workbook) -> Result<Workbook> {
    match format {
        Format::Xlsx => xlsx::read(archive, &mut workbook)?,
        Format::Ods => ods::read(archive, &mut workbook)?,
        Format::Other => {
            let refusal =
                Message::new(Cause::Container, "not text, but an office document other than xlsx and ods");
            return Err(Error::invalid(refusal.remedy("save it as CSV or text", [])));
        }
    }
    Ok(workbook)
}
