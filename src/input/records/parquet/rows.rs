//! Reading the rows of a Parquet file, a batch at a time.

use std::fs::File;
use std::io::{self, Read};
use std::panic::{AssertUnwindSafe, RefUnwindSafe, catch_unwind};
use std::sync::Arc;

use base64::Engine;
use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::data_type::ByteArray;
use parquet::errors::ParquetError;
use parquet::file::metadata::ParquetMetaDataReader;
use parquet::file::serialized_reader::SerializedPageReader;

use super::assemble::{Assembler, Visitor};
use super::column::Column;
use super::scalar::Scalar;
use super::schema::{Leaf, Schema};
use crate::error::InFile;
use crate::input::limits::{MAX_RECORD, record_too_long};
use crate::input::records::block::{BLOCK, Block, MAX_VALUES, Value};
use crate::input::records::json_string;
use crate::input::records::spelling::Spelling;
use crate::input::source::Source;
use crate::{Error, Result};

/// The most rows that are decoded at once. Fewer are, if they would take more than a few blocks.
const MOST_ROWS: usize = if cfg!(any(test, fuzzing)) { 7 } else { 8192 };
const BATCH_SIZE: usize = 4 * BLOCK;

/// The most bytes that are copied to a temporary file. Writers aim at files of a gigabyte or less.
const MOST_SPOOLED: u64 = 16 << 30;

/// The file that `source` reads, or a temporary copy if it is a pipe, compressed or in an archive. Parquet's
/// table of contents is at its end.
pub(crate) fn seekable(source: &mut Source) -> Result<File> {
    let name = source.name().to_owned();
    if let Some((file, _)) = source.plain().filter(|(_, range)| range.start == 0) {
        return file.try_clone().in_file(name);
    }
    let mut copy = tempfile::tempfile().in_file(&name)?;
    if io::copy(&mut source.take(MOST_SPOOLED + 1), &mut copy).in_file(&name)? > MOST_SPOOLED {
        let cause = format!(
            "Parquet that is not a plain file is larger than the limit of {} GiB",
            MOST_SPOOLED >> 30
        );
        return Err(Error::limit(cause).in_file(name));
    }
    Ok(copy)
}

/// Some rows, by columns.
struct Batch {
    schema: Schema,
    /// By leaf, for those that are read.
    columns: Vec<Option<Column>>,
    rows: usize,
}

// A batch never changes once it is shared, so a panic cannot leave it half changed.
impl RefUnwindSafe for Batch {}

/// One row, which keeps its batch alive.
#[derive(Clone)]
pub(crate) struct Row {
    batch: Arc<Batch>,
    index: usize,
}

pub(crate) struct Rows {
    file: Arc<File>,
    schema: Schema,
    whole_rows: bool,
    next_group: usize,
    /// The current row group's readers by leaf, the rows that it has left, and how many to read at once.
    readers: Vec<Option<ColumnReader>>,
    rows_left: usize,
    batch_rows: usize,
    /// The next row, if it has been decoded.
    next: Option<Row>,
}

impl Rows {
    /// The columns outside `fields` are decoded only for `whole_rows`.
    pub(in crate::input::records) fn open(file: File, fields: &[String], whole_rows: bool) -> Result<Self> {
        let metadata = guarded(|| ParquetMetaDataReader::new().parse_and_finish(&file))?;
        Ok(Self {
            file: file.into(),
            schema: Schema::new(metadata, fields),
            whole_rows,
            next_group: 0,
            readers: Vec::new(),
            rows_left: 0,
            batch_rows: 0,
            next: None,
        })
    }

    pub(crate) fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Adds the next rows to `block`, each as a record of one line. Returns the first, unless none was left.
    pub(in crate::input::records) fn next(&mut self, block: &mut Block) -> Result<Option<Row>> {
        if self.next.is_none() {
            self.next = guarded(|| self.read_batch())?.map(|batch| Row { batch: batch.into(), index: 0 });
        }
        let Some(first) = self.next.take() else { return Ok(None) };
        let details = &self.schema.0;
        let mut assembler = Assembler::new(&first.batch.columns);
        let mut index = first.index;
        while index < first.batch.rows && block.text.len() < BLOCK {
            let mut visitor = Searched { leaves: &details.leaves, block, is_too_long: false };
            assembler.row(&details.searched, index, &mut visitor);
            if visitor.is_too_long {
                block.end_broken(0..0, 1, record_too_long);
            } else {
                block.end_record(0..0, 1);
            }
            index += 1;
        }
        self.next = (index < first.batch.rows).then(|| Row { index, ..first.clone() });
        Ok(Some(first))
    }

    fn read_batch(&mut self) -> Result<Option<Batch>, ParquetError> {
        while self.rows_left == 0 {
            if self.next_group == self.schema.0.metadata.num_row_groups() {
                return Ok(None);
            }
            self.begin_group()?;
        }
        let rows = self.rows_left.min(self.batch_rows);
        self.rows_left -= rows;
        let descriptions = self.schema.0.metadata.file_metadata().schema_descr().columns();
        let columns = self.readers.iter_mut().zip(descriptions).map(|(reader, description)| {
            reader.as_mut().map(|reader| Column::read(description, reader, rows)).transpose()
        });
        Ok(Some(Batch { schema: self.schema.clone(), columns: columns.collect::<Result<_, _>>()?, rows }))
    }

    fn begin_group(&mut self) -> Result<(), ParquetError> {
        let group = self.schema.0.metadata.row_group(self.next_group);
        self.next_group += 1;
        self.rows_left = usize::try_from(group.num_rows())?;
        self.readers.clear();
        let mut size = 0_usize;
        for (chunk, leaf) in group.columns().iter().zip(&self.schema.0.leaves) {
            if leaf.chosen.is_none() && !self.whole_rows {
                self.readers.push(None);
                continue;
            }
            // A value that takes a few bits in the file takes a few words once it is decoded.
            let decoded = usize::try_from(chunk.num_values())?.saturating_mul(size_of::<ByteArray>());
            size = size.saturating_add(usize::try_from(chunk.uncompressed_size())?.max(decoded));
            let pages = SerializedPageReader::new(self.file.clone(), chunk, self.rows_left, None)?;
            self.readers.push(Some(get_column_reader(chunk.column_descr_ptr(), Box::new(pages))));
        }
        let row_size = (size / self.rows_left.max(1)).max(1);
        self.batch_rows = (BATCH_SIZE / row_size).clamp(1, MOST_ROWS);
        Ok(())
    }
}

/// Runs the crate's decoders, some of which panic on a damaged page instead of returning an error.
fn guarded<T>(decode: impl FnOnce() -> Result<T, ParquetError>) -> Result<T> {
    let damaged =
        |cause: &dyn std::fmt::Display| Error::syntax(format!("the Parquet file cannot be read: {cause}"));
    match catch_unwind(AssertUnwindSafe(decode)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(ParquetError::General(cause) | ParquetError::EOF(cause))) => Err(damaged(&cause)),
        Ok(Err(error)) => Err(damaged(&error)),
        Err(_) => Err(damaged(&"it is damaged")),
    }
}

impl Row {
    /// The row that comes `count` after this one in its block.
    pub(in crate::input::records) fn later(&self, count: u32) -> Self {
        Self { batch: self.batch.clone(), index: self.index + count as usize }
    }

    /// Each leaf's column, and the row's number in those. The file must have been opened for whole rows.
    pub(super) fn columns(&self) -> (impl Iterator<Item = &Column>, usize) {
        (self.batch.columns.iter().map(|column| column.as_ref().expect("whole rows are read")), self.index)
    }

    /// Appends the columns that were read as a JSON object, and gives the row's `values` their places in it.
    pub(in crate::input::records) fn write_json(&self, values: &mut [Value], out: &mut Vec<u8>) {
        let details = &self.batch.schema.0;
        let is_whole = self.batch.columns.iter().all(Option::is_some);
        let root = if is_whole { &details.root } else { &details.searched };
        let mut visitor =
            Printed { leaves: &details.leaves, start: out.len(), out, values: values.iter_mut() };
        Assembler::new(&self.batch.columns).row(root, self.index, &mut visitor);
    }
}

/// Adds the values of a row to a block.
struct Searched<'a> {
    leaves: &'a [Leaf],
    block: &'a mut Block,
    is_too_long: bool,
}

impl Visitor for Searched<'_> {
    #[inline]
    fn value(&mut self, leaf: usize, column: &Column, index: usize, _: bool) {
        let Leaf { meaning, chosen: Some((_, nesting)), .. } = self.leaves[leaf] else { return };
        let Scalar { text, is_string } = meaning.scalar(&column.values, index);
        self.is_too_long |=
            self.block.text.len() + text.len() > MAX_RECORD + BLOCK || self.block.open_values() == MAX_VALUES;
        if !self.is_too_long {
            self.block.text.extend_from_slice(&text);
            self.block.end_nested_value(
                0..0,
                if is_string { Spelling::Json } else { Spelling::Bare },
                leaf,
                nesting,
            );
        }
    }
}

/// Writes a row as JSON.
struct Printed<'a> {
    leaves: &'a [Leaf],
    out: &'a mut Vec<u8>,
    /// Where the row begins in `out`.
    start: usize,
    /// The searched values that are still to come.
    values: std::slice::IterMut<'a, Value>,
}

impl Visitor for Printed<'_> {
    fn value(&mut self, leaf: usize, column: &Column, index: usize, is_key: bool) {
        let Scalar { text, is_string } = self.leaves[leaf].meaning.scalar(&column.values, index);
        let quote = if is_string || is_key { "\"" } else { "" };
        self.token(quote);
        let start = self.out.len() - self.start;
        let end = match str::from_utf8(&text) {
            Ok(text) => {
                json_string::write(text, self.out);
                self.out.len() - self.start
            }
            // JSON cannot hold these bytes, and a match has no place in their Base64.
            Err(_) => {
                self.token(&base64::engine::general_purpose::STANDARD.encode(&text));
                start
            }
        };
        self.token(quote);
        if let Some(value) = self.leaves[leaf].chosen.and_then(|_| self.values.next()) {
            value.raw = start as u32..end as u32;
        }
    }

    fn token(&mut self, token: &str) {
        self.out.extend_from_slice(token.as_bytes());
    }

    fn name(&mut self, name: &str) {
        self.token("\"");
        json_string::write(name, self.out);
        self.token("\":");
    }
}
