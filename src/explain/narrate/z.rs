//! The Z algorithm.

use std::ops::Range;

use super::record::record;
use super::sliding::Sliding;
use crate::classic::observer::Event;
use crate::classic::z;
use crate::explain::lesson::{Lesson, Mark, Row};
use crate::explain::text::quote;

const COPY: &str = "Inside the box, read the pattern's Z value; if it stops short of the box's end, copy it.";
const RESUME: &str = "If it reaches the box's end, skip that far and compare from there.";
const MATCH: &str = "While characters match, go on.";
const STOP: &str = "When they stop matching, write the length; this match is the new box.";
const FOUND: &str = "A value as long as the pattern is an occurrence.";

pub(in crate::explain) fn narrate(pattern: &[char], text: &[char]) -> Lesson {
    let lesson = Lesson {
        title: "Z algorithm",
        idea: "The Z value of a position is how far the string from there agrees with the pattern. The box is the \
               match that reaches furthest right. Inside it the text is a copy of the pattern, so earlier answers \
               can be reused, and no character is matched twice.",
        rules: &[COPY, RESUME, MATCH, STOP, FOUND],
        ..Lesson::default()
    };
    let drawing = Sliding::new(lesson, "Z algorithm", "Build the table", pattern);
    let mut narrator = Narrator { drawing, table: Vec::new(), values: Vec::new(), zbox: 0..0 };
    let (events, table) = record(|events| z::table(pattern, events));
    narrator.tell(&events);

    narrator.drawing.begin_search(text);
    let mut narrator = Narrator { table: table.clone(), values: Vec::new(), zbox: 0..0, ..narrator };
    narrator.say(
        "",
        "The table is full, so the same rules now measure each position of the text.".into(),
        None,
        None,
    );
    narrator.tell(&record(|events| z::search(pattern, table, text, events).count()).0);
    let sentence = narrator.drawing.conclude();
    narrator.say("", sentence, None, None);
    narrator.drawing.lesson
}

struct Narrator<'a> {
    drawing: Sliding<'a>,
    /// The pattern's finished table, during the search.
    table: Vec<usize>,
    values: Vec<usize>,
    zbox: Range<usize>,
}

impl Narrator<'_> {
    fn tell(&mut self, events: &[Event]) {
        // The rule and the reason that settle a value, and the cell it is copied from, are told with it.
        let mut settled_by = None;
        for &event in events {
            match event {
                Event::Reuse { index, source, known, settled, start, end } => {
                    // The pattern lies under the box, so that the cell that is read is under `index`.
                    self.drawing.slide(start, end - start);
                    let place = format!("Position {index} is a copy of the pattern's position {source}");
                    if settled {
                        let reason = format!("{place}, whose match stops inside the box");
                        settled_by = Some((COPY, reason, Some(source)));
                    } else {
                        let safe = quote(&self.drawing.text[index..index + known]);
                        let sentence = format!(
                            "{place}, whose match reaches the box's end, so {safe} needs no comparing."
                        );
                        self.say(RESUME, sentence, Some(source), None);
                    }
                }
                Event::Compare { left, right, equal } => {
                    let outcome = self.drawing.compare(left, right, equal);
                    if equal {
                        let sentence =
                            format!("{outcome}, so the match at {} grows to {}.", right - left, left + 1);
                        self.say(MATCH, sentence, None, None);
                    } else {
                        settled_by = Some((STOP, outcome, None));
                    }
                }
                Event::Window { start, end } => self.zbox = start..end,
                Event::Entry { index, value } => {
                    self.values.push(value);
                    self.drawing.count_naive_through(index, usize::MAX);
                    self.write(index, value, settled_by.take());
                }
                _ => {}
            }
        }
    }

    fn write(&mut self, index: usize, value: usize, settled_by: Option<(&str, String, Option<usize>)>) {
        let (rule, sentence, source) = match settled_by {
            Some((rule, reason, source)) => (rule, format!("{reason}, so Z[{index}] = {value}."), source),
            None if self.drawing.searching => (FOUND, self.drawing.found(index), None),
            None => {
                self.drawing.slide(index, value);
                let (rule, reason) = if index == 0 {
                    ("", "The pattern agrees with all of itself")
                } else {
                    (STOP, "The pattern has run out")
                };
                (rule, format!("{reason}, so Z[{index}] = {value}."), None)
            }
        };
        self.say(rule, sentence, source, Some(index));
    }

    fn say(&mut self, rule: &str, sentence: String, read: Option<usize>, written: Option<usize>) {
        let Sliding { pattern, text, searching, start, .. } = self.drawing;
        let cells = if searching { (text.len() + 1).saturating_sub(pattern.len()) } else { pattern.len() };
        let mut values = Row::numbers("Z", &self.values, cells).mark(written, Mark::Current);
        let mut below = Vec::new();
        if searching {
            below.push(Row::numbers("its Z", &self.table, pattern.len()).at(start).mark(read, Mark::Source));
        } else {
            values = values.mark(read, Mark::Source);
        }
        self.drawing.say(rule, sentence, vec![values, Row::span("box", self.zbox.clone())], below);
    }
}
