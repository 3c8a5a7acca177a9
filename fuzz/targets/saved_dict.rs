//! A damaged dictionary is refused, or answers every query without a crash or a hang.
#![no_main]

use std::sync::LazyLock;

use strawl::dict::{Dictionary, Table};
use strawl_fuzz::Dice;
use strawl_fuzz::saved::Edited;

const WORDS: [&str; 10] = [
    "",
    "pan",
    "Pant",
    "PEAR",
    "tea",
    "teapot",
    "Ёлка",
    "\u{212A}elvin",
    "a long key that has one path",
    "pot",
];

/// Keys enough for wide nodes and for several levels of weights, with and without spellings.
static VALID: LazyLock<[Vec<u8>; 9]> = LazyLock::new(|| {
    [
        (0, 0, 0),
        (4, 0, 0),
        (10, 0, 1),
        (10, 40, 0),
        (10, 40, 1),
        (10, 600, 0),
        (10, 0, 2),
        (10, 40, 3),
        (10, 40, 4),
    ]
    .map(valid)
});

/// From 1 to 4, `folding` adds case, forms, accents, and rows with aliases and word starts.
fn valid((words, others, folding): (usize, u64, u8)) -> Vec<u8> {
    let builder = Dictionary::builder().ignore_case(folding > 0).normalize(folding > 1);
    let (mut builder, mut random) = (builder.ignore_accents(folding > 2), fastrand::Rng::with_seed(1));
    WORDS[..words].iter().for_each(|word| builder.insert(word, random.u64(1..=1 + others * others)).unwrap());
    (0..others).for_each(|weight| builder.insert([random.u8(..), random.u8(b'a'..b'f')], weight).unwrap());
    if folding > 3 {
        builder = builder.keep_rows(true).word_starts(true);
        let table = Table::new(["name", "also"], 0).aliases(1, "|").unwrap();
        WORDS.windows(2).for_each(|cells| builder.insert_row(&table, cells, 5).unwrap());
    }
    builder.build().unwrap().to_bytes().unwrap()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let (valid, word) = (&VALID[dice.below(9)], dice.pick(&WORDS));
    let (distance, limit) = (dice.below(4), dice.pick(&[3, 0, 1, 100]));
    let edited = Edited::new(valid, &mut dice);
    let Some(dictionary) = edited.open(Dictionary::from_bytes, Dictionary::verify) else { return };

    let dictionary = dictionary.with_transpositions(dice.flip());
    let listed: Vec<_> = dictionary.list("").take(700).collect();
    assert!(listed.len() <= dictionary.len() + 1, "{dictionary:?}");
    dictionary.conflicts().take(20).for_each(drop);
    let last = listed.last().map_or(&b""[..], |entry| entry.key());
    for query in [word.as_bytes(), last, dice.0] {
        assert_eq!(dictionary.contains(query), dictionary.get(query).is_some());
        dictionary.entry(query);
        dictionary.count(query);
        dictionary.list(query).take(20).for_each(drop);
        assert!(dictionary.prefixes(query).len() <= 2 * query.len() + 1);
        assert!(dictionary.complete(query, limit).len() <= limit);
        assert!(dictionary.complete_nearest(query, limit).len() <= limit);
    }
    let query = if dice.is_empty() { word.as_bytes() } else { dice.0 };
    assert!(dictionary.complete_fuzzy(query, distance, limit).unwrap().len() <= limit);
    assert!(dictionary.fuzzy(query, distance, limit).unwrap().len() <= limit);
    // These refuse a long query, and the filter a dictionary without rows.
    drop(dictionary.correct(query));
    for suggester in dictionary.suggester().filter("also", word).into_iter().chain([dictionary.suggester()]) {
        let found = suggester.suggest(query, limit).unwrap_or_default();
        assert!(found.len() <= limit, "{found:?}");
    }
});
