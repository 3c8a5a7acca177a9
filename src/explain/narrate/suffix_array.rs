//! The suffix array: its binary search, and its LCP array.

use std::cmp::Ordering;
use std::ops::Range;

use super::record::{naive_comparisons, record};
use crate::classic::observer::Event;
use crate::classic::sequence::common_prefix;
use crate::classic::suffix_array::{lcp, search, suffix_array};
use crate::explain::lesson::{Kind, Lesson, Mark, Meter, Row};
use crate::explain::text::{counted, found_at, glyph, quote};

const SORT: &str = "Sort the suffixes, and keep only where each one starts: the suffix array, SA.";
const FIRST: &str = "Halve the rows to find the first suffix that does not sort before the pattern.";
const PAST: &str =
    "Halve them again to find the first that sorts after it. The rows between are the occurrences.";
const COMPARE: &str =
    "From the longest suffix to the shortest, count what each shares with the one above it: its LCP.";
const SKIP: &str = "The next suffix is this one without its first character, so its LCP is at least this one less 1: skip that far.";

/// The columns of the table. A suffix begins in the last.
const START: usize = 0;
const LCP: usize = 1;
const SUFFIX: usize = 2;

pub(in crate::explain) fn narrate(pattern: Option<&[char]>, text: &[char]) -> Lesson {
    let lesson = Lesson {
        title: "Suffix array",
        idea: "Every substring is the beginning of a suffix. Once the suffixes are sorted, those that begin alike stand \
               together, so binary search finds a pattern in about 2 log₂ n looks at a text of n. Repeats stand side \
               by side too, and the LCP array holds the longest common prefix of each two neighbours. The sorting \
               takes linear time, and is neither shown nor counted here.",
        rules: if pattern.is_some() { &[SORT, FIRST, PAST, COMPARE, SKIP] } else { &[SORT, COMPARE, SKIP] },
        meter: Meter { unit: "Comparisons", own: "suffix array", naive: "naive methods", preparation: 0 },
        ..Lesson::default()
    };
    let suffixes = (0..text.len()).collect();
    let mut table = Table { lesson, text, suffixes, shared: Vec::new(), marks: Vec::new() };
    table.sort();
    if let Some(pattern) = pattern {
        table.search(pattern);
    }
    table.fill_lcp();
    table.lesson
}

struct Table<'a> {
    lesson: Lesson,
    text: &'a [char],
    /// Where the suffix of each row starts.
    suffixes: Vec<usize>,
    /// The LCP values so far, by position in the text.
    shared: Vec<usize>,
    /// The row and the columns of each mark in the step being prepared.
    marks: Vec<(usize, Range<usize>, Mark)>,
}

impl Table<'_> {
    fn say(&mut self, rule: &str, sentence: String, below: Option<Row>) {
        let mut rows = vec![Row::new("row", Kind::Ruler, ["SA", "LCP"].map(String::from).into_iter())];
        for (rank, &start) in self.suffixes.iter().enumerate() {
            let numbers =
                [start.to_string(), self.shared.get(start).map(usize::to_string).unwrap_or_default()];
            let cells = numbers.into_iter().chain(self.text[start..].iter().map(|&symbol| glyph(symbol)));
            rows.push(Row::new("", Kind::Suffix, cells).labelled(rank.to_string()));
        }
        for (rank, columns, mark) in self.marks.drain(..) {
            rows[1 + rank].marks.extend(columns.map(|column| (column, mark)));
        }
        rows.extend(below);
        self.lesson.say(rule, sentence, rows);
    }

    fn mark_cell(&mut self, rank: usize, column: usize, mark: Mark) {
        self.marks.push((rank, column..column + 1, mark));
    }

    fn mark_symbols(&mut self, rank: usize, symbols: Range<usize>, mark: Mark) {
        self.marks.push((rank, SUFFIX + symbols.start..SUFFIX + symbols.end, mark));
    }

    fn rank(&self, position: usize) -> usize {
        self.suffixes.iter().position(|&start| start == position).expect("each position has a row")
    }

    fn sort(&mut self) {
        self.lesson.next.phase = "Sort";
        self.say(
            "",
            format!("{} has a suffix for each position at which one can start.", quote(self.text)),
            None,
        );
        self.suffixes = suffix_array(self.text);
        (0..self.text.len()).for_each(|rank| self.mark_cell(rank, START, Mark::Current));
        let sentence =
            "They are sorted as in a dictionary. Only the column SA is stored, since the text has the rest.";
        self.say(SORT, sentence.into(), None);
    }

    fn search(&mut self, pattern: &[char]) {
        self.lesson.next.phase = "Binary search";
        self.lesson.next.result = "Found: nothing yet".into();
        self.lesson.next.naive = naive_comparisons(pattern, self.text).len();
        let pattern_row = || Row::symbols("pattern", pattern).at(SUFFIX);
        let (events, found) = record(|events| search::search(pattern, self.text, &self.suffixes, events));
        let mut rule = FIRST;
        for event in events {
            match event {
                Event::Probe { low, middle, high, order } => {
                    let suffix = &self.text[self.suffixes[middle]..];
                    let same = common_prefix([suffix, pattern]).len();
                    let differing = same..(same + 1).min(suffix.len()).min(pattern.len());
                    self.lesson.next.count += differing.end;
                    (low..high).for_each(|rank| self.mark_cell(rank, START, Mark::Source));
                    self.mark_cell(middle, START, Mark::Current);
                    self.mark_symbols(middle, 0..same, Mark::Equal);
                    self.mark_symbols(middle, differing.clone(), Mark::Differ);
                    let outcome = match order {
                        Ordering::Less => "sorts before the pattern, so the search goes on below it",
                        Ordering::Greater => "sorts after the pattern, so the search goes on above it",
                        Ordering::Equal if rule == FIRST => {
                            "begins with the pattern, but a row above may do so too"
                        }
                        Ordering::Equal => "begins with the pattern, so the occurrences end below it",
                    };
                    let place = match high - low {
                        1 => format!("Only row {middle} is left"),
                        _ => format!("The middle of rows {low} to {} is row {middle}", high - 1),
                    };
                    let below = pattern_row().mark(0..same, Mark::Equal).mark(differing, Mark::Differ);
                    self.say(rule, format!("{place}. {} {outcome}.", quote(suffix)), Some(below));
                }
                Event::Bound { rank } if rule == FIRST => {
                    let sentence = if rank < self.suffixes.len() {
                        self.mark_cell(rank, START, Mark::Current);
                        format!(
                            "No row is left, so any occurrences begin at row {rank}. A second search finds their end."
                        )
                    } else {
                        "No row is left: every suffix sorts before the pattern.".into()
                    };
                    self.say(FIRST, sentence, Some(pattern_row()));
                    rule = PAST;
                }
                _ => {}
            }
        }
        let mut starts = self.suffixes[found.clone()].to_vec();
        starts.sort_unstable();
        self.lesson.next.result = found_at(&starts);
        for rank in found {
            self.mark_cell(rank, START, Mark::Current);
            self.mark_symbols(rank, 0..pattern.len(), Mark::Known);
        }
        let sentence = match starts.len() {
            0 => "Both searches end at the same row, so the pattern does not occur.".into(),
            count => format!(
                "The two searches enclose {}, and SA says where the pattern occurs.",
                counted(count, "row")
            ),
        };
        self.say(PAST, sentence, Some(pattern_row()));
    }

    fn fill_lcp(&mut self) {
        self.lesson.next.phase = "Common prefixes";
        let (events, _) = record(|events| lcp::by_position(self.text, &self.suffixes, events));
        for pair in events.chunks(2) {
            if let [Event::Neighbours { position, before, known }, Event::Entry { value, .. }] = *pair {
                self.compare_neighbours(position, before, known, value);
            }
        }
        let (start, &length) =
            self.shared.iter().enumerate().rev().max_by_key(|entry| entry.1).expect("the text is not empty");
        let (repeat, sentence) = if length == 0 {
            ("none".into(), "Every LCP is 0, so nothing occurs twice.".into())
        } else {
            let (rank, repeat) = (self.rank(start), quote(&self.text[start..start + length]));
            self.mark_cell(rank, LCP, Mark::Current);
            (rank - 1..=rank).for_each(|rank| self.mark_symbols(rank, 0..length, Mark::Known));
            let sentence =
                format!("The greatest LCP is {length}, so no substring longer than {repeat} occurs twice.");
            (repeat, sentence)
        };
        let result = &mut self.lesson.next.result;
        *result += &format!("{}Longest repeat: {repeat}", if result.is_empty() { "" } else { ". " });
        self.say("", sentence, None);
    }

    /// Tells how the suffix at `position` came to share `value` symbols with the one at `before`.
    fn compare_neighbours(&mut self, position: usize, before: usize, known: usize, value: usize) {
        let (rank, ours, theirs) = (self.rank(position), &self.text[position..], &self.text[before..]);
        self.shared.push(value);
        self.mark_cell(rank, LCP, Mark::Current);
        if rank == 0 {
            return self.say(
                COMPARE,
                format!("{} has no suffix above it, so its LCP is 0.", quote(ours)),
                None,
            );
        }
        let differing = value..(value + 1).min(ours.len()).min(theirs.len());
        self.lesson.next.count += differing.end - known;
        self.lesson.next.naive += differing.end;
        for rank in [rank - 1, rank] {
            self.mark_symbols(rank, 0..known, Mark::Known);
            self.mark_symbols(rank, known..value, Mark::Equal);
            self.mark_symbols(rank, differing.clone(), Mark::Differ);
        }
        let outcome =
            format!("{} shares {} with {} above it", quote(ours), counted(value, "character"), quote(theirs));
        if known == 0 {
            return self.say(COMPARE, format!("{outcome}."), None);
        }
        self.mark_cell(self.rank(position - 1), LCP, Mark::Source);
        let reason =
            format!("The last step's LCP was {}, so {} needs no comparing", known + 1, quote(&ours[..known]));
        self.say(SKIP, format!("{outcome}. {reason}."), None);
    }
}
