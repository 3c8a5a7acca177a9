//! One file's records: how each format is cut into records and parsed.

use super::block::{Block, Record, Value};
use super::format::Format;
use super::table::scan::{self, Columns};
use super::text::whole_lines;
use super::{fasta, fastq, json, parquet};
use crate::simd::find_byte;

/// Why a text of some formats is never cut into records here.
const DECODED: &str = "`Blocks` decodes this format as it reads";

#[derive(Debug)]
pub(crate) enum Syntax {
    Jsonl,
    /// JSON in any layout, with the path of the array that holds the records.
    Json {
        each: Option<String>,
    },
    Table(Columns),
    Fasta,
    Fastq,
    Parquet(parquet::Schema),
}

/// How the records of one file are written, and which of their values are wanted.
#[derive(Debug)]
pub(crate) struct Layout {
    pub syntax: Syntax,
    /// LF, or CR in a file from classic Mac OS. In a table, both end a row.
    pub terminator: u8,
    pub fields: Vec<String>,
}

impl Layout {
    /// The length of the whole records that `text` begins with, where more text may follow.
    pub(super) fn whole_len(&self, text: &[u8]) -> usize {
        match &self.syntax {
            Syntax::Json { .. } | Syntax::Parquet(_) => unreachable!("{DECODED}"),
            Syntax::Jsonl => whole_lines(text, self.terminator),
            Syntax::Table(columns) => scan::whole_len(&columns.dialect, text),
            Syntax::Fasta => fasta::whole_len(text, self.terminator),
            Syntax::Fastq => fastq::whole_len(text, self.terminator),
        }
    }

    /// The length of the first of them.
    pub(super) fn first_len(&self, text: &[u8]) -> Option<usize> {
        match &self.syntax {
            Syntax::Json { .. } | Syntax::Parquet(_) => unreachable!("{DECODED}"),
            Syntax::Jsonl => find_byte(self.terminator, text).map(|at| at + 1),
            Syntax::Table(columns) => columns.dialect.split(text, false, &mut Vec::new()).map(|row| row.len),
            Syntax::Fasta => fasta::first_len(text, self.terminator),
            Syntax::Fastq => fastq::first(text, self.terminator, false).map(|read| read.len),
        }
    }

    /// Replaces the contents of `block` with the records in `text[..len]`. The rest of `text` is what
    /// follows them, which may tell where a broken one ends.
    pub(crate) fn parse(&self, text: &[u8], len: usize, block: &mut Block) {
        block.clear(self.fields.len());
        match &self.syntax {
            Syntax::Json { .. } | Syntax::Parquet(_) => unreachable!("{DECODED}"),
            Syntax::Jsonl => json::parse(&text[..len], self.terminator, &self.fields, block),
            Syntax::Table(columns) => columns.parse(text, len, block),
            Syntax::Fasta => fasta::parse(&text[..len], self.terminator, &self.fields, block),
            Syntax::Fastq => fastq::parse(text, len, self.terminator, &self.fields, block),
        }
    }

    /// The name of `record`, if it is a sequence.
    pub(crate) fn record_name<'a>(&self, record: &'a [u8]) -> Option<&'a [u8]> {
        self.has_sequences().then(|| fasta::name(record))
    }

    pub(crate) fn format(&self) -> Format {
        match self.syntax {
            Syntax::Jsonl => Format::Jsonl,
            Syntax::Json { .. } => Format::Json,
            Syntax::Table(_) => Format::Csv,
            Syntax::Fasta => Format::Fasta,
            Syntax::Fastq => Format::Fastq,
            Syntax::Parquet(_) => Format::Parquet,
        }
    }

    pub(crate) fn parquet_schema(&self) -> Option<&parquet::Schema> {
        if let Syntax::Parquet(schema) = &self.syntax { Some(schema) } else { None }
    }

    pub(crate) fn has_sequences(&self) -> bool {
        matches!(self.syntax, Syntax::Fasta | Syntax::Fastq)
    }

    /// The length of the first sequence or other lines in `text`, and whether they count as a record, good or
    /// broken. `None` if more text must come first. With `at_end`, none will.
    pub(super) fn first_sequence(&self, text: &[u8], at_end: bool) -> Option<(usize, bool)> {
        if matches!(self.syntax, Syntax::Fastq) {
            let item = fastq::first(text, self.terminator, at_end).filter(|item| item.len > 0)?;
            return Some((item.len, !matches!(item.content, fastq::Content::Blank)));
        }
        let len =
            fasta::first_len(text, self.terminator).or(Some(text.len()).filter(|&len| at_end && len > 0))?;
        Some((len, fasta::header(text).is_some() || fasta::stray(&text[..len]).is_some()))
    }

    /// The number of the field that `value` was chosen for. It does not tell the columns of a table apart.
    pub(super) fn field_of(&self, value: &Value) -> usize {
        match &self.syntax {
            Syntax::Parquet(schema) => schema.field_of(value),
            Syntax::Table(_) => 0,
            _ => value.column as usize,
        }
    }

    /// A function from the number of a value in `record`, which is written as `raw`, to its field.
    pub(crate) fn field_names<'a>(
        &'a self,
        block: &'a Block,
        record: &'a Record,
        raw: &'a [u8],
    ) -> impl FnMut(usize) -> Option<Vec<u8>> + 'a {
        let mut paths = None;
        move |value| match &self.syntax {
            Syntax::Jsonl | Syntax::Json { .. } => {
                Some(paths.get_or_insert_with(|| json::Paths::of(raw, &self.fields)).get(value))
            }
            Syntax::Table(columns) => {
                let column = block.values_of(record)[value].column as usize;
                Some(columns.names.get(column).cloned().unwrap_or_else(|| format!("#{}", column + 1)).into())
            }
            Syntax::Parquet(schema) => Some(schema.path_of(&block.values_of(record)[value]).into()),
            Syntax::Fasta | Syntax::Fastq => self
                .fields
                .get(block.values_of(record)[value].column as usize)
                .map(|name| name.clone().into()),
        }
    }
}
