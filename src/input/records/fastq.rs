//! FASTQ (Cock et al., 2010): a title that begins with `@`, a sequence, a line that begins with `+`,
//! and a quality for each base. The qualities have as many lines as the sequence, usually one.

use std::ops::Range;

use super::block::Block;
use super::fasta::{is_bases, name};
use super::spelling::Spelling;
use super::text::{line_at, mark_len};
use crate::{Error, Setting};

/// The lines at the start of a text that belong together.
pub(in crate::input) struct Item {
    /// With the last terminator, if there is one.
    pub len: usize,
    pub lines: usize,
    pub kind: Kind,
}

pub(in crate::input) enum Kind {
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

/// The lines of a text, one by one.
struct Lines<'a> {
    text: &'a [u8],
    terminator: u8,
    at_end: bool,
    at: usize,
    taken: usize,
}

impl<'a> Lines<'a> {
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
    fn item(&self, kind: Kind) -> Option<Item> {
        Some(Item { len: self.at, lines: self.taken, kind })
    }
}

/// What `text` begins with, or `None` if more text must come first. With `at_end`, none will.
#[inline]
pub(in crate::input) fn first(text: &[u8], terminator: u8, at_end: bool) -> Option<Item> {
    let mut lines = Lines { text, terminator, at_end, at: 0, taken: 0 };
    match lines.take().map(|title| &title[mark_len(title)..])? {
        [] => return lines.item(Kind::Blank),
        [b'@', ..] => {}
        _ => return lines.item(Kind::Broken(Flaw::NoTitle)),
    }
    let (start, mut bases) = (lines.at, 0);
    loop {
        match lines.peek()? {
            None | Some(b'@') => return lines.item(Kind::Broken(Flaw::CutShort)),
            Some(b'+') => break,
            Some(_) => bases += lines.take()?.len(),
        }
    }
    let (sequence, height) = (lines.since(start), lines.taken - 1);
    lines.take()?;
    let (start, mut qualities) = (lines.at, 0);
    let mut last = (lines.at, lines.taken);
    for _ in 0..height {
        if lines.peek()?.is_none() {
            break;
        }
        last = (lines.at, lines.taken);
        qualities += lines.take()?.len();
    }
    if qualities == bases {
        return lines.item(Kind::Read { sequence, quality: lines.since(start) });
    }
    // Qualities may begin with `@` too, but only a title is followed by a line that does not.
    if qualities == 0 || text[last.0] == b'@' && lines.peek()?.is_some_and(|next| next != b'@') {
        if qualities > 0 {
            (lines.at, lines.taken) = last;
        }
        return lines.item(Kind::Broken(Flaw::CutShort));
    }
    lines.item(Kind::Broken(Flaw::Lengths { bases, qualities }))
}

/// Whether a text is FASTQ, by its first bytes. They may end inside a long read.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut lines = head.split(|&byte| byte == b'\n');
    let has_bases =
        lines.next().is_some_and(|title| title.starts_with(b"@")) && lines.next().is_some_and(is_bases);
    has_bases
        && match first(head, b'\n', false) {
            Some(item) => matches!(item.kind, Kind::Read { .. }),
            None => lines.next().map_or(head.len() > 1000, |third| third.starts_with(b"+")),
        }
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
pub(super) fn parse(text: &[u8], len: usize, terminator: u8, block: &mut Block) {
    for (start, whole, item) in items(text, len, terminator) {
        match item.kind {
            Kind::Blank => block.lines += 1,
            Kind::Broken(flaw) => block.end_broken(item.lines, || flaw.error(whole)),
            Kind::Read { sequence, .. } => {
                block.push_value(whole, sequence, Spelling::Sequence, 0);
                let len = whole.strip_suffix(&[terminator]).unwrap_or(whole).len();
                block.end_record(start..start + len, item.lines);
            }
        }
    }
}
