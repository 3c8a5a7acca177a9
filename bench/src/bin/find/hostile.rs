//! Inputs made to defeat the filters: ten times the text must cost about ten times the time.

use strawl::find::{Boundary, Semantics, Set};
use strawl_bench::{at_most, lines, once, read, row, time};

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
            let period = "0123456789abcdefghij";
            // Each breaks the period once, too far in for a window to lie there.
            let long = period.repeat(100);
            let patterns = (0..20).map(|turn| [&long[turn..], &long[1..]].concat());
            (Set::new(patterns).expect("it builds"), period.into(), |_| 0)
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
