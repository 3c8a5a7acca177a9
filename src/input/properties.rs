//! Seeded properties that every reader of lists and tables must have.

use std::path::Path;

use fastrand::Rng;

use super::prefixes::Prefixes;
use super::records::table::Table;
use super::replacements::Replacements;
use super::source::buffered::cut_reads;
use super::tests::{file_with, listening};
use super::weights::Weights;
use super::{Options, list};
use crate::Result;
use crate::dict::Dictionary;
use crate::find::Set;
use crate::ip::IpTable;

/// What may stand among any table's rows. `@` is a row's own mark, and `,` the file's delimiter.
const STRAYS: [&str; 11] = ["", "", ",", "# note @", "# note, @", "#", "@", "#@", "@ @", "\"@", "@,@,@,@"];

/// Holds a reader to the rule that it never guesses in silence. Files are made of `rows`, `STRAYS`
/// and perhaps a header, and `mark` gives each row a text of its own. Unless the reader warns or
/// fails, `read` must return every mark, but for those in comments and in a title above the header.
fn each_row_is_used_or_reported(
    headers: &[&str],
    rows: &[&str],
    mark: fn(usize) -> String,
    read: impl Fn(&Path, &Options) -> Result<String>,
) {
    let (mut random, mut silent) = (Rng::with_seed(1), 0);
    for _ in 0..1500 {
        let usual = *random.choice(rows).unwrap();
        let mut lines: Vec<_> = (0..random.usize(1..7))
            .map(|_| match random.usize(..8) {
                0 => random.choice(STRAYS).unwrap(),
                1 => *random.choice(rows).unwrap(),
                _ => usual,
            })
            .collect();
        let header = random.choice(headers).filter(|_| random.bool()).map(|header| {
            let at = lines.iter().take_while(|line| !rows.contains(line)).count();
            lines.insert(at, header);
            at
        });
        let marked = lines.iter().enumerate().map(|(at, line)| line.replace('@', &mark(at)) + "\n");
        let text = marked.collect::<String>().replace(',', random.choice([",", ";", "\t", ", "]).unwrap());
        let (options, warnings) = listening();
        let used = match read(file_with(text.as_bytes()).path(), &options) {
            Ok(used) if warnings.try_recv().is_err() => used,
            Ok(_) => continue,
            Err(error) => {
                assert!(error.path().is_some(), "{error}");
                continue;
            }
        };
        silent += 1;
        for (at, line) in lines.iter().enumerate().skip(header.unwrap_or(0)) {
            let must_be_used = line.contains('@') && !line.starts_with('#');
            assert!(!must_be_used || used.contains(&mark(at)), "line {} of {text:?}: {used:?}", at + 1);
        }
    }
    assert!(silent > 300, "only {silent} files were read without a word");
}

fn word(line: usize) -> String {
    format!("row{}", char::from(b'a' + line as u8))
}

fn text_of<'a>(parts: impl Iterator<Item = &'a [u8]>) -> String {
    parts.map(|part| String::from_utf8_lossy(part) + "\n").collect()
}

#[test]
fn a_column_uses_or_reports_each_row() {
    for (column, headers) in [("1", &[][..]), ("name", &["name,why", "# name,why", "\"Name\""])] {
        let read = |path: &Path, options: &Options| {
            let (mut used, table) = (String::new(), Table::open(path, options)?);
            // Without the header, a file is read by the column's number.
            let has_name = table.first_lines().any(|(_, line)| line.windows(3).any(|three| three == b"ame"));
            let cells = table.select(&if has_name { column } else { "1" }.parse()?)?;
            super::column::Cells::Table(cells.into()).for_each(false, |cell| {
                used += &text_of([cell.text].into_iter());
                Ok(())
            })?;
            Ok(used)
        };
        each_row_is_used_or_reported(headers, &["@,x", "\"@\",\"x,y\"", "@,", "@,7"], word, read);
    }
}

#[test]
fn a_table_of_replacements_uses_or_reports_each_row() {
    let rows = ["@,x", "@,", "@, ", "\"@\",\"x,y\"", "@,@"];
    each_row_is_used_or_reported(&["from,to", "# From,To", "old,new"], &rows, word, |path, options| {
        let replacements = Replacements::from_table(path, false, &Set::builder(), options)?;
        let set = replacements.set();
        Ok(text_of((0..set.len()).filter_map(|pattern| set.pattern(pattern))))
    });
}

#[test]
fn a_word_list_uses_or_reports_each_row() {
    let rows = ["@,7", "7,@", "@", "@ 7", "      7 @", "\"@\",\"1 200\"", "的@ 7 n", "@  x  7"];
    each_row_is_used_or_reported(&["word,count", "word count", "Wort,Zahl"], &rows, word, |path, options| {
        let dictionary =
            Weights::new([path]).options(options.clone()).build(Dictionary::builder().threads(1))?;
        Ok(dictionary.iter().map(|entry| text_of([entry.key()].into_iter())).collect())
    });
}

#[test]
fn a_table_of_networks_uses_or_reports_each_row() {
    let rows = [
        "@/24",
        "@/24,a",
        "@ a",
        "network @/24",
        "@-@,a",
        "@\t24\t64500",
        "name:@-@",
        "@ - @ , 000 , a",
        "arin|US|ipv4|@|256|20010920|assigned",
        "{\"cidr\":\"@/24\"}",
        "{\"a\":{\"b\":[\"@/24\"]}}",
    ];
    let mark = |line| format!("10.{line}.0.0");
    each_row_is_used_or_reported(
        &["network,label", "prefix site", "Netz,Ort"],
        &rows,
        mark,
        |path, options| {
            let table = Prefixes::new([path]).options(options.clone()).build(IpTable::builder())?;
            Ok((0..9)
                .filter(|&line| table.lookup([10, line, 0, 0]).is_some())
                .map(|line| mark(line.into()) + " ")
                .collect())
        },
    );
}

/// The entries and the warnings of a list whose reads give at most `cut` bytes, or none if it fails.
fn list_in_pieces(path: &Path, cut: usize) -> Option<(Vec<Vec<u8>>, Vec<String>)> {
    let ((options, warnings), mut entries) = (listening(), Vec::new());
    cut_reads(cut);
    let read = list::for_each(path, &options, |line, entry| {
        entries.push([&line.to_le_bytes(), entry].concat());
        Ok(())
    });
    cut_reads(0);
    let mut warnings: Vec<_> = warnings.try_iter().collect();
    warnings.sort();
    read.ok().map(|()| (entries, warnings))
}

#[test]
fn a_list_does_not_depend_on_how_its_bytes_arrive() {
    let starts: [&[u8]; 7] = [
        b"",
        b"\xFF\xFE",
        b"\xFE\xFF",
        b"\xFF\xFE\0\0",
        b"\xEF\xBB\xBF",
        b"\x28\xB5\x2F\xFD",
        b"\x28\xB5\x2F\xFD\x20",
    ];
    let pieces: [&[u8]; 16] = [
        b"a",
        b"\n",
        b"\r",
        b" ",
        b"\0",
        b"\0",
        b"\0\0",
        b"\n\0",
        b"\xD8",
        b"\xDC",
        b"\0\xD8",
        b"\xEF\xBB\xBF",
        b"\x01",
        b"\x03",
        b"\x03\0\0",
        b"\x09\0\0",
    ];
    // A zstd frame whose block is larger than its window was accepted if one read gave all of it.
    let oversized = file_with(b"\x28\xB5\x2F\xFD\x20\0\x03\0\0a");
    assert_eq!([0, 1].map(|cut| list_in_pieces(oversized.path(), cut)), [None, None]);
    let mut random = Rng::with_seed(1);
    for _ in 0..2000 {
        let mut bytes = random.choice(starts).unwrap().to_vec();
        (0..random.usize(..8)).for_each(|_| bytes.extend(random.choice(pieces).unwrap()));
        let (file, cut) = (file_with(&bytes), random.choice([1, 3, 7]).unwrap());
        assert_eq!(
            list_in_pieces(file.path(), 0),
            list_in_pieces(file.path(), cut),
            "{}",
            bytes.escape_ascii()
        );
    }
}
