//! Prefix tables in text and JSON: no row is lost, and every spelling of a table means the same.
#![no_main]

use std::net::IpAddr;
use std::path::Path;

use serde_json::json;
use strawl::input::Options;
use strawl::input::prefixes::Prefixes;
use strawl::ip::{IpTable, Prefix};
use strawl_fuzz::Dice;
use strawl_fuzz::reading::{Case, file, gzip, plain};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    if dice.byte() == b'=' {
        return check_spelling(dice);
    }
    let case = Case::new(dice, &["table", "table.csv"]);
    let table = match case.read(read) {
        Ok(bytes) => IpTable::from_bytes(&bytes).unwrap(),
        Err(error) => return assert!(error.line().is_some() || plain(case.bytes).is_none(), "{error}"),
    };
    // A table is its own list of entries.
    let listed = IpTable::new(table.entries().map(|entry| (entry.prefix(), entry.label()))).unwrap();
    assert!(listed.len() == table.len() && listed.entries().eq(table.entries()));
    // Without quotes, a line that is a prefix can only be a row.
    let Some(text) = plain(case.bytes).filter(|text| !text.contains('"')) else { return };
    for prefix in text.lines().filter_map(|line| line.parse::<Prefix>().ok()).filter(is_canonical) {
        assert_eq!(table.lookup_prefix(prefix).map(|found| found.prefix()), Some(prefix));
    }
});

fn read(path: &Path, options: &Options) -> strawl::Result<Vec<u8>> {
    Prefixes::new([path]).options(options.clone()).build(IpTable::builder())?.to_bytes()
}

fn is_canonical(prefix: &Prefix) -> bool {
    prefix.address() == prefix.address().to_canonical()
}

fn check_spelling(mut dice: Dice) {
    let spelling = dice.below(6);
    let (mut builder, mut rows) = (IpTable::builder(), Vec::new());
    while !dice.is_empty() {
        let address = dice.address();
        let prefix = Prefix::new(address, dice.byte() % if address.is_ipv4() { 33 } else { 129 }).unwrap();
        let label = plain(dice.bytes(9)).unwrap_or_default().replace(['\r', '\u{FEFF}'], "");
        // A row that begins like `#REF!` is refused as a spreadsheet's error.
        let label = if label.contains('#') { label.to_lowercase() } else { label };
        let word = label.replace(|c: char| !c.is_alphabetic(), "");
        let (label, first, last) = (label.trim_ascii(), prefix.address(), last_of(prefix));
        let cell = format!("\"{}\"", label.replace('"', "\"\""));
        builder.insert(prefix, if spelling == 0 { &word } else { label }).unwrap();
        rows.push(match spelling {
            0 => format!("{prefix} {word}"),
            1 => format!("{cell},{prefix}"),
            2 => format!("{first};{last};{cell}"),
            _ => json!({"cidr": prefix.to_string(), "label": label}).to_string(),
        });
    }
    let expected = builder.build().unwrap().to_bytes().unwrap();
    let written = match spelling {
        1 => format!("label,network\n{}", rows.join("\n")).into(),
        2 => format!("start_ip;end_ip;label\n{}", rows.join("\n")).into(),
        4 => format!("{{\"prefixes\": [\n{}\n]}}", rows.join(",\n")).into(),
        5 => gzip(&expected),
        _ => rows.join("\n").into_bytes(),
    };
    let read = read(&file("spelled", &written), &Options::new());
    assert!(
        read.as_ref().is_ok_and(|read| *read == expected),
        "{:?}: {}",
        read.err(),
        written.escape_ascii()
    );
}

fn last_of(prefix: Prefix) -> IpAddr {
    let length = prefix.length().into();
    match prefix.address() {
        IpAddr::V4(first) => (first.to_bits() | u32::MAX.unbounded_shr(length)).to_be_bytes().into(),
        IpAddr::V6(first) => (first.to_bits() | u128::MAX.unbounded_shr(length)).to_be_bytes().into(),
    }
}
