use std::cmp::Reverse;
use std::collections::BTreeMap;

use strawl::dict::{Dictionary, Entry};
use strawl::fuzzing::folded;
use strawl_fuzz::Dice;

use crate::{characters, distances, repetitive};

pub fn check(mut dice: Dice) {
    let (ignore_case, distance, limit) = (dice.flip(), dice.below(4), dice.pick(&[usize::MAX, 0, 1, 4]));
    let fold = |text: &[u8]| if ignore_case { folded(text) } else { text.to_vec() };
    let (mut all, mut pairs, mut random) = (Vec::new(), Vec::new(), dice.random());
    for _ in 0..dice.below(12) {
        pairs.push((
            repetitive(&mut dice, &mut all, 4),
            u64::from(dice.byte() % 4) << dice.pick(&[0, 0, 9, 56]),
        ));
    }
    for _ in 0..dice.pick(&[0, 0, 0, 0, 0, 0, 30, 200]) {
        pairs.push((vec![random.u8(..), random.u8(b'a'..b'd')], random.u64(..50)));
    }
    let mut builder = Dictionary::builder().ignore_case(ignore_case).threads(1);
    let mut spellings = BTreeMap::<_, BTreeMap<_, u64>>::new();
    for (key, weight) in pairs {
        builder.insert(&key, weight).unwrap();
        *spellings.entry(fold(&key)).or_default().entry(key).or_default() += weight;
    }
    let dictionary = builder.build().unwrap();
    dictionary.verify().unwrap();

    let select = |wanted: &dyn Fn(&[u8]) -> bool| -> Vec<(Vec<u8>, u64)> {
        let groups = spellings.iter().filter(|(key, _)| wanted(key)).map(|(_, group)| group);
        groups.map(|it| (it.iter().max_by_key(|pair| pair.1).unwrap().0.clone(), it.values().sum())).collect()
    };
    let heaviest = |wanted: &dyn Fn(&[u8]) -> bool| {
        let mut entries = select(wanted);
        entries.sort_by_key(|entry| Reverse(entry.1));
        entries.truncate(limit);
        entries
    };
    assert_eq!(plain(dictionary.list("")), select(&|_| true));
    let neighbours = spellings.keys().zip(spellings.keys().skip(1));
    assert_eq!(
        dictionary.conflicts().count(),
        neighbours.filter(|(key, next)| next.starts_with(key)).count()
    );

    let query = repetitive(&mut dice, &mut all, 5);
    let wanted = fold(&query);
    let (exact, below) = (select(&|key| key == wanted), select(&|key| key.starts_with(&wanted)));
    assert_eq!(
        (dictionary.get(&query), plain(dictionary.entry(&query))),
        (exact.first().map(|it| it.1), exact)
    );
    assert_eq!((dictionary.count(&query), plain(dictionary.list(&query))), (below.len() as u64, below));
    assert_eq!(plain(dictionary.complete(&query, limit)), heaviest(&|key| key.starts_with(&wanted)));
    assert_eq!(plain(dictionary.prefixes(&query)), select(&|key| wanted.starts_with(key)));

    let rows: BTreeMap<_, _> =
        spellings.keys().map(|key| (&key[..], distances(&characters(&wanted), &characters(key)))).collect();
    let completions = heaviest(&|key| rows[key].iter().any(|&edits| edits <= distance));
    assert_eq!(plain(dictionary.complete_fuzzy(&query, distance, limit).unwrap()), completions);
    let at = |edits| heaviest(&|key| rows[key].last() == Some(&edits)).into_iter().map(move |it| (edits, it));
    let found = dictionary.fuzzy(&query, distance, limit).unwrap();
    assert!(
        found
            .into_iter()
            .map(|it| (it.distance(), (it.key().to_vec(), it.weight())))
            .eq((0..=distance).flat_map(at).take(limit))
    );
}

fn plain(entries: impl IntoIterator<Item = Entry>) -> Vec<(Vec<u8>, u64)> {
    entries.into_iter().map(|entry| (entry.key().to_vec(), entry.weight())).collect()
}
