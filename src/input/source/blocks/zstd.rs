//! zstd, whose frames are independent, as RFC 8878 defines them. pzstd and the seekable format write many.

use std::io::{self, Cursor, Read, Write};

use zstd::stream::raw::CParameter;

use super::codec::{PackedBlock, PackedBlocks};
use super::window::Window;
use crate::input::source::compression::Compression;
use crate::input::source::decompress;

/// A larger frame is left to the ordinary reader. pzstd makes frames of 8 to 32 MiB of text.
const MOST_PACKED: usize = 16 << 20;
const MOST_TEXT: u64 = 64 << 20;
/// Frames are gathered into a block until it has this many bytes.
const FEWEST_PACKED: usize = 128 << 10;

/// `None` if the file is one frame, or begins with a large one.
pub(super) fn blocks(mut window: Window) -> Option<PackedBlocks> {
    block_len(&mut window).filter(|&len| !window.ends_after(len))?;
    Some(Box::new(std::iter::from_fn(move || {
        let stream_start = (!window.ends_after(0)).then_some(Some(window.offset))?;
        let Some(len) = block_len(&mut window) else { return Some(PackedBlock::rest(stream_start)) };
        let frames = Cursor::new(window.take(len));
        Some(PackedBlock::new(stream_start, move || {
            let mut text = Vec::with_capacity(4 * len);
            let reader = decompress::open(Compression::Zstd, &[], frames).ok()?.reader;
            (reader.take(MOST_TEXT).read_to_end(&mut text).ok()? < MOST_TEXT as usize).then_some(text)
        }))
    })))
}

fn block_len(window: &mut Window) -> Option<usize> {
    let mut len = 0;
    while len < FEWEST_PACKED && !window.ends_after(len) {
        len = frame_end(window, len)?;
    }
    window.get(0..len).map(|_| len)
}

fn frame_end(window: &mut Window, start: usize) -> Option<usize> {
    match window.number(start, 4)? {
        0x184D_2A50..=0x184D_2A5F => {
            return Some(start + 8 + window.number(start + 4, 4).filter(|&len| len <= MOST_PACKED)?);
        }
        0xFD2F_B528 => {}
        _ => return None,
    }
    let descriptor = window.number(start + 4, 1)?;
    let is_one_segment = descriptor >> 5 & 1;
    let text_size_len = [is_one_segment, 2, 4, 8][descriptor >> 6];
    let mut at = start + 5 + (1 - is_one_segment) + [0, 1, 2, 4][descriptor & 3] + text_size_len;
    // A frame that says how large it is need not be read to find that out.
    if text_size_len == 8 || text_size_len == 4 && window.number(at - 4, 4)? as u64 > MOST_TEXT {
        return None;
    }
    while at <= MOST_PACKED {
        let header = window.number(at, 3)?;
        let is_one_byte_repeated = header >> 1 & 3 == 1;
        at += 3 + if is_one_byte_repeated { 1 } else { header >> 3 };
        if header & 1 == 1 {
            let checksum_len = descriptor & 4;
            return Some(at + checksum_len);
        }
    }
    None
}

pub(super) struct Writer {
    encoder: zstd::Encoder<'static, Vec<u8>>,
    has_begun: bool,
}

impl Writer {
    pub(super) fn new(level: u32) -> io::Result<Self> {
        let mut encoder = zstd::Encoder::new(Vec::new(), level as i32)?;
        encoder.include_checksum(true)?;
        Ok(Self { encoder, has_begun: false })
    }

    /// The library's bytes are the same for any number of workers from 1 on.
    pub(super) fn write(&mut self, text: &[u8], threads: usize, out: &mut dyn Write) -> io::Result<()> {
        if !text.is_empty() && !std::mem::replace(&mut self.has_begun, true) {
            self.encoder.set_parameter(CParameter::NbWorkers(threads as u32))?;
        }
        self.encoder.write_all(text)?;
        out.write_all(self.encoder.get_ref())?;
        self.encoder.get_mut().clear();
        Ok(())
    }

    pub(super) fn finish(self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.encoder.finish()?)
    }
}
