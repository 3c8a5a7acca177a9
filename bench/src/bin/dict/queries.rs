//! Completion and fuzzy search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fst::automaton::Levenshtein;
use fst::{IntoStreamer, Streamer};
use strawl::dict::Dictionary;
use strawl_bench::{at_least, best, figure, lines, megabytes, once, read, row, selected, table, time};
use symspell::{SymSpell, UnicodeStringStrategy, Verbosity};

use crate::{build, build_fst, mapped, resident_bytes, weighted_words};

const TYPOS: usize = 200;

pub fn run() {
    let rows: [(&str, fn()); 3] = [("top", top_ten), ("fuzzy", fuzzy), ("symspell", symspell)];
    rows.into_iter().filter(|(name, _)| selected(name)).for_each(|(_, run)| run());
}

fn top_ten() {
    let words = weighted_words();
    let ours = mapped(&build(words.iter().map(|(word, &count)| (word.as_bytes(), count))));
    let theirs = fst::Map::from_iter(words.iter().map(|(word, &count)| (word, count))).unwrap();
    let walk = |letter: u8| {
        let mut lightest_first = BinaryHeap::<(Reverse<u64>, Vec<u8>)>::new();
        let mut range = theirs.range().ge([letter]).lt([letter + 1]).into_stream();
        while let Some((key, weight)) = range.next() {
            if lightest_first.len() < 10 {
                lightest_first.push((Reverse(weight), key.to_vec()));
            } else if let Some(mut lightest) =
                lightest_first.peek_mut().filter(|lightest| lightest.0.0 < weight)
            {
                *lightest = (Reverse(weight), key.to_vec());
            }
        }
        lightest_first.into_sorted_vec()
    };
    let (our_time, found) =
        best(|| (b'a'..=b'z').map(|letter| ours.complete([letter], 10)).collect::<Vec<_>>());
    let (fst_time, expected) = best(|| (b'a'..=b'z').map(walk).collect::<Vec<_>>());
    let found = found.into_iter().flatten().map(|entry| (Reverse(entry.weight()), entry.into_key()));
    assert!(found.eq(expected.into_iter().flatten()));

    table("Top 10 for a one-letter prefix", &["list", "size", "fst", "query", "fst", "speed-up"]);
    row(&[
        "weighted-words".into(),
        megabytes(ours.to_bytes().unwrap().len() as u64),
        megabytes(theirs.as_fst().size() as u64),
        time(our_time / 26.0),
        time(fst_time / 26.0),
        at_least(fst_time / our_time, 100.0),
    ]);
}

/// Words at random, each with one letter replaced.
fn typos(words: &[&[u8]]) -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(2);
    let ascii: Vec<_> = words.iter().filter(|word| word.is_ascii()).collect();
    let typo = |_| {
        let mut word = ascii[random.usize(..ascii.len())].to_vec();
        let at = random.usize(..word.len());
        word[at] = random.u8(b'a'..=b'z');
        String::from_utf8(word).unwrap()
    };
    (0..TYPOS).map(typo).collect()
}

fn all_within(dictionary: &Dictionary, queries: &[String], distance: usize) -> Vec<Vec<Vec<u8>>> {
    let search = |query| dictionary.fuzzy(query, distance, usize::MAX).unwrap();
    queries.iter().map(|query| search(query).into_iter().map(|found| found.into_key()).collect()).collect()
}

fn fuzzy() {
    let text = read("words-all.txt");
    let words = lines(&text);
    let (ours, theirs) = (mapped(&build(words.iter().map(|&word| (word, 1)))), build_fst(&words));
    let queries = typos(&words);
    table("Every word of words-all near a typo", &["distance", "matches", "query", "fst", "speed-up"]);
    for distance in 1..=3 {
        let search = |query: &String| {
            let automaton = Levenshtein::new_with_limit(query, distance as u32, usize::MAX).unwrap();
            theirs.search(automaton).into_stream().into_bytes()
        };
        let (our_time, mut found) = best(|| all_within(&ours, &queries, distance));
        let (fst_time, expected) = best(|| queries.iter().map(search).collect::<Vec<_>>());
        found.iter_mut().for_each(|keys| keys.sort());
        assert!(found == expected);
        let speed_up = fst_time / our_time;
        row(&[
            distance.to_string(),
            figure(found.iter().map(Vec::len).sum::<usize>() as f64 / TYPOS as f64),
            time(our_time / TYPOS as f64),
            time(fst_time / TYPOS as f64),
            if distance == 2 { at_least(speed_up, 10.0) } else { format!("{}×", figure(speed_up)) },
        ]);
    }
}

fn symspell() {
    let words = weighted_words();
    let queries = typos(&words.keys().map(String::as_bytes).collect::<Vec<_>>());
    let (our_build, ours) = once(|| build(words.iter().map(|(word, &count)| (word.as_bytes(), count))));
    let ours = mapped(&ours);
    let before = resident_bytes();
    let (their_build, theirs) = once(|| {
        let mut symspell = SymSpell::<UnicodeStringStrategy>::default();
        for (word, count) in &words {
            assert!(symspell.load_dictionary_line(&format!("{word} {count}"), 0, 1, " "));
        }
        symspell
    });
    let their_memory = resident_bytes() - before;
    let (our_time, found) = best(|| all_within(&ours, &queries, 2));
    let (their_time, suggested) =
        best(|| queries.iter().map(|query| theirs.lookup(query, Verbosity::All, 2)).collect::<Vec<_>>());
    // SymSpell counts a swap of neighbours as one edit, so it finds all these and some more.
    for (found, suggested) in found.iter().zip(&suggested) {
        assert!(found.iter().all(|key| suggested.iter().any(|suggestion| suggestion.term.as_bytes() == key)));
    }

    table(
        "Every word of weighted-words within two edits of a typo",
        &["library", "memory", "build", "query"],
    );
    let our_memory = ours.to_bytes().unwrap().len() as u64;
    row(&["strawl".into(), megabytes(our_memory), time(our_build), time(our_time / TYPOS as f64)]);
    row(&["SymSpell".into(), megabytes(their_memory), time(their_build), time(their_time / TYPOS as f64)]);
}
