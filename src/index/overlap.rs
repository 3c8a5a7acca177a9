//! How much of a text the corpus holds.
//!
//! Few windows are looked up. One that is found is extended as far as its occurrence goes, and
//! one whose last bytes are absent rules out every window that holds those bytes.

use std::ops::Range;

use hashbrown::HashMap;

use super::corpus::Index;
use super::search::{Pattern, common_prefix};
use super::work::check_min_len;
use crate::Result;

/// The shortest end of a window that is worth a search of its own.
const SHORTEST_PROBE: usize = if cfg!(any(test, fuzzing)) { 1 } else { 12 };
/// How many looked-up windows are remembered.
const REMEMBERED: usize = 1 << 14;

/// The result of [`Index::overlap`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Overlap {
    pub(crate) covered: u64,
    pub(crate) spans: Vec<Span>,
}

impl Overlap {
    /// The number of bytes that lie in a span.
    #[inline]
    pub fn covered(&self) -> u64 {
        self.covered
    }

    /// The spans, by ascending start and end. Neighbours may overlap.
    #[inline]
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }
}

/// A piece of a text that one document holds whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub(crate) start: u64,
    pub(crate) end: u64,
    pub(crate) document: usize,
    pub(crate) offset: u64,
}

impl Span {
    /// Where it starts in the text.
    #[inline]
    pub fn start(&self) -> u64 {
        self.start
    }

    /// Where it ends in the text.
    #[inline]
    pub fn end(&self) -> u64 {
        self.end
    }

    /// The number of a document that holds it.
    #[inline]
    pub fn document(&self) -> usize {
        self.document
    }

    /// Where it starts in that document.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Its start and end as a range, to index the text.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// An occurrence, with the rest of its document on either side of its start.
#[derive(Clone, Copy)]
struct Place<'a> {
    document: usize,
    before: &'a [u8],
    after: &'a [u8],
}

impl Index {
    /// The bytes of `text` that lie in a window of `min_len` bytes which some document holds.
    ///
    /// The covered bytes are the union of the spans. For a corpus that is split over several
    /// indexes, they are the union of the spans that each one gives.
    ///
    /// # Errors
    ///
    /// If `min_len` is 0.
    ///
    /// ```
    /// let index = strawl::index::Index::new(["nothing", "the quick brown fox"])?;
    /// let overlap = index.overlap("a quick brownie", 8)?;
    /// let span = overlap.spans()[0];
    /// assert_eq!((overlap.covered(), span.range(), span.document()), (12, 1..13, 1));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn overlap(&self, text: impl AsRef<[u8]>, min_len: usize) -> Result<Overlap> {
        check_min_len(min_len)?;
        let text = &*self.as_held(text.as_ref());
        let mut overlap = Overlap::default();
        // Where each window was last looked up, and with what result.
        let mut seen: HashMap<&[u8], (usize, Option<Place>)> = HashMap::new();
        let shortest = SHORTEST_PROBE.max(min_len / 8);
        // No window from `absent_since` up to `start` occurs.
        let (mut start, mut absent_since, mut probe) = (0, 0, shortest);
        while let Some(window) = text[start..].get(..min_len) {
            if probe < min_len {
                if self.holds(&window[min_len - probe..]) {
                    probe *= 2;
                } else {
                    start += min_len - probe + 1;
                    probe = shortest.max(probe - probe.div_ceil(8));
                }
                continue;
            }
            if seen.len() == REMEMBERED {
                seen.clear();
            }
            let (last, place) = seen.entry(window).or_insert_with(|| (start, self.first(window)));
            let last = std::mem::replace(last, start);
            if let Some(place) = *place {
                start = overlap.add(text, start, min_len, place) + 1 - min_len;
                (absent_since, probe) = (start, shortest.max(min_len / 2));
            } else if (absent_since..start).contains(&last) {
                // While the text repeats itself, it repeats windows that are absent.
                start += common_prefix(&text[start + min_len..], &text[last + min_len..]) + 1;
            } else {
                start += 1;
                probe = shortest.max(min_len - min_len.div_ceil(8));
            }
        }
        let mut reached = 0;
        for span in &overlap.spans {
            overlap.covered += span.end - span.start.max(reached);
            reached = span.end;
        }
        Ok(overlap)
    }

    pub(super) fn holds(&self, bytes: &[u8]) -> bool {
        let pattern = Pattern::new(bytes);
        self.parts.iter().any(|(_, part)| part.contains(&pattern))
    }

    /// The first occurrence is the one that does not depend on the shards.
    fn first(&self, bytes: &[u8]) -> Option<Place<'_>> {
        let pattern = Pattern::new(bytes);
        self.parts.iter().find_map(|(first, part)| {
            let position = part.first(&pattern)?;
            let document = part.document_at(position);
            let extent = part.extent(document);
            let offset = position.checked_sub(extent.start)?;
            let (before, after) = part.text[extent].split_at_checked(offset)?;
            Some(Place { document: first + document, before, after })
        })
    }
}

impl Overlap {
    /// Extends the window at `start` both ways along its occurrence, puts that span in place of
    /// those that it contains, and returns its end.
    fn add(&mut self, text: &[u8], start: usize, len: usize, place: Place) -> usize {
        let end =
            start + len + common_prefix(&text[start + len..], place.after.get(len..).unwrap_or_default());
        let pairs = text[..start].iter().rev().zip(place.before.iter().rev());
        let back = pairs.take_while(|(ours, theirs)| ours == theirs).count();
        let (start, offset) = ((start - back) as u64, (place.before.len() - back) as u64);
        while self.spans.pop_if(|span| span.start >= start).is_some() {}
        self.spans.push(Span { start, end: end as u64, document: place.document, offset });
        end
    }
}
