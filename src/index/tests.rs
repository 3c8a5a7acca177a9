//! Every answer against brute force, with shards of a few bytes.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use fastrand::Rng;

use super::*;
use crate::ErrorKind;
use crate::store::{self, Kind};

type Corpus = Vec<Vec<u8>>;

fn occurrences(corpus: &Corpus, query: &[u8]) -> Vec<Hit> {
    let mut hits = Vec::new();
    for (document, text) in (0..).zip(corpus) {
        let offsets = (0..text.len()).filter(|&offset| text[offset..].starts_with(query));
        hits.extend(offsets.map(|offset| Hit { document, offset: offset as u64 }));
    }
    hits
}

fn naive_repeats(corpus: &Corpus, min_len: usize) -> Vec<Repeat<'_>> {
    let mut places: BTreeMap<&[u8], Vec<(usize, usize)>> = BTreeMap::new();
    for (document, text) in corpus.iter().enumerate() {
        for start in 0..text.len() {
            (start + min_len..=text.len())
                .for_each(|end| places.entry(&text[start..end]).or_default().push((document, start)));
        }
    }
    let mut repeats = Vec::new();
    for (text, places) in places {
        let varies = |shift: isize| {
            let neighbour =
                |&(document, start): &(usize, usize)| corpus[document].get(start.checked_add_signed(shift)?);
            places.iter().any(|place| neighbour(place).is_none() || neighbour(place) != neighbour(&places[0]))
        };
        if places.len() > 1 && varies(-1) && varies(text.len() as isize) {
            let first = Hit { document: places[0].0, offset: places[0].1 as u64 };
            repeats.push(Repeat { text, count: places.len() as u64, first });
        }
    }
    repeats.sort_by_key(|repeat| std::cmp::Reverse(repeat.text.len()));
    repeats
}

/// Each document without the characters whose bytes all lie in a window that occurs earlier.
fn naive_dedup(corpus: &Corpus, min_len: usize) -> Corpus {
    let mut first = BTreeMap::new();
    let remains = |(document, text): (usize, &Vec<u8>)| {
        let mut covered = vec![false; text.len()];
        for (start, window) in text.windows(min_len).enumerate() {
            let (other, at) = *first.entry(window.to_vec()).or_insert((document, start));
            if other < document || at + min_len <= start {
                covered[start..start + min_len].fill(true);
            }
        }
        let (mut kept, mut at) = (Vec::new(), 0);
        for chunk in text.utf8_chunks() {
            for width in chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1)) {
                if covered[at..at + width].contains(&false) {
                    kept.extend_from_slice(&text[at..at + width]);
                }
                at += width;
            }
        }
        kept
    };
    corpus.iter().enumerate().map(remains).collect()
}

fn random_corpus(random: &mut Rng, longest: usize) -> Corpus {
    let alphabets: [&[&[u8]]; 5] = [
        &[b"a"],
        &[b"a", b"b"],
        &[b"\xFF", b"\0", b"\xFE"],
        &[b"a", b"c", b"g", b"t"],
        &["é".as_bytes(), "è".as_bytes(), "😀".as_bytes(), "€".as_bytes(), b"x", b"\xA9"],
    ];
    let alphabet = random.choice(alphabets).unwrap();
    let (mut all, documents) = (alphabet[0].to_vec(), random.usize(..7));
    let document = |_| {
        let (start, len) = (all.len(), random.usize(..longest));
        while all.len() < start + len {
            let from = random.usize(..all.len());
            match random.u8(..12) {
                0 => all.extend_from_within(from..all.len().min(from + longest / 2)),
                _ => all.extend_from_slice(random.choice(alphabet).unwrap()),
            }
        }
        all[start..].to_vec()
    };
    (0..documents).map(document).collect()
}

fn build(corpus: &[Vec<u8>], memory: u64) -> Index {
    let mut builder = Index::builder().memory(memory).threads(1);
    corpus.iter().for_each(|text| builder.add(text).unwrap());
    Index::from_bytes(&store::to_bytes(Kind::Index, |writer| builder.write(writer)).unwrap()).unwrap()
}

/// The corpus whole, in tiny shards, and in two indexes that were joined and saved as one.
fn layouts(corpus: &Corpus, random: &mut Rng) -> [Index; 3] {
    let (front, back) = corpus.split_at(random.usize(..=corpus.len()));
    let joined = Index::join([build(front, random.u64(..900)), Index::new(back).unwrap()]);
    let joined = Index::from_bytes(&joined.to_bytes().unwrap()).unwrap();
    [Index::new(corpus).unwrap(), build(corpus, random.u64(..300)), joined]
}

/// Pieces of the documents as if nothing parted them, some with a byte changed.
fn random_query(corpus: &Corpus, random: &mut Rng, longest: usize) -> Vec<u8> {
    let all = [corpus.join(random.choice([&b""[..], b"\xFF"]).unwrap()), b"a".to_vec()].concat();
    let start = random.usize(..all.len());
    let mut query = all[start..all.len().min(start + random.usize(1..longest))].to_vec();
    if random.u8(..4) == 0 {
        *random.choice(&mut query).unwrap() = all[random.usize(..all.len())];
    }
    query
}

#[test]
fn counts_and_locations() {
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let corpus = random_corpus(random, 2 + seed as usize % 90);
        for index in layouts(&corpus, random) {
            index.verify().unwrap();
            assert_eq!((index.len(), index.text_len()), (corpus.len(), corpus.concat().len() as u64));
            assert!(
                (0..).map_while(|number| index.document(number)).map(|document| document.text).eq(&corpus)
            );
            assert_eq!((index.count(""), index.locate("").count(), index.contains("")), (0, 0, false));
            for longest in [2, 3, 5, 8, 12, 30, 100] {
                let query = random_query(&corpus, random, longest);
                let expected = occurrences(&corpus, &query);
                assert_eq!(index.count(&query), expected.len() as u64, "seed {seed}");
                assert_eq!(index.contains(&query), !expected.is_empty(), "seed {seed}");
                assert_eq!(index.locate(&query).collect::<Vec<_>>(), expected, "seed {seed}");
            }
        }
    }
}

#[test]
fn overlaps() {
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let corpus = random_corpus(random, 2 + seed as usize % 90);
        let text: Vec<u8> =
            (0..5).flat_map(|_| random_query(&corpus, random, 30).repeat(random.usize(1..4))).collect();
        let min_len = random.usize(1..20);
        let mut expected = vec![false; text.len()];
        for (start, window) in text.windows(min_len).enumerate() {
            if !occurrences(&corpus, window).is_empty() {
                expected[start..start + min_len].fill(true);
            }
        }
        let [overlap, others @ ..] =
            layouts(&corpus, random).map(|index| index.overlap(&text, min_len).unwrap());
        assert!(others.iter().all(|other| *other == overlap), "seed {seed}");
        let mut covered = vec![false; text.len()];
        for span in &overlap.spans {
            let range = span.start as usize..span.end as usize;
            assert!(corpus[span.document][span.offset as usize..].starts_with(&text[range.clone()]));
            covered[range].fill(true);
        }
        assert_eq!(covered, expected, "seed {seed}");
        assert_eq!(overlap.covered, expected.iter().filter(|&&covered| covered).count() as u64);
    }
}

#[test]
fn repeats() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let corpus = random_corpus(random, 2 + seed as usize % 50);
        let (min_len, limit) = (random.usize(1..12), random.usize(..6));
        let expected = naive_repeats(&corpus, min_len);
        for index in layouts(&corpus, random) {
            let search = index.repeats(min_len).threads(1).memory(random.choice([0, 1 << 20]).unwrap());
            assert_eq!(Vec::from_iter(search.find_iter().unwrap()), expected, "seed {seed}");
            assert_eq!(
                Vec::from_iter(search.limit(limit).find_iter().unwrap()),
                expected[..limit.min(expected.len())],
                "seed {seed}"
            );
        }
    }
}

#[test]
fn deduplication() {
    for seed in 0..500 {
        let random = &mut Rng::with_seed(seed);
        let corpus = random_corpus(random, 2 + seed as usize);
        let min_len = 1 + random.usize(..40) * random.usize(..40) / 30;
        let dedup = Dedup::new(min_len)
            .memory(random.choice([0, 5000, 1 << 20]).unwrap())
            .threads(random.usize(1..4));
        assert_eq!(dedup.texts(&corpus).unwrap(), naive_dedup(&corpus, min_len), "seed {seed}");
    }
}

#[test]
fn every_small_corpus() {
    for len in 0..=6 {
        for code in 0..3usize.pow(len) {
            let text: Vec<u8> = (0..len).map(|place| b"a\xFF|"[code / 3usize.pow(place) % 3]).collect();
            let corpus: Corpus = text.split(|&byte| byte == b'|').map(<[u8]>::to_vec).collect();
            for index in [build(&corpus, 28), build(&corpus, 1000)] {
                for query in [&b"a"[..], b"\xFF", b"a\xFF", b"\xFFa", b"\xFF\xFF", b"a\xFFa"] {
                    assert_eq!(index.locate(query).collect::<Vec<_>>(), occurrences(&corpus, query));
                }
                assert_eq!(
                    Vec::from_iter(index.repeats(1).memory(1000).threads(1).find_iter().unwrap()),
                    naive_repeats(&corpus, 1)
                );
            }
            assert_eq!(Dedup::new(2).memory(0).texts(&corpus).unwrap(), naive_dedup(&corpus, 2));
        }
    }
}

/// The reader's buffers and the writer's steps end inside characters and records.
#[cfg(feature = "input")]
#[test]
fn files_are_rewritten_as_texts_are() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("corpus.jsonl");
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let valid = |text: &Vec<u8>| String::from_utf8_lossy(text).into_owned().into_bytes();
        let corpus: Corpus = random_corpus(random, 300 + seed as usize).iter().map(valid).collect();
        let records = |corpus: &Corpus| -> String {
            let record =
                |text| format!("{}\n", serde_json::json!({"text": str::from_utf8(text).unwrap(), "z": 1}));
            corpus.iter().map(|text| record(text)).collect()
        };
        std::fs::write(&path, records(&corpus)).unwrap();
        let (min_len, mut out) = (random.usize(1..30), Vec::new());
        let documents = crate::input::documents::Documents::new([&path]);
        let summary = Dedup::new(min_len).memory(0).write(&documents, &mut out).unwrap();
        let expected = naive_dedup(&corpus, min_len);
        assert_eq!(String::from_utf8(out).unwrap(), records(&expected), "seed {seed}");
        assert_eq!(summary.removed, (corpus.concat().len() - expected.concat().len()) as u64);
        assert_eq!(
            summary.changed,
            corpus.iter().zip(&expected).filter(|(old, new)| old != new).count() as u64
        );
    }
}

#[test]
fn damage_is_noticed_and_harmless() {
    let random = &mut Rng::with_seed(1);
    for memory in [200, 1 << 20] {
        let mut builder = Index::builder().memory(memory);
        for text in [&b"abracadabra"[..], b"", b"cadabra\xFFabra", b"aaaaaaaaaaaaaaaaaaaa"] {
            builder.add_named("name", text).unwrap();
        }
        let intact = builder.build().unwrap().to_bytes().unwrap();
        for at in (0..intact.len()).chain(0..intact.len()) {
            let mut bytes = intact.clone();
            bytes[at] ^= random.choice([1, 8, 0x20, 0x80, 0xFF]).unwrap();
            let Ok(index) = Index::from_bytes(&bytes) else { continue };
            assert_eq!(index.verify().unwrap_err().kind(), ErrorKind::Format);
            assert_eq!(index.to_bytes().unwrap_err().kind(), ErrorKind::Format);
            for query in [&b"a"[..], b"abra", b"a\xFFa", b"aaaaaaaaaaaaaaaa"] {
                assert!(
                    index.locate(query).count() <= bytes.len() && index.count(query) <= bytes.len() as u64
                );
                assert!(index.overlap(query.repeat(2), 3).unwrap().covered <= 2 * query.len() as u64);
            }
            assert_eq!((0..9).filter_map(|number| index.document(number)).count(), 4);
            index
                .repeats(2)
                .threads(1)
                .memory(random.choice([100, 1 << 20]).unwrap())
                .find_iter()
                .unwrap()
                .for_each(drop);
        }
    }
}

#[test]
fn work_can_be_interrupted_and_a_length_of_zero_is_refused() {
    let stop = |_: &crate::Progress| ControlFlow::Break(());
    let mut builder = Index::builder().on_progress(stop);
    builder.add("abab").unwrap();
    let mut broken = Index::builder().on_progress(stop);
    assert_eq!(broken.add(vec![0; 1 << 20]).unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(broken.build().unwrap_err().kind(), ErrorKind::Invalid);
    let index = Index::new(["abab"]).unwrap();
    let stopped = [
        builder.build().err(),
        index.repeats(1).on_progress(stop).find_iter().err(),
        Dedup::new(1).on_progress(stop).texts(&["abab"]).err(),
    ];
    assert_eq!(stopped.map(|error| error.unwrap().kind()), [ErrorKind::Interrupted; 3]);
    let refused = [
        index.overlap("ab", 0).err(),
        index.repeats(0).find_iter().err(),
        Dedup::new(0).texts(&["ab"]).err(),
    ];
    assert_eq!(refused.map(|error| error.unwrap().kind()), [ErrorKind::Invalid; 3]);
}
