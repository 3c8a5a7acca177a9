//! gzip and zstd, and the names of the containers that are not read.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::GzDecoder;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
}

const GZIP: &[u8] = b"\x1F\x8B\x08";
const ZSTD: &[u8] = b"\x28\xB5\x2F\xFD";

/// A zstd file may begin with a skippable frame, which has sixteen magic numbers.
static SKIPPABLE: [[u8; 4]; 16] = {
    let mut magics = [*b"\x50\x2A\x4D\x18"; 16];
    let mut index = 0;
    while index < 16 {
        magics[index][0] += index as u8;
        index += 1;
    }
    magics
};

/// The largest window that `zstd --long` writes.
const WINDOW_LOG_MAX: u32 = if usize::BITS == 64 { 31 } else { 30 };

impl Compression {
    pub(in crate::input) fn magics() -> impl Iterator<Item = &'static [u8]> {
        [GZIP, ZSTD].into_iter().chain(SKIPPABLE.iter().map(|magic| &magic[..]))
    }

    pub(in crate::input) fn of(head: &[u8]) -> Option<Self> {
        let magic = Self::magics().find(|magic| head.starts_with(magic))?;
        Some(if magic == GZIP { Self::Gzip } else { Self::Zstd })
    }

    pub(in crate::input) fn reader(
        self,
        packed: impl BufRead + Send + 'static,
    ) -> io::Result<impl Read + Send> {
        let decoder: Box<dyn Read + Send> = match self {
            Self::Gzip => Box::new(Members(Some(GzDecoder::new(packed)))),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(WINDOW_LOG_MAX)?;
                Box::new(decoder)
            }
        };
        Ok(Unpacker { decoder, name: if self == Self::Gzip { "gzip" } else { "zstd" }, fault: None })
    }
}

/// Words a decoder's errors, and repeats them, so that a damaged archive never reads as ended.
struct Unpacker {
    decoder: Box<dyn Read + Send>,
    name: &'static str,
    fault: Option<String>,
}

impl Read for Unpacker {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let name = self.name;
        let fault = match self.fault.take() {
            Some(fault) => fault,
            None if out.is_empty() => return Ok(0),
            None => match self.decoder.read(out) {
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    format!("the {name} data is truncated")
                }
                Err(error) if error.to_string().contains("memory") => {
                    format!("the {name} data cannot be unpacked in the memory that there is: {error}")
                }
                Err(error) if error.raw_os_error().is_none() => {
                    format!("the {name} data is damaged: {error}")
                }
                result => return result,
            },
        };
        Err(io::Error::new(ErrorKind::InvalidData, self.fault.insert(fault).clone()))
    }
}

/// Every member of a gzip file. Zeros after a member are padding, as they are to gzip itself.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(out)?;
            if count > 0 {
                return Ok(count);
            }
            let rest = member.get_mut().fill_buf()?;
            match rest.iter().take_while(|&&byte| byte == 0).count() {
                _ if rest.is_empty() => self.0 = None,
                0 if rest[0] != GZIP[0] => return Err(io::Error::other("other bytes follow its end")),
                0 => self.0 = self.0.take().map(|member| GzDecoder::new(member.into_inner())),
                padding => member.get_mut().consume(padding),
            }
        }
        Ok(0)
    }
}

/// What the file is and what to do about it, if it is a container that would be misread as text.
pub(in crate::input) fn foreign(head: &[u8]) -> Option<&'static str> {
    let holds = |part: &[u8]| head.windows(part.len()).any(|window| window == part);
    Some(match head {
        [b'P', b'K', 3, 4, ..] if holds(b"opendocument.spreadsheet") => {
            "an OpenDocument spreadsheet (.ods); save it as CSV"
        }
        [b'P', b'K', 3, 4, ..] if holds(b"xl/") => "an Excel workbook (.xlsx); save it as CSV",
        [b'P', b'K', 3, 4, ..] => "a zip archive or an office document; unpack it, or save it as CSV or text",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            "an Excel workbook (.xls) or another Office file; save it as CSV or text"
        }
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => "an xz archive; unpack it with xz -dc",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', b'S', b'Y', ..] => {
            "a bzip2 archive; unpack it with bzip2 -dc"
        }
        [0x04, 0x22, 0x4D, 0x18, ..] => "an lz4 archive; unpack it with lz4 -dc",
        [b'7', b'z', 0xBC, 0xAF, ..] => "a 7z archive; unpack it",
        _ if head.get(257..262) == Some(b"ustar") && head[99] == 0 => "a tar archive; unpack it",
        _ if crate::store::Saved::has_magic(head) => "a file that strawl saved",
        _ => return None,
    })
}
