//! The instructions for each byte of text on ARM, counted under emulation, as a stand-in for time.
//!
//! The program runs its own ARM build under qemu, which logs each instruction. It does so with one scan and
//! with two, and the difference leaves out starting and building.

use std::env;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use aho_corasick::packed;
use memchr::memmem;
use strawl::find::Set;
use strawl_bench::{at_most, figure, lines, read, row, selected, table};

/// The part of the text that is scanned.
const PART: std::ops::Range<usize> = 4 << 20..(4 << 20) + (256 << 10);

fn main() {
    if let Ok(work) = env::var("STRAWL_BENCH_SCAN") {
        return scan(&work, &env::args().skip(1).collect::<Vec<_>>());
    }
    table("NEON: instructions for each byte", &["patterns × text", "matches", "strawl", "peer", "ratio"]);
    let words = read("words-100.txt");
    let words: Vec<_> = lines(&words).into_iter().map(|word| str::from_utf8(word).expect("a word")).collect();
    for (name, text, patterns) in [
        ("`spin_lock_irqsave`", "code.txt", &["spin_lock_irqsave"][..]),
        ("`the`", "english.txt", &["the"]),
        ("`in the sense of`", "english.txt", &["in the sense of"]),
        ("words-10", "english.txt", &words[..10]),
        ("words-30", "english.txt", &words[..30]),
        ("words-100", "english.txt", &words),
    ] {
        if selected(name) {
            let peer = if patterns.len() == 1 { "memmem" } else { "aho-corasick" };
            let [(ours, found), (theirs, expected)] = ["strawl", peer].map(|who| cost(who, text, patterns));
            assert_eq!(found, expected, "{peer} disagrees");
            let (name, against) = (format!("{name} × {text}"), format!("{peer}: {}", figure(theirs)));
            row(&[name, found, figure(ours), against, at_most(ours / theirs, 1.0)]);
        }
    }
}

/// The instructions for each byte, and the number of matches.
fn cost(who: &str, text: &str, patterns: &[&str]) -> (f64, String) {
    let [(once, found), (twice, _)] = [1, 2].map(|scans| {
        let mut qemu = Command::new("qemu-aarch64");
        qemu.args(["-L", "/usr/aarch64-linux-gnu", "-singlestep", "-d", "exec,nochain"]);
        qemu.arg(env::var_os("STRAWL_BENCH_ARM").expect("bench/run names the ARM build")).args(patterns);
        qemu.env("STRAWL_BENCH_SCAN", format!("{who} {text} {scans}")).env_remove("STRAWL_SIMD");
        let mut child = qemu.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("qemu starts");
        let instructions = BufReader::new(child.stderr.take().expect("piped")).split(b'\n').count();
        let output = child.wait_with_output().expect("qemu ends");
        assert!(output.status.success());
        (instructions as f64, String::from_utf8_lossy(&output.stdout).trim().to_owned())
    });
    ((twice - once) / PART.len() as f64, found)
}

type Count<'a> = Box<dyn Fn(&[u8]) -> usize + 'a>;

fn scan(work: &str, patterns: &[String]) {
    let [who, text, scans] = work.split(' ').collect::<Vec<_>>()[..] else { panic!("bad work: {work}") };
    let whole = read(text);
    let count: Count = match who {
        "strawl" => {
            let set = Set::new(patterns).expect("a set");
            Box::new(move |text| set.count(text) as usize)
        }
        "memmem" => {
            let finder = memmem::Finder::new(&patterns[0]);
            Box::new(move |text| finder.find_iter(text).count())
        }
        _ => {
            let mut config = packed::Config::new();
            config.match_kind(packed::MatchKind::LeftmostLongest).heuristic_pattern_limits(false);
            let searcher = config.builder().extend(patterns).build().expect("a vector searcher");
            Box::new(move |text| searcher.find_iter(text).count())
        }
    };
    let counts = (0..scans.parse().expect("a number")).map(|_| count(std::hint::black_box(&whole[PART])));
    println!("{}", counts.max().unwrap_or(0));
}
