//! What one document is.

use std::path::Path;
use std::str::FromStr;

use crate::input::source::extension;
use crate::{Error, Result};

/// What one document is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A whole file.
    File,
    /// A line without its line end. A blank line is an empty document.
    Line,
    /// One string field of each JSON object, one object to a line. Its `id` field names it.
    Jsonl,
    /// The sequence of a FASTA record, without white space. Its header's first word names it.
    Fasta,
    /// The sequence of a FASTQ read. Its title's first word names it.
    Fastq,
}

impl Format {
    pub(crate) fn is_sequence(self) -> bool {
        matches!(self, Self::Fasta | Self::Fastq)
    }

    pub(super) fn by_extension(path: &Path) -> Self {
        match extension(path).as_str() {
            "jsonl" | "ndjson" | "jsonlines" => Self::Jsonl,
            "fasta" | "fa" | "fna" | "faa" | "ffn" | "frn" | "fas" | "fsa" => Self::Fasta,
            "fastq" | "fq" => Self::Fastq,
            _ => Self::File,
        }
    }
}

/// Reads `file`, `line`, `jsonl`, `fasta` or `fastq`.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "file" => Ok(Self::File),
            "line" => Ok(Self::Line),
            "jsonl" => Ok(Self::Jsonl),
            "fasta" => Ok(Self::Fasta),
            "fastq" => Ok(Self::Fastq),
            _ => {
                Err(Error::invalid(format!("documents are file, line, jsonl, fasta or fastq, not '{name}'")))
            }
        }
    }
}
