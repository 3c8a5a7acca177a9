//! Imports run one way, between the top modules and inside every folder, as `docs/architecture.md` says.
//!
//! The source is read as rustfmt lays it out. A path counts as an import of the file that defines the item,
//! so a re-export neither makes a circle nor hides one.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A top module may import those of its own layer and of later ones.
const LAYERS: [&[&str]; 5] = [
    &["cli", "fuzzing"],
    &["search", "explain"],
    &["input"],
    &["find", "index", "dict", "ip"],
    &["classic", "suffix_sort", "store", "simd", "unicode", "error", "progress", "threads"],
];

/// The folders whose files still import each other in a circle.
const FOLDERS_WITH_CIRCLES: &[&str] = &["search", "search/matcher", "search/records"];

/// A path from the crate's root, such as `["find", "engine"]`.
type Names = Vec<String>;

/// A path as it is written in a module.
struct Mention {
    path: Names,
    /// The name that it has in that module, if it stands in a `use`.
    bound_as: Option<String>,
    is_reexport: bool,
}

/// Every module outside the tests, with the paths that it mentions.
struct Crate(BTreeMap<Names, Vec<Mention>>);

/// Within one folder, what each file or subfolder imports, and the first module that does so. The folder's
/// own file is called `mod`.
type Graph = BTreeMap<String, BTreeMap<String, String>>;

/// The words and signs of `source`, without its comment lines and its inline test modules.
fn tokens(source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut lines = source.lines().peekable();
    while let Some(line) = lines.next() {
        let opens_module = |next: &&str| next.contains("mod ") && next.ends_with('{');
        if line.starts_with("#[cfg(") && line.contains("test") && lines.peek().is_some_and(opens_module) {
            lines.find(|&line| line == "}");
            continue;
        }
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next().filter(|_| !rest.starts_with("//")) {
            let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            let len = if rest.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            tokens.push(&rest[..len]);
            rest = rest[len..].trim_start();
        }
    }
    tokens
}

/// Takes a path, or a tree of them in braces, off the front of `tokens`. Each path is added to `found` with
/// the name that a `use` would give it.
fn take_paths(tokens: &mut &[&str], mut path: Names, found: &mut Vec<(Names, String)>) {
    while let Some(&token) = tokens.split_off_first() {
        if token == "{" {
            while !matches!(tokens, ["}", ..] | []) {
                take_paths(tokens, path.clone(), found);
                *tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
            }
            tokens.split_off_first();
            return;
        }
        path.extend((token != "self").then(|| token.to_owned()));
        let Some(rest) = tokens.strip_prefix(&["::"]) else { break };
        *tokens = rest;
    }
    let mut name = path.last().cloned().unwrap_or_default();
    if let ["as", alias, rest @ ..] = *tokens {
        name = alias.to_string();
        *tokens = rest;
    }
    found.push((path, name));
}

fn mentions(source: &str) -> Vec<Mention> {
    let all = tokens(source);
    let mut mentions = Vec::new();
    let mut rest = &all[..];
    while !rest.is_empty() {
        let before = &all[..all.len() - rest.len()];
        let is_use = before.ends_with(&["use"]);
        // The path in `pub(in crate::find)` imports nothing.
        if !is_use && (rest.get(1) != Some(&"::") || before.ends_with(&["(", "in"])) {
            let in_visibility = before.ends_with(&["(", "in"]);
            rest = &rest[rest.iter().position(|&token| !in_visibility || token == ")").unwrap_or(0) + 1..];
            continue;
        }
        let mut found = Vec::new();
        take_paths(&mut rest, Names::new(), &mut found);
        let is_reexport = before.ends_with(&["pub", "use"]) || before.ends_with(&[")", "use"]);
        for (path, name) in found {
            mentions.push(Mention { path, bound_as: is_use.then_some(name), is_reexport });
        }
    }
    mentions
}

impl Crate {
    fn of_sources(sources: &[(impl AsRef<str>, impl AsRef<str>)]) -> Self {
        let module = |file: &str| {
            let names =
                file.trim_end_matches(".rs").split('/').filter(|&name| name != "mod" && name != "lib");
            names.map(String::from).collect()
        };
        Self(
            sources.iter().map(|(file, source)| (module(file.as_ref()), mentions(source.as_ref()))).collect(),
        )
    }

    /// The module that defines what `path` means in `module`. `None` if that is in another crate.
    fn resolve(&self, module: &[String], path: &[String], depth: usize) -> Option<Names> {
        let mut place = module.to_vec();
        for (index, name) in path.iter().enumerate() {
            let child = [&place[..], std::slice::from_ref(name)].concat();
            if name == "crate" {
                place.clear();
            } else if name == "super" {
                place.pop();
            } else if self.0.contains_key(&child) {
                place = child;
            } else {
                let import = self.0.get(&place)?.iter().find(|it| it.bound_as.as_ref() == Some(name));
                return match import.filter(|_| depth < 10) {
                    Some(import) => {
                        self.resolve(&place, &[&import.path, &path[index + 1..]].concat(), depth + 1)
                    }
                    None => (index > 0).then_some(place),
                };
            }
        }
        Some(place)
    }

    /// The imports inside each folder. The top modules are in the folder "".
    fn graphs(&self) -> BTreeMap<String, Graph> {
        let mut graphs = BTreeMap::<String, Graph>::new();
        for (module, mentions) in &self.0 {
            let imports = mentions.iter().filter(|mention| !mention.is_reexport);
            let targets = imports.filter_map(|mention| self.resolve(module, &mention.path, 0));
            for target in targets.filter(|target| target != module) {
                let shared = module.iter().zip(&target).take_while(|(left, right)| left == right).count();
                let member = |path: &Names| path.get(shared).cloned().unwrap_or("mod".into());
                let graph = graphs.entry(module[..shared].join("/")).or_default();
                graph.entry(member(module)).or_default().entry(member(&target)).or_insert(module.join("/"));
            }
        }
        graphs
    }
}

/// Each import in `graph` that is part of a circle.
fn circles(graph: &Graph) -> Vec<String> {
    let leads_to = |from: &String, to: &String| {
        let mut reached = BTreeSet::new();
        let mut waiting = vec![from];
        while let Some(next) = waiting.pop() {
            if reached.insert(next) {
                waiting.extend(graph.get(next).into_iter().flat_map(BTreeMap::keys));
            }
        }
        reached.contains(to)
    };
    let mut circles = Vec::new();
    for (member, imported) in graph {
        for (other, module) in imported.iter().filter(|(other, _)| leads_to(other, member)) {
            circles.push(format!("{module} imports {other}"));
        }
    }
    circles
}

/// The imports between top modules that go against [`LAYERS`].
fn upward_imports(graph: &Graph) -> Vec<String> {
    let layer = |module: &str| LAYERS.iter().position(|layer| layer.contains(&module));
    let mut violations = Vec::new();
    for (member, imported) in graph {
        if layer(member).is_none() {
            violations.push(format!("{member} is in no layer"));
        }
        // An unknown module has `None`, which is less than any layer.
        for (other, module) in imported.iter().filter(|(other, _)| layer(other) < layer(member)) {
            violations.push(format!("{module} imports {other}"));
        }
    }
    violations
}

/// Adds the name and the text of each source file in `src/{name}`, except those of tests and of the binary.
fn read_sources(name: &str, sources: &mut Vec<(String, String)>) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name);
    if name.trim_end_matches(".rs").ends_with("tests") || name == "main.rs" {
        return;
    }
    if name.ends_with(".rs") {
        sources.push((name.into(), fs::read_to_string(&path).unwrap()));
    }
    for entry in fs::read_dir(&path).into_iter().flatten() {
        let child = format!("{name}/{}", entry.unwrap().file_name().display());
        read_sources(child.trim_start_matches('/'), sources);
    }
}

fn graphs_of_strawl() -> BTreeMap<String, Graph> {
    let mut sources = Vec::new();
    read_sources("", &mut sources);
    Crate::of_sources(&sources).graphs()
}

#[test]
fn the_top_modules_import_only_later_layers() {
    let top = &graphs_of_strawl()[""];
    assert!(top["cli"].contains_key("input") && top["find"].contains_key("error"));
    assert_eq!(upward_imports(top), [""; 0]);
}

#[test]
fn no_folder_has_a_circle_of_imports() {
    let graphs = graphs_of_strawl();
    assert!(graphs["find/engine"].len() > 5);
    let mut report = String::new();
    for (folder, graph) in &graphs {
        let circles = circles(graph);
        if !circles.is_empty() && !FOLDERS_WITH_CIRCLES.contains(&folder.as_str()) {
            report += &format!("src/{folder}: {}\n", circles.join("; "));
        }
    }
    assert!(report.is_empty(), "these imports form circles:\n{report}");
}

#[test]
fn every_form_of_import_is_read() {
    let importer = "//! [`crate::cli`]\nuse crate::{\n    Error,\n    input::{self, Options as Read},\n};\n\
                    use std::fmt;\npub(in crate::cli) struct A;\n#[cfg(test)]\nmod tests {\n    use crate::cli;\n}\n\
                    fn f() { super::super::dict::g(crate::simd::WIDTH, Vec::<u8>::new()) }\n";
    let mut sources =
        vec![("lib.rs", "pub use error::Error;"), ("find/mod.rs", ""), ("find/set.rs", importer)];
    sources.extend(["cli.rs", "dict.rs", "error.rs", "input.rs", "simd.rs"].map(|file| (file, "")));
    let graphs = Crate::of_sources(&sources).graphs();
    assert_eq!(Vec::from_iter(graphs[""]["find"].keys()), ["dict", "error", "input", "simd"]);
}

#[test]
fn circles_are_caught_through_reexports_subfolders_and_a_folders_own_file() {
    let circles_with = |last: &str| {
        let sources = [
            ("lib.rs", ""),
            ("find/mod.rs", "pub(crate) use set::Set;\nfn run() { engine::scan() }\nconst LIMIT: u8 = 1;"),
            ("find/set.rs", "use super::engine::Tier;"),
            ("find/engine/mod.rs", "pub use tier::Tier;"),
            ("find/engine/tier.rs", last),
        ];
        circles(&Crate::of_sources(&sources).graphs()["find"])
    };
    assert_eq!(circles_with(""), [""; 0]);
    assert_eq!(
        circles_with("use crate::find::Set;"),
        ["find/engine/tier imports set", "find/set imports engine"]
    );
    assert_eq!(
        circles_with("use crate::find::LIMIT;"),
        ["find/engine/tier imports mod", "find imports engine"]
    );
}

#[test]
fn upward_imports_and_unknown_modules_are_caught() {
    let check = |pairs: &[(&str, &str)]| {
        let import = |&(from, to): &(&str, &str)| (from.into(), [(to.into(), from.into())].into());
        upward_imports(&pairs.iter().map(import).collect())
    };
    assert_eq!(check(&[("index", "input")]), ["index imports input"]);
    assert_eq!(
        check(&[("novel", "store"), ("find", "novel")]),
        ["find imports novel", "novel is in no layer"]
    );
}
