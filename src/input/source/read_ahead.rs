//! Runs a reader on a thread of its own, a few blocks ahead of its consumer.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, Sender};
use std::{mem, thread};

use super::buffered::{read_buffered, read_some};

const BLOCK_SIZE: usize = 256 << 10;
const BLOCKS_AHEAD: usize = 8;

pub(super) struct ReadAhead {
    filled: Receiver<io::Result<(Vec<u8>, usize)>>,
    drained: Sender<Vec<u8>>,
    block: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
}

impl ReadAhead {
    /// The thread is never joined, since it may be waiting on a pipe. It ends at its first block
    /// after the consumer has gone.
    pub(super) fn spawn(mut reader: impl Read + Send + 'static) -> io::Result<Self> {
        let (send_filled, filled) = mpsc::sync_channel(BLOCKS_AHEAD);
        let (drained, take_drained) = mpsc::channel::<Vec<u8>>();
        thread::Builder::new().name("decompress".into()).spawn(move || {
            loop {
                let mut block = take_drained.try_recv().unwrap_or_default();
                block.resize(BLOCK_SIZE, 0);
                let result = read_some(&mut reader, &mut block);
                let last = !matches!(result, Ok(1..));
                if send_filled.send(result.map(|count| (block, count))).is_err() || last {
                    return;
                }
            }
        })?;
        Ok(Self { filled, drained, block: Vec::new(), start: 0, end: 0, ended: false })
    }
}

impl Read for ReadAhead {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, out)
    }
}

impl BufRead for ReadAhead {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end && !self.ended {
            // Only an empty block is the end: a thread that has failed must not look like one.
            let (block, count) =
                self.filled.recv().map_err(|_| io::Error::other("decompression stopped"))??;
            let _ = self.drained.send(mem::replace(&mut self.block, block));
            (self.start, self.end, self.ended) = (0, count, count == 0);
        }
        Ok(&self.block[self.start..self.end])
    }

    fn consume(&mut self, count: usize) {
        self.start = (self.start + count).min(self.end);
    }
}
