use std::fs;

use strawl::index::Index;

use crate::common::Sandbox;

/// A folder with the index `ix` of the lines `text`.
fn indexed(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("text", text).sh("strawl index build --docs line -o ix text").prints("");
    sandbox
}

#[test]
fn count() {
    let sandbox = indexed("a\tbzzz\nzab\n");
    sandbox.sh("strawl index count ix zz $'a\\tb' zzzz").prints("2\tzz\n1\ta\\tb\n0\tzzzz\n");
    sandbox.sh("printf 'z\\r\\n\\r\\nab' | strawl index count ix").prints("4\tz\n1\tab\n");
    sandbox
        .sh("strawl index count ix --json -f <(echo b) z")
        .prints("{\"count\":4,\"query\":\"z\"}\n{\"count\":2,\"query\":\"b\"}\n");
    sandbox.sh("strawl index count ix q").ends(1, "0\tq\n", &[]);
    sandbox.sh("strawl index count ix ''").fails(&["empty"]);
    sandbox.sh("strawl index count text z").fails(&["text", "not a saved strawl file"]);
}

#[test]
fn locate() {
    let sandbox = indexed("été chaud\n\nun thé\n");
    sandbox.sh("strawl index locate ix é --limit 2").prints("0\t0\n0\t3\n");
    sandbox.sh("strawl index locate ix ch --context 2").prints("0\t6\t chau\n");
    sandbox.sh("strawl index locate ix th --context 1 --json").prints(concat!(
        r#"{"doc":2,"path":"text","line":3,"name":null,"offset":3,"context":" th","context_offset":2}"#,
        "\n"
    ));
    sandbox.sh("strawl index locate ix chaudun").ends(1, "", &[]);
}

#[test]
fn repeats_and_overlap() {
    let sandbox = indexed("xabcdy\nabcd\nbcz\n");
    sandbox.sh("strawl index repeats ix --min-len 2").prints("4\t2\tabcd\n2\t3\tbc\n");
    sandbox.sh("strawl index repeats ix --min-len 2 --limit 1").prints("4\t2\tabcd\n");
    sandbox.sh("strawl index repeats ix --min-len 5").ends(1, "", &[]);
    sandbox.sh("strawl index repeats ix --min-len 0").fails(&["at least 1"]);
    sandbox.sh("printf -- '-abcz-' | strawl index overlap ix --min-len 3 --json").prints(concat!(
        r#"{"doc":0,"path":"(standard input)","line":null,"name":null,"covered":4,"length":6,"spans":["#,
        r#"{"start":1,"end":4,"doc":0,"path":"text","line":1,"name":null,"offset":1},"#,
        r#"{"start":2,"end":5,"doc":2,"path":"text","line":3,"name":null,"offset":0}]}"#,
        "\n"
    ));
    sandbox.sh("printf abz | strawl index overlap ix --min-len 3").ends(1, "0\t0\t3\n", &[]);
}

#[test]
fn the_largest_numbers_are_ordinary() {
    let sandbox = indexed("abab\n");
    let run = |command: &str| sandbox.sh(&command.replace('N', &u64::MAX.to_string()));
    run("strawl index locate ix ba --limit N --context N").prints("0\t1\tabab\n");
    run("strawl index repeats ix --min-len N --limit N --memory N").ends(1, "", &[]);
    run("strawl index overlap ix --min-len N text").ends(1, "0\t0\t5\n", &["shorter than --min-len"]);
    run("strawl dedup -q --min-len N --memory N -j N text").prints("abab\n");
    run("strawl index build -o ix --memory N -j N text").prints("");
}

#[test]
fn answers_depend_on_neither_memory_nor_threads_nor_files() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = b"seed".to_vec();
    while text.len() < 300_000 {
        let from = random.usize(..text.len());
        text.extend_from_within(from..text.len().min(from + random.usize(..3000)));
        text.extend((0..random.usize(..900)).map(|_| random.choice(*b"abcd \xFF").unwrap()));
    }
    let sandbox = Sandbox::new();
    sandbox.write("a", &text[..200_000]).write("b", &text[200_000..]).write("items", &text[150_000..250_000]);
    let builds = "set -e; mkdir parts; touch parts/_SUCCESS
        strawl index build --raw -o whole a b; strawl index build --raw -o tiny --memory 20K a b
        strawl index build --raw -o parts/0 a; strawl index build --raw -o parts/1 --memory 100K b";
    let built = sandbox.sh(builds);
    assert_eq!((built.status, built.stderr.lines().count()), (0, 2));
    assert!(
        built.stderr.contains("--memory is 20000 bytes, but the work may need 24 MB"),
        "{}",
        built.stderr
    );
    assert!(shards(&Index::open(sandbox.path("tiny")).unwrap()) > 100);
    let answers = |index: &str, settings: &str| {
        let run = sandbox.sh(&format!(
            "set -e; strawl index count {index} a abc $'a\\xFF'; strawl index locate {index} 'ab c' --json
            strawl index repeats {index} --min-len 40 --json {settings}
            strawl index overlap {index} --min-len 30 --json --raw items; strawl dedup -q --raw --min-len 25 a b {settings}"
        ));
        assert!(
            run.status == 0 && run.stderr.lines().all(|line| line.contains("--memory is")),
            "{}",
            run.stderr
        );
        run.stdout
    };
    let expected = answers("whole", "");
    assert!(answers("tiny", "--memory 1 -j1") == expected);
    assert!(answers("parts", "-j3") == expected);
    assert!(answers("parts/0 --also parts/1", "--memory 1M") == expected);
}

fn shards(index: &Index) -> usize {
    let shown = format!("{index:?}");
    shown.split("shards: ").nth(1).and_then(|rest| rest.split(',').next()?.parse().ok()).unwrap()
}

#[test]
fn the_first_format_still_opens() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/saved/index-v1.strawl");
    let index = Index::open(path).unwrap();
    index.verify().unwrap();
    assert_eq!((index.len(), index.text_len(), shards(&index)), (5, 1466, 2));
    assert_eq!([&b"Moon"[..], b"ab", b"\xFFa", b".\xFF"].map(|query| index.count(query)), [2, 550, 1, 0]);
    let quiz = index.document(1).unwrap();
    assert_eq!(
        (quiz.path(), quiz.line(), quiz.name()),
        (Some(&b"crawl.jsonl"[..]), Some(2), Some(&b"quiz"[..]))
    );
    assert_eq!(index.repeats(20).limit(1).find_iter().unwrap().next().unwrap().text().len(), 1098);
    assert_eq!(index.to_bytes().unwrap(), fs::read(path).unwrap());
}

/// A run of n equal bytes has n - 1 repeats, each inside the next, which would take 72n bytes.
#[cfg(target_os = "linux")]
#[test]
fn repeats_keep_their_answers_within_the_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("run", vec![b'a'; 1_500_000]);
    sandbox.sh("strawl index build -o ix run").prints("");
    sandbox
        .sh("ulimit -d 40000; strawl index repeats ix --min-len 1 --memory 24M -j1 | head -2 | cut -f1,2")
        .prints("1499999\t2\n1499998\t3\n");
}
