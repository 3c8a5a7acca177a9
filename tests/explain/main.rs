//! `strawl explain`, in a terminal and in a browser.

#![cfg(feature = "cli")]

mod browser;
#[path = "../common/mod.rs"]
mod common;

use common::Sandbox;

#[test]
fn a_terminal_gets_each_step_with_its_board() {
    let text = Sandbox::new().sh("strawl explain kmp aab aaab").text();
    let fall_back = "\
10. \"aa\" has the border \"a\", so the pattern slides by 1 and keeps it without comparing again.
   index    0  1  2  3
   text     a  a  a  b
   pattern     a  a  b
   border      0 (1) 0

11. \"a\" at 2 matches \"a\", so the match grows to \"aa\".
   index    0  1  2  3
   text     a  a [a] b
                  =
   pattern     a [a] b
   border      0  1  0
";
    assert!(text.contains(fall_back), "{text}");
    assert!(text.ends_with("Found at: 1\nComparisons: KMP 8 (3 to prepare), naive search 6\n"), "{text}");
}

#[test]
fn each_algorithm_ends_with_its_answer_and_its_cost() {
    let sandbox = Sandbox::new();
    for (arguments, ending) in [
        ("naive aab aaab", "Found at: 1\nComparisons: naive search 6, text characters reached 4"),
        ("z aab aaab", "Found at: 1\nComparisons: Z algorithm 8 (3 to prepare), naive search 6"),
        ("z abc ab", "Found: nothing\nComparisons: Z algorithm 2 (2 to prepare), naive search 0"),
        ("rabin-karp ab bab --base 1", "Found at: 1\nComparisons: Rabin-Karp 5, naive search 3"),
        (
            "aho-corasick ab b ab",
            "Found: \"ab\" at 0, \"b\" at 1\nComparisons: Aho-Corasick 6 (4 to prepare), naive search for each 4",
        ),
        ("trie to tea to", "Words: \"to\", \"tea\", \"to\"\nCharacters stored: trie 4, plain list 7"),
        (
            "completion to=7 tea=3 ten=9 t -k 1",
            "Completions: \"ten\" 9\nStates visited: heaviest first 3, listing every word 5",
        ),
        (
            "longest-prefix '*' 10 1011 1010",
            "Longest prefix: \"10*\"\nBits compared: binary trie 4, trying every prefix 6",
        ),
        ("xor-max 1 2 3", "Greatest: 1 XOR 2 = 3\nBits compared: binary trie 6, trying every pair 6"),
        ("suffix-array aaaa", "Longest repeat: \"aaa\"\nComparisons: suffix array 3, naive methods 6"),
        ("manacher aaaa", "Longest: \"aaaa\" at 0\nComparisons: Manacher 3, growing every centre 6"),
        (
            "suffix-automaton abb",
            "Different substrings: 5\nStates: suffix automaton 5, trie of all suffixes 6",
        ),
    ] {
        sandbox.sh(&format!("strawl explain {arguments} | tail -2")).prints(&format!("{ending}\n"));
    }
    sandbox
        .sh("strawl explain aho-corasick she he x | grep '^state 3'")
        .prints("state 3 \"she\": a word ends here, failure link -> 5\n");
}

#[test]
fn invisible_characters_are_named() {
    let text = Sandbox::new().sh("strawl explain trie $'\\e \\t\\001\u{202E}\u{301}\u{9B}'").text();
    assert!(text.contains("Words: \"U+001B␣\\tU+0001U+202EU+0301U+009B\""), "{text}");
    assert!(text.chars().all(|c| c == '\n' || !c.is_control()));
}

#[test]
fn input_is_drawn_up_to_the_limit_and_refused_past_it() {
    let sandbox = Sandbox::new();
    for (arguments, limit) in [
        ("kmp a %", 80),
        ("z % a", 32),
        ("manacher %", 80),
        ("trie %", 48),
        ("aho-corasick % a", 48),
        ("suffix-automaton %", 20),
        ("suffix-array a %", 12),
        ("completion %=1 a", 48),
        ("edit-distance a %", 12),
    ] {
        let run = |length| {
            sandbox.sh(&format!("strawl explain {} --html page", arguments.replace('%', &"é".repeat(length))))
        };
        run(limit + 1).fails(&["too long to draw", &format!("the limit is {limit}")]);
        assert!(!sandbox.path("page").exists());
        run(limit).prints("");
        std::fs::remove_file(sandbox.path("page")).unwrap();
    }
    sandbox.sh("strawl explain kmp '' a").fails(&["the pattern is empty"]);
    sandbox.sh("strawl explain completion a=0 a").fails(&["'a=0'", "from 1 to 9999"]);
    sandbox.sh("strawl explain completion a a -k 0").fails(&["at least 1"]);
    sandbox.sh("strawl explain longest-prefix 10.0/8 1").fails(&["'10.0/8'", "zeros and ones"]);
    sandbox.sh("strawl explain longest-prefix 10101010101010101 1").fails(&["17 bits"]);
    sandbox.sh("strawl explain xor-max 1").fails(&["two numbers"]);
    sandbox.sh("strawl explain xor-max {1..9}").fails(&["the limit is 8"]);
    sandbox.sh("strawl explain aho-corasick text").fails(&["one or more patterns"]);
    sandbox.sh("strawl explain rabin-karp a a --modulus 0").fails(&["--modulus"]);
    sandbox.sh("strawl explain kmp a a --html absent/page").fails(&["absent/page: "]);
}

#[test]
fn input_adds_no_markup() {
    let sandbox = Sandbox::new();
    let tags =
        |word| sandbox.sh(&format!("strawl explain trie '{word}' --html -")).text().matches('<').count();
    assert!(tags("plain") > 0);
    assert_eq!(tags("</script><!--<img>"), tags("plain"));
}

#[test]
fn the_base_is_shown_as_it_was_given() {
    let text = Sandbox::new().sh("strawl explain rabin-karp ab bab --base 256").text();
    assert!(text.contains("In base 256 and modulo 101") && text.contains("× 256 −"), "{text}");
}
