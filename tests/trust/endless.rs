//! Small archives that unpack to far more than the memory, given to every reader.

use std::io::Write;

use crate::common::{Run, Sandbox};
use crate::furnished;

/// Caps on memory, in MiB: one that holds the longest record, and one that holds little.
const ROOMY: u64 = 1000;
const TIGHT: u64 = 80;

const RECORD_LIMIT: &str = "limit of 256 MiB";

/// Writes an archive of `head` and then `mebibytes` of `unit`. Its name chooses gzip or zstd.
fn archive(sandbox: &Sandbox, name: &str, head: &str, unit: &str, mebibytes: usize) {
    let pack = |text: &str| {
        if name.ends_with(".zst") {
            return zstd::encode_all(text.as_bytes(), 1).unwrap();
        }
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    sandbox.write(name, [pack(head), pack(&unit.repeat((1 << 20) / unit.len())).repeat(mebibytes)].concat());
}

/// 16 GiB, which no command gets to the end of.
fn endless(sandbox: &Sandbox, name: &str, head: &str, unit: &str) {
    archive(sandbox, name, head, unit, 16 << 10);
}

/// A command that goes on reading is killed, by processor time so that a busy machine is no matter.
#[track_caller]
fn capped(sandbox: &Sandbox, mebibytes: u64, command: &str) -> Run {
    let run = sandbox.sh(&format!("ulimit -v {} -f 500000 -t 30 -c 0; {command}", mebibytes << 10));
    assert!(run.status < 3 && run.status >= 0, "{command}: status {}: {}", run.status, run.stderr);
    run
}

#[track_caller]
fn refused(sandbox: &Sandbox, mebibytes: u64, arguments: &str, words: &[&str]) {
    println!("{arguments}");
    capped(sandbox, mebibytes, &format!("strawl {arguments}")).fails(words);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn an_endless_line_of_a_list_or_a_table_is_refused() {
    let sandbox = furnished();
    endless(&sandbox, "a.zst", "", "a");
    for arguments in [
        "find -f a.zst list",
        "find -f a.zst --column 1 list",
        "compile -f a.zst -o out",
        "replace -f a.zst --with x list",
        "replace --table a.zst list",
        "index count index -f a.zst",
        "dict build -o out a.zst",
        "dict build -o out --format csv a.zst",
        "dict build -o out --text a.zst",
        "ip build -o out a.zst",
        "ip lookup a.zst 10.0.0.1",
        "ip grep a.zst list",
    ] {
        refused(&sandbox, ROOMY, arguments, &["a.zst: line 1: ", RECORD_LIMIT]);
    }
    archive(&sandbox, "a.gz", "ab\n", "a", 1000);
    refused(&sandbox, ROOMY, "find -f a.gz list", &["a.gz: line 2: ", RECORD_LIMIT]);
}

#[test]
fn an_endless_query_on_standard_input_is_refused() {
    let sandbox = furnished();
    endless(&sandbox, "a.zst", "", "a");
    for command in
        ["index count index", "dict get dict", "dict complete dict", "dict fuzzy dict", "ip lookup networks"]
    {
        refused(
            &sandbox,
            ROOMY,
            &format!("{command} < a.zst"),
            &["(standard input): line 1: ", RECORD_LIMIT],
        );
    }
    refused(&sandbox, ROOMY, "analyze z --file a.zst", &["a.zst: ", "limit of 128 MiB"]);
    refused(&sandbox, ROOMY, "analyze xor-min < a.zst", &["(standard input): ", "limit of 128 MiB"]);
}

#[test]
fn an_endless_document_is_refused_where_it_would_be_held() {
    let sandbox = furnished();
    endless(&sandbox, "a.jsonl.zst", "{\"text\": \"", "a");
    endless(&sandbox, "header.fa.zst", ">", "a");
    endless(&sandbox, "a.zst", "", "a");
    endless(&sandbox, "a.json.zst", "[\n", &format!("{:99}\n", "\"10.0.0.0/8\","));
    for (command, file) in [
        ("index build -o out", "a.jsonl.zst"),
        ("index build -o out", "header.fa.zst"),
        ("dedup --min-len 9 -o out", "a.jsonl.zst"),
        ("dedup --min-len 9 -o out --docs line", "a.zst"),
        ("index overlap index --min-len 9", "a.zst"),
        ("ip build -o out", "a.json.zst"),
    ] {
        refused(&sandbox, ROOMY, &format!("{command} {file}"), &[file, RECORD_LIMIT]);
    }
}

#[test]
fn a_row_of_endless_cells_or_lines_is_refused() {
    let sandbox = furnished();
    archive(&sandbox, "cells.csv.zst", "key,value\n", ",", 240);
    endless(&sandbox, "quote.csv.zst", "key,value\n\"", "a\n");
    for file in ["cells.csv.zst", "quote.csv.zst"] {
        refused(&sandbox, ROOMY, &format!("find --column key -f {file} list"), &[file, "line 2: ", "limit"]);
    }
}

#[test]
fn json_may_nest_up_to_its_limit() {
    let sandbox = furnished();
    for depth in [512, 513, 1_000_000] {
        let deep = "[".repeat(depth - 1) + &"]".repeat(depth - 1);
        sandbox.write(
            "deep.jsonl",
            format!("{{\"x\": {deep}, \"text\": \"ab\", \"cidr\": \"::/0\", \"label\": \"a\"}}\n"),
        );
        for (command, printed) in [
            ("strawl index overlap index --min-len 2 deep.jsonl", "0\t2\t2\n"),
            ("strawl ip lookup deep.jsonl ::1", "::1\t::/0\ta\n"),
        ] {
            let run = capped(&sandbox, ROOMY, command);
            if depth == 512 {
                run.prints(printed)
            } else {
                run.fails(&["deep.jsonl: line 1: ", "limit of 512"])
            }
        }
    }
}

#[test]
fn a_line_longer_than_the_memory_is_streamed_unless_it_is_printed() {
    let sandbox = furnished();
    archive(&sandbox, "long.zst", "ab 10.0.0.1 ", "x", 100);
    for (command, printed) in [
        ("strawl find -c ab long.zst", "1\n"),
        ("strawl find -cx ab long.zst || true", "0\n"),
        ("strawl find -ob --set set long.zst", "0:ab\n"),
        ("strawl find --tally -f list long.zst", "1\tab\n"),
        ("strawl replace -e ab --with '' long.zst | wc -c", "104857610\n"),
        ("strawl ip grep -o networks long.zst", "10.0.0.1\n"),
    ] {
        capped(&sandbox, TIGHT, command).prints(printed);
    }
    for arguments in ["find ab long.zst", "ip grep networks long.zst"] {
        refused(&sandbox, TIGHT, arguments, &["long.zst: ", "too long to print", "limit"]);
    }
}

#[test]
fn an_endless_streamed_document_ends_with_the_disk() {
    let sandbox = furnished();
    endless(&sandbox, "a.zst", "", "a");
    endless(&sandbox, "a.fa.zst", ">x\n", &format!("{}\n", "ACGT".repeat(20)));
    endless(&sandbox, "short.zst", "", "ab\n");
    for command in ["index build -o out", "dedup --min-len 9 -o out"] {
        for input in ["a.zst", "a.fa.zst", "--docs line short.zst"] {
            let run = capped(&sandbox, TIGHT, &format!("ulimit -f 20000; strawl {command} {input}"));
            run.fails(&["temporary file", "too large"]);
        }
    }
    capped(&sandbox, TIGHT, "ulimit -f 2000; strawl dict build -o out short.zst").fails(&["too large"]);
}

#[test]
fn the_default_memory_of_an_index_keeps_within_a_cap() {
    let sandbox = furnished();
    archive(&sandbox, "a.zst", "", "a", 16);
    capped(&sandbox, TIGHT, "strawl dedup -q --min-len 3 a.zst").prints("aaa");
    capped(&sandbox, TIGHT, "strawl index build -o out a.zst").prints("");
    sandbox.sh("strawl index count out aa").prints(&format!("{}\taa\n", (16 << 20) - 1));
}

#[test]
fn endless_short_records_end_with_the_memory() {
    let sandbox = furnished();
    let label = "x".repeat(40);
    endless(&sandbox, "rows.zst", "", &format!("10.0.0.0/8\t{label}\n"));
    for arguments in [
        "find -f rows.zst list",
        "find -B 1000000000 absent rows.zst",
        "compile -f rows.zst -o out",
        "replace --table rows.zst list",
        "ip build -o out rows.zst",
    ] {
        refused(&sandbox, TIGHT, arguments, &["rows.zst: out of memory", "80 MiB"]);
    }
    for arguments in ["dict build -o out --text", "dict build -o out --format list"] {
        capped(&sandbox, TIGHT, &format!("seq 1000000000 | strawl {arguments}"))
            .fails(&["(standard input): out of memory"]);
    }
    archive(&sandbox, "a.zst", "", "a", 30);
    refused(&sandbox, TIGHT, "analyze suffix-array --file a.zst", &["a.zst: out of memory"]);
}
