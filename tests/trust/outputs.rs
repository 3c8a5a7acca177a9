//! What each writer does to the thing that its output path names.

use std::fs;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};

use crate::furnished;

/// Each takes the output's path next.
const WRITERS: [&str; 6] = [
    "strawl compile -f list -o",
    "strawl index build list -o",
    "strawl dict build list -o",
    "strawl ip build table -o",
    "strawl dedup -q --min-len 2 list -o",
    "strawl explain kmp a ab --html",
];

#[test]
fn a_link_is_written_through_and_permissions_are_kept() {
    let sandbox = furnished();
    for writer in WRITERS.into_iter().chain(["strawl replace -e old --with newer --in-place"]) {
        let script = format!("echo old > file; chmod 604 file; ln -sf file link; {writer} link > /dev/null");
        assert_eq!(sandbox.sh(&script).status, 0, "{writer}");
        assert!(sandbox.path("link").is_symlink() && sandbox.read("file") != b"old\n", "{writer}");
        assert_eq!(fs::metadata(sandbox.path("file")).unwrap().permissions().mode() & 0o7777, 0o604);
    }
    sandbox.sh("umask 027; strawl compile -f list -o new; stat -c %a new").prints("640\n");
    sandbox
        .sh("mkdir -m 710 folder; strawl dedup -q --min-len 2 list -o folder; stat -c %a folder")
        .prints("710\n");
}

#[test]
fn what_is_no_regular_file_is_not_replaced() {
    let sandbox = furnished();
    sandbox.sh("mkfifo fifo; ln -s fifo link; ln -s loop loop").prints("");
    for writer in WRITERS.into_iter().chain(["strawl replace -e a --with b --in-place"]) {
        for output in ["fifo", "link"] {
            sandbox.sh(&format!("timeout 600 {writer} {output}")).fails(&[output, "regular file"]);
        }
        sandbox.sh(&format!("{writer} loop")).fails(&["loop: "]);
        sandbox.sh(&format!("{writer} gone/out")).fails(&["gone/out: No such file"]);
        assert!(fs::metadata(sandbox.path("link")).unwrap().file_type().is_fifo());
    }
}

#[test]
fn the_longest_name_can_be_replaced() {
    let (sandbox, name) = (furnished(), "n".repeat(255));
    sandbox.write(&name, "old").sh(&format!("strawl dict build list -o {name}")).prints("");
    assert_eq!(sandbox.read(&name), sandbox.read("dict"));
}

#[test]
fn a_folder_may_have_more_files_than_can_be_open() {
    let sandbox = furnished();
    let script = "mkdir -p in/deep; for n in {1..40}; do echo $n > in/deep/$n; done; ulimit -n 32; \
        strawl dedup -q --min-len 9 in -o out/ && diff -r in out && ls -A | grep -c '^\\.'";
    sandbox.sh(script).ends(1, "0\n", &[]);
}

#[test]
fn a_full_standard_output_is_an_error_of_every_command() {
    let sandbox = furnished();
    for arguments in [
        "find ab list",
        "find --tally ab list",
        "replace -e a --with b list",
        "index count index ab",
        "index locate index ab",
        "index repeats index --min-len 1",
        "index overlap index --min-len 1 list",
        "dedup --min-len 2 list",
        "dict get dict ab",
        "dict count dict a",
        "dict complete dict a",
        "dict fuzzy dict a",
        "dict prefixes dict abc",
        "dict conflicts dict",
        "dict list dict",
        "ip lookup networks 10.0.0.1",
        "ip grep networks table",
        "analyze z abc",
        "explain kmp a ab",
        "verify set",
        "completions bash",
        "man",
    ] {
        // The message goes to a pipe, which the limit on files does not touch.
        let run = sandbox.sh(&format!("ulimit -f 0; strawl {arguments} > out"));
        run.fails(&["standard output: File too large"]);
        assert_eq!(run.stderr.lines().count(), 1, "{arguments}");
    }
}

#[test]
fn a_descriptor_is_written_to_and_its_file_is_not_replaced() {
    let sandbox = furnished();
    for writer in WRITERS {
        assert_eq!(sandbox.sh(&format!("{writer} plain")).status, 0);
        let expected = [b"before\n", &sandbox.read("plain")[..], b"after\n"].concat();
        for script in [
            format!("echo before > all; {writer} /dev/stdout >> all; echo after >> all"),
            format!("{{ echo before >&3; {writer} /dev/fd/3; echo after >&3; }} 3> all"),
            format!("ln -sf /proc/self/fd/1 link; {{ echo before; {writer} link; echo after; }} | cat > all"),
        ] {
            assert_eq!(sandbox.sh(&script).stderr, "");
            assert!(sandbox.read("all") == expected, "{script}");
        }
        sandbox.sh(&format!("{writer} /dev/stdin < plain")).fails(&["not open for writing"]);
        sandbox.sh(&format!("{writer} /dev/stdout >&-")).fails(&["not open for writing"]);
    }
    sandbox.sh("strawl replace -e a --with b --in-place /dev/fd/3 3>> list").fails(&["descriptor"]);
}

#[test]
fn no_command_reads_the_file_that_it_appends_to() {
    let sandbox = furnished();
    for arguments in [
        "replace -e a --with b f",
        "replace -e a --with b < f",
        "dedup --min-len 2 f",
        "dedup --min-len 2 -o /dev/stdout f",
        "index count index -f f",
        "index overlap index --min-len 1 f",
        "dict get dict < f",
        "ip lookup networks < f",
        "ip grep networks f",
        "find a f",
    ] {
        sandbox.write("f", "10.0.0.1\nab\n");
        sandbox.sh(&format!("ulimit -f 100; strawl {arguments} >> f")).fails(&["output"]);
        assert_eq!(sandbox.read("f"), b"10.0.0.1\nab\n", "{arguments}");
    }
    // A list is read to its end before anything is written.
    sandbox.sh("echo abd | strawl find -f list >> list; cat list").prints("ab\nabc\nabd\n");
}

#[test]
fn a_closed_descriptor_is_neither_empty_nor_reused() {
    let sandbox = furnished();
    sandbox.sh("strawl replace -e a --with b <&-").fails(&["standard input", "Bad file descriptor"]);
    sandbox.sh("strawl dict list dict >&-").fails(&["standard output", "Bad file descriptor"]);
    sandbox.sh("strawl dedup --min-len 9 list -o out <&- >&- 2>&-; cat out").prints("ab\nabc\n");
}
