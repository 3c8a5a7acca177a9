//! What a programmer expects in a source tree: ignore files, types, columns, and a rename with a preview.

use crate::common::Sandbox;

fn tree() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(".gitignore", "target/\n*.log\n!kept.log\n").write(".git/index", b"\0\xFFget_user\0");
    for name in ["a.rs", "b.py", ".hidden", "target/c.rs", "d.log", "kept.log"] {
        sandbox.write(name, "x = get_user(get_user)\n");
    }
    sandbox
}

#[test]
fn ignore_files_and_types_choose_files_only_if_asked_for() {
    let sandbox = tree();
    sandbox.sh("strawl find -rl get_user | wc -l").prints("7\n");
    sandbox.sh("strawl find -rl --gitignore get_user").prints(".hidden\na.rs\nb.py\nkept.log\n");
    sandbox
        .sh("strawl find -rl -t rust get_user; strawl find -l -t rust get_user b.py")
        .prints("a.rs\ntarget/c.rs\nb.py\n");
    sandbox.sh("strawl find -r -t rsut get_user").fails(&["rsut"]);
}

#[test]
fn an_editor_gets_columns_and_no_long_lines() {
    let sandbox = tree();
    sandbox
        .sh("strawl find --vimgrep get_user a.rs")
        .prints("a.rs:1:5:x = get_user(get_user)\na.rs:1:14:x = get_user(get_user)\n");
    sandbox
        .sh("strawl find -nM21 x a.rs; strawl find -M22 x a.rs")
        .prints("1:[Omitted long matching line]\nx = get_user(get_user)\n");
    sandbox
        .sh("strawl find --version; strawl find -V")
        .prints(&format!("strawl {}\n", env!("CARGO_PKG_VERSION")).repeat(2));
}

#[test]
fn a_rename_skips_binary_files_with_a_count() {
    let sandbox = tree();
    let renamed = sandbox.sh("strawl replace -r -e get_user --with fetch --in-place --stats; cat a.rs");
    renamed.ends(
        0,
        "x = fetch(fetch)\n",
        &[".git/index: a binary file with a match is left as it is", "12 replacements in 6 files"],
    );
    assert_eq!(sandbox.read(".git/index"), b"\0\xFFget_user\0");
}

#[test]
fn a_diff_makes_the_changes_that_a_rewrite_would() {
    let mut random = fastrand::Rng::with_seed(4);
    let sandbox = Sandbox::new();
    for number in 0..40 {
        let lines = if number == 0 { 60_000 } else { random.usize(..30) };
        let text: String = (0..lines)
            .map(|_| ["old\n", "an old one\r\n", "old"].get(random.usize(..14)).copied().unwrap_or("same\n"))
            .collect();
        sandbox.write(&format!("tree/file {number}"), text);
    }
    for table in ["old,newer", "old,\"two\nlines\"", "\"old\nsame\",one"] {
        let script = "rm -rf a b; cp -r tree a; cp -r tree b; strawl replace -r --table t.csv --in-place a
            strawl replace -r --table t.csv --diff b > patch; diff -r tree b && patch -s --binary -F0 -p0 < patch && diff -r a b";
        sandbox.write("t.csv", format!("from,to\n{table}\n")).sh(script).prints("");
    }
    let small = sandbox.sh("printf 'a\\nold' > f; strawl replace -e old --with new --diff f");
    small.prints("--- f\n+++ f\n@@ -1,2 +1,2 @@\n a\n-old\n\\ No newline at end of file\n+new\n\\ No newline at end of file\n");
    sandbox.sh("gzip f; strawl replace -e old --with new --diff f.gz").fails(&["f.gz", "not plain text"]);
}
