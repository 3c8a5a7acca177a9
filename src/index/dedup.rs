//! Removing the later copies of repeated text.

use std::ops::Range;

use super::bits::Bits;
use super::copies::{Copies, Mark};
use super::work::{Work, check_min_len, work_settings};
use crate::Result;
use crate::store::{Room, collected, recoverable};
use crate::unicode::floor_char_boundary;

/// Removes each byte that lies in a window of `min_len` bytes which also occurs wholly earlier,
/// so that the first copy stays. A cut shrinks to whole UTF-8 characters. It needs no index.
///
/// ```
/// let kept = strawl::index::Dedup::new(4).texts(&["1pqrs2pqrs3", "aaaaaaaaaa"])?;
/// assert_eq!(kept, [&b"1pqrs23"[..], b"aaaa"]);
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Dedup {
    pub(crate) min_len: usize,
    pub(crate) work: Work,
}

impl Dedup {
    /// For repeats of at least `min_len` bytes, which must not be 0.
    pub fn new(min_len: usize) -> Self {
        Self { min_len, work: Work::default() }
    }

    work_settings!();

    /// What remains of each document.
    ///
    /// # Errors
    ///
    /// If `min_len` is 0 or above 256 MiB, if a temporary file cannot be written, or on an interruption.
    pub fn texts(&self, documents: &[impl AsRef<[u8]>]) -> Result<Vec<Vec<u8>>> {
        check_min_len(self.min_len)?;
        let placed = || {
            documents
                .iter()
                .map(AsRef::as_ref)
                .scan(0, |next, text: &[u8]| Some((std::mem::replace(next, *next + text.len() + 1), text)))
        };
        let total = placed().last().map_or(0, |(position, text)| position + text.len());
        recoverable(|| {
            let mut copies = Copies::new(self.min_len, total, &self.work)?;
            placed().try_for_each(|(position, text)| copies.push(position, text))?;
            let covered = copies.finish(Mark::Later)?;
            let remains = |(position, text)| {
                let mut remains = Vec::new();
                remains.make_room(kept(&covered, position, text).map(<[u8]>::len).sum());
                kept(&covered, position, text).for_each(|piece| remains.extend_from_slice(piece));
                remains
            };
            Ok(collected(placed().map(remains)))
        })
    }
}

/// The pieces of `text` that stay. It lies at `position`, and neither end is inside a character.
pub(crate) fn kept<'a>(covered: &Bits, position: usize, text: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    let shrunk = move |run: Range<usize>| {
        let mut start = run.start - position;
        while floor_char_boundary(text, start) < start {
            start += 1;
        }
        Some(start..floor_char_boundary(text, run.end - position)).filter(|cut| !cut.is_empty())
    };
    let cuts = covered.runs(position..position + text.len()).filter_map(shrunk);
    let mut reached = 0;
    cuts.chain(std::iter::once(text.len()..text.len()))
        .map(move |cut| &text[std::mem::replace(&mut reached, cut.end)..cut.start])
}
