//! Dictionaries beside fst, marisa-trie, SymSpell, Lucene and a shell pipeline.

mod commands;
mod correct;
mod queries;
mod sizes;
mod suggest;

use std::collections::BTreeMap;

use strawl::dict::Dictionary;
use strawl_bench::{lines, read};

fn main() {
    commands::run();
    sizes::run();
    queries::run();
    suggest::run();
    correct::run();
}

fn build<'a>(pairs: impl IntoIterator<Item = (&'a [u8], u64)>) -> Dictionary {
    let mut builder = Dictionary::builder().threads(1);
    pairs.into_iter().for_each(|(key, weight)| builder.insert(key, weight).unwrap());
    builder.build().unwrap()
}

/// fst takes its keys in order, so sorting them is part of its building, as it is of strawl's.
fn build_fst(keys: &[&[u8]]) -> fst::Set<Vec<u8>> {
    let mut sorted = keys.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    fst::Set::from_iter(sorted).unwrap()
}

/// The dictionary as users query it: mapped from a file, without huge pages.
fn mapped(dictionary: &Dictionary) -> Dictionary {
    let folder = tempfile::tempdir().unwrap();
    dictionary.save(folder.path().join("saved")).unwrap();
    Dictionary::open(folder.path().join("saved")).unwrap()
}

fn weighted_words() -> BTreeMap<String, u64> {
    let text = read("weighted-words.tsv");
    let rows = lines(&text).into_iter().map(|line| str::from_utf8(line).unwrap().split_once('\t').unwrap());
    rows.map(|(word, count)| (word.to_owned(), count.parse().unwrap())).collect()
}

fn resident_bytes() -> u64 {
    // SAFETY: only gives freed memory back to the system, so that reusing it counts as growth.
    unsafe { libc::malloc_trim(0) };
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<u64>().unwrap() * 1024
}

/// Swaps, drops, adds or replaces a character.
fn mistype(text: &mut Vec<char>, random: &mut fastrand::Rng) {
    let at = random.usize(..text.len());
    match random.u8(..4) {
        0 if at > 0 => text.swap(at - 1, at),
        1 if text.len() > 1 => drop(text.remove(at)),
        2 => text.insert(at, random.lowercase()),
        _ => text[at] = random.lowercase(),
    }
}
