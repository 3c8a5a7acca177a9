//! Damaged files.

use super::*;
use crate::find::{Edits, Strand, Syntax};

#[test]
fn a_damaged_set_is_refused_or_searched_without_a_crash() {
    let words = |len: usize| (0..300u32).map(move |number| format!("{:0len$}", number * 7919).into_bytes());
    let lists: [Vec<Vec<u8>>; 4] = [
        vec![b"7919".to_vec()],
        words(12).chain([b"\xD0\x81".to_vec(), Vec::new()]).collect(),
        words(1).chain((1..40).map(|len| vec![b'0'; len])).collect(),
        words(40).take(5).collect(),
    ];
    let probes = |len: usize| {
        (1..40)
            .map(move |seed| (0..len).map(|at| b"ACGTACGTACGTN"[at * at * seed / 7 % 13]).collect::<Vec<_>>())
    };
    let text: Vec<u8> =
        words(12).take(120).chain(words(40).take(9)).chain(probes(40)).collect::<Vec<_>>().join(&b'\n');
    let mut random = fastrand::Rng::with_seed(1);
    let mut opened = 0;
    let plain =
        lists.iter().enumerate().map(|(index, list)| Set::builder().ignore_case(index == 1).build(list));
    let (edits, dna) =
        (Set::builder().edits(Edits::up_to(2)).boundary(Boundary::Line), Set::builder().dna(Strand::Both));
    let with_rules = [
        edits.build(&lists[1][250..]),
        dna.clone().edits(Edits::percent(10)).build(probes(20)),
        dna.kmers(20).build(probes(40)),
        Set::builder().syntax(Syntax::Wildcards).build(["*79?9*0", "0*1*2", "???", "ACGT"]),
        Set::builder().syntax(Syntax::Extended).build(["79.9.*0", "00.*11", "[^0]$", "(AC|GT)+N"]),
        Set::builder().ngrams(2).build([&text[..200], &text[100..400]]),
    ];
    for set in plain.chain(with_rules) {
        let bytes = set.unwrap().to_bytes().unwrap();
        for _ in 0..250 {
            let mut damaged = bytes.clone();
            for _ in 0..1 + random.usize(..bytes.len() / 60) {
                damaged[random.usize(128..bytes.len() - 24 * 6)] =
                    [0, 1, 0xFF, random.u8(..)][random.usize(..4)];
            }
            let Ok(set) = Set::from_bytes(&damaged) else { continue };
            assert_eq!(set.verify().is_ok(), damaged == bytes);
            opened += 1;
            let set =
                set.with_semantics(SEMANTICS[random.usize(..3)]).with_boundary(BOUNDARIES[random.usize(..3)]);
            for found in set.find_iter(&text) {
                assert!(text.get(found.range()).is_some() && set.spelling(found.pattern()).is_some());
            }
            set.replace(&text, |_| "x");
            assert_eq!(set.to_bytes().is_ok(), set.verify().is_ok());
        }
    }
    assert!(opened > 100, "{opened}");
}
