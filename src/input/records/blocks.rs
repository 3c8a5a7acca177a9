//! Reading a text in blocks of whole records, which threads can then parse side by side.

use std::io::Read;

use super::block::Block;
use super::layout::{Layout, Syntax};
use crate::input::limits::{MAX_RECORD, record_too_long};
use crate::input::source::buffered::read_some;
use crate::simd::find_byte;
use crate::{Error, Result};

/// A block and the copy of its values fit a second-level cache of 512 KiB together.
pub(super) const BLOCK: usize = if cfg!(any(test, fuzzing)) { 256 } else { 192 << 10 };

/// The text of one block. Each thread reuses its own.
#[derive(Default)]
pub(crate) struct BlockText {
    /// Keeps its length, so that it is zeroed once.
    bytes: Vec<u8>,
    /// `bytes[..whole]` is whole records, and `bytes[whole..filled]` what was read after them.
    whole: usize,
    filled: usize,
}

impl BlockText {
    pub(crate) fn records(&self) -> &[u8] {
        &self.bytes[..self.whole]
    }

    pub(in crate::input) fn with_what_follows(&self) -> &[u8] {
        &self.bytes[..self.filled]
    }

    pub(crate) fn parse(&self, layout: &Layout, block: &mut Block) {
        layout.parse(self.with_what_follows(), self.whole, block);
    }

    /// Makes room for `len` bytes, without reserving more than the longest record needs.
    fn grow_to(&mut self, len: usize) {
        if len > self.bytes.capacity() {
            self.bytes.reserve_exact((2 * self.filled).min(MAX_RECORD + BLOCK).max(len) - self.bytes.len());
        }
        self.bytes.resize(len.max(self.bytes.len()), 0);
    }
}

/// What was read from a text and is not yet in a block.
#[derive(Default)]
pub(crate) struct Blocks {
    pending: Vec<u8>,
    taken: usize,
    /// An end or an error that was met while looking ahead, due after the pending bytes.
    deferred: Option<Result<()>>,
}

impl Blocks {
    pub(super) fn pending(&self) -> &[u8] {
        &self.pending[self.taken..]
    }

    pub(super) fn skip(&mut self, len: usize) {
        self.taken += len;
    }

    /// Reads once more into the pending bytes. False if the text has ended.
    pub(super) fn look_ahead(&mut self, mut reader: &mut dyn Read) -> bool {
        let held = self.pending.len();
        if self.deferred.is_none() {
            self.pending.resize(held + (64 << 10), 0);
            let read = read_some(&mut reader, &mut self.pending[held..]);
            self.pending.truncate(held + read.as_ref().map_or(0, |&count| count));
            self.deferred = (self.pending.len() == held).then(|| read.map(drop).map_err(Error::from));
        }
        self.deferred.is_none()
    }

    /// The error that ended the looking ahead, if one did.
    pub(super) fn take_error(&mut self) -> Option<Error> {
        self.deferred.take_if(|end| end.is_err())?.err()
    }

    fn read(&mut self, mut reader: &mut dyn Read, out: &mut [u8]) -> Result<usize> {
        if self.taken < self.pending.len() {
            let count = self.pending().read(out)?;
            self.taken += count;
            return Ok(count);
        }
        self.deferred.take().map_or_else(|| Ok(read_some(&mut reader, out)?), |end| end.map(|()| 0))
    }

    /// Takes back the last bytes that `read` gave.
    fn unread(&mut self, bytes: &[u8]) {
        if self.taken < self.pending.len() {
            self.taken -= bytes.len();
        } else {
            bytes.clone_into(&mut self.pending);
            self.taken = 0;
        }
    }

    /// Puts the next records in `text`, as soon as there is a whole one. With the last block, which
    /// may be empty, it returns whether the text was read to its end.
    pub(crate) fn next(
        &mut self,
        reader: &mut dyn Read,
        layout: &Layout,
        text: &mut BlockText,
    ) -> Option<Result<()>> {
        if text.bytes.len() > 16 * BLOCK {
            *text = BlockText::default();
        }
        (text.whole, text.filled) = (0, 0);
        let mut next_try = 0;
        while text.whole == 0 {
            let (held, is_long) = (text.filled, text.filled >= BLOCK);
            let room = if is_long { held + BLOCK } else { BLOCK };
            text.grow_to(room);
            match self.read(reader, &mut text.bytes[held..room]) {
                Ok(0) => {
                    text.whole = held;
                    return Some(Ok(()));
                }
                Ok(count) => text.filled += count,
                Err(error) => {
                    text.whole = layout.whole_len(&text.bytes[..held]);
                    return Some(Err(error));
                }
            }
            let (bytes, too_long) = (&text.bytes[..text.filled], text.filled > MAX_RECORD);
            // Looking for the end of a long record after every read would take quadratic time.
            let worth_a_try = match layout.syntax {
                Syntax::Jsonl => find_byte(layout.terminator, &bytes[held..]).is_some(),
                _ => bytes.len() >= next_try || too_long,
            };
            if !is_long {
                text.whole = layout.whole_len(bytes);
            } else if worth_a_try {
                // A long record is a block of its own, so that no block has very many records.
                text.whole = layout.first_len(bytes).unwrap_or(0);
                next_try = bytes.len() + bytes.len() / 4;
            }
            if too_long && text.whole == 0 {
                return Some(Err(record_too_long()));
            }
        }
        self.unread(&text.bytes[text.whole..text.filled]);
        None
    }
}
