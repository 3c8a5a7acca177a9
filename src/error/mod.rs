//! The one error type, and the [`Message`] that errors and warnings share.

mod message;
mod setting;

use std::path::Path;
use std::{fmt, io};

pub(crate) use message::IntoMessage;
pub use message::{Cause, Message};
pub use setting::Setting;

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
    message: Message,
    io: Option<io::Error>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl IntoMessage) -> Self {
        let mut message = message.into_message();
        if kind == ErrorKind::Limit && message.cause == Cause::Other {
            message.cause = Cause::Limit;
        }
        Self(Box::new(Details { kind, message, io: None }))
    }

    pub(crate) fn invalid(message: impl IntoMessage) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    /// A pattern or another entry of a list cannot be used as it is written.
    pub(crate) fn bad_entry(text: impl fmt::Display) -> Self {
        Self::invalid(Message::new(Cause::BadEntry, text))
    }

    /// A record breaks the grammar of its format.
    pub(crate) fn syntax(text: impl fmt::Display) -> Self {
        Self::invalid(Message::new(Cause::Syntax, text))
    }

    pub(crate) fn limit(message: impl IntoMessage) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    /// Changes what the error says. Formatting it into a new error instead would lose its settings.
    pub(crate) fn map_message(mut self, change: impl FnOnce(Message) -> Message) -> Self {
        self.0.message = change(self.0.message);
        self
    }

    /// Names the file, unless the error already names one.
    pub(crate) fn in_file(self, path: impl AsRef<Path>) -> Self {
        self.map_message(|message| message.in_file(path))
    }

    /// Names the line, counted from 1, unless the error already names one.
    pub(crate) fn at_line(self, line: u64) -> Self {
        self.map_message(|message| message.at_line(line))
    }

    /// What the error says, as data: its cause, and the settings that would mend it.
    pub fn message(&self) -> &Message {
        &self.0.message
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file that the error is about.
    pub fn path(&self) -> Option<&Path> {
        self.0.message.path()
    }

    /// The line that the error is about, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.message.line()
    }

    /// The underlying error, if the kind is [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.message.fmt(f)
    }
}

impl std::error::Error for Error {}

impl IntoMessage for Error {
    fn into_message(self) -> Message {
        self.0.message
    }
}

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
