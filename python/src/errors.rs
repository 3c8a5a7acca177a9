//! The library's errors as Python's built-in exceptions.

use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use strawl::{Error, ErrorKind, Message, Setting};

/// An error's or a warning's text, with the package's keywords for the library's settings.
pub fn worded(message: &Message) -> String {
    message.spelled(|setting, value| {
        let keyword = match setting {
            Setting::Encoding => "encoding=",
            Setting::Format => "docs=",
            Setting::Field => "field=",
            Setting::Each => "each=",
            Setting::Column => "column=",
            Setting::WeightColumn => "weight_column=",
            Setting::AliasColumn => "alias_column=",
            Setting::Rows => "keep_rows=True",
            Setting::Repeats => "weights=",
            Setting::WeightsFormat => "format=",
            Setting::IgnoreCase => "ignore_case=True",
            Setting::Normalize => "normalize=True",
            Setting::IgnoreAccents => "ignore_accents=True",
            Setting::IgnoreSpacing => "ignore_spacing=True",
            Setting::IgnoreTypography => "ignore_typography=True",
            Setting::Wildcards => "wildcards=True",
            Setting::ExtendedRegex => "regex=\"extended\"",
            Setting::PerlRegex => "regex=True",
            Setting::SkipBadPatterns => "skip_bad_patterns=True",
            Setting::Ngrams => "ngrams=",
            Setting::MaxShared => "max_shared=",
            Setting::MinCoverage => "min_coverage=",
            Setting::Strand => "strand=",
            Setting::Transpositions => "transpositions=True",
            Setting::Indicators => "indicators=True",
            Setting::Except => "exceptions=",
            Setting::Dna => "dna=True",
            Setting::Kmers => "kmers=",
            Setting::Edits => "edits=",
            Setting::Mismatches => "mismatches=",
            Setting::WholeWords => "whole_words=True",
            Setting::WholeValues => "whole_values=True",
            Setting::Paired => "paired=True",
            _ => return None,
        };
        Some(match value {
            Some(number) if number.parse::<u64>().is_ok() => format!("{keyword}{number}"),
            Some(text) => format!("{keyword}\"{text}\""),
            None => keyword.to_owned(),
        })
    })
}

pub trait OrRaise<T> {
    /// Needs no GIL: the exception is made when it is raised.
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for strawl::Result<T> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| match error.kind() {
            ErrorKind::Io => os_error(&error),
            ErrorKind::Interrupted => PyKeyboardInterrupt::new_err(()),
            _ => PyValueError::new_err(worded(error.message())),
        })
    }
}

/// Given an errno, `OSError` picks its own subclass, such as `FileNotFoundError`.
fn os_error(error: &Error) -> PyErr {
    let Some(cause) = error.io_error() else { return PyOSError::new_err(error.to_string()) };
    if cause.kind() == std::io::ErrorKind::OutOfMemory {
        return PyMemoryError::new_err(error.to_string());
    }
    match cause.raw_os_error().filter(|_| cfg!(unix)) {
        Some(errno) => {
            let text = cause.to_string();
            let text = text.split(" (os error ").next().unwrap_or_default().to_owned();
            PyOSError::new_err((errno, text, error.path().map(|path| path.as_os_str().to_owned())))
        }
        None => std::io::Error::new(cause.kind(), error.to_string()).into(),
    }
}

/// For a refused array, and for a thread that the system has no room for.
pub fn out_of_memory(cause: impl std::fmt::Display) -> PyErr {
    PyMemoryError::new_err(format!("out of memory: {cause}"))
}

pub fn expected(what: &str, found: &Bound<'_, PyAny>) -> PyErr {
    match found.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("expected {what}, not {name}")),
        Err(error) => error,
    }
}

/// Says in the traceback which item of a list or a column was at fault.
pub fn at_item(py: Python<'_>, error: PyErr, position: usize) -> PyErr {
    // The error matters more than a failure to annotate it.
    let _ = error.value(py).call_method1("add_note", (format!("at item {position}"),));
    error
}
