//! Imports between the top modules run one way, as `docs/architecture.md` shows.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// A module may import those of its own layer and of later ones, but never in a circle.
const LAYERS: [&[&str]; 5] = [
    &["cli", "fuzzing"],
    &["search", "explain"],
    &["input"],
    &["find", "index", "dict", "ip"],
    &["classic", "suffix_sort", "store", "simd", "unicode", "error", "progress", "threads"],
];

/// The items that the crate's root exports, and their modules.
const EXPORTS: [(&str, &str); 7] = [
    ("Cause", "error"),
    ("Error", "error"),
    ("ErrorKind", "error"),
    ("Message", "error"),
    ("Result", "error"),
    ("Setting", "error"),
    ("Progress", "progress"),
];

/// For each top module, those that it imports, each with a file that does.
type Imports = BTreeMap<String, BTreeMap<String, PathBuf>>;

/// The source files under `path`, without those of tests.
fn sources(path: &Path) -> Vec<PathBuf> {
    if path.file_stem().is_some_and(|name| name == "tests") {
        return Vec::new();
    }
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => path.extension().filter(|&kind| kind == "rs").map(|_| path.into()).into_iter().collect(),
    }
}

/// `source` without its comment lines and its inline test modules, as rustfmt lays those out.
fn code(source: &str) -> String {
    let (mut code, mut lines) = (String::new(), source.lines().peekable());
    while let Some(line) = lines.next() {
        let opens_module = |next: &&str| next.starts_with("mod ") && next.ends_with('{');
        if line.starts_with("#[cfg(") && line.contains("test") && lines.peek().is_some_and(opens_module) {
            lines.find(|&line| line == "}");
        } else if !line.trim_start().starts_with("//") {
            code += line;
            code += "\n";
        }
    }
    code
}

/// The first name of each path that starts at the crate's root, in a module `depth` levels below it.
fn root_names(code: &str, depth: usize) -> BTreeSet<&str> {
    fn name(path: &str) -> &str {
        path.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
    }
    let mut names = BTreeSet::new();
    for root in ["crate::".into(), "super::".repeat(depth)] {
        for path in code.match_indices(&root).map(|(at, _)| &code[at + root.len()..]) {
            names.insert(name(path));
            let mut nesting = 0;
            for (at, c) in path.char_indices() {
                nesting += i32::from(c == '{') - i32::from(c == '}');
                if nesting <= 0 {
                    break;
                }
                if nesting == 1 && matches!(c, '{' | ',') {
                    names.insert(name(&path[at + 1..]));
                }
            }
        }
    }
    names.remove("");
    names
}

fn imports() -> Imports {
    let (root, mut imports) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Imports::new());
    for file in sources(&root) {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let modules: Vec<_> =
            relative.iter().map(|name| name.to_str().unwrap()).filter(|&name| name != "mod").collect();
        if matches!(modules[..], ["lib" | "main"]) {
            continue;
        }
        let imported = imports.entry(modules[0].into()).or_default();
        for name in root_names(&code(&fs::read_to_string(&file).unwrap()), modules.len()) {
            let module = EXPORTS.iter().find(|export| export.0 == name).map_or(name, |export| export.1);
            if module != modules[0] {
                imported.insert(module.into(), file.clone());
            }
        }
    }
    imports
}

fn violations(imports: &Imports) -> Vec<String> {
    let layer = |module: &str| LAYERS.iter().position(|layer| layer.contains(&module));
    let mut violations = Vec::new();
    for (module, imported) in imports {
        if layer(module).is_none() {
            violations.push(format!("{module} is in no layer"));
        }
        // An unknown module has `None`, which is less than any layer.
        for (other, file) in imported.iter().filter(|(other, _)| layer(other) < layer(module)) {
            violations.push(format!("{module} imports {other} in {}", file.display()));
        }
        let (mut reached, mut waiting) = (BTreeSet::new(), Vec::from_iter(imported.keys()));
        while let Some(next) = waiting.pop() {
            if reached.insert(next) {
                waiting.extend(imports.get(next).into_iter().flat_map(BTreeMap::keys));
            }
        }
        if reached.contains(module) {
            violations.push(format!("{module} is in a circle"));
        }
    }
    violations
}

#[test]
fn imports_run_one_way() {
    let imports = imports();
    assert!(imports["cli"].contains_key("input") && imports["find"].contains_key("error"));
    assert_eq!(violations(&imports), [""; 0]);
}

#[test]
fn every_form_of_import_is_read() {
    let source = "//! [`crate::cli`]\nuse crate::{\n    Error,\n    input::{self, ip},\n    store,\n};\n\
                  use super::near;\n#[cfg(test)]\nmod tests {\n    use crate::cli;\n}\n\
                  fn f() { super::super::dict::g(crate::simd::WIDTH) }\n";
    assert_eq!(Vec::from_iter(root_names(&code(source), 2)), ["Error", "dict", "input", "simd", "store"]);
}

#[test]
fn upward_imports_circles_and_unknown_modules_are_caught() {
    let check = |pairs: &[(&str, &str)]| {
        let import = |&(from, to): &(&str, &str)| (from.into(), [(to.into(), "a.rs".into())].into());
        violations(&pairs.iter().map(import).collect())
    };
    assert_eq!(check(&[("index", "input")]), ["index imports input in a.rs"]);
    assert_eq!(check(&[("find", "ip"), ("ip", "find")]), ["find is in a circle", "ip is in a circle"]);
    assert_eq!(
        check(&[("novel", "store"), ("find", "novel")]),
        ["find imports novel in a.rs", "novel is in no layer"]
    );
}
