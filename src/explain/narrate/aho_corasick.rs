//! Aho-Corasick.

use super::record::{naive_comparisons, record};
use super::trie::{self, ADD, FOLLOW, WORD};
use crate::classic::aho_corasick::AhoCorasick;
use crate::classic::observer::Event;
use crate::explain::lesson::{Lesson, Mark, Meter, Row};
use crate::explain::text::{counted, quote};

const LINK: &str = "Link each state to its longest suffix in the trie: step from its parent's link.";
const FAIL: &str = "If a step finds no edge, take the failure link and try again; the root stays put.";
const FOUND: &str = "Report each pattern that ends at the state, or along its failure links.";

pub(in crate::explain) fn narrate(patterns: &[Vec<char>], text: &[char]) -> Lesson {
    let mut lesson = Lesson {
        title: "Aho-Corasick",
        idea: "Put all patterns in one trie, and walk it along the text. Where the walk is stuck, a failure link \
               leads to the longest suffix of what was read that could still begin a pattern. The text is read \
               once, however many patterns there are. Each look for an edge counts as one comparison.",
        rules: &[FOLLOW, ADD, WORD, LINK, FAIL, FOUND],
        meter: Meter {
            unit: "Comparisons",
            own: "Aho-Corasick",
            naive: "naive search for each",
            preparation: 0,
        },
        ..Lesson::default()
    };
    lesson.graph.link = "failure link";
    let (events, automaton) = record(|events| AhoCorasick::build(patterns, events));
    let rest = trie::insert(&mut lesson, patterns, &events, |lesson, _| lesson.next.count += 1);
    link(&mut lesson, rest);
    lesson.meter.preparation = lesson.next.count;
    search(&mut lesson, patterns, text, &record(|events| automaton.search(text, events).count()).0);
    lesson
}

fn link(lesson: &mut Lesson, events: &[Event]) {
    lesson.next.phase = "Add failure links";
    // The string of the state being linked, and why its link leads where it does.
    let (mut string, mut seeking, mut reason) = (Vec::new(), 0, String::new());
    for &event in events {
        let last = string.last().copied();
        let symbol = quote(last.as_slice());
        let (rule, sentence, at) = match event {
            Event::Seek { state, parent } => {
                (string, seeking) = (lesson.graph.string(state).to_vec(), state);
                let Some(start) = lesson.graph.link_of(parent) else {
                    reason = "A single character has only the empty suffix".into();
                    continue;
                };
                lesson.use_arrow(parent, None);
                let (name, from) = (lesson.graph.name(state), lesson.graph.name(start));
                (
                    LINK,
                    format!(
                        "Each suffix of {name} extends a suffix of its parent, so the first to try is the parent's link, {from}."
                    ),
                    start,
                )
            }
            Event::Follow { from, .. } => {
                lesson.next.count += 1;
                lesson.use_arrow(from, last);
                reason = format!("There is an edge for {symbol} from {}", lesson.graph.name(from));
                continue;
            }
            Event::Miss { to: None, .. } => {
                lesson.next.count += 1;
                reason = format!("The root has no edge for {symbol}");
                continue;
            }
            Event::Miss { state, to: Some(to) } => (FAIL, fail(lesson, state, to, &symbol), to),
            Event::Link { from, to } => {
                lesson.set_arrow(from, None, to);
                (
                    LINK,
                    format!("{reason}, so {} links to {}.", lesson.graph.name(from), lesson.graph.name(to)),
                    to,
                )
            }
            _ => continue,
        };
        lesson.mark_state(at, Mark::Source);
        lesson.mark_state(seeking, Mark::Current);
        // Until the link is set, the suffix still lacks the last symbol.
        let end = string.len() - usize::from(!matches!(event, Event::Link { .. }));
        let suffix = lesson.graph.string(at);
        let start = end - suffix.len();
        let rows = vec![
            Row::symbols("state", &string).mark(start..end, Mark::Known),
            Row::symbols("suffix", suffix).at(start).mark(0..suffix.len(), Mark::Known),
        ];
        lesson.say(rule, sentence, rows);
    }
}

/// Counts and marks the taking of a failure link, and gives it in words.
fn fail(lesson: &mut Lesson, state: u32, to: u32, symbol: &str) -> String {
    lesson.next.count += 1;
    lesson.use_arrow(state, None);
    lesson.mark_state(state, Mark::Differ);
    let (state, to) = (lesson.graph.name(state), lesson.graph.name(to));
    format!(
        "There is no edge for {symbol} from {state}, so its failure link leads to a shorter suffix, {to}."
    )
}

fn search(lesson: &mut Lesson, patterns: &[Vec<char>], text: &[char], events: &[Event]) {
    lesson.next.phase = "Search";
    lesson.next.result = "Found: nothing yet".into();
    let naive: Vec<_> = patterns.iter().flat_map(|pattern| naive_comparisons(pattern, text)).collect();
    let (mut state, mut index, mut starts, mut found) = (0, 0, Vec::new(), Vec::new());
    // The state's string lies under the text up to `end`.
    let say = |lesson: &mut Lesson,
               rule,
               sentence,
               (state, end): (u32, usize),
               starts: &[usize],
               read: Option<(usize, bool)>| {
        lesson.mark_state(state, Mark::Current);
        let string = lesson.graph.string(state);
        let mut upper = Row::symbols("text", text).mark(end - string.len()..end, Mark::Known);
        upper.marks.extend(read.map(|(index, equal)| (index, Mark::compared(equal))));
        let verdict = read.map_or(Row::verdict(true, &[]), |(index, equal)| Row::verdict(equal, &[index]));
        let lower = Row::symbols("state", string).at(end - string.len()).mark(0..string.len(), Mark::Known);
        let rows =
            vec![Row::signs("found", "▼", starts), Row::ruler("index", text.len()), upper, verdict, lower];
        lesson.say(rule, sentence, rows);
    };
    say(
        lesson,
        "",
        "Every state has its link, so the walk along the text starts at the root.".into(),
        (0, 0),
        &[],
        None,
    );
    for &event in events {
        let symbol = quote(&[text[index]]);
        let (rule, sentence, end, equal) = match event {
            Event::Read { index: read } => {
                index = read;
                lesson.next.naive = naive.iter().filter(|(start, offset)| start + offset <= index).count();
                continue;
            }
            Event::Follow { from, to } => {
                state = to;
                lesson.next.count += 1;
                lesson.use_arrow(from, Some(text[index]));
                let (from, to) = (lesson.graph.name(from), lesson.graph.name(to));
                (
                    FOLLOW,
                    format!("There is an edge for {symbol} from {from}, so the walk goes on to {to}."),
                    index + 1,
                    Some(true),
                )
            }
            Event::Miss { state: stuck, to: Some(to) } => {
                state = to;
                (FAIL, fail(lesson, stuck, to, &symbol), index, Some(false))
            }
            Event::Miss { to: None, .. } => {
                lesson.next.count += 1;
                (
                    FAIL,
                    format!("No pattern begins with {symbol}, so the walk stays at the root."),
                    index + 1,
                    Some(false),
                )
            }
            Event::Found { pattern, start } => {
                starts.push(start);
                found.push(format!("{} at {start}", quote(&patterns[pattern])));
                lesson.next.result = format!("Found: {}", found.join(", "));
                (FOUND, report(lesson, state, &patterns[pattern], start), index + 1, None)
            }
            _ => continue,
        };
        say(lesson, rule, sentence, (state, end), &starts, equal.map(|equal| (index, equal)));
    }
    if found.is_empty() {
        lesson.next.result = "Found: nothing".into();
    }
    let sentence =
        format!("The text has run out, so the search ends with {}.", counted(found.len(), "occurrence"));
    say(lesson, "", sentence, (state, text.len()), &starts, None);
}

/// Marks the links from `state` to where `pattern` ends, and gives the occurrence in words.
fn report(lesson: &mut Lesson, mut state: u32, pattern: &[char], start: usize) -> String {
    let mut place = format!("State {state} is");
    while lesson.graph.string(state) != pattern
        && let Some(link) = lesson.graph.link_of(state)
    {
        lesson.use_arrow(state, None);
        (state, place) = (link, format!("The failure links lead to state {link},"));
    }
    lesson.mark_state(state, Mark::Source);
    format!("{place} the end of the pattern {}, so that occurs at {start}.", quote(pattern))
}
