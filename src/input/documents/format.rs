//! What one document is.

use std::str::FromStr;

use crate::input::records::format::Format as Records;
use crate::{Error, Result};

/// What one document is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A whole file.
    File,
    /// A line without its line end. A blank line is an empty document.
    Line,
    /// One string field of each JSON object, one object to a line. An array of strings stands for its strings,
    /// joined by line ends. The `id` field names it.
    Jsonl,
    /// The sequence of a FASTA record, without white space. Its header's first word names it.
    Fasta,
    /// The sequence of a FASTQ read. Its title's first word names it.
    Fastq,
    /// As `Jsonl`, for JSON in any layout. An array at the top stands for its elements.
    Json,
    /// One string column of each row. Its `id` column names it. A Parquet file is known by its content, and is
    /// read so under any other format too.
    Parquet,
    /// Whichever of JSON, Parquet, FASTA and FASTQ a file shows that it is, and otherwise `Line`.
    Auto,
}

impl Format {
    pub(crate) fn is_sequence(self) -> bool {
        matches!(self, Self::Fasta | Self::Fastq)
    }

    /// The documents of a file that has these records.
    pub(super) fn of(records: Records) -> Self {
        match records {
            Records::Line | Records::Csv | Records::Spaced => Self::Line,
            Records::Jsonl => Self::Jsonl,
            Records::Fasta => Self::Fasta,
            Records::Fastq => Self::Fastq,
            Records::Json => Self::Json,
            Records::Parquet => Self::Parquet,
            Records::Auto => Self::Auto,
        }
    }

    /// The records that hold such documents.
    pub(super) fn records(self) -> Records {
        match self {
            Self::File | Self::Line => Records::Line,
            Self::Jsonl => Records::Jsonl,
            Self::Fasta => Records::Fasta,
            Self::Fastq => Records::Fastq,
            Self::Json => Records::Json,
            Self::Parquet => Records::Parquet,
            Self::Auto => Records::Auto,
        }
    }
}

/// Reads `file`, `line`, `json`, `jsonl`, `fasta`, `fastq`, `parquet` or `auto`.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.parse() {
            _ if name == "file" => Ok(Self::File),
            Ok(records) if Self::of(records).records() == records => Ok(Self::of(records)),
            _ => Err(Error::invalid(format!(
                "documents are file, line, json, jsonl, fasta, fastq, parquet or auto, not '{name}'"
            ))),
        }
    }
}
