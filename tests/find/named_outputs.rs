//! An output is valid in the format that its name says, or the command says that it is not.

use crate::common::Sandbox;

const LOAD_JSON: &str = "python3 -c 'import json, sys; [print(json.load(open(f))) for f in sys.argv[1:]]'";

fn shards() -> Sandbox {
    let sandbox = Sandbox::new();
    let make = "mkdir d; printf 'an owl\\na cat\\n' | strawl find -E .+ --print text --output d/0.parquet
        cp d/0.parquet d/1.parquet; printf 'crc\\0' > d/.0.parquet.crc";
    sandbox.sh(make).prints("");
    sandbox.write("t.jsonl", "{\"text\":\"owl\"}\n").write("t.csv", "id,text\n1,owl");
    sandbox
}

#[test]
fn shards_of_parquet_go_into_one_file() {
    let sandbox = shards();
    let rows = "{\"text\":\"an owl\"}\n".repeat(2);
    sandbox.sh("strawl find owl d/*.parquet --output o.jsonl; cat o.jsonl").prints(&rows);
    sandbox
        .sh("strawl find -r owl d --output o.parquet; strawl find --docs parquet '' o.parquet")
        .prints(&rows);
    sandbox
        .sh("tar cf d.tar d; strawl find fox d.tar --output none.parquet; strawl find -c --docs parquet '' none.parquet")
        .ends(1, "0\n", &[]);
    sandbox
        .sh("strawl find --ngrams 2 -e 'an owl' --coverage d/0.parquet --output c.parquet --rest r.parquet > /dev/null
            strawl find -h --docs parquet '' c.parquet r.parquet")
        .prints("{\"text\":\"an owl\"}\n{\"text\":\"a cat\"}\n");
}

#[test]
fn a_file_is_named_as_parquet_only_if_it_is_that() {
    let sandbox = shards();
    for command in [
        "find owl t.jsonl",
        "find fox t.jsonl",
        "find -n owl d/0.parquet",
        "find --json owl d/0.parquet",
        "find --tally owl d/0.parquet",
        "replace -e owl --with X t.jsonl",
    ] {
        sandbox.sh(&format!("strawl {command} --output o.parquet")).fails(&["o.parquet", "--print"]);
    }
    let replace = "strawl replace -e owl --with X d/0.parquet";
    sandbox.sh(&format!("{replace} --output o.jsonl")).fails(&["o.jsonl", "stay Parquet"]);
    for other in ["t.jsonl", "d/1.parquet"] {
        sandbox.sh(&format!("{replace} {other} --output o.parquet")).fails(&[other, "write to a folder"]);
    }
    assert!(!sandbox.path("o.parquet").exists() && !sandbox.path("o.jsonl").exists());
}

#[test]
fn tables_in_a_folder_are_written_as_their_names_say() {
    shards()
        .sh("strawl find --print line,text owl d/0.parquet t.csv --output o/; cat o/t.csv
            strawl find --docs parquet '' o/0.parquet")
        .prints("line,text\n2,owl\n{\"line\":1,\"text\":\"owl\"}\n");
}

#[test]
fn a_json_document_stays_one() {
    let sandbox = Sandbox::new();
    sandbox
        .write("array.json", "[\n {\"t\":\n \"owl\"},\n {\"t\": \"cat\"},\n [\"owl\"]\n]")
        .write("one.json", "{\n \"t\": \"owl\"\n}")
        .write("trail.json", "{\"a\":{\"b\":[{\"t\":\"owl\"},{\"t\":\"cat\"}]}}");
    sandbox
        .sh(&format!("strawl find --docs json owl one.json array.json --output 1.json --rest 2.json; {LOAD_JSON} [12].json"))
        .prints("[{'t': 'owl'}, {'t': 'owl'}, ['owl']]\n[{'t': 'cat'}]\n");
    sandbox
        .sh(&format!("strawl find --docs auto fox array.json --output 0.json; {LOAD_JSON} 0.json"))
        .prints("[]\n");
    sandbox
        .sh(&format!("strawl find --docs json owl array.json one.json --output d/; {LOAD_JSON} d/*"))
        .prints("[{'t': 'owl'}, ['owl']]\n{'t': 'owl'}\n");
    sandbox
        .sh(&format!("strawl find --each a.b owl trail.json --output e/; {LOAD_JSON} e/*"))
        .prints("{'a': {'b': [{'t': 'owl'}]}}\n");
}

#[test]
fn records_that_do_not_fit_the_name_get_a_warning() {
    let sandbox = shards();
    sandbox.write("r.fq", "@a\nACGT\n+\nIIII\n").sh("tar cf a.tar t.csv t.jsonl").prints("");
    for (command, warning) in [
        ("--docs auto owl a.tar --output o.jsonl", "written as csv"),
        ("--docs auto owl a.tar --output o.csv", "--member"),
        ("owl d/0.parquet --output o.csv", "written as jsonl"),
        ("ACGT r.fq --output o.fq", "--docs fastq"),
        ("--annotate owl t.jsonl --output o.jsonl", "--docs jsonl"),
        ("owl t.csv t.csv --output o.csv", "--docs"),
        ("owl t.csv --output o.xlsx", "plain text"),
    ] {
        sandbox.sh(&format!("strawl find {command}")).ends(0, "", &["warning", warning]);
    }
    for command in [
        "--docs auto --member '*.csv' owl a.tar --output o.csv",
        "owl t.csv --output o.csv",
        "--tally owl t.jsonl t.csv --output o.tsv",
    ] {
        sandbox.sh(&format!("strawl find {command}")).prints("");
    }
}

#[test]
fn nothing_but_records_gets_into_a_file_of_records() {
    let sandbox = shards();
    sandbox
        .write("n.jsonl", "\"owl\"\n1\n2\n3\n\"owl\"")
        .sh("strawl find -A1 owl n.jsonl --output o.jsonl; cat o.jsonl")
        .prints("\"owl\"\n1\n\"owl\"\n");
    let replace = "strawl replace -e owl --with X";
    sandbox
        .sh(&format!("{replace} --docs jsonl n.jsonl t.jsonl | tail -2"))
        .prints("\"X\"\n{\"text\":\"X\"}\n");
    sandbox.sh(&format!("{replace} t.csv t.csv --output o.csv")).ends(0, "", &["FOLDER/"]);
}

#[test]
fn reports_keep_their_file_names_beside_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "owl\ncat\n").write("b", "fox\n");
    sandbox.sh("strawl find -c owl a b --rest r; cat r").prints("a:1\nb:0\ncat\nfox\n");
    sandbox.sh("strawl find -n owl a b --rest r; cat r").prints("a:1:owl\ncat\nfox\n");
}

#[test]
fn a_folder_gets_none_of_spark_s_checksums() {
    for command in [
        "find -r owl d --output o/",
        "find -rv owl d --output o/",
        "find -r owl d --output x/ --rest o/",
        "replace -r -e owl --with X d --output o/",
        "dedup -q --min-len 5 d -o o/",
    ] {
        let sandbox = shards();
        sandbox.write("d/.notes.crc", "no checksum\n");
        sandbox
            .sh(&format!("strawl {command} 2> /dev/null; LC_ALL=C ls -A o"))
            .prints(".notes.crc\n0.parquet\n1.parquet\n");
    }
    shards().sh("strawl dedup -q --min-len 5 --field text d -o o/; ls -A o").prints("0.parquet\n1.parquet\n");
}

#[test]
fn rewriting_in_place_names_the_checksum_that_no_longer_fits() {
    shards().sh("strawl replace --in-place -e owl --with X d/*.parquet").ends(
        0,
        "",
        &[".0.parquet.crc", "delete it"],
    );
}
