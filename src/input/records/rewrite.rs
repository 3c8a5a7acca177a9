//! Writing a record again with parts of its values replaced, each in its format's own escaping.

use std::ops::Range;

use super::block::{Value, widened};
use super::layout::{Layout, Syntax};
use super::spelling::{RawOffsets, Spelling};
use super::table::split::{Dialect, Quoting};
use super::{json, json_string};
use crate::unicode::is_continuation;
use crate::{Error, Result};

/// A part of a value's text, and what replaces it.
pub(crate) type Edit<'a> = (Range<usize>, &'a [u8]);

impl Layout {
    /// Appends what is to stand in the place of `value`, whose text is `text`. The edits are in order
    /// and do not overlap.
    pub(crate) fn respell(
        &self,
        record: &[u8],
        value: &Value,
        text: &[u8],
        edits: &[Edit],
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let raw = &record[widened(&value.raw)];
        match (value.spelling, &self.syntax) {
            (Spelling::Json | Spelling::Quoted | Spelling::Backslashed | Spelling::Zeek, _) => {
                splice(value.spelling, raw, edits, out)
            }
            (Spelling::Sequence, syntax) => {
                let is_read = matches!(syntax, Syntax::Fastq);
                sequence(raw, (text, &edited(text, edits)), is_read, self.terminator, out)
            }
            (Spelling::Bare, Syntax::Table(columns)) => {
                let (new, is_alone) = (edited(text, edits), raw.len() == record.trim_ascii_end().len());
                if columns.dialect.needs_quotes(text, &new, is_alone) {
                    in_quotes(columns.dialect.quoted_spelling(), &new, out)
                } else {
                    escape(Spelling::Bare, &new, out)
                }
            }
            (Spelling::Bare, Syntax::Fasta | Syntax::Fastq) => {
                let title = edited(text, edits);
                if title.iter().any(|byte| matches!(byte, b'\n' | b'\r')) {
                    return Err(Error::invalid("a line end cannot be written in a sequence's header"));
                }
                escape(Spelling::Bare, &title, out)
            }
            // A JSON number that is no number any more becomes a string.
            (Spelling::Bare, _) => {
                let text = edited(text, edits);
                if json::number_len(&text) == Some(text.len()) || matches!(&text[..], b"true" | b"false") {
                    escape(Spelling::Bare, &text, out)
                } else {
                    in_quotes(Spelling::Json, &text, out)
                }
            }
        }
    }

    /// Refuses a rewritten record that would not be read as it was meant. That can happen only in a
    /// table whose quotes may be text.
    pub(crate) fn check_rewritten(&self, old: &[u8], new: &[u8]) -> Result<()> {
        let Syntax::Table(columns) = &self.syntax else { return Ok(()) };
        let shape = |dialect: &Dialect, row: &[u8]| {
            let mut cells = Vec::new();
            dialect.split(row, true, &mut cells).map(|split| (split.len == row.len(), cells.len()))
        };
        let dialect = &columns.dialect;
        if dialect.quoting == Quoting::Strict || shape(dialect, old) == shape(dialect, new) {
            return Ok(());
        }
        Err(Error::invalid("the replacement holds a delimiter or a line end, and this row cannot quote it"))
    }
}

/// `text` with the edits, which are in order and do not overlap.
pub(crate) fn edited(text: &[u8], edits: &[Edit]) -> Vec<u8> {
    let (mut new, mut copied) = (Vec::with_capacity(text.len()), 0);
    for (place, replacement) in edits {
        new.extend_from_slice(&text[copied..place.start]);
        new.extend_from_slice(replacement);
        copied = place.end;
    }
    new.extend_from_slice(&text[copied..]);
    new
}

fn escape(spelling: Spelling, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
    match spelling {
        Spelling::Json => {
            let invalid =
                |_| Error::invalid("a replacement that is not valid UTF-8 cannot be written in JSON");
            json_string::write(str::from_utf8(text).map_err(invalid)?, out);
        }
        Spelling::Quoted => {
            text.iter().for_each(|&byte| out.extend(&[byte; 2][..1 + usize::from(byte == b'"')]))
        }
        Spelling::Backslashed | Spelling::Zeek => {
            for &byte in text {
                match (spelling, byte) {
                    (_, b'\\') | (Spelling::Backslashed, b'"') => out.extend([b'\\', byte]),
                    (Spelling::Zeek, ..b' ') => out.extend(format!("\\x{byte:02x}").bytes()),
                    _ => out.push(byte),
                }
            }
        }
        Spelling::Bare | Spelling::Sequence => out.extend_from_slice(text),
    }
    Ok(())
}

fn in_quotes(spelling: Spelling, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
    out.push(b'"');
    escape(spelling, text, out).map(|()| out.push(b'"'))
}

/// Replaces within the spelling, so that the escapes which no edit touches stay as they are.
fn splice(spelling: Spelling, raw: &[u8], edits: &[Edit], out: &mut Vec<u8>) -> Result<()> {
    let (mut offsets, mut copied) = (RawOffsets::default(), 0);
    offsets.fill(spelling, raw);
    for (place, replacement) in edits {
        let (place, exact) = offsets.of(place.clone());
        if !exact {
            return Err(Error::invalid("a match is a part of an escaped character, and cannot be replaced"));
        }
        out.extend_from_slice(&raw[copied..place.start]);
        escape(spelling, replacement, out)?;
        copied = place.end;
    }
    out.extend_from_slice(&raw[copied..]);
    Ok(())
}

/// A sequence that keeps its length keeps its lines. Another is wrapped again at the width it had.
fn sequence(
    raw: &[u8],
    (old, new): (&[u8], &[u8]),
    is_read: bool,
    terminator: u8,
    out: &mut Vec<u8>,
) -> Result<()> {
    if let Some(byte) =
        new.iter().find(|byte| byte.is_ascii_whitespace() || b">;@+".contains(byte) && !old.contains(byte))
    {
        return Err(Error::invalid(format!("'{}' cannot be written in a sequence", byte.escape_ascii())));
    }
    let mut lines = Vec::new();
    Spelling::Sequence.decode(raw, |place, _| lines.extend((!place.is_empty()).then_some(place)));
    if new.len() == old.len() {
        let (mut copied, mut rest) = (0, new);
        for line in lines {
            out.extend_from_slice(&raw[copied..line.start]);
            out.extend_from_slice(take_line(&mut rest, line.len()));
            copied = line.end;
        }
        out.extend_from_slice(&raw[copied..]);
        return Ok(());
    }
    if is_read {
        return Err(Error::invalid(
            "the replacement changes the read's length, so its qualities would not fit",
        ));
    }
    let body = lines.first().map_or(0, |first| first.start)..lines.last().map_or(0, |last| last.end);
    if raw[body.clone()].contains(&b';') {
        return Err(Error::invalid("the sequence has a comment inside it, and cannot be wrapped again"));
    }
    let between =
        if raw[body.clone()].windows(2).any(|pair| pair == b"\r\n") { b"\r\n" } else { &[terminator][..] };
    let width = raw[body.clone()].split(|&byte| byte == terminator).map(|line| line.trim_ascii().len()).max();
    let width = width.filter(|_| raw[body.clone()].contains(&terminator)).unwrap_or(usize::MAX);
    out.extend_from_slice(&raw[..body.start]);
    let mut rest = new;
    while !rest.is_empty() {
        out.extend_from_slice(take_line(&mut rest, width));
        out.extend_from_slice(if rest.is_empty() { &[] } else { between });
    }
    out.extend_from_slice(&raw[body.end..]);
    Ok(())
}

/// Takes `width` bytes off `rest`, and the remainder of a character that they would cut.
fn take_line<'a>(rest: &mut &'a [u8], width: usize) -> &'a [u8] {
    let cut = (width..rest.len()).find(|&at| !is_continuation(rest[at])).unwrap_or(rest.len());
    rest.split_off(..cut).unwrap_or_default()
}
