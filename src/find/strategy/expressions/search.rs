//! From the candidates in a run of values to their matches, in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::compiled::Wanted;
use super::filter::{Filter, Occurrence};
use super::verify::{PatternList, ValueFacts, Verifier};
use crate::find::keys::Query;
use crate::find::semantics::{Boundary, Detail, Semantics};
use crate::find::strategy::scan::{Buffers, ScanState, Workspace};
use crate::find::strategy::values::{HitList, next_values};

/// The next match of one pattern. They sort in the order in which they are reported.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Next {
    start: usize,
    /// Decides between matches with the same start, as the semantics say.
    rank: usize,
    pattern: u32,
    end: usize,
}

impl Next {
    fn new(found: Range<usize>, pattern: u32, semantics: Semantics) -> Reverse<Self> {
        let rank = match semantics {
            Semantics::LeftmostLongest => usize::MAX - found.end,
            Semantics::LeftmostFirst => 0,
            Semantics::Overlapping => found.end,
        };
        Reverse(Self { start: found.start, rank, pattern, end: found.end })
    }
}

/// How far a search has come in a run of values. It lasts from one batch of matches to the next.
#[derive(Default)]
pub(super) struct Progress {
    /// The values that are still to be looked at, each with its terminator.
    rest: Range<usize>,
    /// The literals in the run, and how many of those lie before `rest`.
    occurrences: Vec<Occurrence>,
    taken: usize,
    /// For each shared automaton, a place in the next value that it has a candidate in.
    next_shared: Vec<usize>,
    /// The current value, and the patterns that may match it, in the order of the list.
    value: Range<usize>,
    candidates: Vec<u32>,
    facts: ValueFacts,
    /// The next match of each pattern that has more in the current value.
    waiting: BinaryHeap<Reverse<Next>>,
    /// Unless matches may overlap: where the last one ended.
    free_from: usize,
}

impl Workspace for Progress {
    fn is_small(&self) -> bool {
        self.occurrences.capacity() + self.candidates.capacity() < 1 << 18 && self.facts.is_small()
    }
}

/// Lists the next matches, as [`Strategy::scan`](crate::find::strategy::Strategy::scan) does.
pub(super) fn scan(
    patterns: &PatternList,
    query: &Query,
    text: &[u8],
    state: &mut ScanState,
    buffers: &mut Buffers,
) {
    let filter = &patterns.filter;
    let mut verifier = Verifier::new(patterns, query);
    if state.pending.is_empty() {
        let (values, is_one_value) = next_values(&query.rules, text, state);
        let mut occurrences = std::mem::take(&mut buffers.own.get::<Progress>().occurrences);
        occurrences.clear();
        let starts = values.start..values.end.min(text.len());
        filter.scan(&query.rules, text, starts, is_one_value, buffers, &mut occurrences);

        let progress = buffers.own.get::<Progress>();
        progress.occurrences = occurrences;
        progress.taken = 0;
        progress.waiting.clear();
        progress.next_shared.clear();
        progress
            .next_shared
            .extend((0..patterns.groups()).map(|group| verifier.next_shared(group, text, &values)));
        progress.rest = values;
    }
    let Buffers { own, hits, details, copy, .. } = buffers;
    let wants_any = state.per_line.is_some();
    let counts = state.unlisted.is_some();
    state.skipped_lines = true;
    let mut out = HitList::new(state, (hits, details), copy);
    let mut search = Search { filter, query, text, verifier, progress: own.get() };
    if wants_any {
        return search.select(&mut out);
    }
    while search.list_waiting(&mut out) && search.next_value().is_some() {
        let empty = search.begin_value();
        // An empty match only selects its value.
        if let Some((at, pattern)) = empty.filter(|_| search.progress.waiting.is_empty() && !counts) {
            out.push(at..at, pattern, Detail::default());
        }
    }
}

struct Search<'a> {
    filter: &'a Filter,
    query: &'a Query,
    text: &'a [u8],
    verifier: Verifier<'a>,
    progress: &'a mut Progress,
}

impl Search<'_> {
    /// A place in the next value that has a candidate, and that value's end. It passes over that value, and
    /// also returns which of the occurrences lie in it.
    #[inline]
    fn pass_value(&mut self) -> Option<(Range<usize>, Range<usize>)> {
        let Progress { rest, occurrences, taken, next_shared, .. } = self.progress;
        let at_literal = occurrences.get(*taken).map_or(usize::MAX, |occurrence| occurrence.at);
        let at = next_shared.iter().fold(at_literal, |least, &at| least.min(at));
        if at >= rest.end {
            return None;
        }
        let end = self.query.rules.value_end(self.text, at);
        let first = *taken;
        *taken += occurrences[first..].iter().take_while(|occurrence| occurrence.at <= end).count();
        Some((at..end, first..*taken))
    }

    /// Makes the value that [`pass_value`](Self::pass_value) gave the current one, and lists its candidates.
    fn gather(&mut self, part: Range<usize>, found: Range<usize>) {
        let Progress { rest, occurrences, next_shared, value, candidates, facts, .. } = self.progress;
        *value = rest.start + self.query.rules.value_start(&self.text[rest.start..part.start])..part.end;
        facts.forget();
        candidates.clear();
        let occurrences = &mut occurrences[found];
        occurrences.sort_unstable_by_key(|occurrence| occurrence.literal);
        for same in occurrences.chunk_by(|left, right| left.literal == right.literal) {
            self.filter.add_patterns(same[0].literal, candidates);
        }
        for (group, _) in next_shared.iter().enumerate().filter(|&(_, &at)| at <= value.end) {
            self.verifier.add_shared(group, &self.text[value.clone()], candidates);
        }
        candidates.sort_unstable();
        candidates.dedup();
        // Only a damaged file names a pattern that the list does not have.
        candidates.truncate(candidates.partition_point(|&id| (id as usize) < self.query.keys.keys.len()));
    }

    /// Goes on after the value that ends at `end`.
    #[inline]
    fn leave_value(&mut self, end: usize) {
        let Progress { rest, next_shared, .. } = self.progress;
        rest.start = end + 1;
        for (group, at) in next_shared.iter_mut().enumerate().filter(|(_, at)| **at <= end) {
            *at = self.verifier.next_shared(group, self.text, rest);
        }
    }

    fn next_value(&mut self) -> Option<()> {
        let (part, found) = self.pass_value()?;
        self.gather(part.clone(), found);
        self.leave_value(part.end);
        Some(())
    }

    /// Lists a part of each value that some pattern matches.
    fn select(&mut self, out: &mut HitList) {
        let may_prove = self.query.rules.boundary() == Boundary::Anywhere;
        while let Some((part, found)) = self.pass_value() {
            let occurrences = &self.progress.occurrences[found.clone()];
            let is_proven =
                may_prove && occurrences.iter().any(|occurrence| self.filter.proves(occurrence.literal));
            let is_match = is_proven || {
                self.gather(part.clone(), found);
                let Progress { value, candidates, facts, .. } = self.progress;
                let value = &self.text[value.clone()];
                candidates
                    .iter()
                    .any(|&pattern| self.verifier.first(pattern, value, facts, Wanted::Any).is_some())
            };
            if is_match {
                out.push(part.end..part.end, 0, Detail::default());
            }
            self.leave_value(part.end);
        }
    }

    /// Finds the first match of each candidate. Returns the place and the pattern of the first empty one.
    fn begin_value(&mut self) -> Option<(usize, u32)> {
        let Progress { value: place, candidates, facts, waiting, free_from, .. } = self.progress;
        let value = &self.text[place.clone()];
        let mut empty: Option<(usize, u32)> = None;
        *free_from = 0;
        for &pattern in &*candidates {
            let Some(first) = self.verifier.first(pattern, value, facts, Wanted::Leftmost) else { continue };
            let mut found = Some(first.clone());
            if first.is_empty() {
                empty = empty.into_iter().chain([(first.start, pattern)]).min();
                found = self.verifier.next(pattern, value, facts, first.start);
            }
            waiting.extend(found.map(|found| Next::new(found, pattern, self.query.semantics)));
            if self.query.takes_first_pattern {
                break;
            }
        }
        empty.map(|(at, pattern)| (place.start + self.verifier.original(value, facts, at..at).start, pattern))
    }

    /// Lists the matches of the current value. Returns false if the batch has become full.
    fn list_waiting(&mut self, out: &mut HitList) -> bool {
        let Progress { value: place, facts, waiting, free_from, .. } = self.progress;
        let semantics = self.query.semantics;
        while let Some(&Reverse(Next { start, end, pattern, .. })) = waiting.peek() {
            let value = &self.text[place.clone()];
            let mut from = *free_from;
            if start >= *free_from {
                let found = self.verifier.original(value, facts, start..end);
                if !out.has_room_until(place.start + found.end) {
                    return false;
                }
                out.push(place.start + found.start..place.start + found.end, pattern, Detail::default());
                from = end;
                if semantics != Semantics::Overlapping {
                    *free_from = end;
                }
            } else if !out.has_room_until(place.start) {
                return false;
            }
            waiting.pop();
            waiting.extend(
                self.verifier
                    .next(pattern, value, facts, from)
                    .map(|found| Next::new(found, pattern, semantics)),
            );
        }
        out.has_room_until(self.progress.rest.end.min(self.text.len()))
    }
}
