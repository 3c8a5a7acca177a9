use std::cmp::Reverse;
use std::collections::BTreeSet;

use strawl::index::{Dedup, Index};
use strawl_fuzz::Dice;

use crate::{characters, occurrences, repetitive};

pub fn check(mut dice: Dice) {
    let (question, min_len, mut all) = (dice.below(4), 1 + dice.below(14), Vec::new());
    let memory = dice.pick(&[1 << 24, 1 << 24, 150, 600, 3000]);
    let corpus: Vec<_> = (0..dice.below(5)).map(|_| repetitive(&mut dice, &mut all, 15)).collect();
    if question == 0 {
        let kept = Dedup::new(min_len).memory(memory).threads(1).texts(&corpus).unwrap();
        return assert_eq!(kept, dedup(&corpus, min_len));
    }
    let build = |texts: &[Vec<u8>]| {
        let mut builder = Index::builder().memory(memory).threads(1);
        texts.iter().for_each(|text| builder.add(text).unwrap());
        builder.build().unwrap()
    };
    let index = match corpus.split_at_checked(dice.below(16)) {
        Some((front, back)) => Index::join([build(front), build(back)]),
        None => build(&corpus),
    };
    match question {
        1 => {
            index.verify().unwrap();
            for query in (0..4).map(|_| repetitive(&mut dice, &mut all, 2)).filter(|query| !query.is_empty())
            {
                let hits: Vec<_> =
                    index.locate(&query).map(|hit| (hit.document(), hit.offset() as usize)).collect();
                assert_eq!((index.count(&query), &hits), (hits.len() as u64, &places(&corpus, &query)));
            }
        }
        2 => {
            let text = repetitive(&mut dice, &mut all, 20);
            let (mut expected, mut covered) = (BTreeSet::new(), BTreeSet::new());
            for (start, _) in
                text.windows(min_len).enumerate().filter(|(_, it)| !places(&corpus, it).is_empty())
            {
                expected.extend(start..start + min_len);
            }
            let overlap = index.overlap(&text, min_len).unwrap();
            for span in overlap.spans() {
                let range = span.range();
                assert!(corpus[span.document()][span.offset() as usize..].starts_with(&text[range.clone()]));
                covered.extend(range);
            }
            assert_eq!((overlap.covered(), covered), (expected.len() as u64, expected));
        }
        _ => {
            let limit = dice.pick(&[usize::MAX, 1, 3]);
            let found = index.repeats(min_len).memory(memory).threads(1).limit(limit).find_iter().unwrap();
            let found = found.map(|it| {
                (it.text(), it.count() as usize, (it.first().document(), it.first().offset() as usize))
            });
            assert!(found.eq(repeats(&corpus, min_len).into_iter().take(limit)));
        }
    }
}

fn places(corpus: &[Vec<u8>], part: &[u8]) -> Vec<(usize, usize)> {
    let within = |number: usize| occurrences(part, &corpus[number]).into_iter().map(move |at| (number, at));
    (0..corpus.len()).flat_map(within).collect()
}

/// A maximal repeat is all that two places share, where the bytes before them differ.
fn repeats(corpus: &[Vec<u8>], min_len: usize) -> Vec<(&[u8], usize, (usize, usize))> {
    let suffixes = corpus.iter().flat_map(|text| (0..text.len()).map(|at| (text[..at].last(), &text[at..])));
    let (suffixes, mut maximal): (Vec<_>, _) = (suffixes.collect(), BTreeSet::new());
    for (index, (before, suffix)) in suffixes.iter().enumerate() {
        for (_, other) in suffixes[..index].iter().filter(|other| before.is_none() || other.0 != *before) {
            let len = suffix.iter().zip(*other).take_while(|(left, right)| left == right).count();
            maximal.extend((len >= min_len).then(|| (Reverse(len), &suffix[..len])));
        }
    }
    maximal.into_iter().map(|(_, text)| (text, places(corpus, text).len(), places(corpus, text)[0])).collect()
}

fn dedup(corpus: &[Vec<u8>], min_len: usize) -> Vec<Vec<u8>> {
    let remains = |(number, text): (usize, &Vec<u8>)| {
        let mut covered = vec![false; text.len()];
        for (start, window) in text.windows(min_len).enumerate() {
            let (document, offset) = places(corpus, window)[0];
            if (document, offset + min_len) <= (number, start) {
                covered[start..start + min_len].fill(true);
            }
        }
        let mut covered = &covered[..];
        let mut stays = |character: &[u8]| covered.split_off(..character.len()).unwrap().contains(&false);
        characters(text).into_iter().filter(|character| stays(character)).flatten().copied().collect()
    };
    corpus.iter().enumerate().map(remains).collect()
}
