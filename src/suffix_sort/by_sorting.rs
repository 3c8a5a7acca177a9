//! Ordering the LMS substrings of a reduced text directly: by first symbol, and then each small
//! bucket on its own. That reads the text once for each substring, not once for each symbol.
//!
//! Of two substrings where one begins the other, the shorter is the greater: it ends in an S
//! suffix where the longer has an L suffix.

use super::lms::Lms;
use super::symbols::{AHEAD, Word};
use super::threads::on_threads;
use crate::store::{check_available, prefetch};

/// A text is declined if one bucket holds more substrings than this share of its length.
const LARGEST_SHARE: usize = 16;
/// Each thread holds its largest bucket.
const MOST_THREADS: usize = 4;

#[derive(Clone, Copy)]
struct Substring<W> {
    /// The symbols that are being compared.
    key: u64,
    /// Marked once the substring is known to differ from the one before it.
    start: W,
    /// Its last position, which is the text's length for the last substring.
    last: W,
}

/// Leaves at the front of `array` what [`Lms::reduce`] takes, or declines and returns false.
/// `cursors` has one entry for each symbol.
pub(super) fn order<W: Word>(
    text: &[W],
    lms: &Lms,
    array: &mut [W],
    cursors: &mut [W],
    threads: usize,
) -> bool {
    let (sorted, rest) = array.split_at_mut(lms.count);
    let positions = &mut rest[..lms.count];
    lms.list(positions);
    let ahead = |number: usize| positions.get(number).map_or(0, |position| text[position.get()].get());
    cursors.fill(W::new(0));
    for (number, position) in positions.iter().enumerate() {
        prefetch(cursors, ahead(number + AHEAD));
        let count = &mut cursors[text[position.get()].get()];
        *count = W::new(count.get() + 1);
    }
    let largest = cursors.iter().map(|count| count.get()).max().unwrap_or(0);
    if largest > text.len() / LARGEST_SHARE {
        return false;
    }
    // Each thread copies one bucket at a time, into a vector that doubles.
    check_available(threads.min(MOST_THREADS) * 2 * largest * size_of::<Substring<W>>());
    cursors.iter_mut().fold(0, |sum, cursor| sum + std::mem::replace(cursor, W::new(sum)).get());
    for (number, &position) in positions.iter().enumerate() {
        prefetch(cursors, ahead(number + AHEAD));
        prefetch(sorted, cursors[ahead(number + AHEAD / 2)].get());
        let cursor = &mut cursors[text[position.get()].get()];
        sorted[cursor.get()] = position;
        *cursor = W::new(cursor.get() + 1);
    }

    // Two values beyond the symbols stand for the end of the text and the end of a substring.
    let width = (cursors.len() + 1).ilog2() + 1;
    let (mut sorted, mut ends, mut offset) = (sorted, &*cursors, 0);
    let shares = (1..=threads.min(MOST_THREADS)).rev().map(|left| {
        let goal = offset + sorted.len() / left;
        let own = ends.split_off(..ends.partition_point(|end| end.get() <= goal)).unwrap_or_default();
        let start = std::mem::replace(&mut offset, own.last().map_or(0, |end| end.get()));
        offset = offset.max(start);
        (sorted.split_off_mut(..offset - start).unwrap_or_default(), own, start)
    });
    on_threads(shares, |(sorted, ends, offset)| sort_buckets(text, lms, width, sorted, ends, offset));
    true
}

/// `sorted` starts at `offset` in the whole order, where its buckets end at `ends`.
fn sort_buckets<W: Word>(text: &[W], lms: &Lms, width: u32, sorted: &mut [W], ends: &[W], offset: usize) {
    let (mut bucket, mut ties) = (Vec::new(), Vec::new());
    let (mut start, symbols) = (0, (u64::BITS / width) as usize);
    let padding = (1 << width) - 1;
    let key = |substring: &Substring<W>, depth: usize| {
        let from = (substring.start.get() & !W::MARK) + depth;
        (from..from + symbols).fold(0, |key, at| {
            let symbol = text.get(at).map_or(0, |symbol| symbol.get() as u64 + 1);
            key << width | symbol | (u64::from(at > substring.last.get()) * padding)
        })
    };
    for end in ends.iter().map(|end| end.get() - offset) {
        let ranks = std::mem::replace(&mut start, end)..end;
        bucket.clear();
        for rank in ranks.clone() {
            let ahead = sorted.get(rank + AHEAD / 2).map_or(0, |position| position.get());
            prefetch(text, ahead + 1);
            prefetch(text, ahead + 2 * symbols);
            prefetch(&lms.words, ahead / 64);
            if ranks.len() == 1 {
                sorted[rank] = W::new(sorted[rank].get() | W::MARK);
                break;
            }
            let last = W::new(lms.next_from(sorted[rank].get() + 1).unwrap_or(text.len()));
            let substring = Substring { key: 0, start: sorted[rank], last };
            bucket.push(Substring { key: key(&substring, 1), ..substring });
        }
        if bucket.is_empty() {
            continue;
        }
        ties.push((0..bucket.len(), 1));
        while let Some((range, depth)) = ties.pop() {
            let (mut at, tied) = (range.start, &mut bucket[range]);
            tied.sort_unstable_by_key(|substring| substring.key);
            for equal in tied.chunk_by_mut(|left, right| left.key == right.key) {
                if equal.len() > 1 && equal[0].key & padding != padding {
                    equal.iter_mut().for_each(|substring| substring.key = key(substring, depth + symbols));
                    ties.push((at..at + equal.len(), depth + symbols));
                } else {
                    equal[0].start = W::new(equal[0].start.get() | W::MARK);
                }
                at += equal.len();
            }
        }
        sorted[ranks].iter_mut().zip(&bucket).for_each(|(slot, substring)| *slot = substring.start);
    }
}
