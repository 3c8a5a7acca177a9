//! A list of DNA sequences on its way into a set: as patterns, or as the source of K-mers.

use super::kmers::Reference;
use super::names::{Names, NamesBuilder};
use super::patterns::Collector;
use super::rule::dna;
use crate::Result;
use crate::store::recoverable;

pub(crate) struct Sequences {
    kmer_len: Option<usize>,
    /// The K-mers go to a table of their own, by way of `reference`. Otherwise they are patterns like any.
    has_table: bool,
    pub(crate) collector: Collector,
    reference: Reference,
    names: NamesBuilder,
}

/// What the sequences have become.
#[allow(clippy::large_enum_variant, reason = "there is one for a whole list")]
pub(super) enum Gathered {
    Patterns(Collector),
    /// With the length of its K-mers.
    Reference(Reference, usize),
}

impl Sequences {
    pub(super) fn new(kmer_len: Option<usize>, has_table: bool) -> Self {
        let (collector, reference, mut names) = <(_, Reference, NamesBuilder)>::default();
        names.begin(b"", 0);
        let mut sequences = Self { kmer_len, has_table, collector, reference, names };
        sequences.reference.begin_name();
        sequences
    }

    /// Names the sequences from here on. An empty name is none.
    #[cfg_attr(not(any(test, feature = "input")), expect(dead_code, reason = "only files have names"))]
    pub(crate) fn begin_name(&mut self, name: &[u8]) -> Result<()> {
        recoverable(|| {
            self.names.begin(name, self.collector.len());
            self.reference.begin_name();
            Ok(())
        })
    }

    pub(crate) fn push(&mut self, sequence: &[u8]) -> Result<()> {
        match self.kmer_len {
            None => dna::check(sequence).and_then(|()| self.collector.push(sequence)),
            Some(_) if self.has_table => recoverable(|| {
                self.reference.push(sequence);
                Ok(())
            }),
            Some(len) => dna::plain_windows(sequence, len).try_for_each(|kmer| self.collector.push(kmer)),
        }
    }

    /// Whether each sequence becomes one pattern, which may then have a row.
    #[cfg_attr(not(feature = "input"), expect(dead_code, reason = "only files have rows"))]
    pub(crate) fn are_patterns(&self) -> bool {
        self.kmer_len.is_none()
    }

    pub(super) fn finish(self) -> (Gathered, Option<Names>) {
        let gathered = match self.kmer_len {
            Some(len) if self.has_table => Gathered::Reference(self.reference, len),
            _ => Gathered::Patterns(self.collector),
        };
        (gathered, self.names.finish())
    }
}
