//! A worker's part for one fragment of a long FASTA record.
//!
//! It searches as if no match reached into the fragment from the one before. If one does, and that matters,
//! the fragment is searched again when its turn has come.

use std::ops::Range;

use super::select::MOST_HITS;
use crate::input::records::fragments::Fragment;
use crate::search::matcher::{OnSpan, Span};
use crate::search::select::plan::{Gives, Keep, Plan};
use crate::search::selection::{Evidence, Selection, Selector};
use crate::simd::count_byte;
use crate::unicode::floor_char_boundary;

/// What becomes of a long record's matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// It matters only whether there is one.
    Any,
    /// Its occurrences are the evidence for the selection's conditions.
    Evidence,
    Count,
    /// They are delivered fragment by fragment.
    Deliver,
}

impl Goal {
    pub(crate) fn of(plan: &Plan, keep: Keep) -> Self {
        match () {
            () if plan.selection.has_conditions() => Self::Evidence,
            () if !plan.spans || holds_record(plan, keep) => Self::Any,
            () if keep == Keep::Count => Self::Count,
            () => Self::Deliver,
        }
    }
}

/// Whether a long record has to be held until its end. Its matches are then found in all of it, if they are needed.
pub(crate) fn holds_record(plan: &Plan, keep: Keep) -> bool {
    let lists_matches = plan.spans && keep != Keep::Count;
    let needs_whole = plan.raw_offsets || plan.selection.has_conditions() || plan.gives != Gives::Matches;
    plan.gives_records() || plan.context.is_some() || lists_matches && needs_whole
}

/// What has been found in a fragment.
#[derive(Default)]
pub(crate) struct Findings {
    /// For [`Goal::Deliver`] and [`Goal::Evidence`], unless they are too many.
    pub spans: Option<Vec<Span>>,
    pub is_any: bool,
    /// The matches that are not empty.
    pub matches: u64,
    /// The matches that may keep out some of the next fragment's. Their ends count from its first start.
    pub crossing: Vec<Span>,
}

pub(crate) struct SearchedFragment {
    pub(crate) fragment: Fragment,
    /// Its text in the file, if the record is held, and the length and the lines of that.
    pub(crate) raw: Vec<u8>,
    pub len: usize,
    pub(crate) lines: usize,
    /// Its sequence after its context, and the starts in that which are its own.
    pub(crate) text: Vec<u8>,
    pub(crate) starts: Range<usize>,
    pub(crate) findings: Findings,
}

impl SearchedFragment {
    pub(crate) fn new(
        plan: &Plan,
        keep: Keep,
        fragment: Fragment,
        raw: &[u8],
        terminator: u8,
        selector: &mut Selector,
    ) -> Self {
        let text = fragment.decode(raw);
        let ahead = plan.matcher.context().map_or(0, |(_, ahead)| ahead);
        let edge = |len: usize| floor_char_boundary(&text, len.saturating_sub(ahead));
        let starts =
            edge(fragment.context.len())..if fragment.is_last { text.len() + 1 } else { edge(text.len()) };
        let mut searched = Self {
            fragment,
            raw: if holds_record(plan, keep) { raw.to_vec() } else { Vec::new() },
            len: raw.len(),
            lines: count_byte(terminator, raw),
            text,
            starts,
            findings: Findings::default(),
        };
        searched.findings = searched.search_alone(Goal::of(plan, keep), &plan.selection, selector);
        searched
    }

    /// The memory that it holds while it waits for its turn.
    pub(crate) fn weight(&self) -> usize {
        let spans = self.findings.spans.as_deref().unwrap_or_default();
        size_of::<Self>() + self.raw.len() + self.text.len() + size_of_val(spans)
    }

    fn search_alone(&self, goal: Goal, selection: &Selection, selector: &mut Selector) -> Findings {
        let mut spans = Vec::new();
        let mut evidence = Evidence::default();
        let findings = self.search(selector, &[], &mut |span| {
            spans.extend(matches!(goal, Goal::Deliver | Goal::Evidence).then_some(span));
            let is_enough = goal == Goal::Any || goal == Goal::Evidence && evidence.add(selection, 0, &span);
            !is_enough && spans.len() <= MOST_HITS
        });
        Findings { spans: (spans.len() <= MOST_HITS).then_some(spans), ..findings }
    }

    /// Searches after the `crossing` matches of the fragment before, until `each` returns false.
    pub(crate) fn search(&self, selector: &mut Selector, crossing: &[Span], each: OnSpan) -> Findings {
        let scanner = selector.occurrences.as_mut().unwrap_or(&mut selector.scanner);
        let Range { start: from, end: to } = self.starts;
        let earlier: Vec<_> = crossing.iter().map(|&span| Span { end: from + span.end, ..span }).collect();
        let are_exclusive = scanner.has_exclusive_matches();
        let mut found = Findings::default();
        // A fragment of little but white space may be shorter than a match.
        let passing = earlier.iter().filter(|span| span.end > to);
        found.crossing.extend(passing.map(|&span| Span { end: span.end - to, ..span }));
        scanner.scan_part(&self.text, from..to, &earlier, &mut |span| {
            found.is_any = true;
            found.matches += u64::from(span.start < span.end);
            if are_exclusive && span.end > to {
                found.crossing.push(Span { end: span.end - to, ..span });
            }
            each(span)
        });
        found
    }
}
