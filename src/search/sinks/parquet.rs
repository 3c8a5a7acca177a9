//! Results as Parquet: the selected rows of Parquet files, or a table.

use std::io::{self, Write};

use crate::input::records::annotate::FIELD;
use crate::input::records::parquet::Writer;
use crate::search::results::{Origin, Record};
use crate::{Cause, Error, Message, Result};

/// Writes the rows of Parquet among a printer's records as one Parquet file.
#[derive(Debug, Default)]
pub(super) struct ParquetRows {
    writer: Option<Writer>,
    /// Other records have been written, as text.
    has_text: bool,
}

impl ParquetRows {
    /// Takes the schema of a stream that is Parquet, so that even a file without rows is valid.
    pub(super) fn begin(&mut self, origin: &Origin, annotates: bool) -> Result<()> {
        let Some(schema) = origin.parquet_schema() else { return Ok(()) };
        let begun = match &self.writer {
            _ if self.has_text => Err(mixed()),
            Some(writer) => writer.check_same_schema(schema),
            None => Writer::new(schema, annotates.then_some(FIELD)).map(|writer| self.writer = Some(writer)),
        };
        begun.map_err(|error| error.in_file(origin.name.shown()))
    }

    /// Asked before any text is written.
    pub(super) fn allow_text(&mut self) -> Result<()> {
        self.has_text = true;
        if self.writer.is_some() { Err(mixed()) } else { Ok(()) }
    }

    /// Writes `record` if it is a row of Parquet, and returns whether it is.
    pub(super) fn write(
        &mut self,
        record: &Record,
        annotation: Option<Vec<u8>>,
        out: &mut dyn Write,
    ) -> Result<bool> {
        let Some(row) = record.row else { return self.allow_text().map(|()| false) };
        let annotation = annotation.as_deref().filter(|names| !names.is_empty()).map(String::from_utf8_lossy);
        let writer = self.writer.as_mut().expect("the stream has begun");
        writer.push(row, &[], annotation.as_deref(), out).map(|()| true)
    }

    pub(super) fn finish(&mut self, out: &mut dyn Write) -> Result<()> {
        self.writer.take().map_or(Ok(()), |writer| writer.finish(out))
    }
}

fn mixed() -> Error {
    let text = "one file cannot hold rows of Parquet together with other records or with context";
    Error::invalid(
        Message::new(Cause::Conflict, text).remedy("choose among the inputs, or write to a folder", []),
    )
}

/// Turns the rows of a table into Parquet. They come as TSV, which any thread can write, with the header first.
#[derive(Debug)]
pub(super) struct ParquetTable {
    /// For each column, whether it holds whole numbers.
    are_numbers: Vec<bool>,
    writer: Option<Writer>,
}

impl ParquetTable {
    pub(super) fn new(are_numbers: impl IntoIterator<Item = bool>) -> Self {
        Self { are_numbers: are_numbers.into_iter().collect(), writer: None }
    }

    /// Takes whole rows.
    pub(super) fn write(&mut self, rows: &[u8], out: &mut dyn Write) -> io::Result<()> {
        for row in rows.split_inclusive(|&byte| byte == b'\n') {
            let cells: Vec<_> = row[..row.len() - 1].split(|&byte| byte == b'\t').map(unescaped).collect();
            match &mut self.writer {
                Some(writer) => writer.push_cells(&cells, out)?,
                None => {
                    let columns: Vec<_> = cells.into_iter().zip(self.are_numbers.iter().copied()).collect();
                    self.writer = Some(Writer::of_table(&columns)?);
                }
            }
        }
        Ok(())
    }

    pub(super) fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        Ok(self.writer.take().map_or(Ok(()), |writer| writer.finish(out))?)
    }
}

/// A string of Parquet is UTF-8, so other bytes become U+FFFD.
fn unescaped(cell: &[u8]) -> String {
    let mut bytes = cell.iter().copied();
    let text = std::iter::from_fn(|| {
        Some(match bytes.next()? {
            b'\\' => match bytes.next()? {
                b't' => b'\t',
                b'n' => b'\n',
                b'r' => b'\r',
                other => other,
            },
            byte => byte,
        })
    });
    String::from_utf8_lossy(&text.collect::<Vec<_>>()).into_owned()
}
