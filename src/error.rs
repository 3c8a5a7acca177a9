//! The one error type.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// A result whose error is strawl's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused a read, a write or memory, or a stream was damaged. For memory,
    /// [`Error::io_error`] has the kind [`io::ErrorKind::OutOfMemory`].
    Io,
    /// An argument or a piece of input is not valid.
    Invalid,
    /// A saved file is truncated, damaged, foreign, of another kind or from a newer release.
    Format,
    /// The input is past one of the documented limits.
    Limit,
    /// A progress callback asked for the work to stop.
    Interrupted,
}

/// A failure, with its cause and, where they are known, the file and the line.
///
/// It prints as `FILE: line N: CAUSE`. It converts to and from [`io::Error`], which is also how a
/// callback makes one of its own.
///
/// ```
/// let error = strawl::find::Set::open("missing.strawl").unwrap_err();
/// assert_eq!(error.kind(), strawl::ErrorKind::Io);
/// assert_eq!(error.path(), Some("missing.strawl".as_ref()));
/// ```
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    cause: String,
    path: Option<PathBuf>,
    line: Option<u64>,
    io: Option<io::Error>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        let cause = cause.to_string();
        Self(Box::new(Details { kind, cause, path: None, line: None, io: None }))
    }

    pub(crate) fn invalid(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    pub(crate) fn limit(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    /// Names the file, unless the error already names one.
    pub(crate) fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.0.path.get_or_insert_with(|| path.as_ref().to_owned());
        self
    }

    /// Names the line, counted from 1, unless the error already names one.
    #[cfg(feature = "input")]
    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Adds what the user can do about it.
    #[cfg(feature = "input")]
    pub(crate) fn with_hint(mut self, hint: &str) -> Self {
        self.0.cause += &format!("; {hint}");
        self
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file that the error is about.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The line that the error is about, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The underlying error, if the kind is [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.0.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.0.cause)
    }
}

impl std::error::Error for Error {}

/// An `Error` that travelled through a reader or a writer comes back out whole.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast::<Error>().unwrap_or_else(|error| {
            let text = error.to_string();
            let cause = text.split(" (os error ").next().unwrap_or(&text);
            let mut wrapped = Self::new(ErrorKind::Io, cause);
            wrapped.0.io = Some(error);
            wrapped
        })
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = error.io_error().map_or(io::ErrorKind::InvalidData, io::Error::kind);
        io::Error::new(kind, error)
    }
}

/// Adds the file's name to the error of a result.
pub(crate) trait InFile<T> {
    fn in_file(self, path: impl AsRef<Path>) -> Result<T>;
}

impl<T, E: Into<Error>> InFile<T> for Result<T, E> {
    fn in_file(self, path: impl AsRef<Path>) -> Result<T> {
        self.map_err(|error| error.into().in_file(path))
    }
}
