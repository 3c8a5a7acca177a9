//! Spelling correction, beside the symspell crate.

use strawl_bench::{at_least, at_most, best, figure, megabytes, read, row, selected, table, time};
use symspell::{SymSpell, UnicodeStringStrategy, Verbosity};

use crate::{build, mapped, mistype, resident_bytes};

const QUERIES: usize = 1000;

pub fn run() {
    if !selected("correct") {
        return;
    }
    let text = String::from_utf8(read("word-counts.txt")).unwrap();
    let counts = text.lines().map(|line| line.split_once(' ').unwrap());
    let counts = Vec::from_iter(counts.map(|(word, count)| (word, count.parse::<u64>().unwrap())));
    let ours = mapped(&build(counts.iter().map(|&(word, count)| (word.as_bytes(), count))));
    let before = resident_bytes();
    let mut theirs = SymSpell::<UnicodeStringStrategy>::default();
    text.lines().for_each(|line| assert!(theirs.load_dictionary_line(line, 0, 1, " ")));
    let their_memory = resident_bytes() - before;
    let our_memory = ours.to_bytes().unwrap().len() as u64;
    let correct = |query: &str| String::from_utf8(ours.correct(query).unwrap().text().into()).unwrap();

    // The costs of slips were fitted to the words whose bytes have an even sum.
    let misspellings = String::from_utf8(read("misspellings.tsv")).unwrap();
    let pairs = misspellings.lines().map(|line| line.split_once('\t').unwrap());
    let held_out =
        Vec::from_iter(pairs.filter(|(_, meant)| meant.bytes().fold(0, u8::wrapping_add) % 2 == 1));
    let percent_right = |correct: &dyn Fn(&str) -> String| {
        100.0 * held_out.iter().filter(|(typed, meant)| correct(typed) == *meant).count() as f64
            / held_out.len() as f64
    };
    let our_percent = percent_right(&correct);
    let their_percent = percent_right(&|typed| {
        theirs.lookup(typed, Verbosity::Top, 2).pop().map(|best| best.term).unwrap_or_default()
    });
    table(
        "First answers to codespell's misspellings",
        &["misspellings", "right", "SymSpell", "lead in points"],
    );
    let lead = our_percent - their_percent;
    row(&[
        held_out.len().to_string(),
        format!("{}%", figure(our_percent)),
        format!("{}%", figure(their_percent)),
        format!("{} (≥ 2{})", figure(lead), if lead >= 2.0 { "" } else { ", **missed**" }),
    ]);

    let (meant, typed) = queries(&counts);
    let compound = |query: &str| theirs.lookup_compound(query, 2).pop().unwrap().term;
    let (our_time, our_texts) = best(|| Vec::from_iter(typed.iter().map(|query| correct(query))));
    let (their_time, their_texts) = best(|| Vec::from_iter(typed.iter().map(|query| compound(query))));
    let restored = |texts: &[String]| {
        let right = texts.iter().zip(&meant).filter(|(text, meant)| text == meant).count();
        format!("{}%", figure(100.0 * right as f64 / QUERIES as f64))
    };
    table("Queries of five words", &["library", "restored", "query", "memory"]);
    row(&["strawl".into(), restored(&our_texts), time(our_time / QUERIES as f64), megabytes(our_memory)]);
    row(&[
        "SymSpell".into(),
        restored(&their_texts),
        time(their_time / QUERIES as f64),
        megabytes(their_memory),
    ]);
    let memory_ratio = at_most(our_memory as f64 / their_memory as f64, 0.02);
    row(&["ratio".into(), String::new(), at_least(their_time / our_time, 1.0), memory_ratio]);
}

/// Queries as they were meant and as they were typed. Words are drawn by their counts, and each query has
/// two slips, which may hit a space.
fn queries(counts: &[(&str, u64)]) -> (Vec<String>, Vec<String>) {
    let mut random = fastrand::Rng::with_seed(1);
    let sums = Vec::from_iter(counts.iter().scan(0, |sum, &(_, count)| {
        *sum += count;
        Some(*sum)
    }));
    let query = |_| {
        let draws = [(); 5].map(|()| random.u64(..sums[sums.len() - 1]));
        let meant = draws.map(|draw| counts[sums.partition_point(|&sum| sum <= draw)].0).join(" ");
        let mut typed = Vec::from_iter(meant.chars());
        (0..2).for_each(|_| mistype(&mut typed, &mut random));
        (meant, String::from_iter(typed))
    };
    (0..QUERIES).map(query).unzip()
}
