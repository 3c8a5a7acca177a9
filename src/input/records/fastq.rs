//! FASTQ (Cock et al., 2010): a title that begins with `@`, a sequence, a line that begins with `+`,
//! and a quality for each base. Each usually has one line, but both may be wrapped, at different widths.

use std::ops::Range;

use super::block::Block;
use super::fasta::{name, push_values};
use super::text::{line_at, mark_len};
use crate::{Error, Setting};

/// The lines at the start of a text that belong together.
pub(in crate::input) struct Item {
    /// With the last terminator, if there is one.
    pub len: usize,
    pub lines: usize,
    pub content: Content,
}

pub(in crate::input) enum Content {
    /// An empty line, or a comment between reads.
    Blank,
    /// The places of the sequence and of the qualities, without their last terminators.
    Read {
        sequence: Range<usize>,
        quality: Range<usize>,
    },
    Broken(Flaw),
}

#[derive(Clone, Copy)]
pub(in crate::input) enum Flaw {
    NoTitle,
    CutShort,
    Lengths { bases: usize, qualities: usize },
}

impl Flaw {
    pub(in crate::input) fn error(self, record: &[u8]) -> Error {
        let name = format!("{:.80}", String::from_utf8_lossy(name(record)));
        let error = Error::syntax(match self {
            Self::NoTitle => "a FASTQ record must begin with '@'".into(),
            Self::CutShort => format!("the read '{name}' is cut short"),
            Self::Lengths { bases, qualities } => {
                format!("the read '{name}' has {bases} bases, but {qualities} qualities")
            }
        });
        if record.starts_with(b">") {
            return error.map_message(|message| message.remedy("for FASTA use {=fasta}", [Setting::Format]));
        }
        error
    }
}

/// Gives the lines of a text, one by one.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    text: &'a [u8],
    terminator: u8,
    at_end: bool,
    at: usize,
    taken: usize,
}

impl<'a> Cursor<'a> {
    /// The first byte of the next line, or `Some(None)` at the end of the file. `None` if more text
    /// must come first.
    #[inline]
    fn peek(&self) -> Option<Option<u8>> {
        let first = self.text.get(self.at).copied();
        (first.is_some() || self.at_end).then_some(first)
    }

    /// The next line without white space at its end, or `None` if more text must come first.
    #[inline]
    fn take(&mut self) -> Option<&'a [u8]> {
        let line = line_at(self.text, self.at, self.terminator);
        let end = self.at + line.len();
        (self.at, self.taken) = (self.text.len().min(end + 1), self.taken + 1);
        (end < self.text.len() || self.at_end).then(|| line.trim_ascii_end())
    }

    /// From `start` to the end of the last line that was taken.
    #[inline]
    fn since(&self, start: usize) -> Range<usize> {
        let taken = &self.text[start..self.at];
        start..self.at - usize::from(taken.last() == Some(&self.terminator))
    }

    #[inline]
    fn item(&self, content: Content) -> Option<Item> {
        Some(Item { len: self.at, lines: self.taken, content })
    }
}

/// What `text` begins with, or `None` if more text must come first. With `at_end`, none will.
#[inline]
pub(in crate::input) fn first(text: &[u8], terminator: u8, at_end: bool) -> Option<Item> {
    let mut lines = Cursor { text, terminator, at_end, at: 0, taken: 0 };
    match lines.take().map(|title| &title[mark_len(title)..])? {
        [] | [b'#', ..] => return lines.item(Content::Blank),
        [b'@', ..] => {}
        _ => return lines.item(Content::Broken(Flaw::NoTitle)),
    }
    let (start, mut bases) = (lines.at, 0);
    loop {
        match lines.peek()? {
            None | Some(b'@') => return lines.item(Content::Broken(Flaw::CutShort)),
            Some(b'+') => break,
            Some(_) => bases += lines.take()?.len(),
        }
    }
    let (sequence, height) = (lines.since(start), lines.taken - 1);
    lines.take()?;
    let (start, mut qualities) = (lines.at, 0);
    let above_qualities = lines;
    let mut last = (lines.at, lines.taken);
    for _ in 0..height {
        if lines.peek()?.is_none() {
            break;
        }
        last = (lines.at, lines.taken);
        qualities += lines.take()?.len();
    }
    if qualities == bases {
        return lines.item(Content::Read { sequence, quality: lines.since(start) });
    }
    if let Some(lines) = qualities_of_any_height(above_qualities, bases)? {
        return lines.item(Content::Read { sequence, quality: lines.since(start) });
    }
    // Qualities may begin with `@` too, but only a title is followed by a line that does not.
    if qualities == 0 || text[last.0] == b'@' && lines.peek()?.is_some_and(|next| next != b'@') {
        if qualities > 0 {
            (lines.at, lines.taken) = last;
        }
        return lines.item(Content::Broken(Flaw::CutShort));
    }
    lines.item(Content::Broken(Flaw::Lengths { bases, qualities }))
}

/// Takes the qualities of `bases` bases from any number of lines, and gives the place after them. The outer
/// `None` means that more text must come first.
///
/// A read that was cut short must not swallow the next one. So the lines must be wrapped at one width, add up
/// exactly, and be followed by a title or by nothing.
#[cold]
fn qualities_of_any_height(mut lines: Cursor, bases: usize) -> Option<Option<Cursor>> {
    let mut width = None;
    let mut left = bases;
    while left > 0 {
        if lines.peek()?.is_none() {
            return Some(None);
        }
        let line = lines.take()?;
        let width = *width.get_or_insert(line.len());
        let is_next_read = line == b"+" && left > 1;
        if line.is_empty() || is_next_read || line.len() != width.min(left) || line.contains(&b' ') {
            return Some(None);
        }
        left -= line.len();
    }
    Some(matches!(lines.peek()?, None | Some(b'@' | b'\n' | b'\r')).then_some(lines))
}

/// The length of the whole records in `text`. A quality line may look like a title, so only reading
/// from the start tells.
pub(super) fn whole_len(text: &[u8], terminator: u8) -> usize {
    let mut len = 0;
    while let Some(item) = first(&text[len..], terminator, false) {
        len += item.len;
    }
    len
}

/// Each item in the first `len` bytes of `text`, with its offset and its bytes. The rest of `text`
/// is what follows them.
#[inline]
pub(in crate::input) fn items(
    text: &[u8],
    len: usize,
    terminator: u8,
) -> impl Iterator<Item = (usize, &[u8], Item)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let item = first(&text[next..], terminator, true).filter(|_| next < len)?;
        let start = next;
        next += item.len;
        Some((start, &text[start..next], item))
    })
}

/// Adds the records in the first `len` bytes of `text` to `block`.
pub(super) fn parse(text: &[u8], len: usize, terminator: u8, fields: &[String], block: &mut Block) {
    for (start, whole, item) in items(text, len, terminator) {
        match item.content {
            Content::Blank => block.lines += 1,
            Content::Broken(flaw) => {
                block.end_broken(start..start + item.len, item.lines, || flaw.error(whole))
            }
            Content::Read { sequence, .. } => {
                push_values(whole, sequence, fields, block);
                let len = whole.strip_suffix(&[terminator]).unwrap_or(whole).len();
                block.end_record(start..start + len, item.lines);
            }
        }
    }
}
