//! Finding a pattern in one part.
//!
//! An occurrence that lies within a shard is found by the binary search of Manber and Myers, which
//! skips the bytes that both bounds are known to match. One that runs past the end
//! of its shard starts in that shard's last m - 1 bytes, and is found by scanning those.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;
use std::sync::{OnceLock, PoisonError};

use super::part::{Part, shards};
use super::separated::SEPARATOR;
use crate::classic::kmp::Kmp;
use crate::store::prefetch;

/// The least entry of a range of suffixes this long is cached, since finding it reads the range.
const LONG_RANGE: usize = if cfg!(any(test, fuzzing)) { 4 } else { 1 << 10 };
/// The cache is emptied when it holds this many ranges.
const REMEMBERED: usize = 1 << 16;

pub(super) struct Pattern<'a> {
    pub bytes: Cow<'a, [u8]>,
    /// Only such a pattern can match across two documents.
    has_separator: bool,
    scanner: OnceLock<Kmp<u8>>,
}

impl<'a> Pattern<'a> {
    pub(super) fn new(bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        let bytes = bytes.into();
        Self { has_separator: bytes.contains(&SEPARATOR), bytes, scanner: OnceLock::new() }
    }
}

/// The length of the longest common prefix.
#[inline]
pub(super) fn common_prefix(left: &[u8], right: &[u8]) -> usize {
    let mut equal = 0;
    for (left, right) in left.as_chunks().0.iter().zip(right.as_chunks().0) {
        let difference = u128::from_le_bytes(*left) ^ u128::from_le_bytes(*right);
        if difference != 0 {
            return equal + difference.trailing_zeros() as usize / 8;
        }
        equal += 16;
    }
    equal + left[equal..].iter().zip(&right[equal..]).take_while(|(left, right)| left == right).count()
}

/// Ranks that a search has not ruled out, and how much of the pattern the suffix just below and
/// the one just above them are known to match. Every suffix between matches the lesser of the two.
#[derive(Clone, Copy)]
struct Bounds {
    low: usize,
    high: usize,
    matched: [usize; 2],
}

/// The search for a pattern in one shard.
struct Search<'a> {
    part: &'a Part,
    shard: Range<usize>,
    pattern: &'a Pattern<'a>,
}

impl Search<'_> {
    /// Halves `bounds`. A suffix that begins with the pattern is taken to be `on_match`; if that
    /// is `Equal`, the result is the bounds on either side of it.
    #[inline(always)]
    fn step(&self, bounds: &mut Bounds, on_match: Ordering) -> Option<[Bounds; 2]> {
        let (text, suffixes) = (&self.part.text[..self.shard.end], &self.part.suffixes);
        let Bounds { low, high, matched } = *bounds;
        let middle = low + (high - low) / 2;
        prefetch(suffixes, low + (middle - low) / 2);
        prefetch(suffixes, middle + (high - middle) / 2);
        let position = self.shard.start + suffixes[middle] as usize;
        let (order, equal) = self.compare(position, text, matched[0].min(matched[1]));
        let below = Bounds { low, high: middle, matched: [matched[0], equal] };
        let above = Bounds { low: middle + 1, high, matched: [equal, matched[1]] };
        match order.then(on_match) {
            Ordering::Less => *bounds = above,
            Ordering::Greater => *bounds = below,
            Ordering::Equal => return Some([below, above]),
        }
        None
    }

    /// How the suffix at `position` compares with the pattern, and how many bytes of it match.
    #[inline(always)]
    fn compare(&self, position: usize, text: &[u8], known: usize) -> (Ordering, usize) {
        let pattern = &*self.pattern.bytes;
        let suffix = text.get(position + known..).unwrap_or_default();
        let equal = known + common_prefix(suffix, &pattern[known..]);
        if self.pattern.has_separator {
            let room = self.part.rest_of_document(position).len();
            if room < equal {
                return (Ordering::Greater, room);
            }
        }
        let next = |wanted| text.get(position + equal).cmp(&Some(wanted));
        (pattern.get(equal).map_or(Ordering::Equal, next), equal)
    }

    /// The bounds on either side of some match.
    fn any(&self) -> Option<[Bounds; 2]> {
        if !(1..=self.part.layout.shard_len).contains(&(self.pattern.bytes.len() as u64)) {
            return None;
        }
        let mut bounds = Bounds { low: self.shard.start, high: self.shard.end, matched: [0, 0] };
        while bounds.low < bounds.high {
            if let found @ Some(_) = self.step(&mut bounds, Ordering::Equal) {
                return found;
            }
        }
        None
    }

    fn all(&self) -> Range<usize> {
        let Some([below, above]) = self.any() else { return 0..0 };
        let edge = |mut bounds: Bounds, on_match| {
            while bounds.low < bounds.high {
                self.step(&mut bounds, on_match);
            }
            bounds.low
        };
        edge(below, Ordering::Greater)..edge(above, Ordering::Less)
    }
}

impl Part {
    /// The ranks, in `suffixes`, of the occurrences that lie within `shard`.
    pub(super) fn ranks(&self, shard: Range<usize>, pattern: &Pattern) -> Range<usize> {
        Search { part: self, shard, pattern }.all()
    }

    /// The occurrences that start in `starts`, ascending, found by reading the text.
    pub(super) fn scan(&self, starts: Range<usize>, pattern: &Pattern) -> Vec<usize> {
        let len = pattern.bytes.len();
        let text = self.text.get(starts.start..self.text.len().min((starts.end + len).saturating_sub(1)));
        let Some(text) = text.filter(|text| len > 0 && text.len() >= len) else { return Vec::new() };
        let scanner = pattern.scanner.get_or_init(|| Kmp::new(&*pattern.bytes));
        let found = scanner.find_iter(text).map(|offset| starts.start + offset);
        found.filter(|&start| !pattern.has_separator || self.rest_of_document(start).len() >= len).collect()
    }

    /// Ranges that cover the text, to be searched one by one: the shards or, for a pattern that
    /// fits in none, ranges as long as the pattern, so that the scans stay linear.
    pub(super) fn stretches(&self, pattern: &Pattern) -> impl Iterator<Item = Range<usize>> + use<> {
        shards(self.text.len(), pattern.bytes.len().max(self.layout.shard_len as usize))
    }

    /// The starts in `stretch` whose occurrences no suffix array holds.
    pub(super) fn crossing(&self, stretch: Range<usize>, pattern: &Pattern) -> Range<usize> {
        if pattern.bytes.len() as u64 > self.layout.shard_len {
            return stretch;
        }
        stretch.end - pattern.bytes.len().saturating_sub(1).min(stretch.len())..stretch.end
    }

    pub(super) fn count(&self, pattern: &Pattern) -> u64 {
        let count = |stretch: Range<usize>| {
            self.ranks(stretch.clone(), pattern).len()
                + self.scan(self.crossing(stretch, pattern), pattern).len()
        };
        self.stretches(pattern).map(|stretch| count(stretch) as u64).sum()
    }

    pub(super) fn contains(&self, pattern: &Pattern) -> bool {
        self.stretches(pattern).any(|shard| Search { part: self, shard, pattern }.any().is_some())
            || self
                .stretches(pattern)
                .any(|stretch| !self.scan(self.crossing(stretch, pattern), pattern).is_empty())
    }

    /// Where the pattern first occurs.
    pub(super) fn first(&self, pattern: &Pattern) -> Option<usize> {
        self.stretches(pattern).find_map(|stretch| match self.least(self.ranks(stretch.clone(), pattern)) {
            Some(suffix) => Some(stretch.start + suffix as usize),
            None => self.scan(self.crossing(stretch, pattern), pattern).first().copied(),
        })
    }

    fn least(&self, ranks: Range<usize>) -> Option<u32> {
        let scan = || self.suffixes[ranks.clone()].iter().copied().min();
        if ranks.len() < LONG_RANGE {
            return scan();
        }
        let remembered = || self.least.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&least) = remembered().get(&ranks) {
            return Some(least);
        }
        let least = scan()?;
        let mut remembered = remembered();
        if remembered.len() == REMEMBERED {
            remembered.clear();
        }
        remembered.insert(ranks.clone(), least);
        Some(least)
    }
}
