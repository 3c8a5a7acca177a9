//! FASTA: a `>` header, then a sequence wrapped over any number of lines.

use super::{BadRecords, Event, File, Sink, Style};
use crate::input::limits::extend_record;
use crate::input::records::lines::{Line, Lines, locate};
use crate::{Error, Result};

const MARK: &[u8] = "\u{FEFF}".as_bytes();

pub(super) fn read(mut lines: Lines, file: &File, bad: &mut BadRecords, sink: Sink) -> Result<()> {
    // Whatever precedes the first header is one bad record at most.
    let mut stray = false;
    while let Some(Line { number, text: line, ending }) = lines.next_line()? {
        if let Some(header) = line.strip_prefix(MARK).unwrap_or(line).strip_prefix(b">") {
            let name = header.trim_ascii_start().split(u8::is_ascii_whitespace).next().unwrap_or_default();
            sink(Event::Frame(line))?;
            sink(Event::Frame(ending))?;
            sink(Event::Begin { file, line: Some(number), name })?;
            sequence(&mut lines, ending, sink).map_err(|error| locate(error, &file.path, number))?;
        } else if line.starts_with(b";") || line.trim_ascii().is_empty() {
            sink(Event::Frame(line))?;
            sink(Event::Frame(ending))?;
        } else if !std::mem::replace(&mut stray, true) {
            let hint = if line.starts_with(b"@") { " (FASTQ is not read)" } else { "" };
            bad.found(Error::invalid(format!("a FASTA record must begin with '>'{hint}")), file, number)?;
        }
    }
    Ok(())
}

/// Reads up to the next header, which has a byte-order mark if two files were joined there.
fn sequence(lines: &mut Lines, ending: &[u8], sink: Sink) -> Result<()> {
    let (mut width, mut asides) = (0, Vec::new());
    while let Some(first) = lines.peek()?.filter(|&first| first != b'>' && first != MARK[0]) {
        let mut len = 0;
        let ending = lines.stream(|text| {
            if first == b';' {
                return extend_record(&mut asides, text);
            }
            // A scan that never stops early is vectorised.
            if text.iter().fold(true, |solid, &byte| solid & (byte > b' ')) {
                len += text.len();
                return sink(Event::Text(text));
            }
            text.split(u8::is_ascii_whitespace).try_for_each(|bases| {
                len += bases.len();
                sink(Event::Text(bases))
            })
        })?;
        if len == 0 {
            extend_record(&mut asides, ending)?;
        }
        width = width.max(len);
    }
    sink(Event::End(Style::Wrapped(width as u64, ending)))?;
    sink(Event::Frame(&asides))
}
