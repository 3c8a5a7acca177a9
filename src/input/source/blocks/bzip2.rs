//! bzip2, whose blocks are independent but begin at any bit and state no length.
//!
//! A block begins with a magic number of 48 bits and its checksum. A stream is `BZh`, a digit for the size of its blocks,
//! the blocks, another magic number, a checksum of their checksums, and padding to a whole byte. So a block is unpacked
//! by making a stream of it alone. If the magic number occurs inside a block by chance, that fails.

use std::io::{self, Read};
use std::ops::Range;

use bzip2::Compression;
use bzip2::bufread::{BzDecoder, BzEncoder};

use super::codec::{BlockWriter, Packed, PackedBlock, PackedBlocks, Packing};
use super::window::Window;

const BLOCK_MAGIC: u64 = 0x3141_5926_5359;
const END_MAGIC: u64 = 0x1772_4538_5090;
const MAGIC_BITS: usize = 48;
const CHECKSUM_BITS: usize = 32;
const HEADER_BITS: usize = 32;
/// No packed block comes near this many bytes.
const MOST_PACKED: usize = 2 << 20;

/// The `count` bits from bit `at` on, with zeros past the end. `count` is at most 56.
fn bits(bytes: &[u8], at: usize, count: usize) -> u64 {
    let rest = bytes.get(at / 8..).unwrap_or_default();
    let word = rest
        .first_chunk()
        .copied()
        .unwrap_or_else(|| std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)));
    u64::from_be_bytes(word) << (at % 8) >> (64 - count)
}

fn with_block(stream_checksum: u64, block_checksum: u64) -> u64 {
    u64::from((stream_checksum as u32).rotate_left(1)) ^ block_checksum
}

/// A stream that is being put together bit by bit.
struct Stream {
    bytes: Vec<u8>,
    /// The bits that do not fill a byte yet, and their number.
    pending: (u64, usize),
    checksum: u64,
}

impl Stream {
    /// `size` is the digit in the header.
    fn new(size: u8) -> Self {
        Self { bytes: vec![b'B', b'Z', b'h', size], pending: (0, 0), checksum: 0 }
    }

    fn push(&mut self, value: u64, count: usize) {
        let all = self.pending.0 << count | value;
        let len = self.pending.1 + count;
        self.bytes.extend_from_slice(&(all << (64 - len)).to_be_bytes()[..len / 8]);
        self.pending = (all & ((1 << (len % 8)) - 1), len % 8);
    }

    /// Appends the block that lies at the bits `place` of `bytes`.
    fn push_block(&mut self, bytes: &[u8], place: Range<usize>) {
        self.checksum = with_block(self.checksum, bits(bytes, place.start + MAGIC_BITS, CHECKSUM_BITS));
        for at in place.clone().step_by(56) {
            let count = 56.min(place.end - at);
            self.push(bits(bytes, at, count), count);
        }
    }

    /// The bytes that have not been taken yet, with the end of the stream.
    fn end(&mut self) -> Vec<u8> {
        self.push(END_MAGIC, MAGIC_BITS);
        self.push(self.checksum, CHECKSUM_BITS);
        self.push(0, 7);
        std::mem::take(&mut self.bytes)
    }
}

pub(super) fn blocks(window: Window) -> PackedBlocks {
    let mut cutter = Cutter { window, stream: None, has_failed: false };
    Box::new(std::iter::from_fn(move || {
        if cutter.stream.is_none() && cutter.window.ends_after(0) && !cutter.has_failed {
            return None;
        }
        let block = cutter.next().filter(|_| !cutter.has_failed);
        cutter.has_failed = block.is_none();
        Some(block.unwrap_or_else(|| PackedBlock::rest(None)))
    }))
}

struct Cutter {
    window: Window,
    /// Inside a stream: the digit in its header, the bit of the window at which the next block begins, and the checksum of
    /// the blocks before.
    stream: Option<(u8, usize, u64)>,
    has_failed: bool,
}

impl Cutter {
    fn next(&mut self) -> Option<PackedBlock> {
        let stream_start = self.stream.is_none().then_some(self.window.offset);
        let (size, start, earlier) = match self.stream.take() {
            Some(stream) => stream,
            None => (self.window.get(0..4).filter(|header| header.starts_with(b"BZh"))?[3], HEADER_BITS, 0),
        };
        let end = self.next_magic(start + MAGIC_BITS)?;
        let after_end = (end + MAGIC_BITS + CHECKSUM_BITS).div_ceil(8);
        let bytes =
            self.window.get(0..after_end).filter(|bytes| bits(bytes, start, MAGIC_BITS) == BLOCK_MAGIC)?;
        let checksum = with_block(earlier, bits(bytes, start + MAGIC_BITS, CHECKSUM_BITS));
        let block = bytes.to_vec();
        if bits(bytes, end, MAGIC_BITS) == BLOCK_MAGIC {
            self.stream = Some((size, end % 8, checksum));
            self.window.take(end / 8);
        } else if bits(bytes, end + MAGIC_BITS, CHECKSUM_BITS) == checksum {
            self.window.take(after_end);
        } else {
            return None;
        }
        Some(PackedBlock::new(stream_start, move || {
            let mut stream = Stream::new(size);
            stream.push_block(&block, start..end);
            let mut text = Vec::with_capacity(1 << 20);
            BzDecoder::new(&stream.end()[..]).read_to_end(&mut text).ok().map(|_| text)
        }))
    }

    /// The first bit from `from` on at which either magic number begins.
    fn next_magic(&mut self, from: usize) -> Option<usize> {
        // Wherever in a byte a magic number begins, the next byte is one of 16 values.
        let mut may_follow = [false; 256];
        for (magic, shift) in
            [BLOCK_MAGIC, END_MAGIC].into_iter().flat_map(|magic| (0..8).map(move |shift| (magic, shift)))
        {
            may_follow[usize::from((magic >> (32 + shift)) as u8)] = true;
        }
        let mut first = from / 8;
        while first < MOST_PACKED {
            // A magic number and a checksum take ten bytes.
            self.window.get(first..first + 10)?;
            let bytes = &self.window.bytes;
            let last = bytes.len() - 10;
            let candidates = (first..=last)
                .filter(|&at| may_follow[usize::from(bytes[at + 1])])
                .flat_map(|at| 8 * at..8 * at + 8);
            let is_magic =
                |&bit: &usize| bit >= from && matches!(bits(bytes, bit, MAGIC_BITS), BLOCK_MAGIC | END_MAGIC);
            if let Some(bit) = { candidates }.find(is_magic) {
                return Some(bit);
            }
            first = last + 1;
        }
        None
    }
}

/// Writes one stream, since some readers stop after the first.
pub(super) struct Writer {
    level: u32,
    stream: Stream,
}

impl Writer {
    pub(super) fn new(level: u32) -> Self {
        Self { level, stream: Stream::new(b'0' + level as u8) }
    }
}

impl BlockWriter for Writer {
    /// The text must make one block. Its runs are encoded first, which can turn four bytes into five.
    fn block_len(&self) -> usize {
        (self.level as usize * 100_000 - 100) / 5 * 4
    }

    fn pack(&mut self, text: Vec<u8>, _: bool) -> Packing {
        let level = Compression::new(self.level);
        Box::new(move || {
            let mut bytes = Vec::new();
            BzEncoder::new(&text[..], level).read_to_end(&mut bytes).map(|_| bytes.into())
        })
    }

    fn join(&mut self, Packed { bytes, .. }: Packed) -> io::Result<Vec<u8>> {
        let unpadded = 8 * bytes.len() - MAGIC_BITS - CHECKSUM_BITS;
        let end = (unpadded - 7..=unpadded).find(|&at| bits(&bytes, at, MAGIC_BITS) == END_MAGIC);
        let end = end.ok_or_else(|| io::Error::other("a stream of bzip2 lacks its end"))?;
        if end > HEADER_BITS {
            self.stream.push_block(&bytes, HEADER_BITS..end);
        }
        Ok(std::mem::take(&mut self.stream.bytes))
    }

    fn ending(&mut self) -> Vec<u8> {
        self.stream.end()
    }
}
