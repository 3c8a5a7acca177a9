//! FASTA: each sequence is a document. It is streamed, since it may be longer than any record that
//! can be held.

use super::events::{BadRecords, Event, File, Sink, Style};
use crate::Result;
use crate::input::limits::extend_record;
use crate::input::records::fasta;
use crate::input::records::lines::{Line, Lines, locate};

/// The first byte of a byte-order mark.
const MARK: u8 = 0xEF;

pub(super) fn read(mut lines: Lines, file: &File, bad: &mut BadRecords, sink: Sink) -> Result<()> {
    // Whatever precedes the first header is one bad record at most.
    let mut stray = false;
    while let Some(Line { number, text: line, ending }) = lines.next_line()? {
        if fasta::header(line).is_some() {
            let name = fasta::name(line);
            sink(Event::Frame(line))?;
            sink(Event::Frame(ending))?;
            sink(Event::Begin { file, line: Some(number), name })?;
            sequence(&mut lines, ending, sink).map_err(|error| locate(error, &file.path, number))?;
        } else if let Some(error) = fasta::stray(line) {
            if !std::mem::replace(&mut stray, true) {
                bad.found(error, file, number)?;
            }
        } else {
            sink(Event::Frame(line))?;
            sink(Event::Frame(ending))?;
        }
    }
    Ok(())
}

/// Reads up to the next header, which has a byte-order mark if two files were joined there.
fn sequence(lines: &mut Lines, ending: &[u8], sink: Sink) -> Result<()> {
    let (mut width, mut asides) = (0, Vec::new());
    while let Some(first) = lines.peek()?.filter(|&first| first != b'>' && first != MARK) {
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
