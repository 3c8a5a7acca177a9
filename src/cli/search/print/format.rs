//! The bytes of the output.

use std::io::{self, Write};

use serde_json::json;

use super::{Line, Printer, SELECTED};
use crate::cli::output::{self, Text};
use crate::cli::search::colors::Role;
use crate::cli::search::{Report, Span};

impl Printer<'_> {
    #[inline]
    pub(super) fn paint(&mut self, role: Role, text: &[u8]) -> io::Result<()> {
        match &self.plan.colors {
            Some(colors) => colors.paint(role, text, self.out),
            None => self.out.write_all(text),
        }
    }

    /// The file's name, then a NUL or `separator`.
    fn file_name(&mut self, separator: u8) -> io::Result<()> {
        let name = std::mem::take(&mut self.file.name);
        let painted = self.paint(Role::FileName, name.as_os_str().as_encoded_bytes());
        self.file.name = name;
        painted?;
        match separator {
            _ if self.plan.null => self.out.write_all(b"\0"),
            b'\n' => self.out.write_all(b"\n"),
            _ => self.paint(Role::Separator, &[separator]),
        }
    }

    pub(super) fn summary(&mut self, count: Option<u64>) -> io::Result<()> {
        let path = Text(self.file.name.as_os_str().as_encoded_bytes());
        match (count, self.plan.json) {
            (Some(count), true) => self.out.json(&json!({ "path": path, "count": count })),
            (None, true) => self.out.json(&json!({ "path": path })),
            (None, false) => self.file_name(b'\n'),
            (Some(count), false) if self.file.named => {
                self.file_name(SELECTED).and_then(|()| self.out.row(&[&count]))
            }
            (Some(count), false) => self.out.row(&[&count]),
        }
    }

    #[inline]
    fn head(&mut self, line: Line, separator: u8) -> io::Result<()> {
        if self.file.named {
            self.file_name(separator)?;
        }
        let fields = [
            (self.plan.line_number, Role::LineNumber, line.number),
            (self.plan.byte_offset, Role::ByteOffset, line.offset),
        ];
        for (_, role, number) in fields.into_iter().filter(|field| field.0) {
            self.paint(role, itoa::Buffer::new().format(number).as_bytes())?;
            self.paint(Role::Separator, &[separator])?;
        }
        Ok(())
    }

    /// `text`, then the labels of `spans`, then the terminator. The labels go before a final CR.
    #[inline]
    fn tail(&mut self, text: &[u8], spans: &[Span]) -> io::Result<()> {
        let mut rest = text;
        if let Report::Lines { annotate: true } = self.report {
            let body = text.strip_suffix(b"\r").unwrap_or(text);
            self.out.write_all(body)?;
            rest = &text[body.len()..];
            for span in spans {
                self.out.write_all(b"\t")?;
                output::escape(self.matcher.label(span.id), self.out.is_terminal(), self.out)?;
            }
        }
        self.out.write_all(rest)?;
        self.out.write_all(&[self.plan.terminator])
    }

    #[inline]
    pub(super) fn only_match(&mut self, line: Line, span: Span, separator: u8) -> io::Result<()> {
        if span.start == span.end {
            return Ok(());
        }
        let part = line.part(span);
        self.head(part, separator)?;
        self.paint(if separator == SELECTED { Role::SelectedMatch } else { Role::ContextMatch }, part.text)?;
        self.tail(b"", &[span])
    }

    /// Selects and prints `lines`, where the plan prints plainly. It spares the tests for each line.
    pub(in crate::cli::search) fn plain_lines<'l>(
        &mut self,
        lines: impl ExactSizeIterator<Item = Line<'l>>,
    ) -> io::Result<()> {
        if !self.admit(lines.len() as u64) {
            return Ok(());
        }
        let (plan, out) = (self.plan, &mut *self.out);
        let name = self.file.named.then(|| self.file.name.as_os_str().as_encoded_bytes());
        let name = name.map(|name| [name, &[if plan.null { 0 } else { SELECTED }]].concat());
        let mut digits = itoa::Buffer::new();
        for line in lines {
            name.iter().try_for_each(|name| out.write_all(name))?;
            for (shown, number) in [(plan.line_number, line.number), (plan.byte_offset, line.offset)] {
                if shown {
                    out.write_all(digits.format(number).as_bytes())?;
                    out.write_all(&[SELECTED])?;
                }
            }
            out.write_all(line.text)?;
            out.write_all(&[plan.terminator])?;
        }
        Ok(())
    }

    pub(super) fn whole_line(&mut self, line: Line, spans: &[Span], separator: u8) -> io::Result<()> {
        self.head(line, separator)?;
        let Some(colors) = &self.plan.colors else { return self.tail(line.text, spans) };
        let match_role = if separator == SELECTED { Role::SelectedMatch } else { Role::ContextMatch };
        let as_selected = (separator == SELECTED) != (self.plan.invert && colors.reversed);
        let line_role = if as_selected { Role::SelectedLine } else { Role::ContextLine };
        let mut done = 0;
        for span in spans.iter().filter(|_| colors.has(match_role)) {
            // Matches may overlap and, in a damaged set, pass the line's end.
            let (start, end) = (span.start.max(done), span.end.min(line.text.len()));
            if start < end {
                colors.start(line_role, self.out)?;
                self.out.write_all(&line.text[done..start])?;
                colors.paint(match_role, &line.text[start..end], self.out)?;
                done = end;
            }
        }
        let body = &line.text[done..line.text.strip_suffix(b"\r").unwrap_or(line.text).len().max(done)];
        if colors.has(line_role) && !body.is_empty() {
            colors.paint(line_role, body, self.out)?;
            done += body.len();
        }
        self.tail(&line.text[done..], spans)
    }
}
