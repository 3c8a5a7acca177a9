//! What the searches for one pattern share: the pattern under the text, the occurrences found,
//! and the naive search's count.

use super::record::naive_comparisons;
use crate::explain::lesson::{Lesson, Mark, Meter, Row};
use crate::explain::text::{counted, found_at, quote};

pub(super) const SEARCH: &str = "Search";

pub(super) struct Sliding<'a> {
    pub lesson: Lesson,
    pub pattern: &'a [char],
    /// While a table is built, this is the pattern too.
    pub text: &'a [char],
    pub searching: bool,
    /// The pattern's position, and how much of it is known to match there.
    pub start: usize,
    pub matched: usize,
    /// The outcome of this step's comparison, of the symbol after those.
    compared: Option<bool>,
    found: Vec<usize>,
    pub naive: Vec<(usize, usize)>,
}

impl<'a> Sliding<'a> {
    /// Begins with the pattern under itself.
    pub(super) fn new(
        mut lesson: Lesson,
        own: &'static str,
        phase: &'static str,
        pattern: &'a [char],
    ) -> Self {
        lesson.meter = Meter { unit: "Comparisons", own, naive: "naive search", preparation: 0 };
        lesson.next.phase = phase;
        let (found, naive) = (Vec::new(), Vec::new());
        Self {
            lesson,
            pattern,
            text: pattern,
            searching: false,
            start: 0,
            matched: 0,
            compared: None,
            found,
            naive,
        }
    }

    pub(super) fn begin_search(&mut self, text: &'a [char]) {
        (self.text, self.searching, self.naive) = (text, true, naive_comparisons(self.pattern, text));
        self.lesson.meter.preparation = self.lesson.next.count;
        self.lesson.next.phase = SEARCH;
        self.lesson.next.result = "Found: nothing yet".into();
        self.slide(0, 0);
    }

    pub(super) fn slide(&mut self, start: usize, matched: usize) {
        (self.start, self.matched, self.compared) = (start, matched, None);
    }

    /// Counts and marks a comparison, and gives it in words.
    pub(super) fn compare(&mut self, left: usize, right: usize, equal: bool) -> String {
        (self.start, self.matched, self.compared) = (right - left, left, Some(equal));
        self.lesson.next.count += 1;
        self.count_naive_through(self.start, left);
        let verb = if equal { "matches" } else { "differs from" };
        format!(
            "{} at {right} {verb} {}",
            quote(&self.text[right..=right]),
            quote(&self.pattern[left..=left])
        )
    }

    /// Lets the naive search catch up, through `index` of the pattern placed at `start`.
    pub(super) fn count_naive_through(&mut self, start: usize, index: usize) {
        let reached = self.naive.partition_point(|&comparison| comparison <= (start, index));
        self.lesson.next.naive = self.lesson.next.naive.max(reached);
    }

    /// Notes an occurrence, and gives it in words.
    pub(super) fn found(&mut self, start: usize) -> String {
        self.slide(start, self.pattern.len());
        self.count_naive_through(start, usize::MAX);
        self.found.push(start);
        self.lesson.next.result = found_at(&self.found);
        format!("The whole pattern matches, so it occurs at {start}.")
    }

    /// Ends a step, with `above` drawn over the text and `below` under the pattern.
    pub(super) fn say(&mut self, rule: &str, sentence: String, above: Vec<Row>, below: Vec<Row>) {
        let (start, matched) = (self.start, self.matched);
        let labels = if self.searching { ("text", "pattern") } else { ("pattern", "itself") };
        let mut upper = Row::symbols(labels.0, self.text).mark(start..start + matched, Mark::Known);
        let mut lower = Row::symbols(labels.1, self.pattern).at(start).mark(0..matched, Mark::Known);
        let mut verdict = Row::verdict(true, &[]);
        if let Some(equal) = self.compared {
            upper = upper.mark([start + matched], Mark::compared(equal));
            lower = lower.mark([matched], Mark::compared(equal));
            verdict = Row::verdict(equal, &[start + matched]);
        }
        let mut rows = Vec::from_iter(self.searching.then(|| Row::signs("found", "▼", &self.found)));
        rows.push(Row::ruler("index", self.text.len()));
        rows.extend(above.into_iter().chain([upper, verdict, lower]).chain(below));
        self.lesson.say(rule, sentence, rows);
    }

    /// The closing sentence. The pattern stays where it is.
    pub(super) fn conclude(&mut self) -> String {
        self.slide(self.start, 0);
        self.count_naive_through(usize::MAX, 0);
        if !self.found.is_empty() {
            return format!(
                "No position is left to try, so the search ends with {}.",
                counted(self.found.len(), "occurrence")
            );
        }
        self.lesson.next.result = "Found: nothing".into();
        "No position is left to try, so the pattern does not occur.".into()
    }
}
