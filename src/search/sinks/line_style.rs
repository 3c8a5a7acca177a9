//! How a [`Printer`](super::Printer) writes one record or match, with its prefix and its colours.

use std::io::{self, Write};

use super::annotation::{Standing, annotated};
use super::colors::{Colors, Role};
use super::escape::escape;
use crate::search::formatter::{Formatter, OfStream, SelectedLines};
use crate::search::results::{Found, Line, Origin, Record};

/// What follows the name and the numbers of a selected line, and of a context line.
pub(super) const SELECTED: u8 = b':';
pub(super) const CONTEXT: u8 = b'-';

#[derive(Clone, Debug, Default)]
pub(super) struct LineStyle {
    pub file_names: Option<bool>,
    /// Being a member of an archive is no reason to print a name.
    pub hides_lone_archive: bool,
    pub line_numbers: bool,
    pub byte_offsets: bool,
    pub null: bool,
    pub labels: bool,
    pub annotates: bool,
    /// A line is written once for each match, after the match's column.
    pub columns: bool,
    /// A longer record is left out.
    pub max_len: Option<usize>,
    pub terminal: bool,
    pub colors: Option<Colors>,
}

impl LineStyle {
    pub(super) fn shows_matches(&self) -> bool {
        self.labels || self.annotates || self.columns || self.colors.is_some()
    }

    pub(super) fn is_named(&self, origin: &Origin) -> bool {
        let is_named_member = origin.name.member.is_some() && !self.hides_lone_archive;
        self.file_names.unwrap_or(origin.name.is_one_of_several || is_named_member)
    }

    #[inline]
    pub(super) fn paint(&self, role: Role, text: &[u8], out: &mut impl Write) -> io::Result<()> {
        match &self.colors {
            Some(colors) => colors.paint(role, text, out),
            None => out.write_all(text),
        }
    }

    /// The file's name, then a NUL or `separator`.
    pub(super) fn file_name(&self, origin: &Origin, separator: u8, out: &mut impl Write) -> io::Result<()> {
        self.paint(Role::FileName, origin.name.shown().as_os_str().as_encoded_bytes(), out)?;
        match separator {
            _ if self.null => out.write_all(b"\0"),
            b'\n' => out.write_all(b"\n"),
            _ => self.paint(Role::Separator, &[separator], out),
        }
    }

    /// The name and the numbers that precede a line.
    #[inline]
    fn prefix(
        &self,
        origin: &Origin,
        line: Line,
        column: Option<u64>,
        separator: u8,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if self.is_named(origin) {
            self.file_name(origin, separator, out)?;
        }
        let fields = [
            (self.line_numbers, Role::LineNumber, line.number),
            (column.is_some(), Role::LineNumber, column.unwrap_or(0)),
            (self.byte_offsets, Role::ByteOffset, line.offset),
        ];
        for (_, role, number) in fields.into_iter().filter(|field| field.0) {
            self.paint(role, itoa::Buffer::new().format(number).as_bytes(), out)?;
            self.paint(Role::Separator, &[separator], out)?;
        }
        Ok(())
    }

    /// `text`, then the labels of `ids`, then the terminator. The labels go before a final CR.
    #[inline]
    fn end_line(
        &self,
        origin: &Origin,
        text: &[u8],
        ids: impl Iterator<Item = usize>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let mut rest = text;
        if self.labels {
            let body = text.strip_suffix(b"\r").unwrap_or(text);
            out.write_all(body)?;
            rest = &text[body.len()..];
            for label in ids.map(|id| origin.target.label(id)) {
                out.write_all(b"\t")?;
                escape(if label.is_empty() { b"-" } else { label }, self.terminal, out)?;
            }
        }
        out.write_all(rest)?;
        out.write_all(&[origin.terminator])
    }

    #[inline]
    pub(super) fn only_match(&self, found: &Found, separator: u8, out: &mut impl Write) -> io::Result<()> {
        if found.text().is_empty() {
            return Ok(());
        }
        self.prefix(found.origin, found.part, None, separator, out)?;
        let role = if separator == SELECTED { Role::SelectedMatch } else { Role::ContextMatch };
        self.paint(role, found.text(), out)?;
        self.end_line(found.origin, b"", [found.id].into_iter(), out)
    }

    /// Writes a record, with its annotation if there is to be one.
    #[inline]
    pub(super) fn whole(&self, record: &Record, standing: Standing, out: &mut impl Write) -> io::Result<()> {
        // `--rest` brings most of a file here line by line, so the plainest case comes first.
        if self.copies_lines(OfStream(record.origin)) {
            out.write_all(record.line.text)?;
            return out.write_all(&[record.origin.terminator]);
        }
        let separator = if standing == Standing::Other { CONTEXT } else { SELECTED };
        let Some(set) = record.origin.target.set().filter(|_| self.annotates) else {
            return self.as_it_is(record, separator, out);
        };
        let text = annotated(record, set, standing, self.terminal);
        // An annotation may move the matches, so they get no colour.
        self.as_it_is(
            &Record { line: Line { text: &text, ..record.line }, spans: &[], ..*record },
            separator,
            out,
        )
    }

    fn as_it_is(&self, record: &Record, separator: u8, out: &mut impl Write) -> io::Result<()> {
        let Record { origin, line, spans, .. } = *record;
        if !self.columns || separator == CONTEXT {
            self.prefix(origin, line, None, separator, out)?;
            return self.body(record, separator, out);
        }
        // A line that an inverted search selects has no match, but an editor needs a column.
        for start in spans.iter().map(|span| span.start).chain(spans.is_empty().then_some(0)) {
            self.prefix(origin, line, Some(start as u64 + 1), separator, out)?;
            self.body(record, separator, out)?;
        }
        Ok(())
    }

    /// A record's text, with its colours and its terminator.
    fn body(&self, record: &Record, separator: u8, out: &mut impl Write) -> io::Result<()> {
        let Record { origin, line, spans, .. } = *record;
        if self.max_len.is_some_and(|most| line.text.strip_suffix(b"\r").unwrap_or(line.text).len() > most) {
            let kind = if separator == SELECTED { "matching" } else { "context" };
            write!(out, "[Omitted long {kind} line]")?;
            return out.write_all(&[origin.terminator]);
        }
        let mut done = 0;
        if let Some(colors) = &self.colors {
            let match_role = if separator == SELECTED { Role::SelectedMatch } else { Role::ContextMatch };
            let as_selected = (separator == SELECTED) != (origin.inverted && colors.reversed);
            let line_role = if as_selected { Role::SelectedLine } else { Role::ContextLine };
            for span in spans.iter().filter(|_| colors.has(match_role)) {
                // Matches may overlap and, in a damaged set, pass the line's end.
                let painted = span.start.max(done)..span.end.min(line.text.len());
                if !painted.is_empty() {
                    colors.start(line_role, out)?;
                    out.write_all(&line.text[done..painted.start])?;
                    done = painted.end;
                    colors.paint(match_role, &line.text[painted], out)?;
                }
            }
            let body = &line.text[done..line.text.strip_suffix(b"\r").unwrap_or(line.text).len().max(done)];
            if colors.has(line_role) && !body.is_empty() {
                colors.paint(line_role, body, out)?;
                done += body.len();
            }
        }
        self.end_line(origin, &line.text[done..], spans.iter().map(|span| span.id as usize), out)
    }
}

impl Formatter for LineStyle {
    fn record(&self, record: &Record, out: &mut Vec<u8>) -> io::Result<()> {
        self.whole(record, Standing::Selected, out)
    }

    fn unselected(&self, record: &Record, out: &mut Vec<u8>) -> io::Result<()> {
        self.whole(record, Standing::Other, out)
    }

    fn matched(&self, found: &Found, out: &mut Vec<u8>) -> io::Result<()> {
        self.only_match(found, SELECTED, out)
    }

    fn lines(&self, lines: SelectedLines, out: &mut Vec<u8>) -> io::Result<()> {
        if self.shows_matches() || self.max_len.is_some() {
            return lines.records().try_for_each(|record| self.record(&record, out));
        }
        let mut name = Vec::new();
        if self.is_named(lines.origin) {
            self.file_name(lines.origin, SELECTED, &mut name)?;
        }
        let mut digits = itoa::Buffer::new();
        for Record { line, .. } in lines.records() {
            if !name.is_empty() {
                out.extend_from_slice(&name);
            }
            for (is_shown, number) in [(self.line_numbers, line.number), (self.byte_offsets, line.offset)] {
                if is_shown {
                    out.extend_from_slice(digits.format(number).as_bytes());
                    out.push(SELECTED);
                }
            }
            out.extend_from_slice(line.text);
            out.push(lines.origin.terminator);
        }
        Ok(())
    }

    fn copies_lines(&self, OfStream(origin): OfStream) -> bool {
        !(self.is_named(origin)
            || self.line_numbers
            || self.byte_offsets
            || self.max_len.is_some()
            || self.shows_matches())
    }
}
