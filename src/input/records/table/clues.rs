//! What a reader knows about the tables that it reads, and tells the detectors.

use super::row::Row;

/// How well a row fits a reader's data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    /// It is data, so the header is not below it.
    Data,
    /// It is taken as data, unless a header is found below it.
    Possible,
    /// It cannot be data. Above the data, it is a title or a header.
    Other,
}

#[derive(Clone, Copy)]
pub(crate) struct Clues<'a> {
    /// Whether a row has the names that the reader looks for.
    pub names: Option<&'a dyn Fn(&Row) -> bool>,
    /// Absent if any row could be data.
    pub fit: Option<fn(&Row) -> Fit>,
    /// Whether a line is a comment, for a format that has comments of its own.
    pub is_comment: Option<fn(&[u8]) -> bool>,
}

impl Clues<'_> {
    pub(crate) const NONE: Self = Self { names: None, fit: None, is_comment: None };
}
