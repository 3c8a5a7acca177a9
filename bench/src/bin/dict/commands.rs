//! Whole commands.

use std::path::Path;
use std::process::Command;

use strawl::dict::Dictionary;
use strawl_bench::{Run, at_least, at_most, corpus, lines, megabytes, row, selected, strawl, table, time};

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("saved");
    if selected("open") {
        open(&saved);
    }
    if selected("text") {
        text(&saved);
    }
}

fn succeed(command: &mut Command) -> Run {
    let run = strawl_bench::run(command);
    assert_eq!(run.status, Some(0), "{command:?}");
    run
}

fn open(saved: &Path) {
    let columns = ["list", "build", "its memory", "`complete`", "`--version`", "ratio"];
    table("Building, then opening for one query", &columns);
    for list in ["weighted-words.tsv", "hashes-10m.txt"] {
        let build = succeed(strawl().args(["dict", "build", "-o"]).arg(saved).arg(corpus(list)));
        let query = succeed(strawl().args(["dict", "complete"]).arg(saved).arg("a"));
        let version = succeed(strawl().arg("--version"));
        assert_eq!(lines(&query.stdout).len(), 10);
        row(&[
            list.into(),
            time(build.seconds),
            megabytes(build.peak),
            time(query.seconds),
            time(version.seconds),
            at_most(query.seconds / version.seconds, 2.0),
        ]);
    }
}

fn text(saved: &Path) {
    const PIPELINE: &str = r#"tr -cs A-Za-z '\n' < "$0" | sort | uniq -c"#;
    let english = corpus("english.txt");
    let ours = succeed(strawl().args(["dict", "build", "--raw", "--text", "-o"]).arg(saved).arg(&english));
    let theirs = succeed(Command::new("sh").args(["-c", PIPELINE]).arg(&english));

    // The pipeline cuts "don't" in two. Cutting the dictionary's words so must give its counts.
    let mut pieces = std::collections::BTreeMap::<_, u64>::new();
    for entry in Dictionary::open(saved).unwrap().list("") {
        for piece in entry.key().split(|byte| !byte.is_ascii_alphabetic()).filter(|piece| !piece.is_empty()) {
            *pieces.entry(String::from_utf8_lossy(piece).into_owned()).or_default() += entry.weight();
        }
    }
    let counts = String::from_utf8(theirs.stdout).unwrap();
    let counts = counts.lines().filter_map(|line| line.trim().split_once(' '));
    assert!(counts.map(|(count, word)| (word.to_owned(), count.parse().unwrap())).eq(pieces));

    table("Counting words", &["text", "`dict build --text`", "`tr`, `sort`, `uniq -c`", "speed-up"]);
    let speed_up = at_least(theirs.seconds / ours.seconds, 5.0);
    row(&["english".into(), time(ours.seconds), time(theirs.seconds), speed_up]);
}
