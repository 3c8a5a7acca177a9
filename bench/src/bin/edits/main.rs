//! Searching with edits: joining two lists beside SymScan, many names in a text, and few patterns beside
//! Sassy, tre-agrep and ugrep.

use std::collections::BTreeSet;
use std::process::{Command, Stdio};

use strawl_bench::{
    Run, at_least, at_most, corpus, megabytes, race, row, run, selected, strawl, table, time,
};

/// Prints the seconds without those of starting Python and reading, then each pair.
const SYMSCAN: &str = r#"
import sys, time, symscan
left, right = (open(path, encoding="utf-8").read().splitlines() for path in sys.argv[1:3])
least = 1e9
for _ in range(3):
    began = time.perf_counter()
    pairs = symscan.get_neighbors_across(left, right, int(sys.argv[3]))
    least = min(least, time.perf_counter() - began)
print(least)
for row, column, distance in zip(*pairs):
    print(left[row], column + 1, distance)
"#;

/// Twenty letters that occur in english.txt in several spellings.
const ONE_PATTERN: &str = "characteristic of an";

fn find(flags: &str, list: &str, text: &str) -> Command {
    let mut command = strawl();
    command.args(["find", "-j1", "-a"]).args(flags.split(' ')).arg("-f").args([list, text].map(corpus));
    command
}

/// The values of a key in JSON Lines whose strings do not hold that key.
fn values<'a>(run: &'a Run, key: &str) -> impl Iterator<Item = &'a str> {
    let key = format!("\"{key}\":");
    run.text().lines().map(move |line| {
        let (_, rest) = line.split_once(&key).unwrap_or_else(|| panic!("no {key} in {line}"));
        rest.split([',', '}']).next().unwrap_or_default().trim_matches('"')
    })
}

fn main() {
    table("Edits", &["work", "found", "strawl", "memory", "against", "ratio"]);
    let rows: [(&str, fn()); 5] = [
        ("join symscan", joins),
        ("join growth", growth),
        ("names", names),
        ("one pattern", one_pattern),
        ("guides", guides),
    ];
    rows.into_iter().filter(|(name, _)| selected(name)).for_each(|(_, work)| work());
}

fn report(work: &str, found: usize, ours: &Run, peer: &str, seconds: f64, ratio: String) {
    let against = format!("{peer}: {}", time(seconds));
    row(&[work.into(), found.to_string(), time(ours.seconds), megabytes(ours.peak), against, ratio]);
}

fn join(size: &str, edits: u8) -> Command {
    let flags = format!("-x --edits {edits} --overlapping --json");
    find(&flags, &format!("names-{size}.txt"), &format!("names-{size}-right.txt"))
}

fn joins() {
    for edits in [1, 2] {
        let ours = run(&mut join("100k", edits));
        let pairs = values(&ours, "line").zip(values(&ours, "pattern")).zip(values(&ours, "distance"));
        let pairs: BTreeSet<_> = pairs.map(|((right, left), far)| format!("{left} {right} {far}")).collect();

        let mut python = Command::new(corpus("peers/bin/python"));
        python.env("RAYON_NUM_THREADS", "1").args(["-c", SYMSCAN]);
        let peer =
            run(python.args(["names-100k.txt", "names-100k-right.txt"].map(corpus)).arg(edits.to_string()));
        let mut lines = peer.text().lines();
        let seconds: f64 = lines.next().and_then(|line| line.parse().ok()).expect("a time");
        assert!(pairs == lines.map(String::from).collect(), "SymScan disagrees");
        let work = format!("join of 100,000 names with 100,000, `--edits {edits}`");
        report(&work, pairs.len(), &ours, "SymScan", seconds, at_least(seconds / ours.seconds, 3.0));
    }
}

fn growth() {
    let [small, large] = race([&mut join("100k", 1), &mut join("1m", 1)]);
    let (work, found) = ("join of a million with a million, `--edits 1`", large.text().lines().count());
    report(work, found, &large, "100,000 each", small.seconds, at_most(large.seconds / small.seconds, 20.0));
}

fn names() {
    for word in ["", " -w"] {
        let [mut ours, mut exact] = ["-c --edits 1", "-c"]
            .map(|flags| find(&format!("{flags}{word}"), "names-100k.txt", "english.txt"));
        let [ours, exact] = race([&mut ours, &mut exact]);
        let work = format!("`--edits 1{word}`, names-100k × english");
        let ratio = at_most(ours.seconds / exact.seconds, 10.0);
        report(&work, ours.text().trim().parse().expect("a count"), &ours, "exact", exact.seconds, ratio);
    }
}

/// tre-agrep is the oracle. Sassy also matches across line ends, and ugrep needs the first letter exact.
fn one_pattern() {
    let text = corpus("english.txt");
    let [ours, sassy, agrep, ugrep] = race([
        strawl().args(["find", "-j1", "-ac", "--edits", "2", "-e", ONE_PATTERN]).arg(&text),
        Command::new(corpus("crates/bin/sassy"))
            .args(["agrep", ONE_PATTERN, "2"])
            .arg(&text)
            .stderr(Stdio::null()),
        Command::new("tre-agrep").args(["-kc", "-2", ONE_PATTERN]).arg(&text),
        Command::new(corpus("greps/bin/ugrep")).args(["-J1", "-acF", "-Z2", ONE_PATTERN]).arg(&text),
    ]);
    assert_eq!(ours.text(), agrep.text(), "tre-agrep disagrees");
    let found = ours.text().trim().parse().expect("a count");
    for (name, peer) in [("Sassy", sassy), ("tre-agrep", agrep), ("`ugrep -Z`", ugrep)] {
        assert_eq!(peer.status, Some(0), "{name} failed");
        let ratio = at_least(peer.seconds / ours.seconds, 1.0);
        report("`--edits 2`, 20 letters × english", found, &ours, name, peer.seconds, ratio);
    }
}

/// Sassy reports every end at which the distance is least, so the two are compared by the guides that they
/// find, with strand and least distance.
fn guides() {
    let mut sassy = Command::new(corpus("crates/bin/sassy"));
    // `--v2` is three times as fast here.
    sassy.args(["search", "-j1", "-k2", "--v2", "-f"]).args(["guides-1k.fa", "dna.fa"].map(corpus));
    let [ours, peer] =
        race([&mut find("--dna --edits 2 --bed", "guides-1k.fa", "dna.fa"), sassy.stderr(Stdio::null())]);
    let least = |run: &Run, columns: [usize; 3]| {
        let rows = run.text().lines().map(|line| line.split('\t').collect::<Vec<_>>());
        let rows = rows.map(|cells| columns.map(|at| cells[at].to_owned())).filter(|row| row[0] != "pat_id");
        let mut rows = Vec::from_iter(rows.collect::<BTreeSet<_>>());
        rows.dedup_by(|later, earlier| later[..2] == earlier[..2]);
        rows
    };
    assert!(least(&ours, [3, 5, 4]) == least(&peer, [0, 3, 2]), "Sassy disagrees");
    let (work, ratio) = ("`--dna --edits 2`, 1,000 patterns of 23 bases × dna", peer.seconds / ours.seconds);
    report(work, ours.text().lines().count(), &ours, "Sassy", peer.seconds, at_least(ratio, 50.0));
}
