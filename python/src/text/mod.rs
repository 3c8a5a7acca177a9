//! Python's strings as bytes, and back.

#[allow(unsafe_code)]
mod buffer;
mod chars;

pub use chars::{Positions, char_count, is_boundary};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::errors::expected;

/// The bytes of a text, and whether Python sees it as characters.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub bytes: &'a [u8],
    pub is_str: bool,
}

impl View<'_> {
    /// `bytes` as an object of this text's kind.
    pub fn same_kind<'py>(&self, py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, View { bytes, is_str: self.is_str })
    }
}

/// A `str` or a bytes-like argument.
pub enum Text<'a> {
    Borrowed(View<'a>),
    /// A `str` that has no UTF-8 form of its own to borrow: it has lone surrogates, or came from a scalar.
    Copied(Box<[u8]>),
    Buffer(Box<buffer::Buffer>),
}

impl Text<'_> {
    #[inline]
    pub fn view(&self) -> View<'_> {
        match self {
            Self::Borrowed(view) => *view,
            Self::Copied(bytes) => View { bytes, is_str: true },
            Self::Buffer(buffer) => View { bytes: buffer.bytes(), is_str: false },
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.view().bytes
    }
}

impl<'a, 'py> FromPyObject<'a, 'py> for Text<'a> {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        // Under the stable ABI only the exact check is free of a call into the interpreter.
        if object.is_exact_instance_of::<PyString>() || object.is_instance_of::<PyString>() {
            if let Ok(text) = object.extract::<&str>() {
                return Ok(Self::Borrowed(View { bytes: text.as_bytes(), is_str: true }));
            }
            let encode = object.py().get_type::<PyString>().getattr("encode")?;
            let encoded = encode.call1((object, "utf-8", "surrogatepass"))?;
            Ok(Self::Copied(encoded.extract::<&[u8]>()?.into()))
        } else if let Ok(bytes) = object.extract::<&[u8]>() {
            Ok(Self::Borrowed(View { bytes, is_str: false }))
        } else if is_arrow_scalar(&object)? {
            // It offers its bytes as a buffer even if it is a string.
            let value = object.call_method0("as_py")?;
            if let Ok(text) = value.extract::<&str>() {
                return Ok(Self::Copied(text.as_bytes().into()));
            }
            let buffer = buffer::Buffer::get(&value)?;
            Ok(Self::Buffer(Box::new(buffer.ok_or_else(|| expected("a scalar of text or bytes", &value))?)))
        } else {
            let buffer = buffer::Buffer::get(&object)?;
            let buffer = buffer.ok_or_else(|| expected("a str or a bytes-like object", &object))?;
            Ok(Self::Buffer(Box::new(buffer)))
        }
    }
}

/// Whether `object` is one of PyArrow's scalars, as the items of its arrays are.
pub fn is_arrow_scalar(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    object.hasattr(pyo3::intern!(object.py(), "as_py"))
}

pub fn to_python<'py>(py: Python<'py>, text: View<'_>) -> PyResult<Bound<'py, PyAny>> {
    if text.is_str { to_str(py, text.bytes) } else { Ok(PyBytes::new(py, text.bytes).into_any()) }
}

/// Surrogates come back as they went in, and any other invalid byte as with `surrogateescape`.
pub fn to_str<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    match PyString::from_bytes(py, bytes) {
        Ok(text) => Ok(text.into_any()),
        Err(_) => PyBytes::new(py, &chars::escaped(bytes)).call_method1("decode", ("utf-8", "surrogatepass")),
    }
}
