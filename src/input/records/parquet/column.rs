//! Some rows of one leaf column, in Parquet's own form: values, and the levels that say where each belongs.

use std::ops::Range;

use parquet::basic::Type as Physical;
use parquet::column::reader::ColumnReader;
use parquet::column::writer::ColumnWriter;
use parquet::data_type::{ByteArray, FixedLenByteArray, Int96};
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescriptor;

/// Defines [`Values`], and what is done alike for each physical type.
macro_rules! values {
    ($($variant:ident($value:ty): $physical:ident, $reader:ident, $writer:ident;)*) => {
        /// The values that are not null.
        pub(super) enum Values {
            $($variant(Vec<$value>),)*
        }

        impl Values {
            fn new(physical: Physical) -> Self {
                match physical {
                    $(Physical::$physical => Self::$variant(Vec::new()),)*
                }
            }

            fn extend_from(&mut self, other: &Self, range: Range<usize>) {
                match (self, other) {
                    $((Self::$variant(own), Self::$variant(other)) => own.extend_from_slice(&other[range]),)*
                    _ => unreachable!("the schemas are the same"),
                }
            }
        }

        impl Column {
            /// Appends up to `rows` rows, and returns the numbers of rows, values and levels.
            fn read_from(&mut self, reader: &mut ColumnReader, rows: usize) -> Result<(usize, usize, usize)> {
                let definitions = Some(&mut self.definitions);
                let repetitions = Some(&mut self.repetitions);
                match (reader, &mut self.values) {
                    $((ColumnReader::$reader(reader), Values::$variant(values)) => {
                        reader.read_records(rows, definitions, repetitions, values)
                    })*
                    _ => Err(ParquetError::General("a column has another type than the schema says".into())),
                }
            }

            pub(super) fn write_to(&self, writer: &mut ColumnWriter) -> Result<usize> {
                let definitions = (self.max_definition > 0).then_some(&self.definitions[..]);
                let repetitions = self.is_repeated.then_some(&self.repetitions[..]);
                match (writer, &self.values) {
                    $((ColumnWriter::$writer(writer), Values::$variant(values)) => {
                        writer.write_batch(values, definitions, repetitions)
                    })*
                    _ => unreachable!("the schemas are the same"),
                }
            }
        }
    };
}

values! {
    Bool(bool): BOOLEAN, BoolColumnReader, BoolColumnWriter;
    Int32(i32): INT32, Int32ColumnReader, Int32ColumnWriter;
    Int64(i64): INT64, Int64ColumnReader, Int64ColumnWriter;
    Int96(Int96): INT96, Int96ColumnReader, Int96ColumnWriter;
    Float(f32): FLOAT, FloatColumnReader, FloatColumnWriter;
    Double(f64): DOUBLE, DoubleColumnReader, DoubleColumnWriter;
    Bytes(ByteArray): BYTE_ARRAY, ByteArrayColumnReader, ByteArrayColumnWriter;
    Fixed(FixedLenByteArray): FIXED_LEN_BYTE_ARRAY, FixedLenByteArrayColumnReader, FixedLenByteArrayColumnWriter;
}

/// A place in a column.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    pub level: usize,
    pub value: usize,
}

pub(super) struct Column {
    pub values: Values,
    /// For each value, null or empty list, how many of the columns that enclose it are there.
    pub definitions: Vec<i16>,
    /// For each of those, the depth of the list in which it begins a new element, or 0 if it begins a row.
    /// Empty if the column lies in no list.
    pub repetitions: Vec<i16>,
    /// Where each row that was read begins, and where the last one ends.
    pub rows: Vec<Cursor>,
    max_definition: i16,
    is_repeated: bool,
}

impl Column {
    pub(super) fn new(description: &ColumnDescriptor) -> Self {
        Self {
            values: Values::new(description.physical_type()),
            definitions: Vec::new(),
            repetitions: Vec::new(),
            rows: Vec::new(),
            max_definition: description.max_def_level(),
            is_repeated: description.max_rep_level() > 0,
        }
    }

    /// Reads the next `rows` rows. It is an error if there are fewer.
    pub(super) fn read(
        description: &ColumnDescriptor,
        reader: &mut ColumnReader,
        rows: usize,
    ) -> Result<Self> {
        let mut column = Self::new(description);
        let (_, values, levels) = column.read_from(reader, rows)?;
        // The levels of a column that is never null are not stored.
        column.definitions.resize(levels, 0);
        let mut value = 0;
        for (level, &definition) in column.definitions.iter().enumerate() {
            if column.repetitions.get(level).is_none_or(|&repetition| repetition == 0) {
                column.rows.push(Cursor { level, value });
            }
            value += usize::from(definition == column.max_definition);
        }
        column.rows.push(Cursor { level: levels, value });
        if column.rows.len() != rows + 1 || value != values {
            let path = description.path().string();
            return Err(ParquetError::General(format!("the column '{path}' lacks some of its rows")));
        }
        Ok(column)
    }

    /// Whether the level at `cursor` has a value.
    #[inline]
    pub(super) fn has_value(&self, cursor: Cursor) -> bool {
        self.definitions.get(cursor.level) == Some(&self.max_definition)
    }

    /// Appends a row to a column that is optional and lies in nothing else. Returns about as many bytes as that holds.
    pub(super) fn push_cell(&mut self, cell: Option<&str>) -> usize {
        let is_there = match (&mut self.values, cell) {
            (Values::Bytes(values), Some(text)) => {
                values.push(text.into());
                true
            }
            (Values::Int64(values), Some(digits)) => digits.parse().map(|number| values.push(number)).is_ok(),
            _ => false,
        };
        self.definitions.push(is_there.into());
        size_of::<ByteArray>() + cell.map_or(0, str::len)
    }

    /// Appends a row of `other`, with `texts` in the place of its first strings. Returns about as many bytes as
    /// that holds.
    pub(super) fn push_row<'a>(
        &mut self,
        other: &Self,
        row: usize,
        mut texts: impl Iterator<Item = &'a [u8]>,
    ) -> usize {
        let (start, end) = (other.rows[row], other.rows[row + 1]);
        self.definitions.extend_from_slice(&other.definitions[start.level..end.level]);
        self.repetitions.extend_from_slice(other.repetitions.get(start.level..end.level).unwrap_or_default());
        let mut size = (end.level - start.level) * size_of::<ByteArray>();
        // A string is copied, since it would otherwise keep the whole page that it lies in.
        match (&mut self.values, &other.values) {
            (Values::Bytes(own), Values::Bytes(values)) => {
                for value in &values[start.value..end.value] {
                    let text = texts.next().unwrap_or(value.data());
                    size += text.len();
                    own.push(text.to_vec().into());
                }
            }
            (Values::Fixed(own), Values::Fixed(values)) => {
                for value in &values[start.value..end.value] {
                    size += value.len();
                    own.push(value.data().to_vec().into());
                }
            }
            (own, values) => own.extend_from(values, start.value..end.value),
        }
        size
    }
}
