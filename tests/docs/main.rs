//! Everything that the README, the docs and `--help` show is run.

#[path = "../common/mod.rs"]
mod common;

mod blocks;
mod help;

use std::fs;
use std::path::{Path, PathBuf};

use common::Sandbox;

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")])
        .collect()
}

/// Each command of a page, and what is shown below it.
fn commands(page: &str) -> Vec<(String, String)> {
    let mut commands: Vec<(String, String)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match (line.strip_prefix("$ "), commands.last_mut()) {
                (Some(command), _) => commands.push((command.into(), String::new())),
                (None, Some((command, _))) if command.ends_with('\\') => *command += &format!("\n{line}"),
                (None, last) => last.expect("a block begins with a command").1 += &format!("{line}\n"),
            }
        }
    }
    commands
}

#[test]
fn the_commands_print_what_the_pages_show() {
    let mut count = 0;
    for page in pages() {
        let sandbox = Sandbox::new();
        sandbox.sh("cp -r \"$REPO/examples\" .").prints("");
        for (command, shown) in commands(&fs::read_to_string(&page).unwrap()) {
            let command = command.replace("cargo run --release --", "strawl");
            let run = sandbox.sh(&format!("exec 2>&1; {command}"));
            assert_eq!(run.text(), shown, "{}: {command}", page.display());
            count += 1;
        }
    }
    assert!(count > 30);
}

#[test]
fn links_lead_to_files() {
    let bench = Path::new(env!("CARGO_MANIFEST_DIR")).join("bench");
    for page in pages().into_iter().chain([bench.join("README.md"), bench.join("growth.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                link.contains("://") || page.with_file_name(link).exists() || link.is_empty(),
                "{}: {link}",
                page.display()
            );
        }
    }
}
