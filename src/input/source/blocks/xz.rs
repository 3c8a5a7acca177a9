//! xz, whose streams end with an index of their blocks, as version 1.2.1 of "The .xz File Format" defines it.
//!
//! A stream is a header, the blocks, the index and a footer. A block is unpacked by making a stream of it alone, so that
//! the library checks all of it. Only the usual checksum, CRC-64, is left to another crate, since the library would
//! spend a tenth of its time on it.

use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::Arc;

use lzma_rust2::{CheckType, XzOptions, XzWriter};
use rawzip::{FileReader, RangeReader};

use super::codec::{BlockWriter, Packed, PackedBlock, PackedBlocks, Packing, crc32};
use crate::input::source::compression::Compression;
use crate::input::source::decompress;
use crate::store::leb128;

/// The length of a stream's header, and of its footer.
const HEADER_LEN: usize = 12;
/// The largest block that is unpacked into memory. `xz -9` makes blocks of 192 MiB.
const MOST_TEXT: u64 = 256 << 20;
/// An index of this size lists over 100,000 blocks.
const MOST_INDEX: u64 = 1 << 20;

/// A stream's flags if its blocks end with a CRC-64, and the length of that.
const WITH_CRC64: [u8; 2] = [0, 4];
const CRC64_LEN: u64 = 8;

/// What the index says of one block: its bytes without padding, and those of its text.
type Sizes = [u64; 2];

/// The index and the footer of a stream that has this header and these blocks.
fn ending(header: &[u8], blocks: &[Sizes]) -> Vec<u8> {
    let mut index = vec![0];
    for number in [blocks.len() as u64].iter().chain(blocks.as_flattened()) {
        index.extend(leb128::digits(*number as usize));
    }
    index.resize(index.len().next_multiple_of(4), 0);
    index.extend(crc32(&index).sum().to_le_bytes());
    let fields = [&(index.len() as u32 / 4 - 1).to_le_bytes(), &header[6..8]].concat();
    [&index[..], &crc32(&fields).sum().to_le_bytes(), &fields, b"YZ"].concat()
}

/// The length of the index that stands before `footer`.
fn index_len(footer: &[u8]) -> Option<u64> {
    Some((u64::from(u32::from_le_bytes(*footer.get(4..)?.first_chunk()?)) + 1) * 4)
}

/// The blocks that `end` lists, if it is exactly the index and the footer for them.
fn listed(header: &[u8], end: &[u8]) -> Option<Vec<Sizes>> {
    let mut numbers = end.get(1..)?.split_inclusive(|&byte| byte < 0x80);
    let mut number = || numbers.next().map(|digits| leb128::number(digits) as u64);
    let blocks: Vec<_> = (0..number()?).map(|_| Some([number()?, number()?])).collect::<Option<_>>()?;
    (ending(header, &blocks) == end).then_some(blocks)
}

fn read(file: &Arc<FileReader>, start: u64, len: u64) -> Option<Vec<u8>> {
    let mut bytes = vec![0; len as usize];
    RangeReader::new(file, start..start + len).read_exact(&mut bytes).ok().map(|()| bytes)
}

/// `None` unless `range` is one stream of several blocks.
pub(super) fn blocks(file: &Arc<FileReader>, range: Range<u64>) -> Option<PackedBlocks> {
    let header = read(file, range.start, HEADER_LEN as u64)?;
    let footer = read(file, range.end.checked_sub(HEADER_LEN as u64)?, HEADER_LEN as u64)?;
    let end_len = index_len(&footer).filter(|&len| len <= MOST_INDEX)? + HEADER_LEN as u64;
    let blocks_end = range.end.checked_sub(end_len)?;
    let blocks = listed(&header, &read(file, blocks_end, end_len)?)?;
    if blocks.len() < 2 || blocks.as_flattened().iter().any(|&size| size > MOST_TEXT) {
        return None;
    }
    let mut next_start = range.start + HEADER_LEN as u64;
    if next_start + blocks.iter().map(|sizes| sizes[0].next_multiple_of(4)).sum::<u64>() != blocks_end {
        return None;
    }
    let file = file.clone();
    Some(Box::new(blocks.into_iter().map(move |sizes| {
        let place = next_start..next_start + sizes[0].next_multiple_of(4);
        next_start = place.end;
        let (file, header) = (file.clone(), header.clone());
        PackedBlock::new(None, move || unpack_and_check(&file, &header, place, sizes))
    })))
}

fn unpack_and_check(
    file: &Arc<FileReader>,
    header: &[u8],
    place: Range<u64>,
    sizes: Sizes,
) -> Option<Vec<u8>> {
    if header[6..8] != WITH_CRC64 {
        return unpack(file, header, place, sizes);
    }
    let without_checksums = [&header[..6], &[0, 0], &crc32(&[0, 0]).sum().to_le_bytes()].concat();
    let sizes = [sizes[0].checked_sub(CRC64_LEN)?, sizes[1]];
    let end = place.end - CRC64_LEN;
    let text = unpack(file, &without_checksums, place.start..end, sizes)?;
    let mut checksum = crc64fast::Digest::new();
    checksum.write(&text);
    (read(file, end, CRC64_LEN)? == checksum.sum64().to_le_bytes()).then_some(text)
}

fn unpack(file: &Arc<FileReader>, header: &[u8], place: Range<u64>, sizes: Sizes) -> Option<Vec<u8>> {
    let block = io::BufReader::with_capacity(1 << 16, RangeReader::new(file.clone(), place));
    let stream =
        io::Cursor::new(header.to_vec()).chain(block).chain(io::Cursor::new(ending(header, &[sizes])));
    let reader = decompress::open(Compression::Xz, &[], stream).ok()?.reader;
    let mut text = Vec::new();
    crate::store::out_of_memory::tolerating(|| text.try_reserve_exact(sizes[1] as usize + 1)).ok()?;
    reader.take(sizes[1] + 1).read_to_end(&mut text).ok()?;
    (text.len() as u64 == sizes[1]).then_some(text)
}

/// Writes one stream of many blocks, as `xz -T` does.
pub(super) struct Writer {
    options: XzOptions,
    header: Vec<u8>,
    blocks: Vec<Sizes>,
}

impl Writer {
    pub(super) fn new(level: u32, check: Option<CheckType>) -> Self {
        let mut options = XzOptions::with_preset(level);
        check.into_iter().for_each(|check| options.set_check_sum_type(check));
        Self { options, header: Vec::new(), blocks: Vec::new() }
    }
}

impl BlockWriter for Writer {
    fn block_len(&self) -> usize {
        (3 * self.options.lzma_options.dict_size as usize).max(1 << 20)
    }

    fn pack(&mut self, text: Vec<u8>, _: bool) -> Packing {
        let options = self.options.clone();
        Box::new(move || {
            let mut writer = XzWriter::new(Vec::new(), options)?;
            writer.write_all(&text)?;
            Ok(writer.finish()?.into())
        })
    }

    /// `bytes` is a whole stream, of which the blocks are kept.
    fn join(&mut self, Packed { mut bytes, .. }: Packed) -> io::Result<Vec<u8>> {
        let unreadable = || io::Error::other("a stream of xz lacks its index");
        let footer = bytes.len() - HEADER_LEN;
        let blocks_end = footer - index_len(&bytes[footer..]).ok_or_else(unreadable)? as usize;
        self.blocks.extend(listed(&bytes, &bytes[blocks_end..]).ok_or_else(unreadable)?);
        bytes.truncate(blocks_end);
        if self.header.is_empty() {
            self.header = bytes[..HEADER_LEN].to_vec();
        } else {
            bytes.drain(..HEADER_LEN);
        }
        Ok(bytes)
    }

    fn ending(&mut self) -> Vec<u8> {
        ending(&self.header, &self.blocks)
    }
}
