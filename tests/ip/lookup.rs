use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use super::common::{STRAWL, Sandbox};
use super::example;

const QUERIES: &str = "10.1.2.3 10.0.0.0/12 ::ffff:192.0.2.7 198.51.100.9 2001:db8:0:1::9 2001:db8:1:: ::1";
const ANSWERS: &str = "10.1.2.3\t10.1.0.0/16\tlab\n\
    10.0.0.0/12\t10.0.0.0/8\tcampus\n\
    ::ffff:192.0.2.7\t192.0.2.7/32\tgateway\n\
    198.51.100.9\t198.51.100.8/31\tprinters\n\
    2001:db8:0:1::9\t2001:db8:0:1::/64\t-\n\
    2001:db8:1::\t2001:db8::/32\tcampus\n\
    ::1\t-\t-\n";

#[test]
fn every_form_of_a_table_gives_the_same_answers() {
    let sandbox = example();
    sandbox.sh("strawl ip build -o saved table").prints("");
    let tables = [
        "table",
        "saved",
        "<(cat saved)",
        "<(gzip < saved)",
        "<(sed 's/$/\\r/' table | iconv -t UTF-16 | gzip)",
    ];
    for table in tables {
        sandbox.sh(&format!("strawl ip lookup {table} {QUERIES}")).prints(ANSWERS);
    }
    sandbox.sh(&format!("strawl ip lookup - {QUERIES} < saved")).prints(ANSWERS);
    sandbox.sh(&format!("printf ' %s\\r\\n\\n' {QUERIES} | strawl ip lookup table")).prints(ANSWERS);
}

#[test]
fn a_table_saved_in_format_1_opens() {
    Sandbox::new()
        .sh(&format!("strawl ip lookup $REPO/tests/saved/ip-table-v1.strawl {QUERIES}"))
        .prints(ANSWERS);
    let table = strawl::ip::IpTable::from_bytes(include_bytes!("../saved/ip-table-v1.strawl")).unwrap();
    assert!(table.verify().is_ok() && table.len() == 7);
}

/// The fixture was built from `10.A.B.0/24 netN` and `2001:db8:N::/48 netN` for N = 256A + B below 600.
/// So many prefixes get roots of two bytes, which are mostly zeroes and so are kept compressed.
#[test]
fn a_table_with_wide_roots_saved_in_format_1_opens() {
    let sandbox = Sandbox::new();
    sandbox.sh("gzip -d < $REPO/tests/saved/ip-table-v1-wide.strawl.gz > wide").prints("");
    assert!(sandbox.read("wide").len() > 2 * 4 * 65_536);
    let table = strawl::ip::IpTable::open(sandbox.path("wide")).unwrap();
    assert!(table.verify().is_ok() && table.len() == 1200);
    for number in 0..700u16 {
        let [high, low] = number.to_be_bytes();
        let found = [table.lookup([10, high, low, 9]), table.lookup([0x2001, 0xDB8, number, 0, 0, 0, 0, 9])];
        let found = found.map(|found| found.map(|found| (found.prefix().length(), found.label().to_vec())));
        assert_eq!(
            found,
            [24, 48].map(|length| (number < 600).then(|| (length, format!("net{number}").into_bytes())))
        );
    }
}

#[test]
fn queries_as_logs_write_them() {
    let run =
        example().sh("strawl ip lookup table 10.1.2.3:80 '[2001:db8::1]:80' 2001:db8::1%eth0 | cut -f3");
    run.prints("lab\ncampus\ncampus\n");
}

#[test]
fn exit_statuses() {
    let sandbox = example();
    sandbox.sh("strawl ip lookup table 11.0.0.1").ends(1, "11.0.0.1\t-\t-\n", &[]);
    let run = sandbox.sh("printf '010.1.1.1\\n10.1.1.1\\n' | strawl ip lookup table");
    run.ends(2, "10.1.1.1\t10.1.0.0/16\tlab\n", &["(standard input): line 1", "zero-padded"]);
    sandbox.sh("strawl ip lookup absent ::1").fails(&["absent"]);
    sandbox.sh("strawl ip lookup - < table").fails(&["both"]);
    sandbox
        .sh("strawl ip build -o saved table; head -c 99 saved > cut; strawl ip lookup cut ::1")
        .fails(&["cut", "truncated"]);
}

#[test]
fn a_bad_row_leaves_the_old_file() {
    let sandbox = example();
    sandbox.write("saved", "old").write("bad", "10.0.0.0/8\n10.0.0.0/33\n");
    sandbox.sh("strawl ip build -o saved table bad").fails(&["bad: line 2"]);
    assert_eq!(sandbox.read("saved"), b"old");
}

#[test]
fn a_table_is_never_overwritten() {
    let sandbox = example();
    let before = sandbox.read("table");
    sandbox.sh("strawl ip build -o ./table table").fails(&["overwrite an input"]);
    assert_eq!(sandbox.read("table"), before);
}

#[test]
fn a_length_in_a_column_of_its_own_gets_a_warning() {
    let sandbox = example();
    sandbox.write("routes", "10.0.0.0\t24\tlab\n").write("scores", "10.0.0.5\t24\n");
    let run = sandbox.sh("strawl ip lookup routes 10.0.0.0");
    run.ends(0, "10.0.0.0\t10.0.0.0/32\t24,lab\n", &["line 1", "10.0.0.0/24"]);
    sandbox.sh("strawl ip lookup scores 10.0.0.5").prints("10.0.0.5\t10.0.0.5/32\t24\n");
}

#[test]
fn the_later_file_wins_with_one_warning() {
    let sandbox = example();
    sandbox.write("more", "cidr,label\n10.0.0.0/8,\"a\tb\"\n192.0.2.7,c\n");
    let run = sandbox.sh("strawl ip build -o saved table more && strawl ip lookup saved 10.0.0.1");
    run.ends(0, "10.0.0.1\t10.0.0.0/8\ta\\tb\n", &["more: line 2", "table: line 2", "2 labels"]);
    assert_eq!(run.stderr.lines().count(), 1);
    sandbox.sh("strawl ip lookup --json saved 10.0.0.1 ::1").prints(
        "{\"address\":\"10.0.0.1\",\"prefix\":\"10.0.0.0/8\",\"label\":\"a\\tb\"}\n\
         {\"address\":\"::1\",\"prefix\":null,\"label\":null}\n",
    );
}

#[test]
fn each_line_of_a_pipe_is_answered_at_once() {
    let sandbox = example();
    let mut command = sandbox.command(STRAWL);
    let mut child =
        command.args(["ip", "lookup", "table"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (query, label) in [("10.1.0.1\n", "lab"), ("10.2.0.1\r\n\n", "campus")] {
        child.stdin.as_mut().unwrap().write_all(query.as_bytes()).unwrap();
        assert!(answers.next().unwrap().unwrap().ends_with(label));
    }
    assert!(child.wait().unwrap().success());
}
