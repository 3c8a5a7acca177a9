//! Adding to a record the patterns that it matched, in the record's own format.

use std::collections::HashSet;

use super::escape::escape;
use super::object::{Key, Object};
use super::shape::{JsonObject, write_list};
use crate::find::Set;
use crate::input::records::annotate::{self, FIELD};
use crate::input::records::layout::Syntax;
use crate::search::results::Record;

/// Up to this many patterns are told apart by comparing each with all.
const FEW: usize = 16;

/// What kind of record is annotated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Header,
    Selected,
    /// A table gives it an empty cell, and JSON empties an older annotation.
    Other,
}

/// The text of `record` with its annotation. `terminal` is as for [`escape`].
pub(super) fn annotated(record: &Record, set: &Set, standing: Standing, terminal: bool) -> Vec<u8> {
    let text = record.text();
    let patterns = distinct_patterns(record);
    let names = || joined_names(&patterns, set);
    let escaped = |separator: u8| {
        let mut suffix = vec![separator];
        escape(&names(), terminal, &mut suffix).expect("writing to memory does not fail");
        suffix
    };
    match record.origin.preamble.as_ref().map(|preamble| &preamble.layout.syntax) {
        Some(Syntax::Table(columns)) if standing == Standing::Header => {
            annotate::row(text, columns, FIELD.as_bytes())
        }
        Some(Syntax::Table(columns)) => annotate::row(text, columns, &names()),
        None | Some(Syntax::Fasta | Syntax::Fastq) if patterns.is_empty() => text.to_vec(),
        None => annotate::line(text, &escaped(b'\t')),
        Some(Syntax::Fasta | Syntax::Fastq) => annotate::title(text, &escaped(b' ')),
        Some(_) => annotate::object(text, standing == Standing::Selected, |out| {
            write_list(b"[]", patterns.iter(), out, |&pattern, out| {
                let object = Object::of_entry(set, pattern, false);
                let mut json = JsonObject::new(out);
                json.member("pattern", object.get(Key::Pattern));
                json.member("name", object.get(Key::Name));
                json.member("row", object.get(Key::Row));
                json.member("rows", object.get(Key::Rows));
                json.finish();
            });
        }),
    }
}

/// The annotation of `record` as a cell.
pub(super) fn cell(record: &Record, set: &Set) -> Vec<u8> {
    joined_names(&distinct_patterns(record), set)
}

/// A pattern that several entries share gives each of their names once.
fn joined_names(patterns: &[usize], set: &Set) -> Vec<u8> {
    let mut names = Vec::with_capacity(patterns.len());
    for &pattern in patterns {
        let Some(first) = set.name(pattern) else {
            names.push(set.spelling(pattern).unwrap_or_default());
            continue;
        };
        names.push(first.into());
        let mut seen = HashSet::new();
        let later = set.repeats(pattern).filter_map(|entry| set.name(entry));
        names.extend(later.filter(|&name| name != first && seen.insert(name)).map(Into::into));
    }
    names.join(&b';')
}

/// In the order of their first matches.
fn distinct_patterns(record: &Record) -> Vec<usize> {
    let mut patterns = Vec::new();
    let mut later = HashSet::new();
    for pattern in record.spans.iter().map(|span| span.id as usize) {
        let few = &patterns[..patterns.len().min(FEW)];
        if !few.contains(&pattern) && (few.len() < FEW || later.insert(pattern)) {
            patterns.push(pattern);
        }
    }
    patterns
}
