//! The classic algorithms against brute force, and `strawl analyze`.

#[cfg(feature = "cli")]
mod analyze;
#[cfg(feature = "cli")]
#[path = "../common/mod.rs"]
mod common;
mod distance;
mod hashing;
mod searches;
mod strings;
mod tries;

/// Every string over `alphabet` of up to `longest` symbols, the empty one first.
fn all_strings(alphabet: &[u8], longest: usize) -> Vec<Vec<u8>> {
    let mut strings = vec![Vec::new()];
    let mut next = 0;
    while strings[next].len() < longest {
        let stem = strings[next].clone();
        strings.extend(alphabet.iter().map(|&symbol| [&stem[..], &[symbol]].concat()));
        next += 1;
    }
    strings
}

/// Where `pattern` occurs, by the definition.
fn occurrences(pattern: &[u8], text: &[u8]) -> Vec<usize> {
    (0..=text.len()).filter(|&start| text[start..].starts_with(pattern)).collect()
}

#[test]
fn all_strings_are_all() {
    assert_eq!(all_strings(b"ab", 2), [&b""[..], b"a", b"b", b"aa", b"ab", b"ba", b"bb"]);
}

/// Recursion as deep as the input, or quadratic time, would not get through this.
#[test]
fn long_periodic_input_needs_little_stack() {
    use strawl::classic::*;
    let work = || {
        let text = vec![b'a'; 300_000];
        let half = &text[..150_000];
        assert_eq!(kmp::find_iter(half, &text).count(), 150_001);
        assert_eq!(z::find_iter(half, &text).count(), 150_001);
        assert_eq!(aho_corasick::AhoCorasick::new([half]).find_iter(&text).count(), 150_001);
        assert_eq!(rabin_karp::find(&[half, b"b"].concat(), &text), None);
        assert_eq!(periodicity::periods(&text).len(), 300_000);
        assert_eq!(manacher::longest_palindrome(&text), 0..300_000);
        assert_eq!(rotation::least_rotation(&[&text, &b"b"[..], &text].concat()), 300_001);
        let automaton: suffix_automaton::SuffixAutomaton<u8> = text.iter().copied().collect();
        assert_eq!(automaton.count(half), 150_001);
        let mut trie = trie::Trie::new();
        trie.insert(&text);
        assert!(trie.clone().words(half).eq([(text.clone(), 1)]));
        assert!(trie.remove(&text));
        assert_eq!(edit_distance::script(&[b"x", half, b"y"].concat(), half).len(), 2);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
