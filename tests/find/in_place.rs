//! `replace --in-place` loses nothing to other programs, other paths or binary files.

use std::fs::File;
use std::io::Write;

use crate::common::Sandbox;

const REPLACE: &str = "strawl replace -e old --with newer --in-place";

#[test]
fn a_line_that_is_appended_at_any_step_is_kept() {
    let sandbox = Sandbox::new();
    if sandbox.sh("strace -o log true").status != 0 {
        assert!(std::env::var_os("STRAWL_NO_SKIP").is_none(), "strace does not run");
        return eprintln!("skipped: strace does not run");
    }
    // strace holds up one call, and the line is appended as soon as the log shows that it has begun.
    for (call, number) in [("fsync", 1), ("fsync", 2), ("renameat2", 1)] {
        let script = format!(
            "echo old > f; : > log
            strace -o log -e trace={call} -e inject={call}:delay_enter=1s:when={number} {REPLACE} f &
            until [ $(grep -c {call} log) = {number} ]; do sleep 0.01; done
            echo more >> f; wait $!; echo $?; cat f; ls -A"
        );
        sandbox.sh(&script).ends(0, "2\nold\nmore\nf\nlog\n", &["f: the file changed", "left as it is"]);
    }
}

#[test]
fn runs_at_once_each_make_their_edit() {
    let script = "seq -f 'old%g.' 8 > f
        for n in $(seq 8); do strawl replace -e old$n. --with new$n. --in-place f & done; wait
        seq -f 'new%g.' 8 | cmp - f";
    for _ in 0..5 {
        Sandbox::new().sh(script).prints("");
    }
}

#[test]
fn a_run_waits_for_the_lock_and_then_reads_the_new_file() {
    let sandbox = Sandbox::new();
    let lock = File::open(sandbox.write("f", "old 1\n").path("f")).unwrap();
    lock.lock().unwrap();
    let mut run = sandbox.command("bash").args(["-c", &format!("{REPLACE} f")]).spawn().unwrap();
    std::thread::sleep(std::time::Duration::from_millis(300));
    sandbox.sh("cat f; echo old 2 > g; mv g f").prints("old 1\n");
    drop(lock);
    assert!(run.wait().unwrap().success());
    assert_eq!(sandbox.read("f"), b"newer 2\n");
    sandbox.sh(&format!("echo old > f; timeout 20 flock f {REPLACE} f; cat f")).prints("newer\n");
}

#[test]
fn a_live_log_gets_a_warning() {
    let sandbox = Sandbox::new();
    let mut log = File::create(sandbox.path("f")).unwrap();
    log.write_all(b"old\n").unwrap();
    sandbox.sh(&format!("{REPLACE} f; cat f")).ends(0, "newer\n", &["f: another program", "will be lost"]);
}

#[test]
fn a_file_is_rewritten_once_however_many_paths_lead_to_it() {
    let sandbox = Sandbox::new();
    sandbox.write("d/f", "cat dog\n").write("swap.tsv", "cat\tdog\ndog\tcat\n");
    let script =
        "ln -s d/f link; ln -s d e; strawl replace --table swap.tsv --in-place d/f link e/f ./d/f; cat d/f";
    sandbox.sh(script).prints("dog cat\n");
}

#[test]
fn a_hard_link_that_keeps_the_old_text_is_named() {
    let sandbox = Sandbox::new();
    sandbox.sh(&format!("echo old > a; ln a b; {REPLACE} a; cat a b")).ends(
        0,
        "newer\nold\n",
        &["a: ", "link"],
    );
    sandbox.sh(&format!("ln b c; {REPLACE} b c; cat b c")).prints("newer\nnewer\n");
}

#[test]
fn the_bytes_of_a_binary_file_are_not_moved() {
    let sandbox = Sandbox::new();
    // What makes it binary comes long after the match.
    let binary = |word: &str| [word.as_bytes(), &[b'.'; 300_000], b"\0\xFF"].concat();
    for (flags, with, status, words, after) in [
        ("", "newer", 2, &["f: ", "binary", "-a"][..], "old"),
        ("", "new", 0, &["f: ", "binary"], "new"),
        ("-I", "new", 0, &["f: ", "left as it is"], "old"),
        ("-a", "newer", 0, &[], "newer"),
        ("--raw", "newer", 0, &[], "newer"),
    ] {
        let script = format!("strawl replace {flags} -e old --with {with} --in-place f");
        sandbox.write("f", binary("old")).sh(&script).ends(status, "", words);
        assert!(sandbox.read("f") == binary(after), "{script}");
    }
    for text in [&b"old\0 caf\xC3\xA9"[..], b"old caf\xE9"] {
        sandbox.write("f", text).sh(&format!("{REPLACE} f")).prints("");
        assert!(sandbox.read("f").starts_with(b"newer"));
    }
}

#[test]
fn compressed_output_is_the_same_for_any_number_of_threads() {
    let script = "seq -f 'old %g' 300000 | gzip > f.gz
        for j in 1 2 3; do cp f.gz $j.gz; strawl replace -j$j -e 'd 1' --with x --in-place $j.gz; done
        cmp 1.gz 2.gz && cmp 1.gz 3.gz && ! cmp -s 1.gz f.gz";
    Sandbox::new().sh(script).prints("");
}

#[test]
fn two_outputs_appear_together_or_not_at_all() {
    let sandbox = Sandbox::new();
    let long = "A".repeat(200_000);
    sandbox.write("1.fq", "@a\nACGT\n+\nIIII\n").write("2.fq", format!("@a\n{long}\n+\n{long}\n"));
    let search = "echo OLD | tee o1 > o2; strawl find --dna --paired ACG 1.fq 2.fq --output o1";
    sandbox.sh(&format!("(ulimit -f 1; {search} --output o2); cat o1 o2")).ends(0, "OLD\nOLD\n", &["o2"]);
    let piped = format!("({search} --output /dev/stdout; echo $? > status) | true; cat status o1");
    sandbox.sh(&piped).ends(0, "2\nOLD\n", &["no output file is written"]);
    if sandbox.sh("strace -o log true").status == 0 {
        let failing = search.replace("strawl", "strace -o log -e inject=renameat2:error=EIO:when=2 strawl");
        sandbox.sh(&format!("{failing} --output o2; cat o1 o2")).ends(0, "OLD\nOLD\n", &["o2"]);
    }
}
