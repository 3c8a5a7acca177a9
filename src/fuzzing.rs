//! The private code that the targets in `fuzz/` reach. It exists only under `--cfg fuzzing`.
#![allow(missing_docs)]

#[path = "find/tests/edits_oracle.rs"]
pub mod edits_oracle;
#[path = "find/tests/human_oracle.rs"]
pub mod human_oracle;
#[path = "find/tests/indicators_oracle.rs"]
pub mod indicators_oracle;
#[path = "find/tests/oracle.rs"]
pub mod oracle;

use std::io::{BufRead, Write};
use std::ops::Range;
use std::path::Path;

use crate::Result;
use crate::find::{LineEnds, LineSearch, Set};
use crate::input::column::Cells;
use crate::input::records::reader::{Item, Reader};
use crate::input::records::request::Request;
use crate::input::records::table::{Row, Table};
use crate::input::{Options, Source, list};

pub fn cut_reads(most: usize) {
    crate::input::cut_reads(most);
}

pub fn folded(text: &[u8]) -> Vec<u8> {
    let mut folded = Vec::new();
    crate::unicode::fold_into(text, &mut folded);
    folded
}

/// The lines of `text[..len]` that hold a match, twice: the second search uses what the first learnt.
pub fn lines(set: &Set, text: &[u8], len: usize) -> [Vec<Range<usize>>; 2] {
    let (set, mut search) = (set.within_lines(LineEnds::default()), LineSearch::new());
    [Vec::new(), Vec::new()].map(|mut found| {
        search.run(&set, text, len, usize::MAX, &mut found);
        found
    })
}

pub fn text(path: &Path, options: &Options) -> Result<impl BufRead + use<>> {
    Source::open(path, options)
}

/// Whether `bytes` begin an archive or the like, which is neither decoded nor written back.
pub fn is_container(bytes: &[u8]) -> bool {
    crate::input::source::container_name(&bytes[..bytes.len().min(4096)]).is_some()
}

/// The file's text, written again in the file's form, `step` bytes at a time.
pub fn written_back(path: &Path, options: &Options, step: usize) -> Result<Vec<u8>> {
    let (mut source, mut text) = (Source::open(path, options)?, Vec::new());
    let mut writer = source.form().writer(Vec::new())?;
    std::io::copy(&mut source, &mut text)?;
    text.chunks(step).try_for_each(|piece| writer.write_all(piece))?;
    Ok(writer.finish()?)
}

/// Entries or cells, each with its line.
pub type Entries = Vec<(u64, Vec<u8>)>;

pub fn list(path: &Path, options: &Options) -> Result<Entries> {
    let mut entries = Vec::new();
    list::for_each(path, options, |line, entry| {
        entries.push((line, entry.to_vec()));
        Ok(())
    })?;
    Ok(entries)
}

pub fn column(path: &Path, options: &Options, column: &str) -> Result<Entries> {
    let mut cells = Vec::new();
    Cells::open(path, &column.parse()?, true, options)?.for_each(true, |cell| {
        cells.push((cell.line, cell.text.to_vec()));
        Ok(())
    })?;
    Ok(cells)
}

pub type Rows = Vec<(u64, Vec<Vec<u8>>)>;

/// The delimiter, and every row with its line.
pub fn table(path: &Path, options: &Options) -> Result<(Option<u8>, Rows)> {
    let (mut table, mut rows) = (Table::open(path, options)?, Vec::new());
    let owned = |row: &Row| (row.line(), row.cells().map(<[u8]>::to_vec).collect());
    while let Some(row) = table.next_row()? {
        rows.push(owned(row));
    }
    Ok((table.delimiter(), rows))
}

/// Each record's line and its text as it is printed, or a broken one's line alone.
pub fn records(path: &Path, format: &str, each: Option<&str>) -> Result<Vec<(u64, Option<Vec<u8>>)>> {
    let request = Request { each: each.map(Into::into), ..Request::of(format.parse()?, &[]) };
    let options = Options::new();
    let mut records = Vec::new();
    Reader::new(Source::open(path, &options)?, &request, true, &options)?.for_each(|item| {
        match item {
            Item::Record(record) => records.push((record.line, Some(record.printed()))),
            Item::Broken(error) => records.push((error.line().expect("it is located"), None)),
            Item::Between(_) | Item::Fragment { .. } => {}
        }
        Ok(())
    })?;
    Ok(records)
}
