use std::fmt::Write;
use std::net::{Ipv4Addr, Ipv6Addr};

use super::common::Sandbox;
use super::example;

const FIRST: &str = "09:14:02 10.1.2.3:51234 -> 192.0.2.7:443 GET /";
const SECOND: &str = "09:14:05 203.0.113.9:40022 -> 203.0.113.1:22 refused";
const THIRD: &str = "09:14:09 [2001:db8::5]:443 upgraded to 10.1.2.3.4";

#[test]
fn lines_counts_and_addresses() {
    let sandbox = example();
    sandbox.sh("strawl ip grep table log").prints(&format!("{FIRST}\n{THIRD}\n"));
    sandbox.sh("gzip < log | strawl ip grep -vn table").prints(&format!("2:{SECOND}\n"));
    sandbox.sh("strawl ip grep table -c log - < log").prints("log:2\n(standard input):2\n");
    sandbox.sh("strawl ip grep -o table log").prints("10.1.2.3\n192.0.2.7\n2001:db8::5\n");
    sandbox.sh("echo 11.0.0.1 | strawl ip grep table").ends(1, "", &[]);
    sandbox.sh("strawl ip grep table absent").fails(&["absent"]);
    sandbox.sh("strawl ip grep - < table").fails(&["both"]);
}

#[test]
fn labels() {
    let sandbox = example();
    sandbox
        .sh("strawl ip grep --annotate table log")
        .prints(&format!("{FIRST}\tlab\tgateway\n{THIRD}\tcampus\n"));
    let run =
        sandbox.sh("printf '2001:db8:0:1::1 11.0.0.1 ::ffff:10.0.0.1' | strawl ip grep -o --annotate table");
    run.prints("2001:db8:0:1::1\t-\n::ffff:10.0.0.1\tcampus\n");
    sandbox.write("short", "x\nat 10.1.2.3.\n").sh("strawl ip grep --json table short").prints(
        "{\"path\":\"short\",\"line\":2,\"start\":5,\"end\":13,\"text\":\"10.1.2.3\",\
         \"prefix\":\"10.1.0.0/16\",\"label\":\"lab\"}\n",
    );
}

#[test]
fn pieces_threads_and_long_lines_change_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("table", "0.0.0.0/1\n8000::/1\n");
    let mut random = fastrand::Rng::with_seed(1);
    for separator in ["\n", ","] {
        let (mut text, mut listed, mut lines) = (String::new(), String::new(), 0);
        for _ in 0..60_000 {
            let (v4, v6) = (Ipv4Addr::from(random.u32(..)), Ipv6Addr::from(random.u128(..) | 1));
            write!(text, "{v4}:80,1.{v4},[{v6}]{separator}").unwrap();
            let found = [(v4.octets()[0] < 128, v4.to_string()), (v6.octets()[0] >= 128, v6.to_string())];
            lines += usize::from(found[0].0 || found[1].0);
            found.iter().filter(|found| found.0).for_each(|found| writeln!(listed, "{}", found.1).unwrap());
        }
        sandbox.write("log", text);
        let lines = if separator == "\n" { lines } else { 1 };
        for command in
            ["strawl ip grep -j1 table log", "strawl ip grep -j3 table log", "cat log | strawl ip grep table"]
        {
            assert!(sandbox.sh(&format!("{command} -o")).text() == listed, "{command}");
            sandbox.sh(&format!("{command} -c")).prints(&format!("{lines}\n"));
        }
    }
}

#[test]
fn a_listed_address_selects_its_line_wherever_it_stands_and_however_many_do() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    let mut line = |listed: u32| {
        let address = |_| if random.u32(..100) < listed { "10.0.0.1" } else { "192.0.2.1" };
        (0..listed as usize % 7 + 1).map(address).collect::<Vec<_>>().join(" ") + "\n"
    };
    let lines: Vec<_> = (0..30_000).map(|index| line([2, 70, 99, 5, 86][index / 300 % 5])).collect();
    let expected: String = lines.iter().filter(|line| line.contains("10.0.0.1")).cloned().collect();
    for others in [0, 10_000] {
        let table: String =
            (0..others).map(|index| format!("172.16.{}.{}\n", index / 256, index % 256)).collect();
        sandbox.write("table", table + "10.0.0.0/8\n").write("log", lines.concat());
        assert!(sandbox.sh("strawl ip grep table log").text() == expected, "{others}");
    }
}

#[test]
fn traffic_is_counted_and_summed_by_label() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "t",
        "10.0.0.0/8 office\n172.16.0.0/12 office\n192.0.2.0/24 cdn\n198.51.100.1-198.51.100.9\n::/0\n",
    );
    let flows = [
        ["10.1.1.1", "172.16.0.1", "100"],
        ["192.0.2.9", "10.1.1.1", "0.1"],
        ["192.0.2.9", "198.51.100.1", "0.2"],
        ["198.51.100.8", "::1", "-"],
    ];
    let written = |header: &str, row: fn([&str; 3]) -> String| header.to_owned() + &flows.map(row).concat();
    sandbox.write("spaced", written("from to  bytes\r\n", |row| row.join("  ") + "\r\n"));
    sandbox.write("csv", written("Flows\n\nFrom;To;Bytes\n", |row| row.join(";") + "\n"));
    sandbox.write(
        "json",
        written("", |[from, to, bytes]| {
            format!("{{\n \"from\": {from:?}, \"to\": {to:?},\n \"bytes\": {bytes:?}\n}}\n")
        }),
    );
    for file in ["spaced", "csv", "json"] {
        let tally = |flags: &str| sandbox.sh(&format!("strawl ip grep t --tally {flags} {file}"));
        tally("").prints("3\toffice\n2\t198.51.100.1-198.51.100.9\n2\tcdn\n1\t::/0\n");
        tally("--sum bytes").prints("100.1\toffice\n0.3\tcdn\n0.2\t198.51.100.1-198.51.100.9\n0\t::/0\n");
        tally("--field from --sum bytes -m 1 --json").prints("{\"sum\":100,\"label\":\"office\"}\n");
        tally("--field from --sum size").fails(&["'size'"]);
        tally("--sum to").fails(&["line", "no number"]);
    }
    sandbox.sh("strawl ip grep t --tally /dev/null").ends(1, "", &[]);
    let many = "{ echo a n; seq -f '10.0.0.1 %.0f' 200000; } | strawl ip grep t -j3 --tally --sum n";
    sandbox.sh(many).prints("20000100000\toffice\n");
}

#[test]
fn an_access_log_is_a_table_with_spaces() {
    let sandbox = Sandbox::new();
    let line = "192.0.2.7 - - [01/Jan/2026:00:00:00 +0000] \"GET /a,b HTTP/1.1\" 200 5 \"-\" \"Gecko, rv:1.9.0.5\"\n";
    sandbox.write("log", line.repeat(2));
    let grep = |flags: &str| sandbox.sh(&format!("strawl ip grep -e 0.0.0.0/0 --docs spaced {flags} log"));
    grep("--field 1 --tally --sum 7").prints("10\t0.0.0.0/0\n");
    grep("--field 9 -om1").prints("1.9.0.5\n");
    grep("--field client").fails(&["'client'"]);
    let replace = |with: &str| {
        sandbox
            .sh(&format!("strawl replace --docs spaced -e 200 -e GET --with '{with}' log > out; head -1 out"))
    };
    replace("X").prints(&line.replace("200", "X").replace("GET", "X"));
    assert!(replace("X Y").stderr.contains("delimiter"));
    sandbox
        .write("one", "full name\nAda King\n")
        .sh("strawl find --field 'full name' -xc 'Ada King' one")
        .prints("1\n");
}

#[test]
fn results_go_to_files_and_tables_as_with_find() {
    let sandbox = Sandbox::new();
    sandbox.write("nets", "10.0.0.0/8 office\n").write("logs/a.csv", "ip,bytes\n10.0.0.1,5\n192.0.2.1,7\n");
    let grep = |flags: &str| sandbox.sh(&format!("strawl ip grep nets --field ip {flags}"));
    grep("-r logs --output inside/ --rest outside/ && cat inside/a.csv outside/a.csv")
        .prints("ip,bytes\n10.0.0.1,5\nip,bytes\n192.0.2.1,7\n");
    grep("logs/a.csv --print line,text,label").prints("line\ttext\tlabel\n2\t10.0.0.1\toffice\n");
    grep("logs/a.csv --tally --sum bytes --output sums.gz && zcat sums.gz").prints("5\toffice\n");
    grep("logs/a.csv missing --output partial").fails(&["partial: not written"]);
    grep("logs/a.csv --output logs/a.csv").fails(&["overwrite an input"]);
    sandbox.sh("strawl ip grep lan=nets logs/a.csv --rest nets").fails(&["overwrite an input"]);
}
