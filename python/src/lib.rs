//! `strawl._native`: Python's view of the library. It converts, schedules and calls; every search
//! is the library's. The doc comments of what is exported become the docstrings.

mod arrow;
mod batch;
mod classic;
mod dedup;
mod dictionary;
mod entries;
mod errors;
mod expression;
mod extract;
mod files;
mod index;
mod ip;
mod join;
mod matcher;
mod overlap;
mod replace;
mod results;
mod rule;
mod scan;
mod search;
mod text;
mod work;

use std::ffi::OsString;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: strawl::cli::Allocator = strawl::cli::Allocator;

/// Runs the command line `args` and returns its exit status.
#[pyfunction]
fn run_command(py: Python<'_>, args: Vec<OsString>) -> u8 {
    py.detach(|| strawl::cli::run(args))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<matcher::Matcher>()?;
    module.add_class::<search::Record>()?;
    module.add_class::<search::Match>()?;
    module.add_class::<index::Index>()?;
    module.add_class::<dictionary::Dictionary>()?;
    module.add_class::<ip::IpTable>()?;
    module.add_class::<ip::IpSet>()?;
    module.add_class::<arrow::ArrowArray>()?;
    module.add_function(wrap_pyfunction!(dedup::dedup, module)?)?;
    module.add_function(wrap_pyfunction!(join::join, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    classic::register(module)
}
