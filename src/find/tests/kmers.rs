//! Sets of K-mers against a list of all of them.

use fastrand::Rng;

use super::*;
use crate::find::lines::LineSearch;
use crate::find::{Edits, Strand};

fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    bases
        .iter()
        .rev()
        .map(|base| b"ACGT".iter().position(|known| known == base).map_or(b'N', |at| b"TGCA"[at]))
        .collect()
}

fn capitals(bases: &[u8]) -> Vec<u8> {
    bases.iter().map(|base| if b"Uu".contains(base) { b'T' } else { base.to_ascii_uppercase() }).collect()
}

/// Some sequences with repeats, N runs and soft masking, and lines made of their pieces on both strands.
fn random_case(random: &mut Rng, len: usize) -> (Vec<Vec<u8>>, Vec<u8>) {
    let letters =
        random.choice([&b"ACGT"[..], b"ACGT", b"AT", b"ACGTACGTACGTACGTACGTACGTACGTACGTacguN"]).unwrap();
    let bases =
        |random: &mut Rng, len: usize| (0..len).map(|_| *random.choice(letters).unwrap()).collect::<Vec<_>>();
    let (count, longest) = random.choice([(1, 3000), (5, 300), (300, len + 3), (1500, len + 1)]).unwrap();
    let mut sequences = vec![b"ACGT".repeat(20)];
    for _ in 0..count {
        let len = random.usize(longest / 2..longest);
        sequences.push(if random.u8(..4) == 0 {
            reverse_complement(random.choice(&sequences).unwrap())
        } else {
            bases(random, len)
        });
    }
    let mut text = Vec::new();
    while text.len() < 3000 {
        let sequence = random.choice(&sequences).unwrap();
        let piece = &sequence[random.usize(..=sequence.len().saturating_sub(len))..];
        let piece = &piece[..piece.len().min(random.usize(len - 1..len + 20))];
        text.extend(if random.bool() { piece.to_vec() } else { reverse_complement(&capitals(piece)) });
        let gap = random.usize(..60);
        text.extend([bases(random, gap), b"\n".repeat(random.usize(..3))].concat());
    }
    text.push(b'\n');
    (sequences, text)
}

#[test]
fn every_kmer_is_found_on_the_strands_that_were_asked_for() {
    let (levels, mut total): (Vec<_>, _) = (Level::all().collect(), 0);
    for seed in 0..160 {
        let random = &mut Rng::with_seed(seed);
        let (len, strand) = (
            1 + seed as usize % 32,
            [Strand::Both, Strand::Forward, Strand::Both, Strand::Reverse, Strand::Both][seed as usize % 5],
        );
        let (sequences, text) = random_case(random, len);
        let builder = Set::builder().dna(strand).kmers(len);
        let mut sequence_list = builder.begin().unwrap();
        // Each K-mer as it is first listed, with the number of its sequence.
        let mut listed = std::collections::HashMap::new();
        for (number, sequence) in sequences.iter().enumerate() {
            sequence_list
                .begin_name(number.to_string().as_bytes())
                .and_then(|()| sequence_list.add(sequence, 0))
                .unwrap();
            for kmer in capitals(sequence).windows(len).filter(|kmer| !kmer.contains(&b'N')) {
                if strand != Strand::Both || !listed.contains_key(&reverse_complement(kmer)) {
                    listed.entry(kmer.to_vec()).or_insert(number);
                }
            }
        }
        let set = builder.finish(sequence_list).unwrap();
        let mut set = Set::from_bytes(&set.to_bytes().unwrap()).unwrap();
        Arc::get_mut(&mut set.query.keys).unwrap().level = *random.choice(&levels).unwrap();
        assert_eq!(
            (set.len(), set.kmer_len(), set.strand()),
            (listed.len(), Some(len), Some(strand)),
            "seed {seed}"
        );
        for index in 0..set.len() {
            let name = listed[&*set.spelling(index).unwrap()].to_string();
            assert!(
                set.name(index).map_or(sequences.len() > 512, |own| own == name.as_bytes()),
                "seed {seed}"
            );
        }

        let mut expected = Vec::new();
        for (start, window) in capitals(&text).windows(len).enumerate() {
            let strands = [(false, window.to_vec()), (true, reverse_complement(window))].into_iter();
            let found =
                strands.filter(|(is_reverse, kmer)| strand.has(*is_reverse) && listed.contains_key(kmer));
            expected.extend(found.map(|(is_reverse, kmer)| (start, is_reverse, kmer)));
        }
        total += expected.len();
        let described =
            |it: Match| (it.range().start, it.is_reverse(), set.spelling(it.pattern()).unwrap().to_vec());
        let overlapping = set.with_semantics(Semantics::Overlapping);
        assert!(overlapping.find_iter(&text).map(described).eq(expected.iter().cloned()), "seed {seed}");

        let (mut lines, line_end) =
            (Vec::new(), |at: usize| at + 1 + text[at..].iter().position(|&byte| byte == b'\n').unwrap());
        LineSearch::new().run(
            &set.within_lines(Default::default()),
            &text,
            text.len(),
            usize::MAX,
            &mut lines,
        );
        let mut with_a_match: Vec<_> = expected.iter().map(|it| line_end(it.0)).collect();
        with_a_match.dedup();
        assert!(lines.iter().map(|line| line.end).eq(with_a_match), "seed {seed}");

        expected.dedup_by(|later, earlier| later.0 < earlier.0 + len);
        assert!(
            set.find_iter_in_reader(Trickle(&text, 99)).map(|it| described(it.unwrap())).eq(expected),
            "seed {seed}"
        );
    }
    assert!(total > 10_000, "{total}");
}

#[test]
fn a_kmer_takes_at_most_twelve_bytes() {
    let mut random = Rng::with_seed(1);
    let mut bases = |len: usize| (0..len).map(|_| b"ACGT"[random.usize(..4)]).collect::<Vec<_>>();
    // A genome, ten copies of one, and lone K-mers, just above and below a power of two.
    let lists = [vec![bases(66_000)], vec![bases(65_000); 10], (0..40_000).map(|_| bases(32)).collect()];
    for list in lists {
        let set = Set::builder().dna(Strand::Both).kmers(32).build(list).unwrap();
        assert!(set.to_bytes().unwrap().len() <= 12 * set.len() + 2048, "{set:?}");
    }
}

#[test]
fn long_kmers_and_those_with_edits_are_patterns_like_any() {
    let reference = "ACGGTCATTGCAAGTCCGATAGGCTTACGATCGGANACGT";
    let long = Set::builder()
        .dna(Strand::Both)
        .kmers(33)
        .semantics(Semantics::Overlapping)
        .build([reference])
        .unwrap();
    assert_eq!(
        (long.len(), long.kmer_len(), long.count(reverse_complement(reference.as_bytes()))),
        (3, Some(33), 3)
    );
    let near = Set::builder().dna(Strand::Both).kmers(16).edits(Edits::up_to(1)).build([reference]).unwrap();
    assert_eq!(near.find("ttACGGTCATAGCAAGTCtt").map(|it| (it.range(), it.distance())), Some((2..18, 1)));
}
