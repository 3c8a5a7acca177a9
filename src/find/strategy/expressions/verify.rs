//! Verifying one candidate: which matcher a pattern needs, and which form of the value that is given.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use hashbrown::HashMap;

use super::compiled::{CompiledPatterns, Task, Variant, Wanted};
use super::filter::{Filter, Guards};
use super::lazy_dfa::ValueId;
use super::parse::Dialect;
use super::shared::{GROUP, SharedAutomaton};
use super::wildcard::{Signs, WildcardSearch};
use crate::find::keys::Query;
use crate::find::matching::Syntax;
use crate::find::rule::{BlockCopy, Folded, Rules};
use crate::find::semantics::Boundary;
use crate::find::strategy::interface::PatternCost;
use crate::simd::find_byte;

/// In a shorter value, reading to the end again for each match costs little.
const LONG_VALUE: usize = 1 << 10;

/// What all searches with one list share.
pub(super) struct PatternList {
    pub dialect: Dialect,
    pub filter: Filter,
    /// The automata that no thread is using.
    idle: Mutex<Vec<Automata>>,
    pub is_measuring: AtomicBool,
    pub costs: Mutex<HashMap<u32, PatternCost>>,
}

impl PatternList {
    pub(super) fn new(dialect: Dialect, filter: Filter) -> Self {
        Self { dialect, filter, idle: Mutex::default(), is_measuring: false.into(), costs: Mutex::default() }
    }

    /// The number of groups of patterns that have no literal. Wildcards need no automata, and are one group.
    pub(super) fn groups(&self) -> usize {
        let groups = self.filter.unfiltered.len().div_ceil(GROUP);
        if self.dialect.syntax == Syntax::Wildcards { groups.min(1) } else { groups }
    }
}

/// The automata of one thread. They grow as they are used, so threads do not share them.
#[derive(Default)]
struct Automata {
    compiled: CompiledPatterns,
    /// By group and by the terminator of lines.
    shared: HashMap<(usize, u8), SharedAutomaton>,
}

/// What has been worked out about the current value, since many patterns may ask.
#[derive(Default)]
pub(super) struct ValueFacts {
    is_ascii: Option<bool>,
    has_inner_cr: Option<bool>,
    id: Option<ValueId>,
    /// How much of the value `copy` holds folded.
    folded_len: Option<usize>,
    copy: BlockCopy,
}

impl ValueFacts {
    pub(super) fn forget(&mut self) {
        self.is_ascii = None;
        self.has_inner_cr = None;
        self.id = None;
        self.folded_len = None;
    }

    pub(super) fn is_small(&self) -> bool {
        self.copy.len < 1 << 18
    }

    fn id(&mut self) -> ValueId {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        *self.id.get_or_insert_with(|| NEXT.fetch_add(1, Relaxed))
    }

    fn is_ascii(&mut self, value: &[u8]) -> bool {
        *self.is_ascii.get_or_insert_with(|| value.is_ascii())
    }

    #[inline]
    fn folded<'a>(&'a mut self, value: &'a [u8], rules: &Rules, filter: &Filter) -> Folded<'a> {
        if !rules.folds() {
            return Folded::unmoved(value);
        }
        if self.folded_len.replace(value.len()) != Some(value.len()) {
            rules.fold_value(value, filter.literals.level, &mut self.copy);
        }
        Folded::of_value(value, &self.copy)
    }
}

/// Verifies candidates for the time of one scan.
///
/// Its offsets are those of the value as the patterns see it, which for wildcards is folded.
pub(super) struct Verifier<'a> {
    patterns: &'a PatternList,
    query: &'a Query,
    /// Taken from the idle ones when they are first needed.
    automata: Option<Automata>,
    /// Set if costs are being measured.
    costs: Option<Vec<(u32, PatternCost)>>,
}

impl<'a> Verifier<'a> {
    pub(super) fn new(patterns: &'a PatternList, query: &'a Query) -> Self {
        Self { patterns, query, automata: None, costs: patterns.is_measuring.load(Relaxed).then(Vec::new) }
    }

    fn automata(&mut self) -> &mut Automata {
        let take =
            || self.patterns.idle.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default();
        self.automata.get_or_insert_with(take)
    }

    fn shared(&mut self, group: usize) -> &mut SharedAutomaton {
        let Self { patterns, query, .. } = *self;
        let terminator = query.rules.lines.terminator;
        self.automata().shared.entry((group, terminator)).or_insert_with(|| {
            let ids = patterns.filter.unfiltered.chunks(GROUP).nth(group).unwrap_or_default();
            SharedAutomaton::new(ids, &query.keys.keys, patterns.dialect, terminator)
        })
    }

    fn are_wildcards(&self) -> bool {
        self.patterns.dialect.syntax == Syntax::Wildcards
    }

    /// A place in the first of `values` that a pattern of `group` may match, or else one past them all.
    pub(super) fn next_shared(&mut self, group: usize, text: &[u8], values: &Range<usize>) -> usize {
        if values.is_empty() || self.are_wildcards() {
            return values.start;
        }
        let lines = &text[values.start..values.end.min(text.len())];
        self.shared(group).first_candidate(lines).map_or(values.end, |at| values.start + at)
    }

    /// Appends the patterns of `group` that may match `value`.
    pub(super) fn add_shared(&mut self, group: usize, value: &[u8], candidates: &mut Vec<u32>) {
        if self.are_wildcards() {
            candidates.extend(&*self.patterns.filter.unfiltered);
        } else {
            self.shared(group).add_patterns(value, candidates);
        }
    }

    /// The first match of pattern `id` in `value`.
    #[inline]
    pub(super) fn first(
        &mut self,
        id: u32,
        value: &[u8],
        facts: &mut ValueFacts,
        wanted: Wanted,
    ) -> Option<Range<usize>> {
        let began = self.costs.is_some().then(Instant::now);
        let found = self
            .check_guards(id, value, facts, wanted)
            .unwrap_or_else(|| self.find(id, value, facts, 0, wanted));
        self.charge(id, began, 1);
        found
    }

    /// Its first match from `from` on that is not empty.
    pub(super) fn next(
        &mut self,
        id: u32,
        value: &[u8],
        facts: &mut ValueFacts,
        from: usize,
    ) -> Option<Range<usize>> {
        if self.query.rules.match_whole_values() {
            return None;
        }
        let began = self.costs.is_some().then(Instant::now);
        let found = self.find(id, value, facts, from, Wanted::NotEmpty).filter(|found| !found.is_empty());
        self.charge(id, began, 0);
        found
    }

    /// Where a match lies in the value as it is written.
    pub(super) fn original(&self, value: &[u8], facts: &mut ValueFacts, found: Range<usize>) -> Range<usize> {
        let rules = &self.query.rules;
        if !self.are_wildcards() || rules.match_whole_values() || !rules.folds() {
            return found;
        }
        Folded::of_value(value, &facts.copy).enclosing(found)
    }

    #[inline]
    fn charge(&mut self, id: u32, began: Option<Instant>, candidates: u64) {
        if let Some((costs, began)) = self.costs.as_mut().zip(began) {
            costs.push((id, PatternCost { time: began.elapsed(), candidates }));
            if costs.len() > 1 << 12 {
                self.hand_in_costs();
            }
        }
    }

    fn hand_in_costs(&mut self) {
        let Some(costs) = &mut self.costs else { return };
        let mut totals = self.patterns.costs.lock().unwrap_or_else(PoisonError::into_inner);
        for (id, cost) in costs.drain(..) {
            let total = totals.entry(id).or_default();
            total.time += cost.time;
            total.candidates += cost.candidates;
        }
    }

    /// The answer, if an expression's further literals are enough to give it.
    #[inline]
    fn check_guards(
        &self,
        id: u32,
        value: &[u8],
        facts: &mut ValueFacts,
        wanted: Wanted,
    ) -> Option<Option<Range<usize>>> {
        let filter = &self.patterns.filter;
        let guards = Some(Guards(filter.guards.get(id))).filter(|guards| !guards.is_empty())?;
        if !guards.pass(facts.folded(value, &filter.rules, filter).bytes) {
            return Some(None);
        }
        // A dot matches any character but a line feed, and no byte that is not UTF-8.
        let rules = &self.query.rules;
        let is_plain =
            wanted == Wanted::Any && rules.boundary() == Boundary::Anywhere && !rules.may_hold(b'\n');
        (is_plain && guards.are_in_order() && facts.is_ascii(value)).then_some(Some(0..0))
    }

    fn find(
        &mut self,
        id: u32,
        value: &[u8],
        facts: &mut ValueFacts,
        from: usize,
        wanted: Wanted,
    ) -> Option<Range<usize>> {
        let rules = &self.query.rules;
        let without_cr = rules.without_cr(value);
        if rules.match_whole_values() {
            let mut forms = without_cr.into_iter().chain([value]);
            return forms.find(|form| self.matches_whole(id, form, facts)).map(|form| 0..form.len());
        }
        if self.are_wildcards() {
            // Folded by itself, the CR of a CRLF would count as white space.
            let value = without_cr.filter(|_| rules.keys.options().ignore_spacing).unwrap_or(value);
            return self.wildcards(value, facts).find(self.query.keys.keys.get(id), from);
        }
        let has_cr =
            |text: &[u8]| *facts.has_inner_cr.get_or_insert_with(|| find_byte(b'\r', text).is_some());
        let has_inner_cr = without_cr.is_some_and(has_cr);
        let value_id = (wanted == Wanted::NotEmpty && value.len() >= LONG_VALUE).then(|| facts.id());
        let mut task = Task { has_inner_cr, value_id, ..self.task(id, value, facts) };
        task.variant.ends_in_cr = without_cr.is_some();
        self.automata().compiled.find(&task, from, wanted)
    }

    fn matches_whole(&mut self, id: u32, value: &[u8], facts: &mut ValueFacts) -> bool {
        if self.are_wildcards() {
            return self.wildcards(value, facts).matches_whole(self.query.keys.keys.get(id));
        }
        let task = self.task(id, value, facts);
        self.automata().compiled.find(&task, 0, Wanted::Any).is_some()
    }

    fn wildcards<'v>(&'v self, value: &'v [u8], facts: &'v mut ValueFacts) -> WildcardSearch<'v> {
        let rules = &self.query.rules;
        let signs = Signs::of(rules.keys.options().normalize);
        WildcardSearch { signs, rules, text: facts.folded(value, rules, &self.patterns.filter) }
    }

    fn task<'v>(&self, id: u32, value: &'v [u8], facts: &mut ValueFacts) -> Task<'v>
    where
        'a: 'v,
    {
        let Query { keys, rules, .. } = self.query;
        let variant =
            Variant { is_ascii: facts.is_ascii(value), ends_in_cr: false, boundary: rules.boundary() };
        Task {
            dialect: self.patterns.dialect,
            id,
            pattern: keys.keys.get(id),
            value,
            variant,
            has_inner_cr: false,
            value_id: None,
            rules,
        }
    }
}

impl Drop for Verifier<'_> {
    fn drop(&mut self) {
        self.hand_in_costs();
        // A panic may have left an automaton half built.
        if let Some(automata) = self.automata.take().filter(|_| !std::thread::panicking()) {
            self.patterns.idle.lock().unwrap_or_else(PoisonError::into_inner).push(automata);
        }
    }
}
