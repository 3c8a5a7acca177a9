//! Edits, DNA, human text and indicators match as their oracles say, in a text and in a stream.
#![no_main]

use strawl::find::{Boundary, Match, Semantics, Set, Strand};
use strawl::fuzzing::{edits_oracle, human_oracle, indicators_oracle};
use strawl_fuzz::Dice;
use strawl_fuzz::search::{SEMANTICS, Trickle};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    match dice.below(8) {
        0..4 => edits(dice),
        4 => human(dice),
        5 => indicators(dice),
        _ => any_text(dice),
    }
});

/// The matches, which a stream through the saved set must give too.
fn matches(set: &Set, text: &[u8], piece: usize) -> Vec<Match> {
    let found = Vec::from_iter(set.find_iter(text));
    assert!(
        set.find_iter_in_reader(Trickle(text, piece)).map(Result::unwrap).eq(found.iter().copied()),
        "{set:?}"
    );
    assert!(set.count(text) == found.len() as u64 && set.is_match(text) != found.is_empty(), "{set:?}");
    found
}

fn triples(set: &Set, text: &str) -> Vec<(usize, usize, usize)> {
    matches(set, text.as_bytes(), 3)
        .iter()
        .map(|it| (it.pattern(), it.range().start, it.range().end))
        .collect()
}

fn reopened(set: &Set) -> Set {
    Set::from_bytes(&set.to_bytes().unwrap())
        .unwrap()
        .with_semantics(set.semantics())
        .with_boundary(set.boundary())
}

fn edits(mut dice: Dice) {
    let strand = dice.pick(&[None, None, None, Some(Strand::Both), Some(Strand::Reverse)]);
    let is_percentage = dice.below(4) == 0;
    let amount =
        if is_percentage { dice.below(50) } else { dice.below(if strand.is_some() { 9 } else { 4 }) };
    let options = edits_oracle::Options {
        amount: Some(amount).filter(|&amount| amount > 0 || strand.is_none()),
        is_percentage,
        substitutions_only: dice.flip(),
        transpositions: dice.flip(),
        strand,
        ignore_case: dice.flip(),
        ascii: dice.below(8) == 0,
        semantics: dice.pick(&SEMANTICS),
        every_occurrence: dice.below(8) == 0,
        boundary: dice.pick(&[
            Boundary::Anywhere,
            Boundary::Anywhere,
            Boundary::Word,
            Boundary::Line,
            Boundary::Whole,
        ]),
        within_lines: dice.flip(),
    };
    let (longest, piece) = (dice.pick(&[6, 12, 24, 70]), dice.pick(&[1, 5, 64]));
    let letters = |bytes: &[u8]| match strand {
        Some(_) => bytes.iter().map(|&byte| b"ACGTACGTACGTacguRYN"[usize::from(byte) % 19]).collect(),
        None => bytes.to_vec(),
    };
    let mut patterns = Vec::from_iter((0..1 + dice.below(4)).map(|_| letters(dice.bytes(longest))));
    patterns.retain(|pattern| !pattern.is_empty());
    let mut text = Vec::new();
    while !dice.is_empty() && text.len() < 100 {
        match patterns.get(dice.below(8)) {
            Some(pattern) => text.extend(&pattern[dice.below(3).min(pattern.len())..]),
            None if dice.flip() => text.extend(letters(dice.bytes(3))),
            None => drop(text.splice(
                text.len() / 2..(text.len() / 2 + dice.below(2)).min(text.len()),
                dice.bytes(1).to_vec(),
            )),
        }
    }
    let set = options.apply(&reopened(&options.builder().build(&patterns).unwrap()));
    let found = Vec::from_iter(matches(&set, &text, piece).into_iter().map(edits_oracle::found));
    assert_eq!(
        found,
        edits_oracle::matches(&patterns, &text, options),
        "{patterns:?} in {text:?}, {options:?}"
    );
}

fn human(mut dice: Dice) {
    let (form, whole_words) = (dice.below(3), dice.flip());
    let flags = human_oracle::Flags { case: dice.flip(), form, spacing: form == 0 || dice.flip() };
    let spelt = |bytes: &[u8]| {
        String::from_iter(bytes.iter().map(|&byte| human_oracle::PIECES[usize::from(byte) % 40]))
    };
    let patterns =
        Vec::from_iter((0..1 + dice.below(4)).map(|_| spelt(&[&[dice.byte()], dice.bytes(2)].concat())));
    let (text, boundary) =
        (spelt(dice.take(60)), if whole_words { Boundary::Word } else { Boundary::Anywhere });
    let set = flags.builder().semantics(Semantics::Overlapping).boundary(boundary).build(&patterns).unwrap();
    let expected = human_oracle::matches(&patterns, &text, flags, whole_words);
    assert_eq!(triples(&reopened(&set), &text), expected, "{patterns:?} in {text:?}, {flags:?}");
}

fn indicators(mut dice: Dice) {
    let semantics = dice.pick(&[Semantics::LeftmostLongest, Semantics::Overlapping]);
    let mut words = |most, in_text| {
        Vec::from_iter(
            (0..dice.below(most)).map(|_| indicators_oracle::random_word(&mut dice.random(), in_text)),
        )
    };
    let (entries, exceptions, words) = (words(8, false), words(3, false), words(12, true));
    let text = String::from_iter(
        words.iter().flat_map(|word| [word.as_str(), dice.pick(&[" ", "\"", " http://", "?u=", "\n"])]),
    );
    let set =
        Set::builder().indicators(true).except(&exceptions).semantics(semantics).build(&entries).unwrap();
    assert_eq!(
        triples(&reopened(&set), &text),
        indicators_oracle::matches(&entries, &exceptions, &text, semantics)
    );
}

/// Those oracles know only some characters. In any others, a match still lies in the text, in order.
fn any_text(mut dice: Dice) {
    let builder = Set::builder().ignore_case(dice.flip()).semantics(dice.pick(&SEMANTICS));
    let builder = match dice.below(5) {
        0 | 1 => builder.indicators(true),
        2 => builder.dna(Strand::Both).kmers(1 + dice.below(34)),
        kind => builder
            .normalize(dice.flip())
            .ignore_accents(dice.flip())
            .ignore_spacing(dice.flip())
            .edits((kind == 3).then_some(strawl::find::Edits::percent(25))),
    };
    let builder = builder.boundary(dice.pick(&[
        Boundary::Anywhere,
        Boundary::Word,
        Boundary::UnspacedWord,
        Boundary::Line,
    ]));
    let patterns = Vec::from_iter((0..1 + dice.below(3)).map(|_| dice.bytes(48)));
    let Ok(set) = builder.build(&patterns) else { return };
    let text = [dice.bytes(40), patterns[0], dice.0].concat();
    let found = matches(&set, &text, 3);
    assert!(
        found.is_sorted_by_key(Match::start) && found.iter().all(|it| text.get(it.range()).is_some()),
        "{set:?}"
    );
    assert_eq!(matches(&reopened(&set), &text, 64), found);
}
