//! How many bytes each suffix shares with the next in the array, without a full LCP array.
//! This is the sparse permuted LCP array of Kärkkäinen, Manzini and Puglisi.
//!
//! In text order, the length that a suffix shares with the one before it drops by at most one a
//! step. So the lengths at every `STEP`th position bound all the others from both sides. The bounds
//! settle most pairs without a look at the text, and their gaps sum to O(n × `STEP`).

use std::ops::RangeInclusive;

use super::separated::Separated;
use super::spool::scratch;
use super::work::Work;
use crate::Result;
use crate::store::{Buffer, prefetch};
use crate::suffix_sort::{Symbols, Word};

/// The distance between samples, at which they take a quarter of a byte for each byte of text.
/// Small in tests, so that short texts have many samples.
const STEP: usize = if cfg!(any(test, fuzzing)) { 4 } else { 16 };
/// How many samples ahead the text is prefetched.
const AHEAD: usize = 16;

/// The pairs whose reads are asked for together.
pub(super) const BATCH: usize = if cfg!(any(test, fuzzing)) { 8 } else { 128 };

pub(super) struct SampledLcp<'a, W> {
    text: &'a Separated<'a>,
    suffixes: &'a [W],
    /// For every `STEP`th position, the length shared with the suffix before it in the array.
    samples: Buffer<W>,
    /// What is left of the most that the gaps can sum to. Only an array that repeats a position,
    /// in a damaged file, uses it up.
    allowance: usize,
}

impl<'a, W: Word> SampledLcp<'a, W> {
    /// The samples go to disk if they need more than `memory`. Whatever `suffixes` holds, this and
    /// one pass of [`Self::lengths`] take linear time, and no position is out of bounds.
    pub(super) fn new(
        text: &'a Separated<'a>,
        suffixes: &'a [W],
        work: &Work,
        memory: usize,
    ) -> Result<Self> {
        let len = text.len();
        let mut samples = scratch::<W>(len.div_ceil(STEP), memory)?;
        // At first a sample holds the position of the suffix before it.
        let mut before = W::new(len);
        for &position in suffixes {
            if position.get() % STEP == 0
                && let Some(sample) = samples.get_mut(position.get() / STEP)
            {
                *sample = before;
            }
            before = position;
        }
        let mut known = 0usize;
        for index in 0..samples.len() {
            let position = index * STEP;
            work.report_step("comparing", position as u64, len.min(position + STEP) as u64, len as u64)?;
            if let Some(ahead) = samples.get(index + AHEAD) {
                text.prefetch(ahead.get().saturating_add(known.saturating_sub(AHEAD * STEP)));
            }
            known += text.common(position + known, samples[index].get().saturating_add(known), usize::MAX);
            samples[index] = W::new(known);
            known = known.saturating_sub(STEP);
        }
        Ok(Self { text, suffixes, samples, allowance: STEP.saturating_mul(len + STEP) })
    }

    /// For [`BATCH`] ranks from `first` on, the length that each suffix shares with the next. It is
    /// 0 if it is below `min_len`, or there is no next. Each rank may be asked for once.
    pub(super) fn lengths(&mut self, first: usize, min_len: usize) -> [usize; BATCH] {
        let suffixes = &self.suffixes[first..];
        let (mut lengths, mut gaps) = ([0; BATCH], [0; BATCH]);
        let pairs = || suffixes.windows(2).take(BATCH).map(|pair| (pair[0].get(), pair[1].get())).enumerate();
        for (index, (left, right)) in pairs() {
            if let Some(ahead) = suffixes.get(index + BATCH) {
                prefetch(&self.samples, ahead.get() / STEP);
            }
            let (least, most) = self.bounds(right).into_inner();
            if most >= min_len {
                (lengths[index], gaps[index]) = (least, most.saturating_sub(least).min(self.allowance));
                self.allowance -= gaps[index];
                if least < most {
                    for offset in [least, most.min(least + 56) + 7] {
                        self.text.prefetch(left.wrapping_add(offset));
                        self.text.prefetch(right.wrapping_add(offset));
                    }
                }
            }
        }
        for (index, (left, right)) in pairs() {
            let length = &mut lengths[index];
            if gaps[index] > 0 {
                let [left, right] = [left, right].map(|position| position.saturating_add(*length));
                *length += self.text.common(left, right, gaps[index]);
            }
            if *length < min_len {
                *length = 0;
            }
        }
        lengths
    }

    /// What the suffix at `position` can share with the one before it.
    #[inline]
    fn bounds(&self, position: usize) -> RangeInclusive<usize> {
        let (index, past) = (position / STEP, position % STEP);
        let sample = |index: usize| self.samples.get(index).map_or(0, |sample| sample.get());
        let most = if past == 0 { sample(index) } else { sample(index + 1) + STEP - past };
        sample(index).saturating_sub(past)..=most
    }
}

#[cfg(test)]
mod tests {
    use super::super::bits::Bits;
    use super::super::separated::{BOUNDARY, SEPARATOR};
    use super::*;
    use crate::classic::suffix_array::suffix_array;

    fn all_lengths(symbols: &[usize], suffixes: &[usize], min_len: usize) -> Vec<usize> {
        let bytes: Vec<_> = symbols.iter().map(|&symbol| symbol.min(SEPARATOR.into()) as u8).collect();
        let mut separators = Bits::new(bytes.len());
        (0..bytes.len()).filter(|&at| symbols[at] == BOUNDARY).for_each(|at| separators.insert(at));
        let text = Separated::new(&bytes, &separators);
        let mut lcp = SampledLcp::new(&text, suffixes, &Work::default(), 0).unwrap();
        let batches = (0..suffixes.len()).step_by(BATCH);
        batches.flat_map(|first| lcp.lengths(first, min_len)).take(suffixes.len() - 1).collect()
    }

    fn check(symbols: &[usize], min_len: usize) {
        let suffixes = suffix_array(symbols);
        let naive = suffixes.windows(2).map(|pair| {
            let pairs = symbols[pair[0]..].iter().zip(&symbols[pair[1]..]);
            let len = pairs.take_while(|&(ours, theirs)| ours == theirs && *ours != BOUNDARY).count();
            if len < min_len { 0 } else { len }
        });
        assert_eq!(all_lengths(symbols, &suffixes, min_len), Vec::from_iter(naive), "{symbols:?}");
    }

    const SYMBOLS: [usize; 4] = [0xFE, 0xFF, BOUNDARY, 0];

    #[test]
    fn every_short_text() {
        for len in 1..=9 {
            for number in 0..3usize.pow(len) {
                check(&Vec::from_iter((0..len).map(|at| SYMBOLS[number / 3usize.pow(at) % 3])), 1);
            }
        }
    }

    #[test]
    fn texts_of_long_copies() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let mut symbols = vec![0];
            while symbols.len() < 150 {
                symbols.extend_from_within(random.usize(..symbols.len())..);
                symbols.push(random.choice(SYMBOLS).unwrap());
            }
            check(&symbols, random.usize(1..20));
        }
    }

    /// The samples at 0 and `STEP` are far apart, and every entry lies between them.
    #[test]
    fn a_repeated_position_is_not_compared_for_ever() {
        let len = 10_000;
        let mut suffixes = vec![1; len];
        suffixes[..3].copy_from_slice(&[0, 1, STEP]);
        let compared: usize = all_lengths(&vec![0; len], &suffixes, 1).iter().sum();
        assert!((len..=2 * STEP * len).contains(&compared), "{compared}");
    }
}
