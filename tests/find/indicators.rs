//! `--indicators` with the other flags.

use crate::common::Sandbox;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("hosts", "# ads\n0.0.0.0 ads.example\n0.0.0.0 never.example\n")
        .write("feed.csv", "ioc,threat\nevil[.]example,phishing\n192.0.2.0/24,scanner\n")
        .write("allow", "ok.ads.example\n192.0.2.1\n")
        .write("log", "192.0.2.1 x.ads.example\n192.0.2.9 ok.ads.example\nnot-evil.example\nEVIL.example\n");
    sandbox
}

const LISTS: &str = "--indicators -f hosts -f feed.csv --except allow";

#[test]
fn several_lists_are_searched_in_one_pass_saved_or_not() {
    let sandbox = sandbox();
    sandbox
        .sh(&format!("strawl compile {LISTS} -o set && strawl verify set"))
        .prints("set\tpattern set\tok\n");
    for lists in [LISTS, "--set set", "--indicators --set set", &format!("{LISTS} --column ioc")] {
        let find = |flags: &str| sandbox.sh(&format!("strawl find {lists} {flags} log"));
        find("--tally").prints("1\tads.example\n1\tevil.example\n1\t192.0.2.0/24\n");
        find("--missing").prints("never.example\n");
        find("-v").prints("not-evil.example\n");
        find("-xn").prints("4:EVIL.example\n");
        find("--json -x").prints(concat!(
            r#"{"path":"log","line":4,"start":66,"end":78,"pattern":"evil.example","text":"EVIL.example","#,
            r#""kind":"domain","list":"feed.csv","list_line":2,"row":{"ioc":"evil[.]example","threat":"phishing"}}"#,
            "\n"
        ));
    }
}

#[test]
fn a_folder_needs_no_flag() {
    sandbox()
        .sh(&format!("mkdir -p logs/old; mv log logs/old; strawl find {LISTS} -c logs/"))
        .prints("logs/old/log:3\n");
}

#[test]
fn fields_are_searched_and_redacted() {
    let sandbox = sandbox();
    sandbox.write("log.jsonl", "{\"url\":\"http:\\/\\/a.\\u0065vil.example\\/\",\"by\":\"evil.example\"}\n");
    sandbox.sh(&format!("strawl find {LISTS} --field url -o log.jsonl")).prints("a.evil.example\n");
    sandbox
        .sh(&format!("strawl replace {LISTS} --field url --with X log.jsonl"))
        .prints("{\"url\":\"http:\\/\\/X\\/\",\"by\":\"evil.example\"}\n");
    sandbox
        .sh("printf 'ads[.]example,AD\\n192.0.2.0/24,IP\\n' > t.csv; strawl replace --indicators --table t.csv --except allow log")
        .prints("192.0.2.1 AD\nIP ok.ads.example\nnot-evil.example\nEVIL.example\n");
}

#[test]
fn flags_without_a_meaning_are_refused_and_a_plain_search_names_the_flag() {
    let sandbox = sandbox();
    sandbox.sh("strawl find -f allow --except allow log").fails(&["--except", "--indicators"]);
    sandbox
        .sh("strawl compile -f allow -o set; strawl find --indicators --set set log")
        .fails(&["--indicators"]);
    sandbox.sh("strawl find --indicators --set set --except allow log").fails(&["--set", "--except"]);
    sandbox.sh(&format!("strawl compile {LISTS} -o allow")).fails(&["allow"]);
    sandbox.sh("strawl find -f hosts log").ends(1, "", &["hosts file", "--indicators"]);
    sandbox.sh("strawl find --indicators com log").ends(1, "", &["'com'", "nearly everything"]);
}

#[test]
fn threads_pipes_and_line_lengths_do_not_change_the_matches() {
    let (sandbox, mut random) = (sandbox(), fastrand::Rng::with_seed(1));
    let words =
        ["x.ads.example", "a.ok.ads.example", "192.0.2.9", "192.0.2.1", "not-evil.example", "evil.examples"];
    let chosen: Vec<_> = (0..300_000).map(|_| words[random.usize(..words.len())]).collect();
    let is_listed = |word: &&&str| [words[0], words[2]].contains(word);
    let expected: String = chosen.iter().filter(is_listed).map(|word| format!("{word}\n")).collect();
    for between in ["\n", " "] {
        sandbox.write("big", chosen.join(between));
        for input in ["-j1 big", "-j3 big", "< <(cat big)"] {
            assert!(
                sandbox.sh(&format!("strawl find {LISTS} -o {input}")).text() == expected,
                "{between:?} {input}"
            );
        }
    }
}

#[test]
fn a_url_may_be_split_over_two_fields() {
    let sandbox = Sandbox::new();
    sandbox
        .write("urls", "http://evil.example/gate.php\n192.0.2.7/a\nb.example\nb.example/x\nb.example/x/y\n");
    let records = [
        r#"{"http":{"url":"/gate.php?x=1","hostname":"EVIL.example:8080"}}"#,
        r#"{"host":"evil.example","uri":"/gate.phpx","referer_url":"/gate.php"}"#,
        r#"{"client":{"host":"evil.example"},"file":{"path":"/gate.php"}}"#,
        r#"{"a":[{"host":"evil.example","uri":"/a"},{"host":"192.0.2.7","uri":"/gate.php"}]}"#,
        r#"{"a":[{"host":"x.example","uri":"/"},{"host":"192.0.2.7","uri":"/a"}]}"#,
        r#"{"by":"b.example","host":"b.example","uri":"/x/y","to":"b.example"}"#,
    ];
    sandbox.write("log", records.join("\n") + "\n");
    let find =
        |flags: &str| sandbox.sh(&format!("strawl find --indicators -f urls --docs jsonl {flags} log"));
    find("-c").prints("3\n");
    find("-no").prints("1:EVIL.example\n5:192.0.2.7\n6:b.example\n6:b.example\n6:b.example\n");
    find("--tally").prints(
        "1\thttp://evil.example/gate.php\n1\t192.0.2.7/a\n3\tb.example\n1\tb.example/x\n1\tb.example/x/y\n",
    );
    find("-c --except <(echo evil.example)").prints("2\n");
    sandbox.write("http.log", "#fields\tts\thost\turi\n1\tevil.example\t/gate.php\n2\tevil.example\t/\n");
    sandbox
        .sh("strawl replace --indicators -f urls --docs csv --with X http.log")
        .prints("#fields\tts\thost\turi\n1\tX\t/gate.php\n2\tevil.example\t/\n");
    for log in ["log", "http.log"] {
        let script = format!("strawl find -c --indicators -e evil.example/gate.php {log}");
        sandbox.sh(&script).ends(1, "0\n", &["misses URLs", "--docs auto"]);
        sandbox.sh(&format!("{script} --docs auto")).prints("1\n");
    }
    sandbox.write("whole", r#"{"host":"evil.example","url":"http://evil.example/gate.php"}"#);
    sandbox.sh("strawl find -c --indicators -f urls whole").prints("1\n");
}

#[test]
fn the_escapes_of_a_zeek_log_get_a_warning_where_they_matter() {
    let sandbox = Sandbox::new();
    sandbox.write("smb.log", "#separator \\x09\n#fields\tts\tpath\n1\tC:\\\\Temp\\\\caf\\xc3\\xa9\n");
    for pattern in [r"C:\Temp", "café"] {
        sandbox.sh(&format!("strawl find -c '{pattern}' smb.log")).ends(1, "0\n", &["Zeek", "--docs csv"]);
        sandbox.sh(&format!("strawl find -c --docs csv '{pattern}' smb.log")).prints("1\n");
    }
    for pattern in ["Temp", "1\tC:", r"C:\\Temp"] {
        sandbox.sh(&format!("strawl find -c '{pattern}' smb.log")).prints("1\n");
    }
}
