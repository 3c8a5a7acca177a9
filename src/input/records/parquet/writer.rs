//! Writing rows of Parquet again, with the schema that they were read with.

use std::io::Write;
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;

use super::column::Column;
use super::rows::Row;
use super::schema::Schema;
use crate::{Error, Result};

/// A row group is held until it has about so many bytes. Readers work best with some tens of megabytes.
const GROUP_SIZE: usize = if cfg!(test) { 4 << 10 } else { 64 << 20 };

/// It hands its bytes to a writer that each call is given, so that this need not be `Send`.
pub(crate) struct Writer {
    file: SerializedFileWriter<Vec<u8>>,
    schema: Schema,
    /// The row group that is not yet written, and its size.
    columns: Vec<Column>,
    size: usize,
}

impl Writer {
    /// The file gets the columns, the metadata and the first codec of the one that has `schema`.
    pub(crate) fn new(schema: &Schema) -> Result<Self> {
        let metadata = &schema.0.metadata;
        let first_chunk = metadata.row_groups().iter().flat_map(|group| group.columns()).next();
        let properties = WriterProperties::builder()
            .set_compression(first_chunk.map_or(Compression::SNAPPY, |chunk| chunk.compression()))
            .set_key_value_metadata(metadata.file_metadata().key_value_metadata().cloned());
        let columns = metadata.file_metadata().schema_descr().root_schema_ptr();
        let file = SerializedFileWriter::new(Vec::new(), columns, Arc::new(properties.build()))
            .map_err(unwritable)?;
        Ok(Self { file, schema: schema.clone(), columns: empty_columns(schema), size: 0 })
    }

    /// Fails unless rows with `other` can go into this file.
    pub(crate) fn check_same_schema(&self, other: &Schema) -> Result<()> {
        let [own, other] =
            [&self.schema, other].map(|schema| schema.0.metadata.file_metadata().schema().get_fields());
        if own == other {
            return Ok(());
        }
        Err(Error::invalid("its columns are not those of the first Parquet file; write to a folder"))
    }

    /// Adds `row`. Each of `new_texts` is the number of a column and what replaces its next string.
    pub(crate) fn push(
        &mut self,
        row: &Row,
        new_texts: &[(u32, Vec<u8>)],
        out: &mut dyn Write,
    ) -> Result<()> {
        let (columns, index) = row.columns();
        for (leaf, (own, column)) in self.columns.iter_mut().zip(columns).enumerate() {
            let texts = new_texts.iter().filter(|new| new.0 as usize == leaf).map(|new| &new.1[..]);
            self.size += own.push_row(column, index, texts);
        }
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
        let mut group = self.file.next_row_group()?;
        for column in std::mem::replace(&mut self.columns, empty_columns(&self.schema)) {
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

fn empty_columns(schema: &Schema) -> Vec<Column> {
    schema
        .0
        .metadata
        .file_metadata()
        .schema_descr()
        .columns()
        .iter()
        .map(|column| Column::new(column))
        .collect()
}

fn unwritable(error: ParquetError) -> Error {
    Error::invalid(format!("the rows cannot be written as Parquet: {error}"))
}
