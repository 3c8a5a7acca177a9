//! `strawl replace`.

use crate::common::Sandbox;

#[test]
fn one_pass_takes_the_longest_match() {
    let sandbox = Sandbox::new();
    sandbox.write("table", "cat\tdog\ndog\tcat\ncatalog\tlist\na, b\t\ncat\tdog\n");
    sandbox
        .sh("printf 'cat dog catalog a, b\\r\\n!' | strawl replace --table table")
        .prints("dog cat list \r\n!");
    sandbox.write("table.csv", "From,To\n\"1,5\",\"say \"\"x\"\"\"\n");
    sandbox.sh("echo From 1,5 | strawl replace --table table.csv").prints("From say \"x\"\n");
    sandbox.sh("echo cat | strawl replace --header --table <(printf 'cat\\tdog\\na\\tu\\n')").prints("cut\n");
    sandbox.sh("echo Ann planned | strawl replace -iw -e ann --with X").prints("X planned\n");
}

#[test]
fn threads_do_not_change_the_result() {
    let sandbox = Sandbox::new();
    // Without line ends, a match crosses nearly every place where the text is cut.
    let (run, lines) = ("a".repeat(1_500_001), "an owl\nflew\n".repeat(150_000));
    sandbox.write("text", [&run[..], &lines].concat()).write("table.csv", "aaa,b\n\"owl\nflew\",\n");
    sandbox.write("expected", ["b".repeat(500_000), "a".into(), "an \n".repeat(150_000)].concat());
    sandbox.write("rows.csv", ["id,name\n", &"aaa,aaaa\n".repeat(200_000)].concat());
    sandbox.write("new.csv", ["id,name\n", &"aaa,ba\n".repeat(200_000)].concat());
    for threads in 1..=3 {
        let replace = format!("strawl replace -j{threads} --table table.csv");
        sandbox
            .sh(&format!("{replace} text | cmp - expected; cat text | {replace} | cmp - expected"))
            .prints("");
        sandbox.sh(&format!("{replace} --field name rows.csv | cmp - new.csv")).prints("");
    }
}

#[test]
fn a_doubtful_table_is_refused_with_its_lines() {
    let sandbox = Sandbox::new();
    let refusal = |table: &str, flags: &str| {
        sandbox.write("table", table).sh(&format!("strawl replace {flags} --table table"))
    };
    refusal("a\t1\nb\t2\n\nA\t3\n", "-i").fails(&["table: line 4", "on line 1"]);
    refusal("a\t1\nb\n", "").fails(&["table: line 2", "one cell"]);
    refusal("a\t1\nb\t2\t3\n", "").fails(&["table: line 2", "more than two"]);
    refusal("a\t1\n\t2\n", "").fails(&["table: line 2", "empty"]);
    refusal("a ,1\nb,2\n", "").ends(0, "", &["table: line 1", "space", "--raw"]);
    refusal("Old,New\na,1\n", "").ends(0, "", &["table: line 1", "--header"]);
    sandbox.sh("strawl replace -e '' --with x").fails(&["empty"]);
}

#[test]
fn in_place_keeps_the_form_of_the_file() {
    let sandbox = Sandbox::new();
    let saved = |text: &str| format!("printf '\\xEF\\xBB\\xBF{text}\\r\\n' | iconv -f UTF-8 -t UTF-16BE");
    sandbox
        .sh(&format!("{} | gzip > text.gz; chmod 640 text.gz; ln -s text.gz link", saved("an owl")))
        .prints("");
    sandbox.sh("echo cat > other; touch -d 2001-01-01 other; strawl replace -e owl --with Ё --in-place link other").prints("");
    sandbox.sh(&format!("gzip -d < text.gz | cmp - <({}) && test -L link", saved("an Ё"))).prints("");
    sandbox.sh("find . -type f -perm 640; find . -type f -mtime +999").prints("./text.gz\n./other\n");
}

#[test]
fn in_place_leaves_a_file_whole_when_it_cannot_finish() {
    let sandbox = Sandbox::new();
    sandbox.sh("seq 200000 > text; gzip < text | head -c 90000 > cut.gz; printf 'caf\\xE9 1' > latin; echo 1 > fine").prints("");
    let before = ["text", "cut.gz", "latin"].map(|name| sandbox.read(name));
    sandbox.sh("strawl replace -e 1 --with x --in-place cut.gz gone fine").fails(&["cut.gz", "gone"]);
    sandbox.sh("strawl replace --encoding latin1 -e 1 --with Ё --in-place latin").fails(&["latin", "Ё"]);
    sandbox
        .sh("trap '' XFSZ; ulimit -f 100; strawl replace -e 1 --with x --in-place text")
        .fails(&["text", "too large"]);
    assert_eq!(["text", "cut.gz", "latin"].map(|name| sandbox.read(name)), before);
    sandbox.sh("cat fine; ls -A").prints("x\ncut.gz\nfine\nlatin\ntext\n");
}

#[test]
fn whole_lines_may_end_in_cr_alone() {
    Sandbox::new().sh("printf 'a\\rb\\rbc\\r' | strawl replace -x -e b --with X").ends(0, "a\rX\rbc\r", &[]);
}

#[test]
fn a_table_a_column_or_a_set_that_is_not_used_gets_a_warning() {
    let sandbox = Sandbox::new();
    let files =
        "echo cat,dog > 1.csv; echo dog,cat > 2.csv; strawl compile -e cat -o A; strawl compile -e dog -o B";
    sandbox.sh(files).ends(0, "", &[]);
    for (arguments, printed, flag) in [
        ("replace --table 1.csv --table 2.csv", "cat cat\n", "--table"),
        ("replace --column 1 --column 2 -f 1.csv --with X", "cat X\n", "--column"),
        ("find -o --set A --set B", "dog\n", "--set"),
    ] {
        sandbox.sh(&format!("echo cat dog | strawl {arguments}")).ends(0, printed, &[flag, "only the last"]);
    }
}
