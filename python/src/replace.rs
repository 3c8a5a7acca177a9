//! Replacements are Python objects, and the search runs without the GIL. So the matches are found
//! first, and only their replacements are fetched: a call costs the same for any number of patterns.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyMapping, PySequence};
use strawl::find::{self, Set};

use crate::batch::{COLUMNS, refuse_lone_text};
use crate::errors::{at_item, expected};
use crate::results::Span;
use crate::text::{Text, to_str};
use crate::work::Stop;

/// The `replacements` argument.
pub enum Replacements<'a, 'py> {
    ForAll(Text<'a>),
    ByIndex(&'a Set, Bound<'py, PyAny>),
    ByPattern(&'a Set, Bound<'py, PyAny>),
}

/// The replacements that some matches need.
pub enum Table<'a> {
    ForAll(&'a [u8]),
    ByIndex(HashMap<usize, Box<[u8]>>),
}

impl<'a, 'py> Replacements<'a, 'py> {
    pub fn new(set: &'a Set, given: &'a Bound<'py, PyAny>) -> PyResult<Self> {
        if refuse_lone_text(given).is_err() {
            return Ok(Self::ForAll(given.extract()?));
        }
        let is_plain_list = given.is_instance_of::<PyList>();
        if !is_plain_list && given.cast::<PyMapping>().is_ok() {
            return Ok(Self::ByPattern(set, given.clone()));
        }
        let mut sequence = given.clone();
        if given.cast::<PySequence>().is_err() {
            let columns = given.py().import(COLUMNS)?;
            // A pandas column that is labelled with the patterns means them, whatever its order.
            let mapping = columns.call_method1("by_label", (given,))?;
            let is_label = |index| look_up(&mapping, &set.spelling(index).unwrap_or_default()).is_ok();
            if !mapping.is_none() && (0..set.len()).any(is_label) {
                return Ok(Self::ByPattern(set, mapping));
            }
            sequence = columns.call_method1("in_order", (given,))?;
            if sequence.is_none() {
                return Err(expected("a string, a sequence, a column or a mapping of replacements", given));
            }
        }
        match sequence.len()? {
            len if len == set.len() => Ok(Self::ByIndex(set, sequence)),
            len => Err(PyValueError::new_err(format!("{len} replacements for {} patterns", set.len()))),
        }
    }

    pub fn table(&self, spans: &[Span]) -> PyResult<Table<'_>> {
        match self {
            Self::ForAll(text) => Ok(Table::ForAll(text.bytes())),
            Self::ByIndex(set, sequence) => {
                fetch(sequence.py(), set, spans, |index| sequence.get_item(index))
            }
            Self::ByPattern(set, mapping) => fetch(mapping.py(), set, spans, |index| {
                look_up(mapping, &set.spelling(index).unwrap_or_default())
            }),
        }
    }
}

/// A set does not remember whether a pattern was `str` or `bytes`, so both are tried.
fn look_up<'py>(mapping: &Bound<'py, PyAny>, pattern: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    let py = mapping.py();
    let (as_str, as_bytes) = (to_str(py, pattern)?, PyBytes::new(py, pattern));
    if !mapping.contains(&as_str)? && mapping.contains(&as_bytes)? {
        return mapping.get_item(as_bytes);
    }
    mapping.get_item(as_str)
}

fn fetch<'py>(
    py: Python<'py>,
    set: &Set,
    spans: &[Span],
    replacement: impl Fn(usize) -> PyResult<Bound<'py, PyAny>>,
) -> PyResult<Table<'static>> {
    let mut table = HashMap::new();
    for &(_, _, pattern) in spans {
        if let Entry::Vacant(entry) = table.entry(pattern) {
            let object = replacement(pattern)?;
            let text = object.extract::<Text>().map_err(|error| at_item(py, error, pattern))?;
            // A mapping need not have a key for each spelling of one pattern.
            let differs = |&other: &usize| {
                replacement(other)
                    .is_ok_and(|own| own.extract::<Text>().is_ok_and(|own| own.bytes() != text.bytes()))
            };
            if let Some(other) = set.repeats(pattern).find(differs) {
                let [first, later] = [pattern, other].map(|index| set.spelling(index).unwrap_or_default());
                let [first, later] = [&first, &later].map(|spelling| String::from_utf8_lossy(spelling));
                let warning = format!(
                    "patterns {pattern} ('{first:.80}') and {other} ('{later:.80}') match the same text, but have different replacements; the first one is used"
                );
                crate::files::warn(py, warning)?;
            }
            entry.insert(text.bytes().into());
            py.check_signals()?;
        }
    }
    Ok(Table::ByIndex(table))
}

/// Appends `text` to `out`, with the spans that `table` was made for replaced.
pub fn splice(
    text: &[u8],
    spans: &[Span],
    table: &Table<'_>,
    keep_case: bool,
    stop: &Stop,
    out: &mut Vec<u8>,
) -> PyResult<()> {
    out.reserve(text.len());
    let mut copied = 0;
    for &(start, end, pattern) in spans {
        stop.check()?;
        out.extend_from_slice(&text[copied..start]);
        let replacement: &[u8] = match table {
            Table::ForAll(replacement) => replacement,
            Table::ByIndex(replacements) => &replacements[&pattern],
        };
        if keep_case {
            out.extend_from_slice(&find::keep_case(&text[start..end], replacement));
        } else {
            out.extend_from_slice(replacement);
        }
        copied = end;
    }
    out.extend_from_slice(&text[copied..]);
    Ok(())
}
