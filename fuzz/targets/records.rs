//! A search of records sees the values that a naive reader does, and replacing changes nothing else.
#![no_main]

use std::path::Path;
use std::sync::{LazyLock, Mutex};

use serde_json::Value;
use strawl::Result;
use strawl::find::Set;
use strawl::input::Options;
use strawl::search::{Files, Format, Found, Notice, Replacer, Searcher, Sink, Wants};
use strawl_fuzz::Dice;
use strawl_fuzz::reading::{Case, plain};

static SET: LazyLock<Set> = LazyLock::new(|| Set::new(["Q", "é", "QQQ"]).unwrap());

/// Each match's line, place and text.
#[derive(Debug, Default, PartialEq)]
struct Matches(Vec<(u64, u64, Vec<u8>)>);

impl Sink for Matches {
    fn wants(&self) -> Wants {
        Wants::Matches
    }

    fn matched(&mut self, found: &Found) -> std::io::Result<()> {
        let place = found.start() as usize..found.end() as usize;
        assert!(found.value().is_none_or(|value| value[place] == *found.text()));
        self.0.push((found.line(), found.start(), found.text().into()));
        Ok(())
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    use Format::*;
    let mut dice = Dice(data);
    let (format, field) = dice.pick(&[
        (Some(Jsonl), None),
        (Some(Jsonl), Some("a.b")),
        (Some(Csv), None),
        (Some(Csv), Some("a")),
        (Some(Csv), Some("2")),
        (None, Some("a")),
        (Some(Fasta), None),
        (Some(Fastq), None),
    ]);
    let replacement = dice.pick(&["z", "", "\"z,\n\\", "z\t;"]);
    let case = Case::new(dice, &["records", "records.tsv"]);
    let search = |path: &Path, options: &Options| -> Result<(Matches, Vec<String>)> {
        let (mut matches, notices) = (Matches::default(), Mutex::new(Vec::new()));
        let note = |notice: Notice| notices.lock().unwrap().push(notice.to_string());
        let searcher = Searcher::new(&SET).threads(1).options(options.clone()).on_notice(note);
        let searcher =
            field.into_iter().fold(format.into_iter().fold(searcher, Searcher::format), Searcher::field);
        searcher.search(&Files::new([path]), &mut matches)?;
        drop(searcher);
        Ok((matches, notices.into_inner().unwrap()))
    };
    let Some(text) = plain(case.bytes).filter(|text| !text.contains(['\r', '\u{FEFF}'])) else {
        return drop(search(&case.write(case.bytes), &case.options()));
    };
    // A message may quote a record, which then differs with its line ends.
    let counted = |path: &Path, options: &Options| {
        search(path, options).map(|(found, notices)| (found.0.len(), notices.len()))
    };
    let Ok((count, 0)) = case.read(counted) else { return };
    if let Some(values) = format.and_then(|format| naive(text, format, field)) {
        assert_eq!(count as u64, values.iter().map(|value| SET.count(value)).sum::<u64>());
    }

    let replacer = Replacer::new(&SET, |_| replacement.as_bytes()).threads(1).options(case.options());
    let replacer =
        field.into_iter().fold(format.into_iter().fold(replacer, Replacer::format), Replacer::field);
    let mut replaced = Vec::new();
    // Not every record can hold every replacement.
    if replacer.copy(&Files::new([case.write(case.bytes)]), &mut replaced).is_err() {
        return assert!(count > 0);
    }
    assert_eq!(replaced == case.bytes, count == 0);
    if format == Some(Jsonl) || replacement == "z" {
        let (left, notices) = search(&case.write(&replaced), &case.options()).unwrap();
        assert_eq!((left, notices), Default::default(), "{}", replaced.escape_ascii());
    }
});

/// The values of a sound file, where a few lines can say what they are.
fn naive(text: &str, format: Format, field: Option<&str>) -> Option<Vec<String>> {
    let (mut values, lines) = (Vec::new(), Vec::from_iter(text.lines()));
    match format {
        Format::Jsonl if field.is_none() => {
            for line in lines.iter().filter(|line| !line.trim_ascii().is_empty()) {
                let record: Value = serde_json::from_str(line).ok()?;
                let strings = strings(&record, &mut values);
                // Of fields with one name, serde_json keeps the last.
                (2 * strings == line.replace("\\\\", "").replace("\\\"", "").matches('"').count())
                    .then_some(())?;
            }
        }
        Format::Fasta => {
            for line in lines.iter().filter(|line| !line.starts_with(';') && !line.is_empty()) {
                match line.starts_with('>') {
                    true => values.push(String::new()),
                    false => values.last_mut()?.extend(line.split([' ', '\t'])),
                }
            }
        }
        Format::Fastq => {
            for read in lines.chunks(4) {
                let &[name, bases, plus, qualities] = read else { return None };
                let is_plain =
                    name.starts_with('@') && plus.starts_with('+') && bases.len() == qualities.len();
                values.push(
                    (is_plain && !bases.starts_with('+') && !bases.contains([' ', '\t']))
                        .then_some(bases)?
                        .into(),
                );
            }
        }
        _ => return None,
    }
    Some(values)
}

/// Adds the strings in `value`, and counts them together with the fields' names.
fn strings(value: &Value, found: &mut Vec<String>) -> usize {
    match value {
        Value::String(text) => {
            found.push(text.clone());
            1
        }
        Value::Array(items) => items.iter().map(|item| strings(item, found)).sum(),
        Value::Object(fields) => fields.values().map(|item| 1 + strings(item, found)).sum(),
        _ => 0,
    }
}
