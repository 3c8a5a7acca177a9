//! The documents of a corpus: whole files, lines, a field of JSON or Parquet, or FASTA or FASTQ sequences.

mod events;
pub(super) mod fields;
mod files;
mod format;
mod reader;
mod record;
mod sequences;

pub(crate) use events::{Event, File, Style};
pub use format::Format;
pub use reader::Documents;
pub use record::Record;
