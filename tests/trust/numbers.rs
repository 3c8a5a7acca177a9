//! Huge values of numeric flags, and the limits that a short input can reach.

use crate::furnished;

const CAP: &str = "ulimit -v 1000000 -t 30 -c 0";

/// In each, `@` bounds something that the small input never reaches.
const UNBOUNDED: [&str; 13] = [
    "find -A @ -B @ -m @ -j @ abc list",
    "find -C @ abc list",
    "replace -j @ -e ab --with x list",
    "index build -j @ --memory @ -o built list && cksum < built",
    "index count index -j @ -f list",
    "index locate index ab --limit @ --context @ -j @",
    "index repeats index --min-len 1 --limit @ --memory @ -j @",
    "index repeats index --min-len @",
    "index overlap index --min-len @ -j @ list",
    "dedup --min-len @ -j @ --memory @ list",
    "dict complete dict a -k @ && strawl dict complete dict b --fuzzy 3 -k @",
    "dict fuzzy dict a -d 3 -k @",
    "ip grep -A @ -B @ -m @ -j @ networks table",
];

#[test]
fn a_huge_bound_costs_nothing_and_changes_nothing() {
    let sandbox = furnished();
    for arguments in UNBOUNDED {
        let run =
            |value: u64| sandbox.sh(&format!("{CAP}; strawl {}", arguments.replace('@', &value.to_string())));
        let modest = run(100_000_000);
        assert!(matches!(modest.status, 0 | 1), "{arguments}: {modest:?}");
        for huge in [1 << 32, i64::MAX as u64, u64::MAX] {
            assert_eq!(run(huge), modest, "{arguments}");
        }
    }
}

#[test]
fn commands_that_work_on_one_thread_take_the_flag_too() {
    let sandbox = furnished();
    for arguments in [
        "compile -f list -o again",
        "dict get dict ab",
        "dict build -o again list",
        "ip lookup networks 10.1.1.1",
        "analyze z abab",
        "explain kmp a ab",
        "verify set",
    ] {
        let plain = sandbox.sh(&format!("strawl {arguments}"));
        assert_eq!(plain.status, 0, "{plain:?}");
        assert_eq!(sandbox.sh(&format!("strawl {arguments} -j2")), plain);
    }
}

#[test]
fn threads_leave_room_under_a_cap() {
    let script = "seq 100000 > queries; ulimit -v 100000; strawl index count index -j 256 -f queries | wc -l";
    furnished().sh(script).prints("100000\n");
}

#[test]
fn a_value_past_its_limit_is_refused_with_the_limit() {
    let sandbox = furnished();
    for (arguments, words) in [
        ("dict fuzzy dict a -d 4", ["--distance", "3"]),
        ("dict complete dict a --fuzzy 4", ["--fuzzy", "3"]),
        ("dict complete dict a -k 18446744073709551616", ["--limit", "too large"]),
        ("explain rabin-karp a ab --modulus 10001", ["--modulus", "10000"]),
        ("find --column 18446744073709551615 -f list list", ["list", "the table has 1"]),
    ] {
        sandbox.sh(&format!("{CAP}; strawl {arguments}")).fails(&words);
    }
}

#[test]
fn an_explained_input_may_reach_its_limit_and_not_pass_it() {
    let sandbox = furnished();
    for (arguments, limit) in [("kmp a @", 80), ("kmp @ a", 32), ("trie @", 48), ("suffix-automaton @", 20)] {
        let run = |len| sandbox.sh(&format!("strawl explain {}", arguments.replace('@', &"é".repeat(len))));
        assert_eq!(run(limit).status, 0, "{arguments}");
        run(limit + 1).fails(&[&format!("the limit is {limit}")]);
    }
}

#[test]
fn a_pattern_or_a_key_past_its_limit_is_refused() {
    let sandbox = furnished();
    for (command, mebibytes, limit) in
        [("compile -o out -f", 64, "64 MiB"), ("dict build -o out --format list", 16, "16777216")]
    {
        sandbox.write("long", ["ab\n", &"a".repeat((mebibytes << 20) + 1)].concat());
        sandbox.sh(&format!("{CAP}; strawl {command} long")).fails(&["long: line 2: ", limit]);
    }
}
