//! What can go wrong.

use std::io::Read;
use std::process::Stdio;

use crate::common::Sandbox;

#[test]
fn an_unreadable_file_is_reported_and_the_others_are_searched() {
    let sandbox = Sandbox::new();
    sandbox.write("folder/text", "owl\n");
    sandbox.sh("strawl find owl gone folder folder/text").ends(
        2,
        "folder/text:owl\n",
        &["gone: No such file", "folder: Is a directory"],
    );
    sandbox.sh("strawl find -f gone folder/text").fails(&["gone"]);
    sandbox.sh("strawl find owl $'\\e[2J'").fails(&["\\u{1b}[2J"]);
}

#[test]
fn wrong_use_is_explained() {
    let sandbox = Sandbox::new();
    for flag in ["-G", "--basic-regexp"] {
        sandbox.sh(&format!("strawl find {flag} a")).fails(&["-G", "not supported"]);
    }
    sandbox.sh("strawl find").fails(&["no pattern"]);
    sandbox.sh("strawl find --tally -v a").fails(&["--tally", "--invert-match"]);
    sandbox.sh("strawl find --encoding klingon a").fails(&["klingon"]);
    sandbox.write("text", "a\n").sh("strawl find a text >> text").fails(&["text", "also the output"]);
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let sandbox = Sandbox::new();
    sandbox.sh("seq 900000 > text; strawl find 1 text | head -n 1").prints("1\n");
    sandbox.sh("strawl replace -e 1 --with x text | head -n 1").prints("x\n");
    if cfg!(target_os = "linux") {
        for command in ["find 1 text", "find -c 1 text", "replace -e 1 --with x text text"] {
            let run = sandbox.sh(&format!("strawl {command} > /dev/full"));
            run.fails(&["standard output", "space"]);
            assert_eq!(run.stderr.lines().count(), 1);
        }
    }
}

#[test]
fn a_file_that_shrinks_ends_early() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "owl\n".repeat(20_000_000));
    let mut child = sandbox
        .command("strawl")
        .args(["find", "-j2", "owl", "text"])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut output = child.stdout.take().unwrap();
    // The search has begun, and cannot finish before its output is read.
    output.read_exact(&mut [0; 4]).unwrap();
    sandbox.write("text", "");
    let rest = std::io::copy(&mut output, &mut std::io::sink()).unwrap();
    assert!(rest < 40_000_000);
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn a_file_that_shrinks_while_it_is_scanned_never_ends_the_process() {
    let sandbox = Sandbox::new();
    let text = "an öwl in a tree\n".repeat(1_000_000);
    for (round, flags) in
        ["-cj1", "-cij2", "-cvwj2", "--count-matches"].into_iter().cycle().take(24).enumerate()
    {
        sandbox.write("text", &text);
        let arguments = ["find", flags, "-e", "öwl", "-e", "fox", "text"];
        let child = sandbox.command("strawl").args(arguments).stdout(Stdio::piped()).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(2 * round as u64));
        sandbox.sh(&format!("truncate -s {} text", 18 * 3001 * round)).prints("");
        let output = child.wait_with_output().unwrap();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{flags}: {output:?}");
        let count: usize = String::from_utf8(output.stdout).unwrap().trim().parse().unwrap();
        // Only a line that the cut has torn lacks a match.
        assert!(if flags.contains('v') { count <= 2 } else { count >= 3001 * round }, "{flags}: {count}");
    }
}

#[test]
fn a_damaged_archive_is_an_error_after_its_good_part() {
    let sandbox = Sandbox::new();
    sandbox.sh("{ echo owl; seq 200000; } | gzip | head -c 200000 > cut.gz").prints("");
    for threads in [1, 2] {
        sandbox.sh(&format!("strawl find -j{threads} owl cut.gz")).ends(2, "owl\n", &["cut.gz"]);
        sandbox.sh(&format!("strawl find -j{threads} --missing -e fox < cut.gz")).ends(
            2,
            "fox\n",
            &["(standard input)"],
        );
    }
}

#[test]
fn a_damaged_set_whose_match_passes_its_line_is_survived() {
    let sandbox = Sandbox::new();
    sandbox.sh("strawl compile -e abcQ -o set").prints("");
    let mut set = sandbox.read("set");
    let at = set.windows(4).position(|window| window == b"abcQ").unwrap();
    set[at + 3] = b'\n';
    sandbox.write("set", set).write("short", "abc").write("long", "x\nabc\nabc\nx\n");
    for flags in ["--color=always", "-o", "--json", "-c", "-v -C1 --color=always", "-v -C1 -o"] {
        let run = sandbox.sh(&format!("strawl find -j2 {flags} --set set short long"));
        assert!(matches!(run.status, 0 | 1), "{flags}: {run:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_an_error_unless_the_globs_leave_it_out() {
    let sandbox = Sandbox::new();
    sandbox.write("tree/a.c", "owl\n").sh("ln -s gone tree/b.txt").prints("");
    sandbox.sh("strawl find -R --include='*.c' owl tree").prints("tree/a.c:owl\n");
    sandbox.sh("strawl find -R owl tree").ends(2, "tree/a.c:owl\n", &["b.txt"]);
}
