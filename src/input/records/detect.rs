//! The one detector of formats. It judges the first bytes of a text, after decompression and decoding.
//!
//! Searching, lists, documents and warnings all ask here. They differ only in the [`Evidence`] that they
//! need, and in what they assume without it.

use super::format::Format;
use super::text::{is_comment, mark_len};
use super::{fasta, fastq, json};
use crate::input::source::is_parquet;

/// How clearly a text shows its format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// Its first character fits. That is enough where no other format could begin so.
    Weak,
    /// It begins as the format does and as plain text seldom does, but it may be broken.
    Likely,
    /// Its first records are valid.
    Sure,
}

/// The number of lines by which JSON Lines with a broken record is recognised.
const JUDGED_LINES: usize = 8;

/// A sequence of so many letters is no word in a quoted mail, whose lines also begin with `>`.
const LONGER_THAN_WORDS: usize = 20;

/// The format that `head` begins, if it shows one with at least this evidence. Tables have no signature,
/// except Zeek's logs.
pub(crate) fn format(head: &[u8], least: Evidence) -> Option<Format> {
    let text = after_comments(&head[mark_len(head)..]).trim_ascii_start();
    let (format, evidence) = match text.first() {
        _ if is_parquet(head) => (Format::Parquet, Evidence::Sure),
        _ if head.starts_with(b"#separator ") || head.starts_with(b"#fields\t") => {
            (Format::Csv, Evidence::Sure)
        }
        Some(b'>') => (Format::Fasta, fasta_evidence(text)),
        Some(b'@') => (Format::Fastq, fastq_evidence(text)),
        _ => json_evidence(text).or_else(|| {
            let has_fasta_comment = head.trim_ascii_start().starts_with(b";");
            has_fasta_comment.then_some((Format::Fasta, Evidence::Weak))
        })?,
    };
    (evidence >= least).then_some(format)
}

/// Whether `head` begins JSON in any layout, with at least this evidence.
pub(crate) fn is_json(head: &[u8], least: Evidence) -> bool {
    matches!(format(head, least), Some(Format::Json | Format::Jsonl))
}

/// Whether enough of a live text has arrived to judge it. Waiting for more would delay its answers.
pub(crate) fn is_settled(head: &[u8]) -> bool {
    let text = after_comments(head);
    match format(head, Evidence::Weak) {
        None => lines(text).nth(1).is_some(),
        Some(Format::Jsonl) => lines(text).next().is_some_and(json::is_value) || lines(text).nth(2).is_some(),
        Some(_) => format(head, Evidence::Sure).is_some() || lines(text).nth(4).is_some(),
    }
}

/// The first bytes of a file, from its first line that is no comment.
pub(crate) fn after_comments(head: &[u8]) -> &[u8] {
    let lines = head.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    &head[lines.take_while(|line| is_comment(line)).map(<[u8]>::len).sum()..]
}

/// LF, unless only CRs end the lines of `text`.
fn terminator(text: &[u8]) -> u8 {
    if text.contains(&b'\n') { b'\n' } else { b'\r' }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let ends = memchr::memchr_iter(terminator(text), text).chain([text.len()]);
    ends.scan(0, |start, end| Some(text[std::mem::replace(start, end + 1)..end].trim_ascii_end()))
}

fn fasta_evidence(text: &[u8]) -> Evidence {
    let first = lines(text).skip(1).find(|line| !line.starts_with(b";")).unwrap_or_default();
    let is_dna = first.len() > 4 && first.iter().all(|byte| b"ACGTN".contains(byte));
    match fasta::is_bases(first) {
        true if is_dna || first.len() >= LONGER_THAN_WORDS => Evidence::Sure,
        true => Evidence::Likely,
        false => Evidence::Weak,
    }
}

fn fastq_evidence(text: &[u8]) -> Evidence {
    let is_read = match fastq::first(text, terminator(text), false) {
        Some(item) => matches!(item.content, fastq::Content::Read { .. }),
        // The head ends inside a long read.
        None => text.len() > 1000 || lines(text).skip(2).any(|line| line.starts_with(b"+")),
    };
    if is_read && lines(text).nth(1).is_some_and(fasta::is_bases) { Evidence::Sure } else { Evidence::Weak }
}

/// Text that is valid as JSON Lines is JSON Lines, even if it has only one line.
fn json_evidence(text: &[u8]) -> Option<(Format, Evidence)> {
    let is_opening = |byte: &u8| matches!(byte, b'{' | b'[');
    let opens = text.first().is_some_and(is_opening);
    let mut first_lines = lines(text).filter(|line| !line.is_empty()).take(JUDGED_LINES);
    // Every searched file is judged here, so plain text is let go early.
    if !opens && !first_lines.clone().any(|line| line.trim_ascii_start().starts_with(b"{")) {
        return None;
    }
    // Without a string, `[1]` and `{}` are as likely to be entries of a list.
    let has_string = text.contains(&b'"');
    if opens
        && (has_string || matches!(text.trim_ascii_end(), b"{}" | b"[]"))
        && let Some(is_one_to_a_line) = json::first_values_take_one_line_each(text)
    {
        return Some((if is_one_to_a_line { Format::Jsonl } else { Format::Json }, Evidence::Sure));
    }
    let is_bare_bracket = |line: &[u8]| line.iter().all(is_opening);
    let is_indented = |line: &[u8]| matches!(line, [b' ' | b'\t', ..]);
    let begins_indented = matches!(
        (lines(text).next(), lines(text).nth(1)),
        (Some(first), Some(second)) if opens && is_bare_bracket(first) && is_indented(second)
    );
    let is_record = |line: &[u8]| line.trim_ascii().starts_with(b"{") && json::is_value(line);
    let records = first_lines.clone().filter(|line| is_record(line) && line.contains(&b'"')).count();
    let after_brackets = text.iter().find(|byte| !is_opening(byte) && !byte.is_ascii_whitespace());
    let evidence = if begins_indented && has_string {
        return Some((Format::Json, Evidence::Likely));
    } else if 2 * records > first_lines.clone().count() {
        Evidence::Sure
    } else if opens && after_brackets == Some(&b'"')
        || records > 0 && first_lines.by_ref().take(3).any(is_record)
    {
        // The very first line may have lost its beginning, as in a rotated log.
        Evidence::Likely
    } else {
        match text {
            [b'{', ..] => Evidence::Weak,
            [b'[', rest @ ..] if matches!(rest.trim_ascii_start(), [] | [b'{' | b'[' | b']', ..]) => {
                Evidence::Weak
            }
            _ => return None,
        }
    };
    Some((Format::Jsonl, evidence))
}

#[cfg(test)]
mod tests {
    use super::Evidence::*;
    use super::Format::*;

    #[test]
    fn texts_show_their_formats() {
        for (head, expected) in [
            ("{\"a\":1}\n{\"a\":2}\n{\"a", Some((Jsonl, Sure))),
            ("{ \"a\": NaN }\r\n", Some((Jsonl, Sure))),
            ("[{\"a\":1},{\"a\":\"cut sho", Some((Jsonl, Sure))),
            ("{\"a\":1,\n{\"a\":2}\n{\"a\":3}\n", Some((Jsonl, Sure))),
            ("a\":1}\n{\"a\":2}\n", Some((Jsonl, Likely))),
            ("{\"a\" is no JSON}", Some((Jsonl, Likely))),
            ("# saved today\n{\n  \"a\": [\n", Some((Json, Sure))),
            ("[{\"a\":1},\n{\"a\":2}]", Some((Json, Sure))),
            ("{\"a\":1}{\"a\":2}", Some((Json, Sure))),
            ("[\n  {\"a\":1},\n  {\"a\":2}\n  {\"a\":3}\n]", Some((Json, Likely))),
            ("[]\n", Some((Jsonl, Sure))),
            ("{}\t5\n", Some((Jsonl, Weak))),
            ("{0F1E},\"x\"\n", Some((Jsonl, Weak))),
            ("[2024-02-29] \"GET /\"\n", None),
            ("[1]\n[2]\n", None),
            (">a\nACGTAC\n", Some((Fasta, Sure))),
            ("# made by hand\n\n>a\r;note\rACGTAC\r", Some((Fasta, Sure))),
            (">one\nQQCPF\n", Some((Fasta, Likely))),
            ("> you wrote\n> this\n", Some((Fasta, Weak))),
            ("; note\n", Some((Fasta, Weak))),
            ("@a\nAC\nGT\n+\nIIII\n", Some((Fastq, Sure))),
            ("@ann\nbob\n", Some((Fastq, Weak))),
            ("#separator \\x09\n", Some((Csv, Sure))),
            ("PAR1\x15", Some((Parquet, Sure))),
            ("a,b\n1,2\n", None),
        ] {
            let shown = |least| Some((super::format(head.as_bytes(), least)?, least));
            assert_eq!([Sure, Likely, Weak].into_iter().find_map(shown), expected, "{head:?}");
        }
    }
}
