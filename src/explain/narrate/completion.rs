//! Completion in a weighted trie.

use std::cmp::Reverse;

use super::record::record;
use super::trie::insert_at_once;
use crate::classic::observer::Event;
use crate::classic::trie::Trie;
use crate::explain::lesson::{Lesson, Mark, Meter, Row};
use crate::explain::text::{counted, quote};

const INSERT: &str = "Each state notes the greatest weight of any word that ends there or further on.";
const DESCEND: &str = "Follow the prefix from the root, and put the state that it reaches in a queue.";
const OPEN: &str =
    "Take the heaviest entry. If it is a state, queue its children, and its word if it has one.";
const REPORT: &str = "If it is a word, nothing in the queue can beat it: report it.";

pub(in crate::explain) fn narrate(entries: &[(Vec<char>, usize)], prefix: &[char], count: usize) -> Lesson {
    let lesson = Lesson {
        title: "Completion",
        idea: "Autocomplete wants the few heaviest words that begin with what was typed, out of perhaps millions. If \
               each state knows the greatest weight further on, the search can always go on in the most promising \
               branch, and never enters the branches that hold only light words.",
        rules: &[INSERT, DESCEND, OPEN, REPORT],
        meter: Meter {
            unit: "States visited",
            own: "heaviest first",
            naive: "listing every word",
            preparation: 0,
        },
        ..Lesson::default()
    };
    let mut narrator = Narrator { lesson, prefix, queue: Vec::new(), found: Vec::new() };
    let trie = narrator.build(entries);
    narrator.lesson.next.phase = "Complete";
    let (events, _) = record(|events| trie.best_first(prefix, events).take(count).count());
    // An event is told together with the entries that it puts in the queue.
    for group in events.chunk_by(|_, next| matches!(next, Event::Enqueue { .. })) {
        narrator.tell(group);
    }
    narrator.conclude(count)
}

struct Narrator<'a> {
    lesson: Lesson,
    prefix: &'a [char],
    /// Each entry's state and weight, and whether it is a word.
    queue: Vec<(u32, usize, bool)>,
    found: Vec<String>,
}

impl Narrator<'_> {
    fn build(&mut self, entries: &[(Vec<char>, usize)]) -> Trie<char> {
        let (lesson, mut trie) = (&mut self.lesson, Trie::new());
        for (word, weight) in entries {
            let (events, total) = record(|events| trie.add(word, *weight, events));
            insert_at_once(lesson, word, &events);
            let note = |state| match (trie.frequency(lesson.graph.string(state)), trie.heaviest(state)) {
                (0, heaviest) => format!("max {heaviest}"),
                (own, heaviest) if own == heaviest => format!("weight {own}"),
                (own, heaviest) => format!("weight {own}, max {heaviest}"),
            };
            lesson.next.notes = (0..lesson.graph.nodes.len() as u32).map(note).collect();
            let verb = if total == *weight { "weighs" } else { "is there already, and now weighs" };
            let sentence =
                format!("{} {verb} {total}, so each state on its path notes at least {total}.", quote(word));
            lesson.say(INSERT, sentence, vec![Row::symbols("word", word)]);
        }
        trie
    }

    fn tell(&mut self, events: &[Event]) {
        let mut queued = Vec::new();
        for &event in events {
            if let Event::Enqueue { state, weight, is_word } = event {
                self.queue.push((state, weight, is_word));
                queued.push(self.entry(state, weight, is_word));
            }
        }
        let queued = queued.join(", ");
        let (rule, state, sentence) = match events[0] {
            Event::Follow { from, to } => {
                let symbol = self.prefix[self.lesson.graph.string(from).len()];
                self.lesson.use_arrow(from, Some(symbol));
                self.lesson.next.count += 1;
                self.lesson.next.naive += 1;
                let then = if queued.is_empty() { "" } else { ", which ends the prefix and joins the queue" };
                (DESCEND, to, format!("{} leads to state {to}{then}.", quote(&[symbol])))
            }
            Event::Dequeue { state, weight, is_word } => {
                self.queue.retain(|&entry| entry != (state, weight, is_word));
                let entry = self.entry(state, weight, is_word);
                if is_word {
                    self.found.push(entry.clone());
                    (
                        REPORT,
                        state,
                        format!(
                            "The word {entry} heads the queue, so it is completion {}.",
                            self.found.len()
                        ),
                    )
                } else {
                    self.count_opening(state);
                    (OPEN, state, format!("{entry} heads the queue, and makes way for {queued}."))
                }
            }
            _ => (DESCEND, 0, "The prefix is empty, so the root joins the queue.".into()),
        };
        let read = self.lesson.graph.string(state).len().min(self.prefix.len());
        self.show_queue();
        self.lesson.mark_state(state, Mark::Current);
        self.lesson.say(rule, sentence, vec![Row::symbols("prefix", self.prefix).mark(0..read, Mark::Known)]);
    }

    /// Listing every word must visit all states past the prefix before it can give a first answer.
    fn count_opening(&mut self, state: u32) {
        let Lesson { graph, next, .. } = &mut self.lesson;
        if graph.string(state) == self.prefix {
            next.naive += graph.nodes.iter().filter(|node| node.string.starts_with(self.prefix)).count() - 1;
        } else {
            next.count += 1;
        }
    }

    /// `"tea" 3` for a word, and `"te"… 9` for a state.
    fn entry(&self, state: u32, weight: usize, is_word: bool) -> String {
        format!("{}{} {weight}", quote(self.lesson.graph.string(state)), if is_word { "" } else { "…" })
    }

    fn show_queue(&mut self) {
        let graph = &self.lesson.graph;
        self.queue.sort_by_key(|&(state, weight, _)| (Reverse(weight), graph.string(state)));
        let queue = Vec::from_iter(
            self.queue.iter().map(|&(state, weight, is_word)| self.entry(state, weight, is_word)),
        );
        let result =
            format!("Completions: {}. Queue: {}", listed(&self.found, "none yet"), listed(&queue, "empty"));
        self.lesson.next.result = result;
        self.queue.iter().for_each(|entry| self.lesson.mark_state(entry.0, Mark::Source));
    }

    fn conclude(mut self, wanted: usize) -> Lesson {
        let completions = counted(self.found.len(), "completion");
        let sentence = if self.found.is_empty() {
            format!("The trie has no path for {}, so no word begins with it.", quote(self.prefix))
        } else if self.found.len() < wanted || self.queue.is_empty() {
            format!("The queue is empty, so the search ends with {completions}.")
        } else {
            format!("That makes {completions}, so what is still in the queue is never looked into.")
        };
        self.show_queue();
        self.lesson.next.result = format!("Completions: {}", listed(&self.found, "none"));
        self.lesson.remark(sentence, vec![Row::symbols("prefix", self.prefix)]);
        self.lesson
    }
}

fn listed(items: &[String], if_none: &str) -> String {
    if items.is_empty() { if_none.into() } else { items.join(", ") }
}
