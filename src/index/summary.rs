//! The totals of a deduplication of files.

/// What a deduplication of files did. Bytes are those of the documents' text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Summary {
    pub(crate) documents: u64,
    pub(crate) changed: u64,
    pub(crate) bytes: u64,
    pub(crate) removed: u64,
    pub(crate) skipped: u64,
}

impl Summary {
    /// The documents that were read.
    #[inline]
    pub fn documents(&self) -> u64 {
        self.documents
    }

    /// The documents that lost some text.
    #[inline]
    pub fn changed(&self) -> u64 {
        self.changed
    }

    /// The bytes that were read.
    #[inline]
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The bytes that were removed.
    #[inline]
    pub fn removed(&self) -> u64 {
        self.removed
    }

    /// The bad records that were left out.
    #[inline]
    pub fn skipped(&self) -> u64 {
        self.skipped
    }
}
