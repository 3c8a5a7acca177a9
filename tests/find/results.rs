//! Results in the shape that the next step needs: tables, annotated records, both halves, and folders.

use crate::common::Sandbox;

#[test]
fn chosen_columns_stay_text_in_tsv_and_csv() {
    let sandbox = Sandbox::new();
    sandbox
        .write("l.csv", "name,why\nowl,\"night\tbird, \"\"wise\"\"\"\n=cmd,-5\n")
        .write("t", "an owl\n=cmd\n");
    let find = "strawl find --column name -f l.csv t --print line,pattern,row.why,list_line";
    sandbox
        .sh(find)
        .prints("line\tpattern\trow.why\tlist_line\n1\towl\tnight\\tbird, \"wise\"\t2\n2\t=cmd\t-5\t3\n");
    let read = "python3 -c 'import csv; print(list(csv.reader(open(\"o.csv\")))[1:])'";
    sandbox
        .sh(&format!("{find} --output o.csv; {read}"))
        .prints("[['1', 'owl', 'night\\tbird, \"wise\"', '2'], ['2', \"'=cmd\", '-5', '3']]\n");
    sandbox.sh("strawl find --print line fox t").ends(1, "line\n", &[]);
    sandbox
        .sh("strawl find -c --print path,count owl t; strawl find --tally --print count,pattern owl t")
        .prints("path\tcount\nt\t1\ncount\tpattern\n1\towl\n");
    sandbox.sh("strawl find --print colour owl t").fails(&["no key 'colour'", "list_line"]);
    sandbox.sh(&format!("{find},row.who")).fails(&["no column 'who'", "'name', 'why'"]);
}

#[test]
fn every_entry_of_a_pattern_is_given_and_where_it_was_seen() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.csv", "name,who\nowl,A\n")
        .write("b.csv", "who,name\nx,cat\nB,owl\n")
        .write("t", "owl\nfox\nowl\n");
    let rows = r#""rows":[{"list":"a.csv","list_line":2,"row":{"name":"owl","who":"A"}},{"list":"b.csv","list_line":3,"row":{"who":"B","name":"owl"}}]"#;
    let printed = sandbox.sh("strawl find --column name -f a.csv -f b.csv --tally --json t").text();
    assert!(
        printed.ends_with(&format!(
            "{rows},\"first\":{{\"path\":\"t\",\"line\":1}},\"last\":{{\"path\":\"t\",\"line\":3}}}}\n"
        )),
        "{printed}"
    );
}

#[test]
fn an_annotation_is_in_the_record_s_own_format_and_replaces_an_older_one() {
    let cases = [
        ("", "fox, owl, fox\r\ncat\n", "fox, owl, fox\tfox;owl\r\ncat\n"),
        (
            "--docs jsonl",
            "{\"t\":\"owl\"}\r\n[\"fox\"]\n{\"t\":1}\n",
            "{\"t\":\"owl\",\"strawl\":[{\"pattern\":\"owl\"}]}\r\n{\"value\":[\"fox\"],\"strawl\":[{\"pattern\":\"fox\"}]}\n{\"t\":1}\n",
        ),
        (
            "--field t",
            "{ \"strawl\":[1], \"t\":\"owl\"}\n{\"t\":\"\",\"strawl\":2}\n",
            "{ \"t\":\"owl\",\"strawl\":[{\"pattern\":\"owl\"}]}\n{\"t\":\"\",\"strawl\":[]}\n",
        ),
        (
            "--field t",
            "t;n\r\n\"owl\nfox\";1\r\nfox\r\ncat;2\r\n",
            "t;n;strawl\r\n\"owl\nfox\";1;\"owl;fox\"\r\nfox;;fox\r\ncat;2;\r\n",
        ),
        ("--field t", "strawl,t\n\"old\",owl\nold,cat\n", "strawl,t\nowl,owl\n,cat\n"),
        ("--docs fasta", ">a b\nxow\nlx\n>c\ncat\n", ">a b owl\nxow\nlx\n>c\ncat\n"),
        ("--docs fastq", "@r\nowl\n+r\nIII\n", "@r owl\nowl\n+\nIII\n"),
    ];
    for (flags, text, expected) in cases {
        Sandbox::new()
            .write("t", text)
            .sh(&format!("strawl find -e owl -e fox --annotate --passthru {flags} t"))
            .prints(expected);
    }
}

#[test]
fn output_and_rest_together_hold_the_input() {
    let sandbox = Sandbox::new();
    sandbox.sh("{ seq 100000; printf '7\\0\\n'; } > t; strawl find 7 t --output a --rest b.gz; { cat a; zcat b.gz; } | sort | cmp - <(sort t)").prints("");
    sandbox.sh("seq 3 | strawl find -c -m1 -e 2 -e 3 --rest r; cat r").prints("1\n1\n3\n");
    sandbox
        .write("t.csv", "# made today\nid,t\n1,owl\n")
        .sh("strawl find --field t owl t.csv --rest r.csv > /dev/null; cat r.csv")
        .prints("# made today\nid,t\n");
    sandbox
        .write("1.fq", "@a/1\nAC\n+\nII\n@b/1\nGG\n+\nII\n")
        .write("2.fq", "@a/2\nTT\n+\nII\n@b/2\nTT\n+\nII\n");
    let pairs = "strawl find --paired AC 1.fq 2.fq --output k1 --output k2 --rest d1 --rest d2; grep -h @ k1 k2 d1 d2";
    sandbox.sh(pairs).prints("@a/1\n@a/2\n@b/1\n@b/2\n");
    sandbox
        .sh("strawl find --paired '' 1.fq 2.fq | strawl find --paired GG --rest d | grep @; grep @ d")
        .prints("@b/1\n@b/2\n@a/1\n@a/2\n");
    sandbox.sh("strawl find 7 t --output x --rest ./x").fails(&["--output and --rest"]);
    sandbox.sh("strawl find 7 t --rest t").fails(&["would overwrite an input"]);
    sandbox.sh("strawl find 7 t --rest lost | true; echo ${PIPESTATUS[0]}; [ ! -e lost ]").ends(
        0,
        "2\n",
        &["no output file is written"],
    );
}

fn shards() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("in/en/0.jsonl", "{\"t\":\"owl\"}\n{\"t\":\"cat\"}\n")
        .write("in/1.csv", "id,t\n1,owl\n")
        .sh("gzip in/en/0.jsonl")
        .prints("");
    sandbox
}

#[test]
fn a_folder_gets_a_file_for_each_input_in_its_form() {
    let sandbox = shards();
    let show = |folder: &str| format!("cat {folder}/1.csv; zcat {folder}/en/0.jsonl.gz");
    sandbox
        .sh(&format!("strawl find -rv --field t owl in --output out/ --rest rest/; {}", show("out")))
        .prints("id,t\n{\"t\":\"cat\"}\n");
    sandbox.sh(&show("rest")).prints("id,t\n1,owl\n{\"t\":\"owl\"}\n");
    let replace =
        "strawl compile -e owl -o set; strawl replace -r --set set --field t --with X in --output in/masked/";
    sandbox
        .sh(&format!("{replace}; {}", show("in/masked")))
        .prints("id,t\n1,X\n{\"t\":\"X\"}\n{\"t\":\"cat\"}\n");
}

#[test]
fn a_folder_appears_whole_or_not_at_all() {
    let sandbox = shards();
    for command in ["find owl", "replace -e owl --with X"] {
        let refused = |arguments: &str, words| {
            sandbox
                .sh(&format!("strawl {command} {arguments}; s=$?; ls -A | grep -v ^in$; exit $s"))
                .fails(words)
        };
        refused("in/1.csv in/./1.csv --output out/", &["out/1.csv: both in/1.csv and in/./1.csv"]);
        refused("in/1.csv absent --output out/", &["absent", "out/: not written"]);
        refused("in/1.csv --output in/", &["new or empty"]);
        refused("-r in --output in/1.csv", &["would overwrite an input"]);
        refused("<(tar c in) --output out/", &["archive"]);
    }
}

#[test]
fn a_file_that_is_named_like_its_records_is_valid() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.csv", "id,t\n1,owl\n")
        .write("b.csv", "id,t\n2,owl\n")
        .write("c.csv", "t,n\nowl,3\n")
        .write("d.jsonl", "{\"t\":\"owl\"}\n");
    sandbox
        .sh("strawl find --field t owl a.csv b.csv --output o.csv; cat o.csv")
        .prints("id,t\n1,owl\n2,owl\n");
    sandbox
        .sh("strawl find owl d.jsonl d.jsonl --output o.jsonl; cat o.jsonl")
        .prints(&"{\"t\":\"owl\"}\n".repeat(2));
    sandbox.sh("strawl find owl a.csv b.csv --output o.txt; cat o.txt").prints("a.csv:1,owl\nb.csv:2,owl\n");
    let mixed = sandbox.sh("strawl find --field t owl a.csv c.csv --output o.csv; cat o.csv");
    mixed.ends(0, "a.csv:id,t\na.csv:1,owl\nc.csv:t,n\nc.csv:owl,3\n", &["FOLDER/"]);
}

#[test]
fn a_read_counts_once_for_its_closest_guide() {
    let sandbox = Sandbox::new();
    let reads = |bases: &[&str]| {
        bases.iter().map(|it| format!("@r\n{it}\n+\n{}\n", "I".repeat(it.len()))).collect::<String>()
    };
    sandbox.write("guides.fa", ">g1\nAAAACCCC\n>g2\nAAAACCGG\n>g3\nTGTGTGTG\n");
    sandbox
        .write("a.fq", reads(&["AAAACCCCAAAACCCC", "AAAACCCT", "AAAACCCG", "GGGGGGGG"]))
        .write("b.fq", reads(&["AAAACCGG", "AAAACCCTAAAACCGG"]));
    let table =
        sandbox.sh("strawl find --dna --strand forward --mismatches 1 -f guides.fa --count-table a.fq b.fq");
    table.ends(
        0,
        "pattern\ta.fq\tb.fq\ng1\t2\t0\ng2\t0\t2\ng3\t0\t0\n",
        &["4 records counted, 1 tied, 1 unmatched"],
    );
    let lines = sandbox.sh("printf 'owl owl\\ncat\\nfox owl' | strawl find -e owl -e fox --count-table");
    lines.ends(0, "pattern\t(standard input)\nowl\t1\nfox\t0\n", &["1 records counted, 1 tied, 1 unmatched"]);
    let kmers =
        sandbox.sh("echo AAAACCCC | strawl find --dna --kmers 7 -f guides.fa --count-table > /dev/null");
    kmers.ends(0, "", &["each k-mer has a row", "0 records counted, 1 tied"]);
}

#[test]
fn a_pseudonym_is_the_keyed_hash_of_the_folded_match() {
    let sandbox = Sandbox::new();
    let expected = sandbox
        .write("key", "secret\n")
        .sh("python3 -c 'import hmac; print(hmac.digest(b\"secret\\n\", b\"jose\", \"sha256\").hex()[:16])'");
    let pseudonym = format!("p_{}", expected.text().trim());
    let replace =
        "echo JOSÉ, jose | strawl replace -i --ignore-accents -e José --with p_ --pseudonym-key key";
    sandbox.sh(replace).prints(&format!("{pseudonym}, {pseudonym}\n"));
    sandbox.sh(&format!(": > key; {replace}")).fails(&["key: the key is empty"]);
}

#[test]
fn escapes_that_hide_matches_are_said_wherever_they_stand() {
    let sandbox = Sandbox::new();
    let late = |escape: &str| format!("{}{{\"t\":\"{escape}\"}}\n", "{\"t\":\"plain\"}\n".repeat(20_000));
    for (escape, flags) in [
        ("Jos\\u00e9", "-e José"),
        ("C:\\\\Temp", "-e 'C:\\Temp'"),
        ("AT\\u0026T", "-e 'AT&T'"),
        ("a\\nowl", "-we owl"),
    ] {
        sandbox.write("d/a.jsonl", late(escape)).write("d/b.jsonl", late(escape));
        sandbox.sh(&format!("strawl find -r {flags} d")).ends(
            1,
            "",
            &["d/a.jsonl: the first of 2", "--docs jsonl"],
        );
        sandbox.sh(&format!("cat d/a.jsonl | strawl replace {flags} --with X > /dev/null")).ends(
            0,
            "",
            &["--docs jsonl"],
        );
        sandbox.sh("strawl find -r -e fox -e '\"t\":\"x\"' d").ends(1, "", &[]);
    }
}

#[test]
fn an_annotation_has_each_name_of_a_pattern_once() {
    let sandbox = Sandbox::new();
    sandbox.write("list.csv", "word,kind\nParis,city\nParis,person\nParis,city\nRome,city\n");
    sandbox
        .sh("echo Paris, Rome | strawl find --annotate --column word --name-column kind -f list.csv")
        .prints("Paris, Rome\tcity;person;city\n");
}

#[test]
fn replacing_can_take_only_the_first_pattern_of_each_line() {
    Sandbox::new()
        .sh("printf 'fox owl owl\\nfox\\n' | strawl replace --first -e owl -e fox --with X")
        .prints("fox X X\nX\n");
}
