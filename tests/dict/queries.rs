//! What the queries print, and how they exit.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use strawl::dict::Dictionary;

use crate::common::{STRAWL, Sandbox};

fn words() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.sh(r#"strawl dict build -o d "$REPO/examples/dict/words.tsv""#).prints("");
    sandbox
}

#[test]
fn each_query_as_rows_and_as_json() {
    let cases = [
        ("get d tea in", "tea\t90\nin\t2100\n", r#"{"key":"tea","weight":90}"#),
        ("count d the", "4\n", r#"{"prefix":"the","count":4}"#),
        ("complete d te -k 2", "team\t120\ntea\t90\n", r#"{"key":"team","weight":120}"#),
        ("complete d innate --nearest", "inner\t45\ninn\t12\n", r#"{"key":"inner","weight":45}"#),
        ("complete d recy --fuzzy 1", "receive\t60\nrecipe\t30\n", r#"{"key":"receive","weight":60}"#),
        (
            "fuzzy d tean -d 1",
            "team\t1\t120\ntea\t1\t90\nten\t1\t80\n",
            r#"{"key":"team","distance":1,"weight":120}"#,
        ),
        ("prefixes d inns", "in\t2100\ninn\t12\n", r#"{"key":"in","weight":2100}"#),
        ("conflicts d", "in\tinn\ninn\tinner\ntea\tteam\nthe\tthen\n", r#"{"key":"in","next":"inn"}"#),
        ("list d rec", "receive\t60\nrecipe\t30\n", r#"{"key":"receive","weight":60}"#),
    ];
    let sandbox = words();
    for (query, rows, first_object) in cases {
        sandbox.sh(&format!("strawl dict {query}")).prints(rows);
        sandbox.sh(&format!("strawl dict {query} --json | head -1")).prints(&format!("{first_object}\n"));
    }
}

#[test]
fn nothing_found_is_1_and_an_error_is_2() {
    let sandbox = words();
    for query in ["get d te", "complete d x", "fuzzy d xxxxx", "prefixes d t", "list d x"] {
        sandbox.sh(&format!("strawl dict {query}")).ends(1, "", &[]);
    }
    sandbox.sh("strawl dict count d x").ends(1, "0\n", &[]);
    sandbox.sh(r"printf 'x\ntea\n' | strawl dict get d").ends(1, "tea\t90\n", &[]);
    sandbox.sh("echo a | strawl dict build -o one && strawl dict conflicts one").ends(1, "", &[]);
    sandbox.sh("strawl dict fuzzy d tea -d 4").fails(&["0..=3"]);
    sandbox.sh("head -c 200 d > cut; strawl dict list cut").fails(&["cut: ", "truncated"]);
}

#[test]
fn a_stream_of_queries_is_answered_line_by_line() {
    let sandbox = words();
    let mut command = sandbox.command(STRAWL);
    command.args(["dict", "complete", "d", "-k", "1"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut queries = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    for (query, expected) in [("i\n", &["in\t2100"][..]), ("x\r\n", &[]), ("\n", &["the\t5000"])] {
        queries.write_all(query.as_bytes()).unwrap();
        assert_eq!(answers.by_ref().take_while(|line| !line.is_empty()).collect::<Vec<_>>(), expected);
    }
    drop(queries);
    assert!(child.wait().unwrap().success());

    sandbox.sh(r"printf 'tex\nxxxx\n' | strawl dict fuzzy d -k 1 -d 1 --json").prints(concat!(
        r#"{"query":"tex","results":[{"key":"tea","distance":1,"weight":90}]}"#,
        "\n",
        r#"{"query":"xxxx","results":[]}"#,
        "\n"
    ));
}

#[test]
fn ignored_case_keeps_the_spelling() {
    let sandbox = Sandbox::new();
    sandbox
        .write("list", "Москва\t9\nМОСКВА\t1\niPhone\t5\n")
        .sh("strawl dict build -i -o d list")
        .prints("");
    sandbox.sh("strawl dict get d IPHONE; strawl dict complete d мОС").prints("iPhone\t5\nМосква\t10\n");
    sandbox.sh("strawl dict fuzzy d МАСКВА; strawl dict count d IP").prints("Москва\t1\t10\n1\n");
}

/// The file was built with `-i` from `Key 1` to `Key 300`, each weighing its number squared, and
/// the two keys at the end.
#[test]
fn a_file_of_format_version_1_still_answers() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/saved/dictionary-v1.strawl");
    let dictionary = Dictionary::open(path).unwrap();
    dictionary.verify().unwrap();
    assert_eq!((dictionary.len(), dictionary.count("KEY 2")), (302, 111));
    assert!((1..=300).all(|number| dictionary.get(format!("key {number}")) == Some(number * number)));
    let heaviest: Vec<_> = dictionary.complete("", 4).into_iter().map(|entry| entry.into_key()).collect();
    assert_eq!(heaviest, ["Санкт-Петербург", "Key 300", "Key 299", "Key 298"].map(str::as_bytes));
    assert_eq!(dictionary.fuzzy("санкт петербург", 1, 9).unwrap()[0].weight(), u64::MAX);
    assert_eq!(dictionary.get(b"\0\xFF"), Some(1));
}
