//! The memory of a bytes-like object, without a copy.

use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyMemoryView;

/// A contiguous run of single bytes. Its owner cannot resize or close it while this lives.
pub struct Buffer(PyUntypedBuffer);

impl Buffer {
    /// `None` if `object` is no buffer of bytes. An array of numbers or of objects is none.
    pub fn get(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        let view = match PyMemoryView::from(object) {
            Err(error) if error.is_instance_of::<PyTypeError>(object.py()) => return Ok(None),
            view => view?,
        };
        // One of NumPy's truth values or small numbers is a buffer without dimensions.
        if view.getattr("itemsize")?.extract::<usize>()? != 1 || !view.getattr("ndim")?.is_truthy()? {
            return Ok(None);
        }
        let buffer = PyUntypedBuffer::get(&view)?;
        if buffer.is_c_contiguous() {
            return Ok(Some(Self(buffer)));
        }
        Ok(Some(Self(PyUntypedBuffer::get(&view.call_method0("tobytes")?)?)))
    }

    pub fn bytes(&self) -> &[u8] {
        if self.0.len_bytes() == 0 {
            return &[];
        }
        // SAFETY: the buffer is contiguous, and the export keeps it in place. As with `hashlib`
        // and `zlib`, the caller must not write to it from another thread during the call.
        unsafe { std::slice::from_raw_parts(self.0.buf_ptr().cast(), self.0.len_bytes()) }
    }
}
