//! Printing results as JSON Lines.

use std::io::{self, Write};
use std::ops::Range;

use serde::{Serialize, Serializer};
use serde_json::json;

use super::escape::{Text, json_line};
use super::report::{Report, Summary};
use crate::find::{IndicatorKind, Row, Semantics, Set};
use crate::ip::parse;
use crate::search::formatter::Formatter;
use crate::search::matcher::Target;
use crate::search::results::{FileTotals, Found, Origin, Record};
use crate::search::sink::{Sink, Wants};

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
}

fn write_match(found: &Found, out: &mut impl Write) -> io::Result<()> {
    // As with grep's -o, the empty pattern has no object. An empty value near a pattern is a pair of a join.
    if found.text().is_empty() && found.distance() == 0 {
        return Ok(());
    }
    let place = Place {
        field: found.field().map(Text),
        record: found.record_name().map(Text),
        ..Place::new(found.origin, found.line(), found.start()..found.end())
    };
    write_objects(found.origin, place, found.text(), Some(found), out)
}

/// For a record that an inverted search selected.
fn write_record(record: &Record, out: &mut impl Write) -> io::Result<()> {
    let place = Place::new(
        record.origin,
        record.line(),
        record.offset()..record.offset() + record.text().len() as u64,
    );
    write_objects(record.origin, place, record.text(), None, out)
}

fn write_objects(
    origin: &Origin,
    place: Place,
    text: &[u8],
    found: Option<&Found>,
    out: &mut impl Write,
) -> io::Result<()> {
    let text = Text(text);
    let id = found.map(|found| found.id);
    match origin.target {
        Target::Set(set) => {
            let distance = found.filter(|_| set.has_distances()).map(Found::distance);
            let strand = found
                .filter(|_| set.searches_sequences())
                .map(|found| if found.is_reverse() { "-" } else { "+" });
            let mut write = |id: Option<usize>| {
                let pattern = id.and_then(|id| set.spelling(id));
                let pattern = pattern.as_deref().map(Text);
                let details = id.map(|id| Details::of(set, id));
                json_line(&PatternObject { place, pattern, text, distance, strand, details }, out)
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
            json_line(&NetworkObject { place, text, prefix, label }, out)
        }
    }
}

struct JsonFormatter;

impl Formatter for JsonFormatter {
    fn record(&self, record: &Record, out: &mut Vec<u8>) -> io::Result<()> {
        write_record(record, out)
    }

    fn matched(&self, found: &Found, out: &mut Vec<u8>) -> io::Result<()> {
        write_match(found, out)
    }
}

#[derive(Clone, Copy, Serialize)]
struct Place<'a> {
    path: Text<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    member: Option<Text<'a>>,
    line: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<Text<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<Text<'a>>,
    start: u64,
    end: u64,
}

impl<'a> Place<'a> {
    fn new(origin: &'a Origin, line: u64, Range { start, end }: Range<u64>) -> Self {
        Self {
            path: path(origin),
            member: origin.member().map(Text),
            line,
            field: None,
            record: None,
            start,
            end,
        }
    }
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
    Text(origin.name.path.as_os_str().as_encoded_bytes())
}

impl<W: Write + Send> Sink for Json<W> {
    fn wants(&self) -> Wants {
        self.report.wants(Wants::MatchesOrRecords, Wants::MatchesOrRecords)
    }

    fn formatter(&self) -> Option<Box<dyn Formatter>> {
        Some(Box::new(JsonFormatter))
    }

    fn formatted(&mut self, text: &[u8]) -> io::Result<()> {
        self.out.write_all(text)
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        write_match(found, &mut self.out)
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        write_record(record, &mut self.out)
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
