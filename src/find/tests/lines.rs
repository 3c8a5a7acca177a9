//! The search for lines, whose short cuts begin only once a text has proved dense.

use fastrand::Rng;

use super::properties::{random_case, strings};
use super::*;
use crate::find::lines::LineSearch;
use crate::find::rule::LineEnds;

impl Variants {
    /// Every set must select the lines in which the oracle finds a match. Returns their number.
    #[track_caller]
    fn check_lines(&self, text: &[u8], boundary: Boundary, context: &dyn std::fmt::Debug) -> usize {
        let semantics = Semantics::LeftmostLongest;
        let options = Options { ignore_case: self.ignore_case, ascii: self.ascii, semantics, boundary };
        let (mut expected, mut start) = (Vec::new(), 0);
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            if !oracle::matches(&self.patterns, &line[..line.len() - 1], options).is_empty() {
                expected.push(start..start + line.len());
            }
            start += line.len();
        }
        // What follows the lines must not matter.
        let padded = [text, &self.patterns.concat()].concat();
        for (variant, set) in &self.each {
            let set = set.with_boundary(boundary).within_lines(LineEnds::default());
            let mut search = LineSearch::new();
            // The later runs start with what the first has learnt.
            for most in [usize::MAX, usize::MAX, 1] {
                let mut found = Vec::new();
                search.run(&set, &padded, text.len(), most, &mut found);
                assert!(
                    (most.min(expected.len())..=expected.len()).contains(&found.len()),
                    "{variant:?} {context:?}"
                );
                for (found, line) in found.iter().zip(&expected) {
                    assert!(
                        line.contains(&found.start) && found.end == line.end,
                        "{variant:?} {context:?} {line:?}"
                    );
                }
            }
        }
        expected.len()
    }
}

#[test]
fn every_small_line_at_every_place_in_a_vector() {
    let lines = strings(b"ab ", 5).join(&b'\n');
    // The length is odd, so each copy lies differently across the vectors.
    let text = [&lines[..], b"\n", &b"\n"[..lines.len() % 2]].concat().repeat(8);
    for patterns in
        [&["a"][..], &["ab"], &["aba"], &["abab"], &["a", "bb"], &["ab", "b a", "bbbb"], &["aa", "a\nb"]]
    {
        let sets = Variants::full(patterns, false, false);
        for boundary in [Boundary::Anywhere, Boundary::Word] {
            assert!(sets.check_lines(&text, boundary, &(patterns, boundary)) > 0);
        }
    }
}

#[test]
fn random_lines_short_and_long() {
    let (levels, mut selected): (Vec<_>, _) = (Level::all().collect(), 0);
    for seed in 0..120 {
        let random = &mut Rng::with_seed(seed);
        let (count, len) = ([1, 1, 4, 40][random.usize(..4)], [3000, 12_000, 40_000][random.usize(..3)]);
        let (patterns, mut text) = random_case(random, count, len);
        let joined = [1, 4, 60, 400][random.usize(..4)];
        text.iter_mut()
            .filter(|byte| **byte == b'\n' && random.usize(..joined) > 0)
            .for_each(|byte| *byte = b' ');
        text.push(b'\n');
        let variants = FAST.map(|variant| (variant, levels[random.usize(..levels.len())]));
        let sets = Variants::among(&patterns, random.bool(), random.u8(..4) == 0, variants);
        selected += sets.check_lines(&text, BOUNDARIES[random.usize(..5) / 2], &seed);
    }
    assert!(selected > 5000, "the cases must hold matches");
}

#[test]
fn long_lines_that_match_early_are_scanned_by_the_table() {
    let (random, words) = (&mut Rng::with_seed(1), ["the", "AND", "éa", "hen", "of which", "\u{212A}ey"]);
    let mut text = String::new();
    for _ in 0..600 {
        // One line in ten has at most its last word as a match.
        let (is_late, count) = (random.u8(..10) == 0, random.usize(..120));
        for left in (0..count).rev() {
            let is_near_miss = is_late && left > 0 || random.bool();
            text += random
                .choice(if is_near_miss { ["th", "AN", "é ", "É ", "of w", " "] } else { words })
                .unwrap();
        }
        text.push('\n');
    }
    for ignore_case in [false, true] {
        let sets = Variants::full(&words, ignore_case, false);
        assert!(sets.check_lines(text.as_bytes(), Boundary::Anywhere, &ignore_case) > 500);
        assert!(sets.each.iter().any(|(_, set)| set.query.keys.dense.get().is_some_and(Option::is_some)));
    }
}
