//! Reading a text in blocks of whole records, which threads can then parse side by side.

use std::io::Read;

use super::block::Block;
use super::fasta;
use super::fragments::{Fragment, Splitter};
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
    /// Set if the text is not whole records after all, but a part of one.
    pub fragment: Option<Fragment>,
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

    /// The number of its records, which are sequences.
    pub(crate) fn count(&self, layout: &Layout) -> usize {
        let (mut at, mut count) = (0, 0);
        while let Some((len, is_record)) = layout.first_sequence(&self.records()[at..], true) {
            (at, count) = (at + len, count + usize::from(is_record));
        }
        count
    }

    fn clear(&mut self) {
        if self.bytes.len() > 16 * BLOCK {
            *self = Self::default();
        }
        (self.whole, self.filled, self.fragment) = (0, 0, None);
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
    splitter: Option<Splitter>,
}

impl Blocks {
    /// Has a long FASTA record come in fragments, each with `overlap` bytes of the sequence before it.
    pub(crate) fn split_long_records(&mut self, layout: &Layout, overlap: usize) {
        self.splitter = matches!(layout.syntax, Syntax::Fasta).then(|| Splitter::new(overlap));
    }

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
        text.clear();
        let (mut next_try, is_amid_record) =
            (0, self.splitter.as_ref().is_some_and(Splitter::is_amid_record));
        while text.whole == 0 {
            let (held, is_long) = (text.filled, text.filled >= BLOCK);
            let room = if is_long { held + BLOCK } else { BLOCK };
            text.grow_to(room);
            let read = self.read(reader, &mut text.bytes[held..room]);
            // The end of a record that has been begun may lie in what has not been looked at yet.
            if is_amid_record
                && !matches!(read, Ok(1..))
                && let Some(end) = fasta::next_header(&text.bytes[..held], layout.terminator)
            {
                (text.whole, text.fragment) = (end, self.splitter.as_mut().and_then(Splitter::finish));
                self.deferred = Some(read.map(drop));
                break;
            }
            match read {
                Ok(0) => {
                    (text.whole, text.fragment) = (held, self.splitter.as_mut().and_then(Splitter::finish));
                    return Some(Ok(()));
                }
                Ok(count) => text.filled += count,
                Err(error) => {
                    text.whole = if is_amid_record { 0 } else { layout.whole_len(&text.bytes[..held]) };
                    return Some(Err(error));
                }
            }
            let (bytes, too_long) = (&text.bytes[..text.filled], text.filled > MAX_RECORD);
            // Looking for the end of a long record after every read would take quadratic time.
            let worth_a_try = match layout.syntax {
                Syntax::Jsonl => find_byte(layout.terminator, &bytes[held..]).is_some(),
                _ => bytes.len() >= next_try || too_long,
            };
            if !is_long && !is_amid_record {
                text.whole = layout.whole_len(bytes);
            } else if !is_long || worth_a_try {
                // A long record is a block of its own, so that no block has very many records.
                text.whole = if is_amid_record { 0 } else { layout.first_len(bytes).unwrap_or(0) };
                if let Some(splitter) = self.splitter.as_mut().filter(|_| text.whole == 0)
                    && let Some((fragment, len)) = splitter.cut(bytes, layout.terminator)
                {
                    (text.whole, text.fragment) = (len, Some(fragment));
                }
                next_try = bytes.len() + bytes.len() / 4;
            }
            if too_long && text.whole == 0 {
                return Some(Err(record_too_long()));
            }
        }
        self.unread(&text.bytes[text.whole..text.filled]);
        None
    }

    /// Puts the next `wanted` sequences in `text`, or all that are left. It then returns whether the text
    /// was read to its end.
    pub(crate) fn next_counted(
        &mut self,
        reader: &mut dyn Read,
        layout: &Layout,
        text: &mut BlockText,
        mut wanted: usize,
    ) -> Option<Result<()>> {
        text.clear();
        // All that was read too far is taken at once, so that what is left of it can be put back whole.
        let mut more = self.pending().len();
        while wanted > 0 {
            // A record that is not whole is looked at again from its start, so the reads grow with it.
            let room = text.filled + more.max(BLOCK / 4).max((text.filled - text.whole) / 2);
            text.grow_to(room);
            match self.read(reader, &mut text.bytes[text.filled..room]) {
                Ok(0) => {
                    text.whole = text.filled;
                    return Some(Ok(()));
                }
                Ok(_) if text.filled > MAX_RECORD => return Some(Err(record_too_long())),
                Ok(count) => (text.filled, more) = (text.filled + count, 0),
                Err(error) => return Some(Err(error)),
            }
            while wanted > 0
                && let Some((len, is_record)) =
                    layout.first_sequence(&text.bytes[text.whole..text.filled], false)
            {
                (text.whole, wanted) = (text.whole + len, wanted - usize::from(is_record));
            }
        }
        self.unread(&text.bytes[text.whole..text.filled]);
        None
    }
}
