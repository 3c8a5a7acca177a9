//! Reading a text in blocks of whole records, which threads can then parse side by side.

use std::io::Read;

use super::block::{BLOCK, Block, Record, widened};
use super::fragments::{Fragment, Splitter};
use super::layout::{Layout, Syntax};
use super::{fasta, json, parquet};
use crate::input::limits::{MAX_RECORD, record_too_long};
use crate::input::source::buffered::read_some;
use crate::simd::find_byte;
use crate::{Error, Result};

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
    /// Its records, if its format is parsed while it is read.
    decoded: Block,
    /// In Parquet there is no text, and the records are the rows from this one on.
    first_row: Option<parquet::Row>,
}

impl BlockText {
    pub(crate) fn records(&self) -> &[u8] {
        &self.bytes[..self.whole]
    }

    /// Replaces the contents of `block` with the records of this text. Call it once for each text.
    pub(crate) fn parse(&mut self, layout: &Layout, block: &mut Block) {
        match layout.syntax {
            Syntax::Json { .. } | Syntax::Parquet(_) => std::mem::swap(&mut self.decoded, block),
            _ => layout.parse(&self.bytes[..self.filled], self.whole, block),
        }
    }

    /// Appends the text of record number `index` of `block` to `raw`, and the record itself to `kept`, where
    /// its places refer to `raw`. Its values are copied only `with_values`. With `on_one_line`, JSON that spans
    /// lines gets the form in which it is printed. The text of a row of Parquet is JSON.
    pub(crate) fn copy_record(
        &self,
        (layout, block, index): (&Layout, &Block, usize),
        with_values: bool,
        on_one_line: bool,
        (kept, raw): (&mut Block, &mut Vec<u8>),
    ) {
        let record = &block.records[index];
        let first_value = kept.values.len();
        let start = raw.len();
        kept.copy_record(block, record, start..start, with_values);
        let values = &mut kept.values[first_value..];
        let text = &self.records()[widened(&record.raw)];
        match (self.parquet_row(record), &layout.syntax) {
            (Some(row), _) => row.write_json(values, raw),
            (None, Syntax::Json { .. }) if on_one_line => json::write_on_one_line(text, values, raw),
            _ => raw.extend_from_slice(text),
        }
        kept.records.last_mut().expect("one was just added").raw.end = raw.len() as u32;
    }

    pub(crate) fn parquet_row(&self, record: &Record) -> Option<parquet::Row> {
        self.first_row.as_ref().map(|first| first.later(record.line))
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
        (self.whole, self.filled) = (0, 0);
        (self.fragment, self.first_row) = (None, None);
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
    json: Option<json::Stream>,
    /// In Parquet, these take the place of the text.
    rows: Option<parquet::Rows>,
}

impl Blocks {
    pub(super) fn of_parquet(rows: parquet::Rows) -> Self {
        Self { rows: Some(rows), ..Self::default() }
    }

    /// Has a long FASTA record come in fragments, each with `overlap` bytes of the sequence before it.
    pub(crate) fn split_long_records(&mut self, layout: &Layout, overlap: usize) {
        let is_split = matches!(layout.syntax, Syntax::Fasta) && layout.fields.is_empty();
        self.splitter = is_split.then(|| Splitter::new(overlap));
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
        if let Some(rows) = &mut self.rows {
            text.decoded.clear(layout.fields.len());
            let read = rows.next(&mut text.decoded).map(|first| text.first_row = first);
            return text.first_row.is_none().then_some(read);
        }
        match &layout.syntax {
            Syntax::Json { each } => {
                let query = json::Query {
                    each: each.as_deref(),
                    fields: &layout.fields,
                    terminator: layout.terminator,
                };
                self.decode_json(reader, query, text)
            }
            _ => self.cut_records(reader, layout, text),
        }
    }

    fn decode_json(
        &mut self,
        reader: &mut dyn Read,
        query: json::Query,
        text: &mut BlockText,
    ) -> Option<Result<()>> {
        text.decoded.clear(query.fields.len());
        let mut next_try = 0;
        while text.whole == 0 {
            let room = if text.filled < BLOCK { BLOCK } else { text.filled + BLOCK };
            text.grow_to(room);
            let read = self.read(reader, &mut text.bytes[text.filled..room]);
            text.filled += read.as_ref().map_or(0, |&count| count);
            let has_more = matches!(read, Ok(1..));
            let too_long = text.filled > MAX_RECORD;
            // A record that is not whole is parsed again from its start, so a long one is tried ever less often.
            if has_more && !too_long && text.filled >= BLOCK && text.filled < next_try {
                continue;
            }
            next_try = 2 * text.filled;
            let stream = self.json.get_or_insert_with(json::Stream::new);
            text.whole =
                stream.read(&text.bytes[..text.filled], matches!(read, Ok(0)), query, &mut text.decoded);
            if !has_more {
                return Some(read.map(drop));
            }
            if too_long && text.whole == 0 {
                return Some(Err(record_too_long()));
            }
        }
        self.unread(&text.bytes[text.whole..text.filled]);
        None
    }

    fn cut_records(
        &mut self,
        reader: &mut dyn Read,
        layout: &Layout,
        text: &mut BlockText,
    ) -> Option<Result<()>> {
        let is_amid_record = self.splitter.as_ref().is_some_and(Splitter::is_amid_record);
        let mut next_try = 0;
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

    /// Passes over the rest of a line that `next` has found too long.
    pub(super) fn skip_line(&mut self, reader: &mut dyn Read, terminator: u8) -> Result<()> {
        let mut buffer = vec![0; BLOCK];
        loop {
            let len = self.read(reader, &mut buffer)?;
            if let Some(end) = find_byte(terminator, &buffer[..len]) {
                self.unread(&buffer[end + 1..len]);
                return Ok(());
            }
            if len == 0 {
                return Ok(());
            }
        }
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
        let mut next_try = 0;
        while wanted > 0 {
            let room = text.filled + more.max(BLOCK / 4);
            text.grow_to(room);
            let read = self.read(reader, &mut text.bytes[text.filled..room]);
            text.filled += read.as_ref().map_or(0, |&count| count);
            more = 0;
            let has_more = matches!(read, Ok(1..));
            // A record that is not whole is looked at again from its start, so a long one is tried ever less often.
            let open = text.filled - text.whole;
            if has_more && text.filled <= MAX_RECORD && open >= BLOCK && open < next_try {
                continue;
            }
            while wanted > 0
                && let Some((len, is_record)) =
                    layout.first_sequence(&text.bytes[text.whole..text.filled], false)
            {
                text.whole += len;
                wanted -= usize::from(is_record);
            }
            next_try = (text.filled - text.whole) * 5 / 4;
            match read {
                Ok(1..) if wanted > 0 && text.filled > MAX_RECORD => return Some(Err(record_too_long())),
                Ok(1..) => {}
                // The records that are wanted were there before the end, which is due after the others.
                _ if wanted == 0 => self.deferred = Some(read.map(drop)),
                Ok(0) => {
                    text.whole = text.filled;
                    return Some(Ok(()));
                }
                Err(error) => return Some(Err(error)),
            }
        }
        self.unread(&text.bytes[text.whole..text.filled]);
        None
    }
}
