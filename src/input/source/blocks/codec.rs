//! What a format has to offer so that its blocks can be unpacked or packed side by side.

use std::io;

/// A part of a compressed file that can be unpacked alone.
pub(super) struct PackedBlock {
    /// Gives the text, or `None` if anything at all is wrong.
    pub unpack: Box<dyn FnOnce() -> Option<Vec<u8>> + Send>,
    /// Set if the format's ordinary reader could begin with this block: its offset in the file.
    pub stream_start: Option<u64>,
}

impl PackedBlock {
    pub(super) fn new(
        stream_start: Option<u64>,
        unpack: impl FnOnce() -> Option<Vec<u8>> + Send + 'static,
    ) -> Self {
        Self { unpack: Box::new(unpack), stream_start }
    }

    /// Stands for the rest of a file that cannot be cut into blocks, or that may be damaged.
    pub(super) fn rest(stream_start: Option<u64>) -> Self {
        Self::new(stream_start, || None)
    }
}

/// The blocks of one file. They end only if the file is known to end well.
pub(super) type PackedBlocks = Box<dyn Iterator<Item = PackedBlock> + Send>;

/// The work of packing one block of text.
pub(super) type Packing = Box<dyn FnOnce() -> io::Result<Packed> + Send>;

pub(super) struct Packed {
    pub bytes: Vec<u8>,
    /// The checksum of the text, if the format joins those of its blocks.
    pub checksum: flate2::Crc,
}

impl From<Vec<u8>> for Packed {
    fn from(bytes: Vec<u8>) -> Self {
        Self { bytes, checksum: flate2::Crc::new() }
    }
}

/// The CRC-32 of `bytes`, with their length.
pub(super) fn crc32(bytes: &[u8]) -> flate2::Crc {
    let mut checksum = flate2::Crc::new();
    checksum.update(bytes);
    checksum
}

/// Makes one file of blocks that are packed alone. The bytes depend only on the text and the level.
pub(super) trait BlockWriter: Send {
    /// The bytes of text in every block but the last.
    fn block_len(&self) -> usize;

    /// The last block may be empty.
    fn pack(&mut self, text: Vec<u8>, is_last: bool) -> Packing;

    /// The file's next bytes, for its next block. The first block's include the file's header.
    fn join(&mut self, block: Packed) -> io::Result<Vec<u8>>;

    /// What follows the last block.
    fn ending(&mut self) -> Vec<u8>;
}
