//! The documents of a corpus: whole files, lines, JSON Lines records, or FASTA or FASTQ sequences.

mod events;
mod fasta;
mod fastq;
mod files;
mod format;
mod jsonl;
mod reader;
mod record;

pub(crate) use events::{Event, File, Style};
pub use format::Format;
pub use reader::Documents;
pub use record::Record;
