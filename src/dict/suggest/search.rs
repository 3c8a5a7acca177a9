//! One search: from the folded text to the best postings.

use hashbrown::HashSet;

use super::filter::{Filter, Selection};
use crate::dict::options::{Options, later_word_starts};
use crate::dict::tables::Tables;
use crate::dict::terms::Posting;
use crate::dict::trie::fuzzy;

type Postings<'a> = Box<dyn Iterator<Item = Posting> + 'a>;

pub(super) struct Search<'a> {
    pub tables: &'a Tables,
    pub text: &'a [u8],
    pub filter: Option<&'a Filter>,
    pub limit: usize,
}

impl Search<'_> {
    /// The best posting of each of the best entries, with its number of edits.
    pub(super) fn run(&self, max_distance: usize) -> Vec<(Posting, usize)> {
        let selection = self.filter.and_then(|filter| filter.selection(self.tables));
        // A search that gives up has used the filter's whole allowance, so the next one has a selection.
        self.attempt(max_distance, selection).unwrap_or_else(|| self.run(max_distance))
    }

    /// Gives up if the filter has no selection and refuses too many rows.
    fn attempt(&self, max_distance: usize, selection: Option<&Selection>) -> Option<Vec<(Posting, usize)>> {
        let mut filter = self.filter.filter(|_| selection.is_none()).map(Filter::row_by_row);
        let mut hits = Vec::with_capacity(self.limit.min(16));
        let mut seen = HashSet::with_capacity(hits.capacity());
        // Each distance costs many times the one before. It finds the nearer entries again, but all of
        // those have been seen by then.
        for distance in 0..=max_distance {
            let mut postings = None;
            while hits.len() < self.limit
                && let Some(posting) =
                    postings.get_or_insert_with(|| self.postings(distance, selection)).next()
            {
                if seen.insert(posting.entry)
                    && filter
                        .as_mut()
                        .map_or(Some(true), |filter| filter.passes(self.tables, posting.entry))?
                {
                    hits.push((posting, distance));
                }
            }
        }
        Some(hits)
    }

    /// The postings of the keys and terms that begin within `distance` edits of the text, best first.
    fn postings<'a>(&'a self, distance: usize, selection: Option<&'a Selection>) -> Postings<'a> {
        let keys = self.key_postings(distance, selection);
        if self.tables.terms.trie.len() == 0 {
            return keys;
        }
        let terms = move || self.term_postings(distance, selection);
        if !self.tables.options.has(Options::ALIASES) {
            // Later words come after all keys, so their trie is walked only if the keys are too few.
            return Box::new(keys.chain(std::iter::once_with(terms).flatten()));
        }
        let priority = |posting: &Posting| posting.priority(&self.tables.weights);
        let mut keys = keys.peekable();
        let mut terms = terms().peekable();
        Box::new(std::iter::from_fn(move || {
            if keys.peek().map(priority) > terms.peek().map(priority) { keys.next() } else { terms.next() }
        }))
    }

    fn key_postings<'a>(&'a self, distance: usize, selection: Option<&'a Selection>) -> Postings<'a> {
        let Tables { keys, namesakes, weights, .. } = self.tables;
        let ranks = fuzzy::completions(keys.trie(), self.text, distance, true, |_| None);
        let entries = ranks.into_iter().map(|ranks| namesakes.items(ranks));
        match selection {
            Some(selection) => Box::new(selection.keys.best_first(entries, weights)),
            None => Box::new(weights.heaviest_first(entries).map(Posting::of_key)),
        }
    }

    fn term_postings<'a>(&'a self, distance: usize, selection: Option<&'a Selection>) -> Postings<'a> {
        let Tables { terms, weights, .. } = self.tables;
        let ranks =
            fuzzy::completions(terms.trie.trie(), self.text, distance, true, |rank| self.whole_term(rank));
        let positions = ranks.into_iter().map(|ranks| terms.groups.items(ranks));
        if let Some(selection) = selection {
            return Box::new(selection.terms.best_first(positions, weights));
        }
        let priority = |number| terms.packing.unpack(number).priority(weights);
        Box::new(terms.postings.best_first(positions, priority).map(|position| terms.posting(position)))
    }

    /// The term with this rank, before it was cut short.
    fn whole_term(&self, rank: u32) -> Option<Vec<u8>> {
        let Tables { keys, terms, options, .. } = self.tables;
        let posting = terms.posting(terms.groups.items_of(rank).start);
        let mut name = match self.tables.alias(posting.entry, posting.name) {
            Some(alias) => options.fold(alias).into_owned(),
            None => self.tables.folded_key(b"", keys.trie().root, posting.entry)?,
        };
        let offset = std::iter::once(0).chain(later_word_starts(&name)).nth(posting.word.into())?;
        name.drain(..offset);
        Some(name)
    }
}
