//! Which format a list has, judged from all its lines: the first thousand of a sorted list are
//! not typical of it.

use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

use super::columns::names_weights;
use super::format::Format;
use super::lexicons;
use super::lines::{begins_with_weights_name, is_comment, split_count, split_last_word};
use super::number::{self, is_missing, looks_numeric};
use super::sink::REPORT_EVERY;
use super::spaced::Columns;
use crate::dict::Builder;
use crate::error::InFile;
use crate::input::list::TableHints;
use crate::input::records::table::{Clues, Fit, Row, Sample, delimiter, is_remark};
use crate::input::source::Expect;
use crate::input::{Entries, Options, Source};
use crate::{Cause, Message, Result, Setting};

/// The delimiter is judged from so many lines, drawn from the whole file. That measures a share of
/// one half to within about 3%.
const SAMPLE_LINES: usize = 256;
/// Only so much of each is kept, which bounds the sample at 16 MiB.
const KEPT_OF_LINE: usize = 64 << 10;

/// Fewer numbers may well be sorted by chance.
const ENOUGH_TO_JUDGE: usize = 8;
/// The number of a model, a road or a year seldom has more than five digits.
const GREATEST_IN_A_NAME: u64 = 99_999;

/// How many lines have each shape.
#[derive(Default)]
pub(super) struct Shapes {
    pub last_line: u64,
    /// The lines that are neither blank nor comments, and the first comment.
    lines: u64,
    first_comment: Option<u64>,
    /// The first line is Excel's `sep=;`.
    declared: bool,
    /// The first line is like `word count`, or like `count word`.
    header_ends_in_weight: bool,
    header_begins_with_weight: bool,
    /// Lines with their numbers, drawn evenly by reservoir sampling (Vitter's algorithm R). The first
    /// line is always among them.
    sample: Vec<(u64, Vec<u8>)>,
    has_tab: bool,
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

impl Shapes {
    /// Reads `source` to its end, and returns it as if unread. What cannot be read twice, such as
    /// a pipe, is kept in a temporary file.
    pub(super) fn of(source: Source, options: &Options, builder: &Builder) -> Result<(Self, Source)> {
        let name = source.name().to_owned();
        let temporary = std::env::temp_dir();
        let (mut file, start, copied) = match source.plain() {
            Some((file, range)) => (file.try_clone().in_file(&name)?, range.start, false),
            None => (tempfile::tempfile().in_file(&temporary)?, 0, true),
        };
        let (mut shapes, mut random) = (Self::default(), fastrand::Rng::with_seed(0));
        let mut copy = BufWriter::with_capacity(1 << 16, &file);
        // The second reading gives the warnings.
        Entries::new(source, &Options::new().raw(options.raw)).keep_blank().for_each(|number, line| {
            if number % REPORT_EVERY == 0 {
                builder.report("scanning", number, 0)?;
            }
            shapes.add(number, line, &mut random);
            if copied {
                copy.write_all(line).and_then(|()| copy.write_all(b"\n")).in_file(&temporary)?;
            }
            Ok(())
        })?;
        copy.flush().in_file(&temporary)?;
        drop(copy);
        shapes.sample.sort();
        file.seek(SeekFrom::Start(start)).in_file(&name)?;
        Ok((shapes, Source::new(file, &name, None, &Options::new().raw(true), Expect::TEXT)?))
    }

    fn add(&mut self, number: u64, line: &[u8], random: &mut fastrand::Rng) {
        self.last_line = number;
        if line.trim_ascii().is_empty() {
            return;
        }
        if is_comment(line) && !line.contains(&b'\t') {
            self.first_comment.get_or_insert(number);
            return;
        }
        self.lines += 1;
        let drawn = || (number, line[..line.len().min(KEPT_OF_LINE)].to_vec());
        if self.sample.len() < SAMPLE_LINES {
            self.sample.push(drawn());
        } else if let Some(slot) = self.sample[1..].get_mut(random.usize(..self.lines as usize - 1)) {
            *slot = drawn();
        }
        if !line.iter().fold(false, |found, byte| found | matches!(byte, b' ' | b'\t' | b'=')) {
            return;
        }
        let last_word = split_last_word(line);
        if self.lines == 1 {
            self.declared = delimiter::declared(line).is_some();
            self.header_ends_in_weight = last_word.is_some_and(|(_, word)| names_weights(word));
            self.header_begins_with_weight = begins_with_weights_name(line);
        }
        // After a delimiter, the number is a cell of a table that was typed with spaces.
        let number = last_word.filter(|(key, word)| looks_numeric(word) && !matches!(key, [.., b',' | b';']));
        self.ending_in_number += u64::from(number.is_some());
        self.ending_zero_padded += u64::from(matches!(number, Some((_, [b'0', b'0'..=b'9', ..]))));
        self.ending_in_missing += u64::from(last_word.is_some_and(|(_, word)| is_missing(word)));
        self.has_tab = self.has_tab || line.contains(&b'\t');
        if let Some((count, key)) = split_count(line) {
            self.beginning_with_count += 1;
            self.aligned_counts += u64::from(count[0] == b' ' && count.len() >= 4);
            self.counted_phrases += u64::from(key.contains(&b' '));
        }
    }

    /// The format, and a table's delimiter if the lines show it. A close call gets a warning.
    pub(super) fn verdict(&self, name: &Path, kind: &TableHints, options: &Options) -> (Format, Option<u8>) {
        let doubt = |text: &str, remedies: &[&str]| {
            let add = |message: Message, remedy: &&str| {
                message.remedy(remedy.to_string(), [Setting::WeightsFormat])
            };
            options.warn(remedies.iter().fold(Message::new(Cause::Ambiguous, text), add).in_file(name));
        };
        let counted = self.beginning_with_count + u64::from(self.header_begins_with_weight);
        let weighted = self.ending_in_number + u64::from(self.header_ends_in_weight);
        if self.declared {
            return (Format::Auto, None);
        }
        let sampled: Vec<_> = self.sample.iter().map(|(_, line)| &line[..]).collect();
        if lexicons::is_hunspell(&sampled, self.lines, kind.extension == "dic") {
            return (Format::Hunspell, None);
        }
        let columns = Columns::of(sampled.iter().copied()).filter(|it| self.lines > 1 && it.are_several());
        if self.aligned_counts > 0 && 2 * counted > self.lines && !(columns.is_some() && self.is_ranked()) {
            return (Format::UniqC, None);
        }
        let (delimiter, [rows, delimited, numeric]) = self.as_table(kind, options.raw);
        // Of three lines, two may be a title and a header.
        if numeric > 0 && 2 * delimited > rows && 2 * numeric + 1 >= delimited {
            return (Format::Auto, delimiter);
        }
        if matches!(kind.extension.as_str(), "csv" | "tsv" | "tab") {
            if self.ending_in_number == self.lines && self.lines > 0 {
                doubt(
                    "the numbers that end its lines are taken as part of the keys",
                    &["if they are weights, use {=word-count}"],
                );
            }
            return (Format::Auto, None);
        }
        let (tagged, is_chinese_jieba) = lexicons::as_jieba(&sampled);
        let has_header = columns.as_ref().is_some_and(|columns| columns.has_header);
        if !has_header && (is_chinese_jieba || self.lines > 1 && 10 * tagged >= 9 * sampled.len()) {
            // Outside Chinese, `top 10 films` has the same shape.
            if !is_chinese_jieba {
                doubt(
                    "each line is taken as a key, its weight and a tag, as jieba writes them",
                    &["confirm it with {=jieba}", "use {=list}"],
                );
            }
            return (Format::Jieba, None);
        }
        if columns.is_some() {
            return (Format::Columns, None);
        }
        // In a short list, a single bad weight is more than a tenth of the lines.
        let all_but_one = weighted + 1 == self.lines && weighted + self.ending_in_missing >= 3;
        if self.ending_in_number > 0 && (10 * weighted >= 9 * self.lines || all_but_one) {
            if self.beginning_with_count == self.lines {
                doubt(
                    "the last number of each line is taken as its weight",
                    &["if the first is, use {=uniq-c}"],
                );
            } else if self.lines == 1 || !self.header_ends_in_weight && self.may_be_names() {
                doubt(
                    "the number that ends each line is taken as its weight",
                    &["confirm it with {=word-count}", "use {=list}"],
                );
            }
            return (Format::WordCount, None);
        }
        if self.has_tab {
            return (Format::Auto, Some(b'\t'));
        }
        if self.beginning_with_count > 0 && counted == self.lines && self.counted_phrases == 0 {
            doubt(
                "the number that begins each line is taken as its weight",
                &["confirm it with {=uniq-c}", "use {=list}"],
            );
            return (Format::UniqC, None);
        }
        let with_numbers = [
            (self.ending_in_number, "word-count"),
            (self.beginning_with_count, "uniq-c"),
            (numeric * self.lines / rows.max(1), "csv"),
            (tagged as u64 * self.lines / sampled.len().max(1) as u64, "jieba"),
        ];
        if let Some((lines, format)) =
            with_numbers.into_iter().find(|&(lines, _)| lines > 0 && 2 * lines >= self.lines)
        {
            doubt(
                &format!("each whole line is taken as a key, though {lines} of {} have a number", self.lines),
                &["confirm it with {=list}", &format!("read weights with {{={format}}}")],
            );
        } else if let Some(line) = self.first_comment.filter(|&line| line == 1) {
            let text = "this looks like a comment, but each whole line is taken as a key";
            let doubt = Message::new(Cause::Ambiguous, text)
                .remedy("remove such lines", [])
                .remedy("confirm them with {=list}", [Setting::WeightsFormat]);
            options.warn(doubt.in_file(name).at_line(line));
        }
        (Format::List, None)
    }

    /// Whether the numbers that end the lines may be parts of names, as in `iPhone 15` and `agent 007`.
    ///
    /// Names have capitals or come in series, such as `route 1`, `route 9` and `route 66`. Counted words may have capitals
    /// too, but then they are mostly sorted by their counts, or many were seen just once.
    fn may_be_names(&self) -> bool {
        let number = |digits: &[u8]| number::parse(digits, false).ok();
        let entries = self.sample.iter().filter_map(|(_, line)| split_last_word(line));
        let (keys, numbers): (Vec<_>, Vec<_>) =
            entries.filter_map(|(key, last)| Some((key, number(last)?))).unzip();
        let has_series = keys.chunk_by(|left, right| left == right).any(|series| series.len() >= 3);
        let has_capitals =
            keys.iter().any(|key| String::from_utf8_lossy(key).chars().any(char::is_uppercase));
        let is_sorted = numbers.is_sorted() || numbers.iter().rev().is_sorted();
        let ones = numbers.iter().filter(|&&number| number == 1).count();
        let looks_counted = numbers.len() >= ENOUGH_TO_JUDGE && (is_sorted || 4 * ones >= numbers.len());
        let are_too_big = numbers.iter().any(|&number| number > GREATEST_IN_A_NAME);
        self.ending_zero_padded > 0 || !are_too_big && (has_series || has_capitals && !looks_counted)
    }

    /// Whether the lines are numbered from 1, which counts are not.
    fn is_ranked(&self) -> bool {
        let rank = |line| str::from_utf8(split_count(line)?.0.trim_ascii()).ok()?.parse::<u64>().ok();
        let ranks: Vec<_> =
            self.sample.iter().filter_map(|(number, line)| Some((*number, rank(line)?))).collect();
        matches!(ranks[..], [(first, 1), _, ..] if ranks.iter().all(|&(number, rank)| number - first + 1 == rank))
    }

    /// The sample as a table: its delimiter, and the numbers of its rows, of those with several
    /// cells, and of those with a number among them.
    fn as_table(&self, kind: &TableHints, raw: bool) -> (Option<u8>, [u64; 3]) {
        let sample = Sample::new(kind, raw, self.sample.iter().map(|(number, line)| (*number, &line[..])));
        let fit = |row: &Row| if row.cells().any(looks_numeric) { Fit::Data } else { Fit::Possible };
        let delimiter = delimiter::detect(&sample, &Clues { fit: Some(fit), ..Clues::NONE }).delimiter;
        let mut rows = sample.rows(delimiter, false);
        rows.retain(|row| !is_remark(row.cell(0)) || fit(row) == Fit::Data);
        let delimited = || rows.iter().filter(|row| row.len() > 1);
        let is_numeric =
            |row: &&Row| fit(row) == Fit::Data && !(delimiter == Some(b',') && is_in_thousands(row));
        (
            delimiter,
            [rows.len(), delimited().count(), delimited().filter(is_numeric).count()].map(|it| it as u64),
        )
    }
}

/// Whether a row that was cut at commas is like `new york 1,200`.
fn is_in_thousands(row: &Row) -> bool {
    let is_group = |cell: &[u8]| cell.len() == 3 && cell.iter().all(u8::is_ascii_digit);
    split_last_word(row.cell(0)).is_some_and(|(_, word)| looks_numeric(word))
        && row.cells().skip(1).all(|cell| is_group(cell.trim_ascii_end()))
}
