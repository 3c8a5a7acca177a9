use crate::common::Sandbox;

#[test]
fn each_question_in_text_and_in_json() {
    let sandbox = Sandbox::new();
    for (question, text, json) in [
        ("prefix-function AAACAAAA", "0 1 2 0 1 2 3 3", r#""prefix_function":[0,1,2,0,1,2,3,3]"#),
        ("z aabxaab", "7 1 0 0 3 1 0", r#""z":[7,1,0,0,3,1,0]"#),
        ("borders abacaba", "3 1", r#""borders":[3,1]"#),
        ("period abcabcabc", "3 3", r#""period":3,"repeats":3"#),
        ("period abcabca", "3 1", r#""period":3,"repeats":1"#),
        ("palindrome xéñéy", "éñé", r#""start":1,"palindrome":"éñé""#),
        ("manacher abba", "1 0 1 4 1 0 1", r#""manacher":[1,0,1,4,1,0,1]"#),
        ("z --ints '10 7 10 7'", "4 0 2 0", r#""z":[4,0,2,0]"#),
        ("min-rotation --ints '-1 9 10 -20'", "-20 -1 9 10", r#""start":3,"min_rotation":[-20,-1,9,10]"#),
        ("common-prefix '-5 07 1' '-5 7 10' --ints", "-5 7", r#""common_prefix":[-5,7]"#),
        ("hash --ints '-1 2' --base 10 --modulus 7", "5", r#""hash":5"#),
        (
            "rearrange --ints '-1 0 99999999999999999999'",
            "0 99999999999999999999 -1",
            r#""rearranged":[0,99999999999999999999,-1]"#,
        ),
        (
            "distance --ints '1 -22' 1 --script",
            "1\ndelete\t1\t-22\t",
            r#""distance":1,"edits":[{"edit":"delete","position":1,"old":[-22],"new":[]}]"#,
        ),
        ("rotation cdab abcd", "true", r#""rotation":true"#),
        ("subsequence abcde ace", "false", r#""subsequence":false"#),
        ("min-rotation banana", "abanan", r#""start":5,"min_rotation":"abanan""#),
        ("common-prefix axdc axbc axdb", "ax", r#""common_prefix":"ax""#),
        ("common-substring xabycd cdab", "ab", r#""start":1,"common_substring":"ab""#),
        ("distinct-substrings banana", "15", r#""distinct_substrings":15"#),
        (
            "suffix-array banana",
            "5 3 1 0 4 2\n1 3 0 0 2",
            r#""suffix_array":[5,3,1,0,4,2],"lcp":[1,3,0,0,2]"#,
        ),
        ("distance дом дым", "1", r#""distance":1"#),
        (
            "distance ab a --script",
            "1\ndelete\t1\tb\t",
            r#""distance":1,"edits":[{"edit":"delete","position":1,"old":"b","new":""}]"#,
        ),
        ("hash --letters abc", "2946", r#""hash":2946"#),
        ("hash aé --base 1000 --modulus 100000", "33097", r#""hash":33097"#),
        ("rearrange aBcd", "Bdac", r#""rearranged":"Bdac""#),
        ("xor-min 0 4 0b111 9", "3 4 7", r#""xor":3,"low":4,"high":7"#),
        (
            "xor-max 0x10000000000000000 1",
            "18446744073709551617 1 18446744073709551616",
            r#""xor":18446744073709551617,"low":1,"high":18446744073709551616"#,
        ),
    ] {
        let both = format!("strawl analyze {question} && strawl analyze --json {question}");
        sandbox.sh(&both).prints(&format!("{text}\n{{{json}}}\n"));
    }
}

#[test]
fn the_empty_string_has_answers() {
    let questions =
        "z borders period palindrome min-rotation distinct-substrings suffix-array hash rearrange manacher";
    let script = format!("for what in {questions}; do strawl analyze $what '' || exit; done");
    Sandbox::new().sh(&script).prints("\n\n0 1\n\n\n0\n\n\n0\n\n\n");
}

#[test]
fn bytes_and_stray_bytes() {
    let sandbox = Sandbox::new();
    sandbox.sh("strawl analyze z éé; strawl analyze z éé --bytes").prints("2 1\n4 0 2 0\n");
    assert_eq!(sandbox.sh(r"strawl analyze palindrome $'x\xE9é\xE9\xE8'").stdout, b"\xE9\xC3\xA9\xE9\n");
    sandbox
        .sh("strawl analyze common-prefix é è --bytes --json")
        .prints("{\"common_prefix\":{\"base64\":\"ww==\"}}\n");
    sandbox.sh(r"strawl analyze palindrome $'xa\ta'").prints("a\\ta\n");
}

#[test]
fn files_are_read_as_people_save_them() {
    let sandbox = Sandbox::new();
    sandbox.write("plain", "é\nb").write("windows", "\u{FEFF}é\r\nb\r\n").write("latin1", b"\xE9\nb\n");
    sandbox.write("wide", b"\xFF\xFE\xE9\0\r\0\n\0b\0").write("numbers", "3 10\r\n\r\n5\r\n25");
    sandbox.sh("gzip -k windows; for f in windows windows.gz wide; do strawl analyze distance --file plain $f; done").prints("0\n0\n0\n");
    sandbox.sh("strawl analyze palindrome --file latin1 --encoding latin1").prints("é\n");
    sandbox.sh("strawl analyze distance --file --raw plain windows").prints("4\n");
    sandbox
        .sh("echo abab | strawl analyze period; strawl analyze --file distance - plain < wide")
        .prints("2 2\n0\n");
    sandbox
        .sh("strawl analyze xor-max < numbers; strawl analyze xor-min --file numbers numbers")
        .prints("28 5 25\n0 3 3\n");
}

#[test]
fn refusals_name_their_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("numbers", "1\n2 three\n");
    sandbox.sh("strawl analyze rearrange aabccb").ends(1, "", &["no order"]);
    sandbox.sh("strawl analyze xor-min --file numbers").fails(&["numbers: line 2: 'three'"]);
    sandbox.sh("strawl analyze xor-min 1 -2").fails(&["'-2' is not a whole number"]);
    sandbox.sh("strawl analyze xor-max 1").fails(&["two numbers"]);
    sandbox.sh("strawl analyze hash a --modulus 0").fails(&["modulus"]);
    sandbox.sh("strawl analyze hash aB --letters").fails(&["position 1 holds 'B'"]);
    sandbox.sh(r"strawl analyze hash $'\xFF'").fails(&["--bytes"]);
    sandbox.sh("strawl analyze z --file absent").fails(&["absent: "]);
    sandbox.sh("strawl analyze distance --file - -").fails(&["only once"]);
    sandbox.sh("truncate -s 129M big; strawl analyze z --raw --file big").fails(&["big: ", "128 MiB"]);
}

#[test]
fn each_line_gets_its_answer() {
    let sandbox = Sandbox::new();
    sandbox.write("cases", "abcd\r\n\r\n aa \r\naaaa");
    sandbox.sh("strawl analyze period --lines < cases").prints("4 1\n0 1\n3 1\n1 4\n");
    sandbox
        .sh("strawl analyze --lines distance --file cases --json")
        .prints("{\"distance\":4}\n{\"distance\":2}\n");
    sandbox
        .sh(r"printf '1 -2\n-2 1\n1 2\n12\n' | strawl analyze rotation --lines --ints")
        .prints("true\nfalse\n");
    sandbox.sh(r"printf '1 2\n4 4\n' | strawl analyze xor-max --lines").prints("3 1 2\n0 4 4\n");
    sandbox.sh("strawl analyze z --lines").prints("");
    sandbox.sh(r"printf 'ab\nac\n' | strawl analyze rearrange --lines").ends(
        1,
        "\nac\n",
        &["line 1: no order"],
    );
}

#[test]
fn a_bad_line_is_named() {
    let sandbox = Sandbox::new();
    sandbox.sh("seq 3 | strawl analyze distance --lines").ends(2, "1\n", &["line 3: two strings"]);
    sandbox.sh(r"printf '1\n2 x\n' | strawl analyze distance --lines --ints").fails(&["line 2: 'x'"]);
    sandbox.sh(r"printf 'a\nB\n' | strawl analyze hash --lines --letters").ends(
        2,
        "1\n",
        &["line 2: --letters"],
    );
    sandbox.sh("strawl analyze z abc --lines").fails(&["--lines", "--file"]);
    sandbox.sh("strawl analyze distance a").fails(&["two strings", "--lines"]);
    sandbox.sh("strawl analyze --ints z 1 --bytes").fails(&["--ints", "--bytes"]);
    sandbox.sh("strawl analyze hash 1 --ints --letters").fails(&["--ints", "--letters"]);
}

#[test]
fn a_lone_dash_is_a_dash_and_gets_a_warning() {
    Sandbox::new().sh("echo aa | strawl analyze z -").ends(0, "1\n", &["warning", "--file"]);
}
