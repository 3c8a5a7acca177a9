//! A damaged pattern set is refused, or searches in every way without a crash or a hang.
#![no_main]

use std::sync::LazyLock;

use strawl::find::{Algorithm, Edits, Set};
use strawl_fuzz::saved::Edited;
use strawl_fuzz::search::{BOUNDARIES, SEMANTICS, Trickle};
use strawl_fuzz::{Dice, one_in};

/// A file for each engine, and a text that holds some of its patterns.
static VALID: LazyLock<Vec<(Vec<u8>, Vec<u8>)>> = LazyLock::new(|| {
    let numbers = |count: u32, len: usize| (0..count).map(move |number| format!("{:0len$}", number * 7919));
    let words = |words: &[&str]| words.iter().map(ToString::to_string).collect::<Vec<_>>();
    let mut random = fastrand::Rng::with_seed(1);
    let tokens = (0..150).map(|_| (0..20).map(|_| random.alphanumeric()).collect::<String>());
    let (auto, folding) = (Set::builder(), Set::builder().ignore_case(true));
    let lists = [
        (words(&[]), &auto),
        (words(&["needle"]), &auto),
        (words(&["Kelvin"]), &folding),
        (words(&["sun", "sunset", "set", "a\nb"]), &auto),
        (words(&["Ёлка", "", "ⱥb", "owl", "OWL"]), &folding),
        (words(&["a", "aa", "aaa", "ab", "b", ""]), &Set::builder().algorithm(Algorithm::AhoCorasick)),
        (tokens.chain(words(&["ab", "x"])).collect(), &auto),
        (numbers(120, 1).chain((1..40).map(|len| "0".repeat(len))).collect(), &auto),
        (numbers(200, 40).collect(), &Set::builder().ignore_case(true).ascii(true)),
    ];
    let valid = lists.into_iter().map(|(list, builder)| {
        let some: Vec<_> = list.iter().step_by(1 + list.len() / 8).cloned().collect();
        let text =
            [some.join("\n"), some.concat(), "\u{212A}ELVIN ȺB ёлка".into(), "0".repeat(70)].join(" \r\n");
        (builder.build(&list).unwrap().to_bytes().unwrap(), text.into_bytes())
    });
    let fixture = include_bytes!("../../tests/saved/set-v1-tiers.strawl").to_vec();
    let set = Set::from_bytes(&fixture).unwrap();
    let patterns = (0..set.len()).step_by(1 + set.len() / 20).flat_map(|index| set.pattern(index).unwrap());
    let text = patterns.copied().collect();
    let later: [&[u8]; 7] = [
        include_bytes!("../../tests/saved/set-v2-rows.strawl"),
        include_bytes!("../../tests/saved/set-v3-human.strawl"),
        include_bytes!("../../tests/saved/set-v3-indicators.strawl"),
        include_bytes!("../../tests/saved/set-v4-dna.strawl"),
        include_bytes!("../../tests/saved/set-v4-edits.strawl"),
        include_bytes!("../../tests/saved/set-v4-kmers.strawl"),
        include_bytes!("../../tests/saved/set-v4-long.strawl"),
    ];
    // So many patterns are found by their pieces, and joined by a table, where a few are scanned for.
    let names = [Edits::up_to(1), Edits::percent(30).transpositions(true)]
        .map(|edits| Set::builder().edits(edits).build(numbers(150, 9)).unwrap().to_bytes().unwrap());
    let later = later.into_iter().map(Vec::from).chain(names).map(|file| {
        let set = Set::from_bytes(&file).unwrap();
        let some =
            (0..set.len()).step_by(1 + set.len() / 8).map(|index| set.spelling(index).unwrap().to_vec());
        let text = Vec::from_iter(some.chain([b"a.evil.example 192.0.2.7".into()])).join(&b'\n');
        (file, text)
    });
    valid.chain([(fixture, text)]).chain(later).collect()
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let (valid, text) = &VALID[dice.below(VALID.len())];
    let (semantics, boundary, mode) = (dice.pick(&SEMANTICS), dice.pick(&BOUNDARIES), dice.byte());
    let edited = Edited::new(valid, &mut dice);
    let Some(set) = edited.open(Set::from_bytes, Set::verify) else { return };
    let set = set.with_semantics(semantics).with_boundary(boundary);

    // A long text takes the automaton's lanes, and can use up the budget of a filter.
    let text = [text, dice.0].concat().repeat(if one_in(64, data) { 40 } else { 1 });
    let is_valid =
        |pattern, start, end| set.spelling(pattern).is_some() && start <= end && end <= text.len() as u64;
    let most = (text.len() + 1) * (edited.bytes.len() + 1);
    for (count, found) in set.find_iter(&text).enumerate() {
        assert!(
            is_valid(found.pattern(), found.start(), found.end()) && count < most,
            "{found:?} by {set:?}"
        );
    }
    match mode % 5 {
        0 => drop(set.replace(&text, |_| "x")),
        1 => drop(set.replace_in_reader(Trickle(&text, 61), Vec::new(), |_| "x")),
        2 => {
            for found in set.find_iter_in_reader(Trickle(&text, 61)).flatten() {
                assert!(is_valid(found.pattern(), found.start(), found.end()), "{found:?} by {set:?}");
            }
        }
        3 => {
            let lines = [&text[..], b"\n"].concat().repeat(1 + 2500 / text.len());
            for found in strawl::fuzzing::lines(&set, &lines, lines.len()).concat() {
                assert!(lines[found].ends_with(b"\n"), "{set:?}");
            }
        }
        _ => {
            set.count(&text);
            (0..set.len().min(20)).filter_map(|index| set.row(index)).for_each(|row| _ = row.get(""));
            for index in 0..set.len().min(20) {
                let _ = (set.name(index), set.kind(index), set.source(index), set.repeats(index).count());
            }
            assert!(
                (0..set.len().min(20)).filter_map(|index| set.first_equal(index)).all(|it| it < set.len())
            );
            let _ = set.to_bytes().and_then(|bytes| Set::from_bytes(&bytes));
        }
    }
});
