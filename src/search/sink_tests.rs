//! Sinks give the same results when they are wrapped, and whichever thread formats them.

use std::io::{self, Cursor};

use fastrand::Rng;

use super::*;
use crate::find::Set;

/// Passes on what a program could in the first release, and the calls that came later. It offers no formatter, and
/// cannot say what is unused.
struct Wrapped<S>(S);

impl<S: Sink> Sink for Wrapped<S> {
    fn wants(&self) -> Wants {
        self.0.wants()
    }

    fn begin(&mut self, file: &FileStart) -> io::Result<()> {
        self.0.begin(file)
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.0.record(record)
    }

    fn unselected(&mut self, record: &Record) -> io::Result<()> {
        self.0.unselected(record)
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        self.0.matched(found)
    }

    fn header(&mut self, header: &Record) -> io::Result<()> {
        self.0.header(header)
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        self.0.end(totals)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Texts with many matches in every part. Lines have several pieces, and blocks of records are tiny in tests.
fn texts() -> Vec<(Format, String)> {
    let mut random = Rng::with_seed(5);
    let mut words = |count: usize| -> Vec<String> {
        (0..count)
            .map(|_| (0..random.usize(1..40)).map(|_| random.choice(['A', 'C']).unwrap()).collect())
            .collect()
    };
    let each = |words: Vec<String>, write: fn(&str) -> String| {
        words.iter().map(|word| write(word)).collect::<String>()
    };
    vec![
        (Format::Line, each(words(12_000), |word| format!("{word}\n"))),
        (Format::Jsonl, each(words(300), |word| format!("{{\"a\":\"\\u0041{word}\"}}\n"))),
        (Format::Csv, format!("id,text\n{}", each(words(300), |word| format!("x,\"{word}\n\"\n")))),
        (
            Format::Fasta,
            each(words(100), |word| format!(">r\n{}\n", format!("{word}\n").repeat(word.len() % 20))),
        ),
    ]
}

#[test]
fn wrapping_a_sink_changes_no_result() {
    type Make = for<'a> fn(&'a Set, &'a mut Vec<u8>) -> Box<dyn Sink + 'a>;
    let sinks: [Make; 10] = [
        |_, out| Box::new(Printer::new(out)),
        |_, out| Box::new(Printer::new(out).line_numbers(true).byte_offsets(true).file_names(true)),
        |_, out| Box::new(Printer::new(out).report(Report::Matches).byte_offsets(true).line_numbers(true)),
        |_, out| Box::new(Printer::new(out).colors("")),
        |_, out| Box::new(Printer::new(out).annotate(true).passthru(true).line_numbers(true)),
        |_, out| Box::new(Printer::new(out).columns(true).max_len(30)),
        |_, out| Box::new(Printer::new(out).report(Report::MatchCount)),
        |_, out| Box::new(Json::new(out)),
        |_, out| Box::new(Table::new(out, "line,field,start,text".parse().unwrap(), Delimited::Csv)),
        |set, out| Box::new(Bed::new(set, out)),
    ];
    let set = Set::new(["AAC", "ACCA", "CAC"]).unwrap();
    for (format, text) in texts() {
        for (number, make) in sinks.iter().enumerate().take(if format == Format::Fasta { 10 } else { 9 }) {
            for invert in [false, true].into_iter().take(if number == 9 { 1 } else { 2 }) {
                let written = |threads: usize, is_wrapped: bool| {
                    let mut out = Vec::new();
                    let mut sink = make(&set, &mut out);
                    if is_wrapped {
                        sink = Box::new(Wrapped(sink));
                    }
                    let searcher = Searcher::new(&set).format(format).invert(invert).threads(threads);
                    searcher.search_reader("text", Cursor::new(text.clone()), &mut sink).unwrap();
                    drop(sink);
                    out
                };
                let expected = written(1, true);
                // A record without a match has no matches to print.
                assert!(!expected.is_empty() || invert && number == 2, "{format} {number} {invert}");
                assert!(
                    written(1, false) == expected && written(3, false) == expected,
                    "{format} {number} {invert}"
                );
            }
        }
    }
}

#[test]
fn a_wrapped_tally_counts_overlaps_too() {
    let set = Set::new(["aa"]).unwrap();
    let mut tally = Tally::new(&set);
    Searcher::new(&set).search_reader("text", &b"aaaa\n"[..], &mut Wrapped(&mut tally)).unwrap();
    assert_eq!(Vec::from_iter(tally.found()), [(0, 3)]);
}

#[test]
fn a_split_gives_each_record_to_one_side_as_the_conditions_say() {
    let patterns = ["AAC", "ACCA", "CAC"];
    let set = Set::new(patterns).unwrap();
    for (format, text) in texts() {
        let all = |sink: &mut dyn Sink, searcher: Searcher| {
            searcher
                .format(format)
                .threads(3)
                .search_reader("text", Cursor::new(text.clone()), sink)
                .unwrap();
        };
        let mut records = Texts::default();
        all(&mut records, Searcher::new(&Set::new([""]).unwrap()));
        for (min_hits, min_distinct, invert) in [(1, 1, false), (5, 1, false), (1, 3, true), (9, 2, false)] {
            let matches = |record: &&String| {
                // A FASTA record's value is its lines joined, and an escape in the JSON stands for an A.
                let value = if format == Format::Fasta {
                    record.replace('\n', "")
                } else {
                    record.replace("\\u0041", "A")
                };
                let starts =
                    (0..value.len()).filter(|&at| patterns.iter().any(|it| value[at..].starts_with(it)));
                starts.count() >= min_hits
                    && patterns.iter().filter(|it| value.contains(**it)).count() >= min_distinct
            };
            let (selected, rest): (Vec<_>, Vec<_>) =
                records.0.iter().partition(|record| matches(record) != invert);
            let mut split = Split { selected: Texts::default(), rest: Texts::default() };
            all(
                &mut split,
                Searcher::new(&set)
                    .min_hits(min_hits as u64)
                    .min_distinct(min_distinct as u64)
                    .invert(invert),
            );
            assert!(
                split.selected.0.iter().eq(selected) && split.rest.0.iter().eq(rest),
                "{format} {min_hits} {min_distinct}"
            );
        }
    }
}

#[derive(Default)]
struct Texts(Vec<String>);

impl Sink for Texts {
    fn wants(&self) -> Wants {
        Wants::Records
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.0.push(String::from_utf8_lossy(record.text()).into_owned());
        Ok(())
    }
}

#[test]
fn a_file_that_shrinks_during_the_search_gives_only_lines_that_it_had() {
    /// Cuts the file short when the first line arrives, as logrotate may.
    struct Truncating(std::fs::File, Texts);

    impl Sink for Truncating {
        fn wants(&self) -> Wants {
            Wants::Records
        }

        fn record(&mut self, record: &Record) -> io::Result<()> {
            if self.1.0.is_empty() {
                self.0.set_len(4 * 100_000)?;
            }
            self.1.record(record)
        }
    }

    for threads in [1, 3] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "cat\nowl\n".repeat(1 << 20)).unwrap();
        let mut sink = Truncating(file.reopen().unwrap(), Texts::default());
        let set = Set::new(["owl"]).unwrap();
        Searcher::new(&set)
            .invert(true)
            .threads(threads)
            .search(&Files::new([file.path()]), &mut sink)
            .unwrap();
        let Texts(lines) = sink.1;
        assert!(lines.iter().all(|line| line == "cat") && (50_000..1 << 20).contains(&lines.len()));
    }
}

#[test]
fn runs_of_overlapping_matches_are_replaced_whole_across_parts() {
    let mut random = Rng::with_seed(9);
    let patterns = ["aba", "bab", "abb"];
    let set = Set::new(patterns).unwrap();
    let text: Vec<u8> = (0..1_500_000).map(|_| random.choice(*b"aabb").unwrap()).collect();
    let mut expected = Vec::new();
    let mut covered_to = 0;
    for at in 0..text.len() {
        if patterns.iter().any(|pattern| text[at..].starts_with(pattern.as_bytes())) {
            expected.extend((at >= covered_to).then_some(b'X'));
            covered_to = at + 3;
        }
        expected.extend((at >= covered_to).then_some(text[at]));
    }
    for threads in [1, 3] {
        let mut out = Vec::new();
        let replacer = Replacer::new(&set, |_| b"X").overlapping(true).threads(threads);
        replacer.copy_reader("text", Cursor::new(text.clone()), &mut out).unwrap();
        assert!(out == expected);
    }
}
