//! A drawn file of records, which knows its values.

use fastrand::Rng;
use serde_json::Value;

use super::rule::{Hit, Rule};
use crate::search::{Format, Searcher};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Line,
    Json,
    JsonField,
    Table,
    Column,
    Fasta,
    Fastq,
}

impl Kind {
    pub(super) fn flags(self) -> &'static [&'static str] {
        match self {
            Self::Line => &["--docs=line"],
            Self::Json => &["--docs=jsonl"],
            Self::Table => &["--docs=csv"],
            Self::JsonField | Self::Column => &["--field=b"],
            Self::Fasta => &["--docs=fasta"],
            Self::Fastq => &["--docs=fastq"],
        }
    }

    pub(super) fn searching(self, searcher: Searcher<'_>) -> Searcher<'_> {
        match self.flags()[0].split_once('=').unwrap() {
            ("--docs", name) => searcher.format(name.parse::<Format>().unwrap()),
            (_, name) => searcher.field(name),
        }
    }
}

#[derive(Clone)]
pub(super) struct Record {
    number: usize,
    /// Those that are searched.
    pub values: Vec<String>,
    /// The field `a`, where only `b` is.
    other: String,
}

pub(super) struct Document {
    pub kind: Kind,
    pub records: Vec<Record>,
    /// The file holds the records this many times over.
    pub copies: usize,
}

/// The characters in a line of FASTA.
const WIDTH: usize = 11;

impl Document {
    /// A file of at least `size` bytes.
    pub(super) fn draw(random: &mut Rng, rule: &Rule, size: usize) -> Self {
        use Kind::*;
        let kind = random.choice([Line, Json, JsonField, Table, Column, Fasta, Fastq]).unwrap();
        let mut value = || match (kind, rule.value(random)) {
            (Fasta | Fastq, value) if value.is_empty() => "N".into(),
            // A sequence holds no white space.
            (Fasta | Fastq, value) => value.replace([' ', '\u{A0}'], "\""),
            (_, value) => value,
        };
        let count = if matches!(kind, Json | Table) { 2 } else { 1 };
        let record =
            |number| Record { number, values: (0..count).map(|_| value()).collect(), other: value() };
        let once = Self { kind, records: (0..8).map(record).collect(), copies: 1 };
        Self { copies: size.div_ceil(once.text().len()), ..once }
    }

    pub(super) fn each(&self) -> impl Iterator<Item = &Record> {
        self.records.iter().cycle().take(self.copies * self.records.len())
    }

    pub(super) fn text(&self) -> String {
        self.spelt(self.each())
    }

    /// A file of only these records.
    pub(super) fn spelt<'a>(&self, records: impl Iterator<Item = &'a Record>) -> String {
        self.header().to_owned() + &String::from_iter(records.map(|record| self.spelling(record)))
    }

    fn header(&self) -> &'static str {
        if matches!(self.kind, Kind::Table | Kind::Column) { "a,b\n" } else { "" }
    }

    fn spelling(&self, Record { number, values, other }: &Record) -> String {
        let (a, b) = (if values.len() == 2 { &values[0] } else { other }, &values[values.len() - 1]);
        match self.kind {
            Kind::Line => format!("{b}\n"),
            Kind::Json | Kind::JsonField => {
                let [a, b] = [a, b].map(|value| Value::from(&value[..]).to_string().replace('é', "\\u00e9"));
                format!("{{\"a\":{a},\"b\":{b}}}\n")
            }
            Kind::Table | Kind::Column => {
                format!("\"{}\",\"{}\"\n", a.replace('"', "\"\""), b.replace('"', "\"\""))
            }
            Kind::Fasta => {
                let lines = Vec::from_iter(Vec::from_iter(b.chars()).chunks(WIDTH).map(String::from_iter));
                format!(">r{number} {other}\n{}\n", lines.join("\n"))
            }
            Kind::Fastq => format!("@r{number} {other}\n{b}\n+\n{}\n", "A".repeat(b.len())),
        }
    }

    /// Each record's first line and offset.
    pub(super) fn places(&self) -> Vec<(usize, usize)> {
        let mut next = (1 + self.header().lines().count(), self.header().len());
        let place = |record| {
            let (place, text) = (next, self.spelling(record));
            next = (place.0 + text.lines().count(), place.1 + text.len());
            place
        };
        self.each().map(place).collect()
    }

    /// The file with each match replaced.
    pub(super) fn replaced(&self, hits: &[Vec<Vec<Hit>>], replacement: &str) -> String {
        let mut records = Vec::from_iter(self.each().cloned());
        for (value, hits) in
            records.iter_mut().flat_map(|record| &mut record.values).zip(hits.iter().flatten())
        {
            hits.iter().rev().for_each(|hit| value.replace_range(hit.range(), replacement));
        }
        self.spelt(records.iter())
    }
}
