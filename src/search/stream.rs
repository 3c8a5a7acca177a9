//! A text that is read in order, and may keep its reader waiting.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::input::Source;
use crate::input::source::buffered::read_some;

/// How soon a thread that waits on a live input notices that it is no longer wanted.
const HEARTBEAT: Duration = Duration::from_millis(20);
/// As much as a pipe holds on Linux.
const RELAYED: usize = 64 << 10;

pub(super) enum Stream {
    Direct(Box<Source>),
    /// Read by a thread of its own, which is left behind if the search ends while it waits.
    Relayed {
        parts: Receiver<io::Result<Vec<u8>>>,
        part: io::Cursor<Vec<u8>>,
        abandoned: Arc<AtomicBool>,
    },
}

impl Stream {
    /// If `source` may keep one of several threads waiting, it reads as ended once `abandoned` is set.
    pub(super) fn new(
        source: Source,
        live: bool,
        threads: usize,
        abandoned: &Arc<AtomicBool>,
    ) -> io::Result<Self> {
        if live && threads > 1 {
            Self::relayed(source, abandoned.clone())
        } else {
            Ok(Self::Direct(source.into()))
        }
    }

    /// Whether a read may wait for input until the stream is abandoned.
    pub(super) fn may_wait(&self) -> bool {
        matches!(self, Self::Relayed { .. })
    }

    fn relayed(mut source: Source, abandoned: Arc<AtomicBool>) -> io::Result<Self> {
        let (sender, parts) = mpsc::sync_channel(8);
        std::thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; RELAYED];
            loop {
                let read = read_some(&mut source, &mut buffer);
                let more = matches!(read, Ok(1..));
                if sender.send(read.map(|len| buffer[..len].to_vec())).is_err() || !more {
                    break;
                }
            }
        })?;
        Ok(Self::Relayed { parts, part: Default::default(), abandoned })
    }
}

impl Read for Stream {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let (parts, part, abandoned) = match self {
            Self::Direct(source) => return read_some(&mut **source, out),
            Self::Relayed { parts, part, abandoned } => (parts, part, abandoned),
        };
        while part.position() == part.get_ref().len() as u64 {
            match parts.recv_timeout(HEARTBEAT) {
                Ok(bytes) => *part = io::Cursor::new(bytes?),
                Err(RecvTimeoutError::Timeout) if !abandoned.load(Relaxed) => {}
                Err(_) => return Ok(0),
            }
        }
        part.read(out)
    }
}
