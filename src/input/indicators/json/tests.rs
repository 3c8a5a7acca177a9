//! STIX and MISP in each of their wrappings.

use serde_json::{Value, json};

use crate::Setting;
use crate::find::{IndicatorKind, Set};
use crate::input::indicators::tests::{check, read};
use crate::input::patterns::Patterns;

const MD5: &str = "0123456789abcdef0123456789abcdef";

/// Checks a document on one line and indented.
#[track_caller]
fn check_json(document: &Value, entries: &str, warned: &[&str]) -> Set {
    check("feed", &document.to_string(), entries, warned);
    check("feed.csv", &format!("\u{FEFF}{document:#}").replace('\n', "\r\n"), entries, warned)
}

fn indicator(pattern: &str) -> Value {
    json!({"type": "indicator", "pattern": pattern})
}

fn attribute(kind: &str, value: &str) -> Value {
    json!({"type": kind, "value": value, "to_ids": false})
}

fn cell<'a>(set: &'a Set, entry: usize, name: &str) -> Option<&'a str> {
    set.row(entry)?.get(name).map(|cell| str::from_utf8(cell).unwrap())
}

#[test]
fn stix_indicators_and_observables_have_rows_and_lines() {
    let objects = json!([
        {"type": "indicator", "name": "kit", "confidence": 80, "labels": ["x"], "revoked": false,
         "pattern": "[domain-name:value IN ('a.test', 'wpad') OR ipv4-addr:value ISSUBSET '192.0.2.0/24']"},
        {"type": "malware", "id": "malware--1", "name": "b.test"},
        indicator("[file:name = 'setup.zip']"),
        {"type": "url", "value": "http://c.test/a b"},
        {"type": "file", "name": "x.exe", "hashes": {"MD5": MD5}},
        {"type": "observed-data", "objects": {"0": {"type": "mutex", "name": "Global\\m"}}},
    ]);
    let entries = format!("a.test wpad 192.0.2.0/24 setup.zip http://c.test/a%20b {MD5} Global\\m");
    let set = check_json(&json!({"type": "bundle", "objects": objects}), &entries, &[]);
    assert_eq!([1, 3].map(|entry| set.kind(entry).unwrap()), [IndicatorKind::Domain, IndicatorKind::Text]);
    let names = [0, 1, 2, 3, 5].map(|entry| cell(&set, entry, "name"));
    assert_eq!(names, [Some("kit"), Some("kit"), Some("kit"), None, Some("x.exe")]);
    assert_eq!([cell(&set, 2, "confidence"), cell(&set, 2, "labels")], [Some("80"), None]);
    assert_eq!([0, 3].map(|entry| set.source(entry).unwrap().1), [3, 18]);
}

#[test]
fn stix_in_every_wrapping() {
    let one = indicator("[domain-name:value = 'a.test']");
    for document in [json!(one), json!([one]), json!({"more": false, "objects": [one]})] {
        check_json(&document, "a.test", &[]);
    }
    check("feed", &format!("{one}\n{one}\n"), "a.test a.test", &[]);
    check_json(&json!({"type": "bundle", "id": "bundle--1"}), "", &["empty"]);
}

#[test]
fn what_stix_leaves_out_is_counted() {
    let objects = json!([
        {"type": "indicator", "id": "indicator--1", "pattern": "[domain-name:value = 'old.test']"},
        {"type": "indicator", "id": "indicator--1", "pattern": "[domain-name:value = 'old.test']", "revoked": true},
        {"type": "indicator", "pattern_type": "yara", "pattern": "rule x {}"},
        indicator("[url:value LIKE 'x%' OR url:value = 'http://a.test/']"),
        indicator("[domain-name:value = 'b.test'"),
        indicator("[network-traffic:dst_port = '443']"),
    ]);
    let warning = "6 items are left out (2 revoked or deleted, 1 in a language of rules or expressions, \
                   1 needing more than one equal value, 1 empty or not valid, 1 just a number)";
    check_json(&objects, "http://a.test/", &[warning]);
}

#[test]
fn misp_attributes_by_their_types() {
    let event = json!({"Event": {
        "info": "kit",
        "Attribute": [
            attribute("domain|ip", "a.test|192.0.2.7"),
            attribute("filename|md5", &format!("a|b.exe|{MD5}")),
            attribute("ip-dst|port", "2001:db8::1|443"),
            attribute("filename", ".bashrc"),
            attribute("link", "https://blog.test/"),
            attribute("comment", "b.test"),
            attribute("phone-number", "5550100"),
            {"type": "domain", "value": "c.test", "deleted": true},
        ],
        "Object": [
            {"name": "url", "Attribute": [attribute("hostname", "d.test")]},
            {"deleted": "1", "Attribute": [attribute("hostname", "e.test")]},
        ],
        "RelatedEvent": [{"Event": {"Attribute": [attribute("domain", "f.test")]}}],
    }});
    let entries = format!("a.test 192.0.2.7 {MD5} 2001:db8::1 .bashrc d.test");
    let warning = "6 items are left out (2 just a number, 2 only descriptive, 2 revoked or deleted)";
    let set = check_json(&event, &entries, &[warning]);
    assert_eq!([cell(&set, 1, "to_ids"), cell(&set, 1, "type")], [Some("false"), Some("domain|ip")]);
    assert!(set.is_match("/root/.bashrc"));
}

#[test]
fn misp_in_every_wrapping() {
    let one = attribute("domain", "a.test");
    let event = json!({"info": "kit", "Attribute": [one]});
    let found =
        json!({"type": "domain", "value": "a.test", "Event": {"info": "kit"}, "Object": {"name": "url"}});
    for document in [
        json!([one]),
        json!({"Attribute": one}),
        json!(event),
        json!([{"Event": event}]),
        json!({"response": [{"Event": event}, {"Event": {"info": "none", "uuid": "1"}}]}),
        json!({"response": [{"Object": event}]}),
        json!({"response": {"Attribute": [found]}}),
    ] {
        check_json(&document, "a.test", &[]);
    }
    check_json(&json!([attribute("text", "no entry")]), "", &["1 item is left out"]);
    check_json(&json!({"5bad262f-c810-4775-9e84-4a7d0a016219": {"info": "kit"}}), "", &["other files"]);
}

#[test]
fn a_name_that_is_listed_as_a_file_and_as_a_host_matches_as_a_host() {
    let both = json!([attribute("filename", "a.zip"), attribute("domain", "a.zip")]);
    assert!(check_json(&both, "a.zip a.zip", &[]).is_match("WWW.A.ZIP"));
}

#[test]
fn warning_lists_except_as_their_type_says() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("list.json");
    let matches = |kind: &str| {
        let list = json!({"name": "popular", "version": 1, "type": kind, "list": ["a.test", ".b.test"]});
        std::fs::write(&path, list.to_string()).unwrap();
        let builder = Patterns::new([&path]).add_as_exceptions(Set::builder().indicators(true)).unwrap();
        let set = builder.build(["a.test", "b.test"]).unwrap();
        ["a.test", "x.a.test", "x.b.test"].map(|text| set.is_match(text))
    };
    assert_eq!(["hostname", "string", "regex"].map(matches), [[false; 3], [false, true, false], [true; 3]]);
}

#[test]
fn other_json_is_refused_with_its_line() {
    let others = [
        json!({"hosts": ["a.test"]}),
        json!(["a.test"]),
        json!([{"type": "domain", "value": "a.test"}]),
        json!({"response": {"hosts": ["a.test"]}}),
        json!({"Event": {"System": "a.test"}}),
        json!({"objects": [{"ip": "192.0.2.7"}]}),
    ];
    for document in others {
        let error = read("feed", &format!("{document:#}")).0.unwrap_err();
        assert!(
            error.line().is_some() && error.message().settings().eq([(Setting::Column, None)]),
            "{error}"
        );
    }
    let cut = read("feed", "{\"Event\":\n{\"Attribute\": [").0.unwrap_err();
    assert!(cut.to_string().contains("line 2: not valid JSON"), "{cut}");
    let deep = format!("{}[]{}", "{\"response\":".repeat(100), "}".repeat(100));
    assert!(read("feed", &deep).0.unwrap_err().to_string().contains("limit"));
    check("feed", "{6F9619FF-8B86}\n[::2]:80\n", "{6F9619FF-8B86} ::2", &["literal"]);
}
