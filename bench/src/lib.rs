//! What every benchmark shares: the corpus, timing, running commands, and tables.
//!
//! A benchmark binary takes words as arguments, and runs only the rows whose names hold one.

#[cfg(any(feature = "find", feature = "expressions"))]
pub mod hyperscan;

use std::io::Read;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

/// A slow peer gets this long, and is then reported as a lower bound.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// The path of a corpus file.
pub fn corpus(name: &str) -> PathBuf {
    let home = || PathBuf::from(env::var_os("HOME").expect("HOME is set")).join(".cache/strawl-corpus");
    env::var_os("STRAWL_CORPUS").map_or_else(home, PathBuf::from).join(name)
}

/// The bytes of a corpus file.
pub fn read(name: &str) -> Vec<u8> {
    fs::read(corpus(name)).unwrap_or_else(|error| panic!("{name}: {error}; run bench/make-corpus"))
}

/// The lines of `text` that are not empty.
pub fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()).collect()
}

/// The release build of the command.
pub fn strawl() -> Command {
    Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../target/release/strawl"))
}

/// Whether the command line selects the row called `name`.
pub fn selected(name: &str) -> bool {
    env::args().len() == 1 || env::args().skip(1).any(|word| name.contains(&word))
}

/// Repeats `work` up to 15 times or for about a second: the least seconds, and the last result.
pub fn best<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let (began, mut least) = (Instant::now(), f64::MAX);
    for round in 1.. {
        let (seconds, result) = once(&mut work);
        least = least.min(seconds);
        if round == 15 || began.elapsed() > Duration::from_secs(1) {
            return (least, result);
        }
    }
    unreachable!()
}

/// Runs `work` once: the seconds, and the result.
pub fn once<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let began = Instant::now();
    let result = std::hint::black_box(work());
    (began.elapsed().as_secs_f64(), result)
}

/// One run of a command.
pub struct Run {
    pub seconds: f64,
    /// Peak resident memory in bytes. Linux counts at least what this process held when it
    /// started the command, so measure memory before loading big inputs.
    pub peak: u64,
    pub stdout: Vec<u8>,
    /// `None` if the command was stopped after [`PATIENCE`], or died of a signal.
    pub status: Option<i32>,
}

impl Run {
    /// What a command printed that ran to its end and found something.
    pub fn text(&self) -> &str {
        assert_eq!(self.status, Some(0));
        str::from_utf8(&self.stdout).expect("the output is UTF-8")
    }
}

/// Runs `command` as [`race`] would.
pub fn run(command: &mut Command) -> Run {
    let [run] = race([command]);
    run
}

/// Runs `commands` under `LC_ALL=C`, with their output read from a pipe. They take turns, so that
/// a noisy spell hits all alike, each up to 15 times or for about two seconds. Each keeps its
/// fastest run.
pub fn race<const N: usize>(commands: [&mut Command; N]) -> [Run; N] {
    race_for(2.0, commands)
}

/// As [`race`], with about `seconds` for each command.
pub fn race_for<const N: usize>(seconds: f64, mut commands: [&mut Command; N]) -> [Run; N] {
    let mut runs = commands
        .each_mut()
        .map(|command| run_once(command.env("LC_ALL", "C").stdout(Stdio::piped()).process_group(0)));
    let mut spent = runs.each_ref().map(|run| run.seconds);
    for _ in 1..15 {
        for ((command, fastest), spent) in commands.iter_mut().zip(&mut runs).zip(&mut spent) {
            if *spent < seconds {
                let run = run_once(command);
                *spent += run.seconds;
                if run.seconds < fastest.seconds {
                    *fastest = run;
                }
            }
        }
    }
    runs
}

#[expect(clippy::zombie_processes, reason = "wait4 reaps the child")]
fn run_once(command: &mut Command) -> Run {
    // Without this the child would inherit the highest mark that this process ever reached.
    let _ = fs::write("/proc/self/clear_refs", "5");
    let began = Instant::now();
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let pid = child.id() as i32;
    let (finished, watch) = mpsc::channel::<()>();
    thread::spawn(move || {
        if watch.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
            // SAFETY: sends a signal to the child's own process group; no memory is involved.
            unsafe { libc::kill(-pid, libc::SIGKILL) };
        }
    });
    let mut stdout = Vec::new();
    child.stdout.take().expect("piped").read_to_end(&mut stdout).expect("the pipe reads");
    let mut status = 0;
    // SAFETY: all zeroes is a valid `rusage`, and both pointers outlive the call.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::wait4(pid, &mut status, 0, &mut usage);
        usage
    };
    let seconds = began.elapsed().as_secs_f64();
    drop(finished);
    let status = libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status));
    Run { seconds, peak: usage.ru_maxrss as u64 * 1024, stdout, status }
}

/// Prints a heading and the head of a Markdown table.
pub fn table(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// Prints a row of a Markdown table.
pub fn row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

/// `value` to about three digits.
pub fn figure(value: f64) -> String {
    let decimals = if value >= 100.0 {
        0
    } else if value >= 10.0 {
        1
    } else {
        2
    };
    format!("{value:.decimals$}")
}

/// A duration in the unit that suits it.
pub fn time(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (scale, unit) = units.into_iter().find(|&(scale, _)| seconds >= scale).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", figure(seconds / scale))
}

/// A size in megabytes.
pub fn megabytes(bytes: u64) -> String {
    format!("{} MB", figure(bytes as f64 / 1e6))
}

/// A ratio that should reach `target`, with the verdict.
pub fn at_least(ratio: f64, target: f64) -> String {
    format!("{}× (≥ {target}×{})", figure(ratio), verdict(ratio >= target))
}

/// A ratio that should not pass `target`, with the verdict.
pub fn at_most(ratio: f64, target: f64) -> String {
    format!("{}× (≤ {target}×{})", figure(ratio), verdict(ratio <= target))
}

fn verdict(met: bool) -> &'static str {
    if met { "" } else { ", **missed**" }
}
