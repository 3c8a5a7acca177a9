//! Searching and replacing records, against serde_json, csv and a naive search. Blocks are tiny in
//! tests, so quoted line ends and escapes straddle them, and the threads take turns.

use std::io::{self, Cursor};
use std::sync::Mutex;

use fastrand::Rng;
use serde_json::Value;

use super::*;
use crate::find::{Boundary, Semantics, Set};

const CHARACTERS: [char; 12] = ['a', 'a', 'a', 'b', 'b', 'é', '🦉', '"', '\\', '\n', ',', ' '];

fn word(random: &mut Rng, lengths: std::ops::Range<usize>) -> String {
    let nul = |random: &mut Rng| (random.u8(..) == 0).then_some('\0');
    (0..random.usize(lengths)).map(|_| nul(random).unwrap_or(CHARACTERS[random.usize(..12)])).collect()
}

/// A record as an oracle reads it: its line, its bytes, and its values with their paths, in which
/// slashes stand between the names.
struct Expected {
    line: u64,
    raw: String,
    values: Vec<(String, String)>,
}

/// A record's line, its text, and its matches as field, start and pattern.
type Selected = (u64, String, Vec<(String, u64, usize)>);

#[derive(Default)]
struct Collect(Vec<Selected>);

impl Sink for Collect {
    fn wants(&self) -> Wants {
        Wants::RecordsAndMatches
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        let text = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
        let describe = |found: Found| {
            assert_eq!(&found.value().unwrap()[found.start() as usize..found.end() as usize], found.text());
            (text(found.field().unwrap()), found.start(), found.pattern())
        };
        let mut matches: Vec<_> = record.matches().map(describe).collect();
        matches.sort();
        self.0.push((record.line(), text(record.text()), matches));
        Ok(())
    }
}

fn written_json(random: &mut Rng, depth: usize) -> String {
    let string = |random: &mut Rng, text: String| {
        let spell = |c: char| match random.bool() {
            true => c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect(),
            false => serde_json::to_string(&c).map(|quoted| quoted[1..quoted.len() - 1].to_owned()).unwrap(),
        };
        format!("\"{}\"", text.chars().map(spell).collect::<String>())
    };
    match random.usize(if depth == 0 {
        0..1
    } else if depth < 3 {
        0..7
    } else {
        2..7
    }) {
        0 => {
            let names: Vec<_> = ["x", "y", "x.y", "xy"].into_iter().filter(|_| random.bool()).collect();
            let member =
                |name: &str| format!("{}: {}", string(random, name.into()), written_json(random, depth + 1));
            format!("{{{}}}", names.into_iter().map(member).collect::<Vec<_>>().join(","))
        }
        1 => format!(
            "[ {}]",
            (0..random.usize(..3)).map(|_| written_json(random, depth + 1)).collect::<Vec<_>>().join(" ,")
        ),
        2 => random.choice(["null", "-1.5", "true"]).unwrap().into(),
        _ => {
            let text = word(random, 0..8);
            string(random, text)
        }
    }
}

fn strings(value: &Value, path: &str, out: &mut Vec<(String, String)>) {
    match value {
        Value::String(text) => out.push((path.into(), text.clone())),
        Value::Array(items) => items.iter().for_each(|item| strings(item, path, out)),
        Value::Object(members) => members
            .iter()
            .for_each(|(name, value)| strings(value, format!("{path}/{name}").trim_start_matches('/'), out)),
        _ => {}
    }
}

/// The records of a text, and the lines of the broken ones.
fn read(format: Format, text: &str) -> (Vec<Expected>, Vec<u64>) {
    let (mut records, mut broken) = (Vec::new(), Vec::new());
    if format == Format::Jsonl {
        for (line, raw) in (1..).zip(text.split('\n')).filter(|(_, raw)| !raw.trim().is_empty()) {
            let mut values = Vec::new();
            match serde_json::from_str(raw).map(|value| strings(&value, "", &mut values)) {
                Ok(()) => records.push(Expected { line, raw: raw.into(), values }),
                Err(_) => broken.push(line),
            }
        }
        return (records, broken);
    }
    let delimiter = text.bytes().find(|byte| b",;".contains(byte)).unwrap();
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).from_reader(text.as_bytes());
    let (names, mut row) = (reader.headers().unwrap().clone(), csv::StringRecord::new());
    while reader.read_record(&mut row).unwrap() {
        // The csv crate counts the LF of a CRLF to the next row.
        let after = |at: u64| at as usize + usize::from(text[at as usize..].starts_with('\n'));
        let (start, end) = (after(row.position().unwrap().byte()), after(reader.position().byte()));
        let values = names.iter().zip(&row).map(|(name, cell)| (name.into(), cell.into())).collect();
        let line = text[..start].matches('\n').count() as u64 + 1;
        records.push(Expected { line, raw: text[start..end - 1].into(), values });
    }
    (records, broken)
}

/// A text, and the fields to search, which its first record has.
fn generate(random: &mut Rng, format: Format) -> (String, &'static [&'static str]) {
    let fields = random.choice([&[][..], &["x"], &["x.y"], &["y", "x.y"], &["x", "x.y"]]).unwrap();
    if format == Format::Jsonl {
        let mut text = String::from("{\"x\":{\"y\":null},\"y\":1}\n");
        for _ in 0..random.usize(..60) {
            let line = written_json(random, 0);
            let cut = if random.u8(..20) == 0 { random.usize(..line.len()) } else { line.len() };
            text += &line[..line.floor_char_boundary(cut)];
            text += random.choice(["\n", "\n", "\r\n"]).unwrap();
        }
        return (text, fields);
    }
    let mut writer = csv::WriterBuilder::new();
    writer.delimiter(random.choice(*b",;").unwrap());
    writer.terminator(random.choice([csv::Terminator::CRLF, csv::Terminator::Any(b'\n')]).unwrap());
    writer.quote_style(random.choice([csv::QuoteStyle::Always, csv::QuoteStyle::Necessary]).unwrap());
    let mut writer = writer.from_writer(Vec::new());
    writer.write_record(["y", "x", "x.y"]).unwrap();
    (0..random.usize(..60))
        .for_each(|_| writer.write_record([8, 8, 120].map(|most| word(random, 0..most))).unwrap());
    (String::from_utf8(writer.into_inner().unwrap()).unwrap(), fields)
}

fn is_chosen(fields: &[&str], path: &str) -> bool {
    let mut enclosing = path.match_indices('/').map(|(at, _)| &path[..at]).chain([path]);
    fields.is_empty() || enclosing.any(|path| fields.contains(&&*path.replace('/', ".")))
}

#[test]
fn records_are_selected_as_the_oracles_read_them() {
    let mut selected = 0;
    for seed in 0..600 {
        let (random, format) = (&mut Rng::with_seed(seed), [Format::Jsonl, Format::Csv][seed as usize % 2]);
        let (text, fields) = generate(random, format);
        let mut patterns: Vec<_> = (0..random.usize(1..6)).map(|_| word(random, 1..4)).collect();
        patterns.extend((seed % 7 == 0).then(|| "\0".into()));
        patterns.sort();
        patterns.dedup();
        let (whole, invert) = (random.u8(..4) == 0, random.u8(..4) == 0);
        let occurrences = |(field, value): &(String, String)| {
            let places = (0..value.len()).flat_map(|start| (0..patterns.len()).map(move |id| (start, id)));
            let occurs = |&(start, id): &(usize, usize)| match whole {
                true => start == 0 && *value == patterns[id],
                false => value.as_bytes()[start..].starts_with(patterns[id].as_bytes()),
            };
            places
                .filter(occurs)
                .map(|(start, id)| (field.replace('/', "."), start as u64, id))
                .collect::<Vec<_>>()
        };
        let (records, broken) = read(format, &text);
        let expected = records.into_iter().filter_map(|Expected { line, raw, values }| {
            let chosen = values.iter().filter(|(path, _)| is_chosen(fields, path));
            let mut matches: Vec<_> = chosen.flat_map(occurrences).collect();
            matches.sort();
            (matches.is_empty() == invert).then(|| (line, raw, if invert { Vec::new() } else { matches }))
        });
        let expected: Vec<_> = expected.collect();

        let builder = Set::builder().boundary(if whole { Boundary::Line } else { Boundary::Anywhere });
        let (set, reported) =
            (builder.semantics(Semantics::Overlapping).build(&patterns).unwrap(), Mutex::new(Vec::new()));
        let searcher = Searcher::new(&set).invert(invert).threads(random.usize(1..4));
        let searcher = if fields.is_empty() || random.bool() { searcher.format(format) } else { searcher };
        let searcher = fields.iter().fold(searcher, |searcher, &field| searcher.field(field));
        let searcher =
            searcher.on_notice(|notice| reported.lock().unwrap().push(notice.error().unwrap().line()));
        let (mut collect, mut counts) = (Collect::default(), Counts::new());
        for sink in [&mut collect as &mut dyn Sink, &mut counts] {
            searcher.search_reader("text", Cursor::new(text.clone()), sink).unwrap();
            assert!(
                reported.lock().unwrap().drain(..).eq(broken.iter().map(|&line| Some(line))),
                "seed {seed}"
            );
        }
        assert_eq!(collect.0, expected, "seed {seed}: {patterns:?} in {fields:?} of {text}");
        assert_eq!(counts.total(), expected.len() as u64, "seed {seed}");
        selected += expected.len();
    }
    assert!(selected > 3000);
}

#[test]
fn replaced_values_read_back_and_other_records_keep_their_bytes() {
    let mut changed = 0;
    for seed in 0..400 {
        let (random, format) = (&mut Rng::with_seed(seed), [Format::Jsonl, Format::Csv][seed as usize % 2]);
        let (text, fields) = generate(random, format);
        let set = Set::new([word(random, 1..3), word(random, 1..4)]).unwrap();
        let replacements = [word(random, 0..4), word(random, 0..4)];
        let replacer = Replacer::new(&set, |id| replacements[id].as_bytes()).format(format).on_notice(|_| ());
        let (replacer, mut out) =
            (fields.iter().fold(replacer, |replacer, &field| replacer.field(field)), Vec::new());
        let errors = replacer.copy_reader("text", Cursor::new(text.clone()), &mut out).unwrap().errors();

        let ((before, broken), (after, still_broken)) =
            (read(format, &text), read(format, str::from_utf8(&out).unwrap()));
        assert_eq!(
            (before.len(), broken.len(), still_broken.len()),
            (after.len(), errors as usize, errors as usize)
        );
        for (old, new) in before.iter().zip(&after) {
            let mut expected = old.values.clone();
            let mut chosen: Vec<_> =
                expected.iter_mut().filter(|(path, _)| is_chosen(fields, path)).collect();
            let has_match = chosen.iter().any(|(_, value)| set.is_match(value));
            for (_, value) in &mut chosen {
                *value =
                    String::from_utf8(set.replace(&*value, |found| &replacements[found.pattern()])).unwrap();
            }
            assert_eq!(new.values, expected, "seed {seed}");
            assert!(has_match || new.raw == old.raw, "seed {seed}");
            changed += usize::from(has_match);
        }
    }
    assert!(changed > 2000);
}

#[test]
fn matches_too_many_to_hold_are_found_again_in_order() {
    let set = Set::new(["A", "AA"]).unwrap();
    let text = format!(">short\nAA\n>long\n{}>none\nC\n", "AAAAAAAAAA\n".repeat(20_000));
    let mut tally = Tally::new(&set);
    Searcher::new(&set).format(Format::Fasta).search_reader("genome", Cursor::new(text), &mut tally).unwrap();
    assert_eq!(tally.found().collect::<Vec<_>>(), [(0, 200_002), (1, 200_000)]);
}

#[test]
fn without_a_callback_the_first_error_comes_after_all_results() {
    let (set, mut counts) = (Set::new(["owl"]).unwrap(), Counts::new());
    let searcher = Searcher::new(&set).format(Format::Jsonl);
    let error = searcher.search_reader("log", &b"\"owl\"\n{\n[\n\"owl\""[..], &mut counts).unwrap_err();
    assert_eq!((error.path(), error.line(), counts.total()), (Some("log".as_ref()), Some(2), 2));
}
