//! Printing where the matches lie in sequences, as BED.

use std::io::{self, Write};

use super::escape::escape;
use crate::find::Set;
use crate::search::results::Found;
use crate::search::sink::{Sink, Unused, Wants};
use crate::{Error, Message, Setting};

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
    file_names: bool,
}

impl<'a, W: Write + Send> Bed<'a, W> {
    /// For searches with `set`.
    pub fn new(set: &'a Set, out: W) -> Self {
        Self { set, out, terminal: false, file_names: false }
    }

    /// Begins each line with its file's name and a colon, as grep does.
    pub fn file_names(self, file_names: bool) -> Self {
        Self { file_names, ..self }
    }

    /// Makes the control characters in names visible.
    pub fn terminal(self, terminal: bool) -> Self {
        Self { terminal, ..self }
    }
}

impl<W: Write + Send> Sink for Bed<'_, W> {
    fn wants(&self) -> Wants {
        Wants::OccurrencesInSequences
    }

    fn unused(&self) -> Unused {
        Unused::ALL
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        let name = found.origin.name.shown();
        let refusal =
            || Error::invalid(Message::conflict("{} needs FASTA or FASTQ", [Setting::Bed])).in_file(name);
        let record = found.record_name().ok_or_else(refusal)?;
        let Self { set, out, terminal, file_names } = self;
        let mut digits = itoa::Buffer::new();
        let strand = match (set.strand(), found.is_reverse()) {
            (None, _) => b"\t.\n",
            (_, false) => b"\t+\n",
            (_, true) => b"\t-\n",
        };
        for pattern in set.with_distinct_repeats(found.pattern()) {
            if *file_names {
                escape(name.as_os_str().as_encoded_bytes(), *terminal, out)?;
                out.write_all(b":")?;
            }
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
