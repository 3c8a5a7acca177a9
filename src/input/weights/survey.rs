//! Which format a list has, judged from all its lines: the first thousand of a sorted list are
//! not typical of it.

use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

use super::columns::names_weights;
use super::lines::{begins_with_weights_name, split_count, split_last_word};
use super::number::{is_missing, looks_numeric};
use super::{Format, REPORT_EVERY};
use crate::Result;
use crate::dict::Builder;
use crate::error::InFile;
use crate::input::source::Expect;
use crate::input::{Entries, Options, Source, list};

/// At a draw the last wins: a tab is rare inside cells, and files with semicolons have decimal commas.
const DELIMITERS: [u8; 3] = *b",;\t";

/// How many lines have each shape.
#[derive(Default)]
pub(super) struct Survey {
    pub last_line: u64,
    lines: u64,
    /// The first line is Excel's `sep=;`.
    declared: bool,
    /// The first line is like `word count`, or like `count word`.
    header_ends_in_weight: bool,
    header_begins_with_weight: bool,
    /// For each delimiter: the lines that have it, and those of them with a number in a cell.
    delimited: [u64; 3],
    numeric_rows: [u64; 3],
    ending_in_number: u64,
    /// Lines that end like `agent 007`, which no program writes for a weight.
    ending_zero_padded: u64,
    /// Lines that end in `NaN` or the like.
    ending_in_missing: u64,
    beginning_with_count: u64,
    /// Of those, the ones that are aligned as `uniq -c` does it, and the ones whose key has a space.
    aligned_counts: u64,
    counted_phrases: u64,
}

impl Survey {
    /// Reads `source` to its end, and returns it as if unread. What cannot be read twice, such as
    /// a pipe, is kept in a temporary file.
    pub(super) fn of(source: Source, options: &Options, builder: &Builder) -> Result<(Self, Source)> {
        let name = source.name().to_owned();
        let temporary = std::env::temp_dir();
        let (mut file, start, copied) = match source.plain() {
            Some((file, range)) => (file.try_clone().in_file(&name)?, range.start, false),
            None => (tempfile::tempfile().in_file(&temporary)?, 0, true),
        };
        let mut survey = Self::default();
        let mut copy = BufWriter::with_capacity(1 << 16, &file);
        // The second reading gives the warnings.
        Entries::new(source, &Options::new().raw(options.raw)).keep_blank().for_each(|number, line| {
            if number % REPORT_EVERY == 0 {
                builder.report("scanning", number, 0)?;
            }
            survey.add(number, line);
            if copied {
                copy.write_all(line).and_then(|()| copy.write_all(b"\n")).in_file(&temporary)?;
            }
            Ok(())
        })?;
        copy.flush().in_file(&temporary)?;
        drop(copy);
        file.seek(SeekFrom::Start(start)).in_file(&name)?;
        Ok((survey, Source::new(file, &name, None, &Options::new().raw(true), Expect::TEXT)?))
    }

    fn add(&mut self, number: u64, line: &[u8]) {
        self.last_line = number;
        if line.trim_ascii().is_empty() {
            return;
        }
        self.lines += 1;
        if !line.iter().fold(false, |found, byte| found | matches!(byte, b' ' | b',' | b';' | b'\t' | b'=')) {
            return;
        }
        let last_word = split_last_word(line);
        if self.lines == 1 {
            self.declared = matches!(line, [b's', b'e', b'p', b'=', mark] if !mark.is_ascii_alphanumeric());
            self.header_ends_in_weight = last_word.is_some_and(|(_, word)| names_weights(word));
            self.header_begins_with_weight = begins_with_weights_name(line);
        }
        // After a delimiter, the number is a cell of a table that was typed with spaces.
        let number = last_word.filter(|(key, word)| looks_numeric(word) && !matches!(key, [.., b',' | b';']));
        self.ending_in_number += u64::from(number.is_some());
        self.ending_zero_padded += u64::from(matches!(number, Some((_, [b'0', b'0'..=b'9', ..]))));
        self.ending_in_missing += u64::from(last_word.is_some_and(|(_, word)| is_missing(word)));
        let in_thousands = number.is_some_and(|(key, word)| {
            matches!(word, [.., b',', _, _, _])
                && !key.contains(&b',')
                && word.last().is_some_and(u8::is_ascii_digit)
        });
        for (kind, delimiter) in DELIMITERS.into_iter().enumerate() {
            if line.contains(&delimiter) {
                let mut cells = line.rsplit(|&byte| byte == delimiter).map(unquoted);
                self.delimited[kind] += 1;
                self.numeric_rows[kind] +=
                    u64::from(!(in_thousands && delimiter == b',') && cells.any(looks_numeric));
            }
        }
        if let Some((count, key)) = split_count(line) {
            self.beginning_with_count += 1;
            self.aligned_counts += u64::from(count[0] == b' ' && count.len() >= 4);
            self.counted_phrases += u64::from(key.contains(&b' '));
        }
    }

    /// The format, and a table's delimiter if the lines show it. A close call gets a warning.
    pub(super) fn verdict(&self, name: &Path, options: &Options) -> (Format, Option<u8>) {
        let doubt = |message: &str| options.warn(format_args!("{}: {message}", name.display()));
        let counted = self.beginning_with_count + u64::from(self.header_begins_with_weight);
        let weighted = self.ending_in_number + u64::from(self.header_ends_in_weight);
        if self.declared {
            return (Format::Auto, None);
        }
        if self.aligned_counts > 0 && 2 * counted > self.lines {
            return (Format::UniqC, None);
        }
        let is_table = |&kind: &usize| {
            let (delimited, numeric) = (self.delimited[kind], self.numeric_rows[kind]);
            // Of three lines, two may be a title and a header.
            numeric > 0 && 2 * delimited > self.lines && 2 * numeric + 1 >= delimited
        };
        if let Some(kind) = (0..DELIMITERS.len()).filter(is_table).max_by_key(|&kind| self.delimited[kind]) {
            return (Format::Auto, Some(DELIMITERS[kind]));
        }
        if matches!(list::extension(name).as_str(), "csv" | "tsv" | "tab") {
            if self.ending_in_number == self.lines && self.lines > 0 {
                doubt(
                    "the numbers that end its lines are taken as part of the keys; if they are weights, use --format word-count",
                );
            }
            return (Format::Auto, None);
        }
        // In a short list, a single bad weight is more than a tenth of the lines.
        let all_but_one = weighted + 1 == self.lines && weighted + self.ending_in_missing >= 3;
        if self.ending_in_number > 0 && (10 * weighted >= 9 * self.lines || all_but_one) {
            if self.beginning_with_count == self.lines {
                doubt(
                    "the last number of each line is taken as its weight; if the first is, use --format uniq-c",
                );
            } else if self.lines == 1 || self.ending_zero_padded > 0 && !self.header_ends_in_weight {
                doubt(
                    "the number that ends each line is taken as its weight; confirm it with --format word-count, or use --format list",
                );
            }
            return (Format::WordCount, None);
        }
        if self.delimited[2] > 0 {
            return (Format::Auto, Some(b'\t'));
        }
        if self.beginning_with_count > 0 && counted == self.lines && self.counted_phrases == 0 {
            doubt(
                "the number that begins each line is taken as its weight; confirm it with --format uniq-c, or use --format list",
            );
            return (Format::UniqC, None);
        }
        let with_numbers = [
            (self.ending_in_number, "word-count"),
            (self.beginning_with_count, "uniq-c"),
            (self.numeric_rows[0].max(self.numeric_rows[1]), "csv"),
        ];
        if let Some((lines, format)) =
            with_numbers.into_iter().find(|&(lines, _)| lines > 0 && 2 * lines >= self.lines)
        {
            doubt(&format!(
                "each whole line is taken as a key, though {lines} of {} have a number; \
                 confirm it with --format list, or read weights with --format {format}",
                self.lines
            ));
        }
        (Format::List, None)
    }
}

fn unquoted(cell: &[u8]) -> &[u8] {
    let cell = cell.trim_ascii();
    let cell = cell.strip_prefix(b"\"").unwrap_or(cell);
    cell.strip_suffix(b"\"").unwrap_or(cell)
}
