//! Choosing among candidates that overlap: the least distance first, then the leftmost, then the longest.

use std::cmp::Reverse;
use std::ops::Range;

/// A substring of the block that is within the edits of a key.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub start: u32,
    pub end: u32,
    /// Twice the pattern's index, plus one for its reverse complement.
    pub key: u32,
    pub distance: u8,
}

/// Which candidates become matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Selection {
    /// The best of all that overlap.
    Best,
    /// The same, where the pattern that is listed first goes before the longest.
    ListedFirst,
    /// The best of those of one key that overlap.
    BestOfEachKey,
    Every,
    /// At least one in each line that has any.
    AnyInLine,
}

impl Selection {
    pub(super) fn is_for_each_key(self) -> bool {
        matches!(self, Self::BestOfEachKey | Self::Every)
    }

    /// Drops the candidates that lose to another at the very same place.
    pub(super) fn drop_repeats(self, candidates: &mut Vec<Candidate>) {
        let own = |candidate: &Candidate| if self.is_for_each_key() { candidate.key } else { 0 };
        candidates.sort_unstable_by_key(|it| (it.start, it.end, own(it), it.distance, it.key));
        candidates.dedup_by_key(|it| (it.start, it.end, own(it)));
    }

    /// Keeps the matches, in no order. `taken` has a clear bit for each byte of the block, before and after.
    pub(super) fn select(self, candidates: &mut Vec<Candidate>, taken: &mut [u64]) {
        match self {
            Self::Every | Self::AnyInLine => return self.drop_repeats(candidates),
            Self::Best => {
                candidates.sort_unstable_by_key(|it| (it.distance, it.start, Reverse(it.end), it.key))
            }
            Self::ListedFirst => {
                candidates.sort_unstable_by_key(|it| (it.distance, it.start, it.key, Reverse(it.end)))
            }
            Self::BestOfEachKey => {
                candidates.sort_unstable_by_key(|it| (it.key, it.distance, it.start, Reverse(it.end)))
            }
        }
        // Those from `rivals` up to `kept` have their bits set.
        let (mut rivals, mut kept) = (0, 0);
        for at in 0..candidates.len() {
            let candidate = candidates[at];
            if self == Self::BestOfEachKey && candidates[rivals].key != candidate.key {
                candidates[rivals..kept].iter().for_each(|it| flip(taken, it));
                rivals = kept;
            }
            if bits_of(&candidate).all(|(word, bits)| taken[word] & bits == 0) {
                flip(taken, &candidate);
                candidates[kept] = candidate;
                kept += 1;
            }
        }
        candidates.truncate(kept);
        candidates[rivals..].iter().for_each(|it| flip(taken, it));
    }
}

fn flip(taken: &mut [u64], candidate: &Candidate) {
    bits_of(candidate).for_each(|(word, bits)| taken[word] ^= bits);
}

/// The words of a bitmap that a candidate covers, each with its bits.
fn bits_of(candidate: &Candidate) -> impl Iterator<Item = (usize, u64)> + use<> {
    let Range { start, end } = candidate.start as usize..candidate.end as usize;
    let from = |bit: usize, word: usize| u64::MAX.unbounded_shl(bit.saturating_sub(64 * word) as u32);
    (start / 64..end.div_ceil(64)).map(move |word| (word, from(start, word) & !from(end, word)))
}
