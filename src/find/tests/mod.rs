//! Every engine, at every level, under every semantics, against one oracle.

mod cases;
pub(crate) mod edits;
pub(crate) mod edits_oracle;
mod expressions;
mod hostile;
mod human;
pub(crate) mod human_oracle;
mod indicators;
pub(crate) mod indicators_oracle;
mod kmers;
mod lines;
mod ngrams;
pub(crate) mod oracle;
mod properties;
mod rows;
mod saved;
mod whole_values;

use std::io::Read;
use std::sync::Arc;

use oracle::{Options, Triple};

use super::engine::{Choice, Engine, Forced, Size};
use super::{Algorithm, Boundary, Match, Semantics, Set};
use crate::simd::Level;

const SEMANTICS: [Semantics; 3] =
    [Semantics::LeftmostLongest, Semantics::LeftmostFirst, Semantics::Overlapping];
const BOUNDARIES: [Boundary; 3] = [Boundary::Anywhere, Boundary::Word, Boundary::Line];

#[derive(Clone, Copy, Debug)]
enum Variant {
    Named(Algorithm),
    Shuffle,
    /// Grams of up to this length, at up to this stride.
    Grams(usize, usize),
    /// Of up to this depth.
    Nibbles(usize),
    /// With so many layers and rounds.
    Permute(usize, usize),
    Reopened,
}

const FAST: [Variant; 18] = [
    Variant::Named(Algorithm::Auto),
    Variant::Named(Algorithm::AhoCorasick),
    Variant::Shuffle,
    Variant::Grams(1, 8),
    Variant::Grams(2, 2),
    Variant::Grams(3, 3),
    Variant::Grams(4, 4),
    Variant::Grams(5, 5),
    Variant::Grams(10, 1),
    Variant::Grams(13, 7),
    Variant::Nibbles(4),
    Variant::Nibbles(5),
    Variant::Nibbles(8),
    Variant::Permute(1, 1),
    Variant::Permute(2, 3),
    Variant::Permute(3, 1),
    Variant::Permute(4, 2),
    Variant::Reopened,
];
const CLASSIC: [Algorithm; 4] = [Algorithm::Naive, Algorithm::Kmp, Algorithm::Z, Algorithm::RabinKarp];

/// One set of patterns, built for several engines.
struct Variants {
    patterns: Vec<Vec<u8>>,
    ignore_case: bool,
    ascii: bool,
    each: Vec<(Variant, Set)>,
}

impl Variants {
    /// Every engine at every level.
    fn full(patterns: &[impl AsRef<[u8]>], ignore_case: bool, ascii: bool) -> Self {
        let fast = Level::all().flat_map(|level| FAST.map(|variant| (variant, level)));
        let classic = CLASSIC.map(|algorithm| (Variant::Named(algorithm), Level::best()));
        Self::among(patterns, ignore_case, ascii, fast.chain(classic))
    }

    fn among(
        patterns: &[impl AsRef<[u8]>],
        ignore_case: bool,
        ascii: bool,
        variants: impl IntoIterator<Item = (Variant, Level)>,
    ) -> Self {
        let patterns: Vec<_> = patterns.iter().map(|pattern| pattern.as_ref().to_vec()).collect();
        let build = |(variant, level)| {
            let algorithm = if let Variant::Named(algorithm) = variant { algorithm } else { Algorithm::Auto };
            // For whole lines the builder leaves the engine unbuilt.
            let builder = Set::builder().ignore_case(ignore_case).ascii(ascii).boundary(Boundary::Line);
            let mut set = builder.algorithm(algorithm).build(&patterns).unwrap();
            if let Variant::Reopened = variant {
                set = Set::from_bytes(&set.to_bytes().unwrap()).unwrap();
            }
            let tables = Arc::get_mut(&mut set.query.keys).unwrap();
            tables.level = level;
            let choose = |window: usize| match variant {
                Variant::Grams(len, stride) => {
                    let len = len.min(window);
                    Choice::Grams { len, stride: stride.min(window - len + 1) }
                }
                _ => Choice::Shuffle,
            };
            if !matches!(variant, Variant::Named(_) | Variant::Reopened) {
                let forced = match variant {
                    Variant::Nibbles(depth) => Forced::Nibbles(depth),
                    Variant::Permute(layers, rounds) => Forced::Permute(Size { layers, rounds }),
                    _ => Forced::None,
                };
                tables.engine = Engine::forced(&tables.keys, &tables.distinct(), choose, forced).into();
            }
            (variant, set)
        };
        let each = variants.into_iter().map(build).collect();
        Self { patterns, ignore_case, ascii, each }
    }

    /// Every set must find what the oracle does, which is returned. With `piece`, they must also
    /// find it in a stream that gives at most so many bytes at a time.
    #[track_caller]
    fn check(
        &self,
        text: &[u8],
        semantics: Semantics,
        boundary: Boundary,
        piece: Option<usize>,
    ) -> Vec<Triple> {
        let options = Options { ignore_case: self.ignore_case, ascii: self.ascii, semantics, boundary };
        let expected = oracle::matches(&self.patterns, text, options);
        for (variant, set) in &self.each {
            let set = set.with_semantics(semantics).with_boundary(boundary);
            let context = || {
                let shown = |bytes: &[u8]| bytes[..bytes.len().min(300)].escape_ascii().to_string();
                let patterns: Vec<_> = self.patterns.iter().take(20).map(|pattern| shown(pattern)).collect();
                format!("{variant:?} {set:?} {options:?} {piece:?} {patterns:?} in {}", shown(text))
            };
            let found: Vec<_> = set.find_iter(text).map(triple).collect();
            let parting = found.iter().zip(&expected).position(|(left, right)| left != right);
            let at = parting.unwrap_or(found.len().min(expected.len()));
            assert_eq!(found.get(at), expected.get(at), "{}", context());
            if let Some(piece) = piece {
                assert_eq!(set.count(text), expected.len() as u64, "{}", context());
                // `for_each` has a loop of its own, which must go on from where `next` has stopped.
                let mut matches = set.find_iter(text);
                let mut folded: Vec<_> = matches.next().map(triple).into_iter().collect();
                matches.for_each(|found| folded.push(triple(found)));
                assert!(folded == expected, "{}", context());
                assert_eq!(set.find(text).map(triple), expected.first().copied(), "{}", context());
                let streamed =
                    set.find_iter_in_reader(Trickle(text, piece)).map(|found| triple(found.unwrap()));
                assert!(streamed.eq(expected.iter().copied()), "{}", context());
                assert_eq!(set.count_in_reader(Trickle(text, piece)).unwrap(), expected.len() as u64);
            }
        }
        expected
    }

    #[track_caller]
    fn check_all(&self, text: &[u8], piece: Option<usize>) {
        for (semantics, boundary) in
            SEMANTICS.into_iter().flat_map(|semantics| BOUNDARIES.map(|boundary| (semantics, boundary)))
        {
            self.check(text, semantics, boundary, piece);
        }
        self.check(text, Semantics::Overlapping, Boundary::Whole, piece);
    }
}

fn triple(found: Match) -> Triple {
    (found.pattern(), found.range().start, found.range().end)
}

/// A reader that gives at most so many bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(self.1 as u64).read(buffer)
    }
}
