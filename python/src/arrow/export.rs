//! Results as Arrow arrays.

use std::sync::Arc;

use arrow_buffer::{Buffer, NullBuffer};
use arrow_data::ffi::FFI_ArrowArray;
use arrow_data::{ArrayData, ArrayDataBuilder};
use arrow_schema::ffi::FFI_ArrowSchema;
use arrow_schema::{ArrowError, DataType, Field};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::results::{Details, Ragged, Span};

/// The result of a batch whose input came from none of PyArrow, pandas and Polars.
///
/// Any library that knows Arrow's PyCapsule interface takes it without a copy.
#[pyclass(module = "strawl", frozen)]
pub struct ArrowArray(ArrayData);

#[pymethods]
impl ArrowArray {
    /// The schema and the array, as capsules. A requested schema is ignored.
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<(Bound<'py, PyCapsule>, Bound<'py, PyCapsule>)> {
        let _ = requested_schema;
        let schema = FFI_ArrowSchema::try_from(Field::new("", self.0.data_type().clone(), true));
        Ok((
            PyCapsule::new_with_value(py, schema.map_err(refusal)?, c"arrow_schema")?,
            PyCapsule::new_with_value(py, FFI_ArrowArray::new(&self.0), c"arrow_array")?,
        ))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __repr__(&self) -> String {
        format!("<strawl.ArrowArray of {} rows of {}>", self.0.len(), self.0.data_type())
    }
}

fn refusal(error: ArrowError) -> PyErr {
    PyValueError::new_err(format!("the result does not fit an Arrow array: {error}"))
}

/// A value that fills one row.
pub trait Scalar: Copy + Default + Send {
    const TYPE: DataType;
    fn buffer(values: impl Iterator<Item = Self>) -> Buffer;
}

macro_rules! scalar {
    ($($rust:ty => $arrow:ident),*) => {$(
        impl Scalar for $rust {
            const TYPE: DataType = DataType::$arrow;
            fn buffer(values: impl Iterator<Item = Self>) -> Buffer {
                values.collect()
            }
        }
    )*};
}
scalar!(bool => Boolean, i64 => Int64, u64 => UInt64);

fn rows(data_type: DataType, present: impl ExactSizeIterator<Item = bool>) -> ArrayDataBuilder {
    ArrayData::builder(data_type).len(present.len()).nulls(Some(present.collect::<NullBuffer>()))
}

fn ragged<T>(data_type: DataType, values: &Ragged<T>) -> ArrayDataBuilder {
    let offsets = std::iter::once(0).chain(values.ends.iter().map(|&end| end as i64));
    rows(data_type, values.present.iter().copied()).add_buffer(offsets.collect())
}

fn finish(builder: ArrayDataBuilder) -> PyResult<ArrowArray> {
    builder.build().map(ArrowArray).map_err(refusal)
}

pub fn scalars<T: Scalar>(values: &[Option<T>]) -> PyResult<ArrowArray> {
    let buffer = T::buffer(values.iter().map(|value| value.unwrap_or_default()));
    finish(rows(T::TYPE, values.iter().map(Option::is_some)).add_buffer(buffer))
}

/// Strings are checked, since a label or a replacement may be any bytes.
pub fn texts(values: Ragged<u8>, is_str: bool) -> PyResult<ArrowArray> {
    let data_type = if is_str { DataType::LargeUtf8 } else { DataType::LargeBinary };
    finish(ragged(data_type, &values).add_buffer(Buffer::from_vec(values.items)))
}

/// Numbers, none of which is null.
pub fn numbers(values: Vec<i64>) -> PyResult<ArrowArray> {
    finish(ArrayData::builder(DataType::Int64).len(values.len()).add_buffer(Buffer::from_vec(values)))
}

/// One number of each item.
fn field<T>(values: &Ragged<T>, pick: fn(&T) -> usize) -> PyResult<ArrowArray> {
    numbers(values.items.iter().map(|item| pick(item) as i64).collect())
}

/// Lists of structs, which have these fields with one value for each item.
fn structs<T>(values: &Ragged<T>, fields: Vec<(&str, ArrowArray)>) -> PyResult<ArrowArray> {
    let types = fields.iter().map(|(name, array)| Field::new(*name, array.0.data_type().clone(), true));
    let (struct_type, children) =
        (DataType::Struct(types.collect()), fields.into_iter().map(|(_, array)| array.0).collect());
    let structs =
        finish(ArrayData::builder(struct_type.clone()).len(values.items.len()).child_data(children))?;
    let list_type = DataType::LargeList(Arc::new(Field::new_list_field(struct_type, true)));
    finish(ragged(list_type, values).add_child_data(structs.0))
}

/// Lists of structs with the fields `start`, `end` and `source`.
pub fn spans(values: &Ragged<Span>, source: &str) -> PyResult<ArrowArray> {
    structs(
        values,
        vec![
            ("start", field(values, |it| it.0)?),
            ("end", field(values, |it| it.1)?),
            (source, field(values, |it| it.2)?),
        ],
    )
}

pub fn details(values: &Ragged<Details>) -> PyResult<ArrowArray> {
    let fields = vec![
        ("start", field(values, |it| it.0)?),
        ("end", field(values, |it| it.1)?),
        ("pattern", field(values, |it| it.2)?),
        ("distance", field(values, |it| it.3)?),
        ("reverse", scalars(&values.items.iter().map(|it| Some(it.4)).collect::<Vec<_>>())?),
    ];
    structs(values, fields)
}
