//! `--wildcards`, `-E`, `-P`, `--first` and `--skip-bad-patterns`.

use crate::common::{Run, Sandbox};

/// Pieces of extended expressions, among them the odd ones that GNU grep gives a meaning.
const PIECES: [&str; 44] = [
    "a",
    "a",
    "b",
    "b",
    "c",
    "A",
    "ab",
    "-",
    " ",
    "1",
    ".",
    ".",
    "*",
    "+",
    "?",
    "|",
    "{2}",
    "{1,2}",
    "{,2}",
    "{2,}",
    "{x",
    "}",
    "]",
    "(a|ab)",
    "(b|)",
    "(ab)",
    "(c|b+)",
    "[ab]",
    "[^a]",
    "[]a]",
    "[^]b]",
    "[a-]",
    r"[\b]",
    "[a&&b]",
    "[[:alpha:]]",
    "[^[:space:]1]",
    "[[:upper:][:digit:]]",
    "[[.-.]c]",
    r"\w",
    r"\W",
    r"\s",
    r"\.",
    r"\{",
    r"\\",
];

#[test]
fn extended_expressions_agree_with_grep() {
    let sandbox = Sandbox::new();
    let mut random = fastrand::Rng::with_seed(1);
    let mut printed = 0;
    for round in 0..250 {
        let mut list = String::new();
        for _ in 0..random.usize(1..4) {
            list += random.choice(["", "", "", "^", r"\<", r"\b"]).unwrap();
            list += random.choice(&PIECES[..12]).unwrap();
            list.extend((0..random.usize(..5)).map(|_| random.choice(PIECES).unwrap()));
            list += random.choice(["\n", "\n", "\n", "$\n", "\\>\n"]).unwrap();
        }
        // grep's two matchers disagree about a repetition of nothing.
        if ["|*", "|+", "|?", "|{"].iter().any(|odd| list.contains(odd)) {
            continue;
        }
        let text = String::from_iter((0..600).map(|_| {
            random.choice(r"aaabbbcAB1- .]{x\&".chars().chain("\n\n".chars()).collect::<Vec<_>>()).unwrap()
        }));
        sandbox.write("list", &list).write("text", text);
        let flags = ["-n", "-ob", "-obi", "-vc", "-xn", "-ob"][round % 6];
        let arguments = ["-E", flags, "-f", "list", "text"];
        let expected = Run::of(sandbox.command("grep").env("LC_ALL", "C").args(arguments)).text();
        let mode: &[&str] = if round % 5 == 0 { &["find", "--raw", "--ascii"] } else { &["find"] };
        let found = Run::of(sandbox.command(env!("CARGO_BIN_EXE_strawl")).args(mode).args(arguments)).text();
        assert_eq!(found, expected, "{flags} {list}");
        printed += expected.lines().count();
    }
    assert!(printed > 3000, "{printed}");
}

#[test]
fn named_classes_know_unicode_unless_told_otherwise() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "Éa٣\u{2003}«\n");
    for (class, members) in
        [("alpha", "Éa٣"), ("upper", "É"), ("blank", "\u{2003}"), ("space", "\u{2003}"), ("punct", "«")]
    {
        sandbox.sh(&format!("strawl find -oE '[[:{class}:]]+' text")).prints(&format!("{members}\n"));
    }
    sandbox.sh("strawl find -xcE '[[:alnum:]]+[^[:graph:][:cntrl:][:lower:]][[:print:]]' text").prints("1\n");
    sandbox.sh("strawl find -oE --ascii '[[:alpha:]]+' text").prints("a\n");
}

#[test]
fn perl_expressions_mean_what_they_do_in_perl() {
    let cases = [
        (r"\<b\>", "b <b>", "<b>"),
        (r"\Qa.+ \E\d\Q(", "aa 1( a.+ 1(", "a.+ 1("),
        (r"a{b}|c{|d{}|e{2}", "a{b} c{ d{} ee", "a{b},c{,d{},ee"),
        (r"[\w-.]+", "a-b.c/d", "a-b.c,d"),
        (r"[.-\d]+", ".-1/", ".-1"),
        (r"[[(]x[])]", "[x) (x]", "[x),(x]"),
        (r"\[[^[\]]*]", "[[a*]]", "[a*]"),
        (r"[+--][~~][a&&]", ",~&", ",~&"),
        (r"[]-a][^]]", "^]^x", "]^"),
        (r"\141\e[\b\015]", "a\x1B\x08", "a\x1B\x08"),
        (r"(?x) a [ #] b  # as in C++", "a b a#b ab", "a b,a#b"),
        (r"[[:digit:]-]+\p{Greek}\x{21}", "1-2α!", "1-2α!"),
        (r"[a-z--[aeiou]]+", "strong", "str,ng"),
        (r"[\w&&\D][0[^\d]]", "11 a0", "a0"),
        (r"\b{start}a\++", "ba+ a++", "a++"),
    ];
    let sandbox = Sandbox::new();
    for (pattern, text, matches) in cases {
        let found = sandbox.write("list", pattern).write("text", text).sh("strawl find -oP -f list text");
        assert_eq!(found.text().trim_end().replace('\n', ","), matches, "{pattern}: {}", found.stderr);
    }
    for pattern in ["a*+a", "(ab){2}+", "[a]?+"] {
        sandbox.write("list", pattern).sh("strawl find -P -f list text").fails(&["line 1", "possessive"]);
    }
}

#[test]
fn a_bad_pattern_is_named_by_its_list_and_line() {
    let sandbox = Sandbox::new();
    sandbox.write("rules.csv", "rule,note\nf(x,open\nowl,bird\n").write("list", "owl\n(a)\\1\nf(x\n");
    sandbox.sh("strawl find -E -f list list").fails(&[
        "list: line 2",
        "backreferences",
        "--skip-bad-patterns",
    ]);
    sandbox.sh("strawl find -E --skip-bad-patterns -f list list").ends(
        0,
        "owl\n",
        &["list: line 2", "2 patterns"],
    );
    let row = sandbox.sh("strawl find -P --skip-bad-patterns --column rule -f rules.csv --json list").text();
    assert!(row.contains(r#""note":"bird""#), "{row}");
    sandbox.sh("strawl find -G a list").fails(&["-G", "-E"]);
    sandbox.sh("strawl find -E --edits 1 owl list").fails(&["-E", "--edits"]);
    sandbox.sh("strawl find --skip-bad-patterns owl list").fails(&["--skip-bad-patterns", "--wildcards"]);
    sandbox.sh("strawl compile -E -e 'o+' -o set; strawl find -P --set set list").fails(&["-P", "saved set"]);
}

#[test]
fn a_list_without_its_flag_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("stars", "*mimi*\nplain\n").write("rules", "^sshd\nport [0-9]+\n").write("text", "plain\n");
    sandbox.sh("strawl find -f stars text").ends(0, "plain\n", &["stars", "'*mimi*'", "--wildcards"]);
    sandbox.sh("strawl find -f rules text").ends(1, "", &["-E or -P"]);
    sandbox.sh("strawl find -F -f stars text").prints("plain\n");
    sandbox.sh("echo 'evil[.]example' > dotted; echo evil.example | strawl find -cE -f dotted").prints("1\n");
    sandbox.sh("echo evil.example | strawl find -cP --column 1 -f dotted").prints("1\n");
}

#[test]
fn statistics_name_the_patterns_that_cost_most() {
    let run = Sandbox::new().sh("seq 1000 1999 | strawl find -cP --stats -e '77\\d?x*$' -e 'never\\d'");
    run.ends(0, "19\n", &["costly: ", "on 19 candidates: 77"]);
}

#[test]
fn the_first_pattern_is_that_of_the_whole_record() {
    let sandbox = Sandbox::new();
    sandbox.write("agents.jsonl", "{\"a\":\"Chrome\",\"b\":\"Edge Edge\"}\n{\"a\":\"Chrome\"}\n");
    for rule in ["-F", "-P", "--wildcards", "--edits 1"] {
        let search =
            format!("strawl find {rule} --first --tally --docs jsonl -e Edge -e Chrome agents.jsonl");
        sandbox.sh(&search).prints("2\tEdge\n1\tChrome\n");
    }
}

#[test]
fn an_empty_match_only_selects() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "a\n\nax\n").write("t.csv", "name\na\nax\n");
    sandbox.sh("strawl find -cE 'x*' text; strawl find -oE 'x*' text").prints("3\nx\n");
    sandbox.sh("strawl find -E --tally -e 'x*' -e '^$' text").prints("1\tx*\n");
    sandbox.sh("strawl replace -E -e 'x*' --with _ text").prints("a\n\na_\n");
    sandbox.sh("strawl replace -E -e 'x*' --with _ --field name t.csv").prints("name\na\na_\n");
}

#[test]
fn a_line_is_matched_whole_across_pieces_and_threads() {
    let sandbox = Sandbox::new();
    sandbox.write("text", format!("a{}b\nb a\n", "-".repeat(3 << 20)) + &"a-b\nc\n".repeat(100_000));
    for flags in ["-j1 -E -e '^a.*b$'", "-j3 --wildcards -e 'a*b'"] {
        sandbox
            .sh(&format!("strawl find -c {flags} text; cat text | strawl find --count-matches {flags}"))
            .prints("100001\n100001\n");
        sandbox.sh(&format!("strawl replace {flags} --with X text | wc -c")).prints("400006\n");
    }
}

#[test]
fn many_matches_in_a_long_line_are_listed_without_reading_it_again_for_each() {
    let sandbox = Sandbox::new();
    let run = "a".repeat(50_000);
    sandbox.write("text", format!("{run}\nc{run}b\n{run}\n"));
    for syntax in ["-E", "-P"] {
        sandbox.sh(&format!("strawl find --count-matches {syntax} 'a.*b|a' text")).prints("100001\n");
        sandbox.sh(&format!("strawl find -c --min-distinct 2 {syntax} -e 'a.*b|a' -e c text")).prints("1\n");
    }
}

#[test]
fn smart_case_ignores_case_unless_a_pattern_has_a_capital() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "Todo!\n");
    for (arguments, count) in [("todo", 1), ("-e todo -e X", 0), (r"-P 'tod\p{Ll}\W'", 1), ("-E 'T?O'", 0)] {
        sandbox.sh(&format!("strawl find -cS {arguments} text")).ends(1 - count, &format!("{count}\n"), &[]);
    }
}
