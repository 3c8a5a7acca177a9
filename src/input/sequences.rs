//! Lists of sequences: FASTA and FASTQ, known by their content, or one sequence on each line.

use std::path::Path;

use super::list;
use super::options::Options;
use super::records::fasta;
use super::records::reader::{Item, Reader};
use super::records::request::{Request, sequence_format};
use super::source::Source;
use crate::find::StrategyBuilder;
use crate::{Message, Result};

/// Adds the sequences in `source`, which `path` was opened as. Unlike in a searched text, a broken record is the end.
pub(super) fn read(
    mut source: Source,
    path: &Path,
    options: &Options,
    sequences: &mut dyn StrategyBuilder,
) -> Result<()> {
    let is_empty = source.head()?.trim_ascii().is_empty();
    let Some(format) = sequence_format(&mut source)?.filter(|_| !is_empty) else {
        sequences.begin_name(b"")?;
        return list::for_each_in(source, path, options, |line, sequence| sequences.add(sequence, line));
    };
    Reader::new(source, &Request::of(format, &[]), false, options)?.for_each(|item| match item {
        Item::Record(record) => {
            let name = fasta::name(record.raw);
            let named = |message: Message| {
                message.after(format_args!("in '{:.80}', ", String::from_utf8_lossy(name)))
            };
            let added =
                sequences.begin_name(name).and_then(|()| sequences.add(record.sequence(), record.line));
            added.map_err(|error| error.map_message(named))
        }
        Item::Broken(error) => Err(error),
        Item::Between(_) | Item::Fragment { .. } => Ok(()),
    })
}
