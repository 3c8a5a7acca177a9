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
fn split_jieba(line: &[u8]) -> (&[u8], Option<&[u8]>, bool) {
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

/// How many of `lines` have a frequency and a tag, and whether they are surely jieba's: most words
/// are Chinese, most have one of the two, and some have both.
pub(super) fn as_jieba(lines: &[&[u8]]) -> (usize, bool) {
    let (mut chinese, mut with_either, mut with_both) = (0, 0, 0);
    for (word, frequency, tagged) in lines.iter().copied().map(split_jieba) {
        // In UTF-8, these bytes begin the characters from U+3000 to U+9FFF.
        chinese += usize::from(word.iter().any(|byte| (0xE3..=0xE9).contains(byte)));
        with_either += usize::from(tagged || frequency.is_some());
        with_both += usize::from(tagged && frequency.is_some());
    }
    (with_both, with_both > 0 && 2 * chinese.min(with_either) >= lines.len())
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
fn stated_count(line: &[u8]) -> Option<u64> {
    let digits = line.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_whole = matches!(line[digits..].trim_ascii(), [] | [b'#', ..]) || line[digits] == b'\t';
    str::from_utf8(&line[..digits]).ok().filter(|_| is_whole)?.parse().ok()
}

/// The place of the slash before a word's flags. One that begins the word or is escaped is a letter.
fn flags_at(line: &[u8]) -> Option<usize> {
    (1..line.len()).find(|&at| line[at] == b'/' && line[at - 1] != b'\\')
}

/// Judges a file of `total` lines by a sample that begins with its first. Two of three signs must
/// agree: the name, the count on the first line, and flags after words.
pub(super) fn is_hunspell(sample: &[&[u8]], total: u64, is_named: bool) -> bool {
    let count = sample.first().and_then(|line| stated_count(line));
    let has_flags = |line: &[u8]| flags_at(line).is_some_and(|at| !line[..at].ends_with(b":"));
    let flagged = sample.iter().filter(|line| has_flags(line)).count();
    let is_near = |count: u64| (total / 2..=total.saturating_mul(2)).contains(&count);
    sample.iter().any(|line| !number::looks_numeric(line))
        && (is_named && (count.is_some() || 2 * flagged > sample.len())
            || flagged > 0 && count.is_some_and(is_near))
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
