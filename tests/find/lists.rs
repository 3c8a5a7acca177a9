//! Lists as people keep them, reports, and saved sets.

use crate::common::Sandbox;

#[test]
fn lists_and_texts_are_read_as_they_were_saved() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "\u{FEFF}owl\r\n\r\nfüchs").write("text", "an owl\na cat\nein füchs\n");
    let forms = ["cat", "gzip", "iconv -f UTF-8 -t UTF-16LE", "iconv -f UTF-8 -t UTF-16BE | gzip"];
    for form in forms {
        let script = format!(
            "< list {form} > l; (printf '\\xEF\\xBB\\xBF'; cat text) | {form} > t; strawl find -bf l t"
        );
        sandbox.sh(&script).prints("0:an owl\n13:ein füchs\n");
    }
    sandbox.write("latin", b"f\xFCchs\n");
    sandbox.sh("strawl find --encoding latin1 -f latin latin").prints("füchs\n");
    sandbox.sh("strawl find -f latin text").ends(1, "", &["latin: line 1", "--encoding"]);
    sandbox.sh("echo 'owl ' > padded; strawl find -f padded text").ends(1, "", &["padded: line 1", "space"]);
    sandbox.sh("echo a,b > list.csv; strawl find -f list.csv text").ends(1, "", &["list.csv", "--column"]);
}

#[test]
fn tally_and_missing_cover_all_files_in_list_order() {
    let sandbox = Sandbox::new();
    sandbox
        .write("list", "teapot\nmug\nTEA\ntea\na\\b\nmug\n")
        .write("one", "tea in a teapot\n")
        .write("two", "\0Tea a\\b");
    let counts = "1\tteapot\n3\tTEA\n1\ta\\\\b\n";
    sandbox.sh("strawl find --tally -if list one two").ends(0, counts, &["'tea' matches what 'TEA' does"]);
    sandbox.sh("strawl find --missing -f list one two").prints("mug\nTEA\n");
    sandbox.sh("strawl find --missing -e tea one").ends(1, "", &[]);
    sandbox.sh("strawl find -q --missing -e tea -e cup one").prints("");
    let seen = r#""first":{"path":"one","line":1},"last":{"path":"one","line":1}"#;
    sandbox
        .sh("strawl find --tally -w --json tea one")
        .prints(&format!("{{\"count\":1,\"pattern\":\"tea\",{seen}}}\n"));
}

#[test]
fn json_is_lossless_and_carries_the_row() {
    let sandbox = Sandbox::new();
    sandbox
        .write("table.csv", "Watch list\n\nKind;Name;Kind;\n\"bad; very\";owl;;x\nfine;;\n")
        .write("text", b"x\n\xFF Owl\n");
    let place = r#"{"path":"text","line":2,"start":4,"end":7,"pattern":"owl","text":"Owl""#;
    let row = r##""row":{"Kind":"bad; very","Name":"owl","Kind#3":"","#4":"x"}"##;
    sandbox
        .sh("strawl find -i --json --column name -f table.csv text 2> /dev/null")
        .prints(&format!("{place},{row}}}\n"));
    let invalid =
        r#"{"path":"text","line":2,"start":2,"end":3,"pattern":{"base64":"/w=="},"text":{"base64":"/w=="}}"#;
    sandbox.sh("strawl find --json $'\\xFF' text").prints(&format!("{invalid}\n"));
    sandbox.sh("strawl find -c --json x text").prints("{\"count\":1,\"path\":\"text\"}\n");
    sandbox.sh("strawl find --column colour -f table.csv text").fails(&["table.csv", "colour", "Kind"]);
}

#[test]
fn a_saved_set_answers_as_its_list_does() {
    let sandbox = Sandbox::new();
    sandbox.sh("seq 1000 7 99000 > list; echo Owl >> list; seq 50000 > text; echo OWL >> text").prints("");
    sandbox.sh("strawl compile -i -f list -o set && strawl verify set").prints("set\tpattern set\tok\n");
    for flags in ["-c", "-ob", "-wn", "-vxc", "--tally", "--algorithm aho-corasick -o"] {
        let expected = sandbox.sh(&format!("strawl find -i {flags} -f list text")).text();
        assert!(!expected.is_empty());
        sandbox.sh(&format!("strawl find {flags} --set set text")).prints(&expected);
    }
    sandbox.sh("strawl find -ic --set <(cat set) <<< owl").prints("1\n");
}

#[test]
fn a_saved_set_refuses_what_does_not_fit() {
    let sandbox = Sandbox::new();
    sandbox.sh("seq 9000 > list; strawl compile -f list -o set; head -c 999 set > cut").prints("");
    sandbox.sh("strawl find -i --set set list").fails(&["set: -i contradicts"]);
    sandbox.sh("strawl find --ascii --set set list").fails(&["--ascii contradicts"]);
    sandbox.sh("strawl find --set cut list").fails(&["cut", "truncated"]);
    sandbox.sh("strawl find --set list list").fails(&["list", "not a saved strawl file"]);
    sandbox.sh("strawl compile -f list -o ./list").fails(&["overwrite"]);
    sandbox.sh("strawl compile -f - -o list < list").fails(&["overwrite"]);
    let mut damaged = sandbox.read("set");
    damaged[999] ^= 1;
    sandbox.write("damaged", damaged).sh("strawl verify damaged set").ends(
        2,
        "set\tpattern set\tok\n",
        &["damaged", "checksum"],
    );
}

/// A limit on the size of files stands for a full disk when its signal is ignored, else for a kill.
/// Between them, these files hold every engine.
#[test]
fn sets_in_format_version_1_open() {
    let sandbox = Sandbox::new();
    let search = |name: &str, flags: &str, text: &str| {
        let set = format!("\"$REPO\"/tests/saved/set-v1-{name}.strawl");
        sandbox.sh(&format!(
            "strawl verify {set} > /dev/null && echo '{text}' | strawl find {flags} --set {set}"
        ))
    };
    search("single", "-ob", "a \u{212A}ESTREL").prints("2:\u{212A}ESTREL\n");
    search("automaton", "--overlapping -o", "x12x").prints("1\n12\n2\n");
    let text = "Q# host-17.example.org host-170.example.org host-999.example.org";
    search("tiers", "-o", text).prints("Q#\nhost-17.example.org\nhost-170.example.org\n");
    search("tiers", "-x", "host-5.example.org").prints("host-5.example.org\n");
}

#[test]
fn a_list_that_plain_search_cannot_mean_gets_one_warning() {
    let cases = [
        ("# feed\n0.0.0.0 a.example\n0.0.0.0 b.example\n", "line 2: this looks like a hosts file"),
        ("! feed\n||a.example^\n", "ad-blocking"),
        ("b.example\na[.]example\n", "defanged"),
        (&("b.example\n".repeat(5000) + &"a.example CNAME .\n".repeat(600)), "RPZ"),
        ("# my list\nb.example\n", "comment"),
        ("", "the list is empty"),
        ("\n \n", "the list is empty"),
    ];
    for (list, warning) in cases {
        let run = Sandbox::new().write("list", list).sh("echo a.example | strawl find -f list");
        run.ends(1, "", &[warning]);
        assert_eq!(run.stderr.lines().count(), 1);
    }
    let sandbox = Sandbox::new();
    sandbox.write("list", "0.0.0.0 a.example\n").sh("strawl find --raw -cf list list").prints("1\n");
    sandbox.write("feed", "ioc,kind\na[.]example,c2\n");
    sandbox.sh("strawl find --column ioc -f feed list").ends(1, "", &["line 2", "defanged"]);
}

#[test]
fn a_table_of_replacements_keeps_its_spaces_and_goes_by_its_names() {
    let cases: &[(&str, &str, &str, &[&str])] = &[
        ("_, \n-, \n", "", "a b c  d&e", &[]),
        ("&, and \n", "", "a_b-c  d and e", &["line 1", "which is kept"]),
        ("from,to\n\"  \",\" \"\n", "", "a_b-c d&e", &[]),
        ("  \t \n&\t+\n", "", "a_b-c d+e", &[]),
        ("from, to\n_, \" \"\n&, +\n", "", "a b-c  d+e", &[]),
        ("_, +\n&, +\n", "", "a+b-c  d+e", &["line 1", "part of it"]),
        ("_,\n-,\n\n&,+\n", "", "abc  d+e", &[]),
        ("_,\n ,\n", "", "ab-cd&e", &["line 2", "deletes white space"]),
        ("Signs,\n,\nTo,From\n+,&\n", "", "a_b-c  d+e", &[]),
        ("# signs, some\nnote;new;old\nwhy;+;&\n# end\n", "", "a_b-c  d+e", &[]),
        ("new,old\n+,&\n", "--header", "a_b-c  d+e", &[]),
        ("from,to\n", "", "a_b-c  d&e", &["empty"]),
    ];
    for (table, flags, expected, warnings) in cases {
        let script = format!("printf 'a_b-c  d&e' | strawl replace {flags} --table table");
        println!("{table:?}");
        Sandbox::new().write("table", table).sh(&script).ends(0, expected, warnings);
    }
}

#[test]
fn a_list_may_be_a_folder_or_an_archive() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "a.example\nb.example\nc.example\nd.example\n");
    let make = "mkdir -p lists/more lists/.git empty; echo a.example > lists/a; echo b.example | gzip > lists/more/b.gz
        echo d.example > lists/.git/d; echo c.example > c; echo d.example > ._c; tar czf lists/more/c.tgz c ._c
        tar cf lists.tar lists/a lists/more";
    sandbox.sh(make).prints("");
    for lists in ["lists", "lists.tar", "lists --indicators", "lists.tar --indicators"] {
        sandbox.sh(&format!("strawl find -f {lists} text")).prints("a.example\nb.example\nc.example\n");
    }
    let listed = sandbox.sh("strawl find --indicators --json -f lists.tar text").text();
    assert!(listed.contains(r#""list":"lists.tar!lists/more/c.tgz!c""#), "{listed}");
    sandbox.sh("strawl find -f empty text").fails(&["empty", "no list"]);
    for command in ["find text --output", "compile -o"] {
        sandbox.sh(&format!("strawl {command} lists/a -f lists")).fails(&["overwrite"]);
        sandbox.sh(&format!("strawl {command} c -f c#1")).fails(&["overwrite"]);
    }
}

#[test]
fn each_list_has_its_own_column_and_its_names() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a#1.csv", "ID,host #1\nA7,a.example\n")
        .write("b.jsonl", "{\"h\":\"b.example\",\"id\":2}\n");
    sandbox.write("c#h", "c.example\n").write("text", "a.example b.example c.example\n");
    let names = |flags: &str| {
        let objects = sandbox.sh(&format!("strawl find --json {flags} text")).text();
        let name = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["name"].to_string();
        objects.lines().map(name).collect::<Vec<_>>().join(" ")
    };
    let lists = "-f 'a#1.csv#host #1' -f b.jsonl#h -f c#h --name-column id";
    for rule in ["", "--indicators", "--edits 1"] {
        assert_eq!(names(&format!("{lists} {rule}")), r#""A7" "2" null"#);
        sandbox.sh(&format!("strawl compile {lists} {rule} -o set")).prints("");
        assert_eq!(names("--set set"), r#""A7" "2" null"#);
    }
    assert_eq!(names("-f a#1.csv#2 --name-column 1"), r#""A7""#);
    sandbox.sh("strawl find -f b.jsonl#h --name-column label text").fails(&["'label'", "'h', 'id'"]);
    sandbox.sh("strawl find -f b.jsonl#host text").fails(&["'host'"]);
}
