//! From the longest pattern at a position to the ones that a search reports there.
//!
//! The automaton gives only the longest. The others are its prefixes, which form a chain: the
//! output links of Aho-Corasick. Walking it only as far as the semantics need keeps a leftmost
//! search linear, where listing every occurrence first would not be.

use std::ops::Range;
use std::sync::OnceLock;

use crate::find::engine::Hit;
use crate::find::engine::{Automaton, Output};
use crate::find::patterns::Patterns;
use crate::find::rule::{Folded, Rules};
use crate::find::semantics::Semantics;
use crate::store::prefetch;

/// The starts whose occurrences are listed together.
const STRETCH: usize = 512;
// Their number fits in 16 bits.
const _: () = assert!(STRETCH * Output::LONG_CHAIN as usize <= u16::MAX as usize);

/// Jumps along the chains, for each of the automaton's outputs. Without them a long chain would be
/// walked in full at every position.
pub(crate) struct Shortcuts {
    /// The next output in the chain whose end the rules may accept. That end lies inside the
    /// longer pattern, so it can be judged without the text.
    next: Vec<u32>,
    /// The output listed first, among this one and those that `next` leads to.
    first: Vec<u32>,
}

impl Shortcuts {
    fn new(automaton: &Automaton, keys: &Patterns, rules: &Rules) -> Self {
        let count = automaton.outputs.len();
        let (mut next, mut first) = (vec![0; count], vec![0; count]);
        for index in 1..count {
            let (output, shorter) = (automaton.output(index as u32), automaton.shorter(index as u32));
            let (key, len) = (keys.get(output.id), automaton.output(shorter).len() as usize);
            let accepted = len >= key.len() || rules.may_end_within(key, len);
            next[index] = if accepted { shorter } else { next[shorter as usize] };
            let other = first[next[index] as usize];
            first[index] =
                if other != 0 && automaton.output(other).id < output.id { other } else { index as u32 };
        }
        Self { next, first }
    }
}

/// The chains of one block.
pub(crate) struct Chains<'a> {
    automaton: &'a Automaton,
    shortcuts: Option<&'a Shortcuts>,
    rules: Option<&'a Rules>,
    text: Folded<'a>,
}

impl<'a> Chains<'a> {
    /// Chains that list only the occurrences that `rules` accept.
    pub(crate) fn checked(
        automaton: &'a Automaton,
        keys: &Patterns,
        rules: &'a Rules,
        shortcuts: &'a OnceLock<Shortcuts>,
        text: Folded<'a>,
    ) -> Self {
        let shortcuts = (automaton.deepest_chain >= Output::LONG_CHAIN)
            .then(|| shortcuts.get_or_init(|| Shortcuts::new(automaton, keys, rules)));
        Self { automaton, shortcuts, rules: rules.can_reject().then_some(rules), text }
    }

    /// Chains that list every occurrence.
    pub(crate) fn unchecked(automaton: &'a Automaton, text: &'a [u8]) -> Self {
        Self { automaton, shortcuts: None, rules: None, text: Folded::unmoved(text) }
    }

    #[inline(always)]
    fn next(&self, output: u32) -> u32 {
        match self.shortcuts {
            Some(shortcuts) => shortcuts.next.get(output as usize).copied().unwrap_or(0),
            None => self.automaton.shorter(output),
        }
    }

    /// The occurrence of `output` at `start`, if its end is acceptable.
    #[inline(always)]
    fn accept(&self, start: u32, output: u32) -> Option<Hit> {
        let output = self.automaton.output(output);
        let end = start as usize + output.len() as usize;
        let fits = end <= self.text.bytes.len()
            && self.rules.is_none_or(|rules| rules.accepts_end(self.text, start as usize, end));
        fits.then_some(Hit { start, len: output.len(), id: output.id })
    }

    #[inline(always)]
    fn accepts_start(&self, start: u32) -> bool {
        self.rules.is_none_or(|rules| rules.accepts_start(self.text, start as usize))
    }

    /// Whether each output's [`Output::chain`] is the number of occurrences where it is the longest.
    pub(crate) fn are_counted(&self) -> bool {
        self.rules.is_none() && self.automaton.deepest_chain < Output::LONG_CHAIN
    }

    /// The occurrences at starts with these longest outputs, if the chains are counted.
    pub(crate) fn count(&self, longest: &[u32]) -> u64 {
        longest.iter().map(|&output| u64::from(self.automaton.output(output).chain())).sum()
    }

    /// Replaces `hits` with the occurrences at the first few of `starts`, and takes those off.
    pub(crate) fn overlapping(&self, longest: &[u32], starts: &mut Range<usize>, hits: &mut Vec<Hit>) {
        if self.are_counted() {
            let stretch = starts.start..starts.end.min(starts.start + STRETCH);
            starts.start = stretch.end;
            let next = longest[stretch.end..].iter().take(STRETCH);
            next.for_each(|&output| prefetch(&self.automaton.outputs, output as usize));
            return self.all_at_once(&longest[stretch.clone()], stretch.start as u32, hits);
        }
        hits.clear();
        while hits.len() < STRETCH
            && let Some(start) = starts.next()
        {
            self.all(start as u32, longest[start], hits);
        }
    }

    /// Walks all chains one link at a time. Their lengths are known, so each occurrence has its
    /// place beforehand, and no branch depends on the text.
    fn all_at_once(&self, longest: &[u32], first: u32, hits: &mut Vec<Hit>) {
        let (outputs, last_id) = (&*self.automaton.outputs, self.automaton.last_id);
        let Some(last) = outputs.len().checked_sub(1) else { return };
        let output = |index: u64| outputs[last.min(index as u32 as usize)];
        // From the top: the place after the one that an occurrence takes, its start, and its output.
        let mut walks = [0u64; STRETCH];
        let (mut walking, mut total) = (0, 0);
        for (start, &index) in (0..).zip(longest) {
            total += u64::from(output(index.into()).chain());
            walks[walking % STRETCH] = total << 48 | start << 32 | u64::from(index);
            walking += usize::from(index != 0);
        }
        // The last stretch's hits are overwritten, so that only the difference has to be filled.
        hits.resize(total as usize, Hit { start: first, len: 0, id: 0 });
        // The checks and bounds from here on matter only in a damaged file.
        let (hits, text_len) = (&mut hits[..], self.text.bytes.len() as u32);
        for _ in 0..Output::LONG_CHAIN {
            for at in 0..std::mem::take(&mut walking).min(STRETCH) {
                let walk = walks[at].wrapping_sub(1 << 48);
                let (output, start) = (output(walk), first + u32::from((walk >> 32) as u16));
                let Some(hit) = hits.get_mut((walk >> 48) as usize) else { continue };
                *hit = Hit { start, len: output.len().min(text_len - start), id: output.id.min(last_id) };
                prefetch(outputs, output.shorter as usize);
                walks[walking % STRETCH] = walk >> 32 << 32 | u64::from(output.shorter);
                walking += usize::from(output.shorter != 0);
            }
        }
    }

    /// Appends every occurrence at `start`, shortest first.
    #[inline(always)]
    fn all(&self, start: u32, mut output: u32, hits: &mut Vec<Hit>) {
        if output == 0 || !self.accepts_start(start) {
            return;
        }
        let before = hits.len();
        while output != 0 {
            hits.extend(self.accept(start, output));
            output = self.next(output);
        }
        hits[before..].reverse();
    }

    /// The one occurrence at `start` that a leftmost search takes.
    #[inline(always)]
    pub(crate) fn best(&self, start: u32, mut output: u32, semantics: Semantics) -> Option<Hit> {
        if output == 0 || !self.accepts_start(start) {
            return None;
        }
        let mut best = None;
        let listed_first = |left: Option<Hit>, right| left.into_iter().chain(right).min_by_key(|hit| hit.id);
        while output != 0 {
            let hit = self.accept(start, output);
            if semantics != Semantics::LeftmostFirst {
                if hit.is_some() {
                    return hit;
                }
            } else if let Some(first) =
                self.shortcuts.and_then(|known| self.accept(start, *known.first.get(output as usize)?))
            {
                return listed_first(best, Some(first));
            }
            best = listed_first(best, hit);
            output = self.next(output);
        }
        best
    }
}
