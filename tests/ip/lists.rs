//! Merging, subtracting, intersecting and listing.

use std::fmt::Write;
use std::net::Ipv4Addr;

use super::common::Sandbox;

#[test]
fn lists_are_combined_in_both_families() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "2001:db8:8000::/33\n10.0.0.128/25 x\n2001:db8::/33\n10.0.0.0-10.0.0.127 y\n");
    sandbox.write("b", "site,network\nlab,10.0.0.0/26\n");
    sandbox.sh("strawl ip merge < a").prints("10.0.0.0/24\n2001:db8::/32\n");
    sandbox.sh("strawl ip subtract a b 10.0.0.128-10.0.0.255 ::/0").prints("10.0.0.64/26\n");
    sandbox.sh("strawl ip build -o saved a; strawl ip intersect saved b 10.0.0.7").prints("10.0.0.7/32\n");
    sandbox.sh("strawl ip intersect b ::/0").prints("");
    let all = "ipv4\t4294967296\nipv6\t340282366920938463463374607431768211456\n";
    sandbox.sh("strawl ip merge --count a ::/0 0.0.0.0/0").prints(all);
}

#[test]
fn a_file_comes_before_a_network_or_a_label_of_its_name() {
    let sandbox = Sandbox::new();
    sandbox.write("10.0.0.1", "192.0.2.1\n").write("a=b", "192.0.2.2 own\n").write("b", "192.0.2.3 own\n");
    sandbox.sh("strawl ip merge 10.0.0.1 10.0.0.2").prints("10.0.0.2/32\n192.0.2.1/32\n");
    sandbox.sh("strawl ip list a=b; strawl ip list c=a=b").prints("192.0.2.2/32\town\n192.0.2.2/32\tc\n");
    sandbox.sh("strawl ip lookup c=b 192.0.2.3").prints("192.0.2.3\t192.0.2.3/32\tc\n");
    sandbox.sh("strawl ip build -o b c=b").fails(&["overwrite"]);
}

#[test]
fn faulty_arguments_are_reported() {
    let sandbox = Sandbox::new();
    sandbox.sh("strawl ip merge 10.0.0.0/33").fails(&["32 bits"]);
    sandbox.sh("strawl ip merge 10.0.0.9-10.0.0.1").fails(&["ends before"]);
    sandbox.sh("strawl ip merge missing.txt").fails(&["missing.txt"]);
    sandbox.sh("echo ::1 | strawl ip subtract - x=-").fails(&["standard input"]);
    sandbox.sh("echo ::1 | strawl ip grep -e example.org").fails(&["not an IP address"]);
    sandbox.sh("strawl ip merge 10.0.0.1/8").ends(0, "10.0.0.0/8\n", &["host bits"]);
    sandbox.sh("touch empty; strawl ip subtract ::1 empty").ends(0, "::1/128\n", &["empty", "no prefixes"]);
}

#[test]
fn labels_are_joined_in_the_order_given() {
    let sandbox = Sandbox::new();
    sandbox.write("x", "192.0.2.0/24 own\n10.0.0.1-10.0.0.2\n");
    let joined = "10.0.0.1/32\tred,blue\n10.0.0.2/32\tred,blue\n192.0.2.0/24\tred,blue,own\n";
    sandbox.sh("strawl ip build -o t --join-labels red=x blue=x red=x x; strawl ip list t").prints(joined);
    let replaced = ["x: line 1: 192.0.2.0/24", "'new' replaces 'own'"];
    sandbox.sh("strawl ip build -o u x new=x").ends(0, "", &replaced);
    // A saved table is one more list.
    sandbox
        .sh("strawl ip build -o v --join-labels t u; strawl ip list v | tail -n 1")
        .prints("192.0.2.0/24\tred,blue,own,new\n");
}

#[test]
fn a_table_built_from_its_list_is_the_same() {
    let labels = [
        "a b",
        "a, b",
        "# a",
        "a ; b",
        "a #2",
        "\"a\"",
        "a\tb",
        "a\nb",
        "a\\b",
        "-",
        "- 10.9.0.0",
        "8",
        "é",
        "a|b",
        "",
    ];
    let sandbox = Sandbox::new();
    // The first line decides how a file is read, so each label takes its turn there.
    for start in 0..labels.len() {
        let turned = labels.iter().cycle().skip(start).take(if start % 2 == 0 { labels.len() } else { 1 });
        let entries = (0..).zip(turned).map(|(n, label)| (Ipv4Addr::new(10, 0, 0, n).into(), label));
        strawl::ip::IpTable::new(entries).unwrap().save(sandbox.path("t")).unwrap();
        sandbox.sh("strawl ip list t | strawl ip build -o u && cmp t u").prints("");
    }
    sandbox.write("ranges", "10.0.0.1-10.0.0.40 pool\n10.0.0.0/28 servers\n");
    let listed = "10.0.0.0/28\tservers\n10.0.0.16/28\tpool\n10.0.0.32/29\tpool\n10.0.0.40/32\tpool\n";
    sandbox.sh("strawl ip list ranges").prints(listed);
    sandbox.sh("echo ::1 | strawl ip list --json").prints("{\"prefix\":\"::1/128\",\"label\":null}\n");
}

#[test]
fn grep_takes_networks_in_place_of_a_table() {
    let sandbox = Sandbox::new();
    sandbox.write("log", "10.0.0.1\n192.0.2.5\n2001:db8::1\n192.0.2.6\n");
    sandbox.sh("strawl ip grep -e 192.0.2.1-192.0.2.5 log -e ::/0").prints("192.0.2.5\n2001:db8::1\n");
    sandbox.sh("strawl ip grep -ce 10.0.0.0/8,192.0.2.6 < log").prints("2\n");
}

#[test]
fn results_agree_with_iprange() {
    let sandbox = Sandbox::new();
    if sandbox.command("iprange").arg("--version").output().is_err() {
        return eprintln!("skipped: iprange is not installed");
    }
    let mut random = fastrand::Rng::with_seed(1);
    for name in ["a", "b", "c"] {
        let mut list = String::new();
        for _ in 0..3000 {
            let first = random.u32(..) & 0x8007_FFFF;
            let length = random.u32(22..=32);
            _ = match random.u8(..3) {
                0 => writeln!(list, "{}", Ipv4Addr::from(first)),
                1 => {
                    writeln!(list, "{}-{}", Ipv4Addr::from(first), Ipv4Addr::from(first + random.u32(..900)))
                }
                _ => writeln!(list, "{}/{length}", Ipv4Addr::from(first & u32::MAX << (32 - length))),
            };
        }
        sandbox.write(name, list);
    }
    for (ours, theirs) in
        [("merge", "a b c"), ("subtract", "a --except b c"), ("intersect", "--common a b c")]
    {
        let expected = sandbox.sh(&format!("iprange {theirs}")).text();
        assert!(expected.lines().count() > 500);
        sandbox.sh(&format!("strawl ip {ours} a b c | sed 's|/32||'")).prints(&expected);
    }
}
