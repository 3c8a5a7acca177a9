//! Finding a test set in a corpus by runs of 13 words, beside a Python set of tuples and AllenAI's decon.

use std::fs;
use std::path::Path;
use std::process::Command;

use strawl_bench::{at_least, at_most, corpus, megabytes, race, row, run, strawl, table, time};

/// Prints the number of documents that share a run with the test set.
const TUPLES: &str = r#"
import json, re, sys, unicodedata
def runs(text):
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold())
    return zip(*(words[at:] for at in range(13)))
known = {run for line in open(sys.argv[1], encoding="utf-8", newline="\n") for run in runs(line)}
print(sum(not known.isdisjoint(runs(json.loads(line)["text"])) for line in open(sys.argv[2], encoding="utf-8")))
"#;

/// Writes the test set in the form that decon reads, and puts the corpus into a folder.
const DECON_INPUTS: &str = r#"
import json, os, sys
os.mkdir("evals"), os.mkdir("training"), os.symlink(sys.argv[2], "training/corpus.jsonl")
with open("evals/exam.jsonl", "w") as out:
    for at, line in enumerate(open(sys.argv[1], encoding="utf-8", newline="\n"), 1):
        ids = {"eval_instance_index": at, "doc_id": at, "fingerprint": str(at)}
        print(json.dumps({"eval_key": "exam", "split": "test", "question": line, **ids}), file=out)
"#;

/// The command that runs decon on one thread, with its inputs and its report in `folder`.
fn decon(folder: &Path, exam: &Path, text: &Path) -> Command {
    let made =
        Command::new("python3").args(["-c", DECON_INPUTS]).args([exam, text]).current_dir(folder).status();
    assert!(made.is_ok_and(|status| status.success()), "decon's inputs cannot be written");
    let script = "import decon; decon.detect(decon.Config('training', 'evals', 'report', worker_threads=1))";
    let mut command = Command::new(corpus("decon/bin/python"));
    command.args(["-c", script]).env("RAYON_NUM_THREADS", "1").current_dir(folder);
    command
}

fn main() {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let set = folder.path().join("exam.strawl");
    let [exam, text, words] = ["exam-100k.txt", "english.jsonl", "words-1k.txt"].map(corpus);
    run(strawl().args(["compile", "--ngrams", "13", "-f"]).arg(&exam).arg("-o").arg(&set)).text();
    let find = |threads: &str, flags: &[&str], list| {
        let mut command = strawl();
        command.args(["find", "-c", "--field", "text", threads]).args(flags).arg(list).arg(&text);
        command
    };
    let [saved, two, literals, whole, python, decon] = race([
        &mut find("-j1", &["--set"], &set),
        &mut find("-j2", &["--set"], &set),
        &mut find("-j1", &["-f"], &words),
        &mut find("-j1", &["--ngrams", "13", "-f"], &exam),
        Command::new("python3").args(["-c", TUPLES]).args([&exam, &text]),
        &mut decon(folder.path(), &exam, &text),
    ]);
    assert!([&two, &whole].iter().all(|run| run.text() == saved.text()), "the searches disagree");
    assert!(python.status.is_none() || python.text() == saved.text(), "Python disagrees");
    // decon scores samples of tokens, so its answer is a different one. It must only have found something.
    let has_report =
        || fs::read_dir(folder.path().join("report")).is_ok_and(|mut files| files.next().is_some());
    assert!(decon.status.is_none() || decon.status == Some(0) && has_report(), "decon failed");

    table("Shared passages", &["work", "strawl", "against", "ratio"]);
    let report = |work: &str, ours: String, peer: &str, theirs: String, ratio: String| {
        row(&[work.into(), ours, format!("{peer}: {theirs}"), ratio]);
    };
    let ratio = at_most(saved.seconds / literals.seconds, 4.0);
    report("from a saved set", time(saved.seconds), "words-1k", time(literals.seconds), ratio);
    let ratio = at_least(python.seconds / whole.seconds, 30.0);
    report("building included", time(whole.seconds), "Python's set", time(python.seconds), ratio);
    let name = if decon.status.is_none() { "decon, stopped" } else { "decon" };
    let ratio = at_least(decon.seconds / whole.seconds, 3.0);
    report("building included", time(whole.seconds), name, time(decon.seconds), ratio);
    let ratio = at_least(saved.seconds / two.seconds, 1.7);
    report("two threads", time(two.seconds), "one", time(saved.seconds), ratio);
    let [size, listed] = [&set, &exam].map(|path| path.metadata().expect("it is there").len());
    report(
        "the set's size",
        megabytes(size),
        "the text",
        megabytes(listed),
        at_most(size as f64 / listed as f64, 5.0),
    );
}
