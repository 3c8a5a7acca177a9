//! K-mers as a way to match: building, scanning a block, and the sections of a saved set.

use std::borrow::Cow;
use std::cell::Cell;
use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

use super::build::Reference;
use super::scan::KmerWorkspace;
use super::table::{KmerTable, LONGEST, Shape};
use crate::find::dna;
use crate::find::engine::{Bloom, Hit};
use crate::find::entries::{Entries, EntriesBuilder};
use crate::find::keys::{KeyIndex, Query};
use crate::find::matching::Matching;
use crate::find::rule::{KeyInfo, Reach};
use crate::find::sections::{SectionReader, SectionWriter};
use crate::find::semantics::Semantics;
use crate::find::strategy::edits::EditList;
use crate::find::strategy::interface::{BuildOptions, Built, SavedFormat, Strategy, StrategyBuilder};
use crate::find::strategy::scan::{Buffers, ScanState, Workspace};
use crate::find::strategy::warnings::Affected;
use crate::store::recoverable;
use crate::{Cause, Error, Result, Setting};

pub(crate) const FORMAT: SavedFormat = SavedFormat { flag: 1 << 3, version: 4, holds_sources: false };

/// Gathers the sequences whose k-mers are the patterns.
pub(crate) struct KmerList {
    len: usize,
    /// The sequences, if their k-mers go into a [`KmerTable`].
    reference: Option<Reference>,
    /// The names of the sequences. K-mers that are too long for the table, or have edits, are patterns here too.
    patterns: EditList,
    /// The numbers of those patterns that have the current name. A k-mer is listed once for each name.
    listed: HashTable<u32>,
    hasher: DefaultHashBuilder,
    name: Vec<u8>,
    /// The sequences that have no k-mer.
    unused: Affected,
    /// The sequences that have the gaps of an alignment.
    gapped: Affected,
}

impl KmerList {
    pub(crate) fn new(matching: &Matching) -> Self {
        let len = matching.kmers.unwrap_or(1);
        let mut patterns = EditList::new(matching);
        patterns.entries().are_derived = true;
        Self {
            len,
            reference: (len <= LONGEST && matching.allowance().is_none()).then(Reference::new),
            patterns,
            listed: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            name: Vec::new(),
            unused: Affected::default(),
            gapped: Affected::default(),
        }
    }

    fn add_as_pattern(&mut self, kmer: &[u8]) -> Result<()> {
        let entries = self.patterns.entries();
        let hash_of = |&id: &u32| self.hasher.hash_one(entries.patterns.get(id));
        self.listed
            .try_reserve(1, hash_of)
            .map_err(|_| std::io::Error::from(std::io::ErrorKind::OutOfMemory))?;
        let is_same = |&id: &u32| entries.patterns.get(id) == kmer;
        let Entry::Vacant(slot) = self.listed.entry(self.hasher.hash_one(kmer), is_same, hash_of) else {
            return Ok(());
        };
        entries.push(kmer, 0)?;
        slot.insert(entries.patterns.len() as u32 - 1);
        Ok(())
    }
}

impl StrategyBuilder for KmerList {
    fn entries(&mut self) -> &mut EntriesBuilder {
        self.patterns.entries()
    }

    fn add(&mut self, sequence: &[u8], line: u64) -> Result<()> {
        let label = if self.name.is_empty() { &sequence[..sequence.len().min(80)] } else { &self.name };
        let label = || String::from_utf8_lossy(label).into_owned();
        if !dna::has_plain_window(sequence, self.len) {
            self.unused.note(self.patterns.entries(), line, label);
        } else if crate::simd::find_any(*b"-.", sequence).is_some() {
            self.gapped.note(self.patterns.entries(), line, label);
        }
        let Some(reference) = &mut self.reference else {
            return dna::plain_windows(sequence, self.len).try_for_each(|kmer| self.add_as_pattern(kmer));
        };
        recoverable(|| {
            reference.push(sequence);
            Ok(())
        })
    }

    fn begin_name(&mut self, name: &[u8]) -> Result<()> {
        self.listed = HashTable::new();
        name.clone_into(&mut self.name);
        self.reference.iter_mut().for_each(Reference::begin_name);
        self.patterns.begin_name(name)
    }

    fn finish(self: Box<Self>, options: &BuildOptions) -> Result<Built> {
        let Self { len, reference, patterns, listed, unused, gapped, .. } = *self;
        drop(listed);
        let mut built = match reference {
            None => Box::new(patterns).finish(options)?,
            Some(reference) => {
                let table = reference.build(len, options.matching.strand.unwrap_or_default())?;
                let (common, _) = patterns.literals.into_keys(&BuildOptions::default())?;
                Built { key_info: KeyInfo::of_kmers(len as u32), ..common }.with(table)
            }
        };
        if built.strategy.len(&built.entries) == 0 {
            return Err(Error::invalid(format!(
                "there is no k-mer: no sequence has {len} of A, C, G and T in a row"
            )));
        }
        let warning = unused.warning(Cause::Skipped, |count, first| {
            let which = match count {
                1 => format!("the sequence '{first:.80}' is left out, as it lacks"),
                _ => format!("{count} sequences are left out, the first being '{first:.80}', as they lack"),
            };
            format!("{which} {len} of A, C, G and T in a row")
        });
        built.warnings.extend(warning.map(|message| message.remedy("lower {}", [Setting::Kmers])));
        built.warnings.extend(gapped.warning(Cause::Skipped, |count, first| {
            let which = match count {
                1 => format!("the sequence '{first:.80}' has"),
                _ => format!("{count} sequences, the first being '{first:.80}', have"),
            };
            format!("{which} gaps, as in an alignment, and the k-mers across a gap are left out")
        }));
        Ok(built)
    }
}

impl Workspace for KmerWorkspace {}

impl Strategy for KmerTable {
    fn reach(&self) -> Reach {
        Reach::Key
    }

    fn scan(&self, query: &Query, text: &[u8], state: &mut ScanState, buffers: &mut Buffers) {
        let Query { keys, rules, semantics, .. } = query;
        let Buffers { copy, own, hits, details, .. } = buffers;
        let starts = state.next_starts(rules);
        (state.frame, state.starts.start) = rules.fold(text, starts, keys.level, copy);
        let folded = state.frame.folded(text, copy);
        let terminator = state.per_line.is_some().then_some(rules.lines.terminator);
        // All k-mers have one length, so the leftmost matches can be chosen as they come.
        let is_leftmost = *semantics != Semantics::Overlapping && terminator.is_none();
        let free_from = Cell::new(0);
        let accept = |hit: &Hit| {
            let place = hit.range();
            let is_match = place.start >= free_from.get()
                && (!rules.can_reject() || rules.accepts(folded, place.start, place.end));
            if is_match && is_leftmost {
                free_from.set(place.end);
            }
            is_match
        };
        details.clear();
        let block = state.frame.block(text, copy);
        self.scan_block((&block, keys.level), terminator, &accept, own.get(), (hits, details));
    }

    fn fill_in(&self, matching: &mut Matching) {
        matching.ignore_case = true;
        matching.dna = true;
        matching.strand = Some(self.shape.strand());
    }

    fn describe(&self, query: &Query) -> String {
        let Shape { len, stride, .. } = self.shape;
        let sizes = format!(
            "{} of length {len}, q {}, stride {stride}",
            self.entries.len(),
            self.shape.sampled_len()
        );
        format!("k-mer table [{sizes}] ({})", query.keys.level.name())
    }

    fn format(&self) -> SavedFormat {
        FORMAT
    }

    fn write(&self, _: &Entries, out: &mut SectionWriter) -> Result<()> {
        out.value(self.shape)?;
        out.array(&self.filter.words)?;
        out.array(&self.buckets)?;
        out.array(&self.entries)
    }

    fn len(&self, _: &Entries) -> usize {
        self.entries.len()
    }

    fn spelling<'a>(&self, _: &'a Entries, index: usize) -> Option<Cow<'a, [u8]>> {
        self.letters(index).map(Cow::Owned)
    }

    fn name<'a>(&self, entries: &'a Entries, index: usize) -> Option<&'a [u8]> {
        entries.names.as_ref()?.get(self.sequence(index)?)
    }

    fn first_equal(&self, _: &KeyIndex, index: usize) -> Option<usize> {
        Some(index)
    }
}

pub(crate) fn read(common: Built<()>, file: &mut SectionReader) -> Result<Built> {
    let shape: Shape = file.value()?;
    let table =
        KmerTable { shape, filter: Bloom::read(file)?, buckets: file.array()?, entries: file.array()? };
    file.require(common.has_one_key_for_each_entry() && common.key_info == KeyInfo::of_kmers(shape.len))?;
    file.require(shape.is_valid(table.buckets.len()))?;
    Ok(common.with(table))
}
