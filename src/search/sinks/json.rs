//! Printing results as JSON Lines.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::json;

use super::escape::{Text, json_line};
use super::report::{Report, Summary};
use crate::find::{IndicatorKind, Row, Semantics, Set};
use crate::ip::parse;
use crate::search::matcher::Target;
use crate::search::results::{FileTotals, Found, Origin, Record};
use crate::search::sink::{Hints, Sink, Wants};

/// Writes an object for each match, count or file, as `strawl find --json` does. Give it a buffered
/// writer.
#[derive(Debug)]
#[must_use]
pub struct Json<W> {
    out: W,
    report: Report,
}

impl<W: Write + Send> Json<W> {
    /// Writes each match to `out`.
    pub fn new(out: W) -> Self {
        Self { out, report: Report::Records }
    }

    /// Says what to write.
    pub fn report(self, report: Report) -> Self {
        Self { report, ..self }
    }

    /// `found` is absent for a record that an inverted search selected.
    fn write(&mut self, origin: &Origin, place: Place, text: &[u8], found: Option<&Found>) -> io::Result<()> {
        let (text, id) = (Text(text), found.map(|found| found.id));
        match origin.target {
            Target::Set(set) => {
                let distance = set.edits().and(found).map(Found::distance);
                let strand = set.strand().and(found).map(|found| if found.is_reverse() { "-" } else { "+" });
                let mut write = |id: Option<usize>| {
                    let (pattern, details) =
                        (id.and_then(|id| set.spelling(id)), id.map(|id| Details::of(set, id)));
                    let pattern = pattern.as_deref().map(Text);
                    json_line(
                        &PatternObject { place, pattern, text, distance, strand, details },
                        &mut self.out,
                    )
                };
                // A join lists every pair, also those of left rows that share their key.
                let is_join =
                    set.semantics() == Semantics::Overlapping && (distance.is_some() || strand.is_some());
                match id {
                    Some(id) if is_join => set.with_distinct_repeats(id).map(Some).try_for_each(write),
                    _ => write(id),
                }
            }
            Target::Networks(table) => {
                let entry = id.and_then(|_| table.lookup(parse::try_address(text.0)?));
                let prefix = entry.map(|entry| entry.prefix().to_string());
                let label = entry.map(|entry| entry.label()).filter(|label| !label.is_empty()).map(Text);
                json_line(&NetworkObject { place, text, prefix, label }, &mut self.out)
            }
        }
    }
}

#[derive(Clone, Copy, Serialize)]
struct Place<'a> {
    path: Text<'a>,
    line: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<Text<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<Text<'a>>,
    start: u64,
    end: u64,
}

#[derive(Serialize)]
struct PatternObject<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    pattern: Option<Text<'a>>,
    text: Text<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    distance: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    strand: Option<&'static str>,
    #[serde(flatten)]
    details: Option<Details<'a>>,
}

#[derive(Serialize)]
struct NetworkObject<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    text: Text<'a>,
    prefix: Option<String>,
    label: Option<Text<'a>>,
}

/// What a set knows about a pattern.
#[derive(Serialize)]
pub(crate) struct Details<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<Text<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    list: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    list_line: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<RowObject<'a>>,
}

impl<'a> Details<'a> {
    pub(crate) fn of(set: &'a Set, pattern: usize) -> Self {
        let (list, list_line) = set.source(pattern).filter(|_| set.has_several_lists()).unzip();
        Self {
            name: set.name(pattern).map(Text),
            kind: set.kind(pattern).map(IndicatorKind::name),
            list,
            list_line,
            row: set.row(pattern).map(RowObject),
        }
    }
}

/// The table row that a pattern came from, by its columns' names.
struct RowObject<'a>(Row<'a>);

impl Serialize for RowObject<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, cell)| (name, Text(cell))))
    }
}

fn path<'a>(origin: &'a Origin) -> Text<'a> {
    Text(origin.path.as_os_str().as_encoded_bytes())
}

impl<W: Write + Send> Sink for Json<W> {
    fn wants(&self) -> Wants {
        self.report.wants(Wants::Matches)
    }

    fn hints(&self) -> Hints {
        Hints { records_if_inverted: true, ..Hints::default() }
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        // As with grep's -o, the empty pattern has no object. An empty value near a pattern is a pair of a join.
        if found.text().is_empty() && found.distance() == 0 {
            return Ok(());
        }
        let (field, record) = (found.field().map(Text), found.record_name().map(Text));
        let (line, start, end) = (found.line(), found.start(), found.end());
        let place = Place { path: path(found.origin), line, field, record, start, end };
        self.write(found.origin, place, found.text(), Some(found))
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        let (line, start, end) =
            (record.line(), record.offset(), record.offset() + record.text().len() as u64);
        let place = Place { path: path(record.origin), line, field: None, record: None, start, end };
        self.write(record.origin, place, record.text(), None)
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        let path = path(totals.origin);
        match self.report.summary(totals) {
            Some(Summary::Count(count)) => json_line(&json!({ "path": path, "count": count }), &mut self.out),
            Some(Summary::Name) => json_line(&json!({ "path": path }), &mut self.out),
            None => Ok(()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
