//! What a sink is given: records, matches and totals.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::files::Name;
use super::matcher::{Span, Target};
use crate::find::Detail;
use crate::input::Form;
use crate::input::records::format::Format;
use crate::input::records::parquet;
use crate::input::records::preamble::Preamble;

/// The stream that results come from.
#[derive(Clone)]
pub(crate) struct Origin<'a> {
    pub name: Name,
    pub target: Target<'a>,
    pub inverted: bool,
    pub terminator: u8,
    /// In a paired search, the results are those of the second read of each pair.
    pub is_second_mate: bool,
    /// How the records are written, unless they are lines.
    pub preamble: Option<Arc<Preamble>>,
    /// How the stream was compressed. It is `None` for an archive, which is no stream.
    pub form: Option<Form>,
}

impl Origin<'_> {
    pub(crate) fn parquet_schema(&self) -> Option<&parquet::Schema> {
        self.preamble.as_ref()?.layout.parquet_schema()
    }

    pub(crate) fn member(&self) -> Option<&[u8]> {
        self.name.member.as_ref().map(|member| &member.in_file[..])
    }
}

/// Some text, with the offset and the line number of its start.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub text: &'a [u8],
    pub offset: u64,
    pub number: u64,
}

impl Line<'_> {
    /// The lines after the first, which has `len` bytes before its terminator.
    #[inline]
    pub(crate) fn after_first(self, len: usize) -> Self {
        Self { text: &self.text[len + 1..], offset: self.offset + len as u64 + 1, number: self.number + 1 }
    }
}

/// Where a match lies in the decoded value of a record.
#[derive(Clone)]
pub(crate) struct InValue<'a> {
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
    pub(crate) origin: &'a Origin<'a>,
    pub(crate) line: Line<'a>,
    /// Where its matches are spelt in its text.
    pub(crate) spans: &'a [Span],
    /// One for each span, unless the record is a plain line.
    pub(crate) in_values: &'a [InValue<'a>],
    /// If it is a row of Parquet, and is no context.
    pub(crate) row: Option<&'a parquet::Row>,
}

impl<'a> Record<'a> {
    /// Its file, or the name of its reader.
    pub fn path(&self) -> &'a Path {
        &self.origin.name.path
    }

    /// Its member, if the file is an archive. For nested archives, the names are joined by `!`.
    pub fn member(&self) -> Option<&'a [u8]> {
        self.origin.member()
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
        let Self { origin, line, spans, in_values, .. } = *self;
        spans
            .iter()
            .enumerate()
            .map(move |(index, &span)| Found::new(origin, line, span, in_values.get(index)))
    }
}

/// A match.
#[derive(Clone, Copy)]
pub struct Found<'a> {
    pub(crate) origin: &'a Origin<'a>,
    /// The match, with the offset in the file where it is spelt and its record's line.
    pub(crate) part: Line<'a>,
    pub(crate) id: usize,
    /// For a match that is given to a sink by itself: the number of its record among the selected ones of its file.
    pub(crate) selected_number: u64,
    detail: Detail,
    in_value: Option<&'a InValue<'a>>,
}

impl<'a> Found<'a> {
    /// `line` is the record, or the part of a long line that holds `span`.
    #[inline]
    pub(crate) fn new(origin: &'a Origin, line: Line<'a>, span: Span, in_value: Option<&'a InValue>) -> Self {
        let text = match in_value {
            Some(InValue { value, range, .. }) => &value[range.clone()],
            // Only a damaged set has a match that passes the end of its line.
            None => &line.text[span.start..span.end.min(line.text.len())],
        };
        Self {
            origin,
            part: Line { text, offset: line.offset + span.start as u64, ..line },
            id: span.id as usize,
            selected_number: 0,
            detail: span.detail,
            in_value,
        }
    }

    /// Its file, or the name of its reader.
    pub fn path(&self) -> &'a Path {
        &self.origin.name.path
    }

    /// Its member, if the file is an archive. For nested archives, the names are joined by `!`.
    pub fn member(&self) -> Option<&'a [u8]> {
        self.origin.member()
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

/// A file, or a member of an archive, that is about to be searched.
#[derive(Clone, Copy)]
pub struct FileStart<'a> {
    pub(crate) origin: &'a Origin<'a>,
}

impl<'a> FileStart<'a> {
    /// The file, or the name of the reader.
    pub fn path(&self) -> &'a Path {
        &self.origin.name.path
    }

    /// What its records are. `None` for an archive, whose members each have their own format.
    pub fn format(&self) -> Option<Format> {
        self.origin.form.as_ref()?;
        Some(self.origin.preamble.as_ref().map_or(Format::Line, |preamble| preamble.layout.format()))
    }

    /// A table's header, without its line end.
    pub fn header(&self) -> Option<&'a [u8]> {
        Some(self.origin.preamble.as_ref()?.header()?.0.trim_ascii_end())
    }

    /// What stands before the first record of a table: its title, comments and header, with their line ends.
    pub fn preamble(&self) -> &'a [u8] {
        self.origin.preamble.as_ref().map_or(&[], |preamble| &preamble.skipped)
    }
}

/// What was selected in one file.
#[derive(Clone, Copy)]
pub struct FileTotals<'a> {
    pub(crate) origin: &'a Origin<'a>,
    pub(crate) selected: u64,
    pub(crate) matches: u64,
    /// All the records that were read, or pairs. Lines are counted only for a sink that gets their numbers.
    pub(crate) records: u64,
}

impl<'a> FileTotals<'a> {
    /// The file, or the name of the reader.
    pub fn path(&self) -> &'a Path {
        &self.origin.name.path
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
    pub(crate) found: bool,
    pub(crate) errors: u64,
    pub(crate) replacements: u64,
    pub(crate) files_changed: u64,
    pub(crate) engine: String,
}

impl Totals {
    pub(crate) fn of_search(found: bool, errors: u64, engine: String) -> Self {
        Self { found, errors, replacements: 0, files_changed: 0, engine }
    }

    /// Whether any record was selected, or any match replaced.
    pub fn found(&self) -> bool {
        self.found
    }

    /// The number of errors that went to the `on_notice` callback.
    pub fn errors(&self) -> u64 {
        self.errors
    }

    /// The number of matches that a [`Replacer`](super::Replacer) replaced.
    pub fn replacements(&self) -> u64 {
        self.replacements
    }

    /// The number of files in which it replaced any.
    pub fn files_changed(&self) -> u64 {
        self.files_changed
    }

    /// The engines that ran. It is for people to read, and may change.
    pub fn engine(&self) -> &str {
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

impl fmt::Debug for FileStart<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path().fmt(f)
    }
}

impl fmt::Debug for FileTotals<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} selected, {} matches", self.path().display(), self.selected, self.matches)
    }
}
