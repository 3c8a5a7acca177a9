//! Everything that the README, the docs and `--help` show is run.

#[path = "../common/mod.rs"]
mod common;

mod blocks;
mod help;

use std::fs;
use std::path::{Path, PathBuf};

use common::Sandbox;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The README, and the pages in `docs/` and in its folders.
fn pages() -> Vec<PathBuf> {
    let mut pages = vec![Path::new(ROOT).join("README.md")];
    let mut unread = vec![Path::new(ROOT).join("docs")];
    while let Some(path) = unread.pop() {
        if path.is_dir() {
            unread.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push(path);
        }
    }
    pages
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

/// The names by which links reach a page's headings, as GitHub makes them.
fn anchors(page: &str) -> Vec<String> {
    let is_kept = |c: &char| c.is_alphanumeric() || "-_ ".contains(*c);
    let headings = page.lines().filter(|line| line.starts_with('#'));
    headings
        .map(|heading| heading.chars().filter(is_kept).collect::<String>())
        .map(|title| title.trim().to_lowercase().replace(' ', "-"))
        .collect()
}

/// The links of a page that stay within the project.
fn links(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let prose = text.split('`').step_by(2).collect::<String>();
    let targets = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    targets.filter(|target| !target.contains("://")).map(String::from).collect()
}

#[test]
fn links_lead_to_files_and_headings() {
    let others =
        ["bench/README.md", "bench/growth.md", "bench/results.md"].map(|page| Path::new(ROOT).join(page));
    let mut broken = Vec::new();
    for page in pages().into_iter().chain(others) {
        for link in links(&page) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = || anchors(&fs::read_to_string(&target).unwrap()).contains(&anchor.to_owned());
            if !(target.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
