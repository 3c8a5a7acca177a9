//! What normalising costs, against the plain search of the same list.

use std::process::Command;

use strawl_bench::{Run, at_most, corpus, race, row, selected, strawl, table, time};

/// The flags, the list, the text and the target.
const WORK: [(&str, &str, &str, f64); 7] = [
    ("--normalize", "identifiers-100k", "code", 1.25),
    ("--ignore-accents", "identifiers-100k", "code", 1.25),
    ("--ignore-spacing", "identifiers-100k", "code", 2.0),
    ("--ignore-accents -i", "vietnamese-10k", "vietnamese", 3.0),
    ("--ignore-accents -i", "russian-10k", "russian", 3.0),
    ("--ignore-accents -i", "chinese-10k", "chinese", 3.0),
    ("--ignore-accents -i", "vietnamese-10k", "vietnamese-nfd", f64::INFINITY),
];

fn find(flags: &str, list: &str, text: &str) -> Command {
    let mut command = strawl();
    command.args(["find", "-j1", "-ac"]).args(flags.split_whitespace());
    command.arg("-f").args([list, text].map(|name| corpus(&format!("{name}.txt"))));
    command
}

fn count(run: &Run) -> u64 {
    String::from_utf8_lossy(&run.stdout).trim().parse().expect("a count")
}

fn main() {
    table("Human text", &["flags", "list × text", "lines, plain", "lines", "plain", "time", "ratio"]);
    for (flags, list, text, target) in
        WORK.into_iter().filter(|work| selected(&format!("{} {}", work.0, work.2)))
    {
        let [plain, folded] = race([&mut find("", list, text), &mut find(flags, list, text)]);
        let is_enough =
            if text == "code" { count(&folded) == count(&plain) } else { count(&folded) >= count(&plain) };
        assert!(is_enough, "{flags} finds other lines than the plain search");
        let ratio = folded.seconds / plain.seconds;
        let ratio = if target.is_finite() { at_most(ratio, target) } else { format!("{ratio:.2}×") };
        let (counts, times) =
            ([&plain, &folded].map(|run| count(run).to_string()), [plain.seconds, folded.seconds].map(time));
        row(&[&[format!("`{flags}`"), format!("{list} × {text}")][..], &counts, &times, &[ratio]].concat());
    }
}
