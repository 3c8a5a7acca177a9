//! gzip, which has no blocks that can be unpacked alone, but can be packed in blocks as pigz does it.
//!
//! libdeflate inflates nearly twice as fast as zlib-rs, but only from one buffer into another. So it takes the files
//! that are small, as rotated logs and the members of archives usually are.

use std::io::{self, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compress, Compression, Crc, FlushCompress, GzBuilder, GzHeader, Status};

use super::codec::{BlockWriter, Packed, Packing};

/// The most packed bytes, and the most bytes of text, that are inflated at once.
pub(in crate::input::source) const MOST_AT_ONCE: usize = 512 << 10;
const MOST_TEXT_AT_ONCE: usize = 8 << 20;

/// Each block may refer to this much of the text before it, which is all that deflate can.
const HISTORY: usize = 32 << 10;
/// Loading the history takes a small share of the time for a block of this size.
const BLOCK: usize = 256 << 10;

/// The text of a whole deflate stream that is said to have `len` bytes with this checksum. `None` if it has not, or
/// is too long.
pub(in crate::input::source) fn inflate_at_once(packed: &[u8], len: usize, checksum: u32) -> Option<Vec<u8>> {
    let mut text = vec![0; Some(len).filter(|&len| len <= MOST_TEXT_AT_ONCE)?];
    let filled = libdeflater::Decompressor::new().deflate_decompress(packed, &mut text).ok()?;
    (filled == len && libdeflater::crc32(&text) == checksum).then_some(text)
}

/// The text of a whole gzip file. `None` if it is damaged, is too long, or may have several members.
pub(in crate::input::source) fn unpack_at_once(file: &[u8]) -> Option<Vec<u8>> {
    let mut after_header = file;
    flate2::bufread::GzDecoder::new(&mut after_header).header()?;
    let (packed, checksum, len) = split_trailer(after_header)?;
    // libdeflate would not say that another member follows the first.
    let is_one_member = memchr::memmem::find(packed, b"\x1F\x8B\x08").is_none();
    is_one_member.then(|| inflate_at_once(packed, len, checksum))?
}

/// What stands before a member's trailer, and the checksum and the length in that.
pub(super) fn split_trailer(member: &[u8]) -> Option<(&[u8], u32, usize)> {
    let (rest, len) = member.split_last_chunk()?;
    let (packed, checksum) = rest.split_last_chunk()?;
    Some((packed, u32::from_le_bytes(*checksum), u32::from_le_bytes(*len) as usize))
}

/// Writes one member. Each block ends on a byte, with an empty stored block.
pub(super) struct Writer {
    level: Compression,
    /// Until the first block has been joined.
    header: Vec<u8>,
    history: Vec<u8>,
    checksum: Crc,
}

impl Writer {
    /// The header keeps `fields`, which are those of a file that is rewritten.
    pub(super) fn new(fields: Option<&GzHeader>, level: u32) -> io::Result<Self> {
        let level = Compression::new(level);
        // flate2 writes a header only as the start of a file, so this takes the start of an empty one.
        let mut header =
            fields.map_or_else(GzBuilder::new, builder_with).write(Vec::new(), level).finish()?;
        let empty_stream = DeflateEncoder::new(Vec::new(), level).finish()?;
        header.truncate(header.len() - empty_stream.len() - 8);
        Ok(Self { level, header, history: Vec::new(), checksum: Crc::new() })
    }
}

fn builder_with(fields: &GzHeader) -> GzBuilder {
    let builder = GzBuilder::new().mtime(fields.mtime()).operating_system(fields.operating_system());
    let builder = fields.filename().into_iter().fold(builder, GzBuilder::filename);
    let builder = fields.comment().into_iter().fold(builder, GzBuilder::comment);
    fields.extra().into_iter().fold(builder, GzBuilder::extra)
}

impl BlockWriter for Writer {
    fn block_len(&self) -> usize {
        BLOCK
    }

    fn pack(&mut self, text: Vec<u8>, is_last: bool) -> Packing {
        let level = self.level;
        let history =
            std::mem::replace(&mut self.history, text[text.len().saturating_sub(HISTORY)..].to_vec());
        Box::new(move || {
            let mut deflate = Compress::new(level, false);
            if !history.is_empty() {
                deflate.set_dictionary(&history)?;
            }
            // Deflate's worst case, at its fastest level, is nine bits for each byte.
            let mut bytes = Vec::with_capacity(text.len() + text.len() / 7 + 1024);
            let status = deflate.compress_vec(
                &text,
                &mut bytes,
                if is_last { FlushCompress::Finish } else { FlushCompress::Sync },
            )?;
            let is_whole = deflate.total_in() == text.len() as u64 && bytes.len() < bytes.capacity();
            if !is_whole || is_last != (status == Status::StreamEnd) {
                return Err(io::Error::other("a block of gzip has not fitted its buffer"));
            }
            let mut checksum = Crc::new();
            checksum.update(&text);
            Ok(Packed { bytes, checksum })
        })
    }

    fn join(&mut self, block: Packed) -> io::Result<Vec<u8>> {
        self.checksum.combine(&block.checksum);
        if self.header.is_empty() {
            return Ok(block.bytes);
        }
        self.header.write_all(&block.bytes)?;
        Ok(std::mem::take(&mut self.header))
    }

    fn ending(&mut self) -> Vec<u8> {
        [self.checksum.sum(), self.checksum.amount()].map(u32::to_le_bytes).concat()
    }
}
