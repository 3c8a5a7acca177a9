//! Reading a compressed stream that has no independent blocks.
//!
//! Only one thread at a time can unpack it, so that thread should do nothing else. An idle thread unpacks the next
//! stretch of text while the last one is searched.

use std::io::{self, Cursor, Read};
use std::mem;

use crate::input::source::buffered::fill;
use crate::input::source::decompress::Decompressor;
use crate::threads::Chore;

/// Handing a stretch over takes up to 100 µs, which is a thirtieth of the time that zstd needs for one of this size.
const STRETCH: usize = if cfg!(any(test, fuzzing)) { 50_000 } else { 2 << 20 };

pub(super) struct Stretches {
    text: Cursor<Vec<u8>>,
    /// `None` once the text has ended.
    next: Option<Chore<Stretch>>,
}

/// Some text, and the reader that has given it.
struct Stretch {
    text: Vec<u8>,
    reader: Decompressor,
    /// It came after the text.
    error: Option<io::Error>,
}

impl Stretch {
    /// Replaces the text with the next. An error that is due is handed on with no text.
    fn then(mut self) -> Chore<Self> {
        Chore::new(move || {
            // `read_to_end` would fill the buffer with zeros each time, on the one thread that sets the pace.
            self.text.resize(if self.error.is_none() { STRETCH } else { 0 }, 0);
            let (len, end) = fill(&mut self.text, |room, _| self.reader.read(room));
            self.text.truncate(len);
            if let Some(Err(error)) = end {
                self.error = Some(error);
            }
            self
        })
    }
}

impl Stretches {
    pub(super) fn new(reader: Decompressor) -> Self {
        Self { text: Cursor::default(), next: Some(Stretch { text: Vec::new(), reader, error: None }.then()) }
    }
}

impl Read for Stretches {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.text.position() == self.text.get_ref().len() as u64
            && let Some(mut stretch) = self.next.take().map(Chore::finish)
        {
            let error = stretch.error.take_if(|_| stretch.text.is_empty());
            // The two buffers take turns.
            mem::swap(self.text.get_mut(), &mut stretch.text);
            self.text.set_position(0);
            // After an error the reader is asked again, so that a damaged file never seems to have ended.
            if error.is_some() || !self.text.get_ref().is_empty() {
                self.next = Some(stretch.then());
            }
            error.map_or(Ok(()), Err)?;
        }
        self.text.read(out)
    }
}
