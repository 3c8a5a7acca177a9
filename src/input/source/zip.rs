//! A zip archive where a list or a table is expected: one file, or a spreadsheet.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use flate2::CrcReader;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::compression::Compression;
use super::decompress::{self, Decompressor};
use super::sheet::{self, Sheet};
use crate::error::InFile;
use crate::input::options::Options;
use crate::{Error, Result};

/// A zip's table of contents is at its end, so one that comes from a pipe or out of another archive is
/// copied to a temporary file. This is the most bytes that are copied.
const MAX_COPIED: u64 = 1 << 30;

/// How many names an error lists.
const NAMES_SHOWN: usize = 3;

pub(super) enum Content {
    File { name: String, bytes: Decompressor },
    Sheet(Sheet),
}

/// Copies an archive to where it can be read in any order.
pub(super) fn spool(archive: impl Read) -> Result<File> {
    let mut file = tempfile::tempfile().in_file(std::env::temp_dir())?;
    if io::copy(&mut archive.take(MAX_COPIED + 1), &mut file)? > MAX_COPIED {
        let limit = MAX_COPIED >> 30;
        return Err(Error::limit(format!(
            "a zip that is not a plain file is larger than the limit of {limit} GiB"
        )));
    }
    Ok(file)
}

/// What the archive `file` holds. Errors call it `kind`, and warnings `name`.
pub(super) fn open(file: File, kind: &str, name: &Path, options: &Options) -> Result<Content> {
    let damaged = |error: ZipError| match error {
        ZipError::Io(error) if error.raw_os_error().is_some() => error.into(),
        error => Error::invalid(format!("this is {kind}, but it is truncated or damaged: {error}")),
    };
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    if let Some(format) = sheet::Format::of(&mut archive)? {
        return sheet::read(format, archive, name, options).map(Content::Sheet);
    }
    let (index, name) = only_file(&archive)?;
    let entry = archive.by_index_raw(index).map_err(damaged)?;
    if entry.encrypted() {
        return Err(Error::invalid("the zip archive is encrypted; unpack it first"));
    }
    // The crate's reader borrows the archive, and a source must own its reader.
    let (method, packed_len, expected) =
        (entry.compression(), entry.compressed_size(), (entry.size(), entry.crc32()));
    let start = entry.data_start().expect("an opened entry has a start");
    drop(entry);
    let mut file = archive.into_inner();
    file.seek(SeekFrom::Start(start))?;
    let checked =
        Checked { bytes: CrcReader::new(decoder(method, file.take(packed_len))?), len: 0, expected };
    Ok(Content::File { name, bytes: Decompressor::new(Box::new(checked), "zip") })
}

/// The place and the name of the one file, apart from what file managers add of their own.
fn only_file(archive: &ZipArchive<impl Read + Seek>) -> Result<(usize, String)> {
    let is_content = |name: &str| {
        let last = name.rsplit(['/', '\\']).next().unwrap_or_default();
        !(name.starts_with("__MACOSX/")
            || last.starts_with("._")
            || matches!(last, "" | ".DS_Store" | "Thumbs.db"))
    };
    let names = archive.file_names_raw().map(String::from_utf8_lossy);
    let mut files = names.enumerate().filter(|(_, name)| is_content(name));
    let first: Vec<_> = files.by_ref().take(NAMES_SHOWN).collect();
    match &first[..] {
        [] => Err(Error::invalid("the zip archive holds no file")),
        [_] if archive.has_duplicate_names() => {
            Err(Error::invalid("the zip archive holds several files of one name; unpack the one to read"))
        }
        [(index, name)] => Ok((*index, name.to_string())),
        _ => {
            let (names, more) =
                (first.iter().map(|(_, name)| &**name).collect::<Vec<_>>().join(", "), files.count());
            Err(Error::invalid(format!(
                "the zip archive holds several files ({} in all: {names}{}); unpack the one to read",
                first.len() + more,
                if more > 0 { ", ..." } else { "" }
            )))
        }
    }
}

fn decoder(method: CompressionMethod, packed: impl BufRead + Send + 'static) -> Result<Box<dyn Read + Send>> {
    let compression = match method {
        CompressionMethod::STORE => return Ok(Box::new(packed)),
        CompressionMethod::DEFLATE => return Ok(Box::new(flate2::bufread::DeflateDecoder::new(packed))),
        CompressionMethod::BZIP2 => Compression::Bzip2,
        CompressionMethod::ZSTD => Compression::Zstd,
        CompressionMethod::XZ => Compression::Xz,
        _ => {
            let cause =
                "the zip archive has a method other than deflate, bzip2, xz and zstd; unpack it first";
            return Err(Error::invalid(cause));
        }
    };
    Ok(Box::new(decompress::open(compression, &[], packed)?.reader))
}

/// Holds a file to the length and the checksum that the table of contents gives for it.
struct Checked {
    bytes: CrcReader<Box<dyn Read + Send>>,
    len: u64,
    expected: (u64, u32),
}

impl Read for Checked {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(out)?;
        self.len += count as u64;
        if self.len > self.expected.0 || count == 0 && (self.len, self.bytes.crc().sum()) != self.expected {
            return Err(io::Error::other("its length or its checksum is wrong"));
        }
        Ok(count)
    }
}
