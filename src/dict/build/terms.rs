//! Indexes the aliases and the later words of finished entries.

use super::REPORT_EVERY;
use super::keys::Records;
use crate::dict::arrays::{GroupsBuilder, Ranking};
use crate::dict::limits::{MAX_TERM_LEN, check_room, name_or_word_number};
use crate::dict::options::{Options, characters, later_word_starts};
use crate::dict::rows::EntryRow;
use crate::dict::tables::Tables;
use crate::dict::terms::{Packing, Posting, Terms};
use crate::dict::trie::{DawgBuilder, shared_len};
use crate::progress::Reporter;
use crate::store::Room;
use crate::{Result, unicode};

/// How many characters of a term are kept after those that it shares with another. Two edits can pass
/// over any two characters, so the third ends most searches before they must read an entry.
const OWN_CHARACTERS: usize = 3;

/// The terms of `tables`, whose folded keys are `keys`.
pub(super) fn index(tables: &Tables, keys: Records, threads: usize, progress: &Reporter) -> Result<Terms> {
    let mut collector = Collector { options: tables.options, terms: Records::default(), names: 0, words: 0 };
    let mut folded_alias = Vec::new();
    for (key, rank) in keys.keys().zip(0..) {
        if (rank as usize).is_multiple_of(REPORT_EVERY) {
            progress.report("collecting words", rank.into(), keys.len() as u64)?;
        }
        for entry in tables.namesakes.items_of(rank) {
            collector.add_name(key, Posting::of_key(entry))?;
            for (alias, number) in tables.rows.get(entry).into_iter().flat_map(EntryRow::aliases).zip(1..) {
                tables.options.fold_into(alias, &mut folded_alias);
                // Many tables list a name among its own aliases.
                if folded_alias != key {
                    let name = name_or_word_number(number, "aliases", key)?;
                    collector.add_name(&folded_alias, Posting { entry, name, word: 0 })?;
                }
            }
        }
    }
    drop(keys);
    collector.finish(tables, threads, progress)
}

struct Collector {
    options: Options,
    /// Each term, with a posting in the widest packing as its value.
    terms: Records,
    /// The greatest numbers of a name and of a word so far.
    names: u16,
    words: u16,
}

impl Collector {
    /// Adds the terms of a folded key or alias, whose start is `start`.
    fn add_name(&mut self, name: &[u8], start: Posting) -> Result<()> {
        if start.name > 0 {
            self.add(name, start)?;
        }
        if self.options.has(Options::WORD_STARTS) {
            for (offset, number) in later_word_starts(name).zip(1..) {
                let word = name_or_word_number(number, "later words", name)?;
                self.add(&name[offset..], Posting { word, ..start })?;
            }
        }
        Ok(())
    }

    fn add(&mut self, term: &[u8], posting: Posting) -> Result<()> {
        check_room(self.terms.len(), "aliases and later words")?;
        self.names = self.names.max(posting.name);
        self.words = self.words.max(posting.word);
        self.terms.push(&term[..term.len().min(MAX_TERM_LEN)], Packing::WIDEST.pack(posting))
    }

    fn finish(mut self, tables: &Tables, threads: usize, progress: &Reporter) -> Result<Terms> {
        progress.report("sorting words", 0, 0)?;
        self.terms.sort(threads);
        let terms = self.terms;
        let bits = |greatest: u16| u16::BITS - greatest.leading_zeros();
        let packing = Packing { name_bits: bits(self.names), word_bits: bits(self.words) };
        let mut dawg = DawgBuilder::with_cut_keys(terms.len());
        let mut groups = GroupsBuilder::default();
        let mut postings = Vec::new();
        postings.make_room(terms.len());
        let mut shared_with_previous = 0;
        for (rank, group) in terms.groups().enumerate() {
            if rank % REPORT_EVERY == 0 {
                progress.report("indexing words", postings.len() as u64, terms.len() as u64)?;
            }
            postings.extend(group.iter().map(|record| packing.pack(Packing::WIDEST.unpack(record.value))));
            groups.push(group.len());

            terms.prefetch(postings.len() + 8);
            let term = terms.key(&group[0]);
            let next = terms.records.get(postings.len()).map_or(&[][..], |next| terms.key(next));
            let shared_with_next = shared_len(term, next);
            let shared = unicode::floor_char_boundary(term, shared_with_previous.max(shared_with_next));
            match characters(&term[shared..]).nth(OWN_CHARACTERS) {
                Some((offset, _)) => dawg.add_cut(&term[..shared + offset], next),
                None => dawg.add(term, next),
            }
            shared_with_previous = shared_with_next;
        }
        drop(terms);
        Ok(Terms {
            trie: dawg.finish().with_cut_keys(),
            groups: groups.finish(),
            postings: Ranking::new(postings, |number| packing.unpack(number).priority(&tables.weights)),
            packing,
        })
    }
}
