//! FASTQ: each read's sequence is a document.

use super::events::{BadRecords, Event, File, Sink, Style};
use crate::input::records::blocks::{BlockText, Blocks};
use crate::input::records::fastq::{self, Kind};
use crate::input::records::layout::{Layout, Syntax};
use crate::input::records::lines::locate;
use crate::input::records::{fasta, spelling::Spelling};
use crate::input::source::Source;
use crate::{Error, Result};

pub(super) fn read(mut source: Source, file: &File, bad: &mut BadRecords, sink: Sink) -> Result<()> {
    let terminator = source.line_terminator()?;
    let layout = Layout { syntax: Syntax::Fastq, terminator, fields: Vec::new() };
    let (mut blocks, mut text, mut line, mut bases) =
        (Blocks::default(), BlockText::default(), 1, Vec::new());
    loop {
        let end = blocks.next(&mut source, &layout, &mut text);
        for (_, raw, item) in fastq::items(text.with_what_follows(), text.records().len(), terminator) {
            match item.kind {
                Kind::Blank => sink(Event::Frame(raw))?,
                Kind::Broken(flaw) => bad.found(flaw.error(raw), file, line)?,
                Kind::Read { sequence, quality } => {
                    bases.clear();
                    Spelling::Sequence
                        .decode(&raw[sequence.clone()], |_, piece| bases.extend_from_slice(piece));
                    let qualities = raw[quality.clone()].iter().filter(|byte| !byte.is_ascii_whitespace());
                    // A base is removed together with its quality, so the two must pair up byte by byte.
                    if !raw[sequence.start..].is_ascii() || qualities.count() != bases.len() {
                        bad.found(
                            Error::invalid("the read has white space or non-ASCII bytes in it"),
                            file,
                            line,
                        )?;
                    } else {
                        let end = quality.start + raw[quality.clone()].trim_ascii_end().len();
                        sink(Event::Frame(&raw[..sequence.start]))?;
                        sink(Event::Begin { file, line: Some(line), name: fasta::name(raw) })?;
                        sink(Event::Text(&bases))?;
                        sink(Event::End(Style::Read(
                            &raw[sequence.start..end],
                            quality.start - sequence.start,
                        )))?;
                        sink(Event::Frame(&raw[end..]))?;
                    }
                }
            }
            line += item.lines as u64;
        }
        if let Some(end) = end {
            return end.map_err(|error| locate(error, &file.path, line));
        }
    }
}
