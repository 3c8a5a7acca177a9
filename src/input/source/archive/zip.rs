//! The files of a zip archive, or the sheets if it is a workbook. rawzip reads the table of contents.

use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};

use flate2::CrcReader;
use rawzip::extra_fields::ExtraFieldId;
use rawzip::{
    CompressionMethod, RECOMMENDED_BUFFER_SIZE, RangeReader, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder,
    ZipEntries, ZipFileHeaderRecord, ZipLocator,
};
use self_cell::{MutBorrow, self_cell};

use super::entry::{Entries, Entry};
use crate::error::InFile;
use crate::input::source::compression::Compression;
use crate::input::source::decompress::{self, Decompressor};
use crate::input::source::detect::Stream;
use crate::input::source::inflate::Inflater;
use crate::input::source::sheet::{self, Sheet};
use crate::threads::lock;
use crate::{Cause, Error, Message, Result};

/// A zip's table of contents is at its end, so one that comes from a pipe or out of another archive is
/// copied first. This many bytes stay in memory, and a larger zip goes to a temporary file.
const MOST_IN_MEMORY: usize = 1 << 20;
const MOST_SPOOLED: u64 = 16 << 30;

/// A workbook has a few parts for each sheet and picture. An archive with more files is not tested for being one.
const MOST_WORKBOOK_PARTS: u64 = 10_000;

/// The upper half of code page 437, in which a name is written unless it says otherwise.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
                     αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";

pub(in crate::input) trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

/// The archive's bytes, which the readers of its files share.
#[derive(Clone)]
struct Bytes(Arc<Mutex<Box<dyn Seekable>>>);

impl ReaderAt for Bytes {
    fn read_at(&self, out: &mut [u8], offset: u64) -> io::Result<usize> {
        let mut bytes = lock(&self.0);
        bytes.seek(SeekFrom::Start(offset))?;
        bytes.read(out)
    }
}

type Contents<'a> = ZipEntries<'a, 'a, Bytes>;

self_cell!(
    /// The archive and a buffer, with the reader of its table of contents that borrows both.
    struct Listing {
        owner: (Arc<ZipArchive<Bytes>>, MutBorrow<Vec<u8>>),
        #[not_covariant]
        dependent: Contents,
    }
);

/// Copies an archive to where it can be read in any order.
pub(in crate::input) fn spool(archive: impl Read) -> Result<Box<dyn Seekable>> {
    let mut archive = BufReader::with_capacity(1 << 16, archive.take(MOST_SPOOLED + 1));
    let mut copy = tempfile::spooled_tempfile(MOST_IN_MEMORY);
    while let bytes @ [_, ..] = archive.fill_buf()? {
        let len = bytes.len();
        io::Write::write_all(&mut copy, bytes).in_file(std::env::temp_dir())?;
        archive.consume(len);
    }
    if archive.get_ref().limit() == 0 {
        let limit = MOST_SPOOLED >> 30;
        return Err(Error::limit(format!(
            "a zip that is not a plain file is larger than the limit of {limit} GiB"
        )));
    }
    Ok(Box::new(copy))
}

pub(in crate::input) struct Zip {
    bytes: Box<dyn Seekable>,
    /// What it is said to be in errors, such as "an Excel workbook".
    kind: &'static str,
    pub office: Option<sheet::Format>,
}

impl Zip {
    pub(in crate::input) fn open(mut bytes: Box<dyn Seekable>, kind: &'static str) -> Result<Self> {
        let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
        let files = ZipArchive::from_seekable(&mut bytes, &mut buffer)
            .map_err(|it| damaged(kind, it))?
            .entries_hint();
        let parts =
            (files <= MOST_WORKBOOK_PARTS).then(|| zip::ZipArchive::new(BufReader::new(&mut bytes)).ok());
        let office = parts.flatten().map(|mut parts| sheet::Format::of(&mut parts)).transpose()?.flatten();
        Ok(Self { bytes, kind, office })
    }

    /// The parts of an office document, for [`sheet`].
    pub(in crate::input) fn into_parts(self) -> Result<zip::ZipArchive<impl Read + Seek>> {
        zip::ZipArchive::new(BufReader::new(self.bytes))
            .map_err(|error| Error::syntax(damage(self.kind, error)))
    }

    /// Its files, or its sheets if it is a workbook. `warn` is told what is doubtful about those.
    pub(in crate::input) fn entries(mut self, warn: &dyn Fn(Message)) -> Result<Entries> {
        if let Some(format) = self.office.filter(|format| format.is_workbook()) {
            let sheets = sheet::read_all(format, self.into_parts()?, warn)?;
            return Ok(Box::new(sheets.into_iter().map(|(name, Sheet { text, is_csv })| {
                Ok(Entry {
                    sheet_is_csv: Some(is_csv),
                    ..Entry::new(name.into(), || Ok(Box::new(Cursor::new(text))))
                })
            })));
        }
        let kind = self.kind;
        let len = self.bytes.seek(SeekFrom::End(0))?;
        let mut buffer = vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE];
        let located =
            ZipLocator::new().locate_in_reader(Bytes(Arc::new(self.bytes.into())), &mut buffer, len);
        let archive = Arc::new(located.map_err(|(_, error)| damaged(kind, error))?);
        let mut listing = Listing::new((archive, MutBorrow::new(buffer)), |(archive, buffer)| {
            archive.entries(buffer.borrow_mut())
        });
        Ok(Box::new(std::iter::from_fn(move || {
            listing.with_dependent_mut(|(archive, _), contents| {
                loop {
                    match contents.next_entry().transpose()? {
                        Ok(record) if record.is_dir() && record.uncompressed_size_hint() == 0 => {}
                        Ok(record) => return Some(Ok(entry(archive.clone(), &record))),
                        Err(error) => return Some(Err(damaged(kind, error))),
                    }
                }
            })
        })))
    }
}

fn damage(kind: &str, error: impl std::fmt::Display) -> String {
    format!("this is {kind}, but it is truncated or damaged: {error}")
}

fn damaged(kind: &str, error: rawzip::Error) -> Error {
    match error.into_kind() {
        rawzip::ErrorKind::IO(error) if error.raw_os_error().is_some() => error.into(),
        error => Error::syntax(damage(kind, rawzip::Error::from(error))),
    }
}

/// What the table of contents says of one file.
struct Listed {
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    is_encrypted: bool,
    checksum: u32,
}

fn entry(archive: Arc<ZipArchive<Bytes>>, record: &ZipFileHeaderRecord) -> Entry {
    let listed = Listed {
        place: record.wayfinder(),
        method: record.compression_method(),
        is_encrypted: record.flags().is_encrypted(),
        checksum: record.crc32(),
    };
    Entry::new(name(record), move || listed.open(&archive))
}

/// The name in UTF-8. Many programs write UTF-8 without setting the flag for it, so the bytes decide.
fn name(record: &ZipFileHeaderRecord) -> Vec<u8> {
    // Info-ZIP's field holds a version, the checksum of the ordinary name, and then the name in UTF-8.
    let unicode = record.extra_fields().find(|(id, _)| *id == ExtraFieldId::INFO_ZIP_UNICODE_PATH);
    let path = record.file_path();
    let bytes = unicode
        .and_then(|(_, field)| field.get(5..))
        .filter(|name| !name.is_empty())
        .unwrap_or(path.as_bytes());
    if str::from_utf8(bytes).is_ok() {
        return bytes.to_vec();
    }
    let decode =
        |&byte: &u8| byte.checked_sub(128).and_then(|at| CP437.chars().nth(at.into())).unwrap_or(byte.into());
    bytes.iter().map(decode).collect::<String>().into()
}

impl Listed {
    fn open(self, archive: &ZipArchive<Bytes>) -> Result<Stream> {
        if self.is_encrypted {
            let refusal =
                Message::new(Cause::Container, "the zip archive is encrypted").remedy("unpack it first", []);
            return Err(Error::invalid(refusal));
        }
        let entry = archive.get_entry(self.place).map_err(|error| damaged("a zip archive", error))?;
        let (start, end) = entry.compressed_data_range();
        let capacity = (end - start).clamp(1, 1 << 16) as usize;
        let packed =
            BufReader::with_capacity(capacity, RangeReader::new(archive.get_ref().clone(), start..end));
        let expected = (self.place.uncompressed_size_hint(), self.checksum);
        let bytes = CrcReader::new(decoder(self.method, packed, expected.0)?);
        Ok(Box::new(Decompressor::new(Box::new(Checked { bytes, len: 0, expected }), "zip")))
    }
}

/// `len` is the length of the unpacked file.
fn decoder(method: CompressionMethod, mut packed: impl BufRead + Send + 'static, len: u64) -> Result<Stream> {
    let compression = match method {
        CompressionMethod::STORE => return Ok(Box::new(packed)),
        CompressionMethod::DEFLATE => return Ok(Box::new(Inflater::new(packed))),
        CompressionMethod::DEFLATE64 => {
            return Ok(Box::new(deflate64::Deflate64Decoder::with_buffer(packed)));
        }
        CompressionMethod::LZMA => {
            // A version and the length of the properties, and then those: a byte of options and the dictionary's size.
            let mut header = [0; 9];
            packed.read_exact(&mut header)?;
            let [.., options, a, b, c, d] = header;
            let dictionary = u32::from_le_bytes([a, b, c, d]);
            decompress::check_xz_dictionary(u64::from(dictionary).min(len))?;
            return Ok(Box::new(lzma_rust2::LzmaReader::new_with_props(
                packed, len, options, dictionary, None,
            )?));
        }
        CompressionMethod::BZIP2 => Compression::Bzip2,
        CompressionMethod::ZSTD => Compression::Zstd,
        CompressionMethod::XZ => Compression::Xz,
        _ => {
            let refusal = format!("the zip archive has the method {method}, which is not read");
            return Err(Error::invalid(
                Message::new(Cause::Container, refusal).remedy("unpack it first", []),
            ));
        }
    };
    Ok(Box::new(decompress::open(compression, &[], packed)?.reader))
}

/// Holds a file to the length and the checksum that the table of contents gives for it.
struct Checked {
    bytes: CrcReader<Stream>,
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
