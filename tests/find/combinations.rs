//! Every way to match, with every format of records and every report. Each combination gives the right result, or is
//! refused with what does not go together.

use std::thread;

use crate::common::{Run, STRAWL, Sandbox};

/// The values of the three records that each input has. Only the second matches, and all of it does.
const VALUES: [&str; 3] = ["GGGGGGGGGGGGGGGGGGGGGGGGGGGGGGGG", HIT, "TTTTTTTTTTTTTTTTTTTTTTTTTTTTTTTT"];
/// It is a word, a sequence of bases and an MD5 hash.
const HIT: &str = "ACCAAACCCACAACCCCAAAACACCAACACCC";
/// A second pattern, which never matches.
const ABSENT: &str = "CACACACACACACACACACACACACACACACA";

/// The flags of each strategy, and a pattern that needs them to match.
const STRATEGIES: [(&str, &str); 10] = [
    ("-F", HIT),
    ("-ix --ignore-accents", "áccaaacccacaaccccaaaacaccaacaccc"),
    ("--edits 1", "ACCAAACCACAACCCCAAAACACCAACACCC"),
    ("--dna", "GGGTGTTGGNGTTTTGGGGTTGTGGGTTTGGT"),
    ("--dna --kmers 32", HIT),
    ("--wildcards", "ACC?AA*ACACCC"),
    ("-E", "AC+A(A|G)[ACGT]*"),
    ("-P", "ACCA+?[[:upper:]]*?CAACACCC"),
    ("--ngrams 1", "accaaacccacaaccccaaaacaccaacaccc"),
    ("--indicators", "accaaacccacaaccccaaaacaccaacaccc"),
];

struct Input {
    file: &'static str,
    flags: &'static str,
    /// What is printed above the first record.
    header: &'static str,
    /// A record as it is printed, with `#` for its number and `$` for its value.
    record: &'static str,
    /// The second record with `%` for the pattern in its annotation.
    annotated: &'static str,
    /// The first line of the second record.
    line: u64,
}

const fn input(
    file: &'static str,
    flags: &'static str,
    record: &'static str,
    annotated: &'static str,
) -> Input {
    Input { file, flags, header: "", record, annotated, line: 2 }
}

const OBJECT: &str = "{\"line\":#,\"text\":\"$\"}\n";
const ANNOTATED_OBJECT: &str = "{\"line\":2,\"text\":\"$\",\"strawl\":[{\"pattern\":\"%\"}]}\n";
const QUALITIES: &str = "IIIIIIIIIIIIIIIIIIIIIIIIIIIIIIII";

const INPUTS: [Input; 10] = [
    input("lines", "--docs line", "$\n", "$\t%\n"),
    input("jsonl", "--docs jsonl", OBJECT, ANNOTATED_OBJECT),
    Input { line: 4, ..input("json", "--docs json", OBJECT, ANNOTATED_OBJECT) },
    Input { line: 4, ..input("nested", "--each all", OBJECT, ANNOTATED_OBJECT) },
    Input { header: "id,text\n", line: 3, ..input("table", "--field text", "#,$\n", "2,$,%\n") },
    input("spaced", "--docs spaced --field 2", "# $\n", "2 $ %\n"),
    Input { line: 3, ..input("fasta", "--docs fasta", ">r#\n$\n", ">r2 %\n$\n") },
    Input { line: 5, ..input("fastq", "--docs fastq", "@r#\n$\n+\n~\n", "@r2 %\n$\n+\n~\n") },
    input("parquet", "--docs parquet", OBJECT, ANNOTATED_OBJECT),
    input("archive", "--docs auto", OBJECT, ANNOTATED_OBJECT),
];

impl Input {
    /// The header, and the records with these numbers from 1.
    fn printed(&self, numbers: &[usize]) -> String {
        let record =
            |&number: &usize| filled(self.record, VALUES[number - 1]).replace('#', &number.to_string());
        self.header.to_owned() + &numbers.iter().map(record).collect::<String>()
    }
}

fn filled(template: &str, value: &str) -> String {
    template.replace('$', value).replace('~', QUALITIES)
}

fn sandbox_with_inputs() -> Sandbox {
    let sandbox = Sandbox::new();
    for input in &INPUTS {
        sandbox.write(input.file, input.printed(&[1, 2, 3]));
    }
    let objects = INPUTS[1].printed(&[1, 2, 3]);
    let elements: Vec<_> = objects.lines().map(|object| object.replace(',', ",\n  ")).collect();
    let array = format!("[\n{}\n]", elements.join(",\n"));
    sandbox.write("nested", format!("{{\"all\": {array}}}\n")).write("json", array);
    let pack = "strawl find -E .+ lines --print line,text --output t.parquet; mv t.parquet parquet; tar czf archive jsonl";
    sandbox.sh(pack).prints("");
    sandbox
}

/// One strategy on one input.
struct Case<'a> {
    sandbox: &'a Sandbox,
    strategy: &'a str,
    pattern: &'a str,
    input: &'a Input,
}

impl Case<'_> {
    fn strawl(&self, arguments: &str) -> Run {
        Run::of(self.sandbox.command(STRAWL).args(arguments.split_whitespace()))
    }

    fn run(&self, command: &str) -> (Run, String) {
        let Self { strategy, pattern, input: Input { flags, file, .. }, .. } = self;
        let line = format!("{command} -j1 {strategy} -e {pattern} -e {ABSENT} {flags} {file}");
        (self.strawl(&line), line)
    }

    /// Returns a complaint unless `command` prints `expected`, and no warning.
    fn prints(&self, command: &str, expected: &str) -> Option<String> {
        let (run, line) = self.run(command);
        let is_right = run.status == 0 && run.text() == expected && !run.stderr.contains("warning");
        (!is_right)
            .then(|| format!("{line}: expected {expected:?}, got {:?} and {:?}", run.text(), run.stderr))
    }

    fn is_refused(&self, command: &str, words: &[&str]) -> Option<String> {
        let (run, line) = self.run(command);
        let is_right = run.status == 2 && words.iter().all(|word| run.stderr.contains(word));
        (!is_right).then(|| format!("{line}: expected an error with {words:?}, got {:?}", run.stderr))
    }

    /// The same for a command that writes the file `path`, which must then have the records `expected`.
    fn writes(&self, command: &str, path: &str, expected: &str) -> Option<String> {
        let (run, line) = self.run(command);
        let written = self.strawl(&format!("find -v -e never {} {path}", self.input.flags));
        let is_right = run.status == 0 && written.text() == expected && written.stderr.is_empty();
        (!is_right)
            .then(|| format!("{line}: expected {expected:?}, got {:?} and {:?}", written.text(), run.stderr))
    }

    fn complaints(&self, folder: &str) -> Vec<String> {
        let Self { strategy, pattern, input, .. } = *self;
        let Input { file, line, .. } = *input;
        let is_archive = file == "archive";
        let header = input.header.replace('\n', ",strawl\n");
        let annotated = header + &filled(input.annotated, HIT).replace('%', pattern);
        // A hash is reported in lower case.
        let absent = if strategy == "--indicators" { ABSENT.to_lowercase() } else { ABSENT.to_owned() };
        let mut counts = [format!("{pattern}\t1\n"), format!("{absent}\t0\n")];
        // K-mers are not kept in the list's order.
        if strategy.contains("--kmers") {
            counts.reverse();
        }
        let rest = format!("{folder}.rest");
        let mut complaints = vec![
            self.prints("find -h", &input.printed(&[2])),
            self.prints("find -hv", &input.printed(&[1, 3])),
            self.prints("find -h --passthru", &input.printed(&[1, 2, 3])),
            self.prints("find -h --annotate", &annotated),
            self.prints("find -ho", &format!("{HIT}\n")),
            self.prints("find -l", &format!("{file}\n")),
            self.prints("find --count-matches", "1\n"),
            self.prints("find --print line,text", &format!("line\ttext\n{line}\t{HIT}\n")),
            self.prints("find --tally", &format!("1\t{pattern}\n")),
            self.prints("find --missing", &format!("{absent}\n")),
            self.prints("find --count-table", &format!("pattern\t{file}\n{}", counts.concat())),
            self.prints(&format!("find -c --rest {rest}"), "1\n"),
            self.json(),
        ];
        let unselected = std::fs::read_to_string(self.sandbox.path(&rest)).unwrap_or_default();
        complaints.push((unselected != input.printed(&[1, 3])).then(|| format!("{rest}: {unselected:?}")));

        let to_folder = format!("find --output {folder}/");
        let replace = format!("replace --with {ABSENT} --output {folder}.replaced");
        complaints.extend(match is_archive {
            true => {
                [self.is_refused(&to_folder, &["archive", "folder"]), self.is_refused(&replace, &["archive"])]
            }
            false => [
                self.writes(&to_folder, &format!("{folder}/{file}"), &input.printed(&[2])),
                self.writes(
                    &replace,
                    &format!("{folder}.replaced"),
                    &input.printed(&[1, 2, 3]).replace(HIT, ABSENT),
                ),
            ],
        });
        complaints.push(self.bed());
        let path = if is_archive { "archive!jsonl" } else { file };
        complaints.push(match strategy {
            "--ngrams 1" => self.prints("find --coverage", &format!("1\t1\t1\t{path}\t{line}\n")),
            _ => self.is_refused("find --coverage", &["--coverage", "--ngrams"]),
        });
        complaints.into_iter().flatten().collect()
    }

    fn json(&self) -> Option<String> {
        let (run, line) = self.run("find --json");
        let object: serde_json::Value = serde_json::from_slice(&run.stdout).unwrap_or_default();
        let is_right =
            object["line"] == self.input.line && object["pattern"] == self.pattern && object["text"] == HIT;
        (!is_right).then(|| format!("{line}: got {:?} and {:?}", run.text(), run.stderr))
    }

    fn bed(&self) -> Option<String> {
        let Self { strategy, pattern, input, .. } = *self;
        let obstacle = match input.file {
            "fasta" | "fastq" => {
                let distance = u8::from(strategy == "--edits 1");
                let strand = match strategy {
                    "--dna" => '-',
                    "--dna --kmers 32" => '+',
                    _ => '.',
                };
                return self.prints("find --bed", &format!("r2\t0\t32\t{pattern}\t{distance}\t{strand}\n"));
            }
            "table" | "spaced" => "--field",
            "nested" => "--each",
            "archive" => "archive!jsonl",
            _ => "--docs",
        };
        self.is_refused("find --bed", &["--bed", obstacle])
    }
}

#[test]
fn every_strategy_goes_with_every_format_and_every_report() {
    let sandbox = &sandbox_with_inputs();
    let check_input = |input: &Input| -> Vec<String> {
        let check = |(number, &(strategy, pattern))| {
            Case { sandbox, strategy, pattern, input }.complaints(&format!("{}-{number}", input.file))
        };
        STRATEGIES.iter().enumerate().flat_map(check).collect()
    };
    let complaints: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> = INPUTS.iter().map(|input| scope.spawn(move || check_input(input))).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    assert!(complaints.is_empty(), "{} combinations fail:\n{}", complaints.len(), complaints.join("\n"));
}
