//! `--coverage`, by itself or in the same pass that sorts the records into outputs.

use std::io;

use serde::Serialize;

use crate::cli::output::{Output, Text};
use crate::cli::search::{Outputs, Printing, Search};
use crate::find::Set;
use crate::search::{BestCoverage, Counts, FileStart, FileTotals, Record, Sink, Split, Totals, Wants};
use crate::{Error, Result};

/// Reads `80%` or `80`.
pub(super) fn percentage(text: &str) -> Result<f64> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    // A fraction such as 0.8 would be taken for less than one percent.
    let is_clear =
        |number: &f64| (0.0..=100.0).contains(number) && (text.ends_with('%') || number.fract() == 0.0);
    number.filter(is_clear).ok_or_else(|| Error::invalid("give a percentage from 0% to 100%"))
}

/// Notes the coverage of the records that match, and passes them on.
struct Noting<'a, 's> {
    best: &'a mut BestCoverage<'s>,
    sink: Box<dyn Sink + 'a>,
}

impl Sink for Noting<'_, '_> {
    fn wants(&self) -> Wants {
        Wants::RecordsAndMatches
    }

    fn begin(&mut self, file: &FileStart) -> io::Result<()> {
        self.sink.begin(file)
    }

    fn begin_member(&mut self, member: &FileStart) -> io::Result<()> {
        self.sink.begin_member(member)
    }

    fn header(&mut self, header: &Record) -> io::Result<()> {
        self.sink.header(header)
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.best.record(record)?;
        self.sink.record(record)
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        self.sink.end(totals)
    }

    fn end_search(&mut self) -> io::Result<()> {
        self.sink.end_search()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

/// Runs `search` for `best`. The selected records and the rest go to their outputs, where they have any.
pub(super) fn search<'o>(
    mut search: Search,
    best: &mut BestCoverage,
    printing: &Printing<'o>,
    mut sides: [Option<&mut Outputs<'o>>; 2],
) -> Result<Totals> {
    // The coverage is that of the records that match, which an inverted search would give without their matches.
    search.searcher = search.searcher.invert(false);
    if search.flags.invert_match {
        sides.reverse();
    }
    let [matching, others] = sides.map(|outputs| outputs.map(|outputs| outputs.sink(printing)));
    let mut noting = Noting { best, sink: matching.unwrap_or_else(|| Box::new(Counts::new())) };
    match others {
        Some(rest) => search.run(true, &mut Split { selected: noting, rest }),
        None => search.run(true, &mut noting),
    }
}

#[derive(Serialize)]
struct Object<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    list: Option<&'a str>,
    list_line: u64,
    covered: usize,
    words: usize,
    path: Text<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    member: Option<Text<'a>>,
    line: u64,
}

pub(super) fn print(best: &BestCoverage, set: &Set, json: bool, out: &mut Output) -> io::Result<()> {
    for (coverage, place) in best.iter() {
        // A pattern from the command line has no list, and its number stands for its line.
        let source = set.source(coverage.entry).filter(|source| source.1 > 0);
        let list = source.map(|source| source.0).filter(|_| set.has_several_lists());
        let list_line = source.map_or(coverage.entry as u64 + 1, |source| source.1);
        let path = place.path.as_os_str().as_encoded_bytes();
        if json {
            let member = place.member.map(Text);
            let crate::find::Coverage { covered, words, .. } = coverage;
            out.json(&Object {
                list,
                list_line,
                covered,
                words,
                path: Text(path),
                member,
                line: place.line,
            })?;
        } else {
            let entry = list.map_or_else(|| list_line.to_string(), |list| format!("{list}:{list_line}"));
            let name = place.member.map_or_else(|| path.to_vec(), |member| [path, b"!", member].concat());
            out.row(&[&entry, &coverage.covered, &coverage.words, &Text(&name), &place.line])?;
        }
    }
    Ok(())
}
