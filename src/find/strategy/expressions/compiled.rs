//! Verifying one regular expression on one value, with automata that are built when they are first needed.
//!
//! Most patterns of a long list see only a few candidates, and a DFA would never earn back the time for its
//! states. So a pattern begins with a backtracker that visits no state twice at one place, and gets lazy
//! DFAs once it has read enough text. Both take time linear in the value.

use std::ops::Range;

use hashbrown::HashMap;
use regex_automata::nfa::thompson::backtrack::{self, BoundedBacktracker};
use regex_automata::nfa::thompson::{Compiler, Config, NFA, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::{Hir, Look};

use super::lazy_dfa::{GaveUp, LazyDfa, ValueId};
use super::parse::{Dialect, map_assertions};
use super::simulate::{self, Conditions};
use crate::find::matching::Syntax;
use crate::find::rule::{Folded, Rules};
use crate::find::semantics::Boundary;
use crate::unicode::floor_char_boundary;

/// When one thread's compiled patterns take more memory than this, it drops them all and begins again.
const MOST_MEMORY: usize = 256 << 20;
/// A pattern gets DFAs after reading this many bytes for each state of its NFA. Their tables are some ten
/// times as large, so those of a rarely used pattern miss the cache at every byte. With 32, logcheck's rules
/// took twice as long.
const BYTES_BEFORE_DFA: usize = 256;

/// Measuring a pattern's memory reads all its engines, so it is done only once for this many bytes of text.
const BYTES_PER_MEASURE: usize = 1 << 10;

/// What a pattern is compiled for. It has an automaton for each kind of value that it has met.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub is_ascii: bool,
    /// The value ends with the CR of a CRLF, before which `$` matches too.
    pub ends_in_cr: bool,
    pub boundary: Boundary,
}

/// A value, and one pattern to look for in it.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub dialect: Dialect,
    pub id: u32,
    pub pattern: &'a [u8],
    pub value: &'a [u8],
    pub variant: Variant,
    /// The value has a CR before its last byte. It matters only with `ends_in_cr`.
    pub has_inner_cr: bool,
    /// Set while the matches of a long value are listed.
    pub value_id: Option<ValueId>,
    pub rules: &'a Rules,
}

impl Task<'_> {
    fn hir(&self) -> Hir {
        let Variant { is_ascii, ends_in_cr, boundary } = self.variant;
        let mut hir = self.dialect.hir(self.pattern, is_ascii);
        if ends_in_cr {
            let is_end = |look| matches!(look, Look::End | Look::EndLF);
            hir = map_assertions(hir, &|look| Hir::look(if is_end(look) { Look::EndCRLF } else { look }));
        }
        let (before, after) = match boundary {
            Boundary::Anywhere => return hir,
            Boundary::UnspacedWord if !is_ascii => return hir,
            // Beyond ASCII this lets too much through, so each match is checked afterwards.
            Boundary::Word | Boundary::UnspacedWord => (Look::WordStartHalfAscii, Look::WordEndHalfAscii),
            Boundary::Line | Boundary::Whole => (Look::Start, Look::End),
        };
        Hir::concat(vec![Hir::look(before), hir, Hir::look(after)])
    }

    /// Whether the automata accept matches that are no whole words.
    fn checks_words(&self) -> bool {
        !self.variant.is_ascii && matches!(self.variant.boundary, Boundary::Word | Boundary::UnspacedWord)
    }

    fn is_between_characters(&self, at: usize) -> bool {
        self.rules.is_ascii() || floor_char_boundary(self.value, at) == at
    }

    fn may_start(&self, at: usize) -> bool {
        !self.checks_words()
            || self.is_between_characters(at) && self.rules.accepts_start(Folded::unmoved(self.value), at)
    }

    fn may_end(&self, start: usize, end: usize) -> bool {
        !self.checks_words()
            || self.is_between_characters(end)
                && self.rules.accepts_end(Folded::unmoved(self.value), start, end)
    }
}

/// The NFA of `patterns`. Their size was checked when the list was read.
pub(super) fn compile(patterns: &[Hir], config: Config) -> NFA {
    let config = config.utf8(false).nfa_size_limit(Some(4 * MOST_MEMORY));
    // Only a damaged file has patterns that are too large.
    Compiler::new().configure(config).build_many_from_hir(patterns).unwrap_or_else(|_| NFA::never_match())
}

struct Compiled {
    backtracker: BoundedBacktracker,
    bytes_read: usize,
    /// What [`measure`](Self::measure) gave last.
    memory: usize,
    /// Finds the end of the match that the expression prefers.
    forward: Option<Box<LazyDfa>>,
    /// Finds its start from there.
    reverse: Option<Box<LazyDfa>>,
    /// Finds the end of the longest match from that start.
    longest: Option<Box<LazyDfa>>,
}

impl Compiled {
    fn new(task: &Task) -> Self {
        let nfa = compile(&[task.hir()], Config::new().which_captures(WhichCaptures::Implicit));
        let backtracker = BoundedBacktracker::new_from_nfa(nfa).expect("the tables of Unicode are built in");
        Self { backtracker, bytes_read: 0, memory: 0, forward: None, reverse: None, longest: None }
    }

    fn nfa(&self) -> &NFA {
        self.backtracker.get_nfa()
    }

    fn measure(&self) -> usize {
        let of_dfa = |dfa: &Option<Box<LazyDfa>>| dfa.as_ref().map_or(0, |it| it.memory_usage());
        let nfas =
            self.nfa().memory_usage() + self.reverse.as_ref().map_or(0, |it| it.dfa.get_nfa().memory_usage());
        size_of::<Self>() + nfas + of_dfa(&self.forward) + of_dfa(&self.reverse) + of_dfa(&self.longest)
    }

    /// The match that the expression prefers among the leftmost. If `input` asks for the earliest, the
    /// range says only that there is one.
    fn preferred(
        &mut self,
        task: &Task,
        input: &Input,
        visited: &mut backtrack::Cache,
    ) -> Result<Option<Range<usize>>, GaveUp> {
        let len = input.get_span().len();
        self.bytes_read = self.bytes_read.saturating_add(len);
        let prefers_dfa = self.forward.is_some()
            || self.bytes_read > BYTES_BEFORE_DFA * self.nfa().states().len()
            || len > self.backtracker.max_haystack_len();
        if prefers_dfa && let Ok(found) = self.preferred_by_dfa(task, input) {
            return Ok(found);
        }
        visited.reset(&self.backtracker);
        let found = self.backtracker.try_find(visited, input.clone()).map_err(|_| GaveUp)?;
        Ok(found.map(|found| found.range()))
    }

    fn preferred_by_dfa(&mut self, task: &Task, input: &Input) -> Result<Option<Range<usize>>, GaveUp> {
        let nfa = self.backtracker.get_nfa();
        let forward =
            self.forward.get_or_insert_with(|| LazyDfa::new(nfa.clone(), MatchKind::LeftmostFirst).into());
        let Some(end) = forward.end_of_match(input, task.value_id)? else { return Ok(None) };
        if input.get_earliest() || nfa.is_always_start_anchored() {
            return Ok(Some(input.start()..end));
        }
        let reverse = self.reverse.get_or_insert_with(|| {
            let config = Config::new().reverse(true).which_captures(WhichCaptures::None);
            LazyDfa::new(compile(&[task.hir()], config), MatchKind::All).into()
        });
        let before = input.clone().range(input.start()..end).anchored(Anchored::Yes);
        let start = reverse.dfa.try_search_rev(&mut reverse.cache, &before).ok().flatten().ok_or(GaveUp)?;
        Ok(Some(start.offset()..end))
    }

    /// The match of the pattern's syntax, without a look at word boundaries beyond ASCII.
    fn leftmost(
        &mut self,
        task: &Task,
        input: &Input,
        visited: &mut backtrack::Cache,
    ) -> Result<Option<Range<usize>>, GaveUp> {
        if task.has_inner_cr && self.nfa().look_set_any().contains_anchor_crlf() {
            return Err(GaveUp);
        }
        let Some(found) = self.preferred(task, input, visited)? else { return Ok(None) };
        if task.dialect.syntax != Syntax::Extended || input.get_earliest() || found.end == input.end() {
            return Ok(Some(found));
        }
        let nfa = self.backtracker.get_nfa();
        let longest = self.longest.get_or_insert_with(|| LazyDfa::new(nfa.clone(), MatchKind::All).into());
        let after = input.clone().range(found.start..).anchored(Anchored::Yes);
        Ok(Some(found.start..longest.end_of_match(&after, task.value_id)?.ok_or(GaveUp)?))
    }

    fn find(
        &mut self,
        task: &Task,
        from: usize,
        wanted: Wanted,
        visited: &mut backtrack::Cache,
    ) -> Option<Range<usize>> {
        let input =
            Input::new(task.value).range(from..).earliest(wanted == Wanted::Any && !task.checks_words());
        let may_end = |start, end| task.may_end(start, end) && (start < end || wanted != Wanted::NotEmpty);
        let from = match self.leftmost(task, &input, visited) {
            Ok(None) => return None,
            Ok(Some(found)) if task.may_start(found.start) && may_end(found.start, found.end) => {
                return Some(found);
            }
            Ok(Some(found)) => found.start,
            Err(GaveUp) => from,
        };
        let conditions = Conditions {
            may_start: &|at| task.may_start(at),
            may_end: &may_end,
            ends_in_cr: task.variant.ends_in_cr,
            takes_longest: task.dialect.syntax == Syntax::Extended,
        };
        simulate::find(self.nfa(), task.value, from, &conditions)
    }
}

/// Which match a search wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    /// Only whether there is one. The range that comes back means nothing.
    Any,
    Leftmost,
    /// The leftmost of those that are not empty.
    NotEmpty,
}

/// The patterns that one thread has compiled.
#[derive(Default)]
pub(super) struct CompiledPatterns {
    patterns: HashMap<(u32, Variant), Compiled>,
    memory: usize,
    visited: Option<backtrack::Cache>,
}

impl CompiledPatterns {
    /// The match that begins at `from` or later.
    pub(super) fn find(&mut self, task: &Task, from: usize, wanted: Wanted) -> Option<Range<usize>> {
        if self.memory > MOST_MEMORY {
            *self = Self::default();
        }
        let compiled = self.patterns.entry((task.id, task.variant)).or_insert_with(|| Compiled::new(task));
        let visited = self.visited.get_or_insert_with(|| compiled.backtracker.create_cache());
        let before = compiled.bytes_read;
        let found = compiled.find(task, from, wanted, visited);
        if compiled.memory == 0 || before / BYTES_PER_MEASURE != compiled.bytes_read / BYTES_PER_MEASURE {
            let memory = compiled.measure();
            self.memory = self.memory + memory - std::mem::replace(&mut compiled.memory, memory);
        }
        found
    }
}
