//! Every command on an input and on ten times that input: its time and its memory.

mod cases;
mod inputs;

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use cases::{Case, Need};
use strawl_bench::{at_most, figure, megabytes, race_for, row, selected, table, time};

const SCALES: [u64; 2] = [1, 10];
const GROWTH: f64 = 13.0;
/// For the program, its threads and its buffers, in bytes.
const OWN_MEMORY: u64 = 16_000_000;
/// Each size of a row is repeated for about this long. A slow one then runs only once, so a row
/// that misses its target is measured again, for longer.
const SECONDS: [f64; 2] = [0.3, 2.0];

fn main() {
    let folders = SCALES.map(|_| tempfile::tempdir().unwrap());
    let parts = [
        ("find, compile and replace", cases::SEARCHING),
        ("fields and rules", cases::RULES),
        ("index and dedup", cases::INDEX),
        ("dict", cases::DICT),
        ("ip", cases::IP),
        ("analyze", cases::ANALYZE),
    ];
    for (title, cases) in parts {
        let cases: Vec<_> = cases.iter().filter(|case| selected(case.arguments)).collect();
        if !cases.is_empty() {
            let columns = ["command", "input", "time", "growth", "peak memory", "need", "to the need"];
            table(title, &columns);
        }
        for case in cases {
            measure(case, folders.each_ref().map(|folder| folder.path()));
        }
    }
}

fn measure(case: &Case, folders: [&Path; 2]) {
    let grows = case.arguments.split(['{', '}']).nth(1).expect("one input grows");
    let arguments = case.arguments.replace(['{', '}'], "");
    let mut commands = [0, 1].map(|size| {
        inputs::prepare(folders[size], SCALES[size], &format!("{arguments} {}", case.check));
        // The output goes to a file, because what this process holds would count as the command's.
        shell(folders[size], &format!("exec strawl {arguments} > output"))
    });
    let mut runs = race_for(SECONDS[0], commands.each_mut());
    if runs[1].seconds > GROWTH * runs[0].seconds {
        runs = race_for(SECONDS[1], commands.each_mut());
    }
    for ((run, folder), scale) in runs.iter().zip(folders).zip(SCALES) {
        assert!(matches!(run.status, Some(0 | 1)), "{arguments} failed");
        let checked = shell(folder, &format!("exec < output; {}", case.check)).output().unwrap();
        let expected = (case.answer)(inputs::records(grows, scale));
        assert_eq!(String::from_utf8_lossy(&checked.stdout).trim(), expected.to_string(), "{arguments}");
    }
    let size = fs::metadata(folders[1].join(grows)).unwrap().len();
    let (need, allowed) = match case.need {
        Need::Nothing => ("constant".into(), OWN_MEMORY),
        Need::Times(factor) => (format!("{factor}× input"), OWN_MEMORY + (factor * size as f64) as u64),
        Need::Bound(bytes) => (megabytes(bytes), bytes),
    };
    let [small, large] = runs;
    let shown = case.arguments.split(" | ").next().unwrap_or_default();
    row(&[
        format!("`{}`", shown.replace(&format!("{{{grows}}}"), &grows.to_uppercase())),
        megabytes(size),
        format!("{} → {}", time(small.seconds), time(large.seconds)),
        at_most(large.seconds / small.seconds, GROWTH),
        format!("{} → {}", figure(small.peak as f64 / 1e6), megabytes(large.peak)),
        need,
        at_most(large.peak as f64 / allowed as f64, 1.0),
    ]);
}

/// `script`, to be run in `folder` with the release build on its path.
fn shell(folder: &Path, script: &str) -> Command {
    let strawl = strawl_bench::strawl();
    let binaries = Path::new(strawl.get_program()).parent().unwrap().display();
    let mut command = Command::new("sh");
    command.env("PATH", format!("{binaries}:{}", env::var("PATH").unwrap()));
    command.current_dir(folder).args(["-c", script]);
    command
}
