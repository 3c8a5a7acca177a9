//! The dictionaries of jieba, the Chinese word splitter, and of the Hunspell spelling checker.

use super::lines::split_last_word;
use super::number;
use super::sink::Sink;
use crate::Result;
use crate::input::list::Entries;
use crate::input::options::Options;
use crate::input::records::table::is_remark;

/// A line of jieba's as its word, its frequency and whether it has a part of speech. The last two
/// may each be absent, and the word may have spaces.
pub(super) fn split_jieba(line: &[u8]) -> (&[u8], Option<&[u8]>, bool) {
    let line = line.trim_ascii();
    let is_tag = |tag: &[u8]| tag.len() <= 8 && tag.iter().all(u8::is_ascii_alphabetic);
    let untagged = split_last_word(line).filter(|(_, tag)| is_tag(tag)).map(|(rest, _)| rest);
    let rest = untagged.unwrap_or(line);
    match split_last_word(rest).filter(|(_, last)| number::looks_numeric(last)) {
        Some((word, frequency)) => (word, Some(frequency), untagged.is_some()),
        // Without a frequency before it, only a word in small letters is a tag, as it is to jieba.
        None if line[rest.len()..].iter().any(u8::is_ascii_uppercase) => (line, None, false),
        None => (rest, None, untagged.is_some()),
    }
}

pub(super) fn jieba(lines: Entries, options: &Options, sink: &mut Sink) -> Result<()> {
    let (name, mut warned) = (lines.name().to_owned(), false);
    lines.allow_padding().for_each(|number, line| {
        let (word, frequency, tagged) = split_jieba(line);
        if is_remark(line) && frequency.is_none() && line.len() > 1 {
            return Ok(());
        }
        if tagged && frequency.is_none() && word.is_ascii() && !std::mem::replace(&mut warned, true) {
            options.warn(format_args!(
                "{}: line {number}: the last word is skipped as a part of speech; to keep it, put a weight after it",
                name.display()
            ));
        }
        sink.insert(number, word, frequency.map_or(Ok(1), |frequency| number::parse(frequency, false))?)
    })
}

/// The approximate number of words, if `line` is the first line of a Hunspell dictionary.
pub(super) fn stated_count(line: &[u8]) -> Option<u64> {
    let digits = line.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_whole = matches!(line[digits..].trim_ascii(), [] | [b'#', ..]) || line[digits] == b'\t';
    str::from_utf8(&line[..digits]).ok().filter(|_| is_whole)?.parse().ok()
}

/// The place of the slash before a word's flags. One that begins the word or is escaped is a letter.
pub(super) fn flags_at(line: &[u8]) -> Option<usize> {
    (1..line.len()).find(|&at| line[at] == b'/' && line[at - 1] != b'\\')
}

/// Each stem weighs 1. The forms that its flags stand for are in the affix file, which is not read.
pub(super) fn hunspell(lines: Entries, sink: &mut Sink) -> Result<()> {
    let (mut first, mut word) = (true, Vec::new());
    lines.allow_padding().for_each(|number, line| {
        // The format has no comments, so authors write lines that can match no word.
        let is_comment = matches!(line, [b'\t' | b' ', ..] | [b'/', b' ', ..]) || is_remark(line);
        if is_comment || std::mem::take(&mut first) && stated_count(line).is_some() {
            return Ok(());
        }
        // A description follows a tab, or a space and a field's name such as `po:`.
        let ends_word =
            |at: &usize| matches!(line[*at..], [b'\t', ..] | [b' ', b'a'..=b'z', b'a'..=b'z', b':', ..]);
        let line = &line[..(0..line.len()).find(ends_word).unwrap_or(line.len())];
        let stem = line[..flags_at(line).unwrap_or(line.len())].trim_ascii_end();
        word.clear();
        word.extend((0..stem.len()).filter(|&at| !stem[at..].starts_with(b"\\/")).map(|at| stem[at]));
        sink.insert(number, &word, 1)
    })
}
