//! What a record is, and which of its values are wanted.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use crate::input::Source;
use crate::{Error, Message, Result, Setting};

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
}

const NAMES: [(&str, Format); 5] = [
    ("line", Format::Line),
    ("jsonl", Format::Jsonl),
    ("csv", Format::Csv),
    ("fasta", Format::Fasta),
    ("fastq", Format::Fastq),
];

impl Format {
    /// FASTA or FASTQ, if a text that is known to hold sequences begins as one of them. An empty text is
    /// FASTQ without a read. This waits for no more than its first character.
    pub(crate) fn of_sequences(source: &mut Source) -> Result<Option<Self>> {
        Ok(match source.head_until(|head| !head.trim_ascii().is_empty())?.trim_ascii_start().first() {
            Some(b'>' | b';') => Some(Self::Fasta),
            Some(b'@') | None => Some(Self::Fastq),
            _ => None,
        })
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = NAMES.iter().find(|known| known.0 == name).map(|known| known.1);
        known.ok_or_else(|| {
            Error::invalid(format!("records are line, jsonl, csv, fasta or fastq, not '{name}'"))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES.iter().find(|known| known.1 == *self).map_or("", |known| known.0))
    }
}

/// The format and the fields that a user asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// With fields and no format, each file's content says whether it is JSON Lines or a table.
    pub format: Option<Format>,
    pub fields: Vec<String>,
}

impl Request {
    pub(crate) fn add_field(&mut self, field: String) {
        if !self.fields.contains(&field) {
            self.fields.push(field);
        }
    }

    pub(crate) fn is_lines(&self) -> bool {
        self.format.map_or(self.fields.is_empty(), |format| format == Format::Line)
    }

    /// Whether nothing was asked for.
    pub(crate) fn is_open(&self) -> bool {
        self.format.is_none() && self.fields.is_empty()
    }

    /// The request for one file. With `finds_sequences`, its content says whether it is FASTA or FASTQ.
    pub(crate) fn settled(&self, source: &mut Source, finds_sequences: bool) -> Result<Cow<'_, Self>> {
        let format = if finds_sequences { Format::of_sequences(source)? } else { None };
        Ok(format.map_or(Cow::Borrowed(self), |format| {
            Cow::Owned(Self { format: Some(format), fields: Vec::new() })
        }))
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.format {
            Some(format @ (Format::Line | Format::Fasta | Format::Fastq)) if !self.fields.is_empty() => {
                let template = format!("{{}} does not go with {{={format}}}: only jsonl and csv have fields");
                Err(Error::invalid(Message::conflict(template, [Setting::Field, Setting::Format])))
            }
            _ => Ok(()),
        }
    }
}
