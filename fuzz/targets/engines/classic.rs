use std::collections::BTreeSet;

use strawl::classic::aho_corasick::AhoCorasick;
use strawl::classic::edit_distance::{self, Edit};
use strawl::classic::suffix_automaton::SuffixAutomaton;
use strawl::classic::{bit_trie, kmp, manacher, naive, periodicity, rabin_karp, rotation, suffix_array, z};
use strawl_fuzz::Dice;

use crate::{distances, occurrences, repetitive};

pub fn check(mut dice: Dice) {
    let (question, mut all) = (dice.below(6), Vec::new());
    let text = repetitive(&mut dice, &mut all, if question < 2 { 60 } else { 12 });
    let mut part = |most| repetitive(&mut dice, &mut all, most);
    match question {
        0 => suffixes(&text),
        1 => edits(&text, &part(60)),
        2 => searches(&text, &[part(2), part(2), part(1)]),
        3 => shapes(&text),
        4 => substrings(&text, &part(3)),
        _ => {
            let keys: Vec<u16> =
                text.chunks_exact(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]])).collect();
            let xors = || (0..keys.len()).flat_map(|right| (0..right).map(move |left| (left, right)));
            let xors = || xors().map(|(left, right)| keys[left] ^ keys[right]);
            assert_eq!(bit_trie::min_xor_pair(&keys).map(|pair| pair.0 ^ pair.1), xors().min());
            assert_eq!(bit_trie::max_xor_pair(&keys).map(|pair| pair.0 ^ pair.1), xors().max());
        }
    }
}

fn suffixes(text: &[u8]) {
    let mut expected: Vec<_> = (0..text.len()).collect();
    expected.sort_by_key(|&start| &text[start..]);
    assert_eq!(suffix_array::suffix_array(text), expected);
    let mut sorted = vec![0; text.len()];
    suffix_array::sort_suffixes(text, &mut sorted, 1).unwrap();
    assert!(sorted.iter().map(|&start| start as usize).eq(expected.iter().copied()));
    let shared =
        |pair: &[usize]| text[pair[0]..].iter().zip(&text[pair[1]..]).take_while(|it| it.0 == it.1).count();
    assert!(
        suffix_array::lcp_array(text, &expected).unwrap().into_iter().eq(expected.windows(2).map(shared))
    );
}

fn edits(from: &[u8], to: &[u8]) {
    let expected = distances(from, to)[to.len()];
    assert_eq!(edit_distance::distance(from, to), expected);
    for limit in [expected / 2, expected.saturating_sub(1), expected] {
        assert_eq!(edit_distance::distance_within(from, to, limit), (expected <= limit).then_some(expected));
    }
    let (script, mut edited) = (edit_distance::script(from, to), from.to_vec());
    for &edit in script.iter().rev() {
        match edit {
            Edit::Insert { position, new } => edited.insert(position, new),
            Edit::Delete { position, old } => assert_eq!(edited.remove(position), old),
            Edit::Replace { position, old, new } => {
                assert_eq!(std::mem::replace(&mut edited[position], new), old)
            }
        }
    }
    assert_eq!((script.len(), &edited[..]), (expected, to));
}

fn searches(text: &[u8], patterns: &[Vec<u8>]) {
    let mut all = BTreeSet::new();
    for (number, pattern) in patterns.iter().enumerate() {
        let expected = occurrences(pattern, text);
        assert!(
            naive::find_iter(pattern, text).eq(expected.clone())
                && z::find_iter(pattern, text).eq(expected.clone())
        );
        assert!(kmp::find_iter(pattern, text).eq(expected.clone()));
        assert!(rabin_karp::find_iter(pattern, text).eq(expected.clone()));
        all.extend(expected.into_iter().map(|start| (number, start, start + pattern.len())));
    }
    assert_eq!(
        all,
        AhoCorasick::new(patterns).find_iter(text).map(|it| (it.pattern(), it.start(), it.end())).collect()
    );
}

fn shapes(text: &[u8]) {
    let len = text.len();
    assert!(
        periodicity::borders(text).into_iter().eq((1..len).rev().filter(|&end| text.ends_with(&text[..end])))
    );
    assert!(
        periodicity::periods(text)
            .into_iter()
            .eq((1..=len).filter(|&shift| text.starts_with(&text[shift..])))
    );
    let doubled = text.repeat(2);
    assert_eq!(
        rotation::least_rotation(text),
        (0..len).min_by_key(|&at| &doubled[at..at + len]).unwrap_or(0)
    );
    let mut ranges = (0..=len).rev().flat_map(|width| (width..=len).map(move |end| end - width..end));
    let longest = ranges.find(|range| text[range.clone()].iter().eq(text[range.clone()].iter().rev()));
    assert_eq!(Some(manacher::longest_palindrome(text)), longest);
}

fn substrings(text: &[u8], other: &[u8]) {
    let automaton: SuffixAutomaton<u8> = text.iter().copied().collect();
    assert_eq!(automaton.count(other), occurrences(other, text).len());
    let distinct = (1..=text.len()).map(|len| text.windows(len).collect::<BTreeSet<_>>().len() as u64);
    assert_eq!(automaton.distinct_substrings(), distinct.sum::<u64>());
    assert_eq!(suffix_array::distinct_substrings(text), automaton.distinct_substrings());
    assert_eq!(
        suffix_array::longest_common_substring(text, other).len(),
        automaton.longest_common_substring(other).len()
    );
    let shares = |len| other.windows(len).any(|part| !occurrences(part, text).is_empty());
    assert_eq!(
        automaton.longest_common_substring(other).len(),
        (1..=other.len()).take_while(|&len| shares(len)).count()
    );
}
