//! Writing Parquet: rows with the schema that they were read with, or a table of strings and numbers.

use std::io::Write;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::{Type, TypePtr};

use super::column::Column;
use super::rows::Row;
use super::schema::Schema;
use crate::{Error, Result};

/// A row group is held until it has about so many bytes. Readers work best with some tens of megabytes.
const GROUP_SIZE: usize = if cfg!(test) { 4 << 10 } else { 64 << 20 };

/// The keys under which Arrow, Spark and Avro keep their own copies of the schema. Those would lack an added column.
const SCHEMA_COPIES: [&str; 4] =
    ["ARROW:schema", "org.apache.spark.sql.parquet.row.metadata", "parquet.avro.schema", "avro.schema"];

/// It hands its bytes to a writer that each call is given, so that this need not be `Send`.
pub(crate) struct Writer {
    file: SerializedFileWriter<Vec<u8>>,
    /// That of the rows that it takes, unless it takes cells.
    schema: Option<Schema>,
    /// The leaf that takes each row's annotation, if there is to be one.
    annotation: Option<usize>,
    /// The row group that is not yet written, and its size.
    columns: Vec<Column>,
    size: usize,
}

// The public sinks that hold a writer promise these traits. A panic leaves its output unfinished, as with any writer.
impl UnwindSafe for Writer {}
impl RefUnwindSafe for Writer {}

impl Writer {
    /// The file gets the columns, the metadata and the first codec of the one that has `schema`. `annotation` names
    /// a last column of strings, which takes the place of any such column.
    pub(crate) fn new(schema: &Schema, annotation: Option<&str>) -> Result<Self> {
        let metadata = &schema.0.metadata;
        let first_chunk = metadata.row_groups().iter().flat_map(|group| group.columns()).next();
        let codec = first_chunk.map_or(Compression::SNAPPY, |chunk| chunk.compression());
        let about = metadata.file_metadata();
        let mut columns = about.schema().get_fields().to_vec();
        let mut notes = about.key_value_metadata().cloned();
        if let Some(name) = annotation {
            let column = flat_column(name, false).map_err(unwritable)?;
            if columns.last() != Some(&column) {
                if columns.iter().any(|other| other.name() == name) {
                    return Err(Error::invalid(format!(
                        "the column '{name}' is not one that can be replaced"
                    )));
                }
                columns.push(column);
                notes.iter_mut().for_each(|notes| notes.retain(|note| !SCHEMA_COPIES.contains(&&*note.key)));
            }
        }
        let writer = Self::of_columns(about.schema().name(), columns, codec, notes).map_err(unwritable)?;
        let annotation = annotation.map(|_| writer.columns.len() - 1);
        Ok(Self { schema: Some(schema.clone()), annotation, ..writer })
    }

    /// For a table. Each column has its name, and whether it holds whole numbers and not strings.
    pub(crate) fn of_table(columns: &[(String, bool)]) -> Result<Self> {
        let columns =
            columns.iter().map(|(name, is_number)| flat_column(name, *is_number)).collect::<Result<_, _>>();
        columns
            .and_then(|columns| Self::of_columns("schema", columns, Compression::SNAPPY, None))
            .map_err(unwritable)
    }

    fn of_columns(
        name: &str,
        columns: Vec<TypePtr>,
        codec: Compression,
        notes: Option<Vec<KeyValue>>,
    ) -> Result<Self, ParquetError> {
        let root = Type::group_type_builder(name).with_fields(columns).build()?;
        let properties = WriterProperties::builder().set_compression(codec).set_key_value_metadata(notes);
        let file = SerializedFileWriter::new(Vec::new(), root.into(), properties.build().into())?;
        Ok(Self { columns: empty_columns(&file), file, schema: None, annotation: None, size: 0 })
    }

    /// Fails unless rows with `other` can go into this file.
    pub(crate) fn check_same_schema(&self, other: &Schema) -> Result<()> {
        fn columns(schema: &Schema) -> &[TypePtr] {
            schema.0.metadata.file_metadata().schema().get_fields()
        }
        if self
            .schema
            .as_ref()
            .is_some_and(|own| Arc::ptr_eq(&own.0, &other.0) || columns(own) == columns(other))
        {
            return Ok(());
        }
        Err(Error::invalid("its columns are not those of the first Parquet file; write to a folder"))
    }

    /// Adds `row`. Each of `new_texts` is the number of a column and what replaces its next string.
    pub(crate) fn push(
        &mut self,
        row: &Row,
        new_texts: &[(u32, Vec<u8>)],
        annotation: Option<&str>,
        out: &mut dyn Write,
    ) -> Result<()> {
        let (columns, index) = row.columns();
        let copied = self.annotation.unwrap_or(self.columns.len());
        for (leaf, (own, column)) in self.columns[..copied].iter_mut().zip(columns).enumerate() {
            let texts = new_texts.iter().filter(|new| new.0 as usize == leaf).map(|new| &new.1[..]);
            self.size += own.push_row(column, index, texts);
        }
        self.size += self.annotation.map_or(0, |leaf| self.columns[leaf].push_cell(annotation));
        self.end_row(out)
    }

    /// Adds a row to a table. An empty cell is null.
    pub(crate) fn push_cells(&mut self, cells: &[String], out: &mut dyn Write) -> Result<()> {
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            self.size += column.push_cell((!cell.is_empty()).then_some(cell));
        }
        self.end_row(out)
    }

    fn end_row(&mut self, out: &mut dyn Write) -> Result<()> {
        if self.size >= GROUP_SIZE {
            self.write_group().map_err(unwritable)?;
            self.hand_over(out)?;
        }
        Ok(())
    }

    /// Writes what is left and the table of contents, without which the file cannot be read.
    pub(crate) fn finish(mut self, out: &mut dyn Write) -> Result<()> {
        if self.size > 0 {
            self.write_group().map_err(unwritable)?;
        }
        self.file.finish().map_err(unwritable)?;
        self.hand_over(out)
    }

    fn write_group(&mut self) -> Result<(), ParquetError> {
        let columns = std::mem::replace(&mut self.columns, empty_columns(&self.file));
        let mut group = self.file.next_row_group()?;
        for column in columns {
            let mut writer = group.next_column()?.expect("the schema has a leaf for each column");
            column.write_to(writer.untyped())?;
            writer.close()?;
        }
        self.size = 0;
        group.close().map(drop)
    }

    fn hand_over(&mut self, out: &mut dyn Write) -> Result<()> {
        self.file.flush()?;
        Ok(out.write_all(&std::mem::take(self.file.inner_mut()))?)
    }
}

impl std::fmt::Debug for Writer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Writer").finish_non_exhaustive()
    }
}

fn empty_columns(file: &SerializedFileWriter<Vec<u8>>) -> Vec<Column> {
    file.schema_descr().columns().iter().map(|column| Column::new(column)).collect()
}

fn flat_column(name: &str, is_number: bool) -> Result<TypePtr, ParquetError> {
    let column =
        Type::primitive_type_builder(name, if is_number { Physical::INT64 } else { Physical::BYTE_ARRAY });
    let column = column.with_logical_type((!is_number).then_some(LogicalType::String));
    column.with_repetition(Repetition::OPTIONAL).build().map(Arc::new)
}

fn unwritable(error: ParquetError) -> Error {
    Error::invalid(format!("the rows cannot be written as Parquet: {error}"))
}
