//! Every algorithm's page in headless Chromium, in a frame as narrow as a phone.

use std::process::Command;

use serde_json::{Value, json};

use crate::common::{Run, STRAWL, Sandbox};

/// The arguments, and the states, edges and links of the finished graph.
const LESSONS: &[(&[&str], [usize; 3])] = &[
    (&["naive", "aab", "aaaab"], [0; 3]),
    (&["kmp", "<img src=x>", "a</script><img src=x><!--"], [0; 3]),
    (&["z", "aabaa", "aabaabaaxaabaa"], [0; 3]),
    (&["rabin-karp", "26", "31415926535", "--modulus=11"], [0; 3]),
    (&["aho-corasick", "he", "she", "his", "hers", "ushers"], [10, 9, 9]),
    (&["filter", "<b>", "é</", "a <b>é</b>"], [0; 3]),
    (&["trie", "</script>", "<img>", "&lt;"], [18, 17, 0]),
    (&["completion", "<b>=3", "<i>=5", "<=1", "<"], [6, 5, 0]),
    (&["longest-prefix", "*", "10", "1011", "1010"], [5, 4, 0]),
    (&["xor-max", "1", "2", "3"], [6, 5, 0]),
    (&["suffix-array", "<b", "<b><b>é"], [0; 3]),
    (&["manacher", "日本日 אבא 😀😀"], [0; 3]),
    (&["suffix-automaton", "abcbc"], [8, 9, 7]),
    (&["edit-distance", "<b>é", "b<>", "--transpositions"], [0; 3]),
];

/// Collects what each frame's driver posts, where `--dump-dom` prints it.
const COLLECTOR: &str = r#"<meta charset="utf-8"><script>const reports = [];
addEventListener("message", ({ data }) => {
  reports[data.lesson] = data;
  document.getElementById("reports").textContent = JSON.stringify(reports);
});</script><script id="reports" type="application/json"></script>"#;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --virtual-time-budget=600000 --dump-dom";

#[test]
fn every_page_plays() {
    if Command::new("chromium").arg("--version").output().is_err() {
        assert!(std::env::var_os("STRAWL_NO_SKIP").is_none(), "chromium is not on PATH");
        // Straight to standard error, which the test harness does not capture.
        return std::io::Write::write_all(&mut std::io::stderr(), b"skipped: chromium is not on PATH\n")
            .unwrap();
    }
    let sandbox = Sandbox::new();
    let explain = |arguments: &[&str], form| {
        Run::of(sandbox.command(STRAWL).args(["explain", form]).args(arguments)).text()
    };
    let mut frames = COLLECTOR.to_string();
    for (number, (arguments, _)) in LESSONS.iter().enumerate() {
        let driver = format!("<script>{}</script>", include_str!("driver.js"));
        sandbox.write(&format!("{number}.html"), explain(arguments, "--html=-") + &driver);
        frames +=
            &format!(r#"<iframe name="{number}" src="{number}.html#2" width="360" height="640"></iframe>"#);
    }
    sandbox.write("all.html", frames);

    let mut chromium = sandbox.command("chromium");
    chromium
        .args(FLAGS.split_whitespace())
        .arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    chromium.args((sandbox.sh("id -u").text().trim() == "0").then_some("--no-sandbox"));
    let run = Run::of(chromium.arg(format!("file://{}", sandbox.path("all.html").display())));
    let dom = run.text();
    let reports =
        dom.split_once(r#"type="application/json">"#).and_then(|(_, rest)| rest.rsplit_once("</script>"));
    let reports: Vec<Value> = serde_json::from_str(reports.expect(&run.stderr).0).unwrap();
    assert_eq!(reports.len(), LESSONS.len());

    for ((arguments, graph), report) in LESSONS.iter().zip(reports) {
        let shown = |line| {
            let step: Value = serde_json::from_str(line).unwrap();
            json!([step["sentence"], step["result"], step["count"], step["naive"]])
        };
        let steps: Vec<Value> = explain(arguments, "--json").lines().map(shown).collect();
        assert_eq!(report["faults"], json!([]), "{arguments:?}");
        assert_eq!(report["steps"], json!(steps), "{arguments:?}");
        assert_eq!(report["graph"], json!(graph), "{arguments:?}");
    }
}
