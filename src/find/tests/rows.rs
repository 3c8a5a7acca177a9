//! The table rows that a set keeps.

use super::*;

const VERSION_2: &[u8] = include_bytes!("../../../tests/saved/set-v2-rows.strawl");

/// Two tables with a pattern before, within and after them that has no row.
fn set_with_rows() -> Set {
    let mut list = Set::builder().begin().unwrap();
    let mut add = |header: &str, pattern: &str, row: &str| {
        if !header.is_empty() {
            list.entries().begin_table(&header.split(',').map(String::from).collect::<Vec<_>>());
        }
        if !row.is_empty() {
            list.entries().push_row(row.split(',').map(str::as_bytes));
        }
        list.add(pattern.as_bytes(), 0).unwrap();
    };
    add("", "before", "");
    add("name,note", "owl", &format!("owl,{}", "o".repeat(200)));
    add("", "fox", "fox");
    add("", "within", "");
    add("", "elk", "elk,,tall");
    add("año", "bat", "1999");
    add("", "after", "");
    Set::builder().finish(list).unwrap()
}

#[track_caller]
fn check_rows(set: &Set) {
    let rows: Vec<_> =
        (0..8).map(|index| set.row(index).map_or(String::new(), |row| format!("{row:?}"))).collect();
    let owl = format!(r#"{{"name": "owl", "note": "{}"}}"#, "o".repeat(200));
    let (fox, elk) = (r#"{"name": "fox", "note": ""}"#, r##"{"name": "elk", "note": "", "#3": "tall"}"##);
    assert_eq!(rows, ["", &owl, fox, "", elk, r#"{"año": "1999"}"#, "", ""]);
    let cell = |index, name| set.row(index).unwrap().get(name);
    assert_eq!([cell(4, "#3"), cell(2, "note"), cell(2, "#3")], [Some(&b"tall"[..]), Some(b""), None]);
    assert_eq!(set.find("an elk").map(triple), Some((4, 3, 6)));
}

#[test]
fn rows_survive_saving_and_other_engines() {
    let set = set_with_rows();
    check_rows(&set);
    check_rows(&Set::from_bytes(&set.to_bytes().unwrap()).unwrap());
    check_rows(&set.within_lines(crate::find::rule::LineEnds { terminator: b'w', crlf: false }));
    let by_kmp = set.with_algorithm(Algorithm::Kmp);
    check_rows(&by_kmp);
    assert!(by_kmp.describe().starts_with("Kmp"));
}

#[test]
fn a_set_in_format_version_2_opens() {
    let set = Set::from_bytes(VERSION_2).unwrap();
    check_rows(&set);
    assert_eq!(set.to_bytes().unwrap(), VERSION_2);
}

#[test]
fn a_set_without_rows_is_still_version_1() {
    let old = include_bytes!("../../../tests/saved/set-v1-tiers.strawl");
    assert_eq!(Set::from_bytes(old).unwrap().to_bytes().unwrap(), old);
    let mut list = Set::builder().begin().unwrap();
    list.entries().begin_table(&["name".into()]);
    assert_eq!(Set::builder().finish(list).unwrap().to_bytes().unwrap()[12], 1);
    assert_eq!(VERSION_2[12], 2);
}

#[test]
fn damaged_rows_are_read_without_a_crash() {
    let mut changed_rows = 0;
    let rows = |set: &Set| (0..set.len()).map(|index| format!("{:?}", set.row(index))).collect::<Vec<_>>();
    let intact = rows(&set_with_rows());
    for (at, byte) in (0..VERSION_2.len()).flat_map(|at| [0, 0x7F, 0xFF].map(|byte| (at, byte))) {
        let mut damaged = VERSION_2.to_vec();
        damaged[at] = byte;
        changed_rows += usize::from(Set::from_bytes(&damaged).is_ok_and(|set| rows(&set) != intact));
    }
    assert!(changed_rows > 100, "{changed_rows}");
}
