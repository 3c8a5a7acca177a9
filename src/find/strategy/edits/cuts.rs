//! Where the keys of one length are cut into pieces.
//!
//! Keys of one length share their cuts, so that a join knows where in a value to look. The cuts are even,
//! unless many keys would then share a piece, as mail addresses do with `@gmail.com`.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::find::allowance::MOST_EDITS;

/// The keys of one length that stand for all of them.
pub(super) const SAMPLE: usize = 256;
/// Uneven cuts are chosen among about this many places.
const PLACES: usize = 32;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Cuts {
    pub(super) characters: u32,
    edits: u16,
    /// The characters between two pieces. With transpositions it is 1, so that no swap changes two pieces.
    gap: u16,
    /// Where each piece starts, and then the key's length with one more gap.
    starts: [u32; MOST_EDITS + 2],
}

impl Cuts {
    /// Cuts a key of this length into pieces of about equal size. `None` if it is too short for them.
    pub(super) fn even(characters: usize, edits: usize, transpositions: bool) -> Option<Self> {
        let gap = usize::from(transpositions && edits > 0);
        let starts =
            std::array::from_fn(|piece| (piece.min(edits + 1) * (characters + gap) / (edits + 1)) as u32);
        let cuts = Self { characters: characters as u32, edits: edits as u16, gap: gap as u16, starts };
        ((characters + gap) / (edits + 1) > gap).then_some(cuts)
    }

    /// The limit holds in a damaged file too.
    pub(super) fn edits(&self) -> usize {
        usize::from(self.edits).min(MOST_EDITS)
    }

    /// The places of the pieces, in characters.
    pub(super) fn pieces(&self) -> impl Iterator<Item = Range<usize>> {
        let piece = |ends: &[u32]| ends[0] as usize..ends[1].saturating_sub(self.gap.into()) as usize;
        self.starts[..self.edits() + 2].windows(2).map(piece)
    }

    /// Moves the cuts if the `count` keys that `sample` stands for share too many pieces. A character of
    /// the text is expected to equal one of a key with this `chance`.
    pub(super) fn avoid_crowds(&mut self, sample: &[Vec<u32>], count: usize, chance: f64) {
        let mut hashes = Vec::new();
        let mut shared = |piece: Range<usize>| sharing(sample, piece, &mut hashes);
        // Choosing takes about as long as half a million candidates do. A piece that one key in twenty
        // has is likely to be all over the text, however few the keys are.
        let crowding: f64 = self.pieces().map(&mut shared).sum();
        if crowding < 0.05 && crowding * (count * count) as f64 <= 5e5 {
            return;
        }
        let (gap, end) = (usize::from(self.gap), self.starts[self.edits() + 1] as usize);
        let places: Vec<_> = (0..end).step_by(end.div_ceil(PLACES)).chain([end]).collect();
        let mut costs = vec![None; places.len() * places.len()];
        // For each place, the cheapest pieces that end there: their cost, and where they start.
        let mut best = vec![Some((0.0, Vec::new()))];
        best.resize(places.len(), None::<(f64, Vec<u32>)>);
        for piece in 0..=self.edits() {
            let ending_at = |to: usize| {
                let is_needed = piece < self.edits() || places[to] == end;
                let starts = (0..to).filter(|&from| is_needed && places[to] - places[from] > gap);
                let ways = starts.filter_map(|from| {
                    let ((cost, starts), range) = (best[from].as_ref()?, places[from]..places[to] - gap);
                    let own = costs[from * places.len() + to]
                        .get_or_insert_with(|| chance.powi(range.len() as i32) + shared(range));
                    Some((cost + *own, [&starts[..], &[places[from] as u32]].concat()))
                });
                ways.min_by(|left, right| left.0.total_cmp(&right.0))
            };
            best = (0..places.len()).map(ending_at).collect();
        }
        if let Some((_, starts)) = best.pop().flatten() {
            self.starts[..starts.len()].copy_from_slice(&starts);
        }
    }
}

/// The chance that two keys of `sample` have the same characters in `piece`.
fn sharing(sample: &[Vec<u32>], piece: Range<usize>, hashes: &mut Vec<u64>) -> f64 {
    hashes.clear();
    hashes.extend(
        sample.iter().map(|key| xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(&key[piece.clone()]))),
    );
    hashes.sort_unstable();
    let pairs = |count: usize| count * count.saturating_sub(1) / 2;
    let equal: usize = hashes.chunk_by(u64::eq).map(|same| pairs(same.len())).sum();
    equal as f64 / pairs(sample.len()).max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shared_ending_does_not_become_a_piece() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut address = |_| {
            let name: String = (0..8).map(|_| random.lowercase()).collect();
            (name + "@post.example").chars().map(u32::from).collect()
        };
        let sample: Vec<Vec<u32>> = (0..SAMPLE).map(&mut address).collect();
        let mut cuts = Cuts::even(21, 1, false).unwrap();
        assert!(cuts.pieces().eq([0..10, 10..21]));
        cuts.avoid_crowds(&sample, 100_000, 0.1);
        let pieces: Vec<_> = cuts.pieces().collect();
        assert!((4..=6).contains(&pieces[0].end) && pieces[1] == (pieces[0].end..21), "{pieces:?}");
    }
}
