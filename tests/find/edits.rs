//! `--edits`, `--mismatches` and `--transpositions`.

use crate::common::Sandbox;

#[test]
fn a_typo_is_found_with_its_distance() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "take ibuprofen\nybuprofen, ibuprfen.\nibpurofen\nibupro\nfen\nМасква\n");
    sandbox
        .sh("strawl find -no --edits 1 -w -e ibuprofen -e Москва text")
        .prints("1:ibuprofen\n2:ybuprofen\n2:ibuprfen\n6:Масква\n");
    sandbox.sh("strawl find -c --edits 1 --transpositions ibuprofen text").prints("3\n");
    sandbox.sh("strawl find -o --mismatches 1 ibuprofen text").prints("ibuprofen\nybuprofen\n");
    sandbox.sh("strawl find --edits 12% --tally -e ibuprofen -e tame text").prints("3\tibuprofen\n");
    sandbox.sh("strawl find -ix --edits 2 --json москва text").prints(
        "{\"path\":\"text\",\"line\":6,\"start\":57,\"end\":69,\"pattern\":\"москва\",\"text\":\"Масква\",\"distance\":1}\n",
    );
    sandbox.sh("strawl find -c --stats --edits 1 ibuprofen text").ends(
        0,
        "2\n",
        &["pieces", "candidates: ", "for each match"],
    );
}

#[test]
fn two_lists_are_joined() {
    let sandbox = Sandbox::new();
    sandbox
        .write("left", "marta\nmartha\nmark\nal\n")
        .write("right.csv", "id,name\r\n1,marta\r\n2,\"mar\nk\"\r\n3,a\r\n4,bo\r\n");
    let pairs = r#"sed -E 's/.*"line":([0-9]).*"pattern":"(\w+)".*"distance":(.).*/\1 \2 \3/'"#;
    for list in ["--edits 1 -f left", "--set left.strawl"] {
        let join = format!("strawl find -x --overlapping --json --field name {list} right.csv");
        sandbox
            .sh(&format!("strawl compile --edits 1 -f left -o left.strawl; {join} | {pairs}"))
            .prints("2 marta 0\n2 martha 1\n3 mark 1\n5 al 1\n");
    }
}

#[test]
fn a_join_keeps_rows_that_share_a_key_and_empty_values() {
    let sandbox = Sandbox::new();
    sandbox.write("left.csv", "id,name\n1,Ann\n2,Al\n3,Ann\n").write("right", "Anne\n\n");
    let pairs = r#"sed -E 's/.*"line":(.).*"id":"(.)".*/\1 \2/'"#;
    sandbox
        .sh(&format!(
            "strawl find -x --edits 2 --overlapping --json --column name -f left.csv right | {pairs}"
        ))
        .prints("1 1\n1 3\n2 2\n");
}

#[test]
fn a_list_of_right_spellings_corrects_a_text() {
    let sandbox = Sandbox::new();
    sandbox.write("table", "receive\treceive\nAmsterdam\tAmsterdam\n");
    let replace = "strawl replace -w --edits 1 --transpositions --table table";
    sandbox
        .sh(&format!("printf 'recieve Amsterda, Amster\\ndam receiv\\r\\n' | {replace}"))
        .prints("receive Amsterdam, Amster\ndam receive\r\n");
}

#[test]
fn a_long_line_is_searched_in_portions_with_the_same_result() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "ab".repeat(700_001));
    for command in [
        "strawl find --count-matches --overlapping --edits 1 abababababab text",
        "cat text | strawl find --count-matches --mismatches 1 abababababab",
    ] {
        sandbox.sh(command).prints("116666\n");
    }
}

#[test]
fn what_has_no_meaning_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "paracetamol\ncat\n").sh("strawl compile --edits 3 -f list -o set").prints("");
    for command in ["find --edits 3 -f list", "find --set set", "replace --edits 3 -f list --with x"] {
        sandbox.sh(&format!("strawl {command}")).fails(&["'cat' is too short", "--edits 20%"]);
    }
    sandbox.sh("echo dog | strawl find -x --set set").prints("dog\n");
    for (flags, words) in [
        ("--edits 4", &["limit is 3"][..]),
        ("--edits two", &["--edits", "10%"]),
        ("--edits 1 --mismatches 1", &["--edits", "--mismatches"]),
        ("--edits 1 --indicators", &["--edits", "--indicators"]),
        ("--edits 1 --algorithm kmp", &["--edits", "--algorithm"]),
        ("--transpositions", &["--edits"]),
    ] {
        sandbox.sh(&format!("strawl find {flags} paracetamol")).fails(words);
    }
    sandbox.sh("strawl find -x --edits 2 --set set").fails(&["--edits contradicts", "for 3 edits"]);
}

#[test]
fn a_saved_set_of_version_4_opens() {
    let sandbox = Sandbox::new();
    let find = |name: &str| {
        format!("strawl find --set {}/tests/saved/set-v4-{name}.strawl", env!("CARGO_MANIFEST_DIR"))
    };
    sandbox
        .sh(&format!("echo 'to AMSTREDAM, Масква, ax' | {} -ow", find("edits")))
        .prints("AMSTREDAM\nМасква\nax\n");
    sandbox.sh(&format!("echo Масква | {} -x", find("edits"))).prints("Масква\n");
    sandbox
        .sh(&format!("printf '>r\\nCCTGTAATGCC\\n' | {} --bed", find("dna")))
        .prints("r\t2\t9\tprobe\t1\t-\n");
    sandbox
        .sh(&format!("printf '>r\\nTTGACTTGCA\\n' | {} --bed", find("kmers")))
        .prints("r\t2\t10\tref\t0\t-\n");
    let half = "ab".repeat(600);
    sandbox.sh(&format!("echo {half}7{half} | {} -c", find("long"))).prints("1\n");
}
