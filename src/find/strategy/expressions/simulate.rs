//! Running an expression's NFA step by step, with conditions that the faster engines cannot be given.
//!
//! This is Pike's simulation: all threads advance together, so the time is linear in the value. It is some
//! twenty times slower than a DFA, and runs only where `compiled` has no other way to the right answer.

use std::ops::Range;

use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;

/// What a match has to satisfy beside the expression.
pub(super) struct Conditions<'a> {
    pub may_start: &'a dyn Fn(usize) -> bool,
    /// Is given the start and the end.
    pub may_end: &'a dyn Fn(usize, usize) -> bool,
    /// The value ends with the CR of a CRLF, and the NFA has `EndCRLF` for `$`.
    pub ends_in_cr: bool,
    /// Of the leftmost matches, take the longest and not the one that the expression prefers.
    pub takes_longest: bool,
}

/// Each state with the place where its thread began, from the most preferred to the least.
type Threads = Vec<(StateID, usize)>;

struct Simulation<'a> {
    nfa: &'a NFA,
    value: &'a [u8],
    ends_in_cr: bool,
    /// For each state, the last place at which a thread has reached it.
    reached: Vec<usize>,
    waiting: Vec<StateID>,
}

impl Simulation<'_> {
    /// Adds the states that `state` leads to without reading a byte, unless an earlier thread has them.
    fn follow(&mut self, state: StateID, start: usize, at: usize, threads: &mut Threads) {
        self.waiting.push(state);
        while let Some(state) = self.waiting.pop() {
            if std::mem::replace(&mut self.reached[state.as_usize()], at) == at {
                continue;
            }
            match self.nfa.state(state) {
                &State::Look { look: Look::EndCRLF, next } if self.ends_in_cr => {
                    self.waiting.extend((at + 1 >= self.value.len()).then_some(next));
                }
                &State::Look { look, next } => {
                    self.waiting
                        .extend(self.nfa.look_matcher().matches(look, self.value, at).then_some(next));
                }
                State::Union { alternates } => self.waiting.extend(alternates.iter().rev()),
                &State::BinaryUnion { alt1, alt2 } => self.waiting.extend([alt2, alt1]),
                &State::Capture { next, .. } => self.waiting.push(next),
                _ => threads.push((state, start)),
            }
        }
    }
}

/// The leftmost match in `value` that begins at `from` or later, and satisfies `conditions`.
pub(super) fn find(nfa: &NFA, value: &[u8], from: usize, conditions: &Conditions) -> Option<Range<usize>> {
    let reached = vec![usize::MAX; nfa.states().len()];
    let mut simulation =
        Simulation { nfa, value, ends_in_cr: conditions.ends_in_cr, reached, waiting: Vec::new() };
    let mut threads = Threads::new();
    let mut next_threads = Threads::new();
    let mut best: Option<Range<usize>> = None;
    for at in from..=value.len() {
        if best.is_none() && (conditions.may_start)(at) {
            simulation.follow(nfa.start_anchored(), at, at, &mut threads);
        } else if best.is_some() && threads.is_empty() {
            break;
        }
        for (state, start) in threads.drain(..) {
            if best.as_ref().is_some_and(|best| start > best.start) {
                break;
            }
            let next = match nfa.state(state) {
                State::ByteRange { trans } => trans.matches(value, at).then_some(trans.next),
                State::Sparse(transitions) => transitions.matches(value, at),
                State::Dense(transitions) => transitions.matches(value, at),
                State::Match { .. } if (conditions.may_end)(start, at) => {
                    best = Some(start..at);
                    if !conditions.takes_longest {
                        break;
                    }
                    None
                }
                _ => None,
            };
            if let Some(next) = next {
                simulation.follow(next, start, at + 1, &mut next_threads);
            }
        }
        std::mem::swap(&mut threads, &mut next_threads);
    }
    best
}
