//! What a record is.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// What one record of a searched text is. It parses from, and prints as, the names in brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// (`line`) A line, as grep has it.
    Line,
    /// (`jsonl`) A line that is a JSON value. Its values are its strings, decoded.
    Jsonl,
    /// (`csv`) A row of a table that has a header and any delimiter. Its values are its cells, decoded.
    Csv,
    /// (`fasta`) A header and a sequence. Its value is the sequence, without line ends.
    Fasta,
    /// (`fastq`) A read with its title and qualities. Its value is the sequence.
    Fastq,
    /// (`json`) A value of JSON in any layout. An array at the top stands for its elements.
    Json,
    /// (`parquet`) A row of Parquet. Its values are its strings. A Parquet file is known by its content, and is
    /// read as rows under any other format too.
    Parquet,
    /// (`auto`) Whichever of the others a file shows that it has, and otherwise a line.
    Auto,
    /// (`spaced`) A line of a table with spaces between its columns and no header, such as an access log. `"…"` and
    /// `[…]` are one column each.
    Spaced,
}

const NAMES: [(&str, Format); 9] = [
    ("line", Format::Line),
    ("jsonl", Format::Jsonl),
    ("csv", Format::Csv),
    ("fasta", Format::Fasta),
    ("fastq", Format::Fastq),
    ("json", Format::Json),
    ("parquet", Format::Parquet),
    ("auto", Format::Auto),
    ("spaced", Format::Spaced),
];

impl Format {
    /// The format that files with this extension have, under that of any compression.
    pub(crate) fn named_by(extension: &str) -> Option<Self> {
        Some(match extension {
            "json" => Self::Json,
            "jsonl" | "ndjson" | "jsonlines" => Self::Jsonl,
            "csv" | "tsv" => Self::Csv,
            "fasta" | "fa" | "fna" | "faa" | "ffn" | "frn" | "fas" | "fsa" => Self::Fasta,
            "fastq" | "fq" => Self::Fastq,
            "parquet" => Self::Parquet,
            _ => return None,
        })
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = NAMES.iter().find(|known| known.0 == name).map(|known| known.1);
        known.ok_or_else(|| {
            Error::invalid(format!(
                "records are line, json, jsonl, csv, spaced, fasta, fastq, parquet or auto, not '{name}'"
            ))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES.iter().find(|known| known.1 == *self).map_or("", |known| known.0))
    }
}
