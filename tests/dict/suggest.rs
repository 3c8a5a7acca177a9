//! `dict suggest`, `dict correct`, and building the dictionaries for them.

use strawl::dict::Dictionary;

use crate::common::Sandbox;

const CITIES: &str = "id,name,also,state,people\n\
    1,Springfield,,IL,114\n\
    2,Springfield,Queen City,MO,169\n\
    3,St. Louis,STL | Gateway City,MO,301\n\
    4,Winston-Salem,,NC,249\n\
    5,Salem,,OR,175\n";
const BUILD: &str = "strawl dict build -i --rows --word-starts --ignore-punctuation --column name \
    --alias-column also --weight-column people -o d";

fn cities() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("cities.csv", CITIES).sh(&format!("{BUILD} cities.csv")).prints("");
    sandbox
}

#[test]
fn suggestions_as_rows_as_json_and_as_a_stream() {
    let sandbox = cities();
    sandbox.sh("strawl dict suggest d salem").prints("Salem\t0\t175\nWinston-Salem\t0\t249\n");
    sandbox.sh("strawl dict suggest d 'st luois'").prints("St. Louis\t1\t301\n");
    sandbox.sh("strawl dict suggest d 'st luois' --fuzzy 0").ends(1, "", &[]);
    sandbox.sh("strawl dict suggest d city -k 1 --json").prints(concat!(
        r#"{"key":"St. Louis","distance":0,"weight":301,"matched":"Gateway City","#,
        r#""row":{"id":"3","name":"St. Louis","also":"STL | Gateway City","state":"MO","people":"301"}}"#,
        "\n"
    ));
    sandbox.sh("strawl dict get d SPRINGFIELD").prints("Springfield\t114\nSpringfield\t169\n");
    // A query that is too long is refused, and the next is answered all the same.
    sandbox.sh(r"printf 'win\n%0300d\nstl\n' 0 | strawl dict suggest d -k 1").ends(
        2,
        "Winston-Salem\t0\t249\n\n\nSt. Louis\t0\t301\n\n",
        &["(standard input): line 2", "256 characters"],
    );
}

#[test]
fn filters_keep_the_rows_with_those_cells() {
    let sandbox = cities();
    let suggest = |filters: &str| sandbox.sh(&format!("strawl dict suggest d s {filters}"));
    suggest("--where state=IL --where State=OR").prints("Salem\t0\t175\nSpringfield\t0\t114\n");
    suggest("--where state=MO --where name=Springfield").prints("Springfield\t0\t169\n");
    suggest("--where also= -k 1").prints("Salem\t0\t175\n");
    suggest("--where state=mo").ends(1, "", &[]);
    suggest("--where land=US").fails(&["d: ", "no column 'land'", "'id', 'name', 'also', 'state', 'people'"]);
    suggest("--where state").fails(&["NAME=VALUE"]);
    sandbox.sh("strawl dict build --column name --alias-column also -o d cities.csv").prints("");
    suggest("--where state=IL").fails(&["has no rows", "--rows"]);
    sandbox
        .sh("strawl dict suggest d Queen --json")
        .prints("{\"key\":\"Springfield\",\"distance\":0,\"weight\":2,\"matched\":\"Queen City\"}\n");
}

#[test]
fn rows_and_aliases_come_from_every_kind_of_table() {
    let files = [
        ("a.csv", "Cities\n\nID;Name;Also;People\r\n7;Köln;\"Cologne|Colonia\";9\r\n"),
        ("a.tsv", "id\tname\talso\tpeople\n7\tKöln\tCologne|Colonia\t9\n"),
        ("a.jsonl", r#"{"id": 7, "name": "Köln", "also": ["Cologne", "Colonia"], "people": 9}"#),
        ("a.json", r#"[{"id": 7, "name": "Köln", "also": "Cologne|Colonia", "people": 9}]"#),
        (
            "b.json",
            r#"{"7": {"id": 7, "name": "Köln", "also": ["Colonia"], "people": 9}, "8": {"name": "Ulm", "people": 1}}"#,
        ),
    ];
    for (name, content) in files {
        let script = format!("{BUILD} {name} && strawl dict suggest d colonia --where id=7");
        Sandbox::new().write(name, content).sh(&script).prints("Köln\t0\t9\n");
    }
    let sandbox = cities();
    let headless =
        "echo 'Köln,Cologne/Colonia,DE' | strawl dict build --rows --column 1 --alias-column 2 -o e";
    let script = format!("{headless} --alias-separator / && strawl dict suggest e Coloni --where '#3=DE'");
    sandbox.sh(&script).prints("Köln\t0\t1\n");
    sandbox.sh(&format!("{headless} --alias-separator ''")).fails(&["separator of aliases"]);
    sandbox
        .sh(r"printf 'a\na\n' | strawl dict build --rows -o e && strawl dict list e")
        .prints("a\t1\na\t1\n");
    sandbox
        .sh("strawl dict build --alias-column nick -o e cities.csv")
        .fails(&["no column 'nick'", "'also'"]);
    sandbox
        .sh("strawl dict build --column name --alias-column name -o e cities.csv")
        .fails(&["different columns"]);
    sandbox
        .sh(r#"echo '{"name": "a"}' | strawl dict build --alias-column x -o e"#)
        .fails(&["--alias-column"]);
    sandbox.sh(&format!("{BUILD} --weights max cities.csv")).fails(&["--weights", "--rows"]);
}

#[test]
fn a_saved_dictionary_is_updated_in_place_and_keeps_its_options() {
    let sandbox = cities();
    let old = Dictionary::open(sandbox.path("d")).unwrap();
    sandbox.write("new.csv", "name,people,state\nSalem,44,MA\n").write("gone", "st louis\nWINSTON SALEM\n");
    sandbox
        .sh("strawl dict build -o d new.csv d --column name --weight-column people --without gone")
        .prints("");
    sandbox
        .sh("strawl dict suggest d s")
        .prints("Salem\t0\t175\nSpringfield\t0\t169\nSpringfield\t0\t114\nSalem\t0\t44\n");
    sandbox.sh("strawl dict suggest d CITY --where state=MO").prints("Springfield\t0\t169\n");
    assert!(old.contains("St. Louis"), "a reader keeps the dictionary that it opened");

    let before = sandbox.read("d");
    sandbox.sh(r"printf 'name,count\na,-1\n' | strawl dict build -o d d -").fails(&["line 2"]);
    sandbox.sh("gzip < d | strawl dict build -o d gone -").fails(&["keeps rows", "name it first"]);
    sandbox.sh("strawl dict build -o gone d --without gone").fails(&["overwrite an input"]);
    sandbox.sh("strawl dict build -o d --without - < gone").fails(&["standard input"]);
    sandbox.sh("strawl compile -e a -o set && strawl dict build -o d set").fails(&["set: ", "pattern set"]);
    sandbox.sh("gzip < d | strawl dict build -o d").prints("");
    assert!(sandbox.read("d") == before);

    let mut damaged = before;
    damaged[130] ^= 1;
    sandbox.write("d", damaged).sh("strawl dict build -o d d").fails(&["d: ", "damaged"]);
}

#[test]
fn new_rows_have_their_aliases_in_the_column_of_the_old_ones() {
    let sandbox = Sandbox::new();
    sandbox.write("old.csv", "name,also\nWien,Vienna/Vienne\n").write("plain.csv", "name,zip\nUlm,x\n");
    sandbox.write("new.csv", "also,name\nCologne/Colonia,Köln\n");
    sandbox.write("new.jsonl", r#"{"name": "Genf", "also": ["Geneva", "Ginevra"]}"#);
    let build = "strawl dict build -o d --column name";
    sandbox.sh(&format!("{build} --rows --alias-column also --alias-separator / old.csv")).prints("");
    sandbox.sh(&format!("{build} d new.csv new.jsonl plain.csv")).prints("");
    sandbox
        .sh("for text in Vienne Colonia Ginevra Ulm; do strawl dict suggest d $text; done | cut -f1")
        .prints("Wien\nKöln\nGenf\nUlm\n");
}

#[test]
fn a_missing_number_may_be_null_or_nan() {
    let sandbox = Sandbox::new();
    sandbox.write("a.jsonl", r#"{"name": "\"NaN\" Inn", "people": NaN, "area": [-Infinity]}"#);
    let script = "strawl dict build --rows --column name --weight-column people -o d a.jsonl";
    sandbox.sh(script).ends(0, "", &["line 1", "without a weight"]);
    sandbox.sh("strawl dict suggest d '' --where 'area=[null]'").prints("\"NaN\" Inn\t0\t1\n");
}

#[test]
#[cfg(feature = "parquet")]
fn a_table_may_be_parquet() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "name,people\nUlm,1\nBonn,3\n").write("text", "Ulm Bonn\n");
    let write = "strawl find --column name -f list --print text,start,end --output a.parquet text";
    sandbox.sh(write).prints("");
    sandbox.sh("strawl dict build --rows --column text --weight-column end -o d a.parquet").prints("");
    sandbox.sh("strawl dict suggest d ''").prints("Bonn\t0\t8\nUlm\t0\t3\n");
    sandbox.sh("strawl dict suggest d '' --where start=0").prints("Ulm\t0\t3\n");
    sandbox.sh("strawl dict build --column name -o d a.parquet").fails(&["a.parquet", "'text', 'start'"]);
}

#[test]
fn a_first_capital_is_no_typo() {
    let sandbox = Sandbox::new();
    sandbox.sh(r"printf 'the\t900\nmeh\t2\nTim\t2\n' | strawl dict build -o d").prints("");
    sandbox.sh("strawl dict correct d 'Teh Hte Tmi'").prints("the the Tim\n");
}

#[test]
fn a_correction_lists_its_changes() {
    let sandbox = Sandbox::new();
    sandbox.sh(r"printf 'the\t9\nstation\t2\n' | strawl dict build -i -o d").prints("");
    sandbox.sh("strawl dict correct d 'Teh sta tion!' --json").prints(concat!(
        r#"{"query":"Teh sta tion!","text":"The station!","changes":["#,
        r#"{"start":0,"end":3,"typed":"Teh","replacement":"The"},"#,
        r#"{"start":4,"end":12,"typed":"sta tion","replacement":"station"}]}"#,
        "\n"
    ));
    sandbox.sh(r"printf 'teh\n\nzzz\n' | strawl dict correct d").prints("the\n\n\nzzz\n\n");
    sandbox.sh("strawl dict correct d $(printf %0257d 0)").fails(&["256 characters"]);
}

#[test]
fn a_mistake_gets_its_next_step() {
    let sandbox = Sandbox::new();
    sandbox
        .write("words", "receive\n")
        .sh("strawl dict complete words r")
        .fails(&["words: ", "strawl dict build"]);
    sandbox.sh("strawl dict build -o d words && strawl dict fuzzy d recieve").prints("receive\t2\t1\n");
    sandbox.sh("strawl dict fuzzy d recieve -d 1").ends(1, "", &["--transpositions", "'receive'"]);
}

#[test]
fn numbers_that_may_be_parts_of_names_get_a_warning() {
    let sandbox = Sandbox::new();
    let build = |list: &str| sandbox.write("list", list).sh("strawl dict build -o d list");
    build("iPhone 15\nPixel 8\nroute 66\n").ends(0, "", &["--format list"]);
    build("route 1\nroute 9\nroute 66\n").ends(0, "", &["--format list"]);
    build("tea 7\npear 12\n").prints("");
    build("word count\nParis 7\nRome 12\n").prints("");
    build("Paris 2100000\nRome 2800000\n").prints("");
    build("The 9\nA 7\nof 7\nin 5\nto 4\nis 4\nit 3\nby 2\n").prints("");
}

/// The file was built from `CITIES` by `BUILD`.
#[test]
fn a_file_of_format_version_3_still_answers() {
    let sandbox = Sandbox::new();
    sandbox.sh(r#"cp "$REPO/tests/saved/dictionary-v3.strawl" d && strawl verify d > /dev/null"#).prints("");
    sandbox
        .sh("strawl dict list d")
        .prints("Salem\t175\nSpringfield\t114\nSpringfield\t169\nSt. Louis\t301\nWinston-Salem\t249\n");
    sandbox.sh("strawl dict suggest d salem").prints("Salem\t0\t175\nWinston-Salem\t0\t249\n");
    sandbox.sh("strawl dict suggest d 'gateway ctiy' --where id=3").prints("St. Louis\t1\t301\n");
}
