//! One text searched with a set, by Python's idea of a character, until Ctrl-C.

use std::io::{self, Read};
use std::ops::ControlFlow;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use strawl::find::{Match, Set};

use crate::batch::Row;
use crate::results::{Details, Span};
use crate::text::{Positions, is_boundary};
use crate::work::Stop;

/// A text as a stream that fails on Ctrl-C.
struct Watched<'a>(&'a [u8], &'a Stop);

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.check().map_err(|_| io::Error::other("stopped"))?;
        self.0.read(buffer)
    }
}

/// A shorter text is searched in place, and Ctrl-C waits for its end. So is one that has to be seen whole.
const STREAMED: usize = 1 << 22;

/// Calls `each` with the matches, in bytes, until it breaks. Those that a batch has found have no details.
#[inline]
fn scan(set: &Set, row: Row<'_>, mut each: impl FnMut(Details) -> ControlFlow<()>) -> PyResult<()> {
    let Row { text, stop, .. } = row;
    let span = |found: Match| {
        (found.range().start, found.range().end, found.pattern(), found.distance(), found.is_reverse())
    };
    let mut proceed = |found @ (start, end, pattern, ..): Details| {
        stop.check()?;
        if !text.is_str || is_boundary(text.bytes, start) && is_boundary(text.bytes, end) {
            Ok(each(found).is_continue())
        } else if start == end {
            // To the library a surrogate is three invalid bytes, with room between them.
            Ok(true)
        } else {
            let cause =
                format!("pattern {pattern} is not UTF-8 and matches part of a character: search bytes");
            Err(PyValueError::new_err(cause))
        }
    };
    if let Some(matches) = row.matches {
        let mut matches = matches.iter().map(|&(start, end, pattern)| (start, end, pattern, 0, false));
        while matches.next().map_or(Ok(false), &mut proceed)? {}
    } else if text.bytes.len() < STREAMED || set.needs_whole_values() {
        let mut matches = set.find_iter(text.bytes).map(span);
        while matches.next().map_or(Ok(false), &mut proceed)? {}
    } else {
        let mut matches = set.find_iter_in_reader(Watched(text.bytes, stop));
        while matches.next().transpose()?.map(span).map_or(Ok(false), &mut proceed)? {}
    }
    Ok(())
}

pub fn is_match(set: &Set, row: Row<'_>) -> PyResult<bool> {
    let mut found = false;
    scan(set, row, |_| {
        found = true;
        ControlFlow::Break(())
    })?;
    Ok(found)
}

pub fn count(set: &Set, row: Row<'_>) -> PyResult<i64> {
    let mut count = 0;
    scan(set, row, |(start, end, ..)| {
        count += i64::from(start < end || !set.ignores_empty_matches());
        ControlFlow::Continue(())
    })?;
    Ok(count)
}

/// Pushes the matches, with offsets as Python counts them in `text`.
pub fn find_all(set: &Set, row: Row<'_>, spans: &mut Vec<Span>) -> PyResult<()> {
    let mut positions = Positions::new(row.text);
    scan(set, row, |(start, end, pattern, ..)| {
        spans.push((positions.at(start), positions.at(end), pattern));
        ControlFlow::Continue(())
    })
}

pub fn find_details(set: &Set, row: Row<'_>, found: &mut Vec<Details>) -> PyResult<()> {
    let mut positions = Positions::new(row.text);
    scan(set, Row { matches: None, ..row }, |(start, end, pattern, distance, is_reverse)| {
        found.push((positions.at(start), positions.at(end), pattern, distance, is_reverse));
        ControlFlow::Continue(())
    })
}

/// Pushes the matches that are to be replaced, with offsets in bytes.
pub fn find_in_bytes(set: &Set, row: Row<'_>, spans: &mut Vec<Span>) -> PyResult<()> {
    scan(set, row, |(start, end, pattern, ..)| {
        spans.extend((start < end || !set.ignores_empty_matches()).then_some((start, end, pattern)));
        ControlFlow::Continue(())
    })
}
