//! Lists of wildcards and regular expressions, beside Hyperscan, grep, regex-filtered and ripgrep.

use std::io::Cursor;
use std::process::Command;
use std::sync::Arc;

use strawl::find::{Set, Syntax};
use strawl::search::{Binary, Counts, Searcher};
use strawl_bench::hyperscan::Hyperscan;
use strawl_bench::{
    Run, at_least, at_most, best, corpus, lines, megabytes, once, race, read, row, run, selected, strawl,
    table, time,
};

const TYPICAL: [&str; 10] = [
    r"\bTODO\b",
    r"mutex_(un)?lock\(",
    r"^#include <linux/.*\.h>",
    r"[A-Z]+_SUSPEND",
    r"0x[0-9a-f]{8}\b",
    r"(?i)copyright.*20\d\d",
    r"ENOMEM|EINVAL|EBUSY",
    r"static (const )?struct \w+ \w+\[\]",
    r"\w+@\w+\.(com|org)",
    r"\b[A-Z]{3}[0-9]{4}\b",
];

fn main() {
    table("Wildcards and regular expressions", &["work", "lines", "strawl", "against", "ratio"]);
    let rows: [(&str, fn()); 5] = [
        ("a million wildcards", growth),
        ("wildcards hyperscan", wildcards),
        ("logcheck", logcheck),
        ("user agents", user_agents),
        ("one expression", one_expression),
    ];
    rows.into_iter().filter(|(name, _)| selected(name)).for_each(|(_, work)| work());
}

fn find(flags: &str, list: &str, text: &str) -> Command {
    let mut command = strawl();
    command.args(["find", "-j1", "-a"]).args(flags.split(' ')).arg("-f").args([list, text].map(corpus));
    command
}

fn count(run: &Run) -> u64 {
    run.text().trim().parse().expect("a count")
}

fn report(work: &str, found: u64, ours: f64, peer: &str, theirs: f64, ratio: String) {
    row(&[work.into(), found.to_string(), time(ours), format!("{peer}: {}", time(theirs)), ratio]);
}

fn lead(work: &str, found: u64, ours: f64, peer: &str, theirs: f64, target: f64) {
    report(work, found, ours, peer, theirs, at_least(theirs / ours, target));
}

/// The seconds in which `set` selects the lines of a text in memory, and their number.
fn scan(set: &Set, text: &Arc<[u8]>) -> (f64, u64) {
    best(|| {
        let mut counts = Counts::new();
        let searcher = Searcher::new(set).threads(1).binary(Binary::Text);
        searcher.search_reader("text", Cursor::new(text.clone()), &mut counts).expect("it is in memory");
        counts.total()
    })
}

/// Reports the whole command and the scan alone beside Hyperscan, which took `building` seconds.
fn beside_hyperscan(
    work: &str,
    (command, set): (&Run, &Set),
    (building, peer): &(f64, Hyperscan),
    text: &str,
    target: f64,
) {
    let text: Arc<[u8]> = read(text).into();
    let (ours, found) = scan(set, &text);
    let (theirs, mut ends) = best(|| peer.ends(&text));
    ends.sort_unstable();
    ends.dedup_by(|end, before| !text[*before..*end].contains(&b'\n'));
    assert_eq!([count(command), ends.len() as u64], [found; 2], "Hyperscan disagrees");
    lead(&format!("{work}, whole command"), found, command.seconds, "Hyperscan", building + theirs, 10.0);
    lead(&format!("{work}, the scan alone"), found, ours, "Hyperscan", theirs, target);
}

fn growth() {
    let lists = ["wildcards-100k.txt", "wildcards-1m.txt"];
    let [mut small, mut large] = lists.map(|list| find("-ci --wildcards", list, list));
    // With -m0, only the building is left.
    let [small, large] = race([small.arg("-m0"), large.arg("-m0")]);
    let ratio = at_most(large.seconds / small.seconds, 12.0);
    report("building a million wildcards", 0, large.seconds, "100,000", small.seconds, ratio);
    let size = std::fs::metadata(corpus(lists[1])).expect("the corpus is built").len();
    let ratio = at_most(large.peak as f64 / size as f64, 10.0);
    row(&[
        "its memory".into(),
        "0".into(),
        megabytes(large.peak),
        format!("the list: {}", megabytes(size)),
        ratio,
    ]);
}

fn wildcards() {
    let set = Set::builder().syntax(Syntax::Wildcards).ignore_case(true);
    let set = set.build(lines(&read("wildcards-60k.txt"))).expect("they are valid");
    let peer = once(|| Hyperscan::of_expressions(&lines(&read("expressions-60k.txt")), true));
    for text in ["code-32m.txt", "proxy-32m.log"] {
        let [ours, perl] = race([
            &mut find("-ci --wildcards", "wildcards-60k.txt", text),
            &mut find("-ciP", "expressions-60k.txt", text),
        ]);
        beside_hyperscan(&format!("60,000 wildcards, `-i` × {text}"), (&ours, &set), &peer, text, 1.5);
        assert_eq!(count(&ours), count(&perl), "the expressions disagree");
        let ratio = at_most(perl.seconds / ours.seconds, 3.0);
        report("the same as expressions", count(&perl), perl.seconds, "wildcards", ours.seconds, ratio);
    }
}

fn logcheck() {
    let files = ["logcheck.txt", "syslog.txt"];
    let [ours, grep] = race([
        &mut find("-cE", files[0], files[1]),
        Command::new("grep").arg("-acEf").args(files.map(corpus)),
    ]);
    assert!(grep.status.is_none() || count(&grep) == count(&ours), "grep disagrees");
    let name = if grep.status.is_none() { "`grep -E`, stopped" } else { "`grep -E`" };
    lead("logcheck × syslog, whole command", count(&ours), ours.seconds, name, grep.seconds, 10.0);

    let list = read(files[0]);
    let set = Set::builder().syntax(Syntax::Extended).build(lines(&list)).expect("they are valid");
    // In Perl's syntax, a backslash in brackets is an escape, `[:` and `[.` begin a class, and a negated class
    // would pass a line's end.
    let in_perl = |rule: &&[u8]| {
        let mut rewritten = Vec::new();
        let mut bracket = None;
        let mut at = 0;
        while let Some(&byte) = rule.get(at) {
            let len = match (bracket, &rule[at..]) {
                (None, [b'\\', _, ..]) => 2,
                (Some(_), [b'[', b':', rest @ ..]) => {
                    3 + rest.iter().position(|&byte| byte == b']').unwrap_or(0)
                }
                (None, [b'[', b'^', ..]) => 2,
                _ => 1,
            };
            match (bracket, byte) {
                (None, b'[') => bracket = Some(at + len),
                (Some(first), b']') if at > first => bracket = None,
                (Some(_), b'\\' | b']' | b':' | b'.' | b'=' | b'[') if len == 1 => rewritten.push(b'\\'),
                _ => {}
            }
            rewritten.extend(&rule[at..at + len]);
            if rule[at..at + len] == *b"[^" {
                rewritten.extend(if rule[at + len] == b'-' { &br"\n\"[..] } else { br"\n" });
            }
            at += len;
        }
        String::from_utf8_lossy(&rewritten).replace("[:space:]", r" \t").replace("{,", "{0,").into_bytes()
    };
    let rules = Vec::from_iter(lines(&list).iter().map(in_perl));
    let peer = once(|| Hyperscan::of_expressions(&Vec::from_iter(rules.iter().map(Vec::as_slice)), false));
    beside_hyperscan("logcheck × syslog", (&ours, &set), &peer, files[1], 1.0);
}

fn user_agents() {
    let [list, text] = ["user-agent-rules.txt", "user-agents.txt"]
        .map(|name| String::from_utf8(read(name)).expect("it is UTF-8"));
    let set = Set::builder()
        .syntax(Syntax::Perl)
        .build(list.lines())
        .expect("they are valid")
        .with_first_pattern(true);
    let peer = regex_filtered::Builder::new()
        .push_all(list.lines())
        .expect("they are valid")
        .build()
        .expect("it builds");
    let classify = |first: &dyn Fn(&str) -> Option<usize>| best(|| Vec::from_iter(text.lines().map(first)));
    let (ours, found) = classify(&|agent| set.find(agent).map(|hit| hit.pattern()));
    let (theirs, expected) = classify(&|agent| peer.matching(agent).next().map(|(index, _)| index));
    assert!(found == expected, "regex-filtered disagrees");
    let found = found.iter().flatten().count() as u64;
    lead("uap-core, the first rule for each user agent", found, ours, "regex-filtered", theirs, 2.0);
    let command = run(&mut find("-P --first --tally", "user-agent-rules.txt", "user-agents.txt"));
    report("the same, whole command", found, command.seconds, "regex-filtered", theirs, String::new());
}

fn one_expression() {
    for pattern in TYPICAL {
        let text = corpus("code.txt");
        let [ours, peer] = race([
            strawl().args(["find", "-j1", "-acP", "-e", pattern]).arg(&text),
            Command::new(corpus("greps/bin/rg")).args(["-j1", "-ac", "-e", pattern]).arg(&text),
        ]);
        assert_eq!(count(&ours), count(&peer), "ripgrep disagrees");
        let work = format!("`{}` × code", pattern.replace('|', r"\|"));
        lead(&work, count(&ours), ours.seconds, "ripgrep", peer.seconds, 0.9);
    }
}
