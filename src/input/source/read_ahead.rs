//! Runs a reader on a thread of its own, a few blocks ahead of its consumer.
//!
//! That lets a list be decompressed while it is parsed. It also lets a search stop waiting for a pipe: the
//! thread that reads the pipe is left behind, since it may never return.

use std::io::{self, BufRead, Read};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{mem, thread};

use super::buffered::{read_buffered, read_some};

const BLOCK_SIZE: usize = 256 << 10;
const BLOCKS_AHEAD: usize = 8;
/// How soon a consumer that waits notices that the text is no longer wanted.
const HEARTBEAT: Duration = Duration::from_millis(20);

/// Says whether somebody still waits for the text.
pub(crate) type IsWanted = Arc<dyn Fn() -> bool + Send + Sync>;

pub(super) struct ReadAhead {
    filled: Receiver<io::Result<(Vec<u8>, usize)>>,
    drained: Sender<Vec<u8>>,
    block: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
    is_wanted: Option<IsWanted>,
}

impl ReadAhead {
    /// The thread is never joined, since it may be waiting on a pipe. It ends at its first block
    /// after the consumer has gone.
    pub(super) fn spawn(
        mut reader: impl Read + Send + 'static,
        is_wanted: Option<IsWanted>,
    ) -> io::Result<Self> {
        let (send_filled, filled) = mpsc::sync_channel(BLOCKS_AHEAD);
        let (drained, take_drained) = mpsc::channel::<Vec<u8>>();
        thread::Builder::new().name("read ahead".into()).spawn(move || {
            loop {
                let used = take_drained.try_recv().ok().filter(|block| !block.is_empty());
                let mut block = used.unwrap_or_else(|| vec![0; BLOCK_SIZE]);
                let result = read_some(&mut reader, &mut block);
                let last = !matches!(result, Ok(1..));
                if send_filled.send(result.map(|count| (block, count))).is_err() || last {
                    return;
                }
            }
        })?;
        Ok(Self { filled, drained, block: Vec::new(), start: 0, end: 0, ended: false, is_wanted })
    }

    /// Only an empty block is the end: a thread that has failed must not look like one.
    fn next_block(&self) -> io::Result<(Vec<u8>, usize)> {
        loop {
            match self.filled.recv_timeout(HEARTBEAT) {
                Ok(block) => return block,
                Err(RecvTimeoutError::Timeout)
                    if self.is_wanted.as_ref().is_none_or(|is_wanted| is_wanted()) => {}
                Err(_) => return Err(io::Error::other("reading has stopped")),
            }
        }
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
            let (block, count) = self.next_block()?;
            let _ = self.drained.send(mem::replace(&mut self.block, block));
            (self.start, self.end, self.ended) = (0, count, count == 0);
        }
        Ok(&self.block[self.start..self.end])
    }

    fn consume(&mut self, count: usize) {
        self.start = (self.start + count).min(self.end);
    }
}
