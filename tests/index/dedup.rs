use crate::common::Sandbox;

#[test]
fn lines_keep_their_ends() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "1pqrs2\r\n\npqrs").write("b", "harboré1\nharborè2");
    let run = sandbox.sh("strawl dedup --min-len 4 --docs line a - a < b");
    run.ends(0, "1pqrs2\r\n\n\nharboré1\nè2\n\r\n\n\n", &["removed 20 of 38 bytes, from 4 of 8 documents"]);
}

#[test]
fn json_keeps_everything_but_the_copies() {
    let before = r#"{"n": 1.10, "text": "caf\u00e9 \/ \"noir\"", "tags": ["café / "]}

{ "text":"un café / \"noir\"\t\\" , "n":1e400 }
"#;
    let sandbox = Sandbox::new();
    sandbox.write("c.jsonl", before);
    sandbox.sh("strawl dedup -q --min-len 6 c.jsonl").prints(&before.replace(r#"un café / \"noir\""#, "un "));
    sandbox.write("c.jsonl", "{\"text\":\"a\"}\nbad\n");
    let run = sandbox.sh("strawl dedup -q --min-len 6 --skip-bad c.jsonl");
    run.ends(0, "{\"text\":\"a\"}\n", &["line 2", "skipped 1 bad record"]);
}

#[test]
fn fasta_keeps_its_case_and_its_width() {
    let sandbox = Sandbox::new();
    sandbox.write("g.fa", ">one x\nacgt\nTC\n\n>two\nggAC\nGTTC\naaT\n>three\nACGTT\n");
    sandbox.sh("strawl dedup -q --min-len 5 g.fa").prints(">one x\nacgt\nTC\n\n>two\nggaa\nT\n>three\n");
}

#[test]
fn outputs_are_compressed_by_name_and_keep_the_encoding() {
    let sandbox = Sandbox::new();
    sandbox.write("t", b"caf\xE9 caf\xE9!");
    let run = sandbox.sh("strawl dedup -q --min-len 5 --encoding latin1 -o out.gz t && gzip -dc out.gz");
    assert_eq!(run.stdout, b"caf\xE9 !");
}

#[test]
fn whole_files_go_to_a_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("in/a", "the first").write("in/sub/b", "not the first").write("other/a", "");
    sandbox
        .sh("gzip in/sub/b; strawl dedup -q --min-len 5 -o out in; cat out/a; gzip -dc out/sub/b.gz")
        .prints("the firstnot ");
    sandbox.sh("strawl dedup --min-len 5 -o out in").fails(&["out", "new or empty"]);
    sandbox.sh("strawl dedup --min-len 5 -o clash in/a other/a").fails(&["two inputs have this name"]);
    sandbox.sh("strawl dedup -q --min-len 5 --docs line -o each/ in/a; cat each/a").prints("the first");
    sandbox.sh("ls -A").prints("each\nin\nother\nout\n");
}

#[test]
fn inputs_and_old_outputs_survive() {
    let sandbox = Sandbox::new();
    sandbox.write("t", "abab").write("old", "kept").write("bad.jsonl", "{\"text\":\"a\"}\n{");
    for output in ["-o t t", "-o ./link t", "-o hard t", "-o t < t", "t >> t"] {
        sandbox
            .sh(&format!("ln -sf t link; ln -f t hard; strawl dedup --min-len 2 {output}"))
            .fails(&["overwrite an input"]);
    }
    for output in ["old", "new", "folder/"] {
        sandbox.sh(&format!("strawl dedup --min-len 2 -o {output} bad.jsonl")).fails(&["bad.jsonl: line 2"]);
    }
    sandbox.sh("cat t old; ls -A").prints("ababkeptbad.jsonl\nhard\nlink\nold\nt\n");
    let run = sandbox.sh("seq 99999 | TMPDIR=absent strawl dedup --min-len 9 --memory 1M");
    run.fails(&["a temporary file in absent"]);
}

#[test]
fn cuts_shrink_to_whole_units_and_emptied_records_can_go() {
    let sandbox = Sandbox::new();
    sandbox.write("t", "take 250 mg twice a day\n\nuse 150 mg twice a day\ntake 250 mg\n");
    let dedup = |flags: &str| sandbox.sh(&format!("strawl dedup -q --min-len 9 {flags} t | tail -n +2"));
    dedup("--docs line").prints("\nuse 1\n\n");
    dedup("--docs line --cut word").prints("\nuse 150 \n\n");
    dedup("--docs line --cut document --drop-empty").prints("\nuse 150 mg twice a day\n");
    sandbox.write("t", "a first line\nnot a first line\na first line\nend");
    dedup("--cut line").prints("not a first line\nend");

    sandbox
        .write("r.fq", "@a\nACGT\n+\nIIII\n@b\nACGT\n+\nJJJJ\n")
        .write("g.fa", ">a\nACGT\n>b\nAC\nGT\n>c\nTT\n");
    sandbox.sh("strawl dedup -q --min-len 4 --drop-empty r.fq").prints("@a\nACGT\n+\nIIII\n");
    sandbox.sh("strawl dedup -q --min-len 4 --drop-empty g.fa").prints(">a\nACGT\n>c\nTT\n");
    sandbox.write("in/a", "the same").write("in/b", "the same").write("in/c", "");
    sandbox.sh("strawl dedup -q --min-len 4 --drop-empty -o out in; ls out").prints("a\nc\n");
}

#[test]
fn json_in_any_layout_stays_valid() {
    let sandbox = Sandbox::new();
    let before = "[\n {\"text\": [\"one two\", \"three\"]},\n {\"text\": \"a two\\nthree\"}\n]\n";
    sandbox
        .write("a.json", before)
        .write("b.json", "[{\"text\": \"one two\"}, {\"text\": \"new\"}, {\"text\": 5}]");
    let run = sandbox.sh("strawl dedup -q --min-len 7 --drop-empty --skip-bad a.json b.json");
    run.ends(0, &(before.replace(r"a two\nthree", "a") + "[ {\"text\": \"new\"}]"), &["not a string"]);
}

#[test]
fn json_lines_is_known_under_any_name() {
    let sandbox = Sandbox::new();
    sandbox.write("c4.json", "{ \"text\": \"the same\" }\n{ \"text\": \"the same\" }\n");
    let expected = "{ \"text\": \"the same\" }\n{ \"text\": \"\" }\n";
    sandbox.sh("strawl dedup -q --min-len 5 < c4.json").prints(expected);
    sandbox.sh("gzip c4.json; strawl dedup -q --min-len 5 c4.json.gz").prints(expected);
    sandbox.sh("strawl index build -o i c4.json.gz").ends(0, "", &["--docs jsonl"]);
}

#[test]
fn parquet_keeps_its_other_columns() {
    let sandbox = Sandbox::new();
    sandbox.sh("cp $REPO/tests/parquet/pyarrow.parquet p").prints("");
    let run = sandbox.sh("gzip -k p; strawl dedup --min-len 4 --skip-bad --drop-empty -o out.parquet p p.gz");
    run.ends(0, "", &["line 2", "null", "removed 23 of 38 bytes"]);
    sandbox
        .sh("echo 'a \"café\" owl, an owl, an, 1 2 3' | strawl find -o --column text -f out.parquet")
        .prints("a \"café\" owl\nan\nan\n");
    sandbox.sh("echo 1 2 3 | strawl find -o --column id -f out.parquet").prints("1\n3\n");
    sandbox.sh("strawl dedup --min-len 4 --skip-bad -o out.jsonl p").fails(&["keep the format"]);
}
