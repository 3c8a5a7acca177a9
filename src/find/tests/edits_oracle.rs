//! The definition of a search with edits or for DNA: the whole distance table, for every key at every start.

use std::cmp::Reverse;

use super::oracle::units;
use crate::classic::edit_distance::fill;
use crate::find::{Boundary, Builder, Edits, Match, Semantics, Set, Strand};
use crate::unicode::{fold, is_word};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// `None` for DNA that has to match exactly.
    pub amount: Option<usize>,
    pub is_percentage: bool,
    pub substitutions_only: bool,
    pub transpositions: bool,
    pub strand: Option<Strand>,
    pub ignore_case: bool,
    pub ascii: bool,
    pub semantics: Semantics,
    pub every_occurrence: bool,
    pub boundary: Boundary,
    pub within_lines: bool,
}

/// (start, end, is reverse, pattern, distance), which is also their order.
pub type Found = (usize, usize, bool, usize, usize);

pub fn found(it: Match) -> Found {
    (it.range().start, it.range().end, it.is_reverse(), it.pattern(), it.distance())
}

impl Options {
    /// It takes patterns that are too short for their edits too.
    pub fn builder(&self) -> Builder {
        let edits = self.amount.map(if self.is_percentage { Edits::percent } else { Edits::up_to });
        let edits = edits.map(|edits| {
            edits.substitutions_only(self.substitutions_only).transpositions(self.transpositions)
        });
        Set::builder()
            .edits(edits)
            .dna(self.strand)
            .ignore_case(self.ignore_case)
            .ascii(self.ascii)
            .boundary(Boundary::Line)
    }

    pub fn apply(&self, set: &Set) -> Set {
        let set = set.with_boundary(self.boundary).with_semantics(self.semantics);
        let set = if self.within_lines { set.within_lines(Default::default()) } else { set };
        if self.every_occurrence { set.with_every_occurrence() } else { set }
    }
}

type Symbol = Result<char, u8>;

/// The bases that a letter stands for, in alphabetical order.
fn bases(letter: Symbol) -> Option<&'static str> {
    const CODES: &str = "A:A C:C G:G T:T U:T R:AG Y:CT S:CG W:AT K:GT M:AC B:CGT D:AGT H:ACT V:ACG N:ACGT";
    CODES.split(' ').find_map(|code| code.strip_prefix(letter.ok()?.to_ascii_uppercase())?.strip_prefix(':'))
}

fn complement(letter: Symbol) -> Symbol {
    let mut paired: Vec<_> =
        bases(letter).unwrap().bytes().map(|base| b"TGCA"["ACGT".find(char::from(base)).unwrap()]).collect();
    paired.sort_unstable();
    Ok(('a'..='z').find(|&code| bases(Ok(code)).unwrap_or("").as_bytes() == paired).unwrap())
}

pub fn matches(patterns: &[Vec<u8>], text: &[u8], options: Options) -> Vec<Found> {
    let is_dna = options.strand.is_some();
    let ascii = options.ascii || is_dna;
    let folded = |c: char| match fold(c) {
        'u' if is_dna => 't',
        lower if is_dna || options.ignore_case => lower,
        _ => c,
    };
    let symbols =
        |bytes: &[u8]| units(bytes, ascii).into_iter().map(|unit| unit.1.map(folded)).collect::<Vec<_>>();
    let (letters, keys): (_, Vec<_>) =
        (symbols(text), patterns.iter().map(|pattern| symbols(pattern)).collect());
    let offsets: Vec<_> = units(text, ascii).iter().map(|unit| unit.0).chain([text.len()]).collect();
    let in_text: Vec<_> = letters.iter().map(|&letter| bases(letter).filter(|_| is_dna)).collect();
    let word = |symbol: Option<&Symbol>| symbol.is_some_and(|symbol| symbol.is_ok_and(is_word));
    let ends_line =
        |at: usize| matches!(text[offsets[at]..], [] | [b'\n', ..] | [b'\r'] | [b'\r', b'\n', ..]);
    let is_bounded = |key: &[Symbol], start: usize, end: usize| {
        let is_in_a_line = || !(start..end).any(ends_line);
        match options.boundary {
            Boundary::Whole => (start, end) == (0, letters.len()),
            Boundary::Line => {
                (start == 0 || letters[start - 1] == Ok('\n')) && ends_line(end) && is_in_a_line()
            }
            _ if start == end || options.within_lines && !is_in_a_line() => false,
            Boundary::Anywhere => true,
            _ => {
                let (outside, inside) =
                    ([start.wrapping_sub(1), end], [(start, key.first()), (end - 1, key.last())]);
                outside.iter().all(|&at| !word(letters.get(at)))
                    && inside.iter().all(|&(at, own)| word(letters.get(at)) || !word(own))
            }
        }
    };

    let mut candidates: Vec<Found> = Vec::new();
    for (pattern, key) in keys.iter().enumerate().filter(|(index, key)| !keys[..*index].contains(key)) {
        let amount = options.amount.unwrap_or(0);
        let most = if options.is_percentage {
            (key.len() * amount / 100).min(if is_dna { 8 } else { 3 })
        } else {
            amount
        };
        for is_reverse in [false, true] {
            if options.strand.unwrap_or(Strand::Forward)
                == [Strand::Reverse, Strand::Forward][usize::from(is_reverse)]
            {
                continue;
            }
            let key: Vec<_> = if is_reverse {
                key.iter().rev().map(|&letter| complement(letter)).collect()
            } else {
                key.clone()
            };
            let in_key: Vec<_> = key.iter().map(|&letter| bases(letter).unwrap_or("")).collect();
            for start in 0..=letters.len() {
                let equal = |row: usize, column: usize| match is_dna {
                    true => in_text[start + column]
                        .is_some_and(|all| all.bytes().all(|base| in_key[row].as_bytes().contains(&base))),
                    false => key[row] == letters[start + column],
                };
                let longest = (key.len() + most).min(letters.len() - start);
                let distances = if !options.substitutions_only {
                    fill((key.len(), longest), equal, options.transpositions, &mut ()).pop().unwrap()
                } else {
                    let length = (longest >= key.len())
                        .then(|| without_indels(key.len(), equal, options.transpositions));
                    std::iter::repeat_n(usize::MAX, key.len()).chain(length).collect()
                };
                for (end, distance) in (start..).zip(distances) {
                    if distance <= most && is_bounded(&key, start, end) {
                        candidates.push((offsets[start], offsets[end], is_reverse, pattern, distance));
                    }
                }
            }
        }
    }
    choose(candidates, options)
}

/// The distance between two strings of `len` symbols by substitutions, and maybe transpositions.
fn without_indels(len: usize, equal: impl Fn(usize, usize) -> bool, transpositions: bool) -> usize {
    let mut costs = vec![0];
    for at in 0..len {
        let is_swap = transpositions && at > 0 && equal(at, at - 1) && equal(at - 1, at);
        costs.push((costs[at] + usize::from(!equal(at, at))).min(if is_swap {
            costs[at - 1] + 1
        } else {
            usize::MAX
        }));
    }
    costs[len]
}

fn choose(mut candidates: Vec<Found>, options: Options) -> Vec<Found> {
    let overlapping = options.semantics == Semantics::Overlapping || options.every_occurrence;
    let takes_all =
        overlapping && (options.amount.is_none() || options.every_occurrence && options.substitutions_only);
    let listed_first = options.semantics == Semantics::LeftmostFirst && !overlapping;
    candidates.sort_by_key(|&(start, end, is_reverse, pattern, distance)| {
        (distance, start, listed_first.then_some((pattern, is_reverse)), Reverse(end), pattern, is_reverse)
    });
    let mut chosen: Vec<Found> = Vec::new();
    for candidate in candidates {
        let is_rival = |other: &&Found| !overlapping || (other.2, other.3) == (candidate.2, candidate.3);
        let overlaps =
            |other: &Found| other.0 == candidate.0 || other.0 < candidate.1 && candidate.0 < other.1;
        if takes_all || !chosen.iter().filter(is_rival).any(overlaps) {
            chosen.push(candidate);
        }
    }
    chosen.sort_unstable();
    chosen
}
