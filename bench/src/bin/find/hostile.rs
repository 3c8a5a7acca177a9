//! Inputs made to defeat the filters: ten times the text must cost about ten times the time.

use strawl::find::{Boundary, Semantics, Set};
use strawl_bench::{at_least, at_most, best, figure, lines, once, read, row, time};

use crate::rows;

const SMALL: usize = 10 << 20;
/// The two sizes take turns, as often as each other, so that a slow spell does not show as growth.
const ROUNDS: usize = 5;

/// A set, the piece that its text repeats, and the matches in a text of some length.
type Case = fn() -> (Set, Vec<u8>, fn(usize) -> usize);

fn runs(unit: &str, end: &str) -> Set {
    Set::new((1..=1000).map(|len| unit.repeat(len) + end)).expect("it builds")
}

pub fn growth() {
    let all: [(&str, Case); 6] = [
        ("a¹b … a¹⁰⁰⁰b in aⁿ", || (runs("a", "b"), b"a".into(), |_| 0)),
        ("a¹ … a¹⁰⁰⁰ in aⁿ, leftmost-first", || {
            (runs("a", "").with_semantics(Semantics::LeftmostFirst), b"a".into(), |len| len)
        }),
        ("a¹ … a¹⁰⁰⁰ in aⁿ, whole words", || {
            (runs("a", "").with_boundary(Boundary::Word), b"a".into(), |_| 0)
        }),
        ("a¹⁰⁰⁰ in aⁿ, overlapping", || {
            let set = Set::new(["a".repeat(1000)]).expect("it builds");
            (set.with_semantics(Semantics::Overlapping), b"a".into(), |len| len - 999)
        }),
        ("hashes-1m in its own lines, each with one byte wrong", || near_misses("hashes-1m.txt")),
        ("20 periodic patterns of 4 KB in their own period", || {
            let unit = "0123456789".repeat(4) + "-";
            // Each breaks the period once, in such a way that every short part of it is still in the text.
            let patterns =
                (0..20).map(|turn| [&unit.repeat(50 + turn), "0123456789", &unit.repeat(50 - turn)].concat());
            (Set::new(patterns).expect("it builds"), unit.into(), |_| 0)
        }),
    ];
    let columns = ["set and text", "10 MiB", "100 MiB", "growth"];
    for (name, case) in rows("Hostile input", &columns, all.map(|(name, case)| (name.into(), case))) {
        let (set, piece, expected) = case();
        let text = piece.repeat((10 * SMALL).div_ceil(piece.len()));
        let mut fastest = [f64::MAX; 2];
        for _ in 0..ROUNDS {
            for (len, fastest) in [SMALL, 10 * SMALL].into_iter().zip(&mut fastest) {
                let (seconds, count) = once(|| set.count(&text[..len]));
                assert_eq!(count, expected(len) as u64, "{name}");
                *fastest = fastest.min(seconds);
            }
        }
        let [small, large] = fastest;
        row(&[name, time(small), time(large), at_most(large / small, 13.0)]);
    }
}

/// Patterns that differ from the text only in their middles, long against short.
pub fn long_patterns() {
    let columns = ["set and text", "80 bytes, MB/s", "8 KB, MB/s", "ratio"];
    for (name, ()) in
        rows("Long patterns", &columns, [("300 times (ab)ᵏ, a number, (ab)ᵏ in (ab)ⁿ".into(), ())])
    {
        let text = b"ab".repeat(SMALL);
        let [short, long] = [20, 2000].map(|half| {
            let half = "ab".repeat(half);
            let set = Set::new((0..300).map(|number| format!("{half}{number}{half}"))).expect("it builds");
            text.len() as f64 / 1e6 / best(|| assert_eq!(set.count(&text), 0)).0
        });
        row(&[name, figure(short), figure(long), at_least(long / short, 0.1)]);
    }
}

fn near_misses(list: &str) -> (Set, Vec<u8>, fn(usize) -> usize) {
    let (list, mut random) = (read(list), fastrand::Rng::with_seed(1));
    let mut text = Vec::new();
    for pattern in lines(&list) {
        let wrong = text.len() + random.usize(..pattern.len());
        text.extend(pattern);
        text[wrong] = b'x';
        text.push(b'\n');
    }
    (Set::new(lines(&list)).expect("it builds"), text, |_| 0)
}
