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
