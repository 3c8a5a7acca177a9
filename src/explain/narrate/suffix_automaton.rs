//! The suffix automaton.

use super::record::record;
use crate::classic::observer::Event;
use crate::classic::suffix_automaton::SuffixAutomaton;
use crate::explain::lesson::{Lesson, Mark, Meter, Row};
use crate::explain::text::{counted, quote};

const STATE: &str = "For each character, add a state for the whole text so far.";
const EDGE: &str = "Walk the old suffixes by their links; give an edge to each that lacks one.";
const STOP: &str = "Stop at the first suffix that has the edge already.";
const SPLIT: &str = "If that edge's target also holds longer strings, move the shorter ones to a copy.";
const LINK: &str = "Link a state to its longest suffix that ends in more places.";

pub(in crate::explain) fn narrate(text: &[char]) -> Lesson {
    let mut lesson = Lesson {
        title: "Suffix automaton",
        idea: "The paths from the root spell exactly the substrings of the text. Substrings that end at the same \
               places share one state, named here by the longest of them. That keeps it to about 2n states for a \
               text of n, where a trie of all suffixes can need n²/2.",
        rules: &[STATE, EDGE, STOP, SPLIT, LINK],
        meter: Meter {
            unit: "States",
            own: "suffix automaton",
            naive: "trie of all suffixes",
            preparation: 0,
        },
        ..Lesson::default()
    };
    lesson.graph.link = "suffix link";
    lesson.next.phase = "Read the text";
    lesson.add_node(Vec::new(), false);
    let mut automaton = SuffixAutomaton::new();
    count(&mut lesson, 0);
    lesson.mark_state(0, Mark::Current);
    lesson.remark(
        "The automaton begins as its root, which stands for the empty string.".into(),
        rows(text, 0, 0),
    );
    for (index, &symbol) in text.iter().enumerate() {
        let (events, ()) = record(|events| automaton.append(symbol, events));
        tell(&mut lesson, text, index, &events, automaton.distinct_substrings() as usize);
    }
    let (states, paths) =
        (counted(lesson.next.count, "state"), counted(lesson.next.naive - 1, "different substring"));
    lesson.remark(format!("The text has run out, and {states} hold its {paths}."), rows(text, text.len(), 0));
    lesson.graph.lay_out_as_spine();
    lesson
}

fn count(lesson: &mut Lesson, distinct: usize) {
    (lesson.next.count, lesson.next.naive) = (lesson.graph.nodes.len(), distinct + 1);
    lesson.next.result = format!("Different substrings: {distinct}");
}

/// The text, of which `read` symbols are read, with the last `suffix` of those below it.
fn rows(text: &[char], read: usize, suffix: usize) -> Vec<Row> {
    let upper = Row::symbols("text", text).mark(read.checked_sub(1), Mark::Current);
    vec![
        Row::ruler("index", text.len()),
        upper,
        Row::symbols("suffix", &text[read - suffix..read]).at(read - suffix),
    ]
}

/// Tells how `text[index]` is appended, after which there are `distinct` substrings.
fn tell(lesson: &mut Lesson, text: &[char], index: usize, events: &[Event], distinct: usize) {
    let (symbol, quoted) = (text[index], quote(&[text[index]]));
    // The new state, and the longest suffix that occurred before.
    let (mut whole, mut repeated) = (0, Vec::new());
    for &event in events {
        let extended = |lesson: &Lesson, state| [lesson.graph.string(state), &[symbol]].concat();
        let (rule, sentence, suffix) = match event {
            Event::State { state } => {
                whole = state;
                lesson.add_node(text[..=index].to_vec(), false);
                (
                    STATE,
                    format!(
                        "{quoted} is read, so state {state} is added for the whole text, {}.",
                        quote(&text[..=index])
                    ),
                    index + 1,
                )
            }
            Event::Edge { from, to } => {
                let (string, name) = (extended(lesson, from), lesson.graph.name(from));
                lesson.mark_state(from, Mark::Source);
                if lesson.set_arrow(from, Some(symbol), to) {
                    (
                        SPLIT,
                        format!(
                            "{} now belongs to the copy, so the edge from {name} moves to state {to}.",
                            quote(&string)
                        ),
                        string.len(),
                    )
                } else {
                    (
                        EDGE,
                        format!(
                            "{} is a new substring, so {name} gets an edge for {quoted}.",
                            quote(&string)
                        ),
                        string.len(),
                    )
                }
            }
            Event::Follow { from, to } => {
                repeated = extended(lesson, from);
                lesson.mark_state(from, Mark::Source);
                lesson.use_arrow(from, Some(symbol));
                let sentence = format!(
                    "{} occurred before and leads to state {to}, so no shorter suffix is new either.",
                    quote(&repeated)
                );
                (STOP, sentence, repeated.len())
            }
            Event::Split { original, copy } => {
                lesson.add_node(repeated.clone(), true);
                let arrows: Vec<_> =
                    lesson.graph.leaving(original).map(|arrow| (arrow.symbol, arrow.to)).collect();
                arrows.into_iter().for_each(|(symbol, to)| _ = lesson.set_arrow(copy, symbol, to));
                lesson.mark_state(original, Mark::Source);
                lesson.mark_state(copy, Mark::Source);
                let (short, long) = (quote(&repeated), quote(lesson.graph.string(original)));
                let sentence = format!(
                    "{short} ends here but {long} does not, so they cannot share state {original}, and state {copy} copies its arrows."
                );
                (SPLIT, sentence, repeated.len())
            }
            Event::Link { from, to } => {
                lesson.set_arrow(from, None, to);
                lesson.mark_state(to, Mark::Source);
                let (string, suffix) = (quote(lesson.graph.string(from)), quote(&repeated));
                let sentence = if repeated.is_empty() {
                    format!("No suffix of {string} occurred before, so state {from} links to the root.")
                } else {
                    format!(
                        "{suffix} is the longest suffix of {string} that ends in more places, so state {from} links to state {to}."
                    )
                };
                if from == whole {
                    count(lesson, distinct);
                }
                (LINK, sentence, repeated.len())
            }
            _ => continue,
        };
        lesson.next.count = lesson.graph.nodes.len();
        lesson.mark_state(whole, Mark::Current);
        lesson.say(rule, sentence, rows(text, index + 1, suffix));
    }
}
