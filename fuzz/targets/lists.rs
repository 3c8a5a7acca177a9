//! A list gives each line that is not blank, with its number.
#![no_main]

use strawl::fuzzing;
use strawl_fuzz::reading::{Case, lines, plain};
use strawl_fuzz::{Dice, one_in};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let case = Case::new(Dice(data), &["list"]);
    let entries = match case.read(fuzzing::list) {
        Ok(entries) => entries,
        Err(error) => return assert!(plain(case.bytes).is_none() && !case.raw, "{error}"),
    };
    let Some(text) = case.text() else { return };
    assert_eq!(entries, naive(&text, case.raw));

    // With a long line before it, the text lies across the end of the reader's first block.
    if one_in(32, data) && plain(&text).is_some() {
        let long =
            [&vec![b'x'; ((64 << 10) + 4096usize).saturating_sub(text.len() / 2) + 1], &text[..]].concat();
        assert!(fuzzing::list(&case.write(&long), &case.options()).unwrap() == naive(&long, case.raw));
    }
});

fn naive(text: &[u8], raw: bool) -> fuzzing::Entries {
    if raw {
        let lines = text.split_inclusive(|&byte| byte == b'\n');
        return (1..).zip(lines.map(|line| line.strip_suffix(b"\n").unwrap_or(line).to_vec())).collect();
    }
    let unmarked = lines(text).into_iter().map(|mut line| {
        while let Some(rest) = line.strip_prefix("\u{FEFF}".as_bytes()) {
            line = rest;
        }
        line.to_vec()
    });
    (1..).zip(unmarked).filter(|(_, line)| !line.trim_ascii().is_empty()).collect()
}
