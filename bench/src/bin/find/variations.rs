//! What threads, flags, awkward lists, saved sets and replacing cost, each against a plain run.

use std::process::Command;

use strawl_bench::{at_least, at_most, corpus, figure, race, row, run, strawl, time};

use crate::command::find;
use crate::inputs::path;
use crate::rows;

pub fn all() {
    flags();
    threads();
    others();
}

fn flags() {
    let all = [
        ("one.txt", "code.txt"),
        ("words-10.txt", "code.txt"),
        ("words-1k.txt", "english.txt"),
        ("words-100k.txt", "english.txt"),
        ("identifiers-100k.txt", "code.txt"),
        ("domains-1m.txt", "proxy.log"),
        ("kmers-1m.txt", "dna.txt"),
        ("hashes-1m.txt", "proxy.log"),
    ];
    let named = all.map(|case| (case.0.trim_end_matches(".txt").to_owned(), case));
    for (name, (list, text)) in rows("Case and words", &["list", "plain", "`-i`", "`-w`"], named) {
        let [mut plain, mut folded, mut words] = ["-c", "-ci", "-cw"].map(|flags| find(&[flags], list, text));
        let [plain, folded, words] = race([&mut plain, &mut folded, &mut words]).map(|run| run.seconds);
        row(&[name, time(plain), at_most(folded / plain, 1.5), at_most(words / plain, 1.5)]);
    }
}

fn compile(list: &str) -> std::path::PathBuf {
    let set = corpus(&format!("{list}.strawl"));
    assert!(
        strawl()
            .args(["compile", "-f"])
            .arg(path(list))
            .arg("-o")
            .arg(&set)
            .status()
            .expect("it runs")
            .success()
    );
    set
}

/// `find` has a saved set, so that scanning is the cost. Two cores may share their hardware, so each row also has
/// the gain from two processes with one thread each.
fn threads() {
    let all = [
        ("words-1k.txt", "code.txt"),
        ("identifiers-100k.txt", "code.txt"),
        ("domains-1m.txt", "proxy.log"),
        ("words-100k.tsv", "code.txt"),
    ];
    let name = |(list, text): (&str, &str)| match list.strip_suffix(".txt") {
        Some(list) => format!("`find`, {list} saved × {text}"),
        None => format!("`replace`, {list} × {text}"),
    };
    let columns = ["work", "`-j1`", "`-j2`", "gain", "gain of two processes"];
    for (name, (list, text)) in rows("Two threads", &columns, all.map(|case| (name(case), case))) {
        let is_table = list.ends_with(".tsv");
        let (args, list) = match is_table {
            true => (&["replace", "--table"][..], path(list)),
            false => (&["find", "-ac", "--set"][..], compile(list)),
        };
        let [mut one, mut two] = ["-j1", "-j2"].map(|threads| {
            let mut command = strawl();
            command.args(args).args([&list, &path(text)]).arg(threads);
            if is_table { discarding(&command) } else { command }
        });
        let mut pair = in_shell(r#""$@" & "$@"; wait"#, &one);
        let [one, two, pair] = race([&mut one, &mut two, &mut pair]);
        assert_eq!((one.text(), one.text().repeat(2).as_str()), (two.text(), pair.text()));
        let (gain, most) = (one.seconds / two.seconds, 2.0 * one.seconds / pair.seconds);
        row(&[name, time(one.seconds), time(two.seconds), at_least(gain, 1.7), format!("{}×", figure(most))]);
    }
}

/// A row's own seconds, the seconds that it is held against, and the verdict.
type Measure = fn() -> (f64, f64, String);

fn others() {
    let all: [(&str, Measure); _] = [
        ("three short patterns added to domains-1m, against domains-1m", || {
            within(&mut find(&["-c"], "domains-and-short.txt", "proxy.log"), &mut domains(), 1.5)
        }),
        ("a million URLs that share 30 bytes with every line, against domains-1m", || {
            within(&mut find(&["-c"], "urls-1m.txt", "urls.log"), &mut domains(), 2.0)
        }),
        ("`-vx`, a million lines on each side, against the faster of grep and mawk", absent_lines),
        ("one query on hashes-10m saved, against `strawl --version`", || {
            let (set, mut query) = (compile("hashes-10m.txt"), strawl());
            query.args(["find", "-c", "--set"]).args([&set, &path("words-10.txt")]);
            assert_eq!(run(&mut query).stdout, b"0\n");
            let measured = within(&mut query, strawl().arg("--version"), 2.0);
            std::fs::remove_file(set).expect("it was just made");
            measured
        }),
        ("`replace` with 100k rows in english, against `find -o`, both to /dev/null", || {
            let mut replacing = strawl();
            replacing.args(["replace", "-j1", "--table"]).args(["words-100k.tsv", "english.txt"].map(path));
            assert_eq!(
                run(&mut replacing).stdout.len() as u64,
                path("english.txt").metadata().expect("it exists").len()
            );
            within(
                &mut discarding(&replacing),
                &mut discarding(&find(&["-o"], "words-100k.txt", "english.txt")),
                2.0,
            )
        }),
    ];
    let columns = ["work", "strawl", "against", "ratio"];
    for (name, measure) in rows("Other work", &columns, all.map(|(name, measure)| (name.into(), measure))) {
        let (ours, other, verdict) = measure();
        row(&[name, time(ours), time(other), verdict]);
    }
}

fn domains() -> Command {
    find(&["-c"], "domains-1m.txt", "proxy.log")
}

/// Unlike grep, strawl does all its work for /dev/null. A pipe would time the reader instead.
fn discarding(command: &Command) -> Command {
    in_shell(r#"exec "$@" > /dev/null"#, command)
}

/// `script`, with `command` as its arguments.
fn in_shell(script: &str, command: &Command) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", script, "sh"]).arg(command.get_program()).args(command.get_args());
    shell
}

fn within(ours: &mut Command, other: &mut Command, target: f64) -> (f64, f64, String) {
    let [ours, other] = race([ours, other]);
    assert!(matches!((ours.status, other.status), (Some(0 | 1), Some(0))));
    (ours.seconds, other.seconds, at_most(ours.seconds / other.seconds, target))
}

fn absent_lines() -> (f64, f64, String) {
    let [list, text] = ["hashes-1m.txt", "half-of-hashes.txt"];
    let files = [list, text].map(path);
    let [ours, peers @ ..] = race([
        &mut find(&["-vx"], list, text),
        Command::new("mawk").arg("NR == FNR { listed[$0]; next } !($0 in listed)").args(&files),
        Command::new("grep").args(["-aFvx", "-f"]).args(&files),
    ]);
    assert!(peers.iter().all(|done| done.stdout == ours.stdout), "a peer disagrees");
    let fastest = peers[0].seconds.min(peers[1].seconds);
    (ours.seconds, fastest, at_least(fastest / ours.seconds, 5.0))
}
