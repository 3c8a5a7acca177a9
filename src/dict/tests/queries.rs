//! Lookup, completion and fuzzy search against a sorted vector and a plain distance table.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use fastrand::Rng;

use super::{characters, damaged};
use crate::classic::edit_distance::table;
use crate::dict::limits::{self, MAX_DISTANCE};
use crate::dict::{Dictionary, Entry, Match};
use crate::store::Saved;
use crate::{ErrorKind, unicode};

type Pairs = Vec<(Vec<u8>, u64)>;

fn build(pairs: &Pairs, ignore_case: bool) -> Dictionary {
    let mut builder = Dictionary::builder().ignore_case(ignore_case);
    pairs.iter().for_each(|(key, weight)| builder.insert(key, *weight).unwrap());
    builder.build().unwrap()
}

struct Oracle {
    ignore_case: bool,
    sorted: Vec<(Vec<u8>, Entry)>,
}

impl Oracle {
    fn new(pairs: &Pairs, ignore_case: bool) -> Self {
        let mut oracle = Self { ignore_case, sorted: Vec::new() };
        let mut groups = BTreeMap::<_, BTreeMap<_, u64>>::new();
        for (key, weight) in pairs {
            *groups.entry(oracle.fold(key)).or_default().entry(key).or_default() += weight;
        }
        for (folded, group) in groups {
            let key = group.iter().max_by_key(|&(_, weight)| weight).unwrap().0.to_vec();
            oracle.sorted.push((folded, Entry { key, weight: group.values().sum() }));
        }
        oracle
    }

    fn fold(&self, text: &[u8]) -> Vec<u8> {
        let mut folded = Vec::new();
        unicode::fold_into(text, &mut folded);
        if self.ignore_case { folded } else { text.to_vec() }
    }

    fn select(&self, wanted: impl Fn(&[u8]) -> bool) -> Vec<Entry> {
        self.sorted.iter().filter(|(key, _)| wanted(key)).map(|(_, entry)| entry.clone()).collect()
    }

    fn heaviest(&self, limit: usize, wanted: impl Fn(&[u8]) -> bool) -> Vec<Entry> {
        let mut entries = self.select(wanted);
        entries.sort_by_key(|entry| Reverse(entry.weight));
        entries.truncate(limit);
        entries
    }

    fn check_whole(&self, dictionary: &Dictionary) {
        dictionary.verify().unwrap();
        assert_eq!(dictionary.len(), self.sorted.len());
        assert_eq!(dictionary.list("").collect::<Vec<_>>(), self.select(|_| true));
        let conflicts = self.sorted.windows(2).filter(|pair| pair[1].0.starts_with(&pair[0].0));
        assert!(dictionary.conflicts().eq(conflicts.map(|pair| (pair[0].1.clone(), pair[1].1.clone()))));
    }

    fn check_exact(&self, dictionary: &Dictionary, query: &[u8], limit: usize) {
        let folded = self.fold(query);
        let entry = self.select(|key| key == folded).pop();
        assert_eq!(dictionary.get(query), entry.as_ref().map(|entry| entry.weight));
        assert_eq!((dictionary.contains(query), dictionary.entry(query)), (entry.is_some(), entry));
        let listed = self.select(|key| key.starts_with(&folded));
        assert_eq!(
            (dictionary.count(query), dictionary.list(query).collect()),
            (listed.len() as u64, listed)
        );
        assert_eq!(dictionary.complete(query, limit), self.heaviest(limit, |key| key.starts_with(&folded)));
        assert_eq!(dictionary.prefixes(query), self.select(|key| folded.starts_with(key)));

        let mut nearest = characters(&folded);
        while !nearest.is_empty() && dictionary.count(nearest.concat()) == 0 {
            nearest.pop();
        }
        assert_eq!(dictionary.complete_nearest(query, limit), dictionary.complete(nearest.concat(), limit));
    }

    fn check_fuzzy(&self, dictionary: &Dictionary, query: &[u8], limit: usize) {
        for transpositions in [false, true] {
            self.check_distances(&dictionary.with_transpositions(transpositions), query, limit);
        }
    }

    fn check_distances(&self, dictionary: &Dictionary, query: &[u8], limit: usize) {
        let folded = characters(&self.fold(query)).into_iter().map(<[u8]>::to_vec).collect::<Vec<_>>();
        let distances = |key: &[u8]| {
            let key: Vec<_> = characters(key).into_iter().map(<[u8]>::to_vec).collect();
            table(&folded, &key, dictionary.transpositions).pop().unwrap()
        };
        let rows: BTreeMap<_, _> = self.sorted.iter().map(|(key, _)| (&key[..], distances(key))).collect();
        let mut matches = Vec::new();
        for distance in 0..=MAX_DISTANCE {
            let entries = self.heaviest(limit - matches.len(), |key| rows[key].last() == Some(&distance));
            matches.extend(entries.into_iter().map(|Entry { key, weight }| Match { key, distance, weight }));
            assert_eq!(dictionary.fuzzy(query, distance, limit).unwrap(), matches, "{query:?} {distance}");
            let completions = self.heaviest(limit, |key| rows[key].iter().any(|&edits| edits <= distance));
            assert_eq!(
                dictionary.complete_fuzzy(query, distance, limit).unwrap(),
                completions,
                "{query:?} {distance}"
            );
        }
    }
}

fn all_strings(longest: u32) -> Vec<Vec<u8>> {
    let strings =
        |len: u32| (0..1u32 << len).map(move |bits| (0..len).map(|at| (bits >> at & 1) as u8).collect());
    (0..=longest).flat_map(strings).collect()
}

#[test]
fn every_small_set_answers_every_small_query() {
    let (keys, queries) = (all_strings(2), all_strings(4));
    for subset in 0..1 << keys.len() {
        let chosen = keys.iter().zip(0..).filter(|(_, at)| subset >> at & 1 == 1);
        let pairs = chosen.map(|(key, at)| (key.clone(), (subset + at) % 3)).collect();
        let (dictionary, oracle) = (build(&pairs, false), Oracle::new(&pairs, false));
        oracle.check_whole(&dictionary);
        for query in &queries {
            oracle.check_exact(&dictionary, query, 3);
            oracle.check_fuzzy(&dictionary, query, usize::MAX);
        }
    }
}

#[test]
fn distances_between_all_short_strings() {
    let strings = all_strings(7);
    let pairs = strings.iter().map(|key| (key.clone(), 1)).collect();
    let (dictionary, oracle) = (build(&pairs, false), Oracle::new(&pairs, false));
    strings.iter().for_each(|query| oracle.check_fuzzy(&dictionary, query, usize::MAX));
}

/// Characters of each width, cases that fold to another width, and pieces of invalid UTF-8.
fn text(random: &mut Rng, longest: usize) -> Vec<u8> {
    const VALID: [&str; 14] = ["a", "b", "A", "k", "\u{212A}", "д", "Д", "ы", "Ⱥ", "ⱥ", "語", "𐐀", "𐐨", "\0"];
    const INVALID: [&[u8]; 7] =
        [b"\xD0", b"\xB4", b"\xE8\xAA", b"\xF0\x90", b"\xFF", b"\xED\xA0\x80", b"\xC0"];
    let kinds = random.usize(2..=VALID.len() + INVALID.len());
    let pieces = VALID.iter().map(|piece| piece.as_bytes()).chain(INVALID).collect::<Vec<_>>();
    (0..random.usize(..=longest)).flat_map(|_| pieces[random.usize(..kinds)]).copied().collect()
}

/// Part of a key, cut at any byte, with something else in its middle.
fn near(random: &mut Rng, pairs: &Pairs) -> Vec<u8> {
    let key = &pairs[random.usize(..pairs.len())].0;
    let end = if random.bool() { key.len() } else { random.usize(..=key.len()) };
    let cut = random.usize(..=end);
    [&key[..cut], &text(random, 1), &key[end.min(cut + random.usize(..2))..end]].concat()
}

#[test]
fn random_sets_in_any_script() {
    let mut random = Rng::with_seed(3);
    for round in 0..240 {
        let (longest, heaviest) = ([3, 6, 14, 90][round % 4], [0, 3, u64::MAX >> 8][round % 3]);
        let mut pairs = vec![(text(&mut random, longest), 1)];
        for _ in 0..random.usize(..80) {
            let key = if random.bool() { text(&mut random, longest) } else { near(&mut random, &pairs) };
            pairs.push((key, random.u64(..=heaviest)));
        }
        let ignore_case = random.bool();
        let (dictionary, oracle) = (build(&pairs, ignore_case), Oracle::new(&pairs, ignore_case));
        oracle.check_whole(&dictionary);
        for _ in 0..10 {
            let (query, limit) = (near(&mut random, &pairs), [0, 1, 5, usize::MAX][random.usize(..4)]);
            oracle.check_exact(&dictionary, &query, limit);
            oracle.check_fuzzy(&dictionary, &query, limit);
        }
    }
}

#[test]
fn wide_nodes_long_runs_and_many_levels_of_weights() {
    let mut random = Rng::with_seed(4);
    for (len, heaviest) in [(16, 9), (256, 9), (4097, 2), (70_000, 1 << 20)] {
        let key = |index: u32| index.to_le_bytes()[..3].to_vec();
        let mut pairs: Pairs = (3..len).map(|index| (key(index), random.u64(..heaviest))).collect();
        pairs.extend([(vec![7; 511], 1), (vec![7; 1024], u64::MAX), (vec![7; 3000], 0)]);
        let (dictionary, oracle) = (build(&pairs, false), Oracle::new(&pairs, false));
        oracle.check_whole(&dictionary);
        for query in [&[][..], &[7], &[31], &[32], &[255], &[7; 600], &[7; 3000], &[7; 3001]] {
            oracle.check_exact(&dictionary, query, 5000);
        }
    }
}

#[test]
fn the_bytes_depend_on_neither_order_nor_threads() {
    let mut pairs: Pairs = (0..40_000u64).map(|n| (format!("Key {:x}", n * 7919).into(), n % 50)).collect();
    let expected = build(&pairs, true).to_bytes().unwrap();
    Rng::with_seed(5).shuffle(&mut pairs);
    let mut builder = Dictionary::builder().ignore_case(true).threads(1);
    pairs.iter().for_each(|(key, weight)| builder.insert(key, *weight).unwrap());
    assert!(builder.build().unwrap().to_bytes().unwrap() == expected);
}

#[test]
fn equal_subtrees_are_stored_once() {
    let pairs = (0..100_000).map(|n| (format!("{n:05}").into(), 1)).collect();
    assert!(build(&pairs, false).to_bytes().unwrap().len() < 1000);

    let mut random = Rng::with_seed(7);
    let address = |_| (format!("{:016x}@mail.example.org", random.u64(..)).into(), 1);
    assert!(build(&(0..1000).map(address).collect(), false).to_bytes().unwrap().len() < 1000 * 24);
}

#[test]
fn overflows_limits_and_interruptions_are_errors() {
    let mut builder = Dictionary::builder();
    builder.insert("a", u64::MAX).unwrap();
    assert!(builder.insert("a", 1).unwrap_err().to_string().contains("'a' overflow"));
    assert_eq!(builder.insert(vec![0; limits::MAX_KEY_LEN + 1], 1).unwrap_err().kind(), ErrorKind::Limit);
    let dictionary = builder.build().unwrap();
    assert_eq!((dictionary.len(), dictionary.get("a")), (1, Some(u64::MAX)));
    assert_eq!(dictionary.fuzzy("a", 4, 1).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(dictionary.complete_fuzzy("a", 4, 1).unwrap_err().kind(), ErrorKind::Limit);

    let mut builder = Dictionary::builder().ignore_case(true);
    builder.insert("a", u64::MAX).and_then(|()| builder.insert("A", 1)).unwrap();
    assert!(builder.build().unwrap_err().to_string().contains("overflow"));
    let stopped = Dictionary::builder().on_progress(|_| ControlFlow::Break(())).build();
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
fn damaged_sections_cause_no_panic_and_no_hang() {
    let mut random = Rng::with_seed(6);
    let pairs = (0..300).map(|_| (text(&mut random, 9), random.u64(..999))).collect();
    let saved = Saved::from_bytes(&build(&pairs, true).to_bytes().unwrap()).unwrap();
    let (mut opened, mut refused) = (0, 0);
    for _ in 0..3000 {
        let victim = [0, 1, 1, 1, 1, 2, 3, 4, 5][random.usize(..9)];
        let Some(dictionary) = damaged(&saved, victim, &mut random) else { continue };
        opened += 1;
        refused += usize::from(dictionary.verify().is_err());
        assert!(dictionary.list("").count().max(dictionary.conflicts().count()) <= dictionary.len());
        for query in [Vec::new(), near(&mut random, &pairs), text(&mut random, 2)] {
            assert!(dictionary.count(&query) <= dictionary.len() as u64);
            assert!(dictionary.complete_nearest(&query, usize::MAX).len() <= dictionary.len());
            assert!(dictionary.complete_fuzzy(&query, 2, 20).unwrap().len() <= 20);
            assert!(dictionary.fuzzy(&query, 3, 20).unwrap().len() <= 20);
            assert_eq!(dictionary.entry(&query).is_some(), dictionary.get(&query).is_some());
            assert!(dictionary.prefixes(&query).len() <= 2 * query.len() + 1);
        }
    }
    assert!(opened > 2000 && refused > 500, "{opened} {refused}");
}
