//! A set finds what the oracle finds, whichever engine the planner gives it and however it is asked.
#![no_main]

use fastrand::Rng;
use strawl::find::{Algorithm, Match, Semantics, Set};
use strawl::fuzzing::{self, oracle};
use strawl_fuzz::search::{BOUNDARIES, SEMANTICS, Trickle};
use strawl_fuzz::{Dice, one_in};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    use Algorithm::*;
    let mut dice = Dice(data);
    let (ignore_case, ascii) = (dice.flip(), dice.below(4) == 3);
    let options = oracle::Options {
        ignore_case,
        ascii,
        semantics: dice.pick(&SEMANTICS),
        boundary: dice.pick(&BOUNDARIES),
    };
    let algorithm =
        *[AhoCorasick, AhoCorasick, Naive, Kmp, Z, RabinKarp].get(dice.below(24)).unwrap_or(&Auto);
    let (way, piece) = (dice.below(11), dice.pick(&[1, 2, 7, 64, 1000, 40_000]));
    let large = one_in(48, data);
    let (patterns, text) = if dice.flip() { generated(&mut dice, large) } else { spelled(&mut dice, large) };
    let is_classic = !matches!(algorithm, Auto | AhoCorasick);
    let algorithm = if is_classic && patterns.len() * text.len() > 20_000 { Auto } else { algorithm };

    let builder = Set::builder().ignore_case(ignore_case).ascii(ascii).algorithm(algorithm);
    let mut set = builder.semantics(options.semantics).boundary(options.boundary).build(&patterns).unwrap();
    if way == 0 {
        set = Set::from_bytes(&set.to_bytes().unwrap()).unwrap();
        set = set.with_semantics(options.semantics).with_boundary(options.boundary);
    }
    if way >= 8 {
        return check_lines(&set, &patterns, &text, options);
    }
    let expected = matches(&patterns, &text, options);
    let triple = |found: Match| (found.pattern(), found.start() as usize, found.end() as usize);
    let found: Vec<_> = set.find_iter(&text).map(triple).collect();
    let at = found.iter().zip(&expected).take_while(|(left, right)| left == right).count();
    assert_eq!(found.get(at), expected.get(at), "{set:?}");

    let stream = || Trickle(&text, piece.max(text.len() / 50));
    assert_eq!(set.count(&text), expected.len() as u64, "{set:?}");
    match way {
        1 | 2 => {
            assert!(set.find_iter_in_reader(stream()).map(|it| triple(it.unwrap())).eq(expected), "{set:?}")
        }
        3 => assert_eq!(set.count_in_reader(stream()).unwrap(), expected.len() as u64, "{set:?}"),
        4 => assert_eq!(
            (set.find(&text).map(triple), set.is_match(&text)),
            (expected.first().copied(), at > 0)
        ),
        5 | 6 if options.semantics != Semantics::Overlapping => {
            let (mut replaced, mut streamed, mut copied) = (Vec::new(), Vec::new(), 0);
            for (pattern, start, end) in expected {
                replaced.extend([&text[copied..start], pattern.to_string().as_bytes()].concat());
                copied = end;
            }
            replaced.extend(&text[copied..]);
            set.replace_in_reader(stream(), &mut streamed, |found| found.pattern().to_string()).unwrap();
            assert!(
                set.replace(&text, |found| found.pattern().to_string()) == replaced && streamed == replaced,
                "{set:?}"
            );
        }
        _ => {}
    }
});

/// The search for lines takes its short cuts only after a kilobyte or so, so a short text is repeated.
fn check_lines(set: &Set, patterns: &[Vec<u8>], text: &[u8], options: oracle::Options) {
    let text = [text, b"\n"].concat();
    let (copies, mut selected, mut start) = (1 + 2500 / text.len(), Vec::new(), 0);
    let present: Vec<_> = present(patterns, &text, options).map(|(_, pattern)| pattern).collect();
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        if !oracle::matches(&present, &line[..line.len() - 1], options).is_empty() {
            selected.push(start..start + line.len());
        }
        start += line.len();
    }
    // What follows the lines must not matter.
    let padded = [text.repeat(copies), patterns.first().cloned().unwrap_or_default()].concat();
    for found in fuzzing::lines(set, &padded, copies * text.len()) {
        assert_eq!(found.len(), copies * selected.len(), "{set:?}");
        for (index, (found, line)) in found.iter().zip(selected.iter().cycle()).enumerate() {
            let shift = index / selected.len() * text.len();
            assert!(line.contains(&(found.start - shift)) && found.end - shift == line.end, "{set:?}");
        }
    }
}

fn matches(patterns: &[Vec<u8>], text: &[u8], options: oracle::Options) -> Vec<oracle::Triple> {
    let (numbers, present): (Vec<_>, Vec<_>) = present(patterns, text, options).unzip();
    let found = oracle::matches(&present, text, options);
    found.into_iter().map(|(pattern, start, end)| (numbers[pattern], start, end)).collect()
}

/// The distinct patterns whose folded bytes are in the folded text. The slow oracle is spared the rest.
fn present(
    patterns: &[Vec<u8>],
    text: &[u8],
    options: oracle::Options,
) -> impl Iterator<Item = (usize, Vec<u8>)> {
    let key = move |bytes: &[u8]| match (options.ignore_case, options.ascii) {
        (false, _) => bytes.to_vec(),
        (true, true) => bytes.to_ascii_lowercase(),
        (true, false) => fuzzing::folded(bytes),
    };
    let (whole, mut seen) = (key(text), std::collections::HashSet::new());
    // SAFETY: each pointer comes with the length of its slice.
    let occurs = move |part: &[u8]| unsafe {
        !libc::memmem(whole.as_ptr().cast(), whole.len(), part.as_ptr().cast(), part.len()).is_null()
    };
    patterns.iter().cloned().enumerate().filter(move |(_, it)| occurs(&key(it)) && seen.insert(it.clone()))
}

/// A few patterns, and a text of them and of other bytes, all as the fuzzer spells them.
fn spelled(dice: &mut Dice, large: bool) -> (Vec<Vec<u8>>, Vec<u8>) {
    let (padding, longest) = (dice.byte(), dice.pick(&[3, 7, 40]));
    let patterns: Vec<_> = (0..dice.below(9)).map(|_| dice.bytes(longest).to_vec()).collect();
    // Long padding brings the text to the end of the first block.
    let mut text =
        vec![b'\n'; if large { (32 << 10) - usize::from(padding) } else { usize::from(padding % 70) }];
    while !dice.is_empty() && text.len() < 34 << 10 {
        let piece = patterns.get(dice.below(12)).cloned().unwrap_or_else(|| dice.bytes(7).to_vec());
        text.extend(piece);
    }
    (patterns, text)
}

/// Families of patterns, whose sizes, lengths and likeness decide the engine, and a text of their parts.
fn generated(dice: &mut Dice, large: bool) -> (Vec<Vec<u8>>, Vec<u8>) {
    let alphabet: Vec<Vec<u8>> = match dice.below(8) {
        0 => (0..=255).map(|byte| vec![byte]).collect(),
        1 => (b'a'..=b'z').chain(*b" AE.").map(|byte| vec![byte]).collect(),
        2 => "ёЁжЖkK\u{212A}sſȺⱥ語 é\u{301}".chars().map(|c| c.to_string().into()).collect(),
        3 => (0..1 + dice.below(6)).map(|_| dice.bytes(3).to_vec()).collect(),
        size => b"abcdefgh"[..1 << (size - 4)].iter().map(|&byte| vec![byte]).collect(),
    };
    let random = &mut dice.random();
    let word =
        |random: &mut Rng, len| (0..len).flat_map(|_| random.choice(&alphabet).unwrap()).copied().collect();
    let mut patterns: Vec<Vec<u8>> = Vec::new();
    for _ in 0..1 + dice.below(3) {
        let count =
            dice.pick(&[1, 1, 2, 3, 5, 8, 12, 20, 40, 110]) * if large && random.bool() { 15 } else { 1 };
        let (least, spread) = (dice.below(40), dice.pick(&[0, 1, 4, 20]));
        let [head, tail]: [Vec<u8>; 2] = [(); 2].map(|()| word(random, dice.pick(&[0, 0, 0, 0, 3, 20, 70])));
        for _ in 0..count {
            let len = least + random.usize(..=spread);
            patterns.push([head.clone(), word(random, len), tail.clone()].concat());
        }
    }
    let len = dice.below(256) * if large { 280 } else { 3 };
    let (mut text, few) = (Vec::new(), dice.pick(&[1, 4, 12]));
    let some: Vec<_> = (0..few).map(|_| random.choice(&patterns).unwrap().clone()).collect();
    let kinds: Vec<_> = (0..4).map(|_| dice.below(7)).collect();
    while text.len() < len {
        let pattern = random.choice(&some).unwrap();
        let cut = random.usize(..=pattern.len());
        let piece = match random.choice(&kinds).unwrap() {
            0 => pattern.clone(),
            1 => pattern[..cut].to_vec(),
            2 => pattern[cut..].to_vec(),
            3 => String::from_utf8_lossy(pattern).to_uppercase().into(),
            4 => random.choice([&b" "[..], b"\n", b"\r\n"]).unwrap().to_vec(),
            _ => word(random, 1 + cut),
        };
        text.extend(if piece.is_empty() { vec![b'-'] } else { piece });
    }
    (patterns, text)
}
