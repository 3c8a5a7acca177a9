//! Searching plain lines.
//!
//! A file is read in pieces of a fixed length, which threads can take in any order. Each scans the
//! whole lines of its piece (`select`). The lines that straddle two pieces are scanned when those are
//! put back in order (`stitch`).

pub(crate) mod pieces;
pub(crate) mod select;
pub(crate) mod stitch;
