//! A drawn rule: its flags, its patterns, values to search, and its matches as the oracles have them.

use std::cmp::Reverse;
use std::ops::Range;

use fastrand::Rng;

use crate::find::tests::{edits_oracle, human_oracle, indicators_oracle, oracle};
use crate::find::{Boundary, Builder, Edits, Semantics, Strand};

const FLAGS: [&str; 12] = [
    "-i",
    "--normalize",
    "--ignore-accents",
    "--ignore-spacing",
    "--edits=1",
    "--mismatches=1",
    "--transpositions",
    "--dna",
    "--dna",
    "--strand=reverse",
    "--kmers=5",
    "--indicators",
];
const CONFLICTS: [[&str; 2]; 10] = [
    ["--indicators", "--normalize"],
    ["--indicators", "--ignore-accents"],
    ["--indicators", "--ignore-spacing"],
    ["--indicators", "--edits"],
    ["--indicators", "--mismatches"],
    ["--indicators", "--dna"],
    ["--dna", "--normalize"],
    ["--dna", "--ignore-accents"],
    ["--dna", "--ignore-spacing"],
    ["--edits", "--mismatches"],
];
/// Each of these folds to one character whatever its neighbours, so a value can be folded before it is searched.
const LETTERS: [&str; 12] = ["e", "e", "E", "é", "É", "s", "S", "Ｓ", "ł", "l", "\"", ","];

#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    pub start: usize,
    pub end: usize,
    pub pattern: usize,
    pub distance: usize,
    pub is_reverse: bool,
}

impl Hit {
    pub(super) fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

#[derive(Debug)]
pub(super) struct Rule {
    pub flags: Vec<&'static str>,
    pub boundary_flag: &'static str,
    pub overlapping: bool,
    /// The lines of the list.
    pub patterns: Vec<String>,
    /// What a match is of: those lines, or their K-mers. No two are equal under the rule.
    pub keys: Vec<String>,
}

impl Rule {
    pub(super) fn draw(random: &mut Rng) -> Self {
        let mut flags = Vec::from_iter((0..random.usize(..4)).map(|_| random.choice(FLAGS).unwrap()));
        // Mostly, a flag comes with the one that it needs.
        for (flag, needed) in
            [("--transpositions", "--edits=1"), ("--strand=reverse", "--dna"), ("--kmers=5", "--dna")]
        {
            flags.extend((flags.contains(&flag) && random.u8(..8) > 0).then_some(needed));
        }
        flags.sort_unstable();
        flags.dedup();
        let boundary_flag = random.choice(["", "", "-w", "-x"]).unwrap();
        let mut rule = Self {
            flags,
            boundary_flag,
            overlapping: random.u8(..3) == 0,
            patterns: Vec::new(),
            keys: Vec::new(),
        };
        let mut known = Vec::new();
        for _ in 0..random.choice([1, 3, 12]).unwrap() {
            let pattern = rule.word(random, false);
            let keys = match rule.has("--kmers") && rule.has("--dna") {
                true => Vec::from_iter((5..=pattern.len()).map(|end| pattern[end - 5..end].to_owned())),
                false => vec![pattern.clone()],
            };
            let mut all = known.clone();
            all.extend(keys.iter().flat_map(|key| [rule.folded(key).0, reverse_complement(key)]));
            all.retain(|key| !key.is_empty());
            if (0..all.len()).all(|at| !all[..at].contains(&all[at]))
                || rule.keys.is_empty() && keys.len() == 1
            {
                known = all;
                rule.keys.extend(keys);
                rule.patterns.push(pattern);
            }
        }
        // A list of nothing but literal text is refused.
        if rule.has("--indicators")
            && rule.patterns.iter().all(|pattern| pattern.starts_with("ww") && pattern.len() < 4)
        {
            return Self::draw(random);
        }
        if rule.keys.is_empty() { Self::draw(random) } else { rule }
    }

    fn has(&self, name: &str) -> bool {
        self.flags.iter().any(|flag| flag.split('=').next() == Some(name))
    }

    pub(super) fn conflicts(&self) -> Vec<[&'static str; 2]> {
        let mut conflicts =
            Vec::from_iter(CONFLICTS.into_iter().filter(|pair| pair.iter().all(|flag| self.has(flag))));
        let lacks = [
            (["--strand", "--dna"], self.has("--dna")),
            (["--kmers", "--dna"], self.has("--dna")),
            (["--transpositions", "--edits"], self.amount().is_some()),
        ];
        conflicts.extend(
            lacks.into_iter().filter(|(pair, is_met)| self.has(pair[0]) && !is_met).map(|lack| lack.0),
        );
        conflicts
    }

    /// A pattern, or with `in_text` a word of a value.
    fn word(&self, random: &mut Rng, in_text: bool) -> String {
        if self.has("--indicators") {
            // A list would take a line with a space for two columns.
            return indicators_oracle::random_word(random, in_text).replace([' ', '\n'], "");
        }
        let (letters, len): (&[_], _) = match (self.has("--dna"), in_text) {
            (true, false) => (&["A", "C", "G", "T"], random.usize(5..8)),
            (true, true) => (&["A", "C", "G", "T", "a", "t", "N"], random.usize(..9)),
            (false, false) => (&LETTERS[..10], random.usize(3..6)),
            (false, true) => (&LETTERS, random.usize(..6)),
        };
        let mut word = Vec::from_iter((0..len).map(|_| *random.choice(letters).unwrap()));
        if !self.has("--dna") && len > 3 && random.bool() {
            word[2] = " ";
        }
        if in_text { word.concat() } else { word.concat().trim().into() }
    }

    /// Patterns, near misses and other words.
    pub(super) fn value(&self, random: &mut Rng) -> String {
        let word = |random: &mut Rng| {
            let pattern = random.choice(&self.keys).unwrap();
            match random.u8(..7) {
                _ if self.has("--indicators") => self.word(random, true),
                0 | 1 => pattern.clone(),
                2 if self.has("--dna") => reverse_complement(pattern),
                2 => pattern.to_uppercase().replace('Ł', "ł").replace(' ', " \u{A0}"),
                3 => pattern.replace('e', "é").replace('S', "Ｓ").replacen('A', "C", 1),
                4 => pattern.chars().skip(1).collect(),
                _ => self.word(random, true),
            }
        };
        let separator =
            random.choice(if self.has("--indicators") { [" ", "\""] } else { [" ", ""] }).unwrap();
        Vec::from_iter((0..random.choice([1, 1, 2, 6]).unwrap()).map(|_| word(random))).join(separator)
    }

    fn amount(&self) -> Option<usize> {
        (self.has("--edits") || self.has("--mismatches")).then_some(1)
    }

    fn strand(&self) -> Option<Strand> {
        self.has("--dna").then(|| if self.has("--strand") { Strand::Reverse } else { Strand::Both })
    }

    fn boundary(&self) -> Boundary {
        match self.boundary_flag {
            "-w" => Boundary::Word,
            "-x" => Boundary::Line,
            _ => Boundary::Anywhere,
        }
    }

    fn folding(&self) -> human_oracle::Flags {
        let form = if self.has("--ignore-accents") { 2 } else { usize::from(self.has("--normalize")) };
        human_oracle::Flags {
            case: self.has("-i") || self.has("--dna"),
            form,
            spacing: self.has("--ignore-spacing"),
        }
    }

    pub(super) fn builder(&self) -> Builder {
        let edits = self.amount().map(Edits::up_to).map(|edits| {
            edits.substitutions_only(self.has("--mismatches")).transpositions(self.has("--transpositions"))
        });
        let builder = self.folding().builder().edits(edits).indicators(self.has("--indicators"));
        let builder = builder.dna(self.strand()).kmers(self.has("--kmers").then_some(5));
        builder.boundary(self.boundary()).semantics(semantics(self.overlapping))
    }

    /// `text` folded, and for each offset in that and for its end, the offset in `text`.
    fn folded(&self, text: &str) -> (String, Vec<usize>) {
        let (folding, mut folded, mut offsets) = (self.folding(), String::new(), Vec::new());
        for (at, c) in text.char_indices() {
            if !(folding.spacing && c.is_whitespace() && folded.ends_with(' ')) {
                folded += &folding.fold(&c.to_string());
                offsets.resize(folded.len(), at);
            }
        }
        offsets.push(text.len());
        (folded, offsets)
    }

    pub(super) fn matches(&self, value: &str, overlapping: bool, every_occurrence: bool) -> Vec<Hit> {
        let exact = |(pattern, start, end)| Hit { start, end, pattern, distance: 0, is_reverse: false };
        if self.has("--indicators") {
            return self.indicators(value, overlapping).into_iter().map(exact).collect();
        }
        let ((text, offsets), semantics, boundary) =
            (self.folded(value), semantics(overlapping), self.boundary());
        let keys = Vec::from_iter(self.keys.iter().map(|key| self.folded(key).0.into_bytes()));
        let hits: Vec<_> = if self.amount().is_none() && self.strand().is_none() {
            let options = oracle::Options { ignore_case: false, ascii: false, semantics, boundary };
            oracle::matches(&keys, text.as_bytes(), options).into_iter().map(exact).collect()
        } else {
            let options = edits_oracle::Options {
                amount: self.amount(),
                substitutions_only: self.has("--mismatches"),
                transpositions: self.has("--transpositions"),
                strand: self.strand(),
                semantics,
                every_occurrence,
                boundary,
                ..Default::default()
            };
            let found = edits_oracle::matches(&keys, text.as_bytes(), options).into_iter();
            found
                .map(|(start, end, is_reverse, pattern, distance)| Hit {
                    start,
                    end,
                    pattern,
                    distance,
                    is_reverse,
                })
                .collect()
        };
        hits.into_iter().map(|hit| Hit { start: offsets[hit.start], end: offsets[hit.end], ..hit }).collect()
    }

    fn indicators(&self, value: &str, overlapping: bool) -> Vec<oracle::Triple> {
        let mut all = indicators_oracle::matches(&self.keys, &[], value, Semantics::Overlapping);
        all.retain(|&(_, start, end)| match self.boundary() {
            Boundary::Line => (start, end) == (0, value.len()),
            Boundary::Word => {
                !value[..start].ends_with(char::is_alphanumeric)
                    && !value[end..].starts_with(char::is_alphanumeric)
            }
            _ => true,
        });
        if !overlapping {
            all.sort_by_key(|&(_, start, end)| (start, Reverse(end)));
            all.dedup_by(|later, kept| later.1 < kept.2);
        }
        all
    }
}

fn semantics(overlapping: bool) -> Semantics {
    if overlapping { Semantics::Overlapping } else { Semantics::LeftmostLongest }
}

/// In small letters. It is empty for what is not DNA.
fn reverse_complement(bases: &str) -> String {
    let complements = bases.chars().rev().map(|base| Some(char::from(b"tgca"["ACGT".find(base)?])));
    complements.collect::<Option<_>>().unwrap_or_default()
}
