//! What goes wrong without ending a search, and who is told.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::{Error, Result};

/// Something that a search or a replacement passed over. It prints as a sentence that names the file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Notice<'a> {
    /// A file cannot be read, or not to its end.
    Unreadable(&'a Error),
    /// A record is broken, or no record has a field that was asked for.
    Invalid(&'a Error),
    /// A link leads back to a folder that is being searched.
    Loop(&'a Path),
    /// A binary file has a match; see [`Binary::Mention`](crate::search::Binary::Mention).
    BinaryMatch(&'a Path),
}

impl fmt::Display for Notice<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(error) | Self::Invalid(error) => error.fmt(f),
            Self::Loop(path) => write!(f, "{}: warning: recursive directory loop", path.display()),
            Self::BinaryMatch(path) => write!(f, "{}: binary file matches", path.display()),
        }
    }
}

impl Notice<'_> {
    /// The error, if it is one.
    pub fn error(&self) -> Option<&Error> {
        match self {
            Self::Unreadable(error) | Self::Invalid(error) => Some(error),
            _ => None,
        }
    }
}

type Callback<'a> = dyn Fn(Notice) + Send + Sync + 'a;

/// The caller's callback, if there is one.
#[derive(Clone, Default)]
pub(crate) struct OnNotice<'a>(pub Option<Arc<Callback<'a>>>);

impl fmt::Debug for OnNotice<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OnNotice").finish_non_exhaustive()
    }
}

/// The notices of one run. Without a callback, the first error is kept for the run's result.
pub(crate) struct Notices<'a> {
    callback: Option<&'a Callback<'a>>,
    first: Option<Error>,
    errors: u64,
}

impl<'a> Notices<'a> {
    pub(crate) fn new(on_notice: &'a OnNotice<'a>) -> Self {
        Self { callback: on_notice.0.as_deref(), first: None, errors: 0 }
    }

    pub(crate) fn tell(&self, notice: Notice) {
        self.callback.inspect(|callback| callback(notice));
    }

    pub(crate) fn unreadable(&mut self, error: Error) {
        self.tell(Notice::Unreadable(&error));
        self.count(error);
    }

    pub(crate) fn invalid(&mut self, error: Error) {
        self.tell(Notice::Invalid(&error));
        self.count(error);
    }

    fn count(&mut self, error: Error) {
        self.errors += 1;
        self.first.get_or_insert(error);
    }

    /// The number of errors that the callback was told of, or without a callback the first error.
    pub(crate) fn finish(self) -> Result<u64> {
        self.first.filter(|_| self.callback.is_none()).map_or(Ok(self.errors), Err)
    }
}
