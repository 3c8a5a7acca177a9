//! What each shape of results costs beside printing the same records, and a table of counts beside guide-counter.

use std::fmt::Write;
use std::fs;

use strawl_bench::{at_least, at_most, corpus, race, row, selected, table, time};

use crate::inputs::{command, shell};

/// What is searched, as a name and as arguments. About a third of the records match.
const SEARCHES: [(&str, &str); 2] =
    [("lines", "-f words-10k.txt english.txt"), ("JSON Lines", "--field text -f words-2k.txt english.jsonl")];

pub fn run() {
    table("Results", &["work", "strawl", "beside", "ratio"]);
    for (records, search) in SEARCHES {
        let find = |flags: &str| format!("$STRAWL find -j1 -a {search} {flags}");
        // Each shape, and the plain runs that write the same records.
        let shapes = [
            ("--annotate", find("--annotate"), find("")),
            ("--print", find("--print path,line,pattern"), find("-Hno")),
            (
                "--rest",
                find("--output ours.txt --rest rest.txt"),
                format!("{}; {}", find("--output ours.txt"), find("-v --output rest.txt")),
            ),
            (
                "--output FOLDER/",
                format!("rm -rf ours; {}", find("--output ours/")),
                format!("rm -f ours.txt; {}", find("--output ours.txt")),
            ),
        ];
        for (flag, shaped, plain) in shapes {
            if selected(&format!("results {flag} {records}")) {
                let [ours, plain] = race([&mut shell(&shaped), &mut shell(&plain)]);
                assert!(ours.status == Some(0) && plain.status == Some(0));
                let ratio = at_most(ours.seconds / plain.seconds, 1.3);
                row(&[
                    format!("`{flag}`, {records}"),
                    time(ours.seconds),
                    format!("printing: {}", time(plain.seconds)),
                    ratio,
                ]);
            }
        }
    }
    if selected("results --count-table") {
        count_table();
    }
}

/// 80,000 guides of 20 bases, and four million reads that each hold one between constant flanks. A tenth of those have
/// a wrong base, and a tenth are no guide.
fn make_screen() {
    let mut random = fastrand::Rng::with_seed(1);
    let bases = |random: &mut fastrand::Rng| (0..20).map(|_| b"ACGT"[random.usize(..4)]).collect::<Vec<u8>>();
    let guides: Vec<_> = (0..80_000).map(|_| bases(&mut random)).collect();
    let mut library = String::from("id\tsequence\tgene\n");
    for (number, guide) in guides.iter().enumerate() {
        writeln!(library, "g{number}\t{}\tgene{}", guide.escape_ascii(), number / 4)
            .expect("a string takes any text");
    }
    let mut reads = String::new();
    for number in 0..4_000_000 {
        let mut guide = if random.u8(..10) == 0 {
            bases(&mut random)
        } else {
            guides[random.usize(..guides.len())].clone()
        };
        if random.u8(..10) == 0 {
            guide[random.usize(..20)] = b"ACGT"[random.usize(..4)];
        }
        let read = format!("CGAAACACCG{}GTTTTAGAGCTAGAAATAGC", guide.escape_ascii());
        writeln!(reads, "@r{number}\n{read}\n+\n{}", "I".repeat(read.len()))
            .expect("a string takes any text");
    }
    fs::write(corpus("screen.fq"), reads)
        .and_then(|()| fs::write(corpus("screen.tsv"), library))
        .expect("the corpus is writable");
}

fn count_table() {
    if !corpus("screen.tsv").exists() {
        make_screen();
    }
    let flags = "--dna --strand forward --mismatches 1 --column sequence -f screen.tsv --count-table";
    let [ours, peer] = race([
        command(&format!("strawl find -j1 {flags} screen.fq")).stderr(std::process::Stdio::null()),
        command("crates/bin/guide-counter count --input screen.fq --library screen.tsv --output theirs")
            .stderr(std::process::Stdio::null()),
    ]);
    let counts = |table: &str| -> Vec<u64> {
        table
            .lines()
            .skip(1)
            .map(|row| row.rsplit('\t').next().and_then(|count| count.parse().ok()).expect("a count"))
            .collect()
    };
    let theirs = counts(
        &fs::read_to_string(corpus("theirs.counts.txt")).expect("guide-counter has written its table"),
    );
    // guide-counter looks only at the usual offset, so a guide that overlaps a flank by chance is a tie for strawl alone.
    let differing = counts(ours.text()).iter().zip(&theirs).filter(|(ours, theirs)| ours != theirs).count();
    assert!(theirs.len() == 80_000 && differing < 80, "guide-counter disagrees about {differing} guides");
    let lead = at_least(peer.seconds / ours.seconds, 2.0);
    row(&[
        "`--count-table`, 80,000 guides × 4 million reads".into(),
        time(ours.seconds),
        format!("guide-counter: {}", time(peer.seconds)),
        lead,
    ]);
}
