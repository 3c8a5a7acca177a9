//! Settings and streams for the targets that search with a set.

use std::io::{self, Read};

use strawl::find::{Boundary, Semantics};

pub const SEMANTICS: [Semantics; 3] =
    [Semantics::LeftmostLongest, Semantics::LeftmostFirst, Semantics::Overlapping];
pub const BOUNDARIES: [Boundary; 4] =
    [Boundary::Anywhere, Boundary::Word, Boundary::Line, Boundary::Anywhere];

/// A reader that gives at most so many bytes at a time.
pub struct Trickle<'a>(pub &'a [u8], pub usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(self.1 as u64).read(buffer)
    }
}
