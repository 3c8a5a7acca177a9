//! Files of other writers, and rows that are written and read again.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use super::Writer;
use crate::Result;
use crate::input::records::block::{Block, widened};
use crate::input::records::blocks::BlockText;
use crate::input::records::format::Format;
use crate::input::records::preamble::Preamble;
use crate::input::records::reader::{Item, Reader};
use crate::input::records::request::Request;

const WRITERS: [&str; 4] = ["pyarrow", "int96", "polars", "duckdb"];

const ROWS: [&str; 3] = [
    r#"{"id":1,"text":"a \"café\" owl","tags":["x",null,"y"],"chat":[{"role":"user","words":["hi","owl"]},{"role":"bot","words":[]}],"about":{"score":0.5,"ok":true},"day":"2024-02-29","time":"1969-12-31T23:59:59.500","price":-0.05,"big":18446744073709551615,"blob":"/wA="}"#,
    r#"{"id":2,"text":null,"tags":[],"chat":null,"about":null,"day":null,"time":null,"price":12.30,"big":0,"blob":"owl"}"#,
    r#"{"id":3,"text":"an owl","tags":null,"chat":[null],"about":{"score":"NaN","ok":null},"day":null,"time":null,"price":null,"big":null,"blob":null}"#,
];

fn saved(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/parquet/{name}.parquet", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn file_with(bytes: &[u8]) -> File {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    file
}

fn reader(bytes: &[u8]) -> Result<Reader> {
    Reader::of_parquet(file_with(bytes), Path::new("p"), &Request::of(Format::Parquet, &[]), true)
}

fn printed(bytes: &[u8]) -> Result<Vec<String>> {
    let mut rows = Vec::new();
    reader(bytes)?.for_each(|item| {
        if let Item::Record(record) = item {
            assert_eq!(record.line, rows.len() as u64 + 1);
            rows.push(String::from_utf8(record.printed()).unwrap());
        }
        Ok(())
    })?;
    Ok(rows)
}

#[test]
fn rows_print_alike_whoever_wrote_them() {
    for name in WRITERS {
        assert_eq!(printed(&saved(name)).unwrap(), ROWS, "{name}");
    }
    let maps = r#"{"names":{"k":[1]},"numbers":{"7":"v"},"clock":"13:05:00","lists":[[1,2],[]],"uuid":"00112233-4455-6677-8899-aabbccddeeff","utc":"2024-02-29T13:05:00Z"}"#;
    assert_eq!(printed(&saved("maps")).unwrap(), [maps]);
}

#[test]
fn fields_choose_values_that_know_their_places() {
    let cases: [(&[&str], &str); 4] = [
        (
            &[],
            r#"text=a \"café\" owl tags=x tags=y chat.role=user chat.words=hi chat.words=owl chat.role=bot text=an owl"#,
        ),
        (&["chat.words", "ID"], "id=1 chat.words=hi chat.words=owl id=2 id=3"),
        (&["about", "day"], "about.score=0.5 about.ok=true day=2024-02-29 about.score=NaN"),
        (&["cha"], ""),
    ];
    for ((fields, expected), whole_rows) in cases.into_iter().flat_map(|case| [(case, false), (case, true)]) {
        let request = Request::of(Format::Parquet, fields);
        let (preamble, mut blocks) =
            Preamble::of_parquet(file_with(&saved("pyarrow")), Path::new("p"), &request, whole_rows).unwrap();
        let layout = &preamble.layout;
        let (mut text, mut block, mut found) = (BlockText::default(), Block::default(), Vec::new());
        while blocks.next(&mut std::io::empty(), layout, &mut text).map(Result::unwrap).is_none() {
            text.parse(layout, &mut block);
            for index in 0..block.records.len() {
                let (mut kept, mut raw) = (Block::default(), Vec::new());
                text.copy_record((layout, &block, index), true, true, (&mut kept, &mut raw));
                let mut field_of = layout.field_names(&kept, &kept.records[0], &raw);
                for (number, value) in kept.values.iter().enumerate() {
                    found.push([&field_of(number).unwrap()[..], &raw[widened(&value.raw)]].join(&b'='));
                }
            }
        }
        assert_eq!(String::from_utf8(found.join(&b' ')).unwrap(), expected);
        assert_eq!(preamble.present.contains(&false), expected.is_empty());
    }
}

#[test]
fn written_rows_come_back_with_their_new_strings() {
    for name in WRITERS {
        let bytes = saved(name);
        let mut writer = Writer::new(reader(&bytes).unwrap().parquet_schema().unwrap(), None).unwrap();
        let mut out = Vec::new();
        let mut expected = Vec::new();
        for round in 0..20 {
            let written = reader(&bytes).unwrap().for_each(|item| {
                let Item::Record(record) = item else { unreachable!() };
                expected.push(ROWS[record.line as usize - 1].replace(r#""hi""#, &format!(r#""{round}""#)));
                writer.push(&record.parquet_row().unwrap(), &[(4, round.to_string().into())], None, &mut out)
            });
            written.unwrap();
        }
        assert!(writer.check_same_schema(reader(&saved("maps")).unwrap().parquet_schema().unwrap()).is_err());
        writer.finish(&mut out).unwrap();
        assert_eq!(printed(&out).unwrap(), expected, "{name}");
    }
}

#[test]
fn a_damaged_file_is_an_error_or_still_gives_json() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut errors = 0;
    for round in 0..600 {
        let mut bytes = saved(WRITERS[round % WRITERS.len()]);
        let at = random.usize(..bytes.len());
        bytes[at] ^= 1 << random.u8(..8);
        match printed(&bytes) {
            Ok(rows) => rows
                .iter()
                .for_each(|row| assert!(crate::input::records::json::is_value(row.as_bytes()), "{row}")),
            Err(error) => errors += usize::from(error.path() == Some(Path::new("p"))),
        }
    }
    assert!(errors > 100, "{errors}");
}
