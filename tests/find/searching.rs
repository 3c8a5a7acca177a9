//! What `find` does beyond grep, and how it walks folders.

use crate::common::Sandbox;

#[test]
fn unicode_case_and_words_whatever_the_locale() {
    let sandbox = Sandbox::new();
    sandbox.sh("echo ЁЛКА | LC_ALL=C strawl find -i ёлка").prints("ЁЛКА\n");
    sandbox.sh("echo 'İİ PORT \u{212A}' | strawl find -iob -e port -e k").prints("5:PORT\n10:\u{212A}\n");
    sandbox.sh("echo café | strawl find -w caf").ends(1, "", &[]);
    sandbox.sh("echo café | strawl find --ascii -w caf").prints("café\n");
}

#[test]
fn every_algorithm_and_instruction_set_finds_the_same() {
    let sandbox = Sandbox::new();
    for level in ["portable", "avx2", "avx512"] {
        let stats =
            sandbox.sh(&format!("echo | STRAWL_SIMD={level} strawl find --stats -e a -e b 2>&1")).text();
        let used = stats.lines().find(|line| line.starts_with("engine:")).unwrap();
        if !used.ends_with(&format!("({level})")) {
            assert_ne!(level, "portable", "{used}");
            // Straight to standard error, which the test harness does not capture.
            let notice = format!("skipped: the command with {level}, which this processor lacks\n");
            std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
            continue;
        }
        for way in ["auto", "naive", "kmp", "z", "rabin-karp", "aho-corasick"] {
            let flags = "-iob --overlapping -e set -e sunset -e sun";
            let script = format!("echo SunSet | STRAWL_SIMD={level} strawl find --algorithm {way} {flags}");
            sandbox.sh(&script).prints("0:Sun\n0:SunSet\n3:Set\n");
        }
    }
}

#[test]
fn matches_are_counted_with_or_without_overlaps() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "aaaaaaaaaaa\nb\naaaaa");
    sandbox.sh("strawl find --count-matches aaaaa text").prints("3\n");
    sandbox.sh("strawl find --count-matches --overlapping aaaaa text").prints("8\n");
    sandbox.sh("strawl find --count-matches -m1 aaaaa text text").prints("text:2\ntext:2\n");
    // More matches than a worker keeps for one piece.
    sandbox.write("dense", format!("{}\n", "a".repeat(99)).repeat(2000));
    let script = "strawl find -o --overlapping -e a -e aa -e aaa -e aaaa dense | wc -l";
    sandbox.sh(script).prints(&format!("{}\n", 2000 * (99 + 98 + 97 + 96)));
}

#[test]
fn line_ends_of_other_systems() {
    let sandbox = Sandbox::new();
    sandbox.write("dos", "owl\r\nowls\r\n").write("mac", "owls\rowl\r");
    sandbox.sh("strawl find -nx owl dos mac").prints("dos:1:owl\r\nmac:2:owl\n");
    sandbox.sh("strawl find --raw -x owl dos mac").ends(1, "", &[]);
}

#[test]
fn folders_are_walked_in_order_and_filtered() {
    let sandbox = Sandbox::new();
    for name in ["b.c", "a/x.c", "a/y.h", "a/{z}.c", "skip/w.c"] {
        sandbox.write(name, "owl\n");
    }
    sandbox.sh("ln -s .. a/up; ln -s b.c link; mkfifo pipe").prints("");
    sandbox.sh("strawl find -rl owl").prints("a/x.c\na/y.h\na/{z}.c\nb.c\nskip/w.c\n");
    sandbox
        .sh("strawl find -rl owl . --include '*.c' --exclude '{z}*' --exclude-dir skip/")
        .prints("./a/x.c\n./b.c\n");
    sandbox.sh("strawl find -Rl owl --exclude '*.?'").ends(0, "link\n", &["a/up", "loop"]);
}

#[test]
fn threads_keep_many_files_in_order() {
    let sandbox = Sandbox::new();
    let mut expected = String::new();
    for file in 100..700 {
        let lines = if file % 97 == 0 { 60_000 } else { file % 5 };
        sandbox.write(&format!("tree/{file}"), "filler\n".repeat(lines) + "owl");
        expected += &format!("tree/{file}:{}:owl\n", lines + 1);
    }
    for threads in [1, 2, 7] {
        sandbox.sh(&format!("strawl find -j{threads} -rn owl tree")).prints(&expected);
    }
}

#[test]
fn a_pattern_may_begin_with_an_equals_sign() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "x=a\na\n-e=a\n").write("=list", "x\n");
    sandbox.sh("strawl find -oe=a -f=list text").prints("x\n=a\n=a\n");
    sandbox
        .sh("strawl find -e -e=a text; strawl find --regexp -e=a text; strawl find -- -e=a text")
        .prints(&"-e=a\n".repeat(3));
}

#[test]
fn statistics_go_to_standard_error() {
    let words = ["engine: vector scan", "patterns: 1", "set size", "build time", "scan time"];
    Sandbox::new().sh("echo owl | strawl find --stats owl").ends(0, "owl\n", &words);
}

#[test]
fn patterns_may_be_any_bytes() {
    let sandbox = Sandbox::new();
    let long = "0123456789".repeat(110_000);
    sandbox.write("list", [b"a\0b\n\xFF\xFE!\n", long.as_bytes()].concat());
    sandbox.write(
        "text",
        [b"xa\0b\nnone\n\xFF\xFE!\n-", long.as_bytes(), b"\n", &long.as_bytes()[1..]].concat(),
    );
    sandbox.sh("strawl find --raw -anof list text | cut -d: -f1").prints("1\n3\n4\n");
}
