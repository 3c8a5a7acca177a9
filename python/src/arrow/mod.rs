//! Columns in and out, by Arrow's PyCapsule interface. No Python package is needed for it.

#[allow(unsafe_code)]
mod capsules;
#[allow(unsafe_code)]
mod chunk;
mod export;

pub use capsules::Column;
pub use chunk::Chunk;
pub use export::{ArrowArray, Scalar, details, lists, numbers, records, scalars, spans, structs, texts};
