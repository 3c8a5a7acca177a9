//! Printing where the matches lie in sequences, as BED.

use std::io::{self, Write};

use super::escape::escape;
use crate::Error;
use crate::find::Set;
use crate::search::results::Found;
use crate::search::sink::{Hints, Sink, Wants};

/// Writes a line of BED for every occurrence in FASTA or FASTQ, as `strawl find --bed` does: the record, the
/// start, the end, the pattern's name, the distance and the strand. Give it a buffered writer.
///
/// Occurrences may overlap. With insertions and deletions, those of one pattern on one strand do not.
#[derive(Debug)]
#[must_use]
pub struct Bed<'a, W> {
    set: &'a Set,
    out: W,
    terminal: bool,
}

impl<'a, W: Write + Send> Bed<'a, W> {
    /// For searches with `set`.
    pub fn new(set: &'a Set, out: W) -> Self {
        Self { set, out, terminal: false }
    }

    /// Makes the control characters in names visible.
    pub fn terminal(self, terminal: bool) -> Self {
        Self { terminal, ..self }
    }
}

impl<W: Write + Send> Sink for Bed<'_, W> {
    fn wants(&self) -> Wants {
        Wants::Matches
    }

    fn hints(&self) -> Hints {
        Hints {
            overlapping: true,
            in_sequences: true,
            no_line_numbers: true,
            no_field_names: true,
            ..Hints::default()
        }
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        let record = found
            .record_name()
            .ok_or_else(|| Error::invalid("--bed needs FASTA or FASTQ").in_file(found.path()))?;
        let (Self { set, out, terminal }, mut digits) = (self, itoa::Buffer::new());
        let strand = match (set.strand(), found.is_reverse()) {
            (None, _) => b"\t.\n",
            (_, false) => b"\t+\n",
            (_, true) => b"\t-\n",
        };
        for pattern in set.with_distinct_repeats(found.pattern()) {
            escape(record, *terminal, out)?;
            for position in [found.start(), found.end()] {
                out.write_all(b"\t").and_then(|()| out.write_all(digits.format(position).as_bytes()))?;
            }
            out.write_all(b"\t")?;
            escape(
                &set.name(pattern).map(Into::into).or_else(|| set.spelling(pattern)).unwrap_or_default(),
                *terminal,
                out,
            )?;
            out.write_all(b"\t").and_then(|()| out.write_all(digits.format(found.distance()).as_bytes()))?;
            out.write_all(strand)?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
