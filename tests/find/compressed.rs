//! Compressed files of many blocks, written and read with any number of threads. Python's codecs are the oracle.

use crate::common::Sandbox;

const TEXT: &str = "seq -f 'line %g of a text that fills several blocks' 60000 > text";

#[test]
fn outputs_are_the_same_for_any_threads_and_other_programs_read_them() {
    let sandbox = Sandbox::new();
    sandbox.sh(TEXT).prints("");
    for (suffix, level, module) in
        [("gz", 6, "gzip"), ("bgz", 6, "gzip"), ("bz2", 2, "bz2"), ("xz", 0, "lzma"), ("zst", 3, "")]
    {
        let script = format!(
            "for j in 1 3; do strawl find -j$j line text --level {level} --output $j.{suffix}; done; cmp 1.{suffix} 3.{suffix}
            for j in 1 3; do strawl find -j$j line 1.{suffix} | cmp - text; done"
        );
        sandbox.sh(&script).prints("");
        if !module.is_empty() {
            let read =
                format!("import {module}, sys; sys.stdout.buffer.write({module}.open('1.{suffix}').read())");
            sandbox.sh(&format!("python3 -c \"{read}\" | cmp - text")).prints("");
        }
    }
}

#[test]
fn the_blocks_of_other_programs_are_read_and_their_damage_comes_after_the_text_before_it() {
    let sandbox = Sandbox::new();
    let pack = "import bz2; open('text.bz2', 'wb').write(bz2.compress(open('text', 'rb').read(), 1))";
    sandbox
        .sh(&format!("{TEXT}; python3 -c \"{pack}\"; strawl find -j3 line text.bz2 | cmp - text"))
        .prints("");
    let [alone, together] = [1, 3].map(|threads| {
        sandbox.sh(&format!("head -c -9000 text.bz2 > cut.bz2; strawl find -cj{threads} line cut.bz2"))
    });
    assert!(
        alone.status == 2
            && alone.stderr.contains("truncated")
            && alone.text().trim().parse::<u32>().unwrap() > 30_000
    );
    assert_eq!(alone, together);
}

#[test]
fn a_level_is_one_of_its_format() {
    let sandbox = Sandbox::new();
    let sizes = "for level in 1 9; do strawl find line text --level $level --output $level.gz; done; [ $(wc -c < 1.gz) -gt $(wc -c < 9.gz) ]";
    sandbox.sh(&format!("{TEXT}; {sizes}")).prints("");
    sandbox
        .sh("strawl find line text --level 10 --output x.gz")
        .fails(&["x.gz: --level is from 0 to 9 for gzip"]);
    sandbox.sh("strawl find line text --level 1 --output x.txt").fails(&["--level", "--output"]);

    let dedup = "strawl dedup -q --min-len 1000";
    let sizes = format!(
        "for level in 0 9; do {dedup} --level $level -o d$level.gz text; {dedup} --level $level -o d$level/ 9.gz; done
        [ $(wc -c < d0.gz) -gt $(wc -c < d9.gz) ] && [ $(wc -c < d0/9.gz) -gt $(wc -c < d9/9.gz) ]"
    );
    sandbox.sh(&sizes).prints("");
    sandbox.sh(&format!("{dedup} --level 10 -o x.gz text")).fails(&["--level is from 0 to 9 for gzip"]);
    sandbox.sh(&format!("{dedup} --level 1 text")).fails(&["--level", "--output"]);
}
