//! Live pipes, and lines of any length.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::common::Sandbox;

/// The input stays open, so a command that held its output back would hang here.
#[test]
fn a_live_pipe_is_answered_line_by_line() {
    for arguments in ["find -j1 owl", "find -j3 owl", "replace -e fox --with owl"] {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command("timeout");
        command
            .args(["60", "strawl"])
            .args(arguments.split(' '))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut input, mut output) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
        for line in ["owl", "an owl"] {
            writeln!(input, "{line}").unwrap();
            assert_eq!(output.next().unwrap().unwrap(), line);
        }
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_search_that_is_settled_does_not_wait_for_more() {
    let sandbox = Sandbox::new();
    sandbox.write("later", "owl\n").sh("mkfifo pipe never").prints("");
    // The shell holds the pipe open for writing, so it never ends.
    let search = |flags: &str| {
        sandbox.sh(&format!("exec 3<> pipe; seq 30000 >&3 & timeout 60 strawl find -j3 {flags} < pipe"))
    };
    search("-q -e 30000 - never").prints("");
    search("-m1 -e 30000").prints("30000\n");
    search("-l -e 30000 -e owl - later").prints("(standard input)\nlater\n");
}

/// The address space is capped below the line's length.
#[test]
fn a_long_line_is_not_held_unless_it_is_printed() {
    let sandbox = Sandbox::new();
    let line = r"{ printf 'owl '; head -c 400000000 /dev/zero | tr '\0' .; echo ' OWL'; }";
    let search = |flags: &str| {
        sandbox.sh(&format!("{line} | (ulimit -v 300000; MALLOC_ARENA_MAX=1 strawl find -j2 {flags})"))
    };
    search("-c OWL").prints("1\n");
    search("-iwob owl").prints("0:owl\n400000005:OWL\n");
    search("OWL").fails(&["(standard input)", "too long", "-o"]);
}

#[test]
fn matches_survive_the_portions_of_a_long_line() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "ЁЖ ёжик ".repeat(400_000));
    for source in ["cat text |", "< text"] {
        sandbox.sh(&format!("{source} strawl find -iw --count-matches ёж")).prints("400000\n");
        sandbox
            .sh(&format!("{source} strawl find -m1 -iob -e ёж -e 'к ё' | tail -n 2"))
            .prints("5599983:к Ё\n5599991:ёж\n");
    }
}

#[test]
fn in_a_text_of_cr_lines_a_line_end_may_straddle_two_pieces() {
    let sandbox = Sandbox::new();
    for (ending, line) in [("\r\n", 4), ("\r", 4), ("\r\r", 5), ("\r\r\n", 5)] {
        for filler in (96 << 10) - 8..(96 << 10) - 3 {
            sandbox.write("text", format!("a\rb\r{}{ending}last\r", "x".repeat(filler)));
            let shown = format!("{line}:{}:last\n", 4 + filler + ending.len());
            let script = "f='strawl find -nb last'; $f text; gzip -c text > z; $f z; cat text | $f -j2; cat text | $f -j1";
            sandbox.sh(script).prints(&shown.repeat(4));
        }
    }
}
