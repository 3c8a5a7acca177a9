//! FASTA: a header line that begins with `>`, then a sequence wrapped over any number of lines.

use std::ops::Range;

use super::block::{Block, FaultKind};
use super::spelling::Spelling;
use super::text::{line_at, mark_len, whole_lines};
use crate::simd::{count_byte, find_any, find_byte, rfind_byte};
use crate::{Cause, Error, Message, Setting};

pub(crate) const GAPS: &str = "the sequence has gaps (- or .), as in an alignment; a gap is searched like a letter, so a match across one is missed";

/// What follows the `>`, if `line` is a header.
pub(in crate::input) fn header(line: &[u8]) -> Option<&[u8]> {
    line[mark_len(line)..].strip_prefix(b">")
}

/// A record's name: the first word after the `>` or `@` that begins it.
pub(crate) fn name(record: &[u8]) -> &[u8] {
    let title = record.get(mark_len(record) + 1..).unwrap_or_default();
    let title = &title[title.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..];
    title.split(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// The fields that a record of FASTA or FASTQ has.
pub(super) const FIELDS: [&str; 3] = ["name", "header", "sequence"];

/// Adds the values of `record`, whose sequence lies at `sequence`, to `block`. Without `fields`, the sequence
/// is its one value.
#[inline]
pub(super) fn push_values(record: &[u8], sequence: Range<usize>, fields: &[String], block: &mut Block) {
    if fields.is_empty() {
        return block.push_value(record, sequence, Spelling::Sequence, 0);
    }
    let [of_name, of_header, of_sequence] = FIELDS.map(|name| fields.iter().position(|field| field == name));
    [of_name, of_header, of_sequence].into_iter().flatten().for_each(|index| block.present[index] = true);
    let title = record[..sequence.start].trim_ascii_end();
    let after_mark = mark_len(title) + 1;
    // The header holds the name, so a match in both would be reported twice.
    if let Some(index) = of_header {
        block.push_value(record, after_mark..title.len(), Spelling::Bare, index);
    } else if let Some(index) = of_name {
        let start = title.len() - title[after_mark..].trim_ascii_start().len();
        block.push_value(record, start..start + name(title).len(), Spelling::Bare, index);
    }
    if let Some(index) = of_sequence {
        block.push_value(record, sequence, Spelling::Sequence, index);
    }
}

/// Why a line above the first header is wrong, unless it is blank or a comment.
pub(in crate::input) fn stray(line: &[u8]) -> Option<Error> {
    if matches!(line[mark_len(line)..].trim_ascii(), [] | [b';' | b'#', ..]) {
        return None;
    }
    let mut message = Message::new(Cause::Syntax, "a FASTA record must begin with '>'");
    if line.starts_with(b"@") {
        message = message.remedy("for FASTQ use {=fastq}", [Setting::Format]);
    }
    Some(Error::invalid(message))
}

/// Whether a line could be part of a sequence.
pub(super) fn is_bases(line: &[u8]) -> bool {
    let line = line.trim_ascii_end();
    !line.is_empty() && line.iter().all(|byte| byte.is_ascii_alphabetic() || b"-.*".contains(byte))
}

/// The start of the line that the `>` at `at` begins, if it begins one other than the first.
fn header_start(text: &[u8], at: usize, terminator: u8) -> Option<usize> {
    let before = text[..at].strip_suffix("\u{FEFF}".as_bytes()).unwrap_or(&text[..at]);
    (before.last() == Some(&terminator)).then_some(before.len())
}

/// The length of the first record of `text`, or of its first line if that is no header.
pub(super) fn first_len(text: &[u8], terminator: u8) -> Option<usize> {
    if header(text).is_none() {
        return find_byte(terminator, text).map(|at| at + 1);
    }
    next_header(text, terminator)
}

/// The start of the first header that follows a line end.
pub(super) fn next_header(text: &[u8], terminator: u8) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + find_byte(b'>', &text[from..])?;
        match header_start(text, at, terminator) {
            None => from = at + 1,
            next => return next,
        }
    }
}

/// The length of the whole records in `text`. Only the next header shows that a record has ended.
pub(super) fn whole_len(text: &[u8], terminator: u8) -> usize {
    let mut end = text.len();
    while let Some(at) = rfind_byte(b'>', &text[..end]) {
        match header_start(text, at, terminator) {
            Some(start) => return start,
            None => end = at,
        }
    }
    if header(text).is_some() { 0 } else { whole_lines(text, terminator) }
}

/// Adds the records of `text` to `block`.
pub(super) fn parse(text: &[u8], terminator: u8, fields: &[String], block: &mut Block) {
    let mut start = 0;
    let mut has_gaps = false;
    while start < text.len() {
        let rest = &text[start..];
        let whole = &rest[..first_len(rest, terminator).unwrap_or(rest.len())];
        let record = whole.strip_suffix(&[terminator]).unwrap_or(whole);
        if header(record).is_some() {
            let sequence = record.len().min(line_at(record, 0, terminator).len() + 1)..record.len();
            let decoded = block.text.len();
            push_values(record, sequence, fields, block);
            if !has_gaps && fields.is_empty() && find_any(*b"-.", &block.text[decoded..]).is_some() {
                has_gaps = true;
                block.note(FaultKind::Doubt(GAPS));
            }
            block.end_record(start..start + record.len(), count_byte(terminator, record) + 1);
        } else if let Some(error) = stray(record) {
            block.end_broken(start..start + whole.len(), 1, || error);
        } else {
            block.lines += 1;
        }
        start += whole.len();
    }
}
