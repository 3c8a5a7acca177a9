//! `ip merge` and `ip subtract` beside iprange, as whole commands.

use std::fmt::Write;
use std::fs;
use std::net::Ipv4Addr;
use std::process::Command;

use strawl_bench::{at_least, megabytes, race, row, selected, strawl, table, time};

/// A million IPv4 prefixes in no order, from /20 to /32, of which some overlap or touch.
fn list(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut list = String::new();
    for _ in 0..1_000_000 {
        let length = if random.bool() { 24 } else { random.u32(20..=32) };
        let address = Ipv4Addr::from(random.u32(..) & u32::MAX << (32 - length));
        writeln!(list, "{address}/{length}").unwrap();
    }
    list
}

pub fn run() {
    let cases = [("merge", "merge a", "a"), ("subtract", "subtract a b", "a --except b")];
    if !cases.iter().any(|case| selected(case.0)) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a"), list(1)).unwrap();
    fs::write(folder.path().join("b"), list(2)).unwrap();
    table(
        "Lists of a million prefixes",
        &["command", "prefixes printed", "iprange", "strawl", "ratio", "memory"],
    );
    for (name, ours, theirs) in cases.into_iter().filter(|case| selected(case.0)) {
        let [ours, peer] = race([
            strawl().arg("ip").args(ours.split(' ')).current_dir(&folder),
            Command::new("iprange").args(theirs.split(' ')).current_dir(&folder),
        ]);
        // iprange writes a single address without its length.
        assert!(ours.text().replace("/32", "") == peer.text(), "{name}: the prefixes differ");
        row(&[
            name.into(),
            ours.text().lines().count().to_string(),
            time(peer.seconds),
            time(ours.seconds),
            at_least(peer.seconds / ours.seconds, 1.5),
            megabytes(ours.peak),
        ]);
    }
}
