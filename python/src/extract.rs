//! Matches with their text, and with all that the list says about their patterns.

use std::borrow::Cow;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use strawl::find::{self, Set};

use crate::arrow::{self, ArrowArray};
use crate::batch::Batch;
use crate::results::{Ragged, Span, list};
use crate::scan::find_in_bytes;
use crate::text::{Positions, Text, View, to_python, to_str};

/// The entries that a match of `pattern` stands for, if they are several and have rows.
fn sharing(set: &Set, pattern: usize) -> Option<impl Iterator<Item = usize>> {
    let entries = || [pattern].into_iter().chain(set.repeats(pattern));
    (entries().nth(1).is_some() && entries().any(|entry| set.row(entry).is_some())).then(entries)
}

/// The row of an entry by its columns' names.
pub fn row_of<'py>(py: Python<'py>, set: &Set, entry: usize) -> PyResult<Option<Bound<'py, PyDict>>> {
    let Some(row) = set.row(entry) else { return Ok(None) };
    let cells = PyDict::new(py);
    row.iter().try_for_each(|(name, cell)| cells.set_item(name, to_str(py, cell)?))?;
    Ok(Some(cells))
}

/// A match with its positions as Python counts them.
#[derive(Clone, Copy)]
struct Located {
    start: usize,
    end: usize,
    pattern: u32,
    is_str: bool,
    /// The matched text is a `str` that equals the pattern, so one object can stand for both.
    is_pattern: bool,
}

impl Located {
    #[inline]
    fn new(text: View, (start, end, pattern): Span, positions: &mut Positions) -> Self {
        Self {
            start: positions.at(start),
            end: positions.at(end),
            pattern: pattern as u32,
            is_str: text.is_str,
            is_pattern: false,
        }
    }

    #[inline]
    fn compare_with_pattern(&mut self, set: &Set, matched: &[u8]) {
        self.is_pattern =
            self.is_str && set.spelling(self.pattern as usize).is_some_and(|it| *it == *matched);
    }
}

/// Makes a `dict` of each match.
pub struct Describer<'a, 'py> {
    py: Python<'py>,
    set: &'a Set,
    has_rows: bool,
    /// A `dict` with all keys, made at the first match. Copying it is faster than filling a new one.
    template: Option<Bound<'py, PyDict>>,
}

impl<'a, 'py> Describer<'a, 'py> {
    pub fn new(py: Python<'py>, set: &'a Set, columns: &[String]) -> Self {
        Self { py, set, has_rows: !columns.is_empty(), template: None }
    }

    /// The matches of one text, whose `spans` are in bytes.
    pub fn list(&mut self, text: View, spans: &[Span]) -> PyResult<Bound<'py, PyAny>> {
        let mut positions = Positions::new(text);
        list(self.py, spans, |&span| self.describe(text, span, &mut positions))
    }

    fn describe(
        &mut self,
        text: View,
        span: Span,
        positions: &mut Positions,
    ) -> PyResult<Bound<'py, PyDict>> {
        let mut located = Located::new(text, span, positions);
        let matched = &text.bytes[span.0..span.1];
        located.compare_with_pattern(self.set, matched);
        self.dict(located, matched)
    }

    fn dict(&mut self, located: Located, matched: &[u8]) -> PyResult<Bound<'py, PyDict>> {
        let Located { start, end, pattern, is_str, is_pattern } = located;
        let pattern = pattern as usize;
        let Self { py, set, .. } = *self;
        let found = match &self.template {
            Some(template) => template.copy()?,
            None => self.template.insert(template(py)?).copy()?,
        };
        found.set_item(intern!(py, "start"), start)?;
        found.set_item(intern!(py, "end"), end)?;
        let matched = to_python(py, View { bytes: matched, is_str })?;
        found.set_item(intern!(py, "text"), &matched)?;
        let spelling =
            if is_pattern { matched } else { to_str(py, &set.spelling(pattern).unwrap_or_default())? };
        found.set_item(intern!(py, "pattern"), spelling)?;
        if let Some(name) = set.name(pattern) {
            found.set_item(intern!(py, "name"), to_str(py, name)?)?;
        }
        // Each match gets rows of its own, since the caller may change them.
        if self.has_rows {
            found.set_item(intern!(py, "row"), row_of(py, set, pattern)?)?;
            if let Some(entries) = sharing(set, pattern) {
                let rows = entries.map(|entry| row_of(py, set, entry)).collect::<PyResult<Vec<_>>>()?;
                found.set_item(intern!(py, "rows"), rows)?;
            }
        }
        Ok(found)
    }

    /// Appends `text` to `out`, with each of `spans` replaced by what `function` makes of its `dict`.
    pub fn replace(
        &mut self,
        text: View,
        spans: &[Span],
        function: &Bound<'py, PyAny>,
        keep_case: bool,
        out: &mut Vec<u8>,
    ) -> PyResult<()> {
        let mut positions = Positions::new(text);
        let mut copied = 0;
        for &span @ (start, end, _) in spans {
            let returned = function.call1((self.describe(text, span, &mut positions)?,))?;
            let replacement = returned.extract::<Text>()?;
            out.extend_from_slice(&text.bytes[copied..start]);
            match keep_case {
                true => out.extend_from_slice(&find::keep_case(&text.bytes[start..end], replacement.bytes())),
                false => out.extend_from_slice(replacement.bytes()),
            }
            copied = end;
        }
        out.extend_from_slice(&text.bytes[copied..]);
        Ok(())
    }
}

fn template(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    let found = PyDict::new(py);
    let place = [intern!(py, "start"), intern!(py, "end"), intern!(py, "text")];
    let entry = [intern!(py, "pattern"), intern!(py, "name"), intern!(py, "row"), intern!(py, "rows")];
    place.into_iter().chain(entry).try_for_each(|key| found.set_item(key, py.None()))?;
    Ok(found)
}

/// `extract_many` of one batch. `columns` are the names of all the rows' cells.
pub fn many<'py>(
    batch: &Batch<'_, 'py>,
    py: Python<'py>,
    set: &Set,
    columns: &[String],
) -> PyResult<Bound<'py, PyAny>> {
    let found = batch.searching(set).ragged(|row, spans| find_in_bytes(set, row, spans).map(|()| true))?;
    // The texts and the patterns are read in loops of their own, so that their cache misses overlap.
    let mut located = Vec::with_capacity(found.items.len());
    let mut matched = Ragged::default();
    for (text, spans) in batch.views().zip(found.rows()).filter_map(|(text, spans)| text.zip(spans)) {
        let mut positions = Positions::new(text);
        for &span @ (start, end, _) in spans {
            located.push(Located::new(text, span, &mut positions));
            matched.try_push(&text.bytes[start..end])?;
        }
    }
    let Some(is_str) = batch.arrow_is_str() else {
        for (located, matched) in located.iter_mut().zip(matched.rows().flatten()) {
            located.compare_with_pattern(set, matched);
        }
        let mut describer = Describer::new(py, set, columns);
        let mut matches = located.iter().zip(matched.rows().flatten());
        return list(py, found.rows(), |spans| {
            let of_row = |spans: &[Span]| {
                list(py, spans, |_| {
                    let (&located, matched) = matches.next().expect("each span has been located");
                    describer.dict(located, matched)
                })
            };
            spans.map(of_row).transpose()
        });
    };
    let array = py.detach(|| {
        let offsets =
            |side: fn(&Located) -> usize| arrow::numbers(located.iter().map(|it| side(it) as i64).collect());
        let patterns: Vec<_> = found.items.iter().map(|span| span.2).collect();
        let mut fields = vec![
            ("start", offsets(|it| it.start)?),
            ("end", offsets(|it| it.end)?),
            ("text", arrow::texts(matched, is_str)?),
            ("pattern", strings(patterns.iter().map(|&pattern| set.spelling(pattern)))?),
            ("name", strings(patterns.iter().map(|&pattern| set.name(pattern).map(Cow::from)))?),
        ];
        // Parquet has no struct without fields.
        if !columns.is_empty() {
            let mut shared = Ragged::default();
            for entries in patterns.iter().map(|&pattern| sharing(set, pattern)) {
                let is_shared = entries.is_some();
                shared.items.extend(entries.into_iter().flatten());
                shared.end_row(is_shared);
            }
            fields.push(("row", rows(set, columns, &patterns)?));
            fields.push(("rows", arrow::lists(&shared, rows(set, columns, &shared.items)?)?));
        }
        arrow::structs(&found, fields)
    })?;
    Ok(Bound::new(py, array)?.into_any())
}

/// An array of strings. Arrow has no room for a byte that is not UTF-8, so that becomes U+FFFD.
fn strings<'a>(texts: impl Iterator<Item = Option<Cow<'a, [u8]>>>) -> PyResult<ArrowArray> {
    let mut all = Ragged::default();
    for text in texts {
        match text {
            Some(text) if text.is_ascii() => all.try_push(&text)?,
            Some(text) => all.try_push(String::from_utf8_lossy(&text).as_bytes())?,
            None => all.end_row(false),
        }
    }
    arrow::texts(all, true)
}

/// The rows of `entries` as structs. A cell is null if its row is of a table without that column.
fn rows(set: &Set, columns: &[String], entries: &[usize]) -> PyResult<ArrowArray> {
    let rows: Vec<_> = entries.iter().map(|&entry| set.row(entry)).collect();
    let column = |name: &str| strings(rows.iter().map(|row| row.as_ref()?.get(name).map(Cow::from)));
    let fields = columns.iter().map(|name| Ok((name.as_str(), column(name)?))).collect::<PyResult<_>>()?;
    arrow::records(fields, rows.iter().map(Option::is_some))
}
