//! The records and values that a user asked for, and what that means for one file.

use std::borrow::Cow;

use super::detect::{self, Evidence};
use super::fasta;
use super::format::Format;
use crate::input::source::{Source, is_parquet};
use crate::{Error, Message, Result, Setting};

/// The format and the fields that a user asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// With fields and no format, each file's content says which of the formats with fields it has.
    pub format: Option<Format>,
    pub fields: Vec<String>,
    /// The path of the JSON array whose elements are the records.
    pub each: Option<String>,
    /// The fields that a sink reads. They help to find a table's header, but are not searched for that.
    pub expected: Vec<String>,
}

impl Request {
    pub(crate) fn of(format: Format, fields: &[&str]) -> Self {
        Self {
            format: Some(format),
            fields: fields.iter().map(ToString::to_string).collect(),
            ..Self::default()
        }
    }

    pub(crate) fn add_field(&mut self, field: String) {
        if !self.fields.contains(&field) {
            self.fields.push(field);
        }
    }

    pub(crate) fn is_lines(&self) -> bool {
        self.is_open() || self.format == Some(Format::Line)
    }

    /// Whether nothing was asked for.
    pub(crate) fn is_open(&self) -> bool {
        self.format.is_none() && self.fields.is_empty() && self.each.is_none() && self.expected.is_empty()
    }

    /// Whether a table's first row is taken as its header although nothing that was asked for says that it has one.
    pub(crate) fn guesses_headers(&self) -> bool {
        self.format == Some(Format::Auto) && self.fields.is_empty()
    }

    /// The request for one file, with the format that its first bytes show where that is left to them. With
    /// `finds_sequences`, the file is expected to be FASTA or FASTQ.
    ///
    /// Telling JSON from a table may need more than the first bytes, and is left to `Preamble`.
    pub(crate) fn settled(&self, source: &mut Source, finds_sequences: bool) -> Result<Cow<'_, Self>> {
        let shown = match self.format {
            _ if has_parquet_rows(source) => Some(Format::Parquet),
            Some(Format::Auto) => Some(self.shown_by(source)?),
            _ if self.each.is_some() => Some(Format::Json),
            _ if finds_sequences => sequence_format(source)?,
            None if !self.fields.is_empty() && self.has_only_fields_of_sequences() => {
                let head = source.head_until(detect::is_settled)?;
                detect::format(head, Evidence::Likely)
                    .filter(|format| matches!(format, Format::Fasta | Format::Fastq))
            }
            _ => None,
        };
        Ok(shown
            .map_or(Cow::Borrowed(self), |format| Cow::Owned(Self { format: Some(format), ..self.clone() })))
    }

    /// The format of a file that may be anything.
    fn shown_by(&self, source: &mut Source) -> Result<Format> {
        let extension = source.extension();
        let named = Format::named_by(&extension);
        let head = source.head_until(detect::is_settled)?;
        let is_one_array = head.trim_ascii().starts_with(b"[") && !head.trim_ascii().contains(&b'\n');
        let confirmed = detect::format(head, Evidence::Weak).filter(|&format| match format {
            Format::Jsonl | Format::Json => matches!(named, Some(Format::Jsonl | Format::Json)),
            _ => named == Some(format),
        });
        Ok(match detect::format(head, Evidence::Sure).or(confirmed) {
            Some(Format::Jsonl) if is_one_array || self.each.is_some() => Format::Json,
            // With `raw`, or without the feature.
            Some(Format::Parquet) => Format::Line,
            Some(format) => format,
            None if named == Some(Format::Csv) => Format::Csv,
            None => Format::Line,
        })
    }

    fn has_only_fields_of_sequences(&self) -> bool {
        self.fields.iter().all(|field| fasta::FIELDS.contains(&field.as_str()))
    }

    pub(crate) fn check(&self) -> Result<()> {
        let Some(format) = self.format else { return Ok(()) };
        let (setting, reason) = match format {
            Format::Json | Format::Auto => return Ok(()),
            _ if self.each.is_some() => (Setting::Each, "it is for json"),
            Format::Line if !self.fields.is_empty() => (Setting::Field, "a line has no fields"),
            Format::Fasta | Format::Fastq if !self.has_only_fields_of_sequences() => {
                (Setting::Field, "its only fields are name, header and sequence")
            }
            _ => return Ok(()),
        };
        let template = format!("{{}} does not go with {{={format}}}: {reason}");
        Err(Error::invalid(Message::conflict(template, [setting, Setting::Format])))
    }
}

/// Whether `source` is Parquet, and this build reads that. A file that is taken byte for byte is no container.
pub(crate) fn has_parquet_rows(source: &mut Source) -> bool {
    cfg!(feature = "parquet")
        && source.container().is_some()
        && source.head_until(is_parquet).is_ok_and(is_parquet)
}

/// FASTA or FASTQ, if a text that is known to hold sequences begins as one of them. An empty text is FASTQ
/// without a read. This waits for no more than the first character under any comments.
pub(crate) fn sequence_format(source: &mut Source) -> Result<Option<Format>> {
    let head = source.head_until(|head| !detect::after_comments(head).is_empty())?;
    if head.trim_ascii().is_empty() {
        return Ok(Some(Format::Fastq));
    }
    Ok(detect::format(head, Evidence::Weak).filter(|format| matches!(format, Format::Fasta | Format::Fastq)))
}
