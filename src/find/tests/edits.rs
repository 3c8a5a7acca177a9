//! Edits and DNA against their oracle, by pieces, by the scan and by the join.

use fastrand::Rng;

use super::edits_oracle::{Found, Options, found, matches};
use super::properties::strings;
use super::*;
use crate::find::cursor::Cursor;
use crate::find::keys::FORCED_LEVEL;
use crate::find::lines::LineSearch;
use crate::find::strategy::FORCED_SCAN;
use crate::find::{Edits, Strand};

/// The set as the planner has it, with as many keys as possible found by their pieces, and with all scanned for.
fn strategies(patterns: &[Vec<u8>], options: Options, level: Level) -> [Set; 3] {
    [None, Some(false), Some(true)].map(|scans| {
        FORCED_SCAN.set(scans);
        FORCED_LEVEL.set(level);
        let mut set = options.builder().build(patterns).unwrap();
        if scans.is_none() {
            set = Set::from_bytes(&set.to_bytes().unwrap()).unwrap();
        }
        FORCED_LEVEL.set(Level::best());
        set
    })
}

#[track_caller]
fn assert_same(actual: impl Iterator<Item = Match>, expected: &[Found], context: impl Fn() -> String) {
    let actual: Vec<_> = actual.map(found).collect();
    let at = actual.iter().zip(expected).take_while(|(left, right)| left == right).count();
    assert_eq!(actual.get(at), expected.get(at), "{}", context());
}

#[test]
fn every_small_pattern_in_every_small_text() {
    for (alphabet, longest_pattern, longest_text) in [(&b"ab"[..], 5, 6), (b"ab ", 3, 4)] {
        let texts = strings(alphabet, longest_text);
        for (number, pattern) in strings(alphabet, longest_pattern).into_iter().enumerate() {
            let patterns = [pattern, b"abba".to_vec()];
            for kind in 0..4 {
                let (substitutions_only, transpositions) = (kind & 1 != 0, kind & 2 != 0);
                let amount = Some(1 + (number + kind) % 2);
                let options = Options { amount, substitutions_only, transpositions, ..Options::default() };
                let sets = strategies(&patterns, options, Level::best());
                for (index, text) in texts.iter().enumerate() {
                    let boundary =
                        [Boundary::Anywhere, Boundary::Word, Boundary::Whole][(index + number) % 3];
                    let options =
                        Options { boundary, semantics: SEMANTICS[(index / 3 + kind) % 3], ..options };
                    let expected = matches(&patterns, text, options);
                    for set in &sets[1..] {
                        assert_same(options.apply(set).find_iter(text), &expected, || {
                            format!("{patterns:?} in {text:?}, {options:?}")
                        });
                    }
                }
            }
        }
    }
}

const TEXT: &[&[&[u8]]] = &[
    &[b"a", b"b"],
    &[b"a", b"b", b"c", b"A", b" ", b"-"],
    &[b"e", b"t", b"a", b"o", b"i", b"n", b"s", b"h", b"r", b"d", b"l", b"u", b" "],
    &[
        "ё".as_bytes(),
        "Ё".as_bytes(),
        "𐐀".as_bytes(),
        "語".as_bytes(),
        "\u{212A}".as_bytes(),
        b"k",
        "ӑ".as_bytes(),
        b" ",
    ],
    &[b"\xC3", b"\xA9", b"\xE2", b"\x84", b"\xAA", b"k", b"\0"],
];
const DNA: &[&[&[u8]]] = &[
    &[b"A", b"C", b"G", b"T"],
    &[b"A", b"T", b"AT", b"GAATTC"],
    &[b"A", b"C", b"G", b"T", b"a", b"c", b"g", b"t", b"U", b"ACGGT", b"R", b"y", b"N", b"B", b"NNNN"],
];

/// Patterns, and a text of their copies with a few edits.
pub(crate) fn random_case(random: &mut Rng, is_dna: bool, text_len: usize) -> (Vec<Vec<u8>>, Vec<u8>) {
    let alphabet = *random.choice(if is_dna { DNA } else { TEXT }).unwrap();
    let string =
        |random: &mut Rng, len| (0..len).map(|_| *random.choice(alphabet).unwrap()).collect::<Vec<_>>();
    let (shortest, spread) =
        (random.choice([1, 4, 4, 9, 9, 14, 33]).unwrap(), random.choice([1, 3, 8]).unwrap());
    let stem = string(random, shortest / 2);
    let pattern = |random: &mut Rng| {
        let len = shortest + random.usize(..spread);
        if random.u8(..3) == 0 {
            [string(random, len - stem.len()), stem.clone()].concat()
        } else {
            string(random, len)
        }
    };
    let count = random.choice([1, 2, 5, if shortest < 10 { 20 } else { 5 }]).unwrap();
    let (patterns, mut text): (Vec<_>, _) = ((0..count).map(|_| pattern(random)).collect(), Vec::new());
    while text.len() < text_len {
        let mut copy = random.choice(&patterns).unwrap().clone();
        for _ in 0..random.usize(..4) {
            let (at, new) = (random.usize(..=copy.len()), *random.choice(alphabet).unwrap());
            match random.u8(..4) {
                0 if at + 1 < copy.len() => copy.swap(at, at + 1),
                1 if at < copy.len() => copy[at] = new,
                2 if at < copy.len() => drop(copy.remove(at)),
                _ => copy.insert(at, new),
            }
        }
        let mut copy = copy.concat();
        if is_dna && random.bool() {
            copy = copy
                .iter()
                .rev()
                .map(|base| b"ACGT".iter().position(|known| known == base).map_or(*base, |at| b"TGCA"[at]))
                .collect();
        }
        text.extend(copy);
        text.extend(random.choice([&b""[..], b"", b" ", b"\n", b"\n", b"\r\n", b"\r", b"\n\n"]).unwrap());
    }
    (patterns.iter().map(|pattern| pattern.concat()).collect(), text)
}

pub(crate) fn random_options(random: &mut Rng, is_dna: bool) -> Options {
    let is_percentage = random.u8(..5) == 0;
    let is_many = is_dna && random.u8(..4) == 0;
    let amount = random.usize(if is_percentage {
        0..35
    } else if is_many {
        4..9
    } else {
        0..4
    });
    Options {
        amount: Some(amount).filter(|_| !is_dna || random.u8(..3) > 0),
        is_percentage,
        substitutions_only: random.u8(..3) == 0,
        transpositions: random.u8(..3) == 0,
        strand: is_dna
            .then(|| random.choice([Strand::Both, Strand::Both, Strand::Forward, Strand::Reverse]).unwrap()),
        ignore_case: random.bool(),
        ascii: random.u8(..5) == 0,
        ..Options::default()
    }
}

fn check_random_cases(seeds: std::ops::Range<u64>, is_dna: bool, longest_text: usize) {
    let by_seeds = check_cases(seeds, |random| {
        let len = random.usize(..longest_text);
        (random_options(random, is_dna), random_case(random, is_dna, len))
    });
    assert!(!is_dna || by_seeds >= 5, "the seed table must be used: {by_seeds}");
}

/// `case` gives options, patterns and a text. Returns the number of sets that have used the seed table.
fn check_cases(
    seeds: std::ops::Range<u64>,
    case: impl Fn(&mut Rng) -> (Options, (Vec<Vec<u8>>, Vec<u8>)),
) -> usize {
    let (levels, mut total, mut by_seeds): (Vec<_>, _, _) = (Level::all().collect(), 0, 0);
    for seed in seeds {
        let random = &mut Rng::with_seed(seed);
        let (options, (patterns, mut text)) = case(random);
        let sets = strategies(&patterns, options, *random.choice(&levels).unwrap());
        let semantics = random.choice(SEMANTICS).unwrap();
        let boundary =
            random.choice([Boundary::Anywhere, Boundary::Anywhere, Boundary::Word, Boundary::Line]).unwrap();
        let (within_lines, every_occurrence) = (random.bool(), random.u8(..5) == 0);
        let options = Options { semantics, boundary, within_lines, every_occurrence, ..options };
        if within_lines {
            text.push(b'\n');
        }
        let expected = matches(&patterns, &text, options);
        total += expected.len();
        for set in sets.map(|set| options.apply(&set)) {
            let context = || format!("seed {seed}: {set:?} {options:?}");
            assert_same(set.find_iter(&text), &expected, context);
            let mut folded = Vec::new();
            set.find_iter(&text).for_each(|found| folded.push(found));
            assert_same(folded.into_iter(), &expected, context);
            by_seeds += usize::from(set.describe().contains("seed table"));
            let piece = random.choice([7, 300, 1 << 20]).unwrap();
            assert_same(
                set.find_iter_in_reader(Trickle(&text, piece)).map(Result::unwrap),
                &expected,
                context,
            );

            // A search can be taken up anywhere by another, given the matches that reach there.
            let cut = crate::unicode::floor_char_boundary(&text, random.usize(..=text.len()));
            let (before, after) = expected.split_at(expected.partition_point(|it| it.0 < cut));
            let crossing = set.find_iter(&text).take(before.len()).filter(|it| it.range().end > cut);
            let mut cursor = Cursor::after(
                &set,
                cut..text.len() + 1,
                crossing.map(|it| (it.pattern, it.detail, it.range().end)),
            );
            assert_same(std::iter::from_fn(|| cursor.next(&set, &text)), after, context);

            if within_lines {
                let (mut lines, line_end) = (Vec::new(), |at: usize| {
                    text[at..].iter().position(|&byte| byte == b'\n').map(|len| at + len + 1)
                });
                LineSearch::new().run(&set, &text, text.len(), usize::MAX, &mut lines);
                let mut with_a_match: Vec<_> = expected.iter().filter_map(|it| line_end(it.0)).collect();
                with_a_match.dedup();
                assert_eq!(
                    lines.iter().map(|line| line.end).collect::<Vec<_>>(),
                    with_a_match,
                    "{}",
                    context()
                );
            }
        }
    }
    assert!(total > 2000, "the cases must hold matches: {total}");
    by_seeds
}

/// A seed holds a key of up to 32 bases whole, and counts its mismatches itself.
#[test]
fn guides_with_mismatches() {
    let by_seeds = check_cases(4000..4060, |random| {
        let mut guide = |len| (0..len).map(|_| b"ACGT"[random.usize(..4)]).collect::<Vec<_>>();
        let mut guides = [8, 9, 12, 20, 20, 20, 31, 32, 33].map(&mut guide).to_vec();
        // These two share a piece.
        guides.push([&guides[3][..10], &guides[4][10..]].concat());
        let mut text = Vec::new();
        while text.len() < 2000 {
            let mut read = random.choice(&guides).unwrap().clone();
            for _ in 0..random.usize(..4) {
                let at = random.usize(..read.len());
                read[at] = random.choice(*b"ACGTacgUN-\n").unwrap();
            }
            text.extend(random.choice([&b""[..], b" ", b"\n", b"\n"]).unwrap());
            text.extend(read);
        }
        let options = Options {
            amount: Some(random.usize(1..4)),
            substitutions_only: true,
            strand: random.choice([Strand::Both, Strand::Forward]),
            ..Options::default()
        };
        (options, (guides, text))
    });
    assert!(by_seeds >= 20, "the seed table must be used: {by_seeds}");
}

#[test]
fn random_texts() {
    check_random_cases(0..500, false, 400);
    check_random_cases(1000..1040, false, 4000);
}

#[test]
fn random_dna() {
    check_random_cases(2000..2200, true, 300);
    check_random_cases(3000..3012, true, 3000);
}

#[test]
fn edits_count_after_normalising() {
    let set = Set::builder()
        .edits(Edits::up_to(1))
        .ignore_accents(true)
        .ignore_spacing(true)
        .ignore_case(true)
        .boundary(Boundary::Word);
    let text = "JOSE\u{301}  Nunes, ofﬁse, José Munoz.";
    let set = set.build(["José Núñez", "office"]).unwrap();
    let found: Vec<_> = set.find_iter(text).map(|it| (&text[it.range()], it.distance())).collect();
    assert_eq!(found, [("JOSE\u{301}  Nunes", 1), ("ofﬁse", 1)]);
    let composed = Set::builder()
        .edits(Edits::up_to(1))
        .normalize(true)
        .boundary(Boundary::Whole)
        .build(["cafe\u{301}", "한국"])
        .unwrap();
    assert_eq!(["cafx", "한글"].map(|text| composed.find(text).map(|it| it.distance())), [Some(1); 2]);
}

#[test]
fn what_has_no_meaning_is_refused() {
    let refusal =
        |builder: crate::find::Builder, pattern| builder.build(["GATTACA", pattern]).unwrap_err().to_string();
    let (edits, dna) = (|edits| Set::builder().edits(edits), Set::builder().dna(Strand::Both));
    assert!(refusal(edits(Edits::up_to(2)), "ок").contains("'ок' is too short for 2 edits"));
    assert!(refusal(edits(Edits::up_to(4)), "a long one").contains("the limit is 3"));
    assert!(refusal(edits(Edits::percent(101)), "a").contains("at most 100"));
    assert!(refusal(dna.clone().edits(Edits::up_to(9)), "A").contains("8 with `dna`"));
    assert!(refusal(dna.clone(), "GAXT").contains("'GAXT' has 'X' at position 3"));
    assert!(refusal(dna.clone().normalize(true), "A").contains("normalize"));
    assert!(refusal(dna.kmers(8), "ACGTNACGT").contains("no k-mer"));
    assert!(refusal(edits(Edits::up_to(1)).indicators(true), "a.example").contains("indicators"));
    let whole = edits(Edits::up_to(2)).boundary(Boundary::Line).build(["ab"]).unwrap();
    assert!(whole.check_edits().is_ok() && whole.with_boundary(Boundary::Word).check_edits().is_err());
}

#[test]
fn swaps_in_dna_are_one_edit_each() {
    let (pattern, text) = (b"ACGTCAGTCATG".to_vec(), b"ttCAGCTAGTCAGTtt");
    for substitutions_only in [false, true] {
        let (amount, strand) = (Some(3), Some(Strand::Forward));
        let options =
            Options { amount, strand, substitutions_only, transpositions: true, ..Options::default() };
        let expected = matches(std::slice::from_ref(&pattern), text, options);
        assert!(!expected.is_empty());
        for set in strategies(std::slice::from_ref(&pattern), options, Level::best()) {
            assert_same(options.apply(&set).find_iter(text), &expected, || format!("{set:?}"));
        }
    }
}

#[test]
fn inosine_in_a_pattern_is_any_base() {
    let set = Set::builder().dna(Strand::Both).build(["ACGITCA", "acgitca"]).unwrap();
    assert_eq!(set.count("ACGGTCA TGATCGT ACGITCA"), 2);
    assert_eq!((set.pattern(0), set.first_equal(1)), (Some(&b"ACGITCA"[..]), Some(0)));
}

#[test]
fn a_list_that_is_not_used_as_it_is_written_gets_a_warning() {
    let warnings = |builder: crate::find::Builder, list: [&str; 2]| {
        String::from_iter(builder.build(list).unwrap().warnings().iter().map(ToString::to_string))
    };
    let quarter = || Set::builder().edits(Edits::percent(25));
    assert_eq!(warnings(quarter(), ["ééééééééééééééé", "abcd"]), "");
    let capped = warnings(quarter(), ["abcd", "abcdefghijklmnop"]);
    assert!(capped.contains("'abcdefghijklmnop' 25% edits come to more than the limit of 3"), "{capped}");
    for len in [5, 33] {
        let unused = warnings(Set::builder().dna(Strand::Both).kmers(len), [&"A".repeat(40), "ACGNACGT"]);
        assert!(unused.contains("'ACGNACGT' is left out"), "{unused}");
    }
}
