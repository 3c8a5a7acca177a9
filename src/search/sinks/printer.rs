//! Printing results as grep does.

use std::io::{self, Write};

use super::colors::{Colors, Role};
use super::escape::escape;
use super::report::{Report, Summary};
use crate::search::results::{FileTotals, Found, Line, Origin, Record};
use crate::search::sink::{Batch, Hints, Sink, Wants};

/// What follows the name and the numbers of a selected line, and of a context line.
const SELECTED: u8 = b':';
const CONTEXT: u8 = b'-';

/// Writes what `grep` would. A table's header precedes its first selected row. Give it a buffered
/// writer.
///
/// ```
/// use strawl::search::{Printer, Searcher};
///
/// let (set, mut out) = (strawl::find::Set::new(["owl"])?, Vec::new());
/// let table = &b"id,text\n1,a fox\n2,an owl\n"[..];
/// Searcher::new(&set).field("text").search_reader("table", table, &mut Printer::new(&mut out))?;
/// assert_eq!(out, b"id,text\n2,an owl\n");
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Printer<W> {
    out: W,
    report: Report,
    file_names: Option<bool>,
    line_numbers: bool,
    byte_offsets: bool,
    null: bool,
    labels: bool,
    terminal: bool,
    group_separator: Option<Vec<u8>>,
    colors: Option<Colors>,
    /// The last header that was printed without a file's name.
    last_header: Option<Vec<u8>>,
}

impl<W: Write + Send> Printer<W> {
    /// Writes the selected records to `out`.
    pub fn new(out: W) -> Self {
        let (report, file_names, line_numbers, byte_offsets, null, labels, terminal) = Default::default();
        let (group_separator, colors, last_header) = (Some(b"--".to_vec()), None, None);
        Self {
            out,
            report,
            file_names,
            line_numbers,
            byte_offsets,
            null,
            labels,
            terminal,
            group_separator,
            colors,
            last_header,
        }
    }

    /// Says what to write.
    pub fn report(self, report: Report) -> Self {
        Self { report, ..self }
    }

    /// Writes file names always or never. By default it does if there may be several files.
    pub fn file_names(self, file_names: bool) -> Self {
        Self { file_names: Some(file_names), ..self }
    }

    /// Writes the number of each record's first line.
    pub fn line_numbers(self, line_numbers: bool) -> Self {
        Self { line_numbers, ..self }
    }

    /// Writes the offset in the file of each record or match.
    pub fn byte_offsets(self, byte_offsets: bool) -> Self {
        Self { byte_offsets, ..self }
    }

    /// Ends each file name with a NUL.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn null(self, null: bool) -> Self {
        Self { null, ..self }
    }

    /// Appends a tab and a label for each match: its pattern, or its network's label or `-`.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn labels(self, labels: bool) -> Self {
        Self { labels, ..self }
    }

    /// Says that the writer is a terminal, for which the control characters in labels are escaped.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn terminal(self, terminal: bool) -> Self {
        Self { terminal, ..self }
    }

    /// Writes this line, or none, between groups with context. The default is `--`.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn group_separator(self, separator: Option<&[u8]>) -> Self {
        Self { group_separator: separator.map(<[u8]>::to_vec), ..self }
    }

    /// Colours the output. `settings` is written as `GREP_COLORS` is, and may be empty.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn colors(self, settings: &str) -> Self {
        Self { colors: Some(Colors::new(settings)), ..self }
    }

    fn is_named(&self, origin: &Origin) -> bool {
        self.file_names.unwrap_or(origin.is_one_of_several)
    }

    #[inline]
    fn paint(&mut self, role: Role, text: &[u8]) -> io::Result<()> {
        match &self.colors {
            Some(colors) => colors.paint(role, text, &mut self.out),
            None => self.out.write_all(text),
        }
    }

    /// The file's name, then a NUL or `separator`.
    fn file_name(&mut self, origin: &Origin, separator: u8) -> io::Result<()> {
        self.paint(Role::FileName, origin.path.as_os_str().as_encoded_bytes())?;
        match separator {
            _ if self.null => self.out.write_all(b"\0"),
            b'\n' => self.out.write_all(b"\n"),
            _ => self.paint(Role::Separator, &[separator]),
        }
    }

    /// The name and the numbers that precede a line.
    #[inline]
    fn prefix(&mut self, origin: &Origin, line: Line, separator: u8) -> io::Result<()> {
        if self.is_named(origin) {
            self.file_name(origin, separator)?;
        }
        let fields = [
            (self.line_numbers, Role::LineNumber, line.number),
            (self.byte_offsets, Role::ByteOffset, line.offset),
        ];
        for (_, role, number) in fields.into_iter().filter(|field| field.0) {
            self.paint(role, itoa::Buffer::new().format(number).as_bytes())?;
            self.paint(Role::Separator, &[separator])?;
        }
        Ok(())
    }

    /// `text`, then the labels of `ids`, then the terminator. The labels go before a final CR.
    #[inline]
    fn end_line(&mut self, origin: &Origin, text: &[u8], ids: impl Iterator<Item = usize>) -> io::Result<()> {
        let mut rest = text;
        if self.labels {
            let body = text.strip_suffix(b"\r").unwrap_or(text);
            self.out.write_all(body)?;
            rest = &text[body.len()..];
            for label in ids.map(|id| origin.target.label(id)) {
                self.out.write_all(b"\t")?;
                escape(if label.is_empty() { b"-" } else { label }, self.terminal, &mut self.out)?;
            }
        }
        self.out.write_all(rest)?;
        self.out.write_all(&[origin.terminator])
    }

    #[inline]
    fn only_match(&mut self, found: &Found, separator: u8) -> io::Result<()> {
        if found.text().is_empty() {
            return Ok(());
        }
        self.prefix(found.origin, found.part, separator)?;
        self.paint(
            if separator == SELECTED { Role::SelectedMatch } else { Role::ContextMatch },
            found.text(),
        )?;
        self.end_line(found.origin, b"", [found.id].into_iter())
    }

    fn whole(&mut self, record: &Record, separator: u8) -> io::Result<()> {
        let Record { origin, line, spans, .. } = *record;
        self.prefix(origin, line, separator)?;
        let mut done = 0;
        if let Some(colors) = &self.colors {
            let match_role = if separator == SELECTED { Role::SelectedMatch } else { Role::ContextMatch };
            let as_selected = (separator == SELECTED) != (origin.inverted && colors.reversed);
            let line_role = if as_selected { Role::SelectedLine } else { Role::ContextLine };
            for span in spans.iter().filter(|_| colors.has(match_role)) {
                // Matches may overlap and, in a damaged set, pass the line's end.
                let (start, end) = (span.start.max(done), span.end.min(line.text.len()));
                if start < end {
                    colors.start(line_role, &mut self.out)?;
                    self.out.write_all(&line.text[done..start])?;
                    colors.paint(match_role, &line.text[start..end], &mut self.out)?;
                    done = end;
                }
            }
            let body = &line.text[done..line.text.strip_suffix(b"\r").unwrap_or(line.text).len().max(done)];
            if colors.has(line_role) && !body.is_empty() {
                colors.paint(line_role, body, &mut self.out)?;
                done += body.len();
            }
        }
        self.end_line(origin, &line.text[done..], spans.iter().map(|span| span.id as usize))
    }
}

impl<W: Write + Send> Sink for Printer<W> {
    fn wants(&self) -> Wants {
        let shows_matches = self.labels || self.colors.is_some();
        self.report.wants(if shows_matches { Wants::RecordsAndMatches } else { Wants::Records })
    }

    fn hints(&self) -> Hints {
        let unnumbered = !self.line_numbers && !self.byte_offsets;
        Hints {
            no_line_numbers: !self.line_numbers,
            no_field_names: true,
            raw_offsets: self.byte_offsets || self.colors.is_some(),
            takes_batches: true,
            verbatim: [false, true].map(|several| unnumbered && !self.file_names.unwrap_or(several)),
            ..Hints::default()
        }
    }

    fn batch(&mut self, Batch { origin, kept, picks }: Batch) -> io::Result<()> {
        let Some(picks) = picks else { return self.out.write_all(kept.text) };
        let name = self.is_named(origin).then(|| origin.path.as_os_str().as_encoded_bytes());
        let name = name.map(|name| [name, &[if self.null { 0 } else { SELECTED }]].concat());
        let (out, mut digits) = (&mut self.out, itoa::Buffer::new());
        for line in picks.iter().map(|pick| pick.line(kept)) {
            name.iter().try_for_each(|name| out.write_all(name))?;
            for (shown, number) in [(self.line_numbers, line.number), (self.byte_offsets, line.offset)] {
                if shown {
                    out.write_all(digits.format(number).as_bytes())?;
                    out.write_all(&[SELECTED])?;
                }
            }
            out.write_all(line.text)?;
            out.write_all(&[origin.terminator])?;
        }
        Ok(())
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.whole(record, SELECTED)
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        self.only_match(found, SELECTED)
    }

    fn header(&mut self, header: &Record) -> io::Result<()> {
        // Without file names, tables that share their header become one table.
        let names = header.text().trim_ascii_end();
        if !self.is_named(header.origin)
            && self.last_header.replace(names.to_vec()).is_some_and(|last| last == names)
        {
            return Ok(());
        }
        self.whole(header, SELECTED)
    }

    fn context(&mut self, record: &Record) -> io::Result<()> {
        match self.report {
            Report::Matches => record.matches().try_for_each(|found| self.only_match(&found, CONTEXT)),
            _ => self.whole(record, CONTEXT),
        }
    }

    fn gap(&mut self) -> io::Result<()> {
        let Some(separator) = self.group_separator.clone() else { return Ok(()) };
        self.paint(Role::Separator, &separator)?;
        self.out.write_all(b"\n")
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        match self.report.summary(totals) {
            Some(Summary::Count(count)) => {
                if self.is_named(totals.origin) {
                    self.file_name(totals.origin, SELECTED)?;
                }
                writeln!(self.out, "{count}")
            }
            Some(Summary::Name) => self.file_name(totals.origin, b'\n'),
            None => Ok(()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
