//! gzip, which has no blocks that can be unpacked alone, but can be packed in blocks as pigz does it.

use std::io::{self, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc, GzBuilder, GzHeader};
use sirocco::Format;
use sirocco::deflate::{Encoder, Flush, Level, compress_bound};

use super::codec::{BlockWriter, Packed, Packing, crc32};
use crate::input::source::inflate::gzip_trailer;

/// A block does not refer to the text before it. At this size, the benchmark's log is still smaller than pigz makes it.
const BLOCK: usize = 512 << 10;
/// Room for the empty stored block that ends a block of ours on a byte.
const MARKER: usize = 16;

/// Writes one member. Each block ends on a byte, with an empty stored block.
pub(super) struct Writer {
    level: Compression,
    /// Until the first block has been joined.
    header: Vec<u8>,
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
        Ok(Self { level, header, checksum: Crc::new() })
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
        let level = Level::new(self.level.level() as u8);
        Box::new(move || {
            let mut bytes = vec![0; compress_bound(Format::Deflate, text.len()) + MARKER];
            let flush = if is_last { Flush::Finish } else { Flush::Sync };
            let step = Encoder::new(Format::Deflate, level).compress(&text, &mut bytes, flush);
            if step.full || step.consumed < text.len() || step.done != is_last {
                return Err(io::Error::other("a block of gzip has not fitted its buffer"));
            }
            let len = step.output.len();
            bytes.truncate(len);
            Ok(Packed { bytes, checksum: crc32(&text) })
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
        gzip_trailer(&self.checksum).into()
    }
}
