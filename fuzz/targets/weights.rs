//! Weighted lists in every format, and the words of running text.
#![no_main]

use std::collections::BTreeMap;
use std::path::Path;

use strawl::dict::Dictionary;
use strawl::input::Options;
use strawl::input::weights::{Format, Weights};
use strawl::{Result, fuzzing};
use strawl_fuzz::Dice;
use strawl_fuzz::reading::{Case, file, plain, quoted};
use unicode_segmentation::UnicodeSegmentation;

type Tally = BTreeMap<Vec<u8>, u64>;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    use Format::*;
    let mut dice = Dice(data);
    let format =
        dice.pick(&[Auto, List, Tsv, Csv, WordCount, UniqC, Text, Auto, Columns, Jieba, Hunspell, Json]);
    let columns =
        [("", ""), ("1", ""), ("", "2"), ("2", "1"), ("name", ""), ("name", "n"), ("", "n"), ("", "")];
    let columns = Some(dice.pick(&columns))
        .filter(|_| matches!(format, Auto | Tsv | Csv | Columns | Json))
        .unwrap_or_default();
    let case = Case::new(dice, &["words", "words.csv", "words.dic"]);
    let weights = match case.read(|path, options| read(path, options, format, columns)) {
        Ok(weights) => weights,
        Err(error) => {
            let is_whole_file = plain(case.bytes).is_none() || error.to_string().contains("no column");
            return assert!(error.line().is_some() || is_whole_file, "{error}");
        }
    };
    let Some(text) = case.text() else { return };
    match format {
        List => {
            let entries = fuzzing::list(&case.write(case.bytes), &case.options()).unwrap();
            assert_eq!(weights, tally(entries.iter().map(|(_, entry)| &entry[..])));
        }
        Text => {
            // A mark after a space belongs to that space, which is never part of a word here.
            let stretches = text.split(|&byte| byte <= b' ').flat_map(<[u8]>::utf8_chunks);
            let words = stretches.flat_map(|chunk| chunk.valid().unicode_words());
            assert_eq!(weights, tally(words.map(str::as_bytes)));
        }
        WordCount => check_number(&text, &weights),
        // JSON can spell what a table would read otherwise, such as a CR.
        _ if weights.keys().any(|key| plain(key).is_none_or(|key| key.contains(['\r', '\u{FEFF}']))) => {}
        _ if case.raw || plain(&text).is_none_or(|text| text.contains('\u{FEFF}')) => {}
        _ => {
            let row = |(key, weight): (&Vec<u8>, _)| [quoted(key), format!(",{weight}\n").into()].concat();
            let written = [b"word,count\n".to_vec(), weights.iter().flat_map(row).collect()].concat();
            assert_eq!(read(&file("again", &written), &Options::new(), Csv, ("", "")).unwrap(), weights);
        }
    }
});

fn read(path: &Path, options: &Options, format: Format, (key, weight): (&str, &str)) -> Result<Tally> {
    let mut reader = Weights::new([path]).options(options.clone()).format(format);
    if !key.is_empty() {
        reader = reader.column(key)?;
    }
    if !weight.is_empty() {
        reader = reader.weight_column(weight)?;
    }
    let dictionary = reader.build(Dictionary::builder().threads(1))?;
    Ok(dictionary.iter().map(|entry| (entry.key().to_vec(), entry.weight())).collect())
}

fn tally<'a>(keys: impl Iterator<Item = &'a [u8]>) -> Tally {
    let mut weights = Tally::new();
    keys.for_each(|key| *weights.entry(key.to_vec()).or_default() += 1);
    weights
}

/// However the weight of a single line is spelled, it keeps its digits, and any value that it has
/// as a float.
fn check_number(line: &[u8], weights: &Tally) {
    let Some((number, weight)) =
        plain(line).and_then(|line| line.strip_prefix("a ")).zip(weights.get(&b"a"[..]))
    else {
        return;
    };
    if number.is_empty() || number.contains(|c: char| c.is_ascii_whitespace()) {
        return;
    }
    let digits: String =
        number.split(['e', 'E']).next().unwrap().matches(|c: char| c.is_ascii_digit()).collect();
    assert_eq!(digits.trim_matches('0'), weight.to_string().trim_matches('0'));
    assert!(number.parse::<f64>().ok().is_none_or(|value| value == *weight as f64), "{number} is {weight}");
}
