//! Each writer, ended by a signal or an error at each of its steps.
//!
//! A first run under `strace` lists the system calls that write. Then `strace` delivers a signal
//! at one of them, or makes it fail, so nothing depends on timing.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Output;

use crate::common::Sandbox;

/// Each writes `disk/out`. The last three also spool to `$TMPDIR`.
const FILE_WRITERS: [&str; 9] = [
    "compile -f list -o disk/out",
    "ip build table -o disk/out",
    "replace -e old --with new --in-place disk/out",
    "explain kmp ab abab --html disk/out",
    "index build list -o disk/out",
    "dedup -q --min-len 9 list -o disk/out",
    "dict build packed -o disk/out",
    "index build -j1 --memory 1M text -o disk/out",
    RANDOM_WRITER,
];
/// It spools into bins by a random hash, so only its first write comes in every run.
const RANDOM_WRITER: &str = "dedup -q --min-len 90 -j1 --memory 1M text -o disk/out";
const FOLDER_WRITER: &str = "dedup -q --min-len 9 list table -o disk/folder/";

const CALLS: &str = "write,fsync,linkat,/^rename,/^mkdir";
const SIGNALS: [(&str, i32); 3] = [("INT", 2), ("TERM", 15), ("HUP", 1)];

/// Everything under a folder: each file's bytes, and `None` for a folder.
type Tree = BTreeMap<PathBuf, Option<Vec<u8>>>;

fn tree(folder: &Path) -> Tree {
    let entries = walkdir::WalkDir::new(folder).min_depth(1).into_iter().map(Result::unwrap);
    entries
        .map(|entry| (entry.path().strip_prefix(folder).unwrap().into(), fs::read(entry.path()).ok()))
        .collect()
}

/// One call among those of its name, counted from 1.
struct Step {
    call: String,
    number: usize,
    /// Whether a draft has a name by now.
    named: bool,
}

struct Trial {
    sandbox: Sandbox,
    writer: &'static str,
    /// Options of `strace` for every run.
    always: &'static str,
}

impl Trial {
    /// `None` where `strace` is missing or may not trace.
    fn new(writer: &'static str, always: &'static str) -> Option<Self> {
        let sandbox = Sandbox::new();
        if sandbox.sh("strace -o log true").status != 0 {
            assert!(std::env::var_os("STRAWL_NO_SKIP").is_none(), "strace does not run");
            eprintln!("skipped: strace does not run");
            return None;
        }
        sandbox.write("table", "10.0.0.0/8 office\n");
        sandbox.sh("seq 9000 > list; seq 30000 > text; gzip < list > packed").prints("");
        Some(Self { sandbox, writer, always })
    }

    /// Lays out the old state, and returns it.
    fn reset(&self) -> Tree {
        let _ = fs::remove_dir_all(self.sandbox.path("disk"));
        self.sandbox.write("disk/out", "old\n".repeat(30_000));
        fs::create_dir(self.sandbox.path("disk/tmp")).unwrap();
        tree(&self.sandbox.path("disk"))
    }

    /// Runs the writer on the old state, after the shell commands `before`.
    fn run(&self, before: &str, options: &str) -> (Output, Tree) {
        self.reset();
        let Self { writer, always, .. } = self;
        let script = format!(
            "{before} exec strace -o log -e 'trace={CALLS},/^open$' {always} {options} strawl {writer}"
        );
        // Whoever runs the tests may have had a signal ignored.
        let mut command = self.sandbox.command("env");
        command.args(["--default-signal", "bash", "-c", &script]).env("TMPDIR", "disk/tmp");
        (command.output().unwrap(), tree(&self.sandbox.path("disk")))
    }

    /// The steps of the last run. Of many writes, these are the first, the middle and the last.
    fn steps(&self) -> Vec<Step> {
        let log = fs::read_to_string(self.sandbox.path("log")).unwrap();
        assert_eq!(log.contains("(INJECTED)"), !self.always.is_empty(), "{log}");
        let (mut counts, mut named) = (BTreeMap::new(), !self.always.is_empty());
        let mut steps = Vec::new();
        for (call, arguments) in log.lines().filter_map(|line| line.split_once('(')) {
            let number = *counts.entry(call).and_modify(|count| *count += 1).or_insert(1);
            if call != "open" && !arguments.starts_with("2,") && !arguments.contains("= -1") {
                steps.push(Step { call: call.into(), number, named });
            }
            named |= arguments.contains(".strawl-");
        }
        let writes: Vec<_> =
            steps.iter().filter(|step| step.call == "write").map(|step| step.number).collect();
        let last = if self.writer == RANDOM_WRITER { 0 } else { writes.len() - 1 };
        let chosen = [writes[0], writes[last / 2], writes[last]];
        steps.retain(|step| step.call != "write" || chosen.contains(&step.number));
        steps
    }

    fn disturb_each_step(&self) {
        let old = self.reset();
        let (output, new) = self.run("", "");
        assert!(output.status.success() && new != old, "{}: {output:?}", self.writer);
        let steps = self.steps();
        let commit = steps.iter().rposition(|step| step.call.starts_with("rename")).unwrap();
        for (index, Step { call, number, named }) in steps.iter().enumerate().take(commit + 1) {
            let at = format!("{}: {call} {number}", self.writer);
            let inject = |fault: &str| self.run("", &format!("-e inject={call}:when={number}:{fault}"));

            let (output, mut left) = inject("signal=KILL");
            assert_eq!(output.status.signal(), Some(9), "{at}");
            // Only here may something stay, since nothing can act on SIGKILL.
            left.retain(|path, _| !(*named && path.to_string_lossy().contains(".strawl-")));
            assert!(left == old, "{at}: killed, it left {:?}", left.keys());

            let (signal, code) = SIGNALS[index % SIGNALS.len()];
            let (output, left) = inject(&format!("signal={signal}"));
            if index < commit {
                assert_eq!(output.status.signal(), Some(code), "{at}");
            }
            // The call itself is made before the signal is handled.
            assert!(
                &left == if index < commit { &old } else { &new },
                "{at}: {signal} left {:?}",
                left.keys()
            );

            let (output, left) = inject("error=ENOSPC");
            let said = String::from_utf8_lossy(&output.stderr);
            if call == "fsync" && output.status.success() && self.writer == FOLDER_WRITER {
                assert!(left == new, "{at}: syncing a folder is optional");
                continue;
            }
            assert_eq!(output.status.code(), Some(2), "{at}");
            assert!(said.contains("disk/") && said.contains("No space left"), "{at}: {said}");
            assert!(left == old, "{at}: failing, it left {:?}", left.keys());
        }
    }
}

#[test]
fn a_signal_or_an_error_at_any_step_leaves_the_old_state() {
    for writer in FILE_WRITERS.into_iter().chain([FOLDER_WRITER]) {
        Trial::new(writer, "").inspect(|trial| trial.disturb_each_step());
    }
}

/// Only the opening of an unnamed draft uses the call `open`, which only x86-64 still has.
#[cfg(target_arch = "x86_64")]
#[test]
fn so_it_does_on_a_file_system_without_unnamed_files() {
    for writer in [FILE_WRITERS[0], FOLDER_WRITER] {
        Trial::new(writer, "-e inject=open:error=EOPNOTSUPP").inspect(|trial| trial.disturb_each_step());
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let Some(trial) = Trial::new(FILE_WRITERS[0], "") else { return };
    let (_, new) = trial.run("", "");
    let (output, left) = trial.run("trap '' HUP;", "-e inject=linkat:signal=HUP");
    assert!(output.status.success() && left == new);
}

#[test]
fn a_limit_on_the_size_of_files_is_an_error() {
    let sandbox = Sandbox::new();
    let old = "old\n".repeat(30_000);
    sandbox.write("disk/out", &old).write("table", "10.0.0.0/8 office\n");
    sandbox.sh("seq 9000 > list; seq 30000 > text; gzip < list > packed; mkdir disk/tmp").prints("");
    let before = tree(&sandbox.path("disk"));
    for writer in FILE_WRITERS.into_iter().chain([FOLDER_WRITER]) {
        sandbox
            .sh(&format!("ulimit -f 1; TMPDIR=disk/tmp strawl {writer}"))
            .fails(&["disk/", "File too large"]);
        assert!(tree(&sandbox.path("disk")) == before, "{writer}");
    }
}
