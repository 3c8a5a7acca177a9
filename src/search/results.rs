//! What a sink is given: records, matches and totals.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::matcher::{Span, Target};
use crate::find::Detail;

/// The file that results come from.
pub(super) struct Origin<'a> {
    pub path: PathBuf,
    /// It was named beside others, or found in a folder.
    pub is_one_of_several: bool,
    pub target: Target<'a>,
    pub inverted: bool,
    pub terminator: u8,
    /// In a paired search, it is the second of the two files.
    pub is_second_mate: bool,
}

/// Some text, with the offset and the line number of its start.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a [u8],
    pub offset: u64,
    pub number: u64,
}

/// Where a match lies in the decoded value of a record.
#[derive(Clone)]
pub(super) struct InValue<'a> {
    pub value: &'a [u8],
    pub range: Range<usize>,
    /// If `value` is only a part of a long sequence, where that part begins.
    pub base: Option<u64>,
    pub field: Option<Arc<[u8]>>,
    pub record_name: Option<&'a [u8]>,
}

/// A line or another record, as its file has it.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub(super) origin: &'a Origin<'a>,
    pub(super) line: Line<'a>,
    /// Where its matches are spelt in its text.
    pub(super) spans: &'a [Span],
    /// One for each span, unless the record is a plain line.
    pub(super) in_values: &'a [InValue<'a>],
}

impl<'a> Record<'a> {
    /// Its file, or the name of its reader.
    pub fn path(&self) -> &'a Path {
        &self.origin.path
    }

    /// Its first line, counted from 1.
    pub fn line(&self) -> u64 {
        self.line.number
    }

    /// The offset of its first byte, after decompression and decoding.
    pub fn offset(&self) -> u64 {
        self.line.offset
    }

    /// Its bytes, without the last line's terminator. The CR of a CRLF stays.
    pub fn text(&self) -> &'a [u8] {
        self.line.text
    }

    /// Its matches, for a sink that wants [`RecordsAndMatches`](super::Wants::RecordsAndMatches).
    pub fn matches(&self) -> impl ExactSizeIterator<Item = Found<'a>> + use<'a> {
        let Self { origin, line, spans, in_values } = *self;
        spans
            .iter()
            .enumerate()
            .map(move |(index, &span)| Found::new(origin, line, span, in_values.get(index)))
    }
}

/// A match.
#[derive(Clone, Copy)]
pub struct Found<'a> {
    pub(super) origin: &'a Origin<'a>,
    /// The match, with the offset in the file where it is spelt and its record's line.
    pub(super) part: Line<'a>,
    pub(super) id: usize,
    detail: Detail,
    in_value: Option<&'a InValue<'a>>,
}

impl<'a> Found<'a> {
    /// `line` is the record, or the part of a long line that holds `span`.
    #[inline]
    pub(super) fn new(origin: &'a Origin, line: Line<'a>, span: Span, in_value: Option<&'a InValue>) -> Self {
        let text = match in_value {
            Some(InValue { value, range, .. }) => &value[range.clone()],
            // Only a damaged set has a match that passes the end of its line.
            None => &line.text[span.start..span.end.min(line.text.len())],
        };
        Self {
            origin,
            part: Line { text, offset: line.offset + span.start as u64, ..line },
            id: span.id as usize,
            detail: span.detail,
            in_value,
        }
    }

    /// Its file, or the name of its reader.
    pub fn path(&self) -> &'a Path {
        &self.origin.path
    }

    /// The first line of its record, counted from 1.
    pub fn line(&self) -> u64 {
        self.part.number
    }

    /// The pattern's position in the set. In a search for networks, it is 0.
    pub fn pattern(&self) -> usize {
        if matches!(self.origin.target, Target::Set(_)) { self.id } else { 0 }
    }

    /// As [`Match::distance`](crate::find::Match::distance).
    pub fn distance(&self) -> usize {
        self.detail.distance()
    }

    /// As [`Match::is_reverse`](crate::find::Match::is_reverse).
    pub fn is_reverse(&self) -> bool {
        self.detail.is_reverse()
    }

    /// The text that matched, decoded.
    pub fn text(&self) -> &'a [u8] {
        self.part.text
    }

    /// The offset of its first byte: in its decoded value, or for a plain line in the file.
    pub fn start(&self) -> u64 {
        self.in_value.map_or(self.part.offset, |place| place.base.unwrap_or(0) + place.range.start as u64)
    }

    /// The offset after its last byte, counted as [`start`](Self::start) is.
    pub fn end(&self) -> u64 {
        self.start() + self.part.text.len() as u64
    }

    /// The whole decoded value that holds it, unless the record is a plain line, or is a long FASTA
    /// record that is searched without being held.
    pub fn value(&self) -> Option<&'a [u8]> {
        self.in_value.filter(|place| place.base.is_none()).map(|place| place.value)
    }

    /// Its column's name, or its JSON field's names joined by dots.
    pub fn field(&self) -> Option<&'a [u8]> {
        self.in_value?.field.as_deref()
    }

    /// The name of its FASTA or FASTQ record, up to the first space.
    pub fn record_name(&self) -> Option<&'a [u8]> {
        self.in_value?.record_name
    }
}

/// What was selected in one file.
#[derive(Clone, Copy)]
pub struct FileTotals<'a> {
    pub(super) origin: &'a Origin<'a>,
    pub(super) selected: u64,
    pub(super) matches: u64,
}

impl<'a> FileTotals<'a> {
    /// The file, or the name of the reader.
    pub fn path(&self) -> &'a Path {
        &self.origin.path
    }

    /// The number of selected records, for a sink that wants a [`Count`](super::Wants::Count) or a
    /// [`MatchCount`](super::Wants::MatchCount). For any other, it only tells whether there are any.
    pub fn selected(&self) -> u64 {
        self.selected
    }

    /// The number of matches, for a sink that wants a [`MatchCount`](super::Wants::MatchCount).
    pub fn matches(&self) -> u64 {
        self.matches
    }
}

/// How a whole search went.
#[derive(Clone, Debug)]
pub struct Totals {
    pub(super) found: bool,
    pub(super) errors: u64,
    pub(super) engine: String,
}

impl Totals {
    /// Whether any record was selected, or any match replaced.
    pub fn found(&self) -> bool {
        self.found
    }

    /// The number of errors that went to the `on_notice` callback.
    pub fn errors(&self) -> u64 {
        self.errors
    }

    /// The engines that ran. It is for people to read, and may change.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn engine(&self) -> &str {
        &self.engine
    }
}

impl fmt::Debug for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.path().display(), self.line(), self.text().escape_ascii())
    }
}

impl fmt::Debug for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}:{}", self.path().display(), self.line(), self.start(), self.text().escape_ascii())
    }
}

impl fmt::Debug for FileTotals<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} selected, {} matches", self.path().display(), self.selected, self.matches)
    }
}
