//! Lines that are no rules: entries, with the labels and remarks that reports put around them.

use super::loader::{Declared, Loader};
use super::names::is_indicator_name;
use super::shapes::{before_comment, holds_indicator, joined_network};
use crate::Result;
use crate::find::{Entry, IndicatorKind, refang};
use crate::input::list_format::words;
use crate::input::records::table::plain_name;

/// A longer text before a colon is a sentence.
const LONGEST_LABEL: usize = 48;

/// The last words of the labels whose values are about the report itself.
const REFERENCE_LABELS: [&str; 13] = [
    "article",
    "author",
    "blog",
    "contact",
    "homepage",
    "license",
    "ref",
    "reference",
    "references",
    "report",
    "see",
    "source",
    "version",
];

/// The labels whose values are text.
const TEXT_LABELS: [&str; 9] =
    ["filename", "file name", "file path", "filepath", "path", "mutex", "pdb", "registry key", "user-agent"];

/// Reads a line of one entry or of several. Without `may_be_text`, a line that has none is skipped.
pub(super) fn read(line: &[u8], may_be_text: bool, loader: &mut Loader) -> Result<()> {
    let text = without_bullet(before_comment(line));
    if read_whole(text, &mut loader.entry) {
        return loader.take(false);
    }
    let mut values = text;
    let mut has_remark = false;
    if let Some((label, value)) = split_label(text) {
        let is_name = is_indicator_name(label.as_bytes());
        let is_reference = label.rsplit(' ').next().is_some_and(|word| REFERENCE_LABELS.contains(&word));
        if value.is_empty() && is_name {
            return Ok(());
        } else if !value.is_empty() && TEXT_LABELS.contains(&label.as_str()) {
            return loader.take_declared(value, Declared::Text);
        } else if !is_reference && parts(value).next().is_some_and(holds_indicator) {
            values = value;
            has_remark = !is_name;
        }
    }
    let is_labelled = values.len() < text.len();
    let (used, unused) = match is_labelled && read_whole(values, &mut loader.entry) {
        true => loader.take(false).map(|()| (1, 0))?,
        false => take_parts(values, is_labelled, loader)?,
    };
    if used == 0 && !may_be_text {
        return loader.skip(line);
    }
    if used == 0 {
        loader.entry.read(text);
        return loader.take(false);
    }
    if has_remark || unused > 0 {
        loader.ignore_remark(line);
    }
    Ok(())
}

fn read_whole(text: &[u8], entry: &mut Entry) -> bool {
    let mut words = words(text);
    entry.read(text)
        || entry.read(unwrapped(trim(text, b",;")))
        || (words.next().zip(words.next()))
            .and_then(|(first, second)| joined_network(first, second))
            .is_some_and(|network| entry.read(&network))
}

/// Takes the parts of `text` that are entries, and returns how many parts were used and how many were not.
fn take_parts(text: &[u8], is_labelled: bool, loader: &mut Loader) -> Result<(usize, usize)> {
    let entry = &mut loader.entry;
    let kinds: Vec<_> = parts(text).map(|part| entry.read(part).then_some(entry.kind)).collect();
    let first = kinds.first().copied().flatten();
    // After a bare space, a name with a dot may be that of a file, as `sha256sum` writes it.
    let has_bare_space = text.windows(2).any(|pair| pair[1] == b' ' && !is_between(&pair[0]));
    let is_pair = kinds.len() == 2 && text.contains(&b'|') && !has_bare_space;
    let leading = match first {
        Some(_) if kinds.iter().all(|kind| *kind == first || kind.is_some() && !has_bare_space) => {
            kinds.len()
        }
        // MISP writes `name|port` and `file|hash`.
        _ if is_pair => 2,
        // `cmd.exe /c whoami` is text.
        Some(IndicatorKind::Domain) if !is_labelled && !has_marked_remark(text) => 0,
        // A remark may follow a list, and a word in it may happen to be a top-level domain.
        Some(_) => {
            let others = parts(text).zip(&kinds).skip(1);
            1 + others.take_while(|(part, kind)| **kind == first && holds_indicator(part)).count()
        }
        None => 0,
    };
    let mut used = 0;
    for (index, part) in parts(text).enumerate() {
        if index < leading && loader.entry.read(part) || read_unmistakable(part, &mut loader.entry) {
            loader.take(false)?;
            used += 1;
        }
    }
    Ok((used, kinds.len() - used))
}

/// Whether the first word is followed by something that is set apart as a remark.
fn has_marked_remark(text: &[u8]) -> bool {
    let (word, rest) = text.split_at(text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len()));
    let marks = ["(", "[", "! ", "- ", "-- ", "– ", "— ", "| ", "<- "];
    holds_indicator(word) && marks.iter().any(|mark| rest.trim_ascii_start().starts_with(mark.as_bytes()))
}

/// Reads a word that can only be meant as an indicator, wherever it stands: a hash, or anything defanged.
fn read_unmistakable(word: &[u8], entry: &mut Entry) -> bool {
    let after_label = word.iter().position(|byte| b":=".contains(byte)).map(|at| &word[at + 1..]);
    [word].into_iter().chain(after_label).map(|word| trim(word, b"()<>*`\"'.:")).any(|word| {
        // `\.` is defanging in a list, but in a longer text it is more likely part of a path.
        let is_defanged = || !word.contains(&b'\\') && refang(word).is_some();
        entry.read(word) && (entry.kind == IndicatorKind::Hash || is_defanged())
    })
}

fn is_between(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || b",;|".contains(byte)
}

fn parts(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(is_between).map(unwrapped).filter(|part| !part.is_empty())
}

/// `text` without the quotes or the marks of Markdown around it. Of a link, that leaves what the reader sees.
fn unwrapped(text: &[u8]) -> &[u8] {
    let text = trim(text, b"\"'`");
    let inside =
        |(start, end): (&str, &str)| text.strip_prefix(start.as_bytes())?.strip_suffix(end.as_bytes());
    let link_text = || {
        let link = inside(("[", ")"))?;
        Some(&link[..link.windows(2).position(|pair| pair == b"](")?])
    };
    let pairs = [("<", ">"), ("**", "**"), ("“", "”"), ("‘", "’"), ("„", "“"), ("«", "»"), ("「", "」")];
    pairs.into_iter().find_map(inside).or_else(link_text).unwrap_or(text)
}

/// `text` without the mark or the number of an item in a list.
fn without_bullet(text: &[u8]) -> &[u8] {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let marks: &[&str] = if digits > 0 { &[". ", ") "] } else { &["- ", "* ", "• ", "| "] };
    marks
        .iter()
        .find_map(|mark| text[digits..].strip_prefix(mark.as_bytes()))
        .map_or(text, <[u8]>::trim_ascii)
}

/// The label in lower case and the value of `C2: x`, `**MD5**=x`, `C2 server - x` or `domain x`.
fn split_label(text: &[u8]) -> Option<(String, &[u8])> {
    let is_in_label =
        |byte: &&u8| !byte.is_ascii() || byte.is_ascii_alphanumeric() || b" \t-_&/()*".contains(byte);
    let run = text.iter().take(LONGEST_LABEL).take_while(is_in_label).count();
    let split_at_any = |marks: &[&str]| {
        let after_mark = |at: usize| marks.iter().find_map(|mark| text[at..].strip_prefix(mark.as_bytes()));
        (0..=run).find_map(|at| Some((&text[..at], after_mark(at)?)))
    };
    let (label, value) = split_at_any(&[":", "=", "："])
        .filter(|(_, value)| !value.starts_with(b"//"))
        .or_else(|| split_at_any(&[" - ", " – ", " — ", "\t"]))
        .or_else(|| split_at_any(&[" "]).filter(|(word, _)| is_indicator_name(word)))?;
    // A hash may stand before the name of its file.
    if holds_indicator(label) && !is_indicator_name(label) {
        return None;
    }
    let label = plain_name(trim(label, b"*")).replace("(s)", "");
    let value = value.strip_prefix(b"**").unwrap_or(value).trim_ascii();
    (!label.is_empty()).then_some((label, value))
}

fn trim<'a>(mut text: &'a [u8], marks: &[u8]) -> &'a [u8] {
    while let [first, rest @ ..] = text
        && marks.contains(first)
    {
        text = rest;
    }
    &text[..text.iter().rposition(|byte| !marks.contains(byte)).map_or(0, |last| last + 1)]
}
