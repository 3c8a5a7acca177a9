//! The library alone: one thread, the first 32 MiB of a text, counting every overlapping match.

use std::collections::HashSet;
use std::hint::black_box;
use std::process::Command;

use aho_corasick::{AhoCorasick, AhoCorasickKind, MatchKind};
use daachorse::DoubleArrayAhoCorasick;
use strawl::find::{Semantics, Set};
use strawl_bench::{at_least, best, figure, lines, once, read, row, time};

use crate::{has_avx512, rows, with_peers};
use strawl_bench::hyperscan::Hyperscan;

const TEXT_BYTES: usize = 32 << 20;
const SETS_TITLE: &str = "The scan alone, in MB/s";

fn head(name: &str) -> Vec<u8> {
    let mut text = Vec::with_capacity(TEXT_BYTES);
    let file = std::fs::File::open(strawl_bench::corpus(name)).expect("the corpus is built");
    std::io::Read::read_to_end(&mut std::io::Read::take(file, TEXT_BYTES as u64), &mut text)
        .expect("it reads");
    text
}

fn speed(seconds: f64) -> String {
    figure(TEXT_BYTES as f64 / seconds / 1e6)
}

fn overlapping(patterns: &[&[u8]]) -> Set {
    Set::builder()
        .semantics(Semantics::Overlapping)
        .build(patterns)
        .expect("the patterns are within the limits")
}

type Search<'a> = Box<dyn Fn() -> u64 + 'a>;

/// The least seconds of each search, all of which must give `expected`. They take turns, so that a
/// noisy spell hits all alike, each three runs at a time, for 20 turns or about two seconds.
fn in_turns(searches: &[Search], expected: u64) -> Vec<f64> {
    let (mut least, mut spent) = (vec![f64::MAX; searches.len()], vec![0.0; searches.len()]);
    for (turn, search) in searches.iter().enumerate().cycle().take(20 * searches.len()) {
        // A text this size partly stays in the cache, so a first run shows what the last search left.
        for _ in 0..3 {
            if spent[turn] >= 2.0 {
                break;
            }
            let (seconds, count) = once(search);
            assert_eq!(count, expected, "search {turn} disagrees");
            least[turn] = least[turn].min(seconds);
            spent[turn] += seconds;
        }
    }
    least
}

/// The seconds to build the crate's default automaton, and each form that may be its fastest.
fn aho_corasick<'a>(patterns: &[&[u8]], text: &'a [u8], expected: u64) -> (f64, Vec<Search<'a>>) {
    let overlapping = |automaton: AhoCorasick| -> Search {
        Box::new(move || automaton.find_overlapping_iter(text).map(black_box).count() as u64)
    };
    let (building, default) = once(|| AhoCorasick::new(patterns).expect("it builds"));
    let mut forms = vec![overlapping(default)];
    if patterns.len() <= 100_000 {
        forms.push(overlapping(
            AhoCorasick::builder().kind(Some(AhoCorasickKind::DFA)).build(patterns).expect("it builds"),
        ));
    }
    if patterns.len() <= 100 {
        // Its vector path gives only leftmost matches; it counts where those are all there are.
        let leftmost =
            AhoCorasick::builder().match_kind(MatchKind::LeftmostFirst).build(patterns).expect("it builds");
        let vector: Search = Box::new(move || leftmost.find_iter(text).count() as u64);
        forms.extend((vector() == expected).then_some(vector));
    }
    (building, forms)
}

/// A process keeps to one instruction set, so another runs the row called `name`, without the peers.
fn speed_with_avx512(name: &str, count: u64) -> String {
    if !has_avx512() {
        return "–".into();
    }
    let mut alone = Command::new(std::env::current_exe().expect("the benchmark has a path"));
    alone.arg(format!("{SETS_TITLE}: {name}")).env("STRAWL_SIMD", "avx512").env("STRAWL_BENCH_ALONE", "1");
    let done = strawl_bench::run(&mut alone);
    let cells: Vec<_> = done.text().lines().last().expect("a row").split(" | ").collect();
    assert_eq!(cells[1], count.to_string(), "the instruction sets disagree on {name}");
    cells[2].into()
}

pub fn sets() {
    let all = [
        ("words-10", "english.txt", 1.5),
        ("words-100", "english.txt", 1.5),
        ("words-1k", "english.txt", 1.25),
        ("words-10k", "english.txt", 2.0),
        ("words-100k", "english.txt", 4.0),
        ("words-all", "english.txt", 1.25),
        ("identifiers-100k", "code.txt", 6.0),
        ("domains-1m", "proxy.log", 8.0),
        ("hashes-1m", "proxy.log", 10.0),
        ("kmers-1m", "dna.txt", 30.0),
    ];
    let columns = [
        "list × text",
        "matches",
        "strawl",
        "strawl, iterating",
        "with AVX-512",
        "aho-corasick",
        "daachorse",
        "Hyperscan",
        "lead",
        "build",
        "lead in building",
    ];
    let named = all.map(|case| (format!("{} × {}", case.0, case.1), case));
    for (name, (list_name, text, target)) in rows(SETS_TITLE, &columns, named) {
        let (list, text, mut seen) = (read(&format!("{list_name}.txt")), head(text), HashSet::new());
        let patterns: Vec<_> = lines(&list).into_iter().filter(|pattern| seen.insert(*pattern)).collect();
        let (building, set) = best(|| overlapping(&patterns));
        if !with_peers() {
            let (ours, count) = best(|| set.count(&text));
            row(&[name, count.to_string(), speed(ours), time(building), format!("{set:?}")]);
            continue;
        }
        let count = set.count(&text);
        let (first_building, forms) = aho_corasick(&patterns, &text, count);
        let (second_building, automaton) =
            once(|| DoubleArrayAhoCorasick::<u32>::new(&patterns).expect("it builds"));
        let hyperscan = Hyperscan::new(list_name, &patterns);
        let mut searches: Vec<Search> = vec![
            Box::new(|| set.count(&text)),
            Box::new(|| set.find_iter(&text).map(black_box).count() as u64),
            Box::new(|| automaton.find_overlapping_iter(&text).map(black_box).count() as u64),
            Box::new(|| hyperscan.count(&text)),
        ];
        searches.extend(forms);
        let [ours, listing, second, third, ref forms @ ..] = in_turns(&searches, count)[..] else {
            unreachable!()
        };
        let first = forms.iter().copied().fold(f64::MAX, f64::min);
        let wide = speed_with_avx512(&name, count);
        let mut cells = vec![name, count.to_string(), speed(ours), speed(listing), wide];
        let build_lead = first_building.min(second_building) / building;
        cells.extend([first, second, third].map(speed));
        // With more matches than bytes, counting them is much less work than the peers' iterating.
        let ours = if count > TEXT_BYTES as u64 { listing } else { ours };
        cells.extend([at_least(first.min(second).min(third) / ours, target), time(building)]);
        cells.push(if list_name.ends_with("1m") {
            at_least(build_lead, 20.0)
        } else {
            format!("{}×", figure(build_lead))
        });
        row(&cells);
    }
}

pub fn single() {
    type Case = fn() -> (Vec<u8>, Vec<u8>);
    let all: [(&str, Case); 6] = [
        ("`spin_lock_irqsave` in code", || (b"spin_lock_irqsave".into(), head("code.txt"))),
        ("`the` in english", || (b"the".into(), head("english.txt"))),
        ("`in the sense of` in english", || (b"in the sense of".into(), head("english.txt"))),
        ("a 31-mer in dna", || (read("kmers-1m.txt")[..31].into(), head("dna.txt"))),
        ("a⁵⁰⁰ba⁴⁹⁹ in aⁿ", || {
            (["a".repeat(500), "a".repeat(499)].join("b").into(), vec![b'a'; TEXT_BYTES])
        }),
        ("(ab)²⁵⁰ba(ab)²⁴⁹ in (ab)ⁿ", || {
            (["ab".repeat(250), "ab".repeat(249)].join("ba").into(), b"ab".repeat(TEXT_BYTES / 2))
        }),
    ];
    let columns = ["pattern", "matches", "strawl", "memmem", "StringZilla", "merely reading", "lead"];
    for (name, case) in rows("One pattern, in MB/s", &columns, all.map(|(name, case)| (name.into(), case))) {
        let (pattern, text) = case();
        let (set, finder) = (overlapping(&[&pattern]), memchr::memmem::Finder::new(&pattern));
        let count_with = |find: &dyn Fn(&[u8]) -> Option<usize>| {
            std::iter::successors(find(&text), |&at| Some(at + 1 + find(&text[at + 1..])?)).count() as u64
        };
        let count = set.count(&text);
        let searches: [Search; 4] = [
            Box::new(|| set.count(&text)),
            Box::new(|| count_with(&|text| finder.find(text))),
            Box::new(|| count_with(&|text| stringzilla::sz::find(text, &pattern))),
            // One byte of each cache line: the speed of the memory.
            Box::new(|| {
                black_box(text.iter().step_by(64).fold(0, |all, byte| all ^ byte));
                count
            }),
        ];
        let [ours, memmem, zilla, reading] = in_turns(&searches, count)[..] else { unreachable!() };
        row(&[
            name,
            count.to_string(),
            speed(ours),
            speed(memmem),
            speed(zilla),
            speed(reading),
            at_least(memmem.min(zilla) / ours, 1.0),
        ]);
    }
}
