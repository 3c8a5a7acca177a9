//! BGZF, as section 4.1 of the SAM specification defines it: gzip members that each state their size.

use std::io;

use libdeflater::{CompressionLvl, Compressor, Decompressor, crc32};

use super::codec::{BlockWriter, Packed, PackedBlock, PackedBlocks, Packing};
use super::gzip::split_trailer;
use super::window::Window;

/// A member's header as htslib writes it. The member's size less one follows, in two bytes.
const HEADER: &[u8; 16] = b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0";
const HEADER_LEN: usize = HEADER.len() + 2;
/// The empty member that ends a file. Readers compare it byte for byte.
const END: &[u8; 28] = b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0\x1B\0\x03\0\0\0\0\0\0\0\0\0";
/// The text in a member, as in htslib. It fits in 64 KiB even if it does not compress.
const MEMBER_TEXT: usize = 0xFF00;
/// This many members are one block, whose text stays in the second-level cache.
const MEMBERS_IN_BLOCK: usize = 4;

pub(super) fn blocks(mut window: Window) -> PackedBlocks {
    Box::new(std::iter::repeat_with(move || {
        let stream_start = Some(window.offset);
        let mut ends = Vec::new();
        while ends.len() < MEMBERS_IN_BLOCK {
            let start = ends.last().copied().unwrap_or(0);
            // The ordinary reader takes the last member too, so that it sees whether that is the end marker.
            match member_len(&mut window, start).filter(|len| member_len(&mut window, start + len).is_some())
            {
                Some(len) => ends.push(start + len),
                None => break,
            }
        }
        let Some(&len) = ends.last() else { return PackedBlock::rest(stream_start) };
        let members = window.take(len);
        PackedBlock::new(stream_start, move || unpack(&members, &ends))
    }))
}

/// The length of the member at `start`, if it has the usual header and is whole.
fn member_len(window: &mut Window, start: usize) -> Option<usize> {
    let header = window.get(start..start + HEADER.len())?;
    // The time, the level and the system lie in between.
    let is_usual = header[..4] == HEADER[..4] && header[10..] == HEADER[10..];
    let len = window.number(start + HEADER.len(), 2).filter(|_| is_usual)? + 1;
    window.get(start..start + len).map(|_| len)
}

fn unpack(members: &[u8], ends: &[usize]) -> Option<Vec<u8>> {
    let mut inflater = Decompressor::new();
    let mut text = Vec::with_capacity(ends.len() << 16);
    let mut start = 0;
    for &end in ends {
        let (packed, checksum, len) = split_trailer(members[start..end].get(HEADER_LEN..)?)?;
        let before = text.len();
        text.resize(before + Some(len).filter(|&len| len <= 1 << 16)?, 0);
        if inflater.deflate_decompress(packed, &mut text[before..]).ok()? != len
            || crc32(&text[before..]) != checksum
        {
            return None;
        }
        start = end;
    }
    Some(text)
}

pub(super) struct Writer {
    pub level: u32,
}

impl BlockWriter for Writer {
    fn block_len(&self) -> usize {
        MEMBERS_IN_BLOCK * MEMBER_TEXT
    }

    fn pack(&mut self, text: Vec<u8>, _: bool) -> Packing {
        let level = CompressionLvl::new(self.level as i32).unwrap_or_default();
        Box::new(move || {
            let mut deflate = Compressor::new(level);
            let mut bytes = Vec::new();
            let mut packed = vec![0; deflate.deflate_compress_bound(MEMBER_TEXT)];
            for text in text.chunks(MEMBER_TEXT) {
                let len = deflate.deflate_compress(text, &mut packed).map_err(io::Error::other)?;
                let size = u16::try_from(HEADER_LEN + len + 8 - 1).map_err(io::Error::other)?;
                let trailer = [crc32(text), text.len() as u32].map(u32::to_le_bytes);
                [HEADER, &size.to_le_bytes()[..], &packed[..len], trailer.as_flattened()]
                    .iter()
                    .for_each(|part| bytes.extend(*part));
            }
            Ok(bytes.into())
        })
    }

    fn join(&mut self, block: Packed) -> io::Result<Vec<u8>> {
        Ok(block.bytes)
    }

    fn ending(&mut self) -> Vec<u8> {
        END.to_vec()
    }
}
