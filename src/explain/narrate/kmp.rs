//! Knuth-Morris-Pratt.

use super::record::record;
use super::sliding::Sliding;
use crate::classic::kmp;
use crate::classic::observer::Event;
use crate::explain::lesson::{Lesson, Mark, Row};
use crate::explain::text::quote;

const MATCH: &str = "If the characters match, the match grows by one.";
const MISMATCH: &str = "If they differ, the match cannot grow.";
const FALL_BACK: &str =
    "Then keep only its longest border, from the table, and try the same character again.";
const SKIP: &str = "If nothing is left to keep, move on to the next character.";
const FOUND: &str = "If the whole pattern matches, report it and keep its longest border.";

pub(in crate::explain) fn narrate(pattern: &[char], text: &[char]) -> Lesson {
    let lesson = Lesson {
        title: "Knuth-Morris-Pratt",
        idea: "A border of a string is a shorter prefix that is also a suffix. After a mismatch the pattern \
               slides until a border of the matched part lines up, so the search never steps back in the text. \
               Each comparison moves the text or the pattern forward: at most 2n for a text of n, after at \
               most 2m to build the table for a pattern of m.",
        rules: &[MATCH, MISMATCH, FALL_BACK, SKIP, FOUND],
        ..Lesson::default()
    };
    let mut drawing = Sliding::new(lesson, "KMP", "Build the table", pattern);
    let (events, table) = record(|events| kmp::table(pattern, events));
    build(&mut drawing, &events);

    drawing.begin_search(text);
    let borders = |start| Row::numbers("border", &table, table.len()).at(start);
    let sentence = "The table is full, so the same rules now run with the pattern under the text.";
    drawing.say("", sentence.into(), vec![], vec![borders(0)]);
    // The position of the symbol that is compared next.
    let mut next = 0;
    for event in record(|events| kmp::search(pattern, table.as_slice(), text, events).count()).0 {
        let (rule, sentence, read) = match event {
            Event::Compare { left, right, equal } => {
                let outcome = drawing.compare(left, right, equal);
                next = right + usize::from(equal);
                match (equal, left) {
                    (true, _) => (
                        MATCH,
                        format!("{outcome}, so the match grows to {}.", quote(&pattern[..=left])),
                        None,
                    ),
                    (false, 0) => {
                        (SKIP, format!("{outcome} and nothing is matched, so the search moves on."), None)
                    }
                    (false, _) => (
                        MISMATCH,
                        format!("{outcome}, so the match {} cannot grow.", quote(&pattern[..left])),
                        None,
                    ),
                }
            }
            Event::FallBack { from, to } => {
                drawing.slide(next - to, to);
                (FALL_BACK, fall_back(pattern, from, to), Some(from - 1))
            }
            Event::Found { start, .. } => (FOUND, drawing.found(start), None),
            _ => continue,
        };
        drawing.say(rule, sentence, vec![], vec![borders(drawing.start).mark(read, Mark::Source)]);
    }
    let sentence = drawing.conclude();
    drawing.say("", sentence, vec![], vec![borders(drawing.start)]);
    drawing.lesson
}

fn build(drawing: &mut Sliding, events: &[Event]) {
    let (pattern, mut table) = (drawing.pattern, Vec::new());
    let borders = |table: &[usize]| Row::numbers("border", table, pattern.len());
    // The comparison that settles a cell is told in one step with it.
    let mut outcome = String::new();
    for &event in events {
        match event {
            Event::Compare { left, right, equal } => {
                outcome = drawing.compare(left, right, equal);
                if !equal && left > 0 {
                    let sentence =
                        format!("{outcome}, so the border {} cannot grow.", quote(&pattern[..left]));
                    drawing.say(MISMATCH, sentence, vec![borders(&table)], vec![]);
                }
            }
            Event::FallBack { from, to } => {
                drawing.slide(table.len() - to, to);
                let read = borders(&table).mark([from - 1], Mark::Source);
                drawing.say(FALL_BACK, fall_back(pattern, from, to), vec![read], vec![]);
            }
            Event::Entry { index, value } => {
                table.push(value);
                let prefix = quote(&pattern[..=index]);
                let (rule, sentence) = if index == 0 {
                    drawing.slide(1, 0);
                    (
                        "",
                        format!(
                            "The table holds the length of each prefix's longest border, and {prefix} is too short for one: 0."
                        ),
                    )
                } else if value == 0 {
                    (SKIP, format!("{outcome} and no shorter border is left, so {prefix} has none: 0."))
                } else {
                    let border = quote(&pattern[..value]);
                    (MATCH, format!("{outcome}, so {prefix} begins and ends with {border}: {value}."))
                };
                drawing.say(rule, sentence, vec![borders(&table).mark([index], Mark::Current)], vec![]);
            }
            _ => {}
        }
    }
}

fn fall_back(pattern: &[char], from: usize, to: usize) -> String {
    let matched = quote(&pattern[..from]);
    if to == 0 {
        return format!(
            "{matched} has no border, so no match can start inside it and the pattern slides by {from}."
        );
    }
    let border = quote(&pattern[..to]);
    format!(
        "{matched} has the border {border}, so the pattern slides by {} and keeps it without comparing again.",
        from - to
    )
}
