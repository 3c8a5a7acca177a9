//! Size, building and lookups, without weights.

use std::hint::black_box;
use std::process::{Command, Stdio};

use strawl_bench::{
    at_least, at_most, best, corpus, figure, lines, megabytes, once, read, row, selected, table, time,
};

use crate::{build, build_fst, mapped};

const LOOKUPS: usize = 200_000;

pub fn run() {
    let lists = ["words-all", "identifiers-100k", "domains-1m", "hashes-10m"];
    let lists: Vec<_> = lists.into_iter().filter(|list| selected(&format!("size {list}"))).collect();
    if lists.is_empty() {
        return;
    }
    let columns =
        ["list", "keys", "size", "fst", "marisa", "to fst", "build", "fst", "lookup", "fst", "speed-up"];
    table("Size and lookups", &columns);
    for list in lists {
        let text = read(&format!("{list}.txt"));
        let keys = lines(&text);
        let (our_build, ours) = once(|| build(keys.iter().map(|&key| (key, 1))));
        let (fst_build, theirs) = once(|| build_fst(&keys));
        let (our_size, fst_size) = (ours.to_bytes().unwrap().len() as u64, theirs.as_fst().size() as u64);
        let ours = mapped(&ours);
        assert_eq!(ours.len(), theirs.len());

        // Keys at random, copied so that fetching them is not what is timed.
        let mut random = fastrand::Rng::with_seed(1);
        let queries: Vec<_> = (0..LOOKUPS).map(|_| keys[random.usize(..keys.len())].to_vec()).collect();
        let (our_lookups, found) =
            best(|| queries.iter().filter_map(|key| ours.get(key)).map(black_box).count());
        let (fst_lookups, expected) = best(|| queries.iter().filter(|key| theirs.contains(key)).count());
        assert_eq!((found, expected), (LOOKUPS, LOOKUPS));

        let (growth, speed_up) = (our_size as f64 / fst_size as f64, fst_lookups / our_lookups);
        let has_targets = list == "words-all";
        row(&[
            list.into(),
            ours.len().to_string(),
            megabytes(our_size),
            megabytes(fst_size),
            marisa_size(list).map_or("not installed".into(), megabytes),
            if has_targets { at_most(growth, 1.25) } else { format!("{}×", figure(growth)) },
            time(our_build),
            time(fst_build),
            time(our_lookups / LOOKUPS as f64),
            time(fst_lookups / LOOKUPS as f64),
            if has_targets { at_least(speed_up, 1.5) } else { format!("{}×", figure(speed_up)) },
        ]);
    }
}

fn marisa_size(list: &str) -> Option<u64> {
    let mut marisa = Command::new("marisa-build");
    let output = marisa.arg(corpus(&format!("{list}.txt"))).stderr(Stdio::null()).output().ok()?;
    assert!(output.status.success());
    Some(output.stdout.len() as u64)
}
