//! The rules together: any rule, kind of record, output, thread count, saved or not, against the oracles.
//! Each combination works, or is refused with both flags named.

mod records;
mod rule;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;

use fastrand::Rng;
use records::{Document, Kind};
use rule::{Hit, Rule};
use serde_json::Value;

use super::output::Worded;
use super::{Outcome, Output, dispatch, parse};
use crate::find::Set;
use crate::search::{Files, Json, Searcher};

const OUTPUTS: [&str; 11] = [
    "",
    "--count",
    "--files-with-matches",
    "--only-matching",
    "--json",
    "--json",
    "--count-matches",
    "--tally",
    "--missing",
    "--bed",
    "replace",
];

/// What the command prints and how it ends, or its error.
fn run(folder: &Path, args: &[&str]) -> Result<(String, Outcome), String> {
    let command = parse(["strawl"].iter().chain(args).map(OsString::from).collect());
    // The usage that follows the cause would name the flags too.
    let command = command.map_err(|error| error.to_string().split("Usage:").next().unwrap().to_owned())?;
    let path = folder.join("output");
    let mut out = Output::file(&path, None).unwrap();
    let outcome = dispatch(command, &mut out).map_err(|error| error.worded())?;
    Output::commit_all(vec![out], Vec::new()).unwrap();
    Ok((std::fs::read_to_string(path).unwrap(), outcome))
}

struct Case {
    rule: Rule,
    document: Document,
    output: &'static str,
    invert: bool,
    threads: usize,
    is_saved: bool,
}

impl Case {
    fn draw(random: &mut Rng) -> Self {
        let output = random.choice(OUTPUTS).unwrap();
        let is_search = output != "replace";
        let mut rule = Rule::draw(random);
        rule.overlapping &= is_search;
        // A few files are long enough to be divided among threads.
        let size = if random.u8(..40) == 0 { 600_000 } else { 1 };
        let document = Document::draw(random, &rule, size);
        // A read cannot change its length, which has tests of its own.
        if !is_search && document.kind == Kind::Fastq {
            return Self::draw(random);
        }
        let (invert, is_saved) = (is_search && random.u8(..6) == 0, is_search && random.bool());
        Self { rule, document, output, invert, threads: random.choice([1, 2, 5]).unwrap(), is_saved }
    }

    /// The pairs of flags that have no meaning together, or of which the first needs the second.
    fn conflicts(&self) -> Vec<[&'static str; 2]> {
        let is_total = ["--tally", "--missing", "--bed"].contains(&self.output);
        let mut conflicts = self.rule.conflicts();
        conflicts.extend((self.invert && is_total).then_some(["--invert-match", self.output]));
        if self.output == "--bed" && !matches!(self.document.kind, Kind::Fasta | Kind::Fastq) {
            conflicts.extend([["--bed", "--docs"], ["--bed", "--field"]]);
        }
        conflicts
    }

    fn run(&self, folder: &Path) -> Result<(String, Outcome), String> {
        let [list, set, text] =
            ["list", "set", "text"].map(|name| folder.join(name).to_str().unwrap().to_owned());
        std::fs::write(&list, self.rule.patterns.join("\n")).unwrap();
        std::fs::write(&text, self.document.text()).unwrap();
        let (mut patterns, threads) =
            ([&["-f", &list], &self.rule.flags[..]].concat(), format!("-j{}", self.threads));
        if self.is_saved {
            run(folder, &[&["compile", "-o", &set], &patterns[..]].concat())?;
            patterns = vec!["--set", &set];
        }
        let mut args = if self.output == "replace" {
            vec!["replace", "--with=xxxxx"]
        } else {
            vec!["find", self.output]
        };
        args.extend(
            [&patterns, self.document.kind.flags(), &[self.rule.boundary_flag, &threads, &text]].concat(),
        );
        args.extend(
            self.rule.overlapping.then_some("--overlapping").into_iter().chain(self.invert.then_some("-v")),
        );
        args.retain(|arg| !arg.is_empty());
        run(folder, &args)
    }

    /// For each record, for each of its searched values, the matches.
    fn hits(&self, overlapping: bool, every_occurrence: bool) -> Vec<Vec<Vec<Hit>>> {
        let of_value = |value: &String| self.rule.matches(value, overlapping, every_occurrence);
        let once = self.document.records.iter().map(|record| record.values.iter().map(of_value).collect());
        vec![Vec::from_iter(once); self.document.copies].concat()
    }

    /// Each match with its record's number and its value.
    fn each<'a>(&'a self, hits: &'a [Vec<Vec<Hit>>]) -> impl Iterator<Item = (usize, &'a str, Hit)> {
        self.document.each().zip(hits).enumerate().flat_map(|(number, (record, hits))| {
            record
                .values
                .iter()
                .zip(hits)
                .flat_map(move |(value, hits)| hits.iter().map(move |&hit| (number, &value[..], hit)))
        })
    }

    /// Compares the output with the oracles, and gives the number of matches that they found.
    fn check(&self, folder: &Path, printed: &str, outcome: Outcome) -> usize {
        let takes_all = ["--tally", "--missing", "--bed"].contains(&self.output);
        let hits = self.hits(self.rule.overlapping || takes_all, takes_all);
        let is_selected = |hits: &Vec<Vec<Hit>>| hits.iter().all(Vec::is_empty) == self.invert;
        let selected = Vec::from_iter(
            self.document.each().zip(&hits).filter(|(_, hits)| is_selected(hits)).map(|it| it.0),
        );
        let matches = Vec::from_iter(self.each(&hits).filter(|_| !self.invert));
        let mut lines = Vec::from_iter(printed.lines());
        match self.output {
            "" if selected.is_empty() => assert_eq!(printed, ""),
            "" => assert!(printed == self.document.spelt(selected.iter().copied()), "{printed:.400}"),
            "--count" => assert_eq!(lines, [selected.len().to_string()]),
            "--count-matches" if self.invert => assert_eq!(lines, [selected.len().to_string()]),
            "--count-matches" => assert_eq!(lines, [matches.len().to_string()]),
            "--files-with-matches" => assert_eq!(lines.len(), selected.len().min(1)),
            "--only-matching" => {
                assert_eq!(lines, Vec::from_iter(matches.iter().map(|(_, value, hit)| &value[hit.range()])))
            }
            "--json" if self.invert => assert_eq!(lines.len(), selected.len()),
            "--json" => {
                self.check_json(&lines, &matches);
                assert!(self.as_a_library(folder) == printed, "the library differs");
            }
            "--bed" => {
                let row =
                    |&(number, _, Hit { start, end, pattern, distance, is_reverse }): &(usize, &str, Hit)| {
                        let forward = if self.rule.flags.contains(&"--dna") { '+' } else { '.' };
                        let (name, strand) =
                            (number % self.document.records.len(), if is_reverse { '-' } else { forward });
                        format!("r{name}\t{start}\t{end}\t{}\t{distance}\t{strand}", self.rule.keys[pattern])
                    };
                assert_eq!(lines, Vec::from_iter(matches.iter().map(row)));
            }
            "replace" => {
                // A sequence is wrapped afresh.
                let unwrapped = |text: &str| {
                    text.replace('\n', if self.document.kind == Kind::Fasta { "" } else { "\n" })
                };
                assert!(
                    unwrapped(printed) == unwrapped(&self.document.replaced(&hits, "xxxxx")),
                    "{printed:.400}"
                );
                return matches.len();
            }
            _ => {
                let mut counts = BTreeMap::from_iter(self.rule.keys.iter().map(|key| (key, 0)));
                matches
                    .iter()
                    .for_each(|(.., hit)| *counts.get_mut(&self.rule.keys[hit.pattern]).unwrap() += 1);
                let mut expected =
                    Vec::from_iter(counts.iter().filter_map(|(key, count)| match (self.output, count) {
                        ("--tally", 1..) => Some(format!("{count}\t{key}")),
                        ("--missing", 0) => Some(key.to_string()),
                        _ => None,
                    }));
                // K-mers are listed in no particular order.
                lines.sort_unstable();
                expected.sort_unstable();
                assert_eq!(lines, expected);
                assert!(outcome == Outcome::found(!expected.is_empty()));
                return matches.len();
            }
        }
        assert!(outcome == Outcome::found(!selected.is_empty()));
        matches.len()
    }

    fn check_json(&self, lines: &[&str], matches: &[(usize, &str, Hit)]) {
        assert_eq!(lines.len(), matches.len());
        let places = self.document.places();
        for (line, &(number, value, hit)) in lines.iter().zip(matches) {
            let (object, (first_line, offset)): (Value, _) =
                (serde_json::from_str(line).unwrap(), places[number]);
            let shift = if self.document.kind == Kind::Line { offset } else { 0 };
            let numbers =
                ["line", "start", "end", "distance"].map(|name| object[name].as_u64().unwrap_or(0) as usize);
            assert_eq!(numbers, [first_line, shift + hit.start, shift + hit.end, hit.distance], "{line}");
            assert_eq!(
                [&object["pattern"], &object["text"]],
                [&self.rule.keys[hit.pattern][..], &value[hit.range()]]
            );
            assert_eq!(object["strand"] == "-", hit.is_reverse, "{line}");
        }
    }

    /// The same search by a Rust program.
    fn as_a_library(&self, folder: &Path) -> String {
        let list = crate::input::patterns::Patterns::new([folder.join("list")]);
        let set: Set = list.build(self.rule.builder()).unwrap();
        let (searcher, mut json) = (self.document.kind.searching(Searcher::new(&set)), Vec::new());
        searcher
            .threads(self.threads)
            .search(&Files::new([folder.join("text")]), &mut Json::new(&mut json))
            .unwrap();
        String::from_utf8(json).unwrap()
    }
}

/// Says which case it was when an assertion fails.
struct Context<'a>(u64, &'a Case);

impl Drop for Context<'_> {
    fn drop(&mut self) {
        let Self(seed, Case { rule, document, output, invert, threads, is_saved }) = self;
        if std::thread::panicking() {
            eprintln!("seed {seed}: {rule:?} {:?} {output} {invert} {threads} {is_saved}", document.kind);
            eprintln!("{}", document.spelt(document.records.iter()));
        }
    }
}

#[test]
fn every_combination_works_or_is_refused_with_both_flags_named() {
    let (folder, mut matches, mut refusals) = (tempfile::tempdir().unwrap(), 0, 0);
    for seed in 0..1500 {
        let case = Case::draw(&mut Rng::with_seed(seed));
        let (_context, conflicts) = (Context(seed, &case), case.conflicts());
        match case.run(folder.path()) {
            Ok((printed, outcome)) => {
                assert!(conflicts.is_empty(), "{conflicts:?} are taken together");
                matches += case.check(folder.path(), &printed, outcome).min(20);
            }
            Err(error) => {
                assert!(conflicts.iter().any(|pair| pair.iter().all(|flag| error.contains(flag))), "{error}");
                refusals += 1;
            }
        }
    }
    assert!(matches > 5000 && (100..500).contains(&refusals), "{matches} matches, {refusals} refusals");
}
