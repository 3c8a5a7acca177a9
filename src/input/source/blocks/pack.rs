//! Writing a compressed file whose blocks are packed side by side.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::ops::RangeInclusive;

use super::codec::{BlockWriter, Packed};
use super::{bgzf, bzip2, gzip, xz, zstd};
use crate::input::source::compression::{Compression, Header};
use crate::threads::{Chore, threads_for_chores};
use crate::{Error, Message, Setting};

/// Compresses text for a writer that each call names. The output is whole only after [`finish`](Self::finish), and is
/// the same for any number of threads.
pub(in crate::input::source) struct Packer {
    codec: Codec,
    /// The most threads that it has been told of, or has been called by.
    threads: usize,
}

enum Codec {
    Blocks(Blocks),
    /// The library has its own threads, which make one frame. Many readers stop after a file's first frame.
    Zstd(zstd::Writer),
}

struct Blocks {
    writer: Box<dyn BlockWriter>,
    /// The next block.
    text: Vec<u8>,
    ahead: VecDeque<Chore<io::Result<Packed>>>,
}

impl Packer {
    /// Without a `level`, it is the one in `header`, or else that of the format's own tool. Outside a search, `threads`
    /// threads are started for each batch of blocks.
    pub(in crate::input::source) fn new(
        compression: Compression,
        header: &Header,
        level: Option<u32>,
        threads: usize,
    ) -> io::Result<Self> {
        let level = |levels: RangeInclusive<u32>, usual: u32| match level {
            Some(level) if !levels.contains(&level) => {
                let refusal =
                    format!("{{}} is from {} to {} for {}", levels.start(), levels.end(), compression.name());
                Err(io::Error::from(Error::invalid(Message::conflict(refusal, [Setting::Level]))))
            }
            _ => Ok(level.unwrap_or(usual)),
        };
        let writer: Box<dyn BlockWriter> = match (compression, header) {
            (Compression::Gzip, Header::Gzip { fields, level: old }) => {
                Box::new(gzip::Writer::new(Some(fields), level(0..=9, old.level())?)?)
            }
            (Compression::Gzip, _) => Box::new(gzip::Writer::new(None, level(0..=9, 6)?)?),
            (Compression::Bgzf, _) => Box::new(bgzf::Writer { level: level(0..=9, 6)? }),
            (Compression::Xz, Header::Xz(check)) => Box::new(xz::Writer::new(level(0..=9, 6)?, Some(*check))),
            (Compression::Xz, _) => Box::new(xz::Writer::new(level(0..=9, 6)?, None)),
            (Compression::Bzip2, Header::Bzip2(old)) => {
                Box::new(bzip2::Writer::new(level(1..=9, old.level())?))
            }
            (Compression::Bzip2, _) => Box::new(bzip2::Writer::new(level(1..=9, 9)?)),
            (Compression::Zstd, _) => {
                return Ok(Self { codec: Codec::Zstd(zstd::Writer::new(level(1..=19, 3)?)?), threads });
            }
        };
        Ok(Self {
            codec: Codec::Blocks(Blocks { writer, text: Vec::new(), ahead: VecDeque::new() }),
            threads,
        })
    }

    pub(in crate::input::source) fn write(&mut self, mut text: &[u8], out: &mut dyn Write) -> io::Result<()> {
        self.threads = self.threads.max(threads_for_chores());
        let blocks = match &mut self.codec {
            Codec::Blocks(blocks) => blocks,
            Codec::Zstd(writer) => return writer.write(text, self.threads, out),
        };
        let block_len = blocks.writer.block_len();
        while !text.is_empty() {
            if blocks.text.len() == block_len {
                blocks.begin_packing(false);
                // A block of xz takes over 100 MB while it is packed.
                let most = if block_len > 1 << 20 { self.threads } else { 4 * self.threads };
                blocks.write_packed(most - 1, self.threads, out)?;
                blocks.text.reserve_exact(block_len);
            }
            let room = block_len - blocks.text.len();
            blocks.text.extend_from_slice(text.split_off(..room.min(text.len())).unwrap_or_default());
        }
        Ok(())
    }

    pub(in crate::input::source) fn finish(self, out: &mut dyn Write) -> io::Result<()> {
        match self.codec {
            Codec::Zstd(writer) => writer.finish(out),
            Codec::Blocks(mut blocks) => {
                blocks.begin_packing(true);
                blocks.write_packed(0, self.threads, out)?;
                out.write_all(&blocks.writer.ending())
            }
        }
    }
}

impl Blocks {
    fn begin_packing(&mut self, is_last: bool) {
        self.ahead.push_back(Chore::new(self.writer.pack(std::mem::take(&mut self.text), is_last)));
    }

    /// Writes the oldest blocks, until `most` are left.
    fn write_packed(&mut self, most: usize, threads: usize, out: &mut dyn Write) -> io::Result<()> {
        while self.ahead.len() > most {
            Chore::start_if_alone(self.ahead.make_contiguous(), threads);
            let Some(oldest) = self.ahead.pop_front() else { break };
            out.write_all(&self.writer.join(oldest.finish()?)?)?;
        }
        Ok(())
    }
}
