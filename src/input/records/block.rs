//! A block of whole records, parsed: where each record lies, and the decoded text of its values.

use std::ops::Range;

use super::spelling::Spelling;
use crate::Error;

/// The usual size of a block. It and the copy of its values fit a second-level cache of 512 KiB together.
pub(super) const BLOCK: usize = if cfg!(any(test, fuzzing)) { 256 } else { 192 << 10 };

/// Follows each value in [`Block::text`]. Text rarely holds it, so one scan can serve all values.
pub(crate) const SEPARATOR: u8 = 0;

/// The most values that are searched in one record. Each takes far more memory than file.
pub(super) const MAX_VALUES: usize = 1 << 22;

/// A piece of a value up to this long is copied with what follows it, so that no branch depends on its length.
const SHORT_PIECE: usize = 128;

/// The most broken records of a file that are reported one by one. The others are counted.
pub(crate) const MAX_REPORTED: usize = 1000;

/// Offsets have 32 bits, since a block is little longer than the longest record.
pub(crate) fn widened(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// One record of a block.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    /// Its place in the block, without the last byte of its line end.
    pub raw: Range<u32>,
    /// The number of lines before it in the block.
    pub line: u32,
    /// Its values, in [`Block::values`].
    pub values: Range<u32>,
}

/// One value of a record.
#[derive(Clone, Debug)]
pub(crate) struct Value {
    /// Where it is spelt, counted from the record's start, without its quotes.
    pub raw: Range<u32>,
    /// Its place in [`Block::text`].
    pub text: Range<u32>,
    /// In a table and in Parquet its column, and otherwise the number of its field among those asked for, from 0.
    pub column: u32,
    pub spelling: Spelling,
    pub nesting: Nesting,
}

/// How a value lies in the field that it was chosen for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Nesting {
    /// It is all of the field.
    None,
    /// The field is an array, or lies in one.
    InArray,
    /// The field is an object.
    InObject,
}

/// Something to report, between two records.
#[derive(Debug)]
pub(crate) struct Fault {
    /// The numbers of good records and of lines before it in the block.
    pub records: usize,
    pub line: u32,
    pub kind: FaultKind,
}

#[derive(Debug)]
pub(crate) enum FaultKind {
    /// A record that cannot be read, and why.
    Broken(Error),
    /// More such records than can be reported.
    Unreported(u64),
    /// Something odd about a record, which is read all the same.
    Doubt(&'static str),
}

/// The result of parsing. It is reused from block to block.
#[derive(Debug, Default)]
pub(crate) struct Block {
    pub records: Vec<Record>,
    pub values: Vec<Value>,
    /// The decoded values, each followed by [`SEPARATOR`].
    pub text: Vec<u8>,
    pub faults: Vec<Fault>,
    /// The places of the broken records, with their line ends.
    pub broken: Vec<Range<u32>>,
    pub lines: u32,
    /// For each field that was asked for, whether a record has it.
    pub present: Vec<bool>,
}

impl Block {
    pub(super) fn clear(&mut self, fields: usize) {
        self.records.clear();
        self.values.clear();
        self.text.clear();
        self.faults.clear();
        self.broken.clear();
        self.lines = 0;
        self.present.clear();
        self.present.resize(fields, false);
    }

    pub(crate) fn values_of(&self, record: &Record) -> &[Value] {
        &self.values[widened(&record.values)]
    }

    pub(crate) fn text_of(&self, value: &Value) -> &[u8] {
        &self.text[widened(&value.text)]
    }

    /// Where the values of the record that is being read begin.
    #[inline]
    fn first_open_value(&self) -> u32 {
        self.records.last().map_or(0, |last| last.values.end)
    }

    #[inline]
    fn end_of_values(&self) -> u32 {
        self.values.last().map_or(0, |last| last.text.end + 1)
    }

    #[inline]
    pub(super) fn open_values(&self) -> usize {
        self.values.len() - self.first_open_value() as usize
    }

    /// Appends a [piece](Spelling::decode) of a value, which is spelt at `place` in `source`.
    #[inline(always)]
    pub(super) fn append(&mut self, source: &[u8], place: Range<usize>, piece: &[u8]) {
        let (end, is_unescaped) = (self.text.len() + piece.len(), place.len() == piece.len());
        match source[place.start..].first_chunk::<SHORT_PIECE>() {
            Some(more) if is_unescaped && piece.len() <= SHORT_PIECE => self.text.extend_from_slice(more),
            _ => self.text.extend_from_slice(piece),
        }
        self.text.truncate(end);
    }

    /// Makes a value of what was appended to the text since the last one.
    #[inline]
    pub(super) fn end_value(&mut self, raw: Range<usize>, spelling: Spelling, column: usize) {
        self.end_nested_value(raw, spelling, column, Nesting::None);
    }

    #[inline]
    pub(super) fn end_nested_value(
        &mut self,
        raw: Range<usize>,
        spelling: Spelling,
        column: usize,
        nesting: Nesting,
    ) {
        let raw = raw.start as u32..raw.end as u32;
        let text = self.end_of_values()..self.text.len() as u32;
        self.values.push(Value { raw, text, column: column as u32, spelling, nesting });
        self.text.push(SEPARATOR);
    }

    /// Decodes and adds the value that is spelt at `raw` in `record`.
    #[inline]
    pub(super) fn push_value(&mut self, record: &[u8], raw: Range<usize>, spelling: Spelling, column: usize) {
        spelling.decode(
            &record[raw.clone()],
            #[inline(always)]
            |place, piece| self.append(&record[raw.start..], place, piece),
        );
        self.end_value(raw, spelling, column);
    }

    /// Makes a record of the values since the last one. It takes `lines` lines.
    #[inline]
    pub(super) fn end_record(&mut self, raw: Range<usize>, lines: usize) {
        let values = self.first_open_value()..self.values.len() as u32;
        self.records.push(Record { raw: raw.start as u32..raw.end as u32, line: self.lines, values });
        self.lines += lines as u32;
    }

    /// Drops the values since the last record.
    pub(super) fn drop_open_values(&mut self) {
        self.values.truncate(self.first_open_value() as usize);
        self.text.truncate(self.end_of_values() as usize);
    }

    /// Notes a broken record, which lies at `raw` and takes `lines` lines, and drops its values.
    #[cold]
    pub(super) fn end_broken(&mut self, raw: Range<usize>, lines: usize, cause: impl FnOnce() -> Error) {
        self.drop_open_values();
        self.broken.push(raw.start as u32..raw.end as u32);
        // A few of the faults may be doubts, which must not take the place of a broken record.
        let (records, full) = (self.records.len(), self.faults.len() > MAX_REPORTED + 8);
        match self.faults.last_mut() {
            Some(Fault { kind: FaultKind::Unreported(count), records: before, .. }) if *before == records => {
                *count += 1;
            }
            _ if full => self.note(FaultKind::Unreported(1)),
            _ => self.note(FaultKind::Broken(cause())),
        }
        self.lines += lines as u32;
    }

    pub(super) fn note(&mut self, kind: FaultKind) {
        self.faults.push(Fault { records: self.records.len(), line: self.lines, kind });
    }

    /// Appends a copy of one record of `other`, which is to be found at `raw`.
    pub(crate) fn copy_record(&mut self, other: &Self, record: &Record, raw: Range<usize>, values: bool) {
        for value in other.values_of(record).iter().filter(|_| values) {
            self.text.extend_from_slice(other.text_of(value));
            self.end_value(widened(&value.raw), value.spelling, value.column as usize);
        }
        self.lines = record.line;
        self.end_record(raw, 0);
    }
}
