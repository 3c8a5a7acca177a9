//! The whole commands: their time, their memory, and counting beside a scan.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Command;

use strawl_bench::{self as bench, Run, at_least, at_most, corpus, megabytes, row, selected, table, time};

const BOUND: u64 = 256_000_000;
const QUERIES: usize = 10_000;
/// A scan is timed for this many of the queries.
const SCANS: usize = 5;

/// Runs `strawl WORDS PATH…` in `folder`.
pub fn strawl(folder: &Path, words: &str, paths: &[&Path]) -> Run {
    let mut command: Command = bench::strawl();
    let run = bench::run(command.current_dir(folder).args(words.split(' ')).args(paths));
    assert!(matches!(run.status, Some(0 | 1)), "{command:?} failed");
    run
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let names: Vec<_> =
        ["english", "dna", "code"].into_iter().filter(|name| selected(&format!("build {name}"))).collect();
    if !names.is_empty() {
        table("Building", &["text", "time", "peak memory", "to the text"]);
    }
    for name in &names {
        let text = corpus(&format!("{name}.txt"));
        let run = strawl(folder, &format!("index build -o {name}"), &[&text]);
        let ratio = run.peak as f64 / fs::metadata(text).unwrap().len() as f64;
        row(&[name.to_string(), time(run.seconds), megabytes(run.peak), at_most(ratio, 6.0)]);
    }
    if names.contains(&"code") {
        queries(folder);
    }
    if selected("bounded") {
        bounded(folder, names.contains(&"code"));
    }
    if selected("dedup --cut word") {
        whole_words(folder);
    }
}

/// Writes every tenth identifier to the file `queries`, and returns them.
fn write_queries(folder: &Path) -> Vec<String> {
    let list = BufReader::new(fs::File::open(corpus("identifiers-100k.txt")).unwrap());
    let queries: Vec<String> = list.lines().map(Result::unwrap).step_by(10).take(QUERIES).collect();
    fs::write(folder.join("queries"), queries.join("\n")).unwrap();
    queries
}

fn queries(folder: &Path) {
    let queries = write_queries(folder);
    table("Queries on code", &["work", "strawl", "against", "ratio"]);
    let counts = strawl(folder, "index count -j1 code -f queries", &[]);
    let mut scans = 0.0;
    for (query, counted) in queries.iter().zip(bench::lines(&counts.stdout)).take(SCANS) {
        let scan = strawl(folder, &format!("find -j1 -a --tally {query}"), &[&corpus("code.txt")]);
        assert_eq!(scan.stdout.trim_ascii(), counted);
        scans += strawl(folder, &format!("find -j1 -a -c {query}"), &[&corpus("code.txt")]).seconds;
    }
    let scans = scans / SCANS as f64 * QUERIES as f64;
    let against = format!("{} for a `find` each", time(scans));
    row(&["count 10,000".into(), time(counts.seconds), against, at_least(scans / counts.seconds, 1000.0)]);

    let one = strawl(folder, "index count code spin_lock_irqsave", &[]).seconds;
    let version = strawl(folder, "--version", &[]).seconds;
    let against = format!("{} for `--version`", time(version));
    row(&["open and count one".into(), time(one), against, at_most(one / version, 2.0)]);
}

fn bounded(folder: &Path, has_whole_index: bool) {
    table("code within `--memory 256M`", &["command", "time", "peak memory", "to the bound"]);
    let code = corpus("code.txt");
    for (name, words) in [("index build", "-o shards"), ("dedup --min-len 100", "-q -o bounded.txt")] {
        let run = strawl(folder, &format!("{name} {words} --memory {BOUND}"), &[&code]);
        let ratio = at_most(run.peak as f64 / BOUND as f64, 1.0);
        row(&[format!("`{name}`"), time(run.seconds), megabytes(run.peak), ratio]);
    }
    strawl(folder, "dedup --min-len 100 -q -o free.txt", &[&code]);
    let same = Command::new("cmp").current_dir(folder).args(["free.txt", "bounded.txt"]).status().unwrap();
    assert!(same.success());
    if has_whole_index {
        let counts = |index| strawl(folder, &format!("index count {index} -f queries"), &[]).stdout;
        assert!(counts("shards") == counts("code"));
    }
}

fn whole_words(folder: &Path) {
    table("Cutting whole words from code", &["`dedup`", "`--cut word`", "ratio"]);
    let mut commands = ["byte", "word"].map(|cut| {
        let mut command = bench::strawl();
        command.args(["dedup", "-q", "--min-len", "100", "--cut", cut, "-o"]);
        command.args([folder.join(cut), corpus("code.txt")]);
        command
    });
    let runs = bench::race_for(20.0, commands.each_mut());
    assert!(runs.iter().all(|run| run.status == Some(0)), "dedup failed");
    let [by_bytes, by_words] = runs.map(|run| run.seconds);
    row(&[time(by_bytes), time(by_words), at_most(by_words / by_bytes, 1.1)]);
}
