//! Exhaustive small inputs, and seeded random larger ones.

use fastrand::Rng;

use super::*;

/// Every string over `alphabet` of up to `longest` symbols.
pub(super) fn strings(alphabet: &[u8], longest: u32) -> Vec<Vec<u8>> {
    let base = alphabet.len();
    let string =
        |len, number: usize| (0..len).map(|place| alphabet[number / base.pow(place) % base]).collect();
    (0..=longest).flat_map(|len| (0..base.pow(len)).map(move |number| string(len, number))).collect()
}

#[test]
fn every_pair_of_small_patterns_in_every_small_text() {
    let (patterns, texts) = (strings(b"a\n", 3), strings(b"a\n", 5));
    let variants = [FAST[0], FAST[1], Variant::Shuffle, Variant::Grams(1, 8)];
    for (first, second) in
        patterns.iter().flat_map(|first| patterns.iter().map(move |second| (first, second)))
    {
        let sets =
            Variants::among(&[first, second], false, false, variants.map(|variant| (variant, Level::best())));
        texts.iter().for_each(|text| sets.check_all(text, None));
    }
}

const ALPHABETS: &[&[&[u8]]] = &[
    &[b"a", b"b"],
    &[b"A", b"C", b"G", b"T", b"T", b"G", b"C", b"A", b"\n"],
    &[b"a", b"A", b"b", b" ", b"-", b"\n", b"\r", b"_"],
    &[b"k", b"K", "\u{212A}".as_bytes(), b"s", "ſ".as_bytes(), "Ⱥ".as_bytes(), "ⱥ".as_bytes(), b" ", b"\n"],
    &["ё".as_bytes(), "Ё".as_bytes(), "𐐀".as_bytes(), "𐐨".as_bytes(), "語".as_bytes(), "—".as_bytes(), b"\n"],
    &[b"\xC3", b"\xA9", b"\x89", b"\xE2", b"\x84", b"\xAA", b"k", b"\0", b" "],
    &[b"e", b"t", b"a", b"o", b"i", b"n", b"s", b"h", b"r", b"d", b"l", b"u", b"1", b"/", b".", b" ", b"\n"],
];

/// Patterns, and a text that is full of them and of their near misses.
pub(super) fn random_case(random: &mut Rng, count: usize, text_len: usize) -> (Vec<Vec<u8>>, Vec<u8>) {
    let alphabet = ALPHABETS[random.usize(..ALPHABETS.len())];
    let string = |random: &mut Rng, len| {
        (0..len).flat_map(|_| alphabet[random.usize(..alphabet.len())]).copied().collect::<Vec<_>>()
    };
    let shortest = [0, 1, 1, 2, 3, 5, 8, 12, 20, 40][random.usize(..10)];
    let spread = [1, 3, 10, 50][random.usize(..4)];
    let mut patterns: Vec<Vec<u8>> = Vec::new();
    for _ in 0..count {
        let len = shortest + random.usize(..spread);
        let stem = if random.u8(..3) == 0 {
            random.choice(&patterns).cloned().filter(|stem| stem.len() < 200)
        } else {
            None
        };
        patterns.push(match stem {
            Some(stem) => [stem, string(random, len % 4)].concat(),
            None => string(random, len),
        });
    }
    // Bytes that no pattern holds let the run filter pass over much of a text, or nearly all.
    let (mut text, foreign) = (Vec::new(), [1, 1, 12, 150][random.usize(..4)]);
    while text.len() < text_len {
        let (pattern, gap) = (random.choice(&patterns).unwrap(), random.usize(..12));
        text.extend(b"#".repeat(random.usize(..foreign) * random.usize(..2)));
        match random.u8(..6) {
            0 => text.extend(&pattern[..random.usize(..=pattern.len())]),
            1 => text.extend([b"\n", &pattern[..], b"\n"].concat()),
            2 => text.extend(pattern.to_ascii_uppercase()),
            3 => text.extend(pattern),
            _ => text.extend(string(random, gap)),
        }
    }
    (patterns, text)
}

fn check_random_cases(seeds: std::ops::Range<u64>, most_patterns: usize, longest_text: usize) {
    let levels: Vec<_> = Level::all().collect();
    let mut matches = 0;
    for seed in seeds {
        let random = &mut Rng::with_seed(seed);
        let (count, len) = (random.usize(1..=most_patterns), random.usize(..longest_text));
        let (patterns, text) = random_case(random, count, len);
        let variants = FAST.map(|variant| (variant, levels[random.usize(..levels.len())]));
        let sets = Variants::among(&patterns, random.bool(), random.u8(..4) == 0, variants);
        for semantics in SEMANTICS {
            let piece = [3, 61, 4096, 1 << 20][random.usize(..4)].max(len / 200);
            matches += sets.check(&text, semantics, BOUNDARIES[random.usize(..3)], Some(piece)).len();
        }
    }
    assert!(matches > 1000, "the cases must hold matches");
}

#[test]
fn random_single_patterns() {
    check_random_cases(0..100, 1, 5000);
}

#[test]
fn random_small_sets() {
    check_random_cases(1000..1300, 12, 2500);
}

#[test]
fn random_large_sets() {
    check_random_cases(2000..2025, 700, 4000);
}

#[test]
fn random_texts_of_many_blocks() {
    check_random_cases(3000..3008, 8, 150_000);
}

#[test]
fn a_set_too_large_to_weigh_every_window() {
    let (patterns, text) = random_case(&mut Rng::with_seed(5), 20_000, 1500);
    let sets =
        Variants::among(&patterns, false, false, [FAST[0], FAST[6]].map(|variant| (variant, Level::best())));
    assert!(sets.check(&text, Semantics::Overlapping, Boundary::Anywhere, None).len() > 20);
}

#[test]
fn replacing_a_stream_equals_splicing_the_matches() {
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let (patterns, text) = random_case(random, 6, 1500);
        let (ignore_case, boundary) = (random.bool(), BOUNDARIES[random.usize(..3)]);
        let options = Options { ignore_case, ascii: false, semantics: Semantics::LeftmostLongest, boundary };
        let found = oracle::matches(&patterns, &text, options);
        let replacement =
            |id: usize, start: usize| format!("{}{}", "<>".repeat(id), start % 3).replace('0', "");
        let mut expected = text.clone();
        for &(id, start, end) in found.iter().rev() {
            expected.splice(start..end, replacement(id, start).into_bytes());
        }
        let replacement = |hit: crate::find::Match| replacement(hit.pattern(), hit.range().start);
        let builder =
            Set::builder().ignore_case(ignore_case).boundary(boundary).semantics(Semantics::Overlapping);
        let set = builder.build(&patterns).unwrap();
        assert_eq!(set.replace(&text, replacement), expected, "seed {seed}");
        let mut streamed = Vec::new();
        let count =
            set.replace_in_reader(Trickle(&text, random.usize(1..99)), &mut streamed, replacement).unwrap();
        assert_eq!((count, streamed), (found.len() as u64, expected), "seed {seed}");
    }
}
