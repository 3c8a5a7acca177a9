//! BGZF, as section 4.1 of the SAM specification defines it: gzip members that each state their size.

use std::io;

use sirocco::Format;
use sirocco::deflate::{Encoder, Flush, Level};
use sirocco::inflate::Decoder;

use super::codec::{BlockWriter, Packed, PackedBlock, PackedBlocks, Packing, crc32};
use super::window::Window;
use crate::input::source::inflate::gzip_trailer;

/// A member's header as htslib writes it. The member's size less one follows, in two bytes.
const HEADER: &[u8; 16] = b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0";
const HEADER_LEN: usize = HEADER.len() + 2;
const TRAILER_LEN: usize = 8;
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
    let mut inflater = Decoder::new(Format::Gzip);
    let mut text = vec![0; ends.len() << 16];
    let (mut start, mut len) = (0, 0);
    for &end in ends {
        let step = inflater.decompress(&members[start..end], &mut text[len..], true).ok()?;
        if !step.done || start + step.consumed != end {
            return None;
        }
        len += step.output.len();
        start = end;
    }
    text.truncate(len);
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
        let level = Level::new(self.level as u8);
        Box::new(move || {
            let mut deflate = Encoder::new(Format::Deflate, level);
            let mut bytes = Vec::new();
            let mut packed = vec![0; (1 << 16) - HEADER_LEN - TRAILER_LEN];
            for text in text.chunks(MEMBER_TEXT) {
                let step = deflate.compress(text, &mut packed, Flush::Finish);
                if !step.done {
                    return Err(io::Error::other("a member of BGZF has not fitted 64 KiB"));
                }
                let size = (HEADER_LEN + step.output.len() + TRAILER_LEN - 1) as u16;
                let parts = [HEADER, &size.to_le_bytes()[..], step.output, &gzip_trailer(&crc32(text))];
                parts.iter().for_each(|part| bytes.extend(*part));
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
