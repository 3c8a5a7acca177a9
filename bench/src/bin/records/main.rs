//! Searching one field: against the same file as lines, against jq and Polars, and on two threads.

mod stored;

use std::process::Command;

use strawl_bench::{Run, at_least, at_most, corpus, figure, race, row, run, selected, strawl, table, time};

/// The list, the file and its field.
const WORK: [(&str, &str, &str); 6] = [
    ("words-2k", "english.jsonl", "text"),
    ("words-2k", "english.csv", "text"),
    ("words-2k", "proxy.jsonl", "url"),
    ("words-2k", "proxy.csv", "url"),
    ("domains-1m", "proxy.jsonl", "url"),
    ("domains-1m", "proxy.csv", "url"),
];

/// Prints the count, and the seconds without those of starting Python and importing.
const POLARS: &str = r#"
import sys, time, polars
patterns, path, field = sys.argv[1:]
began = time.perf_counter()
scan = polars.scan_csv if path.endswith(".csv") else polars.scan_ndjson
words = open(patterns, encoding="utf-8").read().splitlines()
count = scan(path).select(polars.col(field).str.contains_any(words).sum()).collect().item()
print(count, time.perf_counter() - began)
"#;

fn count(run: &Run) -> String {
    // With `--null-data`, ripgrep ends its count with a NUL.
    run.text().trim_end_matches(['\n', '\0']).to_owned()
}

fn main() {
    stored::json_document();
    stored::parquet();
    let columns = [
        "list × file",
        "records",
        "as lines",
        "`--field`",
        "ratio",
        "jq and ripgrep",
        "Polars",
        "two threads",
    ];
    table("Records", &columns);
    for (list, file, field) in WORK {
        let name = format!("{list} × {file}");
        if !selected(&name) {
            continue;
        }
        let (list, file) = (corpus(&format!("{list}.txt")), corpus(file));
        let find = |flags: &[&str], list: &std::path::Path| {
            let mut command = strawl();
            command.args(["find", "-ac"]).args(flags).args([list, &file]);
            command
        };
        let [lines, ours] =
            race([&mut find(&["-j1", "-f"], &list), &mut find(&["-j1", "--field", field, "-f"], &list)]);

        // With a saved set, so that reading and scanning are the cost.
        let set = list.with_extension("strawl");
        count(&run(strawl().args(["compile", "-f"]).arg(&list).arg("-o").arg(&set)));
        let [mut one, mut two] =
            ["-j1", "-j2"].map(|threads| find(&[threads, "--field", field, "--set"], &set));
        let [one, two] = race([&mut one, &mut two]);
        assert!([&one, &two].iter().all(|run| count(run) == count(&ours)));

        let mut cells = vec![name, count(&ours), time(lines.seconds), time(ours.seconds)];
        cells.push(at_most(ours.seconds / lines.seconds, 3.0));
        if std::env::var_os("STRAWL_BENCH_ALONE").is_some() {
            cells.extend(["–".into(), "–".into()]);
        } else {
            cells.extend([jq(&list, &file, field, &ours), polars(&list, &file, field, &ours)]);
        }
        cells.push(at_least(one.seconds / two.seconds, 1.7));
        row(&cells);
    }
}

/// A value may hold line ends, so each is ended with a NUL. The two programs run on two cores.
fn jq(list: &std::path::Path, file: &std::path::Path, field: &str, ours: &Run) -> String {
    if file.extension().is_some_and(|extension| extension == "csv") {
        return "–".into();
    }
    let script = format!(r#"jq -j '.{field}, "\u0000"' "$1" | "$2" -j1 --null-data -acF -f "$3""#);
    let done =
        run(Command::new("sh").args(["-c", &script, "sh"]).args([file, &corpus("greps/bin/rg"), list]));
    let bound = if done.status.is_none() { "over " } else { "" };
    assert!(done.status.is_none() || count(&done) == count(ours), "jq and ripgrep disagree");
    format!("{bound}{} s: {}", figure(done.seconds), at_least(done.seconds / ours.seconds, 10.0))
}

fn polars(list: &std::path::Path, file: &std::path::Path, field: &str, ours: &Run) -> String {
    let mut python = Command::new(corpus("peers/bin/python"));
    python.env("POLARS_MAX_THREADS", "1").args(["-c", POLARS]).args([list, file]).arg(field);
    own_time(&mut python, ours, 2.0)
}

/// The least of three times that a peer prints after its count, and our lead over that.
fn own_time(python: &mut Command, ours: &Run, target: f64) -> String {
    let mut seconds = f64::MAX;
    for _ in 0..3 {
        let done = run(python);
        if done.status.is_none() {
            return format!("over {}: {}", time(done.seconds), at_least(done.seconds / ours.seconds, target));
        }
        if done.status != Some(0) {
            return "refuses".into();
        }
        let printed = count(&done);
        let (answer, taken) = printed.split_once(' ').expect("a count and a time");
        assert_eq!(answer, count(ours), "the peer disagrees");
        seconds = seconds.min(taken.parse().expect("a time"));
    }
    format!("{}: {}", time(seconds), at_least(seconds / ours.seconds, target))
}
