//! What a lesson shows must be true of its input, for every small input.

use std::collections::BTreeSet;

use super::*;
use crate::explain::graph::Graph;
use crate::explain::lesson::{Kind, Lesson, Mark};
use crate::explain::text::quote;

fn strings(longest: usize) -> Vec<Vec<char>> {
    let spell =
        |length, bits: usize| (0..length).map(|at| if bits >> at & 1 == 0 { 'a' } else { 'b' }).collect();
    (1..=longest).flat_map(|length| (0..1 << length).map(move |bits| spell(length, bits))).collect()
}

/// Marks lie on cells, the counters never fall, and marked symbols in one column agree or differ
/// as their marks say.
fn check(lesson: &Lesson) {
    assert!(
        lesson.steps.is_sorted_by_key(|step| step.count) && lesson.steps.is_sorted_by_key(|step| step.naive)
    );
    for step in &lesson.steps {
        assert!(
            step.rows.iter().all(|row| row.marks.iter().all(|mark| mark.0 < row.cells.len())),
            "{}",
            step.sentence
        );
        let symbols: Vec<_> = step.rows.iter().filter(|row| row.kind == Kind::Symbols).collect();
        if let [upper, lower] = symbols[..]
            && upper.label != "number"
        {
            for &(cell, mark) in &lower.marks {
                let equal = lower.cells[cell] == upper.cells[lower.offset + cell];
                assert_eq!(equal, mark != Mark::Differ, "{}", step.sentence);
            }
        }
    }
}

#[test]
fn searches_show_what_is_there() {
    for pattern in &strings(4) {
        for text in &strings(6) {
            let starts: Vec<_> =
                crate::classic::naive::find_iter(pattern, text).map(|at| at.to_string()).collect();
            let result = if starts.is_empty() {
                "Found: nothing".into()
            } else {
                format!("Found at: {}", starts.join(", "))
            };
            let baseline = naive(pattern, text);
            check(&baseline);
            assert_eq!(baseline.next.result, result);
            for lesson in [kmp(pattern, text), z(pattern, text), rabin_karp(2, 3, pattern, text).unwrap()] {
                check(&lesson);
                assert_eq!((&lesson.next.result, lesson.next.naive), (&result, baseline.next.count));
            }
            for lesson in [kmp(pattern, text), z(pattern, text)] {
                assert!(lesson.next.count - lesson.meter.preparation <= 2 * text.len());
                assert!(lesson.meter.preparation <= 2 * pattern.len());
            }
            // The playground's race says so.
            let (by_kmp, by_z) = (kmp(pattern, text).next.count, z(pattern, text).next.count);
            assert!(by_z == by_kmp || by_z < by_kmp && !text.ends_with(pattern));
            let lesson = suffix_array(Some(pattern), text);
            check(&lesson);
            assert!(lesson.next.result.starts_with(&format!("{result}. ")), "{}", lesson.next.result);
        }
    }
}

#[test]
fn the_edits_that_are_read_off_are_as_many_as_the_distance() {
    for (from, to) in strings(4).iter().flat_map(|from| strings(4).into_iter().map(move |to| (from, to))) {
        let (lesson, distance) =
            (edit_distance(from, &to, false), crate::classic::edit_distance::distance(from, &to));
        check(&lesson);
        assert_eq!(lesson.next.result, format!("Distance: {distance}"));
        let last = &lesson.steps.last().unwrap().sentence;
        assert_eq!(
            ["insert", "delete", "replace"].map(|word| last.matches(word).count()).iter().sum::<usize>(),
            distance
        );
    }
    assert!(
        edit_distance(&['a', 'b'], &['b', 'a'], true).steps.last().unwrap().sentence.contains("1 edit: swap")
    );
}

#[test]
fn the_filter_lesson_finds_every_occurrence() {
    let texts = ["aabbababbcaaa", "b", "é aé"];
    let words: Vec<String> =
        strings(3).iter().map(String::from_iter).chain(["é".into(), "aaaaba".into()]).collect();
    // From nine patterns on, some share a group.
    let lists = (1..=12).flat_map(|count| words.windows(count));
    for (list, text) in lists.flat_map(|list| texts.map(|text| (list, text))) {
        let lesson = filter(list, text).unwrap();
        check(&lesson);
        let occurs = |word: &String, at: usize| text.as_bytes()[at..].starts_with(word.as_bytes());
        let pairs = (0..text.len()).flat_map(|at| list.iter().map(move |word| (word, at)));
        let expected: BTreeSet<_> = pairs
            .filter(|&(word, at)| occurs(word, at))
            .map(|(word, at)| format!("{} at byte {at}", quote(&Vec::from_iter(word.chars()))))
            .collect();
        let listed = lesson.next.result.strip_prefix("Found: ").unwrap().split(", ");
        assert_eq!(BTreeSet::from_iter(listed.filter(|&it| it != "nothing").map(String::from)), expected);
    }
}

#[test]
fn failure_links_lead_to_the_longest_suffix() {
    let (patterns, text) = (strings(4), Vec::from_iter("aabbababbcaaa".chars()));
    for first in &patterns {
        for second in &patterns {
            let lesson = aho_corasick(&[first.clone(), second.clone()], &text);
            check(&lesson);
            let graph = &lesson.graph;
            for (node, state) in graph.nodes.iter().zip(0..).skip(1) {
                let suffixes = graph
                    .nodes
                    .iter()
                    .map(|other| &other.string[..])
                    .filter(|other| node.string[1..].ends_with(other));
                assert_eq!(
                    graph.link_of(state).map(|link| graph.string(link)),
                    suffixes.max_by_key(|suffix| suffix.len())
                );
            }
        }
    }
}

/// What the drawn edges spell. No two states may be drawn in one place.
fn paths(graph: &Graph) -> BTreeSet<Vec<char>> {
    assert_eq!(
        BTreeSet::from_iter(graph.nodes.iter().map(|node| (node.column, node.row))).len(),
        graph.nodes.len()
    );
    let (mut stack, mut spelled) = (vec![(0, Vec::new())], BTreeSet::new());
    while let Some((state, path)) = stack.pop() {
        stack.extend(
            graph.leaving(state).filter_map(|arrow| Some((arrow.to, [&path[..], &[arrow.symbol?]].concat()))),
        );
        spelled.insert(path);
    }
    spelled
}

#[test]
fn drawn_graphs_spell_the_substrings() {
    for text in &strings(8) {
        let substrings: BTreeSet<_> =
            (0..=text.len()).flat_map(|end| (0..=end).map(move |start| text[start..end].to_vec())).collect();
        let suffixes: Vec<_> = (0..text.len()).map(|start| text[start..].to_vec()).collect();
        for lesson in [suffix_automaton(text), trie(&suffixes)] {
            check(&lesson);
            assert_eq!(paths(&lesson.graph), substrings);
        }
        let lesson = manacher(text);
        check(&lesson);
        let longest = crate::classic::manacher::longest_palindrome(text);
        assert_eq!(
            lesson.next.result,
            format!("Longest: {} at {}", quote(&text[longest.clone()]), longest.start)
        );
        assert!(lesson.steps.iter().all(|step| step.count <= step.naive));
    }
}

#[test]
fn the_drawn_suffix_array_is_sorted_and_has_its_common_prefixes() {
    for text in &strings(8) {
        let lesson = suffix_array(None, text);
        check(&lesson);
        let rows = lesson.steps.last().unwrap().rows.iter().filter(|row| row.kind == Kind::Suffix);
        let mut starts = Vec::from_iter(0..text.len());
        starts.sort_by_key(|&start| &text[start..]);
        let mut above = &text[..0];
        assert_eq!(rows.clone().count(), starts.len());
        for (row, start) in rows.zip(starts) {
            let suffix = &text[start..];
            let shared = (0..=above.len()).rfind(|&length| suffix.starts_with(&above[..length])).unwrap();
            assert_eq!(row.cells[..2], [start.to_string(), shared.to_string()]);
            assert_eq!(row.cells[2..].concat(), String::from_iter(suffix));
            above = suffix;
        }
    }
}

#[test]
fn the_binary_trie_lessons_end_with_the_true_answer() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let mut bits = |least| {
            Vec::from_iter((0..random.usize(least..6)).map(|_| if random.bool() { '1' } else { '0' }))
        };
        let (prefixes, address) = ([bits(0), bits(1), bits(1), bits(2)], bits(1));
        let lesson = longest_prefix(&prefixes, &address);
        check(&lesson);
        let longest = prefixes.iter().filter(|prefix| address.starts_with(prefix)).max_by_key(|it| it.len());
        let expected = longest.map_or("none".into(), |prefix| quote(&[&prefix[..], &['*']].concat()));
        assert_eq!(lesson.next.result, format!("Longest prefix: {expected}"));

        let top = random.choice([0, 3, 31, 255]).unwrap();
        let numbers = Vec::from_iter((0..random.usize(2..=8)).map(|_| random.u8(..=top)));
        let lesson = xor_max(&numbers);
        check(&lesson);
        let greatest = numbers.iter().flat_map(|one| numbers.iter().map(move |other| one ^ other)).max();
        assert!(lesson.next.result.ends_with(&format!(" = {}", greatest.unwrap())), "{numbers:?}");
    }
}

#[test]
fn the_completions_are_the_heaviest_words() {
    let (mut random, words) = (fastrand::Rng::with_seed(1), strings(3));
    for _ in 0..500 {
        let entries =
            Vec::from_iter((0..6).map(|_| (random.choice(&words).unwrap().clone(), random.usize(1..5))));
        let (prefix, count) = (&random.choice(&words).unwrap()[1..], random.usize(1..5));
        let lesson = completion(&entries, prefix, count);
        check(&lesson);
        let weight =
            |word: &Vec<char>| entries.iter().filter(|it| it.0 == *word).map(|it| it.1).sum::<usize>();
        let mut expected =
            Vec::from_iter(words.iter().filter(|word| word.starts_with(prefix) && weight(word) > 0));
        expected.sort_by_key(|word| (std::cmp::Reverse(weight(word)), *word));
        let listed = Vec::from_iter(
            expected.iter().take(count).map(|word| format!("{} {}", quote(word), weight(word))),
        );
        let listed = if listed.is_empty() { "none".into() } else { listed.join(", ") };
        assert_eq!(lesson.next.result, format!("Completions: {listed}"));
        assert!(lesson.next.count <= lesson.next.naive);
    }
}
