//! JSON documents against JSON Lines, and Parquet against Polars and DuckDB.

use std::process::Command;

use strawl_bench::{Run, at_most, corpus, megabytes, race, row, selected, strawl, table, time};

const MEMORY: u64 = 64_000_000;

/// Writes english.jsonl's text as Parquet, alone and beside ten columns that are not searched.
const WRITE: &str = r#"
import sys, polars
source, narrow, wide = sys.argv[1:]
frame = polars.read_ndjson(source).select("text")
frame.write_parquet(narrow, compression="zstd")
others = {f"copy{n}": polars.col("text").shift(n + 1).str.head(80) for n in range(10)}
frame.with_columns(**others).write_parquet(wide, compression="zstd")
"#;

/// Prints the count, and the seconds without those of starting Python and importing.
const PEER: &str = r#"
import re, sys, time, duckdb, polars
peer, patterns, path = sys.argv[1:]
began = time.perf_counter()
words = open(patterns, encoding="utf-8").read().splitlines()
if peer == "Polars":
    count = polars.scan_parquet(path).select(polars.col("text").str.contains_any(words).sum()).collect().item()
else:
    query = "select count(*) from read_parquet(?) where regexp_matches(text, ?)"
    count = duckdb.connect(config={"threads": 2}).execute(query, [path, "|".join(map(re.escape, words))]).fetchone()[0]
print(count, time.perf_counter() - began)
"#;

fn find(flags: &str, list: &str, file: &str) -> Command {
    let mut command = strawl();
    command.args(["find", "-c"]).args(flags.split(' ')).arg("-f").args([corpus(list), corpus(file)]);
    command
}

pub fn json_document() {
    if !selected("words-1k × trail.json") {
        return;
    }
    table(
        "One indented JSON document",
        &["records", "as JSON Lines", "`--each Records`", "for each byte", "memory"],
    );
    let [lines, document] = race([
        &mut find("-j1 --field url", "words-1k.txt", "trail.jsonl"),
        &mut find("-j1 --each Records --field url", "words-1k.txt", "trail.json"),
    ]);
    assert_eq!(lines.text(), document.text());
    let per_byte = |run: &Run, file| run.seconds / corpus(file).metadata().expect("it was read").len() as f64;
    let ratio = at_most(per_byte(&document, "trail.json") / per_byte(&lines, "trail.jsonl"), 1.5);
    let memory =
        format!("{}: {}", megabytes(document.peak), at_most(document.peak as f64 / MEMORY as f64, 1.0));
    row(&[lines.text().trim().into(), time(lines.seconds), time(document.seconds), ratio, memory]);
}

pub fn parquet() {
    let lists: Vec<_> = ["words-1k", "words-100k"]
        .into_iter()
        .filter(|list| selected(&format!("{list} × english.parquet")))
        .collect();
    if lists.is_empty() {
        return;
    }
    if !corpus("wide.parquet").exists() {
        let files = ["english.jsonl", "english.parquet", "wide.parquet"].map(corpus);
        let written = Command::new(corpus("peers/bin/python")).args(["-c", WRITE]).args(files).status();
        assert!(written.expect("Python starts").success());
    }
    table(
        "Parquet, on two threads",
        &["list", "rows", "`--field`", "Polars", "DuckDB", "with ten more columns"],
    );
    for name in lists {
        let list = format!("{name}.txt");
        let [mut narrow, mut wide] =
            ["english.parquet", "wide.parquet"].map(|file| find("-j2 --field text", &list, file));
        let [ours, wide] = race([&mut narrow, &mut wide]);
        assert_eq!(ours.text(), wide.text());
        let [polars, duckdb] = ["Polars", "DuckDB"].map(|name| peer(name, &list, &ours));
        row(&[
            name.into(),
            ours.text().trim().into(),
            time(ours.seconds),
            polars,
            duckdb,
            at_most(wide.seconds / ours.seconds, 1.1),
        ]);
    }
}

fn peer(name: &str, list: &str, ours: &Run) -> String {
    if std::env::var_os("STRAWL_BENCH_ALONE").is_some() {
        return "–".into();
    }
    let mut python = Command::new(corpus("peers/bin/python"));
    python
        .env("POLARS_MAX_THREADS", "2")
        .args(["-c", PEER, name])
        .args([corpus(list), corpus("english.parquet")]);
    super::own_time(&mut python, ours, 1.5)
}
