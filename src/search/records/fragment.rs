//! A worker's part for one fragment of a long FASTA record.
//!
//! It searches as if no match reached into the fragment from the one before. If one does, and that matters,
//! the fragment is searched again when its turn has come.

use std::ops::Range;

use super::select::MOST_HITS;
use crate::input::records::fragments::Fragment;
use crate::search::matcher::{Scanner, Span, Starts};
use crate::search::plan::{Keep, Plan};
use crate::search::sink::Wants;
use crate::simd::count_byte;
use crate::unicode::floor_char_boundary;

/// What becomes of a long record's matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// It matters only whether there is one.
    Any,
    /// Whether they start at so many places.
    Starts(u64),
    Count,
    /// They are delivered fragment by fragment.
    Spans,
}

impl Goal {
    /// The goals of the search's own scanner and of its counter, and whether the record has to be held.
    pub(super) fn of(plan: &Plan, keep: Keep) -> ([Option<Self>; 2], bool) {
        let lists_matches = plan.spans && keep != Keep::Count;
        let needs_whole = plan.hints.raw_offsets || plan.min_hits > 1 || plan.wants != Wants::Matches;
        let holds = plan.gives_records() || plan.context.is_some() || lists_matches && needs_whole;
        let own = match () {
            () if lists_matches && !holds => Some(Self::Spans),
            () if plan.spans && !holds => Some(Self::Count),
            () => (plan.min_hits <= 1).then_some(Self::Any),
        };
        ([own, (plan.min_hits > 1).then_some(Self::Starts(plan.min_hits))], holds)
    }
}

/// What one scanner has found in a fragment.
#[derive(Default)]
pub(super) struct Findings {
    /// For [`Goal::Spans`], unless they are too many.
    pub spans: Option<Vec<Span>>,
    pub is_any: bool,
    /// The matches that are not empty, and the places at which matches start.
    pub matches: u64,
    pub starts: Starts,
    /// The matches that may keep out some of the next fragment's. Their ends count from its first start.
    pub crossing: Vec<Span>,
}

pub(in crate::search) struct SearchedFragment {
    pub(super) fragment: Fragment,
    /// Its text in the file, if the record is held, and the length and the lines of that.
    pub(super) raw: Vec<u8>,
    pub len: usize,
    pub(super) lines: usize,
    /// Its sequence after its context, and the starts in that which are its own.
    pub(super) text: Vec<u8>,
    pub(super) starts: Range<usize>,
    /// In the order of [`Goal::of`].
    pub(super) findings: [Findings; 2],
}

impl SearchedFragment {
    pub(in crate::search) fn new(
        plan: &Plan,
        keep: Keep,
        (fragment, raw): (Fragment, &[u8]),
        terminator: u8,
        scanner: &mut dyn Scanner,
    ) -> Self {
        let (text, ahead, (goals, holds)) =
            (fragment.decode(raw), plan.overlap.map_or(0, |(_, ahead)| ahead), Goal::of(plan, keep));
        let edge = |len: usize| floor_char_boundary(&text, len.saturating_sub(ahead));
        let starts =
            edge(fragment.context.len())..if fragment.is_last { text.len() + 1 } else { edge(text.len()) };
        let (len, lines, raw) =
            (raw.len(), count_byte(terminator, raw), if holds { raw.to_vec() } else { Vec::new() });
        let mut searched = Self { fragment, raw, len, lines, text, starts, findings: Default::default() };
        searched.findings =
            goals.map(|goal| goal.map(|goal| searched.search(scanner, goal, &[], None)).unwrap_or_default());
        searched
    }

    /// The memory that it holds while it waits for its turn.
    pub(in crate::search) fn weight(&self) -> usize {
        let spans = self.findings[0].spans.as_deref().unwrap_or_default();
        size_of::<Self>() + self.raw.len() + self.text.len() + size_of_val(spans)
    }

    /// Searches after the `crossing` matches of the fragment before. With `deliver`, the matches go there
    /// in place of a list, until it returns false.
    pub(super) fn search(
        &self,
        scanner: &mut dyn Scanner,
        goal: Goal,
        crossing: &[Span],
        mut deliver: Option<&mut dyn FnMut(Span) -> bool>,
    ) -> Findings {
        let scanner = match (goal, scanner.counter().is_some()) {
            (Goal::Starts(_), true) => scanner.counter().expect("it is there").scanner,
            _ => scanner,
        };
        let Range { start: from, end: to } = self.starts;
        let earlier: Vec<_> = crossing.iter().map(|&span| Span { end: from + span.end, ..span }).collect();
        let are_exclusive = scanner.has_exclusive_matches();
        let mut found = Findings { spans: (goal == Goal::Spans).then(Vec::new), ..Findings::default() };
        // A fragment of little but white space may be shorter than a match.
        let passing = earlier.iter().filter(|span| span.end > to);
        found.crossing.extend(passing.map(|&span| Span { end: span.end - to, ..span }));
        scanner.scan_part(&self.text, from..to, &earlier, &mut |span| {
            (found.is_any, found.matches) = (true, found.matches + u64::from(span.start < span.end));
            if are_exclusive && span.end > to {
                found.crossing.push(Span { end: span.end - to, ..span });
            }
            match (goal, &mut deliver, &mut found.spans) {
                (Goal::Any, ..) => return false,
                (Goal::Starts(least), ..) => return found.starts.add(span.start) < least,
                (_, Some(deliver), _) => return deliver(span),
                (_, _, Some(spans)) if spans.len() < MOST_HITS => spans.push(span),
                _ => found.spans = None,
            }
            true
        });
        found
    }
}
