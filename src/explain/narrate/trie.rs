//! Inserting words into a trie, which is also how Aho-Corasick begins.

use super::record::record;
use crate::classic::observer::Event;
use crate::classic::trie::Trie;
use crate::explain::lesson::{Lesson, Mark, Meter, Row};
use crate::explain::text::{counted, quote};

pub(super) const FOLLOW: &str = "If the state has an edge for the character, follow it.";
pub(super) const ADD: &str = "If a new word finds no edge, add one, to a new state.";
pub(super) const WORD: &str = "Mark the state where a word ends.";

pub(in crate::explain) fn narrate(words: &[Vec<char>]) -> Lesson {
    let mut lesson = Lesson {
        title: "Trie",
        idea: "Each path from the root spells a prefix, so words that begin alike share their first states. \
               Inserting or finding a word takes one step for each of its characters, however many words there are.",
        rules: &[FOLLOW, ADD, WORD],
        meter: Meter { unit: "Characters stored", own: "trie", naive: "plain list", preparation: 0 },
        ..Lesson::default()
    };
    let (events, _) = record(|events| {
        let mut trie = Trie::new();
        words.iter().for_each(|word| _ = trie.add(word, 1, events));
    });
    insert(&mut lesson, words, &events, |lesson, added| {
        lesson.next.count += usize::from(added);
        lesson.next.naive += 1;
    });
    let (states, characters) = (counted(lesson.next.count, "edge"), counted(lesson.next.naive, "character"));
    lesson.remark(format!("Every word is in, and {states} hold their {characters}."), Vec::new());
    lesson
}

/// Tells the insertion of `words`, and gives the events that come after it. `count` hears of each
/// symbol, and whether it needed a new state.
pub(super) fn insert<'a>(
    lesson: &mut Lesson,
    words: &[Vec<char>],
    events: &'a [Event],
    count: impl Fn(&mut Lesson, bool),
) -> &'a [Event] {
    lesson.next.phase = "Build the trie";
    lesson.next.result = "Words: none yet".into();
    lesson.add_node(Vec::new(), false);
    lesson.mark_state(0, Mark::Current);
    let sentence = "The trie begins as its root, which stands for the empty prefix.";
    lesson.remark(sentence.into(), vec![Row::symbols("word", &words[0])]);

    let (mut events, mut inserted) = (events.iter(), Vec::new());
    for word in words {
        for (index, &event) in events.by_ref().take(word.len() + 1).enumerate() {
            let row = Row::symbols("word", word).mark(0..index, Mark::Known);
            let (rule, sentence, row) = match event {
                Event::Follow { from, to } => {
                    count(lesson, false);
                    lesson.use_arrow(from, Some(word[index]));
                    lesson.mark_state(to, Mark::Current);
                    let (prefix, symbol) = (quote(&word[..=index]), quote(&[word[index]]));
                    let sentence = format!(
                        "An earlier word also begins with {prefix}, so its edge for {symbol} is shared."
                    );
                    (FOLLOW, sentence, row.mark([index], Mark::Equal))
                }
                Event::Edge { from, to } => {
                    count(lesson, true);
                    lesson.add_node(word[..=index].to_vec(), false);
                    lesson.set_arrow(from, Some(word[index]), to);
                    lesson.mark_state(to, Mark::Current);
                    let (from, symbol) = (lesson.graph.name(from), quote(&[word[index]]));
                    let sentence =
                        format!("There is no edge for {symbol} from {from}, so state {to} is added.");
                    (ADD, sentence, row.mark([index], Mark::Current))
                }
                Event::Word { state } => {
                    inserted.push(quote(word));
                    lesson.next.result = format!("Words: {}", inserted.join(", "));
                    lesson.mark_state(state, Mark::Current);
                    let now = lesson.steps.len();
                    let first = *lesson.graph.nodes[state as usize].word.get_or_insert(now) == now;
                    let effect = if first {
                        "is marked, to tell the word from a mere prefix"
                    } else {
                        "counts it once more"
                    };
                    (WORD, format!("{} ends here, so state {state} {effect}.", quote(word)), row)
                }
                _ => continue,
            };
            lesson.say(rule, sentence, vec![row]);
        }
    }
    lesson.graph.lay_out_as_tree();
    events.as_slice()
}

/// Draws the insertion of `word` within the step being prepared, for the lessons that begin with a trie.
/// Gives the state at its end, and how many states are new.
pub(super) fn insert_at_once(lesson: &mut Lesson, word: &[char], events: &[Event]) -> (u32, usize) {
    if lesson.graph.nodes.is_empty() {
        lesson.next.phase = "Build the trie";
        lesson.add_node(Vec::new(), false);
        lesson.mark_state(0, Mark::Current);
        lesson.remark("The trie begins as its root, which stands for the empty prefix.".into(), Vec::new());
    }
    let (mut end, states_before) = (0, lesson.graph.nodes.len());
    for (index, &event) in events.iter().enumerate() {
        match event {
            Event::Follow { from, to } => {
                lesson.use_arrow(from, Some(word[index]));
                end = to;
            }
            Event::Edge { from, to } => {
                lesson.add_node(word[..=index].to_vec(), false);
                lesson.set_arrow(from, Some(word[index]), to);
                end = to;
            }
            _ => {}
        }
    }
    lesson.mark_state(end, Mark::Current);
    lesson.graph.nodes[end as usize].word.get_or_insert(lesson.steps.len());
    lesson.graph.lay_out_as_tree();
    (end, lesson.graph.nodes.len() - states_before)
}
