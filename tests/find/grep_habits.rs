//! What grep does besides matching and printing: how it spells flags, and leaves its input and output.

use crate::common::Sandbox;

fn numbers() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.sh("seq 100000 > big; seq 20 > small").prints("");
    sandbox
}

#[test]
fn a_number_is_the_context() {
    let sandbox = numbers();
    for flags in ["-1 -n", "-n1", "-1n", "-5 -n -1", "-3n1", "-C4 -n -1", "-n -e -2 -1", "-1nm5"] {
        sandbox.sh(&format!("strawl find {flags} -e 13 small")).prints("12-12\n13:13\n14-14\n");
    }
    sandbox.sh("strawl find -12 -A0 -m -1 14 small | head -n1").prints("2\n");
    sandbox.sh("echo a -1 | strawl find -o -- -1").prints("-1\n");
    sandbox
        .sh("echo 10.0.0.0/8 > t; printf 'a\\nb\\n10.0.0.1\\n' | strawl ip grep -1 t")
        .prints("b\n10.0.0.1\n");
}

#[test]
fn long_flags_of_grep_can_be_abbreviated() {
    let sandbox = numbers();
    sandbox.sh("strawl find --coun --inv --reg 1 --max=3 --col=NEVER small").prints("3\n");
    sandbox.sh("echo --inv | strawl find --line-n --reg --inv").prints("1:--inv\n");
    sandbox.sh("strawl find --line 1 small").fails(&["--line"]);
    sandbox.sh("strawl find --tal 1 small").fails(&["--tally"]);
}

#[test]
fn globs_come_from_a_file_in_their_turn() {
    let sandbox = Sandbox::new();
    sandbox.write("skip", "*.log \r\n\r\ncaf?\n");
    ["d/a.log", "d/b.log", "d/c.txt", "d/café"].iter().for_each(|name| _ = sandbox.write(name, "owl\n"));
    sandbox.sh("strawl find -rl --exclude-from skip --include 'b*' owl d").prints("d/b.log\nd/c.txt\n");
    sandbox.sh("strawl find -rl --exclude-from gone owl d").fails(&["gone"]);
}

#[test]
fn standard_input_is_left_after_the_last_match_or_used_up() {
    let sandbox = numbers();
    let rest = |flags: &str, file: &str| {
        sandbox.sh(&format!("{{ strawl find {flags} > /dev/null; head -n1; }} < {file}")).text()
    };
    for flags in ["-m2", "-cm2", "-om2", "-m2 -A3", "-m2 --json", "-m2 --tally"] {
        assert_eq!(rest(&format!("{flags} 9999"), "big"), "20000\n", "{flags}");
        assert_eq!(rest(&format!("{flags} 2"), "small"), "13\n", "{flags}");
    }
    assert_eq!([rest("7", "big"), rest("-m9 77777", "big"), rest("-c 7", "small")], ["", "", ""]);
    assert_eq!(rest("-m1 --field 1 7", "small"), "8\n");
    sandbox.sh("{ read first; strawl find -m1 3; strawl find -nm1 5; } < small").prints("3\n2:5\n");
    let binary = "{ printf 'owl\\0\\n'; cat big; } | strawl find owl; echo ${PIPESTATUS[@]}";
    sandbox.sh(binary).ends(0, "0 0\n", &["binary file matches"]);
}

#[test]
fn an_error_still_counts_when_the_pipe_breaks() {
    let sandbox = numbers();
    for command in ["find 1 gone big", "find -s 1 gone big", "replace -e 1 --with 2 gone big"] {
        let script = format!("strawl {command} 2> /dev/null | head -n1 > /dev/null; echo ${{PIPESTATUS[0]}}");
        sandbox.sh(&script).prints("2\n");
    }
    sandbox.sh("strawl find 1 big | head -n1; echo ${PIPESTATUS[0]}").prints("1\n0\n");
}

#[test]
fn closed_input_or_output_is_an_error() {
    let sandbox = numbers();
    sandbox.sh("strawl find 1 <&-").fails(&["standard input"]);
    sandbox.sh("strawl find 1 small >&-").fails(&["standard output"]);
    sandbox.sh("strawl find -q 1 small >&- <&-").prints("");
}

#[test]
fn the_older_colour_variable_is_heeded() {
    let painted =
        |variables: &str| numbers().sh(&format!("{variables} strawl find --color=ALWAYS 20 small")).text();
    assert_eq!(painted("GREP_COLOR='1;32' GREP_COLORS=ne"), "\x1b[1;32m20\x1b[m\n");
    assert_eq!(painted("GREP_COLOR='1;32' GREP_COLORS=ne:ms=4"), "\x1b[4m20\x1b[m\n");
    assert_eq!(painted("GREP_COLOR='1:ms=4' GREP_COLORS=ne"), "\x1b[01;31m20\x1b[m\n");
}

#[test]
fn a_usage_error_echoes_no_control_character() {
    for arguments in [
        "find --$E",
        "find -m $E a",
        "find --docs $E a",
        "$E",
        "dedup --min-len $E",
        "index build --memory $E -o i",
        "find -$E",
    ] {
        let run =
            Sandbox::new().sh(&format!("E=$'\\e]0;x\\a\\xc2\\x9b'; CLICOLOR_FORCE=1 strawl {arguments}"));
        assert_eq!(run.status, 2);
        assert!(
            !run.stderr.contains(['\x07', '\u{9b}']) && !run.stderr.contains("\x1b]"),
            "{arguments}: {:?}",
            run.stderr
        );
    }
}

#[test]
fn an_archive_that_is_not_unpacked_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("d/log.lz4", b"\x04\x22\x4D\x18\0rest");
    sandbox.sh("strawl find owl d/log.lz4").ends(1, "", &["warning: d/log.lz4", "lz4"]);
    sandbox.sh("strawl find --raw owl d/log.lz4").ends(1, "", &[]);
}

#[test]
fn the_short_help_fits_a_screen_and_names_only_flags_that_exist() {
    let sandbox = Sandbox::new();
    let [short, long] = ["-h", "--help"].map(|flag| sandbox.sh(&format!("strawl find {flag}")));
    assert!(short.status == 0 && short.text().lines().count() <= 50);
    let flags = |text: String| -> Vec<String> {
        text.split([' ', ',', ';', '\n', '`'])
            .filter(|word| word.starts_with('-'))
            .map(String::from)
            .collect()
    };
    let known = flags(long.text());
    assert_eq!(flags(short.text()).into_iter().find(|flag| !known.contains(flag)), None);
    sandbox.sh("strawl find --paired AC 1.fq 2.fq -o kept.fq").fails(&["--output"]);
}
