//! Results as Arrow arrays.

use std::sync::Arc;

use arrow_buffer::{Buffer, NullBuffer};
use arrow_data::ffi::FFI_ArrowArray;
use arrow_data::{ArrayData, ArrayDataBuilder};
use arrow_schema::ffi::FFI_ArrowSchema;
use arrow_schema::{ArrowError, DataType, Field};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyCapsule, PyIterator};

use crate::results::{Details, Ragged, Span, list};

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

    /// The values as an array of NumPy, which is how pandas takes them.
    #[pyo3(signature = (dtype=None, copy=None))]
    fn __array__<'py>(
        this: &Bound<'py, Self>,
        dtype: Option<Bound<'py, PyAny>>,
        copy: Option<bool>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if copy == Some(false) {
            return Err(PyValueError::new_err("the values cannot be given to NumPy without a copy"));
        }
        let py = this.py();
        let numpy = py.import("numpy")?;
        let values = match this.get().plain_numbers() {
            Some(_) => {
                let bytes = PyByteArray::new(py, this.get().0.buffers()[0].as_slice());
                numpy.call_method1("frombuffer", (bytes, "int64"))?
            }
            None => py.import("pyarrow")?.call_method1("array", (this,))?,
        };
        numpy.call_method1("asarray", (values, dtype))
    }

    fn __iter__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyIterator>> {
        let py = this.py();
        match this.get().plain_numbers() {
            Some(numbers) => list(py, numbers, |&number| Ok(number))?.try_iter(),
            None => {
                py.import("pyarrow")?.call_method1("array", (this,))?.call_method0("to_pylist")?.try_iter()
            }
        }
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __repr__(&self) -> String {
        format!("<strawl.ArrowArray of {} rows of {}>", self.0.len(), self.0.data_type())
    }
}

impl ArrowArray {
    /// The values, if they are integers without a null, as those of `join` are. Others need PyArrow to be read.
    fn plain_numbers(&self) -> Option<&[i64]> {
        (*self.0.data_type() == DataType::Int64 && self.0.null_count() == 0).then(|| self.0.buffer(0))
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

/// Structs with these fields, of which those that are not `present` are null.
pub fn records(
    fields: Vec<(&str, ArrowArray)>,
    present: impl ExactSizeIterator<Item = bool>,
) -> PyResult<ArrowArray> {
    let types = fields.iter().map(|(name, array)| Field::new(*name, array.0.data_type().clone(), true));
    let struct_type = DataType::Struct(types.collect());
    finish(rows(struct_type, present).child_data(fields.into_iter().map(|(_, array)| array.0).collect()))
}

/// The lists of `values`, with `items` in the place of their items.
pub fn lists<T>(values: &Ragged<T>, items: ArrowArray) -> PyResult<ArrowArray> {
    let list_type = DataType::LargeList(Arc::new(Field::new_list_field(items.0.data_type().clone(), true)));
    finish(ragged(list_type, values).add_child_data(items.0))
}

/// Lists of structs, which have these fields with one value for each item.
pub fn structs<T>(values: &Ragged<T>, fields: Vec<(&str, ArrowArray)>) -> PyResult<ArrowArray> {
    lists(values, records(fields, values.items.iter().map(|_| true))?)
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
