use strawl::index::Index;

use crate::common::Sandbox;

/// Builds an index with `script`, and lists its documents as `PATH:LINE:NAME:TEXT`.
fn documents(sandbox: &Sandbox, script: &str) -> Vec<String> {
    sandbox.sh(script).prints("");
    let index = Index::open(sandbox.path("ix")).unwrap();
    let shown = |bytes: Option<&[u8]>| String::from_utf8_lossy(bytes.unwrap_or_default()).into_owned();
    let listed = (0..).map_while(|number| index.document(number)).map(|document| {
        let line = document.line().map_or(String::new(), |line| line.to_string());
        [shown(document.path()), line, shown(document.name()), shown(Some(document.text()))].join(":")
    });
    listed.collect()
}

#[test]
fn folders_are_read_in_order_and_by_extension() {
    let sandbox = Sandbox::new();
    sandbox.write("c/b.txt", "one\r\n").write("c/a/x.FA", ">s\nac\n").write("c/empty", "");
    let script = r#"echo '{"text":"zip"}' | gzip > c/z.jsonl.gz; strawl index build -o ix c"#;
    assert_eq!(
        documents(&sandbox, script),
        ["c/a/x.FA:1:s:AC", "c/b.txt:::one\r\n", "c/empty:::", "c/z.jsonl.gz:1::zip"]
    );
    sandbox.sh("ln -s .. c/loop; strawl index build -o ix c").ends(0, "", &["c/loop: left out"]);
    sandbox.sh("strawl index build -o ix c absent").fails(&["absent"]);
    sandbox.sh("strawl index build -o c/b.txt c").fails(&["overwrite an input"]);
    sandbox.sh("mkdir none; strawl index build -o ix none; strawl index count ix a").ends(1, "0\ta\n", &[]);
}

#[test]
fn lines() {
    let sandbox = Sandbox::new();
    sandbox.write("t", "\u{FEFF}a\r\n\nb\rc\0\nd\r");
    assert_eq!(
        documents(&sandbox, "strawl index build -o ix --docs line t"),
        ["t:1::a", "t:2::", "t:3::b\rc\0", "t:4::d\r"]
    );
    assert_eq!(documents(&sandbox, "strawl index build -o ix --docs line --raw t")[0], "t:1::\u{FEFF}a\r");
    sandbox.write("t", b"caf\xE9s").sh("strawl index build -o ix t t").ends(0, "", &["t: ", "--encoding"]);
    assert_eq!(documents(&sandbox, "strawl index build -o ix --encoding latin1 t"), ["t:::cafés"]);
    // With lines of three bytes, some CR ends one of the reader's buffers.
    sandbox.write("t", "x\r\n".repeat(200_000));
    sandbox
        .sh("strawl index build -o ix --docs line t; strawl index count ix x $'\\r'")
        .prints("200000\tx\n0\t\\r\n");
}

#[test]
fn json_lines() {
    let sandbox = Sandbox::new();
    let records =
        [r#"{"id":7,"text":"a\n\ud83d\ude00"}"#, "", r#" {"text":"old","te\u0078t":"\ud83d!","id":"é"} "#];
    sandbox.write("t.jsonl", records.join("\r\n"));
    assert_eq!(
        documents(&sandbox, "strawl index build -o ix t.jsonl"),
        ["t.jsonl:1:7:a\n😀", "t.jsonl:3:é:\u{FFFD}!"]
    );
    sandbox.write("n", r#"{"page":{"body":"deep"}}"#);
    assert_eq!(documents(&sandbox, "strawl index build -o ix --field page.body n"), ["n:1::deep"]);
    sandbox.sh("strawl index build -o ix n").ends(0, "", &["--docs jsonl"]);
    sandbox.sh("strawl index build -o ix --docs line --field page n").fails(&["--field"]);
}

#[test]
fn bad_records() {
    let faults: [(&[u8], &str); 6] = [
        (b"{\"text\":", "not valid JSON"),
        (b"{\"text\":\"a\"} x", "not valid JSON"),
        (b"[1]", "not a JSON object"),
        (b"{\"body\":\"a\"}", "no field 'text' (it has body)"),
        (b"{\"text\":null}", "not a string"),
        (b"{\"text\":\"caf\xE9\"}", "--encoding"),
    ];
    for (record, cause) in faults {
        let sandbox = Sandbox::new();
        sandbox.write("t.jsonl", [b"{\"text\":\"a\"}\n", record, b"\n{\"text\":\"b\"}\n"].concat());
        sandbox.sh("strawl index build -o ix t.jsonl").fails(&["t.jsonl: line 2: ", cause]);
        sandbox.sh("ls -A").prints("t.jsonl\n");
        let run = sandbox.sh("strawl index build --skip-bad -o ix t.jsonl && strawl index locate ix b");
        run.ends(0, "1\t0\n", &["line 2", cause, "skipped 1 bad record"]);
    }
}

#[test]
fn fasta() {
    let sandbox = Sandbox::new();
    for ending in ["\n", "\r\n", "\r"] {
        sandbox.write(
            "g.fa",
            ";note\n>one first\nacG \n\nT a\n;aside\n>two\n\u{FEFF}>three\nNN".replace('\n', ending),
        );
        assert_eq!(
            documents(&sandbox, "strawl index build -o ix g.fa"),
            ["g.fa:2:one:ACGTA", "g.fa:7:two:", "g.fa:8:three:NN"]
        );
    }
    sandbox.sh("strawl index count ix cgt CGT").prints("1\tcgt\n1\tCGT\n");
    sandbox.sh("echo acgg | strawl index overlap ix --min-len 3 --docs line").prints("0\t3\t4\n");
    sandbox.write("g.fa", "\nACGT\nACGT\n>a\nTT\n");
    sandbox.sh("strawl index build -o ix g.fa").fails(&["g.fa: line 2", "'>'"]);
    sandbox.sh("strawl index build -o ix --skip-bad g.fa").ends(0, "", &["skipped 1 bad record"]);
}

#[test]
fn archives_are_opened_only_on_request() {
    let sandbox = Sandbox::new();
    sandbox.write("a.jsonl", "{\"text\":[\"x\",\"y\"]}\n").write("b.txt", "z\n");
    sandbox.sh("gzip a.jsonl; tar cf inner.tar a.jsonl.gz b.txt; tar czf all.tgz inner.tar").prints("");
    let count = |flags: &str| {
        sandbox.sh(&format!(
            "strawl index build -o ix {flags} all.tgz && strawl index count ix $'x\\ny' z | cut -f1"
        ))
    };
    count("--member '*.gz'").prints("1\n0\n");
    count("--docs auto").prints("1\n1\n");
    sandbox.sh("strawl index locate --json ix z | grep -c 'all.tgz!inner.tar!b.txt'").prints("1\n");
    sandbox.sh("strawl index build -o ix all.tgz").ends(0, "", &["a tar archive"]);
    sandbox.sh("strawl dedup --min-len 2 --docs auto all.tgz").fails(&["a tar archive"]);
}

#[test]
fn a_document_that_is_shorter_than_the_window_is_said() {
    let sandbox = Sandbox::new();
    sandbox.write("t", "a long line\nshort\n");
    let run = sandbox.sh("strawl index build -o ix t; strawl index overlap ix --min-len 8 --docs line t");
    run.ends(0, "0\t11\t11\n1\t0\t5\n", &["t: line 2", "shorter than --min-len"]);
}
