//! Archives and other binary formats with a structure of their own, known by their first bytes.
//!
//! They are not read as lists, a search may miss what they hold, and a change to their bytes
//! breaks their lengths and checksums.

use super::compression::Compression;
use crate::simd::find_byte;
use crate::store::Saved;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Container {
    /// With its article, such as "a zip archive".
    pub name: &'static str,
    /// How to get at its text.
    pub advice: &'static str,
    /// Whether it compresses or encodes its text, so that a search of its bytes misses it.
    pub hides_text: bool,
    /// Whether it holds other files, or a stream that is compressed.
    pub is_archive: bool,
    /// Set if a search opens it.
    pub(in crate::input) layer: Option<Layer>,
}

/// The containers that hold files or a stream which can be read in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) enum Layer {
    Tar,
    /// Also a workbook or another office document.
    Zip,
    /// A second compression, inside the first.
    Compression,
}

const UNPACK: &str = "unpack it first";
const EXPORT: &str = "save it as CSV or text first";

const fn opaque(name: &'static str, advice: &'static str) -> Container {
    Container { name, advice, hides_text: true, is_archive: false, layer: None }
}

const fn transparent(name: &'static str, advice: &'static str) -> Container {
    Container { hides_text: false, ..opaque(name, advice) }
}

const fn packed(name: &'static str, advice: &'static str) -> Container {
    Container { is_archive: true, ..opaque(name, advice) }
}

const fn uncompressed_archive(name: &'static str) -> Container {
    Container { hides_text: false, ..packed(name, UNPACK) }
}

/// With the first byte of the Thrift structure that always follows the magic number.
const PARQUET_MAGIC: &[u8] = b"PAR1\x15";

/// The magic numbers that no text begins with.
const BINARY_MAGICS: [(&[u8], Container); 24] = [
    (
        b"\xD0\xCF\x11\xE0",
        opaque("an Excel workbook (.xls), or another old or encrypted Office file", EXPORT),
    ),
    (b"\x04\x22\x4D\x18", packed("an lz4 archive", "unpack it with lz4 -dc")),
    (b"\x02\x21\x4C\x18", packed("an lz4 archive", "unpack it with lz4 -dc")),
    (b"7z\xBC\xAF", packed("a 7z archive", UNPACK)),
    (b"Rar!\x1A\x07", packed("a RAR archive", UNPACK)),
    (b"MSCF\0\0\0\0", packed("a cabinet archive", UNPACK)),
    (b"xar!\0\x1C", packed("a xar archive", UNPACK)),
    (b"\xED\xAB\xEE\xDB", packed("an RPM package", UNPACK)),
    (b"\x1F\x9D\x90", packed("a compress archive (.Z)", "unpack it with gzip -dc")),
    (b"LZIP\x01", packed("an lzip archive", "unpack it with lzip -dc")),
    (b"\x89LZO\0", packed("an lzop archive", "unpack it with lzop -dc")),
    (b"\xFF\x06\0\0sNaPpY", packed("a Snappy archive", UNPACK)),
    (PARQUET_MAGIC, opaque("a Parquet file", "read it by a column, or convert it first")),
    (b"Obj\x01", opaque("an Avro file", EXPORT)),
    (b"BAM\x01", opaque("a BAM file", "convert it with samtools view")),
    (b"CRAM\x03", opaque("a CRAM file", "convert it with samtools view")),
    (b"BCF\x02", opaque("a BCF file", "convert it with bcftools view")),
    (b"NCBI.sra\x88", opaque("an SRA file", "convert it with fasterq-dump")),
    (b"\x89HDF\r\n\x1A\n", opaque("an HDF5 file", EXPORT)),
    (b"\x43\x27\x41\x1A\0", opaque("a 2bit file", "convert it with twoBitToFa")),
    (b"ElfFile\0", opaque("a Windows event log", EXPORT)),
    // Feather files, which are the same, are compressed by default.
    (b"ARROW1\0\0", opaque("an Arrow file", EXPORT)),
    (b"SQLite format 3\0", transparent("an SQLite database", EXPORT)),
    (b"\x89PNG\r\n\x1A\n", transparent("a PNG image", EXPORT)),
];

pub(crate) fn is_parquet(head: &[u8]) -> bool {
    head.starts_with(PARQUET_MAGIC)
}

/// Whether `head` begins a zip archive: one with files, an empty one, or one written for splitting.
fn is_zip(head: &[u8]) -> bool {
    matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, b'P', b'K', ..])
}

/// What `head` begins, such as "a tar archive", if that is a container of any kind.
pub(crate) fn container_name(head: &[u8]) -> Option<&'static str> {
    Container::of(head).map(|container| container.name)
}

impl Container {
    fn opened_as(self, layer: Layer) -> Self {
        Self { layer: Some(layer), is_archive: true, ..self }
    }

    /// The container that `head` begins, where `head` is already decompressed.
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        if let Some(&(_, container)) = BINARY_MAGICS.iter().find(|(magic, _)| head.starts_with(magic)) {
            return Some(container);
        }
        let holds = |part: &[u8]| head.windows(part.len()).any(|window| window == part);
        Some(match head {
            _ if is_zip(head) && holds(b"opendocument.spreadsheet") => {
                opaque("an OpenDocument spreadsheet (.ods)", EXPORT).opened_as(Layer::Zip)
            }
            _ if is_zip(head) && holds(b"xl/") => {
                opaque("an Excel workbook (.xlsx)", EXPORT).opened_as(Layer::Zip)
            }
            _ if is_zip(head) && (holds(b"[Content_Types].xml") || holds(b"vnd.oasis.opendocument")) => {
                opaque("an office document", EXPORT).opened_as(Layer::Zip)
            }
            _ if is_zip(head) => packed("a zip archive", UNPACK).opened_as(Layer::Zip),
            // Python's zipapp and executable jars put a script before the archive.
            _ if head.starts_with(b"#!") && holds(b"\nPK\x03\x04") => {
                packed("a zip archive", UNPACK).opened_as(Layer::Zip)
            }
            _ if head.starts_with(b"LPKSHHRH") && holds(b"\0") => {
                opaque("a systemd journal", "convert it with journalctl --file")
            }
            _ if head.starts_with(b"ORC") && holds(b"\0") => opaque("an ORC file", EXPORT),
            _ if Compression::of(head).is_some() => {
                packed("an archive that is compressed twice", UNPACK).opened_as(Layer::Compression)
            }
            // The default properties, a dictionary of whole 64 KiB, and a length that is unknown or sane.
            [0x5D, 0, 0, _, _, _, _, _, _, _, _, 0, 0, 0, ..]
            | [0x5D, 0, 0, _, _, _, _, _, _, _, _, 0xFF, 0xFF, 0, ..]
                if head[3..5] != [0, 0] =>
            {
                packed("an lzma archive", "unpack it with xz -dc")
            }
            // A list of file signatures may begin with one of these, so more of the format must follow.
            _ if head.starts_with(b"%PDF-") && (holds(b" obj") && holds(b"<<") || holds(b"\0")) => {
                opaque("a PDF document", "convert it with pdftotext")
            }
            _ if head.starts_with(b"!<arch>\ndebian-binary") => packed("a Debian package", UNPACK),
            _ if head.starts_with(b"!<arch>\n") && head.get(66..68) == Some(b"`\n") => {
                uncompressed_archive("an ar archive")
            }
            _ if is_cpio(head) => uncompressed_archive("a cpio archive"),
            _ if is_tar(head) => uncompressed_archive("a tar archive").opened_as(Layer::Tar),
            _ if Saved::has_magic(head) => {
                transparent("a file that strawl saved", "use the text that it was made from")
            }
            _ => return None,
        })
    }
}

/// The ASCII formats have at least 76 digits and then a name that ends with a zero byte.
fn is_cpio(head: &[u8]) -> bool {
    match head {
        [b'0', b'7', b'0', b'7', b'0', b'1' | b'2' | b'7', ..] => {
            head.get(..76).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
                && find_byte(0, head).is_some()
        }
        // The old binary format, with the length of the first name at byte 20.
        [0xC7, 0x71, ..] => {
            head.get(20..22).is_some_and(|len| len[1] == 0 && head.get(25 + usize::from(len[0])) == Some(&0))
        }
        _ => false,
    }
}

/// Whether more bytes could make `head` the header of a tar archive, which begins with a name and zeros.
pub(super) fn may_become_tar(head: &[u8]) -> bool {
    let mut padding = head.iter().take(100).skip_while(|&&byte| byte != 0);
    head.len() < 512 && !head.starts_with(b"\0") && !head.contains(&b'\n') && padding.all(|&byte| byte == 0)
}

/// The oldest format has no magic number, but in all of them a header holds its checksum in octal.
fn is_tar(head: &[u8]) -> bool {
    let Some(header) = head.get(..512) else { return false };
    let field = &header[148..156];
    let digits = str::from_utf8(field).unwrap_or_default().trim_matches([' ', '\0']);
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    // The field itself counts as spaces.
    u32::from_str_radix(digits, 8).is_ok_and(|stated| stated == sum(header) - sum(field) + sum(&[b' '; 8]))
        && header.contains(&0)
}
