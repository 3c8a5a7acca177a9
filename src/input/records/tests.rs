//! The grammars against serde_json and csv, and blocks against reading a text whole.

use fastrand::Rng;

use super::block::{Block, FaultKind, widened};
use super::blocks::{BlockText, Blocks};
use super::layout::{Layout, Syntax};
use super::spelling::RawOffsets;
use super::table::scan::{Columns, whole_len_at};
use super::table::split::{Dialect, Habits, Quoting};
use crate::input::limits::MAX_DEPTH;
use crate::input::source::buffered::cut_reads;
use crate::simd::Level;

fn layout(syntax: Syntax) -> Layout {
    Layout { syntax, terminator: b'\n', fields: Vec::new() }
}

fn table(delimiter: u8, quoting: Quoting, width: Option<usize>) -> Layout {
    let dialect = Dialect {
        delimiter: Some(delimiter),
        quoting,
        spaced: false,
        habits: Habits::default(),
        width,
        cr_is_text: false,
    };
    layout(Syntax::Table(Columns { dialect, names: Vec::new(), chosen: None }))
}

/// Each record as `LINE:VALUE|VALUE`, and each broken one as `LINE!CAUSE`.
fn shown(block: &Block, first_line: u32) -> Vec<String> {
    let records = block.records.iter().map(|record| {
        let values =
            block.values_of(record).iter().map(|value| String::from_utf8_lossy(block.text_of(value)));
        (record.line, format!(":{}", values.collect::<Vec<_>>().join("|")))
    });
    let faults = block.faults.iter().filter_map(|fault| match &fault.kind {
        FaultKind::Broken(error) => Some((fault.line, format!("!{error}"))),
        _ => None,
    });
    let mut all: Vec<_> = records.chain(faults).collect();
    all.sort();
    all.into_iter().map(|(line, what)| format!("{}{what}", first_line + line)).collect()
}

fn parsed(layout: &Layout, text: &[u8]) -> Block {
    let mut block = Block::default();
    layout.parse(text, text.len(), &mut block);
    block
}

/// Calls `check` with every string of up to `longest` of these pieces.
fn for_all(pieces: &[&str], longest: u32, mut check: impl FnMut(&str)) {
    for len in 0..=longest {
        for number in 0..pieces.len().pow(len) {
            check(
                &(0..len).map(|at| pieces[number / pieces.len().pow(at) % pieces.len()]).collect::<String>(),
            );
        }
    }
}

fn jumble(random: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..random.usize(..most)).map(|_| pieces[random.usize(..pieces.len())]).collect()
}

#[test]
fn json_is_valid_exactly_where_serde_json_says_so() {
    let jsonl = layout(Syntax::Jsonl);
    let mut check = |line: &str| {
        let valid = serde_json::from_str::<serde::de::IgnoredAny>(line).is_ok();
        assert_eq!(parsed(&jsonl, line.as_bytes()).records.len(), usize::from(valid), "{line}");
    };
    for_all(&["{", "}", "[", "]", ",", ":", "\"a\"", "1", " "], 5, &mut check);
    for_all(&["-", "+", "0", "7", ".", "e", "null", "tru"], 5, &mut check);
    for_all(&["\"", "\\", "u00e9", "u0", "n", "x", "\t"], 5, &mut check);
    check(r#"{"a":{"b":[1,{"c":null}],"d":true},"e":[]}"#);
}

#[test]
fn a_json_record_is_read_alike_after_any_others() {
    let deep = ["[".repeat(MAX_DEPTH), "]".repeat(MAX_DEPTH)].concat();
    let names = [r#""a":"#, r#""a": "#, r#""\u0061" :"#, r#""b":"#, r#""a.b":"#, r#""ab":"#, r#""a""#];
    let values =
        ["1", " 23", r#""x""#, "null", r#"{"b":"y","a":4}"#, r#"["z"]"#, "", &deep, &deep[1..deep.len() - 1]];
    let (random, mut good) = (&mut Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let fields = random.choice([&[][..], &["a"], &["a.b"], &["b", "a.a"]]).unwrap();
        let jsonl =
            Layout { fields: fields.iter().map(ToString::to_string).collect(), ..layout(Syntax::Jsonl) };
        let usual = [(); 4].map(|()| random.choice(names).unwrap());
        let (mut text, mut expected, mut present) = (String::new(), Vec::new(), vec![false; fields.len()]);
        for number in 0..6 {
            let members = Vec::from_iter(usual[..random.usize(..=4)].iter().map(|&name| {
                let name = if random.u8(..8) == 0 { random.choice(names).unwrap() } else { name };
                [name, random.choice(values).unwrap()].concat()
            }));
            let line = format!(
                "{{{}{}\n",
                members.join(","),
                random.choice(["}", "}", "}", " }", ",}", ""]).unwrap()
            );
            let alone = parsed(&jsonl, line.as_bytes());
            present.iter_mut().zip(&alone.present).for_each(|(any, own)| *any |= own);
            expected.extend(shown(&alone, number));
            text += &line;
        }
        let block = parsed(&jsonl, text.as_bytes());
        assert_eq!((shown(&block, 0), &block.present), (expected, &present), "{text}");
        good += block.values.len();
    }
    assert!(good > 1000, "{good}");
}

#[test]
fn a_value_of_any_length_holds_nothing_of_what_follows() {
    let (jsonl, csv, after) = (layout(Syntax::Jsonl), table(b',', Quoting::Strict, None), "z".repeat(200));
    for value in (0..300).map(|len| "a".repeat(len)) {
        let expected = [format!("0:{value}|{value}\"{value}|{after}")];
        let json = format!(r#"["{value}","{value}\"{value}","{after}"]"#);
        assert_eq!(shown(&parsed(&jsonl, json.as_bytes()), 0), expected);
        let row = format!(r#""{value}","{value}""{value}",{after}"#);
        assert_eq!(shown(&parsed(&csv, row.as_bytes()), 0), expected);
    }
}

#[test]
fn json_strings_decode_as_in_serde_json_and_map_back() {
    let (jsonl, random) = (layout(Syntax::Jsonl), &mut Rng::with_seed(1));
    let pieces =
        ["a", "sixteen letters.", "é", r"\n", r"\\", r#"\""#, r"\/", r"\u00E9", r"\u0000", r"\ud83e\udd89"];
    for _ in 0..2000 {
        let raw = jumble(random, &pieces, 12);
        let decoded = |raw: &str| serde_json::from_str::<String>(&format!("\"{raw}\"")).unwrap();
        let (text, block) = (decoded(&raw), parsed(&jsonl, format!("\"{raw}\"").as_bytes()));
        assert_eq!(block.text_of(&block.values[0]), text.as_bytes());
        let mut offsets = RawOffsets::default();
        offsets.fill(block.values[0].spelling, raw.as_bytes());
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let end = text.floor_char_boundary(random.usize(start..=text.len()));
        let (place, exact) = offsets.of(start..end);
        assert!(
            exact
                && decoded(&raw[..place.start]) == text[..start]
                && decoded(&raw[place]) == text[start..end]
        );
    }
    assert_eq!(
        shown(&parsed(&jsonl, br#"["\ud83e!\udd89\ud83e\u0041"]"#), 1),
        ["1:\u{FFFD}!\u{FFFD}\u{FFFD}A"]
    );
}

#[test]
fn rows_without_a_flaw_split_as_in_the_csv_crate() {
    let (strict, mut compared) = (table(b',', Quoting::Strict, None), 0);
    for_all(&["a", ",", "\"", "\n", "\r"], 7, |text| {
        let block = parsed(&strict, text.as_bytes());
        if block.faults.is_empty() {
            let mut reader =
                csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
            let rows: Vec<_> = reader.byte_records().map(Result::unwrap).collect();
            assert_eq!(block.records.len(), rows.len(), "{text:?}");
            for (record, row) in block.records.iter().zip(&rows) {
                assert!(block.values_of(record).iter().map(|value| block.text_of(value)).eq(row), "{text:?}");
            }
            compared += 1;
        }
    });
    assert!(compared > 50_000);
}

#[test]
fn a_broken_record_loses_no_other() {
    let (strict, lenient) = (table(b',', Quoting::Strict, Some(2)), table(b'\t', Quoting::Lenient, Some(2)));
    let (jsonl, fasta, fastq) = (layout(Syntax::Jsonl), layout(Syntax::Fasta), layout(Syntax::Fastq));
    let cases: &[(&Layout, &str, &[&str])] = &[
        (&strict, "1,\"a\n2,b\n3,\"c\"\n", &["1!a quote opens here and is never closed", "2:2|b", "3:3|c"]),
        (&strict, "\"a\nb\",\"c\n3,d", &["1!a quote opens", "3:3|d"]),
        (&strict, "1,\"a\"b\r2,5\" nail\r\n\n3, \"c\" ", &["1!text follows", "2:2|5\" nail", "4:3|c"]),
        (&lenient, "1\t\"a\n2\tb\"\n3\t\"c\nd\te\tf\"\n", &["1:1|\"a", "2:2|b\"", "3:3|c\nd\te\tf"]),
        (&lenient, "1\t\"a\" b\n", &["1:1|\"a\" b"]),
        (
            &jsonl,
            "{\"a\":\"x\n\n\u{FEFF}[\"y\"]\r\n\"z\" 1",
            &["1!not valid JSON: EOF", "3:y", "4!not valid JSON: trailing"],
        ),
        (
            &fasta,
            "; note\nAC\n>a\nAC\r\n;no\nG T\n\u{FEFF}>b\n>c\n>>",
            &["2!a FASTA", "3:ACGT", "7:", "8:", "9:"],
        ),
        (&fastq, "@a\nAC\n+\n@@\n\n@b\nA\nC\n+b\n+\n@\n@c\n\n+\n\n", &["1:AC", "6:AC", "12:"]),
        (&fastq, "@a\nACGT\nAC\n+\nIIIIII\n@b\nACGTA\n+\nII\n@I\nI\n", &["1:ACGTAC", "6:ACGTA"]),
        (&fasta, "# note\n>a\nAC", &["2:AC"]),
        (&jsonl, "[NaN,-Infinity,\"x\"]\n[Nan]", &["1:x", "2!not valid"]),
        (&fastq, "@a x\nAC\n+\n@\n@b\nG\n+\nI", &["1!the read 'a' has 2 bases, but 1", "5:G"]),
        (
            &fastq,
            "@a\nACG\n+\n@b\nG\n+\nI\n@c\nT\n@d\nT\n",
            &["1!the read 'a' is cut", "4:G", "8!the read 'c'", "10!the read 'd'"],
        ),
    ];
    for (layout, text, expected) in cases {
        let found = shown(&parsed(layout, text.as_bytes()), 1);
        let agrees = |(found, expected): (&String, &&str)| {
            found == expected || expected.contains('!') && found.starts_with(expected)
        };
        assert!(
            found.len() == expected.len() && found.iter().zip(*expected).all(agrees),
            "{text:?}: {found:?}"
        );
    }
}

#[test]
fn the_whole_rows_are_those_that_splitting_finds() {
    let random = &mut Rng::with_seed(2);
    let well_formed = ["a,", "\"b\nc\",", "\"\"\"\",", "\"d\"\n", "\r\n", "eighteen letters..\n", "\"\"\r"];
    for round in 0..3000 {
        let mut text = jumble(random, &well_formed, 80);
        (0..round % 3)
            .for_each(|_| text.insert(random.usize(..=text.len()), random.choice(['"', ' ']).unwrap()));
        let text = &text.as_bytes()[..random.usize(..=text.len())];
        let quoting = if round % 5 == 0 { Quoting::Lenient } else { Quoting::Strict };
        let (dialect, mut expected) = (
            Dialect {
                delimiter: Some(b','),
                quoting,
                spaced: false,
                habits: Habits::default(),
                width: None,
                cr_is_text: false,
            },
            0,
        );
        while let Some(row) = dialect.split(&text[expected..], false, &mut Vec::new()) {
            expected += row.len;
        }
        for level in Level::all() {
            assert_eq!(whole_len_at(&dialect, text, level), expected, "{}", text.escape_ascii());
        }
    }
}

#[test]
fn blocks_give_what_the_whole_text_does() {
    let long = "x".repeat(300);
    let formats: [(Layout, &[&str]); 5] = [
        (layout(Syntax::Jsonl), &["{\"a\":\"b\\u00e9\"}\n", "[\"", "\"]\n", "\\n", "\n", "\r", &long]),
        (table(b',', Quoting::Strict, Some(2)), &["a,b\n", "\"c\nd\",", "\"", ",", "\n", "\r", " ", &long]),
        (table(b'\t', Quoting::Lenient, Some(2)), &["a\tb\n", "\"c\nd\"\t", "\"", "\t", "\n", "\r", &long]),
        (layout(Syntax::Fasta), &[">a\n", "AC\n", "\n", ">", ";", "\u{FEFF}", &long]),
        (layout(Syntax::Fastq), &["@a\nAC\n+\n@I\n", "@b\nA\n+\nI\n", "@", "+\n", "A", "\n", &long]),
    ];
    let random = &mut Rng::with_seed(3);
    for (layout, pieces) in formats.iter().cycle().take(3000) {
        let text = jumble(random, pieces, 40);
        cut_reads(random.choice([0, 1, 7, 100]).unwrap());
        let (mut reader, mut blocks, mut buffer) = (text.as_bytes(), Blocks::default(), BlockText::default());
        let (mut found, mut bytes, mut line, mut block) = (Vec::new(), Vec::new(), 1, Block::default());
        loop {
            let end = blocks.next(&mut reader, layout, &mut buffer);
            buffer.parse(layout, &mut block);
            assert!(block.records.iter().all(|record| widened(&record.raw).end <= buffer.records().len()));
            found.extend(shown(&block, line));
            bytes.extend_from_slice(buffer.records());
            line += block.lines;
            if end.map(Result::unwrap).is_some() {
                break;
            }
        }
        assert_eq!(bytes, text.as_bytes());
        assert_eq!(found, shown(&parsed(layout, text.as_bytes()), 1), "{text:?}");
    }
    cut_reads(0);
}

/// The records and faults of a text that is read in blocks, as [`shown`] gives them.
fn streamed(layout: &Layout, mut text: &[u8]) -> Vec<String> {
    let mut blocks = Blocks::default();
    let mut buffer = BlockText::default();
    let mut block = Block::default();
    let mut found = Vec::new();
    let mut line = 1;
    let mut unread = text;
    loop {
        let end = blocks.next(&mut text, layout, &mut buffer);
        buffer.parse(layout, &mut block);
        unread = unread.strip_prefix(buffer.records()).expect("the blocks add up to the text");
        found.extend(shown(&block, line));
        line += block.lines;
        if end.map(Result::unwrap).is_some() {
            assert!(unread.is_empty());
            found.sort();
            return found;
        }
    }
}

fn json(each: Option<&str>) -> Layout {
    layout(Syntax::Json { each: each.map(Into::into) })
}

#[test]
fn json_in_any_layout_has_its_records() {
    let cases: &[(Option<&str>, &str, &[&str])] = &[
        (None, "[\n {\"a\": \"x\"},\n [\"y\",\n\"z\"], 7]{\"a\":\"w\"}", &["2:x", "3:y|z", "4:", "4:w"]),
        (None, "# note\n\x1E{\"a\":\"x\"}\r\n\u{FEFF}\"y\"", &["2:x", "3:y"]),
        (
            Some("a.b"),
            r#"{"b":["no"],"a":[{"b":["x","y"]},{"c":{"b":["no"]},"b":{"k":"z"}}],"a.b":["w"]}"#,
            &["1:w", "1:x", "1:y", "1:z"],
        ),
        (None, "```json\n[\n  // note\n  \"x\"]\n```", &["4:x"]),
        (Some("a"), "{\"a\":null}{\"a\":[]}", &[]),
        (Some("a"), "{\"b\":[\"x\"]}", &["1!the JSON has no array at 'a'"]),
        (None, "[\"x\",\n", &["1:x", "2!not valid JSON: the text ends where ']' is due"]),
        // A broken record loses no other.
        (None, "[{\"a\":oops,\"b\":[\"]\"]},{\"a\":\"x\"}]", &["1!not valid", "1:x"]),
        (
            None,
            "{\"a\":\"cut\n{\"a\":\"x\"}\n{\"a\":\n{\"a\":\"y\"}\n{\"a\":\"z\"}",
            &["1!not", "2:x", "3!not", "4:y", "5:z"],
        ),
        (None, "[\n  {\n    \"a\": \"x\"\n  ,\n  {\n    \"a\": \"y\"\n  }\n]", &["4!not", "5:y"]),
        (None, "plain text\n}\n\"x\"", &["1!not", "2!not", "3:x"]),
    ];
    for (each, text, expected) in cases {
        let found = streamed(&json(*each), text.as_bytes());
        let agrees = |(found, expected): (&String, &&str)| {
            found == expected || expected.contains('!') && found.starts_with(expected)
        };
        assert!(
            found.len() == expected.len() && found.iter().zip(*expected).all(agrees),
            "{text:?}: {found:?}"
        );
    }
}

fn random_json(random: &mut Rng, depth: usize) -> serde_json::Value {
    let count = random.usize(..4);
    match random.usize(..if depth == 0 { 3 } else { 6 }) {
        0 => random.u32(..).into(),
        1 | 2 => {
            jumble(random, &["a", " ", "\"", "\\", "]", "{", "é", "\n", "a longer piece of text"], 9).into()
        }
        3 => (0..count).map(|_| random_json(random, depth - 1)).collect(),
        _ => (0..count).map(|index| (format!("k {index}"), random_json(random, depth - 1))).collect(),
    }
}

#[test]
fn a_json_document_gives_what_its_records_do_as_json_lines() {
    let random = &mut Rng::with_seed(4);
    for round in 0..1000 {
        let records: Vec<_> = (0..random.usize(..12)).map(|_| random_json(random, 3)).collect();
        let document =
            serde_json::json!({ "a": random_json(random, 3), "all": records, "z": random_json(random, 2) });
        let text = if round % 2 == 0 { format!("{document:#}") } else { document.to_string() };
        let jsonl: String = records.iter().map(|record| format!("{record}\n")).collect();
        let expected = parsed(&layout(Syntax::Jsonl), jsonl.as_bytes());

        cut_reads(random.choice([0, 1, 7, 100]).unwrap());
        let layout = json(Some("all"));
        let mut reader = text.as_bytes();
        let (mut blocks, mut buffer, mut block) = (Blocks::default(), BlockText::default(), Block::default());
        let (mut kept, mut printed) = (Block::default(), Vec::new());
        let mut end = None;
        while end.is_none() {
            end = blocks.next(&mut reader, &layout, &mut buffer).map(Result::unwrap);
            buffer.parse(&layout, &mut block);
            assert!(block.faults.is_empty(), "{text}");
            for index in 0..block.records.len() {
                buffer.copy_record((&layout, &block, index), true, true, (&mut kept, &mut printed));
                printed.push(b'\n');
            }
        }
        let places = |block: &Block| Vec::from_iter(block.values.iter().map(|value| value.raw.clone()));
        assert_eq!(String::from_utf8(printed).unwrap(), jsonl);
        assert_eq!((places(&kept), &kept.text), (places(&expected), &expected.text));
    }
    cut_reads(0);
}

#[test]
fn broken_json_is_read_alike_however_it_arrives() {
    let long = "x".repeat(300);
    let pieces = [
        "{\"a\":",
        "[",
        "]",
        "}",
        "{",
        ",",
        ":",
        "\"b\"",
        "\"",
        "\\",
        "12",
        "tru",
        "e",
        "\n",
        " ",
        "#",
        "\u{FEFF}",
        "{\"a\":[\"c\"]}\n",
        &long,
    ];
    let random = &mut Rng::with_seed(5);
    for round in 0..6000 {
        let text = jumble(random, &pieces, 30);
        let layout = json((round % 2 == 0).then_some("a"));
        cut_reads(0);
        let whole = streamed(&layout, text.as_bytes());
        cut_reads(random.choice([1, 7]).unwrap());
        assert_eq!(streamed(&layout, text.as_bytes()), whole, "{text:?}");
    }
    cut_reads(0);
}
