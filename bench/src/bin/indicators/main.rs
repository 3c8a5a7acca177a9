//! `--indicators`: against the plain search, with a hosts file, and against the crate matchy.

use std::collections::HashMap;
use std::fs;
use std::sync::Arc;

use matchy::extractor::Extractor;
use matchy::processing::Worker;
use matchy::{Database, DatabaseBuilder, MatchMode};
use strawl::find::Set;
use strawl_bench::{
    Run, at_least, at_most, best, corpus, lines, megabytes, once, race, read, row, selected, strawl, table,
    time,
};

const MIXED: [&str; 3] = ["domains-1m.txt", "hashes-1m.txt", "networks-100k.txt"];

fn find(flags: &[&str], lists: &[&str], text: &str) -> std::process::Command {
    let mut command = strawl();
    command.args(["find", "-j1", "-ac"]).args(flags);
    lists.iter().for_each(|list| _ = command.arg("-f").arg(corpus(list)));
    command.arg(corpus(text));
    command
}

fn count(run: &Run) -> String {
    assert!(matches!(run.status, Some(0 | 1)));
    String::from_utf8_lossy(&run.stdout).trim().to_owned()
}

fn memory(run: &Run, lists: &[&str]) -> String {
    let size: u64 = lists.iter().map(|list| fs::metadata(corpus(list)).expect("a list").len()).sum();
    let most = 4 * size + 32_000_000;
    format!(
        "{} (≤ {}{})",
        megabytes(run.peak),
        megabytes(most),
        if run.peak > most { ", **missed**" } else { "" }
    )
}

fn main() {
    if selected("commands") {
        commands();
    }
    if selected("matchy") {
        beside_matchy();
    }
}

fn commands() {
    table("Indicators", &["work", "lines", "strawl", "memory", "against", "ratio"]);
    let (domains, hosts, flag) = (&MIXED[..1], ["domains-1m.hosts"], ["--indicators"]);
    for list in &MIXED[..2] {
        let [ours, plain] =
            race([&mut find(&flag, &[list], "proxy.log"), &mut find(&[], &[list], "proxy.log")]);
        // The plain search also finds a listed domain at the end of a longer name.
        assert!(count(&ours).parse::<u64>().expect("a count") <= count(&plain).parse().expect("a count"));
        let (name, ratio) =
            (format!("{list} × proxy.log, against the plain search"), ours.seconds / plain.seconds);
        row(&[
            name,
            count(&ours),
            time(ours.seconds),
            memory(&ours, &[list]),
            time(plain.seconds),
            at_most(ratio, 1.25),
        ]);
    }
    let [ours, clean] =
        race([&mut find(&flag, &hosts, "words-10.txt"), &mut find(&flag, domains, "words-10.txt")]);
    let (name, ratio) =
        ("building from a hosts file, against the clean list".into(), ours.seconds / clean.seconds);
    row(&[
        name,
        "–".into(),
        time(ours.seconds),
        memory(&ours, &hosts),
        time(clean.seconds),
        at_most(ratio, 1.5),
    ]);
    let [mixed] = race([&mut find(&flag, &MIXED, "proxy.log")]);
    let name = "domains, hashes and networks × proxy.log".into();
    row(&[name, count(&mixed), time(mixed.seconds), memory(&mixed, &MIXED), "–".into(), "–".into()]);
}

/// matchy looks up whole names, and needs a slower glob for subdomains. Every host in the log begins with
/// `www.`, so it is given the names with that, and only the extractors that the lists need.
fn beside_matchy() {
    let (lists, log) = (MIXED.map(read), read("proxy.log"));
    let entries: Vec<_> = lists.iter().flat_map(|list| lines(list)).collect();
    let (building, set) = best(|| Set::builder().indicators(true).build(&entries).expect("a set"));
    let (matching, ours) = best(|| set.find_iter(&log).map(|hit| hit.range().start).collect::<Vec<_>>());

    let domains = lines(&lists[0]).len();
    let spelt = |(index, entry): (usize, &&[u8])| {
        format!("{}{}", if index < domains { "www." } else { "" }, String::from_utf8_lossy(entry))
    };
    let entries: Vec<_> = entries.iter().enumerate().map(spelt).collect();
    let (peer_building, database) = once(|| {
        let mut builder = DatabaseBuilder::new(MatchMode::CaseSensitive);
        entries.iter().for_each(|entry| builder.add_entry(entry, HashMap::new()).expect("an entry"));
        Arc::new(Database::from_bytes(builder.build().expect("a database")).expect("it opens"))
    });
    let extractor = Extractor::builder().extract_emails(false).extract_bitcoin(false);
    let extractor = extractor.extract_ethereum(false).extract_monero(false).build().expect("an extractor");
    let mut worker = Worker::builder().extractor(extractor).add_database("lists", database).build();
    let (peer_matching, mut theirs) = best(|| {
        let (mut starts, mut at) = (Vec::new(), 0);
        while at < log.len() {
            let rest = &log[at..log.len().min(at + (128 << 10))];
            let chunk = &rest[..=rest.iter().rposition(|&byte| byte == b'\n').expect("a line")];
            starts
                .extend(worker.process_bytes(chunk).expect("it runs").iter().map(|hit| at + hit.byte_offset));
            at += chunk.len();
        }
        starts
    });
    theirs.sort_unstable();
    assert!(ours == theirs, "matchy disagrees: {} matches against {}", theirs.len(), ours.len());

    table("Beside matchy", &["domains, hashes and networks", "strawl", "matchy", "lead"]);
    let matched = format!("finding {} matches in proxy.log", ours.len());
    for (work, ours, theirs) in
        [("building".into(), building, peer_building), (matched, matching, peer_matching)]
    {
        row(&[work, time(ours), time(theirs), at_least(theirs / ours, 3.0)]);
    }
}
