//! Search as you type, beside Lucene's suggesters.

use std::path::Path;
use std::process::Command;

use strawl::dict::{Dictionary, Suggester, Table};
use strawl_bench::{at_least, at_most, corpus, megabytes, once, read, row, selected, table, time};

use crate::mapped;

const NAMES_TYPED: usize = 1000;
/// Each query keeps its fastest round, as in `Suggest.java`.
const ROUNDS: usize = 3;

pub fn run() {
    for list in ["cities", "products"].into_iter().filter(|list| selected(&format!("suggest-{list}"))) {
        let file = format!("{list}.tsv");
        let text = String::from_utf8(read(&file)).unwrap();
        let rows = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split('\t'))));
        let queries = keystrokes(&rows[1..]);
        let (seconds, whole) = once(|| build(&rows, true));
        let size = whole.to_bytes().unwrap().len();
        table(
            &format!("A dictionary of {list}, with rows and word starts"),
            &["build", "size", "to the table's"],
        );
        row(&[time(seconds), megabytes(size as u64), at_most(size as f64 / text.len() as f64, 2.0)]);

        let whole = mapped(&whole);
        let everything = measure(&whole.suggester(), &queries);
        let filtered = measure(&whole.suggester().filter("lot", "7").unwrap(), &queries);
        let typos = measure(&mapped(&build(&rows, false)).suggester(), &queries);
        let words = measure(&whole.suggester().distance(0).unwrap(), &queries);
        let columns = ["search", "median", "99th percentile", "against", "its median", "its 99th", "ratios"];
        table(&format!("Each keystroke of {NAMES_TYPED} {list}"), &columns);
        let print =
            |name: &str, ours: &Timings, peer: &str, theirs: &Timings, ratio: fn(f64, f64) -> String| {
                let [our_median, our_tail] = ours.percentiles(theirs.0.len());
                let [their_median, their_tail] = theirs.percentiles(theirs.0.len());
                let ratios = format!("{}, {}", ratio(our_median, their_median), ratio(our_tail, their_tail));
                row(&[
                    name.into(),
                    time(our_median),
                    time(our_tail),
                    peer.into(),
                    time(their_median),
                    time(their_tail),
                    ratios,
                ]);
            };
        let lead = |ours, theirs| at_least(theirs / ours, 5.0);
        print("one row in 1,000", &filtered, "no filter", &everything, |ours, all| at_most(ours / all, 10.0));

        let infix = lucene("infix", &corpus(&file), &queries);
        // Lucene takes the typed words in any order, so it finds something more often.
        assert!(words.share_finding_without(&infix) < 0.01);
        print("any word, no typos", &words, "AnalyzingInfixSuggester", &infix, lead);
        let fuzzy = lucene("fuzzy", &corpus(&file), &queries);
        assert!(typos.share_finding_without(&fuzzy) + fuzzy.share_finding_without(&typos) < 0.01);
        print("typos, first word only", &typos, "FuzzySuggester", &fuzzy, lead);
        print("any word and typos", &everything, "FuzzySuggester", &fuzzy, lead);
    }
}

/// The rows have the columns id, name, weight and lot, and may have the country and the aliases.
fn build(rows: &[Vec<&str>], word_starts: bool) -> Dictionary {
    let mut columns = Table::new(rows[0].iter().copied(), 1);
    if let Some(aliases) = rows[0].iter().position(|&name| name == "aliases") {
        columns = columns.aliases(aliases, "|").unwrap();
    }
    let mut builder =
        Dictionary::builder().ignore_case(true).keep_rows(true).word_starts(word_starts).threads(1);
    rows[1..].iter().for_each(|row| builder.insert_row(&columns, row, row[2].parse().unwrap()).unwrap());
    builder.build().unwrap()
}

/// Each beginning of some names, of which a tenth have a typo.
fn keystrokes(rows: &[Vec<&str>]) -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut queries = Vec::new();
    for number in 0..NAMES_TYPED {
        let mut name = Vec::from_iter(rows[random.usize(..rows.len())][1].to_lowercase().chars());
        if number % 10 == 0 {
            crate::mistype(&mut name, &mut random);
        }
        queries.extend((1..=name.len()).map(|len| String::from_iter(&name[..len])));
    }
    queries
}

/// For each query, its seconds and its number of results.
struct Timings(Vec<(f64, usize)>);

impl Timings {
    /// The median and the 99th percentile of the first `queries`, since a slow peer does not answer all.
    fn percentiles(&self, queries: usize) -> [f64; 2] {
        let mut seconds = Vec::from_iter(self.0[..queries].iter().map(|&(seconds, _)| seconds));
        seconds.sort_by(f64::total_cmp);
        [50, 99].map(|percent| seconds[seconds.len() * percent / 100])
    }

    /// The share of the queries that have a result here and none in `other`. The two order their results
    /// differently, so no more can be compared.
    fn share_finding_without(&self, other: &Self) -> f64 {
        let alone = self.0.iter().zip(&other.0).filter(|(ours, theirs)| ours.1 > 0 && theirs.1 == 0);
        alone.count() as f64 / self.0.len().min(other.0.len()) as f64
    }
}

fn measure(suggester: &Suggester, queries: &[String]) -> Timings {
    let mut timings = vec![(f64::MAX, 0); queries.len()];
    for _ in 0..ROUNDS {
        for (query, timing) in queries.iter().zip(&mut timings) {
            let (seconds, found) = once(|| suggester.suggest(query, 10).unwrap().len());
            *timing = (seconds.min(timing.0), found);
        }
    }
    Timings(timings)
}

fn lucene(suggester: &str, table: &Path, queries: &[String]) -> Timings {
    let folder = tempfile::tempdir().unwrap();
    let queries_path = folder.path().join("queries");
    std::fs::write(&queries_path, queries.join("\n")).unwrap();
    let jars =
        ["core", "suggest", "analyzers-common"].map(|jar| format!("/usr/share/java/lucene-{jar}-8.7.0.jar"));
    let mut java = Command::new("java");
    java.args([
        "-cp",
        &jars.join(":"),
        concat!(env!("CARGO_MANIFEST_DIR"), "/src/bin/dict/Suggest.java"),
        suggester,
    ]);
    let output = java.arg(table).arg(queries_path).arg(folder.path().join("index")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let timing = |line: &str| {
        let (nanoseconds, found) = line.split_once(' ').unwrap();
        (nanoseconds.parse::<f64>().unwrap() / 1e9, found.parse().unwrap())
    };
    Timings(String::from_utf8(output.stdout).unwrap().lines().map(timing).collect())
}
