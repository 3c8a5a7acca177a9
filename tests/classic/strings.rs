use std::collections::HashSet;

use strawl::classic::suffix_automaton::SuffixAutomaton;
use strawl::classic::{kmp, manacher, periodicity, rearrange, rotation, sequence, suffix_array};

use crate::{all_strings, occurrences};

fn small_strings() -> Vec<Vec<u8>> {
    [all_strings(b"ab", 11), all_strings(b"abc", 7)].concat()
}

/// Every range of a string of this length: longest first, then leftmost first.
fn ranges(length: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    (0..=length).rev().flat_map(move |width| (width..=length).map(move |end| end - width..end))
}

fn rotations(string: &[u8]) -> Vec<Vec<u8>> {
    (0..string.len().max(1)).map(|shift| [&string[shift..], &string[..shift]].concat()).collect()
}

#[test]
fn borders_periods_and_repetitions() {
    let borders = |s: &[u8]| (1..s.len()).rev().filter(|&n| s.ends_with(&s[..n])).collect::<Vec<_>>();
    let copies = |s: &[u8]| (1..=s.len()).rfind(|&k| s[..s.len() / k].repeat(k) == s).unwrap();
    for string in small_strings() {
        let prefixes = || (1..=string.len()).map(|end| &string[..end]);
        let longest: Vec<_> =
            prefixes().map(|prefix| borders(prefix).first().copied().unwrap_or(0)).collect();
        assert_eq!(kmp::prefix_function(&string), longest);
        assert_eq!(periodicity::borders(&string), borders(&string));
        assert_eq!(periodicity::repetitions(&string), prefixes().map(copies).collect::<Vec<_>>());
        let periods: Vec<_> =
            (1..=string.len()).filter(|&shift| string.starts_with(&string[shift..])).collect();
        assert_eq!(periodicity::shortest_period(&string), periods.first().map(|&p| (p, copies(&string))));
        assert_eq!(periodicity::periods(&string), periods);
    }
}

#[test]
fn palindromes() {
    for string in small_strings() {
        let is_palindrome = |part: &[u8]| part.iter().eq(part.iter().rev());
        let palindromes: Vec<_> =
            ranges(string.len()).filter(|at| is_palindrome(&string[at.clone()])).collect();
        let radius = |centre| palindromes.iter().find(|at| at.start + at.end == centre).unwrap().len();
        assert_eq!(manacher::radii(&string), (0..=2 * string.len()).map(radius).collect::<Vec<_>>());
        assert_eq!(manacher::longest_palindrome(&string), palindromes[0]);
    }
}

#[test]
fn least_rotations() {
    for string in small_strings() {
        let all = rotations(&string);
        assert_eq!(Some(rotation::least_rotation(&string)), (0..all.len()).min_by_key(|&shift| &all[shift]));
    }
}

#[test]
fn relations_between_two_strings() {
    let strings = [all_strings(b"ab", 6), all_strings(b"abc", 4)].concat();
    for whole in &strings {
        let pick =
            |mask: usize| (0..whole.len()).filter(|at| mask >> at & 1 == 1).map(|at| whole[at]).collect();
        let subsequences: HashSet<Vec<u8>> = (0..1 << whole.len()).map(pick).collect();
        let automaton: SuffixAutomaton<u8> = whole.iter().copied().collect();
        for other in &strings {
            let shift = rotations(whole).iter().position(|rotated| rotated == other);
            assert_eq!(rotation::shift(other, whole), shift);
            assert_eq!(rotation::is_rotation(other, whole), shift.is_some());
            assert_eq!(sequence::is_subsequence(other, whole), subsequences.contains(other));
            let shared = ranges(other.len()).find(|at| !occurrences(&other[at.clone()], whole).is_empty());
            assert_eq!(Some(automaton.longest_common_substring(other)), shared);
            assert_eq!(Some(suffix_array::longest_common_substring(other, whole)), shared);
        }
    }
}

#[test]
fn only_the_true_suffix_array_has_an_lcp_array() {
    let arrays = all_strings(&[0, 1, 2, 3, 4], 4);
    for text in all_strings(b"ab", 4) {
        for array in &arrays {
            let array = Vec::from_iter(array.iter().map(|&position| usize::from(position)));
            assert_eq!(
                suffix_array::lcp_array(&text, &array).is_ok(),
                array == suffix_array::suffix_array(&text)
            );
        }
    }
}

#[test]
fn common_prefixes() {
    assert_eq!(sequence::common_prefix::<u8>([]), b"");
    let strings = all_strings(b"ab", 3);
    for picks in all_strings(&Vec::from_iter(0..strings.len() as u8), 3).iter().skip(1) {
        let list = || picks.iter().map(|&pick| strings[usize::from(pick)].as_slice());
        let expected = strings.iter().rfind(|prefix| list().all(|string| string.starts_with(prefix)));
        assert_eq!(sequence::common_prefix(list()), expected.unwrap());
    }
}

#[test]
fn the_suffix_automaton_is_right_after_every_push() {
    let patterns = all_strings(b"abc", 3);
    for string in small_strings() {
        let mut automaton = SuffixAutomaton::new();
        for (&symbol, length) in string.iter().zip(0..) {
            assert_eq!(automaton.count(b""), length + 1);
            automaton.push(symbol);
        }
        let substrings: HashSet<_> = ranges(string.len()).map(|at| &string[at]).collect();
        assert_eq!(automaton.distinct_substrings(), substrings.len() as u64 - 1);
        assert_eq!(suffix_array::distinct_substrings(&string), substrings.len() as u64 - 1);
        for pattern in substrings.into_iter().chain(patterns.iter().map(Vec::as_slice)) {
            let count = occurrences(pattern, &string).len();
            assert_eq!((automaton.count(pattern), automaton.contains(pattern)), (count, count > 0));
        }
    }
}

#[test]
fn a_rearrangement_is_found_whenever_one_exists() {
    let sorted = |letters: &[u8]| {
        let mut letters = letters.to_vec();
        letters.sort();
        letters
    };
    let is_valid = |order: &[u8]| order.windows(2).all(|pair| pair[0].abs_diff(pair[1]) != 1);
    let strings = all_strings(b"abcdef", 6);
    let possible: HashSet<_> =
        strings.iter().filter(|order| is_valid(order)).map(|order| sorted(order)).collect();
    for letters in &strings {
        let order = rearrange::rearrange(letters);
        assert_eq!(order.is_some(), possible.contains(&sorted(letters)), "{letters:?}");
        assert!(order.is_none_or(|order| is_valid(&order) && sorted(&order) == sorted(letters)));
    }
}

#[test]
fn any_two_suffixes_have_their_common_prefix() {
    let mut random = fastrand::Rng::with_seed(1);
    let long = (0..70).map(|length| (0..length).map(|_| random.u8(..8) / 7).collect());
    for text in all_strings(b"ab", 8).into_iter().chain(long) {
        let prefixes = suffix_array::CommonPrefixes::new(&text);
        for first in 0..text.len() + 2 {
            for second in 0..text.len() + 2 {
                let suffixes = text.get(first..).zip(text.get(second..));
                let expected =
                    suffixes.map(|(one, other)| one.iter().zip(other).take_while(|(a, b)| a == b).count());
                assert_eq!(prefixes.length(first, second), expected, "{text:?} {first} {second}");
            }
        }
    }
}

#[test]
fn binary_search_finds_every_occurrence() {
    let patterns = &all_strings(b"abc", 3)[1..];
    for text in all_strings(b"ab", 8) {
        let suffixes = suffix_array::suffix_array(&text);
        for pattern in patterns {
            let mut found = suffixes[suffix_array::equal_range(pattern, &text, &suffixes)].to_vec();
            found.sort();
            assert_eq!(found, occurrences(pattern, &text));
        }
    }
}

#[test]
fn the_suffix_automatons_states_are_the_classes_of_substrings() {
    for text in all_strings(b"ab", 8) {
        let automaton = SuffixAutomaton::from_iter(text.clone());
        let ends =
            |part: &[u8]| Vec::from_iter(occurrences(part, &text).iter().map(|start| start + part.len()));
        // Each state's substrings. They are complete when it is reached, since edges lead forward.
        let mut classes = vec![Vec::new(); automaton.state_count()];
        classes[0].push(Vec::new());
        for state in automaton.states_by_length() {
            let class: Vec<Vec<u8>> = classes[state].clone();
            for (symbol, target) in automaton.edges(state) {
                classes[target].extend(class.iter().map(|part| [&part[..], &[symbol]].concat()));
            }
            assert!(class.iter().all(|part| ends(part) == ends(&class[0])));
            assert_eq!(automaton.occurrences(state), ends(&class[0]).len());
            assert_eq!(Some(automaton.length(state)), class.iter().map(Vec::len).max());
            let shorter = class.iter().min_by_key(|part| part.len()).unwrap().get(1..);
            let link =
                shorter.map(|part| classes.iter().position(|class| class.contains(&part.to_vec())).unwrap());
            assert_eq!(automaton.suffix_link(state), link);
        }
        assert_eq!(classes.concat().len() as u64, automaton.distinct_substrings() + 1);
        assert!(classes[automaton.last_state()].contains(&text));
    }
}
