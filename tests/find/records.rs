//! `--docs` and `--field`, in `find`, `replace` and `ip grep`.

use crate::common::Sandbox;

const TABLE: &str = "Animals\r\n\r\nid;Text\r\n1;\"an \"\"owl\"\"\r\nflew\"\r\nowl;cat\r\n3;fox\r\n4;owl";
const LOG: &str = r#"{"a":"caf\u00e9 owl","n":443}
{"a":{"b":["x",{"c":"owl"}]},"a.d":"owl"}

{"z":"owl","a":null}
"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", TABLE).write("log", LOG);
    sandbox
}

#[test]
fn every_output_flag_works_on_a_table() {
    let (sandbox, header, first) = (sandbox(), "id;Text\r\n", "1;\"an \"\"owl\"\"\r\nflew\"\r\n");
    let cases = [
        ("", format!("{header}{first}4;owl\n")),
        ("-n", format!("3:{header}4:{first}8:4;owl\n")),
        ("-v", format!("{header}owl;cat\r\n3;fox\r\n")),
        ("-x", format!("{header}4;owl\n")),
        ("-m1 -A1", format!("{header}{first}owl;cat\r\n")),
        ("-nB1", format!("3:{header}4:{first}--\n7-3;fox\r\n8:4;owl\n")),
        ("-c", "2\n".into()),
        ("-c --field 1", "3\n".into()),
        ("-l", "t.csv\n".into()),
        ("--count-matches -e flew", "3\n".into()),
        ("-ob -e '\"owl'", "26:\"owl\n60:owl\n".into()),
        ("--tally -e '\"owl\"'", "1\t\"owl\"\n2\towl\n".into()),
        ("--missing -e cat -e id", "id\n".into()),
        ("-h t.csv -m1", format!("{header}{first}{first}")),
        (
            "-m1 --color=always",
            format!("{header}{}", first.replace("owl", "\x1b[01;31m\x1b[Kowl\x1b[m\x1b[K")),
        ),
    ];
    for (flags, expected) in cases {
        sandbox.sh(&format!("strawl find --field text {flags} -e owl t.csv")).prints(&expected);
        sandbox
            .sh(&format!("xz < t.csv | strawl find --label t.csv --field text {flags} -e owl -"))
            .prints(&expected);
    }
}

#[test]
fn json_fields_nest_and_repeat() {
    let places = |flags: &str| {
        let run = sandbox().sh(&format!("strawl find --json {flags} log"));
        let place = |line: &str| {
            let object: serde_json::Value = serde_json::from_str(line).unwrap();
            format!("{}:{}:{}", object["line"], object["field"].as_str().unwrap_or("-"), object["start"])
        };
        run.text().lines().map(place).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(places("--docs jsonl owl"), "1:a:6 2:a.b.c:0 2:a.d:0 4:z:0");
    assert_eq!(places("--field a.b.c --field z owl"), "2:a.b.c:0 4:z:0");
    assert_eq!(places("--field a.d owl"), "2:a.d:0");
    assert_eq!(places("--field n -x 443"), "1:n:0");
    assert_eq!(places("--docs jsonl -e 443 -e null -e n"), "");
    assert_eq!(places("--field a -iw CAFÉ"), "1:a:0");
    assert_eq!(places("--field a -v owl"), "4:-:73");
}

#[test]
fn sequences_are_joined_and_named() {
    let sandbox = Sandbox::new();
    sandbox
        .write("fa", ">one first\r\nAACC\r\nGGTT\r\n>CCGG\r\nAAAA\r\n")
        .write("fq", "@CCGG\nAAAA\n+\nCCGG\n@r2 x\nCCGG\n+\n@III\n");
    let object = r#"{"path":"fa","line":1,"record":"one","start":2,"end":6,"pattern":"CCGG","text":"CCGG"}"#;
    sandbox.sh("strawl find --docs fasta --json CCGG fa").prints(&format!("{object}\n"));
    sandbox.sh("tr -d '\\n' < fa | strawl find --docs fasta -nv CCGG").prints("4:>CCGG\rAAAA\n");
    sandbox.sh("strawl find --docs fastq -n CCGG fq").prints("5:@r2 x\nCCGG\n+\n@III\n");
    sandbox.sh("strawl find --docs fasta -c CCGG fq").ends(2, "0\n", &["fq: line 1", "--docs fastq"]);
}

#[test]
fn addresses_are_found_in_a_field() {
    let sandbox = Sandbox::new();
    sandbox
        .write("nets", "192.0.2.0/24 lab\n")
        .write("flows", "src,dst\n192.0.2.1,10.0.0.1\n10.0.0.2,192.0.2.9\n");
    sandbox
        .sh("strawl ip grep --annotate --field dst nets flows")
        .prints("src,dst\n10.0.0.2,192.0.2.9\tlab\n");
    let object = r#""line":2,"field":"src","start":0,"end":9,"text":"192.0.2.1","prefix":"192.0.2.0/24","label":"lab"}"#;
    sandbox
        .sh("strawl ip grep --json --field src nets flows")
        .prints(&format!("{{\"path\":\"flows\",{object}\n"));
}

#[test]
fn a_missing_field_is_never_just_no_match() {
    let sandbox = sandbox();
    sandbox.sh("strawl find --field b owl log").fails(&["log: no record has the field 'b'", "'a', 'n'"]);
    sandbox.sh("strawl find -v --field txt owl t.csv").fails(&["t.csv", "'txt'", "'id', 'Text'"]);
    sandbox.sh("strawl find -c --field a --field y owl log").ends(2, "2\n", &["'y'"]);
    sandbox.sh("strawl find -c --field y owl log t.csv").ends(2, "log:0\nt.csv:0\n", &["'y'"]);
    sandbox.sh("strawl find -c --field z owl t.csv log").ends(
        0,
        "t.csv:0\nlog:1\n",
        &["warning: t.csv", "'z'"],
    );
    sandbox.sh("strawl replace --field b -e owl --with x --in-place log").fails(&["'b'"]);
    sandbox.sh("strawl find --field a owl /dev/null").ends(1, "", &[]);
    sandbox.sh("strawl find --docs fasta --field a owl log").fails(&["--field", "--docs fasta"]);
    sandbox.sh("strawl find -z --field a owl log").fails(&["-z", "--field"]);
}

#[test]
fn broken_records_are_reported_the_same_for_any_threads() {
    let sandbox = Sandbox::new();
    let lines = (1..=60_000).map(|line| if line % 50 == 0 { "{\"a\":\n" } else { "{\"a\":\"some owls\"}\n" });
    sandbox.write("log", lines.collect::<String>());
    let one = sandbox.sh("strawl find -sj1 -c --field a owl log");
    one.ends(2, "58800\n", &["log: line 50: not valid JSON", "line 50000:", "200 more records"]);
    assert_eq!(one.stderr.lines().count(), 1001);
    assert_eq!(one, sandbox.sh("cat log | strawl find -j3 -c --label log --field a owl"));
    sandbox.sh("strawl find -cm49 --field a owl log").prints("49\n");
    sandbox.sh("printf 'a,b\\n1,2,3\\n4,5,6\\n' | strawl find -c --field b 5").ends(
        0,
        "1\n",
        &["line 2", "more cells"],
    );
}

#[test]
fn a_replaced_value_is_written_in_its_format() {
    let cases = [
        (
            "--field a -e owl --with '\"é\n'",
            r#"{"a" : "\u00e9 \u006fwl\/","b":"owl"}"#,
            r#"{"a" : "\u00e9 \"é\n\/","b":"owl"}"#,
        ),
        ("--field n -e 44 --with x", r#"{"n":[443, 80]}"#, r#"{"n":["x3", 80]}"#),
        ("--field n -xe 443 --with 0", r#"{"n":[443,4430]}"#, r#"{"n":[0,4430]}"#),
        (
            "--docs csv -e a --with 'x,\"'",
            "a,b\r\n\r\nca, \"a\"\"\"",
            "a,b\r\n\r\n\"cx,\"\"\", \"x,\"\"\"\"\"",
        ),
        ("--docs csv -e owl --with ''", "name\nowl\nfox\n", "name\n\"\"\nfox\n"),
        ("--field b -e owl --with 'x\ty'", "a\tb\nowl\towl\n", "a\tb\nowl\t\"x\ty\"\n"),
        ("--field a -e owl --with 'x, y'", "a\nowl\nan owl; b\n", "a\n\"x, y\"\nan x, y; b\n"),
        ("--field b -e owl --with ann", "a\tb\n1\t\"owl\" x\n", "a\tb\n1\t\"ann\" x\n"),
        ("--docs fasta -e CG --with NN", ">CG\nAAC\r\nGT\n\n", ">CG\nAAN\r\nNT\n\n"),
        ("--docs fasta -e CG --with NNNNN", ">CG\nAAC\nGT\n>b\nCG", ">CG\nAAN\nNNN\nNT\n>b\nNNNNN"),
        ("--docs fastq -e CG --with NN", "@CG\nACG\n+\nCGI\n", "@CG\nANN\n+\nCGI\n"),
    ];
    for (flags, before, after) in cases {
        let sandbox = Sandbox::new();
        sandbox.write("f", before).sh(&format!("strawl replace {flags} f")).prints(after);
        sandbox.sh(&format!("gzip f; strawl replace {flags} --in-place f.gz && gzip -dc f.gz")).prints(after);
    }
}

#[test]
fn a_record_that_cannot_be_replaced_stays_and_is_reported_once() {
    let cases = [
        ("--docs jsonl -e A --with B", "\"A\n\"A\"\n", "\"A\n\"B\"\n", "line 1: not valid JSON"),
        ("--docs jsonl -e X --with B", "\"A\n", "\"A\n", "line 1: not valid JSON"),
        ("--docs jsonl -e A --with $'\\xff'", "\"A\"\n", "\"A\"\n", "not valid UTF-8"),
        ("--docs jsonl -e $'\\xc3' --with B", "\"\\u00e9\"", "\"\\u00e9\"", "escaped character"),
        ("--docs fastq -e A --with TT", "@r\nA\n+\nI\n", "@r\nA\n+\nI\n", "qualities"),
        ("--docs fasta -e A --with '>'", ">r\nA\n", ">r\nA\n", "'>' cannot be written"),
        ("--docs csv -e A --with $'\\t'", "a\tb\nA\t\"x\" y\n", "a\tb\nA\t\"x\" y\n", "line 2"),
    ];
    for (flags, before, after, cause) in cases {
        let sandbox = Sandbox::new();
        sandbox.write("f", before).sh(&format!("strawl replace {flags} f")).ends(2, after, &[cause]);
        let run = sandbox.sh(&format!("strawl replace {flags} --in-place f"));
        run.fails(&[cause]);
        assert_eq!((run.stderr.lines().count(), sandbox.read("f")), (1, after.into()));
    }
}

#[test]
fn a_table_is_read_the_same_however_its_pipe_delivers_it() {
    let cases = [
        ("Title\\n\\n", "a,b\\n1,bob\\n", "--docs csv", "1"),
        ("url\\nexported today\\n", "id,url\\n1,bob\\n", "--field url", "1"),
        ("a,b\\n1,x\\n", "2, bob\\n3, bob\\n4, bob\\n5,bob\\n", "--field b", "1"),
        ("a,b\\r", "\\n1,bob\\r\\n", "--field b", "1"),
    ];
    for (first, rest, flags, count) in cases {
        for pause in ["0", "0.2"] {
            let script =
                format!("(printf '{first}'; sleep {pause}; printf '{rest}') | strawl find -cx {flags} bob");
            assert_eq!(Sandbox::new().sh(&script).text().trim(), count, "{script}");
        }
    }
}

#[test]
fn a_zeek_log_is_a_table() {
    let (sandbox, header) = (Sandbox::new(), "#fields\tts\tid.orig_h\tid.resp_h\n");
    let rows = "1.0\t10.0.0.1\t8.8.8.8\n2.0\t1.1.1.1\t10.0.0.2\n";
    sandbox.write(
        "conn.log",
        format!(
            "#separator \\x09\n#set_separator\t,\n{header}#types\ttime\taddr\taddr\n{rows}#close\t2020\n"
        ),
    );
    sandbox
        .sh("strawl find --field id.orig_h 10.0. conn.log")
        .prints(&format!("{header}1.0\t10.0.0.1\t8.8.8.8\n"));
    sandbox.sh("strawl find -v --docs csv absent conn.log").prints(&format!("{header}{rows}"));
}

#[test]
fn what_may_hide_a_match_is_said() {
    let bases = "ACGT".repeat(10);
    let cases: &[(&str, &str, i32, &[&str])] = &[
        ("bob,1\nann,2\n", "--field 1 bob", 0, &[]),
        ("id,2026\n1,bob\n", "--field 2026 bob", 0, &[]),
        ("bob,1\nann,2\n", "--docs csv bob", 1, &["line 1", "looks like data"]),
        ("{\"a\":\"bob\"}\n", "--docs csv bob", 1, &["--docs jsonl"]),
        ("id,msg\n1,50\rbob\n", "--field msg bob", 1, &["line 3", "ends before"]),
        ("a\tb\n1\t\"x\nbob\tz\"\n", "--field b bob", 1, &["line 2", "taken as text"]),
        ("a\tb\n1\t\"x\nbob\"\n", "--field b bob", 0, &[]),
        ("name,name,x\n1,bob,3\n", "--field name --field x bob /dev/null", 2, &["both named"]),
        ("a,b\n1,2\n", "-s --field c bob", 2, &["no column 'c'"]),
        ("{\"a\":1}\n{\"a\":2}\n", "-vm1 --field zz bob", 0, &["warning", "'zz'"]),
        ("{\n  \"a\": \"bob\"\n}\n", "--field a bob", 0, &[]),
        ("{\n  \"a\": \"bob\"\n}\n", "--docs jsonl bob", 2, &["--docs json"]),
        (">a\nAC-GT\n", "--dna ACGT", 1, &["line 1", "gaps"]),
        ("# a note\n>a\nAAC\nGGT\n", "--dna AACGG", 0, &[]),
        (">a\nQQC\nPF\n", "--docs fasta -xf f", 0, &[]),
        (">a\nQQC\nPF\n", "-f f", 0, &["looks like FASTA"]),
        ("{\"a\":\"bob\"}\n", "-f f", 0, &["looks like JSON", "--column"]),
        ("{\"a\":\"b.example\"}\n", "--indicators --column a -f f", 0, &[]),
        ("host,note\na.example,\"5\" x\"\nb.example,y\n", "--indicators -f f", 0, &["line 2", "quote"]),
        ("{\"a\":NaN,\"b\":\"bob\"}\n", "--field b bob", 0, &[]),
        ("@r1 x\nAC\n+\nII\n", "-x --field name r1", 0, &[]),
        ("@r1 x\nAC\n+\nII\n", "-x --field header r1", 1, &[]),
        ("PK\x03\x04\0\0,\n", "--field a bob", 2, &["zip archive"]),
        ("{\"a\":\"caf\\u00e9\"}\n", "café", 1, &["--docs jsonl"]),
        ("{\"a\":\"caf\\u00e9\"}\n", "--docs line café", 1, &[]),
        ("{\"a\":\"caf\\u00e9 \\/ bob\"}\n", "bob", 0, &[]),
        (&format!(">a\n{bases}\nTTTT\n"), "GTTT", 1, &["--docs fasta"]),
        (&format!(">a\n{bases}\nTTTT\n"), "'>a'", 0, &[]),
    ];
    for (text, flags, status, words) in cases {
        Sandbox::new()
            .write("f", text)
            .sh(&format!("strawl find {flags} f > /dev/null"))
            .ends(*status, "", words);
    }
}

#[test]
fn a_live_pipe_is_answered_record_by_record() {
    for (threads, text) in [(1, "a,b\\n1,owl\\n"), (2, "a,b\\n1,owl\\n"), (2, "{\"b\":\"owl\"}\\n")] {
        // The writer keeps the pipe open until it has read the answer.
        let script = format!(
            "mkfifo answer; {{ exec 4< answer; printf '{text}'; head -n1 <&4 > got; true; }} | \
             timeout 20 strawl find -oj{threads} --field b owl > answer; cat got"
        );
        Sandbox::new().sh(&script).prints("owl\n");
    }
}

#[test]
fn a_saved_set_keeps_its_rows() {
    let sandbox = Sandbox::new();
    sandbox.write("list.csv", "name,why,why\nowl,night,\"a, b\"\nfox,day,,extra\n");
    let search = |patterns: &str| {
        sandbox.sh(&format!("echo fox owl | strawl find --json {patterns} 2> /dev/null")).text()
    };
    let direct = search("--column name -f list.csv");
    assert!(direct.contains(r#""row":{"name":"owl","why":"night","why#3":"a, b"}"#), "{direct}");
    sandbox.sh("strawl compile --column name -f list.csv -o set 2> /dev/null; rm list.csv").prints("");
    assert_eq!([search("--set set"), search("--set set --algorithm kmp")], [direct.clone(), direct]);
}

#[test]
fn json_in_any_layout_has_records() {
    let trail = "{\n \"Records\": [\n  {\"ip\": \"a b\"},\n  {\n   \"n\": [1, 2],\n   \"ip\": \"an \\u006Fwl\"\n  }\n ],\n \"ip\": \"owl\"\n}\n";
    let sandbox = Sandbox::new();
    sandbox.write("trail", trail);
    let find = |flags: &str| sandbox.sh(&format!("strawl find --each Records {flags} owl trail"));
    find("-n --field ip").prints("4:{\"n\":[1,2],\"ip\":\"an \\u006Fwl\"}\n");
    find("-v").prints("{\"ip\": \"a b\"}\n");
    find("-ob").prints("66:owl\n");
    find("--color=always").prints("{\"n\":[1,2],\"ip\":\"an \x1b[01;31m\x1b[K\\u006Fwl\x1b[m\x1b[K\"}\n");
    find("--docs csv").fails(&["--each", "--docs csv"]);
    sandbox.sh("strawl find --each records owl trail").fails(&["no array at 'records'"]);
    sandbox.sh("strawl find -o --field ip owl trail").prints("owl\n");
    sandbox
        .sh("strawl replace --each Records -e owl --with fox trail")
        .prints(&trail.replace("\\u006Fwl", "fox"));
    sandbox.sh(r#"echo '[{"a":"owl"},{"a":"owl"}]' | tee a | strawl find -c --field a owl"#).prints("1\n");
    sandbox.sh("strawl find -c --docs json owl a").prints("2\n");
}

#[test]
fn each_file_is_read_as_what_it_is() {
    let sandbox = Sandbox::new();
    sandbox.write("d/a", "{\"k\":\"an\\nowl\"}\n").write("d/b.log", "[1] an\nowl\nan  owl\n");
    sandbox.write("d/c.csv", "k\n\"an\nowl\"\n").write("d/e.json", "[{\"k\":\"an owl\"},{\"k\":\"an owl\"}]");
    sandbox
        .sh("cp $REPO/tests/parquet/polars.parquet d/p; strawl find -rxc --ignore-spacing --docs auto 'an owl' d")
        .prints("d/a:1\nd/b.log:1\nd/c.csv:1\nd/e.json:2\nd/p:1\n");
}

#[test]
fn parquet_is_searched_as_rows() {
    let sandbox = Sandbox::new();
    sandbox.sh("cp $REPO/tests/parquet/pyarrow.parquet p; tar czf p.tgz p").prints("");
    let find = |flags: &str| sandbox.sh(&format!("strawl find {flags}"));
    find("-n --field text 'an owl' p | cut -c1-40")
        .prints("3:{\"id\":3,\"text\":\"an owl\",\"tags\":null,\"c\n");
    find("-c owl p p.tgz - < p").prints("p:2\np.tgz:2\n(standard input):2\n");
    find("-on -x owl p.tgz").prints("p.tgz!p:1:owl\n");
    find("-vc --field chat.words owl p").prints("2\n");
    find("--json --field price 12.30 p").prints(
        "{\"path\":\"p\",\"line\":2,\"field\":\"price\",\"start\":0,\"end\":5,\"pattern\":\"12.30\",\"text\":\"12.30\"}\n",
    );
    find("--field nope owl p").fails(&["'nope'", "'chat.role'"]);
    find("-Ic owl p").ends(1, "0\n", &[]);
    find("--raw -ac PAR1 p | tr -d 0-9").prints("\n");
    sandbox.sh("head -c 900 p > cut; strawl find owl cut").fails(&["cut", "Parquet"]);
    sandbox.sh("echo an owl | strawl find --json --column text -f p | grep -o '\"id\":\"3\"'").ends(
        0,
        "\"id\":\"3\"\n",
        &["line 2"],
    );
}

#[test]
fn parquet_is_written_with_its_schema() {
    let sandbox = Sandbox::new();
    let setup = "mkdir in; cp $REPO/tests/parquet/pyarrow.parquet in/p; cp in/p p; strawl find -v absent p > rows; echo owl > text";
    sandbox.sh(setup).prints("");
    let check = |script: &str, file: &str, expected: &str| {
        let compared = format!("head -c4 {file}; diff <(strawl find -v absent {file}) <({expected})");
        sandbox.sh(&format!("{script}; {compared}")).prints("PAR1");
    };
    check("strawl find café p in/p --output a.parquet", "a.parquet", "sed -n '1p;1p' rows");
    check("strawl find -r 'an owl' in --output kept/ --rest rest/", "rest/p", "head -2 rows; :");
    check(":", "kept/p", "tail -1 rows");
    check("strawl find absent p --output none.parquet", "none.parquet", ":");
    let tagged = r#"sed '1s/}$/,"strawl":"café"}/; 2,3s/}$/,"strawl":null}/' rows"#;
    check(
        "strawl find --annotate --passthru owl p --output b.parquet; strawl find --annotate --passthru café b.parquet --output c.parquet",
        "c.parquet",
        tagged,
    );
    check(
        "strawl find --print line,text,name 'a \"c' p --output t.parquet",
        "t.parquet",
        r#"echo '{"line":1,"text":"a \"c","name":null}'"#,
    );
    sandbox.sh("strawl find owl p text --output mixed.parquet; tail -1 mixed.parquet").ends(
        0,
        "text:owl\n",
        &["FOLDER/"],
    );
    sandbox
        .sh("tar cf both.tar p text; strawl find owl both.tar --output both.parquet")
        .fails(&["one file cannot hold"]);

    let replaced = r#"sed 's/ owl"/ fox"/; s/"hi","owl"/"hi","fox"/' rows"#;
    check("strawl replace -e owl --with fox p > r.parquet", "r.parquet", replaced);
    check("strawl replace -r -e owl --with fox in --output new/", "new/p", replaced);
    sandbox.sh("strawl replace -e absent --with x --in-place in/p; cmp in/p p").prints("");
    sandbox.sh("strawl replace --field id -e 2 --with x p > /dev/null").fails(&["line 2", "'id'"]);
    check("strawl replace -r -e owl --with fox --in-place in", "in/p", replaced);
}
