//! Runs of words, against an oracle that compares tuples of words.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::find::rule::LineEnds;

/// Each word's spellings. The last two are of a script without spaces.
const WORDS: [&[&str]; 7] = [
    &["a", "A", "ａ"],
    &["straße", "STRASSE"],
    &["é", "E\u{301}"],
    &["да", "ДА"],
    &["0123456789abcdefg"],
    &["北"],
    &["が", "か\u{3099}"],
];
const GAPS: [&str; 6] = [" ", " ", ", ", "_", " “", "—"];

/// Writes `words`, and returns where each lies.
fn write(random: &mut Rng, words: &[usize], text: &mut String) -> Vec<std::ops::Range<usize>> {
    let mut places = Vec::new();
    for &word in words {
        if word < 5 && !places.is_empty() || random.bool() {
            *text += random.choice(GAPS).unwrap();
        }
        let start = text.len();
        *text += random.choice(WORDS[word]).unwrap();
        places.push(start..text.len());
    }
    places
}

struct Oracle {
    entries: Vec<Vec<usize>>,
    len: usize,
    max_shared: Option<usize>,
}

impl Oracle {
    /// The words in each pattern of `entry`.
    fn run_len(&self, entry: &[usize]) -> Option<usize> {
        Some(self.len.min(entry.len())).filter(|&len| len == self.len || len >= 5)
    }

    fn has_run(&self, entry: &[usize], run: &[usize]) -> bool {
        let has = |entry: &[usize]| {
            self.run_len(entry) == Some(run.len()) && entry.windows(run.len()).any(|own| own == run)
        };
        has(entry)
            && self.entries.iter().filter(|other| has(other)).count() <= self.max_shared.unwrap_or(usize::MAX)
    }

    /// The passage of each entry at each word, as its entry, start and end.
    fn passages(&self, line: &[usize]) -> Vec<Triple> {
        let mut all = Vec::new();
        for (id, entry) in
            self.entries.iter().enumerate().filter(|&(id, entry)| !self.entries[..id].contains(entry))
        {
            let Some(len) = self.run_len(entry) else { continue };
            for (start, _) in line.windows(len).enumerate().filter(|(_, run)| self.has_run(entry, run)) {
                let follows = |pair: &&[usize]| {
                    self.has_run(entry, &pair[1..]) && entry.windows(len + 1).any(|own| own == *pair)
                };
                all.push((
                    id,
                    start,
                    start + len + line[start..].windows(len + 1).take_while(follows).count(),
                ));
            }
        }
        all
    }

    fn coverage(&self, line: &[usize]) -> Vec<Triple> {
        let of_entry = |(id, entry): (usize, &Vec<usize>)| {
            let len = self.run_len(entry)?;
            let is_found =
                |run: &[usize]| self.has_run(entry, run) && line.windows(len).any(|other| other == run);
            let starts = entry.windows(len).enumerate().filter(|(_, run)| is_found(run));
            let covered = BTreeSet::from_iter(starts.flat_map(|(start, _)| start..start + len));
            (!covered.is_empty()).then_some((id, covered.len(), entry.len()))
        };
        self.entries.iter().enumerate().filter_map(of_entry).collect()
    }
}

#[test]
fn seeded_lists_match_and_are_covered_as_the_oracle_says() {
    let mut matches = 0;
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let kinds = [1, 2, 3, 7][seed as usize % 4];
        let draw = |random: &mut Rng, most| {
            Vec::from_iter((0..random.usize(1..most)).map(|_| (seed as usize + random.usize(..kinds)) % 7))
        };
        let entries = Vec::from_iter((0..random.usize(1..7)).map(|_| draw(random, 14)));
        let max_shared = random.choice([None, None, Some(1), Some(2)]).unwrap();
        let oracle = Oracle { entries, len: random.choice([1, 2, 3, 5, 8]).unwrap(), max_shared };
        let list = Vec::from_iter(oracle.entries.iter().map(|entry| {
            let mut text = String::new();
            write(random, entry, &mut text);
            text
        }));
        let set = Set::builder().ngrams(oracle.len).max_shared(max_shared).build(&list).unwrap();
        let mut set = Set::from_bytes(&set.to_bytes().unwrap()).unwrap();
        Arc::get_mut(&mut set.query.keys).unwrap().level =
            *random.choice(&Vec::from_iter(Level::all())).unwrap();
        let semantics = random.choice(SEMANTICS).unwrap();
        let set = set.with_semantics(semantics);

        let mut text = String::new();
        let mut expected = Vec::new();
        for number in 0..if seed % 50 == 3 { 700 } else { 5 } {
            let planted = random.choice(&oracle.entries).unwrap();
            let line =
                [draw(random, 6), planted[random.usize(..planted.len()) / 3..].to_vec(), draw(random, 6)]
                    .concat();
            let start = text.len();
            let places = write(random, &line, &mut text);
            if number < 5 {
                let coverage =
                    set.coverage([&text[start..]]).into_iter().map(|it| (it.entry, it.covered, it.words));
                assert_eq!(Vec::from_iter(coverage), oracle.coverage(&line), "seed {seed}");
            }
            text += "\n";
            let mut all = oracle.passages(&line);
            match semantics {
                Semantics::LeftmostLongest => {
                    all.sort_by_key(|&(id, start, end)| (start, usize::MAX - end, id))
                }
                Semantics::LeftmostFirst => all.sort_by_key(|&(id, start, _)| (start, id)),
                Semantics::Overlapping => {}
            }
            all.dedup_by(|later, kept| {
                later.1 < kept.2 && (semantics != Semantics::Overlapping || later.0 == kept.0)
            });
            all.sort_by_key(|&(id, start, end)| (start, end, id));
            expected.extend(
                all.into_iter().map(|(id, start, end)| (id, places[start].start, places[end - 1].end)),
            );
        }
        let streamed =
            set.find_iter_in_reader(Trickle(text.as_bytes(), 1 + seed as usize)).map(Result::unwrap);
        for found in
            [Vec::from_iter(set.within_lines(LineEnds::default()).find_iter(&text)), streamed.collect()]
        {
            assert_eq!(
                Vec::from_iter(found.into_iter().map(triple)),
                expected,
                "seed {seed}: {semantics:?} {list:?}"
            );
        }
        matches += expected.len().min(50);
    }
    assert!(matches > 3000, "{matches}");
}

/// A filter that outgrows the cache is probed in another way.
#[test]
fn a_large_list_finds_one_planted_run_of_each_entry() {
    let words = |entry: usize, range: std::ops::Range<usize>| {
        String::from_iter(range.map(|word| format!("w{} ", 1000 * entry + word)))
    };
    let set = Set::builder().ngrams(13).build((0..3000).map(|entry| words(entry, 0..110))).unwrap();
    let text = String::from_iter((0..3000).map(|entry| words(entry, entry % 90..entry % 90 + 13) + "and "));
    assert!(set.find_iter(&text).map(|hit| hit.pattern()).eq(0..3000));
}

#[test]
fn one_word_repeated_takes_linear_time() {
    let entries = (0..300).map(|more| "la ".repeat(14 + more)).chain(["la ".repeat(100_000)]);
    let set = Set::builder().ngrams(13).build(entries).unwrap();
    let text = "la\n".repeat(200_000);
    assert_eq!(Vec::from_iter(set.find_iter(&text).map(triple)), [(0, 0, text.len() - 1)]);
    assert_eq!(set.with_semantics(Semantics::Overlapping).count(&text), 301);
    assert!(set.coverage([&text]).iter().all(|entry| entry.covered == entry.words));
}

#[test]
fn a_match_holds_whole_characters_where_one_has_two_words() {
    let set = Set::builder().ngrams(2).build(["add 1", "2 cups"]).unwrap();
    let text = "add ½ cups";
    assert_eq!(Vec::from_iter(set.find_iter(text).map(|hit| &text[hit.range()])), ["add ½", " cups"]);
}

#[test]
fn what_has_no_words_or_no_meaning_is_reported() {
    let builder = Set::builder().ngrams(13);
    let set = builder.build(["yes", "why is the sky blue", "no no"]).unwrap();
    assert!(set.warnings()[0].to_string().starts_with("2 entries are left out"));
    assert_eq!((set.first_equal(0), set.is_match("Why is the sky\nblue?")), (None, true));
    let refused = [
        (builder.clone(), "?!", "has a word"),
        (Set::builder().ngrams(0), "a", "1 to 1000"),
        (Set::builder().ngrams(1001), "a", "1 to 1000"),
        (Set::builder().max_shared(2), "a", "needs `ngrams`"),
        (builder.boundary(Boundary::Line), "a", "does not go with"),
    ];
    for (builder, entry, cause) in refused {
        let error = builder.build([entry]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
