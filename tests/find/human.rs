//! `--normalize`, `--ignore-accents`, `--ignore-spacing`, `--unspaced-words` and `--keep-case`.

use crate::common::Sandbox;

#[test]
fn spacing_stops_at_a_line_but_not_within_a_value() {
    let sandbox = Sandbox::new();
    sandbox
        .write("text", "New\nYork\nNew \t York\r\n  New York\n")
        .write("t.csv", "id,city\n1,\"New\r\n York\"\n");
    sandbox.sh("strawl find -n --ignore-spacing 'New  York' text").prints("3:New \t York\r\n4:  New York\n");
    sandbox.sh("strawl find -xc --ignore-spacing 'New York' text").prints("1\n");
    sandbox
        .sh("strawl replace --ignore-spacing -e 'New York' --with NY text")
        .prints("New\nYork\nNY\r\n  NY\n");
    sandbox.sh("strawl find -xc --field city --ignore-spacing 'New York' t.csv").prints("1\n");
    sandbox
        .sh("strawl replace --field city --ignore-spacing -e 'New York' --with NY t.csv")
        .prints("id,city\n1,\"NY\"\n");
}

#[test]
fn a_cr_is_white_space_unless_it_ends_a_line() {
    let sandbox = Sandbox::new();
    sandbox.sh(r"printf 'a\r\nb\0' | strawl find -zc --ignore-spacing 'a b'").prints("1\n");
    let replace =
        |text: &str| sandbox.write("t", text).sh("strawl replace --ignore-spacing -e 'a ' --with X t");
    replace("a\rb a \r\na\r\n").prints("Xb X\r\na\r\n");
    replace("a\rb a b\r").prints("a\rb Xb\r");
}

#[test]
fn the_flags_belong_to_a_saved_set() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "Jose\u{301} JOSE jose\n");
    sandbox
        .sh("strawl compile -i --ignore-accents -e José -o set; strawl find --tally --set set text")
        .prints("3\tJosé\n");
    sandbox.sh("strawl find -ob -m1 --normalize --set set text").prints("0:Jose\u{301}\n7:JOSE\n12:jose\n");
    sandbox.sh("strawl find --ignore-spacing --set set text").fails(&["--ignore-spacing", "contradicts"]);
    sandbox.sh("strawl find --normalize --indicators a.example text").fails(&["--normalize", "--indicators"]);
}

#[test]
fn a_replacement_keeps_the_case_in_text_and_in_fields() {
    let sandbox = Sandbox::new();
    sandbox
        .write("table", "ete\tsummer\n")
        .write("t.jsonl", "{\"a\":\"\\u00c9t\\u00e9 \\u00c9T\\u00c9 ete\"}\n");
    let replace = "strawl replace --keep-case --ignore-accents --table table";
    sandbox.sh(&format!("echo Été ÉTÉ ete | {replace}")).prints("Summer SUMMER summer\n");
    sandbox.sh(&format!("{replace} --field a t.jsonl")).prints("{\"a\":\"Summer SUMMER summer\"}\n");
}

#[test]
fn threads_pipes_and_line_lengths_do_not_change_the_matches() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    let words =
        ["São Paulo", "Sa\u{303}o\u{A0} Paulo", "Sao \t Paulo\u{323}\u{301}", "SaoPaulo", "Sao Paula"];
    let chosen: Vec<_> = (0..200_000).map(|_| random.usize(..words.len())).collect();
    let expected: String =
        chosen.iter().filter(|&&word| word < 3).map(|&word| format!("{}\n", words[word])).collect();
    for between in ["\n", "  "] {
        sandbox.write("big", chosen.iter().map(|&word| words[word]).collect::<Vec<_>>().join(between));
        for input in ["-j1 big", "-j3 big", "< <(cat big)"] {
            let run =
                sandbox.sh(&format!("strawl find -o --ignore-accents --ignore-spacing 'Sao Paulo' {input}"));
            assert!(run.text() == expected, "{between:?} {input}");
        }
    }
}

#[test]
fn a_dictionary_completes_without_accents_and_keeps_its_spellings() {
    let sandbox = Sandbox::new();
    sandbox.write("words", "José\t5\nJose\u{301}\t1\njosef\t3\nStraße\t2\nﬁn\t1\n");
    sandbox
        .sh("strawl dict build -i --ignore-accents -o d words; strawl dict complete d jose")
        .prints("José\t6\njosef\t3\n");
    for dictionary in ["d", "\"$REPO/tests/saved/dictionary-v2.strawl\""] {
        let script = format!(
            "strawl verify {dictionary} > /dev/null && strawl dict list {dictionary} && strawl dict complete {dictionary} STRASS"
        );
        sandbox.sh(&script).prints("ﬁn\t1\nJosé\t6\njosef\t3\nStraße\t2\nStraße\t2\n");
    }
    sandbox.sh("strawl dict build --normalize -o d words; strawl dict complete d Jose").ends(1, "", &[]);
}

#[test]
fn a_spelling_that_has_no_row_of_its_own_is_named() {
    let run = Sandbox::new().sh("echo Jose | strawl find --tally --ignore-accents -e José -e Jose -e José");
    run.ends(0, "1\tJosé\n", &["'Jose' matches what 'José' does"]);
}

#[test]
fn a_pattern_past_its_limit_is_refused_with_its_list_and_line() {
    let sandbox = Sandbox::new();
    sandbox.sh("{ echo first; head -c 1100000 /dev/zero | tr '\\0' a; } > list");
    for rule in ["--normalize", "--edits 1"] {
        sandbox.sh(&format!("strawl find {rule} -f list list")).fails(&["list: line 2", "limit of 1 MiB"]);
    }
}
