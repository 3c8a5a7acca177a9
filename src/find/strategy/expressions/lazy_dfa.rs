//! A DFA that is built as it is used, and that lists all matches of a long value in linear time.
//!
//! To know where a match ends, a DFA reads on until no better match is possible. For `a.*b|a` in a run of `a`
//! that is the end of the value, anew for every match. So the states from which reading on was in vain are
//! remembered with their places, as in Reps's maximal munch, and a later search stops when it meets one.

use hashbrown::HashSet;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{self, DFA};
use regex_automata::nfa::thompson::NFA;
use regex_automata::{Input, MatchKind};

/// States are remembered at the multiples of this offset.
const STRIDE: usize = 64;

/// The engine has no answer for this value.
pub(super) struct GaveUp;

/// Tells a value from all others that any thread searches.
pub(super) type ValueId = u64;

/// Its states take a cache of 2 MiB.
pub(super) struct LazyDfa {
    pub dfa: DFA,
    pub cache: dfa::Cache,
    /// The offsets and states after which no match ends.
    dead_ends: HashSet<(usize, LazyStateID)>,
    /// The value that those are about, and how often the cache had been cleared, which renumbers the states.
    dead_ends_of: (ValueId, usize),
}

impl LazyDfa {
    pub(super) fn new(nfa: NFA, kind: MatchKind) -> Self {
        // A search for Unicode's word boundaries then gives up at the first byte beyond ASCII.
        let config =
            DFA::config().match_kind(kind).unicode_word_boundary(true).skip_cache_capacity_check(true);
        let dfa =
            DFA::builder().configure(config).build_from_nfa(nfa).expect("this configuration takes any NFA");
        Self { cache: dfa.create_cache(), dfa, dead_ends: HashSet::new(), dead_ends_of: (0, 0) }
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of::<Self>() + self.cache.memory_usage() + self.dead_ends.allocation_size()
    }

    /// The end of the match in `input`, which reaches to the end of its value. With an id, the search uses what
    /// the earlier ones in that value have learnt.
    pub(super) fn end_of_match(
        &mut self,
        input: &Input,
        id: Option<ValueId>,
    ) -> Result<Option<usize>, GaveUp> {
        let Some(id) = id else {
            let found = self.dfa.try_search_fwd(&mut self.cache, input).map_err(|_| GaveUp)?;
            return Ok(found.map(|found| found.offset()));
        };
        let value = input.haystack();
        let mut state = self.dfa.start_state_forward(&mut self.cache, input).map_err(|_| GaveUp)?;
        let mut end = None;
        let mut since_match = Vec::new();
        for at in input.start()..=value.len() {
            if at % STRIDE == 0 {
                self.drop_stale(id, &mut since_match);
                if self.dead_ends.contains(&(at, state)) {
                    break;
                }
                since_match.extend(end.map(|_| (at, state)));
            }
            let next = match value.get(at) {
                Some(&byte) => self.dfa.next_state(&mut self.cache, state, byte),
                None => self.dfa.next_eoi_state(&mut self.cache, state),
            };
            state = next.map_err(|_| GaveUp)?;
            // The DFA reports a match one byte after its end.
            if state.is_match() {
                end = Some(at);
                since_match.clear();
            } else if state.is_quit() {
                return Err(GaveUp);
            } else if state.is_dead() {
                break;
            }
        }
        self.drop_stale(id, &mut since_match);
        self.dead_ends.extend(since_match);
        Ok(end)
    }

    /// Forgets all states if they belong to another value, or have lost their numbers.
    fn drop_stale(&mut self, id: ValueId, since_match: &mut Vec<(usize, LazyStateID)>) {
        let current = (id, self.cache.clear_count());
        if std::mem::replace(&mut self.dead_ends_of, current) != current {
            self.dead_ends = HashSet::new();
            since_match.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use regex_automata::Anchored;

    use super::*;

    #[test]
    fn remembered_dead_ends_change_no_match() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut remembered = 0;
        for pattern in ["a.*b|a", "a(..)*b|a|c", r"a[^b]*b\b|c$", "a.*?c|b", "(a|c)[ac ]{3}.*bb|a"] {
            for (kind, anchored) in
                [(MatchKind::LeftmostFirst, Anchored::No), (MatchKind::All, Anchored::Yes)]
            {
                let mut dfa = LazyDfa::new(NFA::new(pattern).unwrap(), kind);
                for id in 0..8 {
                    let letter = |_| if random.u8(..) == 0 { b'b' } else { b"aac "[random.usize(..4)] };
                    let value = Vec::from_iter((0..400).map(letter));
                    for from in (0..=value.len()).step_by(4) {
                        let input = Input::new(&value).range(from..).anchored(anchored);
                        let [with, without] = [Some(id), None].map(|id| dfa.end_of_match(&input, id).ok());
                        assert_eq!(with, without, "{pattern} from {from}");
                    }
                    remembered += dfa.dead_ends.len();
                }
            }
        }
        assert!(remembered > 0);
    }
}
