//! Documents are what a naive reader makes of them, and deduplicating writes a file that reads back.
#![no_main]

use std::path::Path;

use serde_json::Value;
use strawl::Result;
use strawl::index::Dedup;
use strawl::input::Options;
use strawl::input::documents::{Documents, Format};
use strawl_fuzz::Dice;
use strawl_fuzz::reading::{Case, plain};

/// Each document's text and name.
type Read = Vec<(Vec<u8>, Option<Vec<u8>>)>;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    use Format::*;
    let mut dice = Dice(data);
    let format = dice.pick(&[Jsonl, Fasta, Line, Jsonl, Fasta, Line, Jsonl, File]);
    let (field, skip_bad, min_len) =
        (dice.pick(&["text", "a.b"]), dice.flip(), dice.pick(&[0, 0, 0, 0, 1, 2, 5, 9999]));
    let case = Case::new(dice, if format == File { &["whole"] } else { &["corpus"] });
    let documents = |path: &Path, options: &Options| {
        Documents::new([path]).format(format).field(field).skip_bad(skip_bad).options(options.clone())
    };
    let read = |path: &Path, options: &Options| -> Result<(Read, u64)> {
        let mut read = Read::new();
        let skipped = documents(path, options).for_each(|record| {
            read.push((record.text().to_vec(), record.name().map(<[u8]>::to_vec)));
            Ok(())
        })?;
        Ok((read, skipped))
    };
    let (found, skipped) = match case.read(read) {
        Ok(found) => found,
        Err(error) => {
            return assert!(error.line().is_some() && !skip_bad || plain(case.bytes).is_none(), "{error}");
        }
    };
    let texts = |read: &Read| read.iter().map(|(text, _)| text.clone()).collect::<Vec<_>>();
    let text = plain(case.bytes).filter(|text| !text.contains('\u{FEFF}'));
    let text = text.filter(|text| !text.replace(if case.raw { "" } else { "\r\n" }, "").contains('\r'));
    if let Some(expected) = text.filter(|_| skipped == 0).and_then(|text| naive(text, format, field)) {
        assert_eq!(texts(&found), expected);
    }
    if min_len == 0 {
        return;
    }

    let (dedup, mut written) = (Dedup::new(min_len).memory(64 << 20).threads(1), Vec::new());
    let summary = dedup.write(&documents(&case.write(case.bytes), &case.options()), &mut written);
    let Some(text) = text else { return };
    let (summary, kept) = (summary.unwrap(), dedup.texts(&texts(&found)).unwrap());
    assert_eq!(summary.removed(), (texts(&found).concat().len() - kept.concat().len()) as u64);
    if summary.removed() == 0 && skipped == 0 && format != Fasta {
        assert_eq!(written, text.as_bytes());
    }
    // Wrapping afresh may move these to the start of a line, where they mean something else.
    let is_odd = |text: &Vec<u8>| text.iter().any(|byte| matches!(byte, b'>' | b';' | 0x80..));
    if plain(&written).is_some() && !(format == Fasta && texts(&found).iter().any(is_odd)) {
        let names = found.into_iter().map(|(_, name)| name);
        let expected = kept.into_iter().zip(names).collect();
        assert_eq!(read(&case.write(&written), &case.options()).unwrap(), (expected, 0));
    }
});

/// Nothing where `serde_json` is stricter than the reader, as it is about half a surrogate pair.
fn naive(text: &str, format: Format, field: &str) -> Option<Vec<Vec<u8>>> {
    let mut texts: Vec<String> = Vec::new();
    for line in text.lines() {
        match format {
            Format::File => break,
            Format::Line => texts.push(line.into()),
            _ if line.trim_ascii().is_empty() => {}
            Format::Jsonl => {
                let record: Value = serde_json::from_str(line).ok()?;
                let nested = || field.split('.').try_fold(&record, |value, name| value.get(name));
                // Which of `a.b` and `b` in `a` counts depends on their order, which is lost here.
                let text = record.get(field).filter(|_| field.contains('.')).xor(nested())?;
                texts.push(text.as_str()?.into());
            }
            _ if line.starts_with('>') => texts.push(String::new()),
            _ if line.starts_with(';') || texts.is_empty() => {}
            _ => texts.last_mut().unwrap().extend(line.to_ascii_uppercase().split_ascii_whitespace()),
        }
    }
    Some(if format == Format::File { vec![text.into()] } else { texts.into_iter().map(Vec::from).collect() })
}
