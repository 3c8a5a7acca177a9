//! The blocks of the pages that are not `console` ones: something else must run each of them.

use std::fs;
use std::path::Path;

use crate::{ROOT, pages};

/// The scripts that CI runs.
const SCRIPTS: [&str; 4] = [".ci/run", "test", "tests/install", "web/test"];

fn read(path: impl AsRef<Path>) -> String {
    let path = Path::new(ROOT).join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// A line's words before any comment.
fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().take_while(|word| !word.starts_with('#')).collect()
}

#[test]
fn every_block_is_of_a_kind_that_is_run() {
    for page in pages() {
        let name = page.strip_prefix(ROOT).unwrap().to_str().unwrap();
        for block in read(&page).split("\n```").skip(1).step_by(2) {
            let (kind, body) = block.split_once('\n').unwrap();
            let is_run = match kind {
                "console" => true,
                "sh" => {
                    body.lines().all(|line| is_run(&words(line)) || panic!("nothing runs `{line}` of {name}"))
                }
                "rust" => read("src/lib.rs").contains(&format!("{name}\")]")),
                "python" => read("python/tests/test_docs.py").contains(&format!("\"{name}\"")),
                // Data and diagrams.
                _ => !body.lines().any(|line| line.starts_with("$ ")),
            };
            assert!(is_run, "nothing runs this block of {name}: {block}");
        }
    }
}

/// Benchmarks and fuzzing take too long for a test, so of those the arguments must exist.
fn is_run(command: &[&str]) -> bool {
    let is_target = |name: &&str| read("fuzz/Cargo.toml").contains(&format!("name = \"{name}\""));
    match command {
        [] | ["bench/run" | ".ci/run"] => true,
        // `python/tests/test_suggest.py` starts this server, and types into its page.
        ["python", "examples/dict/search-box/serve.py", _] => true,
        ["bench/run", part, rows @ ..] => {
            let sources = sources_of_benchmark(part);
            !sources.is_empty() && rows.iter().all(|row| sources.contains(row))
        }
        [script, arguments @ ..] if script.starts_with("fuzz/") => {
            let known = |word| is_target(word) || word.parse::<u64>().is_ok() || read(script).contains(*word);
            read(script).starts_with("#!") && arguments.iter().all(known)
        }
        _ => SCRIPTS.iter().any(|script| read(script).lines().any(|line| words(line).ends_with(command))),
    }
}

fn sources_of_benchmark(part: &str) -> String {
    let folder = if part == "python" { "bench/python".into() } else { format!("bench/src/bin/{part}") };
    let entries = fs::read_dir(Path::new(ROOT).join(folder)).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).map(read).collect()
}
