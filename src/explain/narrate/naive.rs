//! The naive search.

use super::record::record;
use super::sliding::{SEARCH, Sliding};
use crate::classic::naive;
use crate::classic::observer::Event;
use crate::explain::lesson::Lesson;
use crate::explain::text::counted;

const MATCH: &str = "If the characters match, compare the next pair.";
const MISMATCH: &str = "If they differ, slide the pattern by one and start again.";
const FOUND: &str = "If the whole pattern matches, report it and slide by one.";

pub(in crate::explain) fn narrate(pattern: &[char], text: &[char]) -> Lesson {
    let lesson = Lesson {
        title: "Naive search",
        idea: "Try the pattern at every position. Each attempt forgets what the last one saw, so the same \
               characters are compared again and again: up to n×m comparisons in all, for a text of n and a pattern of m.",
        rules: &[MATCH, MISMATCH, FOUND],
        ..Lesson::default()
    };
    let mut drawing = Sliding::new(lesson, "naive search", SEARCH, pattern);
    // Set beside itself it would teach nothing, so it stands beside how far it has read.
    drawing.lesson.meter.naive = "text characters reached";
    drawing.begin_search(text);
    drawing.naive.clear();
    drawing.say("", "The pattern starts under the text's first character.".into(), vec![], vec![]);
    for event in record(|events| naive::search(pattern, text, events).count()).0 {
        match event {
            Event::Compare { left, right, equal } => {
                let outcome = drawing.compare(left, right, equal);
                let (rule, effect) = match (equal, left) {
                    (true, _) => (MATCH, format!("the match at {} grows to {}", right - left, left + 1)),
                    (false, 0) => (MISMATCH, format!("the pattern cannot start at {right}")),
                    (false, _) => {
                        let wasted = counted(left, "matched character");
                        (
                            MISMATCH,
                            format!("position {} is given up, and its {wasted} forgotten", right - left),
                        )
                    }
                };
                drawing.lesson.next.naive = drawing.lesson.next.naive.max(right + 1);
                drawing.say(rule, format!("{outcome}, so {effect}."), vec![], vec![]);
            }
            Event::Found { start, .. } => {
                let sentence = drawing.found(start);
                drawing.say(FOUND, sentence, vec![], vec![]);
            }
            _ => {}
        }
    }
    let sentence = drawing.conclude();
    drawing.say("", sentence, vec![], vec![]);
    drawing.lesson
}
