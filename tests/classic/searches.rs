use strawl::classic::aho_corasick::AhoCorasick;
use strawl::classic::hash::Polynomial;
use strawl::classic::{kmp, naive, rabin_karp, z};

use crate::{all_strings, occurrences};

#[test]
fn every_search_finds_every_occurrence() {
    let colliding = Polynomial::new(1, 2).unwrap();
    for (alphabet, pattern_length, text_length) in [(&b"ab"[..], 5, 9), (b"\0a\xFF", 3, 6)] {
        let texts = all_strings(alphabet, text_length);
        for pattern in &all_strings(alphabet, pattern_length) {
            let built = kmp::Kmp::new(pattern.clone());
            for text in &texts {
                let expected = occurrences(pattern, text);
                let all: [Vec<usize>; 6] = [
                    naive::find_iter(pattern, text).collect(),
                    kmp::find_iter(pattern, text).collect(),
                    built.find_iter(text).collect(),
                    z::find_iter(pattern, text).collect(),
                    rabin_karp::find_iter(pattern, text).collect(),
                    rabin_karp::find_iter_with(colliding, pattern, text).collect(),
                ];
                assert!(all.iter().all(|found| *found == expected), "{pattern:?} in {text:?}: {all:?}");
                let first =
                    [naive::find, kmp::find, z::find, rabin_karp::find].map(|find| find(pattern, text));
                assert_eq!(first, [expected.first().copied(); 4]);
                assert_eq!(built.find(text), first[0]);
            }
        }
    }
}

#[test]
fn a_stream_may_be_cut_anywhere() {
    for pattern in all_strings(b"ab", 3) {
        let kmp = kmp::Kmp::new(pattern);
        for text in all_strings(b"ab", 6) {
            for cut in 0..=text.len() {
                let (mut stream, mut found) = (kmp.stream(), Vec::new());
                for piece in [&text[..cut], &[], &text[cut..]] {
                    stream.feed(piece, |start| found.push(start as usize));
                }
                assert_eq!(found, occurrences(kmp.pattern(), &text));
            }
        }
    }
}

#[test]
fn z_values_are_common_prefixes() {
    let strings = all_strings(b"ab", 7);
    for pattern in &strings {
        for text in &strings {
            let agreement = |start| (0..=pattern.len()).rfind(|&n| text[start..].starts_with(&pattern[..n]));
            let expected: Vec<usize> = (0..text.len()).filter_map(agreement).collect();
            assert_eq!(z::z_values(pattern, text), expected);
        }
        assert_eq!(z::z_array(pattern), z::z_values(pattern, pattern));
    }
}

fn check_automaton(patterns: &[&Vec<u8>], texts: &[Vec<u8>]) {
    let automaton = AhoCorasick::new(patterns);
    for text in texts {
        let mut expected = Vec::new();
        for (number, pattern) in patterns.iter().enumerate() {
            expected
                .extend(occurrences(pattern, text).into_iter().map(|at| (at + pattern.len(), at, number)));
        }
        expected.sort();
        let found: Vec<_> =
            automaton.find_iter(text).map(|hit| (hit.end(), hit.start(), hit.pattern())).collect();
        assert_eq!(found, expected, "{patterns:?} in {text:?}");
        let counts = Vec::from_iter(patterns.iter().map(|pattern| occurrences(pattern, text).len()));
        assert_eq!(automaton.counts(text), counts);
    }
    check_states(&automaton, patterns);
}

/// The links, the table and the patterns of each state are what their definitions say.
fn check_states(automaton: &AhoCorasick<u8>, patterns: &[&Vec<u8>]) {
    let mut strings = vec![Vec::new(); automaton.state_count()];
    let order = automaton.states_by_depth();
    for &state in &order {
        for (symbol, child) in automaton.edges(state) {
            strings[child] = [&strings[state][..], &[symbol]].concat();
        }
    }
    assert!(order.len() == strings.len() && order.is_sorted_by_key(|&state| strings[state].len()));
    let longest_suffix =
        |string: &[u8]| order.iter().copied().rfind(|&state| string.ends_with(&strings[state]));
    let table = automaton.transitions(b"bax");
    for (state, string) in strings.iter().enumerate() {
        assert_eq!(automaton.failure_link(state), string.get(1..).and_then(longest_suffix));
        assert_eq!(
            table[state],
            b"bax".map(|next| longest_suffix(&[&string[..], &[next]].concat()).unwrap())
        );
        let mut ending = Vec::from_iter((0..patterns.len()).filter(|&at| string.ends_with(patterns[at])));
        ending.sort_by_key(|&at| std::cmp::Reverse(patterns[at].len()));
        assert_eq!(Vec::from_iter(automaton.patterns_ending(state)), ending);
    }
}

#[test]
fn aho_corasick_finds_every_pattern_in_order() {
    let (patterns, texts) = (all_strings(b"ab", 3), all_strings(b"ab", 5));
    check_automaton(&[], &texts);
    for first in &patterns {
        for second in &patterns {
            patterns.iter().for_each(|third| check_automaton(&[first, second, third], &texts));
        }
    }
    let (mut random, patterns) = (fastrand::Rng::with_seed(1), all_strings(b"abc", 5));
    for _ in 0..300 {
        let chosen: Vec<_> = (0..random.usize(..40)).filter_map(|_| random.choice(&patterns)).collect();
        check_automaton(&chosen, &[(0..200).map(|_| random.u8(b'a'..=b'd')).collect()]);
    }
}
