//! Lists of DNA: FASTA and FASTQ, known by their content, or one sequence on each line.

use std::path::Path;

use super::list;
use super::options::Options;
use super::records::block::{Block, FaultKind, widened};
use super::records::blocks::{BlockText, Blocks};
use super::records::fasta;
use super::records::format::Format;
use super::records::layout::{Layout, Syntax};
use super::records::lines::locate;
use super::source::{Expect, Source};
use crate::find::StrategyBuilder;
use crate::{Error, Result};

/// Adds the sequences in `path`. Unlike in a searched text, a broken record is the end.
pub(super) fn read(path: &Path, options: &Options, sequences: &mut dyn StrategyBuilder) -> Result<()> {
    let mut source = Source::open_as(path, options, Expect::TEXT)?;
    let syntax = match Format::of_sequences(&mut source)? {
        Some(Format::Fasta) => Syntax::Fasta,
        Some(Format::Fastq) if !source.head()?.trim_ascii().is_empty() => Syntax::Fastq,
        _ => {
            sequences.begin_name(b"")?;
            return list::for_each_in(source, path, options, |line, sequence| sequences.add(sequence, line));
        }
    };
    let terminator = source.line_terminator()?;
    let (layout, name) = (Layout { syntax, terminator, fields: Vec::new() }, source.name().to_owned());
    let (mut blocks, mut text, mut block, mut first_line) =
        (Blocks::default(), BlockText::default(), Block::default(), 1);
    loop {
        let end = blocks.next(&mut source, &layout, &mut text);
        text.parse(&layout, &mut block);
        let broken = block.faults.drain(..).find_map(|fault| match fault.kind {
            FaultKind::Broken(error) => Some((fault.line, error)),
            _ => None,
        });
        // Of two errors the earlier is reported, wherever the blocks end.
        for record in
            block.records.iter().take_while(|record| broken.as_ref().is_none_or(|it| record.line < it.0))
        {
            let title = fasta::name(&text.records()[widened(&record.raw)]);
            let pushed = sequences.begin_name(title).and_then(|()| {
                sequences.add(block.text_of(&block.values_of(record)[0]), first_line + u64::from(record.line))
            });
            let named = |error: Error| {
                error.map_message(|message| {
                    message.after(format_args!("in '{:.80}', ", String::from_utf8_lossy(title)))
                })
            };
            pushed.map_err(|error| locate(named(error), &name, first_line + u64::from(record.line)))?;
        }
        if let Some((line, error)) = broken {
            return Err(error.in_file(&name).at_line(first_line + u64::from(line)));
        }
        first_line += u64::from(block.lines);
        if let Some(end) = end {
            return end.map_err(|error| locate(error, &name, first_line));
        }
    }
}
