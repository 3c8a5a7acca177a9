//! Reading the records of one file in order, on one thread, as lists and documents do.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::block::{Block, FaultKind, Value, widened};
use super::blocks::{BlockText, Blocks};
use super::format::Format;
use super::fragments::Fragment;
use super::layout::{Layout, Syntax};
use super::lines::locate;
use super::parquet;
use super::preamble::{Context, Preamble};
use super::request::Request;
use crate::input::options::Options;
use crate::input::source::Source;
use crate::{Error, ErrorKind, Result};

pub(crate) struct Reader {
    name: PathBuf,
    text: Box<dyn Read>,
    pub preamble: Preamble,
    blocks: Blocks,
}

/// A part of a file. Except in Parquet, the parts other than `Broken` add up to its text without the broken
/// records.
pub(crate) enum Item<'a> {
    /// What is no record: blank lines, comments, and the JSON around the records.
    Between(&'a [u8]),
    Record(Parsed<'a>),
    /// A piece of a long FASTA record, if those are [split](Reader::split_long_records).
    Fragment {
        line: u64,
        fragment: &'a Fragment,
        raw: &'a [u8],
    },
    /// The error names its file and its line.
    Broken(Error),
}

/// A record with its values.
pub(crate) struct Parsed<'a> {
    /// Its first line, or in Parquet its row, counted from 1.
    pub line: u64,
    /// As it is written, with its line end.
    pub raw: &'a [u8],
    pub layout: &'a Layout,
    block: &'a Block,
    text: &'a BlockText,
    index: usize,
}

impl<'a> Parsed<'a> {
    /// The values that lie in field number `field`, or all if no field was asked for, each with its text.
    pub(crate) fn values(
        &self,
        field: usize,
    ) -> impl DoubleEndedIterator<Item = (&'a Value, &'a [u8])> + Clone + use<'a> {
        let Self { block, layout, .. } = *self;
        let values = block.values_of(&block.records[self.index]).iter();
        values.filter(move |value| layout.field_of(value) == field).map(|value| (value, block.text_of(value)))
    }

    /// The one value of a record of FASTA or FASTQ, if no field was asked for.
    pub(crate) fn sequence(&self) -> &'a [u8] {
        self.values(0).next().map_or(&[], |(_, bases)| bases)
    }

    /// The record as it is printed: on one line if it is JSON, and as JSON if it is a row of Parquet.
    pub(crate) fn printed(&self) -> Vec<u8> {
        let mut text = Vec::new();
        self.text.copy_record(
            (self.layout, self.block, self.index),
            false,
            true,
            (&mut Block::default(), &mut text),
        );
        text
    }

    pub(crate) fn parquet_row(&self) -> Option<parquet::Row> {
        self.text.parquet_row(&self.block.records[self.index])
    }
}

impl Reader {
    /// `request` has a format. Of Parquet, the columns outside its fields are read only with `whole_rows`.
    pub(crate) fn new(
        mut source: Source,
        request: &Request,
        whole_rows: bool,
        options: &Options,
    ) -> Result<Self> {
        let name = source.name().to_owned();
        if request.format == Some(Format::Parquet) {
            return Self::of_parquet(parquet::seekable(&mut source)?, &name, request, whole_rows);
        }
        let context = Context {
            name: &name,
            options,
            cr_ends_lines: source.ends_lines_with_cr()?,
            live: false,
            may_lack_fields: false,
            container: None,
            skips_binary: false,
        };
        let (preamble, blocks) = Preamble::read(&mut source, request, &context)?;
        Ok(Self { name, text: Box::new(source), preamble, blocks })
    }

    pub(crate) fn of_parquet(file: File, name: &Path, request: &Request, whole_rows: bool) -> Result<Self> {
        let (preamble, blocks) = Preamble::of_parquet(file, name, request, whole_rows)?;
        Ok(Self { name: name.to_owned(), text: Box::new(io::empty()), preamble, blocks })
    }

    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    /// Has a FASTA record of any length come in fragments.
    pub(crate) fn split_long_records(mut self) -> Self {
        self.blocks.split_long_records(&self.preamble.layout, 0);
        self
    }

    /// The schema, if the file is Parquet.
    pub(crate) fn parquet_schema(&self) -> Option<&parquet::Schema> {
        self.preamble.layout.parquet_schema()
    }

    /// Calls `each` with every part of the file, and gives its errors the file and the line.
    pub(crate) fn for_each(&mut self, mut each: impl FnMut(Item) -> Result<()>) -> Result<()> {
        let layout = &self.preamble.layout;
        let mut text = BlockText::default();
        let mut block = Block::default();
        let mut line = self.preamble.first_line;
        loop {
            let end = self.blocks.next(&mut self.text, layout, &mut text);
            if let Some(fragment) = &text.fragment {
                let raw = text.records();
                each(Item::Fragment { line, fragment, raw })
                    .map_err(|error| locate(error, &self.name, line))?;
                line += crate::simd::count_byte(layout.terminator, raw) as u64;
            } else {
                text.parse(layout, &mut block);
                self.visit_block(&text, &mut block, line, &mut each)?;
                line += u64::from(block.lines);
            }
            match end.map(|end| end.map_err(|error| locate(error, &self.name, line))) {
                // The next line end shows where JSON Lines goes on after a record that is too long.
                Some(Err(error))
                    if error.kind() == ErrorKind::Limit && matches!(layout.syntax, Syntax::Jsonl) =>
                {
                    each(Item::Broken(error))?;
                    self.blocks.skip_line(&mut self.text, layout.terminator)?;
                    line += 1;
                }
                Some(end) => return end,
                None => {}
            }
        }
    }

    fn visit_block(
        &self,
        text: &BlockText,
        block: &mut Block,
        first_line: u64,
        each: &mut dyn FnMut(Item) -> Result<()>,
    ) -> Result<()> {
        let layout = &self.preamble.layout;
        let bytes = text.records();
        let mut faults = std::mem::take(&mut block.faults).into_iter().peekable();
        let mut broken = block.broken.iter().map(widened).peekable();
        let mut done = 0;
        for index in 0..=block.records.len() {
            let record = block.records.get(index);
            let Range { start, end } = record.map_or(bytes.len()..bytes.len(), |record| widened(&record.raw));
            while let Some(left_out) = broken.next_if(|place| place.end <= start) {
                each(Item::Between(&bytes[done..left_out.start]))?;
                done = left_out.end;
            }
            while let Some(fault) = faults.next_if(|fault| fault.records <= index) {
                let located =
                    |error: Error| error.in_file(&self.name).at_line(first_line + u64::from(fault.line));
                match fault.kind {
                    FaultKind::Broken(error) => each(Item::Broken(located(error)))?,
                    FaultKind::Unreported(count) => (0..count).try_for_each(|_| {
                        each(Item::Broken(located(Error::syntax("the record is broken"))))
                    })?,
                    FaultKind::Doubt(_) => {}
                }
            }
            if done < start {
                each(Item::Between(&bytes[done..start]))?;
            }
            let Some(record) = record else { break };
            let has_line_end = !matches!(layout.syntax, Syntax::Json { .. });
            done = bytes.len().min(end + usize::from(has_line_end));
            let line = first_line + u64::from(record.line);
            let parsed = Parsed { line, raw: &bytes[start..done], layout, block, text, index };
            each(Item::Record(parsed)).map_err(|error| locate(error, &self.name, line))?;
        }
        Ok(())
    }
}
