//! Which delimiter a table has, judged from its first lines.

use std::collections::BTreeMap;

use super::quotes::{Ending, Quotes};

/// The delimiter that Excel's `sep=;` line names.
pub(super) fn declared(line: &[u8]) -> Option<u8> {
    let line = line.strip_prefix(b"\"").and_then(|line| line.strip_suffix(b"\"")).unwrap_or(line);
    match line {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, padding @ ..]
            if (delimiter.is_ascii_punctuation() || *delimiter == b'\t')
                && *delimiter != b'"'
                && padding.iter().all(|byte| byte == delimiter) =>
        {
            Some(*delimiter)
        }
        _ => None,
    }
}

/// The delimiter of `lines`, or none if they have one column.
///
/// It must be in half of the records. A tab is rare inside cells, so it wins whenever it is in as
/// many records as another. Otherwise the one that most often gives the same number of cells wins,
/// and at a draw the semicolon, whose files have decimal commas.
pub(super) fn delimiter(lines: &[&[u8]], extension: &str) -> Option<u8> {
    let [tab, comma, semicolon] = [b'\t', b',', b';'].map(|delimiter| Fit::of(lines, delimiter));
    let named_tsv = matches!(extension, "tsv" | "tab");
    if tab.split > 0 && (named_tsv || tab.is_common() && tab.split >= comma.agreeing.max(semicolon.agreeing))
    {
        return Some(b'\t');
    }
    let candidates = [tab, comma, semicolon].into_iter().filter(|fit| fit.is_common() && !named_tsv);
    let best = candidates.max_by_key(|fit| fit.agreeing)?;
    // A title may hold a comma, and is then the one line that has no tab.
    Some(if tab.is_common() && tab.split + 1 >= best.agreeing && extension != "csv" {
        b'\t'
    } else {
        best.delimiter
    })
}

/// Whether commas split the lines just as well as semicolons do, and are not all decimal commas.
pub(super) fn is_draw(lines: &[&[u8]]) -> bool {
    let is_decimal = |three: &[u8]| three[0].is_ascii_digit() && three[2].is_ascii_digit();
    Fit::of(lines, b',').agreeing == Fit::of(lines, b';').agreeing
        && !lines.iter().flat_map(|line| line.windows(3)).filter(|three| three[1] == b',').all(is_decimal)
}

#[derive(Clone, Copy)]
struct Fit {
    delimiter: u8,
    records: usize,
    /// The records that have the delimiter.
    split: usize,
    /// The most records that have it equally often.
    agreeing: usize,
}

impl Fit {
    fn of(lines: &[&[u8]], delimiter: u8) -> Self {
        let mut records_by_count = BTreeMap::<usize, usize>::new();
        let mut next = 0;
        while let Some(&first) = lines.get(next) {
            next += 1;
            if first.is_empty() || first.starts_with(b"#") && !first.contains(&delimiter) {
                continue;
            }
            let mut quotes = Quotes::new(Some(delimiter));
            let (mut ending, mut end) = (quotes.follow(first, |_| ()), next);
            while ending == Ending::Open && end < lines.len() {
                ending = quotes.follow(lines[end], |_| ());
                end += 1;
            }
            let count = match ending {
                Ending::Whole => {
                    next = end;
                    quotes.delimiters
                }
                _ if delimiter == b'\t' => first.iter().filter(|&&byte| byte == b'\t').count(),
                _ => quotes.delimiters,
            };
            *records_by_count.entry(count).or_default() += 1;
        }
        let with_delimiter = || records_by_count.range(1..).map(|(_, &records)| records);
        Self {
            delimiter,
            records: records_by_count.values().sum(),
            split: with_delimiter().sum(),
            agreeing: with_delimiter().max().unwrap_or(0),
        }
    }

    fn is_common(&self) -> bool {
        self.split > 0 && self.split * 2 >= self.records
    }
}

/// Whether a space follows every delimiter, as in a table that was typed, and so belongs to it.
pub(super) fn is_spaced(lines: &[&[u8]], delimiter: u8) -> bool {
    let pairs = lines.iter().flat_map(|line| line.windows(2));
    let mut followers = pairs.filter(|pair| pair[0] == delimiter).map(|pair| pair[1]).peekable();
    delimiter != b'\t' && followers.peek().is_some() && followers.all(|follower| follower == b' ')
}
