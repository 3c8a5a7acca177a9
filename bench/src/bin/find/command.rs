//! The whole command, building included, beside grep, ripgrep and ugrep.

use std::process::{Command, Stdio};

use strawl_bench::{
    PATIENCE, Run, at_least, at_most, corpus, figure, megabytes, race, row, run, strawl, time,
};

use crate::chart::Lead;
use crate::{has_avx512, inputs, rows, with_peers};

/// `strawl find -j1 -a FLAGS -f LIST TEXT`.
pub fn find(flags: &[&str], list: &str, text: &str) -> Command {
    let mut command = strawl();
    command.args(["find", "-j1", "-a"]).args(flags).arg("-f").args([list, text].map(inputs::path));
    command
}

/// A peer's time and its cell, if it answers as `ours` does; a lower bound if it takes too long.
fn peer(done: &Run, ours: &Run) -> (f64, String) {
    // ripgrep prints no count of 0, and the order of files is free.
    let answer = |run: &Run| {
        let lines = strawl_bench::lines(&run.stdout).into_iter();
        let mut lines: Vec<_> = lines.filter(|line| *line != b"0").map(<[u8]>::to_vec).collect();
        lines.sort();
        lines
    };
    assert!(matches!(ours.status, Some(0 | 1)), "strawl failed");
    match done.status {
        Some(0 | 1) => {
            if answer(done) != answer(ours) {
                return (f64::NAN, "another answer".into());
            }
            let memory =
                if done.peak > 500_000_000 { format!(" ({})", megabytes(done.peak)) } else { String::new() };
            (done.seconds, time(done.seconds) + &memory)
        }
        None if done.seconds >= PATIENCE.as_secs_f64() => {
            (done.seconds, format!("over {} s", PATIENCE.as_secs()))
        }
        _ => (f64::INFINITY, "refuses".into()),
    }
}

/// strawl's run; the cells of the three peers, of the lead and of the lead with AVX-512; and the lead. All get
/// the same `flags`.
fn against_greps(
    flags: &[&str],
    list: &str,
    text: &str,
    target: Option<f64>,
) -> (Run, Vec<String>, Option<f64>) {
    let mut ours = find(flags, list, text);
    let Some(target) = target.filter(|_| with_peers()) else {
        return (run(&mut ours), vec!["–".into(); 5], None);
    };
    let mut greps = ["grep".into(), corpus("greps/bin/rg"), corpus("greps/bin/ugrep")].map(Command::new);
    greps[1].args(["-j1", "--no-ignore"]);
    greps[2].arg("-J1");
    for (index, grep) in greps.iter_mut().enumerate() {
        // ripgrep always recurses and reads bytes, and gives these flags other meanings.
        let flags = flags.iter().filter(|flag| **flag != "--raw" && (index != 1 || **flag != "-r"));
        grep.args(flags).args(["-a", "-F", "-f"]).args([list, text].map(inputs::path)).stderr(Stdio::null());
    }
    if flags.contains(&"-i") {
        // Case beyond ASCII needs a locale, which `env` sets after the benchmark has set its own.
        let args: Vec<_> = greps[0].get_args().map(ToOwned::to_owned).collect();
        greps[0] = Command::new("env");
        greps[0].args(["LC_ALL=C.UTF-8", "grep"]).args(args);
    }
    let [grep, ripgrep, ugrep] = &mut greps;
    let mut wide = find(flags, list, text);
    let [ours, wide, peers @ ..] = race([&mut ours, wide.env("STRAWL_SIMD", "avx512"), grep, ripgrep, ugrep]);
    assert!(wide.stdout == ours.stdout, "the instruction sets disagree on {list} in {text}");
    // GNU grep is the reference. Another peer that answers differently is shown, and not compared with.
    let peers = peers.map(|done| peer(&done, &ours));
    assert!(!peers[0].0.is_nan(), "grep disagrees on {list} in {text}");
    let fastest = peers.iter().map(|peer| peer.0).fold(f64::INFINITY, f64::min);
    let bound = if fastest >= PATIENCE.as_secs_f64() { "over " } else { "" };
    let lead = fastest / ours.seconds;
    let cell = format!("{bound}{}", at_least(lead, target));
    let wide =
        if has_avx512() { format!("{bound}{}×", figure(fastest / wide.seconds)) } else { "–".into() };
    (ours, peers.map(|peer| peer.1).into_iter().chain([cell, wide]).collect(), Some(lead))
}

/// The peak memory of a run; for a big list, against 4 times its size plus 32 MB.
fn memory(ours: &Run, list: &str) -> String {
    let size = inputs::path(list).metadata().expect("the list exists").len();
    if size < 1_000_000 {
        return megabytes(ours.peak);
    }
    format!("{}: {}", megabytes(ours.peak), at_most(ours.peak as f64 / (4 * size + 32_000_000) as f64, 1.0))
}

/// Adds to `leads`, and says whether every row was selected.
pub fn whole(leads: &mut Vec<Lead>) -> bool {
    let all = [
        ("one.txt", "code.txt", Some(1.0)),
        ("words-10.txt", "code.txt", Some(1.25)),
        ("words-1k.txt", "english.txt", Some(4.0)),
        ("words-100k.txt", "english.txt", Some(12.0)),
        ("words-all.txt", "english.txt", Some(1.0)),
        ("identifiers-100k.txt", "code.txt", Some(8.0)),
        ("domains-1m.txt", "proxy.log", Some(40.0)),
        ("kmers-1m.txt", "dna.txt", Some(40.0)),
        ("hashes-1m.txt", "proxy.log", Some(50.0)),
        ("hashes-10m.txt", "proxy.log", None),
    ];
    let columns =
        ["list × text", "lines", "strawl", "memory", "grep", "ripgrep", "ugrep", "lead", "with AVX-512"];
    let named = all.map(|case| (format!("{} × {}", case.0.trim_end_matches(".txt"), case.1), case));
    let chosen = rows("The whole command", &columns, named);
    for (name, (list, text, target)) in chosen.clone() {
        let (ours, peers, lead) = against_greps(&["-c"], list, text, target);
        leads.extend(lead.map(|lead| (name.clone(), lead)));
        let count = String::from_utf8_lossy(&ours.stdout).trim().to_owned();
        row(&[vec![name, count, time(ours.seconds), memory(&ours, list)], peers].concat());
    }
    chosen.len() == all.len()
}

/// Work unlike that which the planner's costs were taken from.
pub fn unseen(leads: &mut Vec<Lead>) -> bool {
    let all: [(&str, &[&str], &str, &str); _] = [
        ("1,000 Russian words", &["-c"], "russian-1k.txt", "russian.txt"),
        ("one Russian word, `-i`", &["-c", "-i"], "russian-1.txt", "russian.txt"),
        ("1,000 Chinese strings of 2 to 4 characters", &["-c"], "chinese-1k.txt", "chinese.txt"),
        (
            "10,000 signatures of 8 to 32 bytes in machine code",
            &["-c", "--raw"],
            "signatures.txt",
            "binary.txt",
        ),
        ("10,000 strings of 3 to 60 bytes in code", &["-c", "--raw"], "mixed.txt", "code.txt"),
        ("one pattern in 20,000 small files", &["-l", "-r"], "one.txt", "tree"),
        ("100 common words: most lines match", &["-c"], "common.txt", "english.txt"),
        ("100 common words in lines of 250 bytes", &["-c"], "common.txt", "english-250.txt"),
        ("100 common words in lines of 2,000 bytes", &["-c"], "common.txt", "english-2000.txt"),
        ("`https://`: every line of a log matches", &["-c"], "https.txt", "proxy.log"),
        ("`e`: most lines match", &["-c"], "e.txt", "english.txt"),
        ("`e` in lines of 2,000 bytes", &["-c"], "e.txt", "english-2000.txt"),
        ("`e`: most lines are printed, numbered", &["-n"], "e.txt", "english.txt"),
    ];
    let columns = ["work", "strawl", "grep", "ripgrep", "ugrep", "lead", "with AVX-512"];
    let chosen = rows("Other kinds of text", &columns, all.map(|case| (case.0.into(), case)));
    for (name, (_, flags, list, text)) in chosen.clone() {
        let (ours, peers, lead) = against_greps(flags, list, text, Some(1.0));
        leads.extend(lead.map(|lead| (name.clone(), lead)));
        row(&[vec![name, time(ours.seconds)], peers].concat());
    }
    chosen.len() == all.len()
}
