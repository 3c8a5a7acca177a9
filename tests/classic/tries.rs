use std::cmp::Reverse;
use std::collections::BTreeMap;

use strawl::classic::bit_trie::{self, BitTrie, XorTrie};
use strawl::classic::trie::{self, Trie};

use crate::all_strings;

#[test]
fn the_trie_follows_a_map_through_every_short_history() {
    let words = all_strings(b"ab", 2);
    let operations = Vec::from_iter(0..2 * words.len() as u8);
    let mut random = fastrand::Rng::with_seed(2);
    let long = (0..300).map(|_| (0..100).filter_map(|_| random.choice(&operations)).copied().collect());
    for history in all_strings(&operations, 4).into_iter().chain(long) {
        let (mut trie, mut map) = (Trie::new(), BTreeMap::<Vec<u8>, usize>::new());
        for operation in history {
            let word = &words[usize::from(operation / 2)];
            let frequency = map.entry(word.clone()).or_default();
            if operation % 2 == 0 {
                *frequency += 1;
                assert_eq!(trie.insert(word), *frequency);
            } else {
                assert_eq!(trie.remove(word), *frequency > 0);
                *frequency = frequency.saturating_sub(1);
            }
        }
        map.retain(|_, frequency| *frequency > 0);
        assert_eq!((trie.len(), trie.is_empty()), (map.values().sum(), map.is_empty()));
        for word in &words {
            let below: Vec<_> = map.clone().into_iter().filter(|entry| entry.0.starts_with(word)).collect();
            assert_eq!(trie.frequency(word), map.get(word).copied().unwrap_or(0));
            assert_eq!(trie.contains(word), map.contains_key(word));
            assert_eq!(trie.count_prefix(word), below.iter().map(|entry| entry.1).sum::<usize>());
            assert_eq!(trie.words(word).collect::<Vec<_>>(), below);
            let mut heaviest_first = below;
            heaviest_first.sort_by_key(|entry| Reverse(entry.1));
            assert_eq!(trie.complete(word).collect::<Vec<_>>(), heaviest_first);
        }
    }
}

#[test]
fn copies_add_up_and_none_add_nothing() {
    let mut trie = Trie::new();
    assert_eq!([5, 0, 2].map(|copies| trie.insert_copies(b"ab", copies)), [5, 5, 7]);
    assert_eq!((trie.insert_copies(b"b", 0), trie.len()), (0, 7));
    assert!(trie.complete(b"").eq([(b"ab".to_vec(), 7)]));
}

#[test]
fn the_first_conflict() {
    let words = all_strings(b"ab", 3);
    for picks in all_strings(&Vec::from_iter(0..words.len() as u8), 4) {
        let list: Vec<_> = picks.iter().map(|&pick| &words[usize::from(pick)]).collect();
        let clash =
            |at: usize| list[..at].iter().any(|old| old.starts_with(list[at]) || list[at].starts_with(old));
        assert_eq!(trie::first_conflict(&list), (0..list.len()).find(|&at| clash(at)));
    }
}

#[test]
fn longest_prefixes_in_every_small_table() {
    let prefixes: Vec<(u8, u32)> = (0..=3)
        .flat_map(|length| (0..1u16 << length).map(move |bits| ((bits << (8 - length)) as u8, length)))
        .collect();
    for subset in 0..1 << prefixes.len() {
        let entries = || (0..prefixes.len()).filter(|entry| subset >> entry & 1 == 1);
        let mut trie = BitTrie::new();
        // The bits past a prefix's length are set, and must be ignored.
        entries()
            .for_each(|at| assert_eq!(trie.insert(prefixes[at].0 | 0x1F, prefixes[at].1, at).unwrap(), None));
        for (query, &(key, length)) in prefixes.iter().enumerate() {
            let covers = |&at: &usize| prefixes[at].1 <= length.min((prefixes[at].0 ^ key).leading_zeros());
            let best = entries().rfind(covers);
            assert_eq!(trie.longest_prefix(key, length), best.as_ref().map(|at| (prefixes[*at].1, at)));
            assert_eq!(trie.get(key, length), best.as_ref().filter(|&&at| at == query));
        }
    }
}

#[test]
fn all_128_bits_count() {
    let mut trie = BitTrie::new();
    assert_eq!(['a', 'b'].map(|value| trie.insert(u128::MAX, 128, value).unwrap()), [None, Some('a')]);
    assert_eq!(trie.insert(0, 129, 'c').unwrap_err().kind(), strawl::ErrorKind::Invalid);
    assert_eq!((trie.get(u128::MAX, 129), trie.longest_prefix(u128::MAX, 129)), (None, Some((128, &'b'))));
    assert_eq!(trie.longest_prefix(u128::MAX, 128), Some((128, &'b')));
    assert_eq!(trie.longest_prefix(u128::MAX - 1, 128), None);
    assert_eq!(bit_trie::max_xor_pair(&[u128::MAX, 1, 0]), Some((0, u128::MAX)));
}

#[test]
fn least_and_greatest_xor() {
    let numbers = [0, 1, 2, 3, 5, 6, 128, 255];
    for keys in all_strings(&numbers, 5) {
        let trie: XorTrie<u8> = keys.iter().copied().collect();
        for query in numbers {
            let xors = || keys.iter().map(|key| key ^ query);
            assert_eq!((trie.min_xor(query), trie.max_xor(query)), (xors().min(), xors().max()));
        }
        let keys = &keys;
        let pairs = || {
            (0..keys.len())
                .flat_map(|at| keys[..at].iter().map(move |&old| (old.min(keys[at]), old.max(keys[at]))))
        };
        assert_eq!(bit_trie::min_xor_pair(keys), pairs().min_by_key(|&(low, high)| (low ^ high, low)));
        assert_eq!(
            bit_trie::max_xor_pair(keys),
            pairs().min_by_key(|&(low, high)| (Reverse(low ^ high), low))
        );
    }
}
