//! Listing occurrences in ascending order, lazily.

use std::ops::Range;
use std::sync::Arc;

use super::bits::Bits;
use super::corpus::Index;
use super::part::{Part, shards};
use super::search::Pattern;

/// With more than one hit in so many bytes, a bitmap orders them faster than a sort does.
const DENSE: usize = if cfg!(any(test, fuzzing)) { 4 } else { 256 };
/// The text is scanned in steps of at least this length.
const STEP: usize = if cfg!(any(test, fuzzing)) { 2 } else { 1 << 12 };

/// Where a query occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hit {
    pub(crate) document: usize,
    pub(crate) offset: u64,
}

impl Hit {
    /// The document's number.
    #[inline]
    pub fn document(&self) -> usize {
        self.document
    }

    /// Where the occurrence starts in that document.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.offset
    }
}

impl Index {
    /// Each occurrence of `query`, by document and then by offset. The empty query has none.
    ///
    /// The work is done as the hits are taken, so taking only the first few is cheap.
    pub fn locate(&self, query: impl AsRef<[u8]>) -> impl Iterator<Item = Hit> + Send {
        let pattern = Arc::new(Pattern::new(self.as_held(query.as_ref()).into_owned()));
        self.parts.iter().flat_map(move |(first, part)| {
            let pattern = pattern.clone();
            let (mut document, mut extent) = (0, 0..0);
            let stretches = part.stretches(&pattern);
            stretches.flat_map(move |stretch| part.positions(stretch, pattern.clone())).map(move |position| {
                if !extent.contains(&position) {
                    document = part.document_at(position);
                    extent = part.extent(document);
                }
                Hit { document: first + document, offset: position.saturating_sub(extent.start) as u64 }
            })
        })
    }
}

impl Part {
    /// The occurrences that start in `stretch`, ascending.
    fn positions<'a>(
        &'a self,
        stretch: Range<usize>,
        pattern: Arc<Pattern<'a>>,
    ) -> impl Iterator<Item = usize> {
        let suffixes = &self.suffixes[self.ranks(stretch.clone(), &pattern)];
        let crossing = self.crossing(stretch.clone(), &pattern);
        // Where hits are many, a short scan finds the first ones long before all could be ordered.
        let scanned = (suffixes.len() / DENSE.min(16)).min(crossing.start - stretch.start);
        let scan = move |starts: Range<usize>| {
            let pattern = pattern.clone();
            let steps = shards(starts.len(), STEP.max(pattern.bytes.len()));
            steps
                .flat_map(move |step| self.scan(starts.start + step.start..starts.start + step.end, &pattern))
        };
        let (start, len) = (stretch.start, stretch.len());
        let ordered = std::iter::once_with(move || ascending(suffixes, scanned..len)).flatten();
        scan(start..start + scanned).chain(ordered.map(move |offset| start + offset)).chain(scan(crossing))
    }
}

/// The suffixes that lie in `wanted`, in ascending order.
fn ascending(suffixes: &[u32], mut wanted: Range<usize>) -> Box<dyn Iterator<Item = usize> + Send> {
    let offsets = suffixes.iter().map(|&suffix| suffix as usize).filter(|offset| wanted.contains(offset));
    if suffixes.len() <= wanted.end / DENSE {
        let mut offsets: Vec<usize> = offsets.collect();
        offsets.sort_unstable();
        return Box::new(offsets.into_iter());
    }
    let mut bits = Bits::new(wanted.end);
    offsets.for_each(|offset| bits.insert(offset));
    Box::new(std::iter::from_fn(move || {
        bits.next(true, wanted.clone()).inspect(|offset| wanted.start = offset + 1)
    }))
}
