//! What `dict build` makes of each kind of file.

use crate::common::{Run, Sandbox};

/// Builds from a file called `name`, and lists the dictionary with `=` for tabs and `|` for line ends.
fn listed(name: &str, content: impl AsRef<[u8]>, flags: &str) -> Run {
    let script = format!(r"strawl dict build -o d {flags} {name} && strawl dict list d | tr '\t\n' '=|'");
    Sandbox::new().write(name, content).sh(&script)
}

#[test]
fn one_list_in_every_form() {
    let forms = [
        "new york\t1200\ntea\t7\n",
        "\u{FEFF}tea\t7\r\n\r\nnew york\t1200",
        "tea\t7\rnew york\t1200\r",
        "tea\t3\nnew york\t1200\ntea\t4\n",
        "Word\tCount\ntea\t7\t\nnew york\t1,200\t\n\t\t\n",
        "7\ttea\n1200\tnew york\n",
        "tea,7\nnew york,1200\n",
        "tea,7e0\nnew york,1.200E+03\n",
        "tea, 7\nnew york, 1200\n",
        "\"term\",\"frequency\"\n\"tea\",\"7\"\n\"new york\",\"1,200\"\n",
        "My words\n\nword;count\ntea;7,00\nnew york;1 200\n",
        "sep=|\ntea|7\nnew york|1200\n",
        "count,word\n7,tea\n1200,new york\n",
        ",word,rank,count\n0,tea,2,7.0\n1,new york,1,1200.0\n",
        "word,count\ntea,7\nword,count\nnew york,1200\n",
        "tea 7\nnew york   1200 \n",
        "tea 7\nnew york 1,200\n",
        "word count\ntea 7\nnew york 1200\n",
        "      2 \n   1200 new york\n      7 tea\n",
        "1200 new york\n   7 tea\n",
    ];
    for form in forms {
        assert_eq!(listed("list", form, ""), listed("list", forms[0], "--format tsv"), "{form:?}");
    }
    let utf16: Vec<_> = forms[1].encode_utf16().flat_map(u16::to_le_bytes).collect();
    listed("list", utf16, "").prints("new york=1200|tea=7|");
}

#[test]
fn pipes_compressed_files_and_several_files() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "tea 3\ntea 4\n").write("b", "tea,1\nten,2\n");
    let script = r"gzip b; printf 'ten\n' | strawl dict build -o d a b.gz - && strawl dict list d";
    sandbox.sh(script).prints("tea\t8\nten\t3\n");
    sandbox
        .sh(r"printf '\na\t1\n\nb\tx\n' | strawl dict build -o d")
        .fails(&["(standard input): line 4", "'x'"]);
    sandbox.sh("strawl dict build -o a a").fails(&["overwrite an input"]);
    sandbox.sh("strawl dict list d").prints("tea\t8\nten\t3\n");
}

#[test]
fn keys_that_look_like_something_else() {
    let cases = [
        ("word\ncount\n", "count=1|word=1|"),
        ("word\t2\ncount\t3\n", "count=3|word=2|"),
        ("Paris, France\nRome, Italy\n", "Paris, France=1|Rome, Italy=1|"),
        ("12\n7\n12\n", "12=2|7=1|"),
        ("12\t5\n7\t0\n", "12=5|7=0|"),
        ("route 66,5\napollo 11,700\n", "apollo 11=700|route 66=5|"),
        ("      3 a,1\n      2 b\t2\n", r"a,1=3|b\t2=2|"),
        ("\"a,\nb\",2\n#c,3\n", r"#c=3|a,\nb=2|"),
    ];
    for (content, expected) in cases {
        listed("list", content, "").prints(expected);
    }
    listed("list", "a\0b\t18446744073709551615\n", "--raw").prints("a\0b=18446744073709551615|");
}

#[test]
fn a_doubt_gets_a_warning_and_a_flag_settles_it() {
    let phrases = "route 66\nnew york\n";
    listed("list", phrases, "").ends(0, "new york=1|route 66=1|", &["--format list"]);
    listed("list", phrases, "--format list").prints("new york=1|route 66=1|");
    listed("list", "route 66\nnew york\napollo 11\n", "").ends(
        0,
        "apollo 11=1|new york=1|route 66=1|",
        &["2 of 3"],
    );
    listed("list", "route 66\n", "").ends(0, "route=66|", &["--format list"]);
    listed("list", "route 66\nagent 007\n", "").ends(0, "agent=7|route=66|", &["--format list"]);
    listed("list", "route 66\nparis\n", "--format word-count").prints("paris=1|route=66|");
    listed("list", "10 Downing Street\n", "").ends(0, "10 Downing Street=1|", &["--format uniq-c"]);
    listed("list", "10 Downing Street\n", "--format uniq-c").prints("Downing Street=10|");
    listed("list", "Wort;Anzahl\nTee;7\n", "").ends(0, "Tee=7|", &["line 1", "header", "'Anzahl'"]);
    listed("one.csv", "word\n\"a, b\"\n", "").ends(0, "a, b=1|", &["line 1", "header"]);
    listed("list", "a\nb\t5\nc\n", "").ends(0, "a=1|b=5|c=1|", &["line 1", "without a weight"]);
    listed("list", "My words\n\na\t1\nb\t2\n", "").ends(0, "a=1|b=2|", &["line 1", "title"]);
    listed("list", "a,1\nb,2\nTotal,3\n", "").ends(0, "Total=3|a=1|b=2|", &["line 3", "the total"]);

    let table = "id,city,people\n1,Oslo,700\n2,Rome,2800\n";
    listed("list", table, "").fails(&["columns 1 and 3", "--weight-column"]);
    listed("list", table, "--weight-column People").prints("Oslo=700|Rome=2800|");
    listed("list", table, "--column city").prints("Oslo=1|Rome=1|");
    listed("list", "1,Oslo,700\n", "--column 2 --weight-column 3").prints("Oslo=700|");
    listed("list", table, "--column town").fails(&["no column 'town'", "'id', 'city', 'people'"]);
}

#[test]
fn the_whole_file_decides_its_format() {
    let numbered: String = (0..3000).map(|number| format!("area {number}\n")).collect();
    let content = numbered + &"new york\n".repeat(4000);
    Sandbox::new()
        .write("list", content)
        .sh("strawl dict build -o d list; strawl dict get d 'area 51'")
        .prints("area 51\t1\n");
}

#[test]
fn a_bad_weight_is_an_error_with_its_line() {
    let many = "a 1\n".repeat(20) + "b x\n";
    let cases = [
        ("a\t1\nb\tx\n", "line 2: the weight 'x' is not a whole number"),
        ("a\t-1\nb\t2\n", "line 1: the weight '-1'"),
        ("a,NaN\nb,2\n", "line 1: the weight 'NaN'"),
        ("a\tx\n", "line 1: the weight 'x'"),
        ("a,1\n\nb,1.5\n", "line 3: the weight '1.5'"),
        ("a;1.234\n", "line 1: the weight '1.234' may be a fraction"),
        ("a,1\nb,1.23E+11\n", "line 2: the weight '1.23E+11'"),
        ("a,1\nb,2\nc,1,234\n", "line 3: the row has 3 cells"),
        ("a 1\nb 2x\n", "line 2: the weight '2x'"),
        ("a 1\nb x\nc 3\nd 4\n", "line 2: the weight 'x'"),
        ("a 1\nb NaN\nc 3\n", "line 2: the weight 'NaN'"),
        ("word count\na 1\nb x\nc 3\n", "line 3: the weight 'x'"),
        (&many, "line 21: the weight 'x'"),
        ("      1 a\n      2 b\nc\n", "line 3: 'c' does not begin with a weight"),
        ("a\t18446744073709551616\n", "line 1: the weight '18446744073709551616' overflows"),
        ("a\t18446744073709551615\nb\t1\na\t1\n", "line 3: the weights of 'a' overflow"),
    ];
    for (content, message) in cases {
        listed("list", content, "").fails(&[&format!("list: {message}")]);
    }
}

#[test]
fn a_column_without_keys_is_warned_of() {
    for flags in ["", "--column word"] {
        listed("list.csv", "word,count\n,1\n,2\n", flags).ends(0, "", &["line 2", "blank key", "no keys"]);
    }
}

#[test]
fn running_text() {
    let text = "Don't pay 3.50 — don’t! Чай, чай… (tea_time) __ The the the";
    listed("text", text, "--text -i").prints("3.50=1|Don't=1|don’t=1|pay=1|tea_time=1|the=3|чай=2|");
    listed("text", "école, ".repeat(50_000), "--text").prints("école=50000|");
    listed("text", b"ok\ncaf\xE9", "--text").ends(0, "caf=1|ok=1|", &["line 2", "--encoding"]);
    listed("text", b"caf\xE9", "--text --encoding latin1").prints("café=1|");
    listed("text", "...", "--text").ends(0, "", &["no keys"]);
    let word = "x".repeat(200_000);
    listed("text", format!("a {word} a"), "--text").prints(&format!("a=2|{word}=1|"));
}

#[test]
fn published_word_lists() {
    let jieba = "AT&T 3 nz\n的 3000 uj\n云计算 5\n台中\n凱特琳 nz\nEdu Trust认证 2000\n";
    listed("list", jieba, "").prints("AT&T=3|Edu Trust认证=2000|云计算=5|凱特琳=1|台中=1|的=3000|");
    listed("list", "tea 7 n\nrun up 5 v\n", "").ends(0, "run up=5|tea=7|", &["--format jieba"]);
    let hunspell = "5\n\tA licence\nhello/MS\nand\\/or\nnew york/M po:noun\nzoo\tst:zoo\n/\n";
    for name in ["en.dic", "list"] {
        listed(name, hunspell, "").prints("/=1|and/or=1|hello=1|new york=1|zoo=1|");
    }
    listed("custom.dic", "tea\nand/or\nzoo\n", "").prints("and/or=1|tea=1|zoo=1|");
    listed("list", "# made in 2024\ntea 7\n# 5\n", "").prints("#=5|tea=7|");
    listed("list", "# my words\ntea\n", "").ends(0, "# my words=1|tea=1|", &["line 1", "comment"]);
}

#[test]
fn json_of_counts() {
    let forms = [
        r#"{"tea": 3, "new york": 1200, "tea": 4}"#,
        "{\n  \"new york\": \"1200\",\n  \"t\\u0065a\": 7.0\n}\n",
        r#"{"words": {"tea": {"count": 7, "rank": 2}, "new york": {"count": 1200}}}"#,
        r#"[["new york", 1200], ["tea", 7]]"#,
        r#"[{"rank": 2, "word": "tea", "count": 7}, {"word": "new york", "count": 1200}]"#,
        "{\"term\": \"tea\", \"freq\": 7}\n{\"term\": \"new york\", \"freq\": 1200}\n",
    ];
    for form in forms {
        listed("list", form, "").prints("new york=1200|tea=7|");
    }
    listed("list", r#"{"word": 2, "count": 3}"#, "").prints("count=3|word=2|");
    listed("list", r#"["tea", "zoo", "tea"]"#, "").prints("tea=2|zoo=1|");
    listed("list", r#"{"name": "en", "count": 1, "words": ["tea"]}"#, "").ends(0, "tea=1|", &["'words'"]);
    let record = r#"[{"city": "Oslo", "id": 1, "people": 700}]"#;
    listed("list", record, "").fails(&["--weight-column"]);
    listed("list", record, "--column city --weight-column people").prints("Oslo=700|");
    listed("list", "{\"a\": 1,\n\"b\": 0.5}", "").fails(&["list: line 2: the weight '0.5'"]);
    listed("list", "[\"a\nb\n", "").fails(&["JSON", "--format list"]);
}

#[test]
fn columns_with_spaces_between() {
    let aligned = "word      pos   count\nnew york  name   1200\ntea       noun      7\n";
    listed("list", aligned, "").prints("new york=1200|tea=7|");
    listed("list", aligned, "--column pos --weight-column 3").prints("name=1200|noun=7|");
    listed("list", "word pos count\nthe det 90\ntea noun 7\n", "").prints("tea=7|the=90|");
    for text in [
        "1 the 90\n2 tea 7\n",
        "   1 the 90\n   2 tea  7\n",
        "the 90 0.93\ntea 7 0.07\n",
        "the 90 DT1\ntea 7 NN1\n",
    ] {
        listed("list", text, "").ends(0, "tea=7|the=90|", &["--weight-column"]);
    }
    listed("list", "the 90 4\ntea 7 2\n", "").fails(&["columns 2 and 3", "--format word-count"]);
    listed("list", "the 90 4\ntea 7 2\n", "--weight-column 3").prints("tea=2|the=4|");
    listed("list", "\"new york\" 5\ntea 7\n", "--format columns").prints("new york=5|tea=7|");
}
