//! Reading a compressed file whose blocks are unpacked side by side.
//!
//! The format's ordinary reader gives the first bytes, so that a search which ends early unpacks no block in vain. It
//! also takes over wherever a block fails. So damage is reported by that reader alone, after the text before it, and
//! the result never depends on the number of threads.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::ops::Range;
use std::sync::Arc;

use rawzip::{FileReader, RangeReader};

use super::codec::PackedBlocks;
use super::stretches::Stretches;
use super::window::Window;
use super::{bgzf, bzip2, xz, zstd};
use crate::input::source::compression::Compression;
use crate::input::source::decompress::{self, Decompressor};
use crate::threads::{Chore, threads_for_chores};

/// The text that the ordinary reader gives first. By its end, a search has started its threads.
const READ_IN_ORDER: u64 = if cfg!(any(test, fuzzing)) { 100 } else { 512 << 10 };

/// Whether an [`Unpacker`] can be faster than the ordinary reader. For BGZF it is so even on one thread, since one
/// inflater then takes several members.
pub(in crate::input::source) fn gains_by_unpacker(compression: Compression) -> bool {
    compression == Compression::Bgzf || threads_for_chores() > 1
}

pub(in crate::input::source) struct Unpacker {
    compression: Compression,
    file: Arc<FileReader>,
    range: Range<u64>,
    state: State,
    /// The bytes of text that have been given.
    given: u64,
}

enum State {
    Beginning(Decompressor),
    InBlocks(Box<Blocks>),
    /// The file is not made of several blocks.
    InStretches(Stretches),
    /// The ordinary reader has taken over for good.
    InOrder(Decompressor),
}

/// A [`PackedBlock`](super::codec::PackedBlock) that has been offered to idle threads.
struct Unpacking {
    chore: Chore<Option<Vec<u8>>>,
    stream_start: Option<u64>,
}

struct Blocks {
    uncut: PackedBlocks,
    ahead: VecDeque<Unpacking>,
    /// The last block that was unpacked, and the offset of its end in the whole text.
    text: Vec<u8>,
    text_end: u64,
    /// The last place where the ordinary reader could begin: in the file, and in the text.
    stream_start: (u64, u64),
}

impl Unpacker {
    /// `reader` is the ordinary reader of `range` in `file`, and has given nothing yet.
    pub(in crate::input::source) fn new(
        compression: Compression,
        reader: Decompressor,
        file: File,
        range: Range<u64>,
    ) -> Self {
        Self {
            compression,
            file: FileReader::from(file).into(),
            range,
            state: State::Beginning(reader),
            given: 0,
        }
    }

    #[cfg(test)]
    pub(super) fn is_in_blocks(&self) -> bool {
        matches!(self.state, State::InBlocks(_))
    }

    /// `None` if the file is not made of several blocks.
    fn blocks(&self) -> Option<Box<Blocks>> {
        let window = Window::new(self.file.clone(), self.range.clone());
        let uncut = match self.compression {
            Compression::Bgzf => bgzf::blocks(window),
            Compression::Bzip2 => bzip2::blocks(window),
            Compression::Xz => xz::blocks(&self.file, self.range.clone())?,
            Compression::Zstd => zstd::blocks(window)?,
            Compression::Gzip => return None,
        };
        let stream_start = (self.range.start, 0);
        Some(Box::new(Blocks { uncut, ahead: VecDeque::new(), text: Vec::new(), text_end: 0, stream_start }))
    }

    /// The ordinary reader, begun at this place in the file and in the text, and moved on to the text that is due.
    fn reader_from(&self, (in_file, in_text): (u64, u64)) -> io::Result<Decompressor> {
        let packed =
            BufReader::with_capacity(1 << 16, RangeReader::new(self.file.clone(), in_file..self.range.end));
        let mut reader = decompress::open(self.compression, &[], packed)?.reader;
        io::copy(&mut reader.by_ref().take(self.given - in_text), &mut io::sink())?;
        Ok(reader)
    }

    fn read_next(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            match &mut self.state {
                State::Beginning(reader) if self.given < READ_IN_ORDER => return reader.read(out),
                State::InOrder(reader) => return reader.read(out),
                State::InStretches(reader) => return reader.read(out),
                State::Beginning(reader) => {
                    let reader = std::mem::replace(reader, Decompressor::failing("it has been moved"));
                    self.state = match self.blocks() {
                        Some(blocks) => State::InBlocks(blocks),
                        None => State::InStretches(Stretches::new(reader)),
                    };
                }
                State::InBlocks(blocks) if blocks.text_end > self.given => {
                    let left = (blocks.text_end - self.given) as usize;
                    return (&blocks.text[blocks.text.len() - left..]).read(out);
                }
                State::InBlocks(blocks) => match blocks.advance(self.compression) {
                    None => return Ok(0),
                    Some(true) => {}
                    Some(false) => {
                        let stream_start = blocks.stream_start;
                        // If this fails, a later read must not go on with the next block.
                        self.state = State::InOrder(Decompressor::failing("it cannot be read"));
                        self.state = State::InOrder(self.reader_from(stream_start)?);
                    }
                },
            }
        }
    }
}

impl Blocks {
    /// Goes on to the next block, and says whether it could be unpacked. `None` at the end.
    fn advance(&mut self, compression: Compression) -> Option<bool> {
        // A block of xz or zstd may have tens of megabytes, so no more are held than keep the threads busy.
        let threads = threads_for_chores();
        let most = if matches!(compression, Compression::Xz | Compression::Zstd) {
            threads + 1
        } else {
            3 * threads
        };
        self.text = Vec::new();
        let more = self.uncut.by_ref().take(most.saturating_sub(self.ahead.len()));
        self.ahead.extend(
            more.map(|block| Unpacking { chore: Chore::new(block.unpack), stream_start: block.stream_start }),
        );
        let Unpacking { chore, stream_start } = self.ahead.pop_front()?;
        if let Some(in_file) = stream_start {
            self.stream_start = (in_file, self.text_end);
        }
        let Some(text) = chore.finish() else { return Some(false) };
        self.text_end += text.len() as u64;
        self.text = text;
        Some(true)
    }
}

impl Read for Unpacker {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.read_next(out)?;
        self.given += count as u64;
        Ok(count)
    }
}
