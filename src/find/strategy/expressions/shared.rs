//! The filter for the regular expressions that have no literal to go by.
//!
//! They share lazy DFAs, which read many lines in one pass. Those only name candidates, so they may leave
//! out the assertions that a DFA cannot decide.

use regex_automata::nfa::thompson::{Config, WhichCaptures};
use regex_automata::util::look::LookMatcher;
use regex_automata::{Input, MatchKind, PatternSet};
use regex_syntax::hir::{Hir, Look};

use super::compiled::compile;
use super::lazy_dfa::LazyDfa;
use super::parse::{Dialect, map_assertions};
use crate::find::patterns::Patterns;

/// The most patterns in one automaton. With more, its states multiply and no longer fit its cache.
pub(super) const GROUP: usize = 32;

pub(super) struct SharedAutomaton {
    automaton: LazyDfa,
    ids: Vec<u32>,
    matched: PatternSet,
}

impl SharedAutomaton {
    /// The automaton of the patterns `ids`, for lines that end with `terminator`.
    pub(super) fn new(ids: &[u32], patterns: &Patterns, dialect: Dialect, terminator: u8) -> Self {
        let loosened = |look| match look {
            Look::Start => Hir::look(Look::StartLF),
            Look::End => Hir::alternation(vec![Hir::look(Look::EndLF), Hir::look(Look::EndCRLF)]),
            Look::WordAscii | Look::WordStartAscii | Look::WordEndAscii => Hir::look(look),
            _ => Hir::empty(),
        };
        let hirs: Vec<_> =
            ids.iter().map(|&id| map_assertions(dialect.hir(patterns.get(id), false), &loosened)).collect();
        let mut looks = LookMatcher::new();
        looks.set_line_terminator(terminator);
        let nfa = compile(&hirs, Config::new().look_matcher(looks).which_captures(WhichCaptures::None));
        Self {
            automaton: LazyDfa::new(nfa, MatchKind::All),
            ids: ids.to_vec(),
            matched: PatternSet::new(ids.len()),
        }
    }

    /// A place in the first line of `lines` that may have a match.
    pub(super) fn first_candidate(&mut self, lines: &[u8]) -> Option<usize> {
        let LazyDfa { dfa, cache, .. } = &mut self.automaton;
        dfa.try_search_fwd(cache, &Input::new(lines).earliest(true))
            .map_or(Some(0), |end| Some(end?.offset()))
    }

    /// Appends the patterns that may match a line which [`first_candidate`](Self::first_candidate) has named.
    pub(super) fn add_patterns(&mut self, line: &[u8], patterns: &mut Vec<u32>) {
        let LazyDfa { dfa, cache, .. } = &mut self.automaton;
        self.matched.clear();
        if self.ids.len() > 1
            && dfa.try_which_overlapping_matches(cache, &Input::new(line), &mut self.matched).is_ok()
        {
            patterns.extend(self.matched.iter().map(|place| self.ids[place.as_usize()]));
        } else {
            patterns.extend(&self.ids);
        }
    }
}
