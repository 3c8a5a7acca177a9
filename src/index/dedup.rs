//! Removing the later copies of repeated text.

use std::ops::Range;

use super::bits::Bits;
use super::copies::{Copies, Mark};
use super::cut::{Cut, Shrinker};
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
    pub(crate) cut: Cut,
    pub(crate) drop_empty: bool,
    #[cfg(feature = "input")]
    pub(crate) level: Option<u32>,
    pub(crate) work: Work,
}

impl Dedup {
    /// For repeats of at least `min_len` bytes, which must not be 0.
    pub fn new(min_len: usize) -> Self {
        Self {
            min_len,
            cut: Cut::Byte,
            drop_empty: false,
            #[cfg(feature = "input")]
            level: None,
            work: Work::default(),
        }
    }

    /// Shrinks each cut to whole units, so that no word or line is left that was never written.
    ///
    /// ```
    /// use strawl::index::{Cut, Dedup};
    ///
    /// let kept = Dedup::new(8).cut(Cut::Word).texts(&["250 mg twice", "150 mg twice"])?;
    /// assert_eq!(kept[1], b"150 ");
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn cut(self, cut: Cut) -> Self {
        Self { cut, ..self }
    }

    /// Leaves out the documents that lose all their text, with their records. Those that had none stay.
    pub fn drop_empty(self, drop_empty: bool) -> Self {
        Self { drop_empty, ..self }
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
            let mut covered = copies.finish(Mark::Later)?;
            let mut shrinker = Shrinker::new(self.cut);
            for (_, text) in placed() {
                shrinker.push(&mut covered, text);
                shrinker.end_document(&mut covered);
            }
            let remains = |(position, text)| {
                let mut remains = Vec::new();
                remains.make_room(kept(&covered, position, text).map(<[u8]>::len).sum());
                kept(&covered, position, text).for_each(|piece| remains.extend_from_slice(piece));
                remains
            };
            let mut all = collected(placed().map(remains));
            let mut had_text = placed().map(|(_, text)| !text.is_empty());
            all.retain(|remains| !(had_text.next() == Some(true) && self.drop_empty && remains.is_empty()));
            Ok(all)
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
