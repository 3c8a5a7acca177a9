//! Manacher's algorithm.

use std::ops::Range;

use super::record::record;
use crate::classic::manacher::{self, span};
use crate::classic::observer::Event;
use crate::explain::lesson::{Lesson, Mark, Meter, Row};
use crate::explain::text::quote;

const COPY: &str =
    "Inside the furthest palindrome, read the mirror centre; if it stops short of the edge, copy it.";
const RESUME: &str = "If it reaches the edge, skip that far and compare from there.";
const GROW: &str = "While the characters on both sides match, grow.";
const STOP: &str = "When they differ or run out, write the radius.";

pub(in crate::explain) fn narrate(text: &[char]) -> Lesson {
    let mut lesson = Lesson {
        title: "Manacher",
        idea: "A palindrome's centre is a character or a gap. Its radius, counted in centres, equals its length. \
               Inside the palindrome that reaches furthest right, every centre mirrors one that is already known, \
               so only characters beyond that reach are ever matched.",
        rules: &[COPY, RESUME, GROW, STOP],
        meter: Meter { unit: "Comparisons", own: "Manacher", naive: "growing every centre", preparation: 0 },
        ..Lesson::default()
    };
    lesson.next.phase = "Measure each centre";
    let mut drawing = Board { lesson, text, radii: Vec::new(), furthest: 0..0, longest: 0..0, naive: 0 };
    drawing.tell(&record(|events| manacher::table(text, events)).0);
    let longest = drawing.longest.clone();
    let sentence = format!(
        "Every centre is measured, and the first greatest radius belongs to {}.",
        quote(&text[longest.clone()])
    );
    drawing.say("", sentence, longest, Detail::Written);
    drawing.lesson
}

struct Board<'a> {
    lesson: Lesson,
    text: &'a [char],
    radii: Vec<usize>,
    furthest: Range<usize>,
    longest: Range<usize>,
    /// What the naive method spends on the centres that are measured already.
    naive: usize,
}

/// What a step marks, besides its palindrome.
#[derive(Clone, Copy)]
enum Detail {
    Mirror(usize),
    /// The symbols on both sides were compared.
    Sides(bool),
    Written,
}

impl Board<'_> {
    fn tell(&mut self, events: &[Event]) {
        // What settles a radius is told in one step with it.
        let mut settled_by = None;
        for &event in events {
            match event {
                Event::Reuse { index, source, known, settled, .. } => {
                    let mirror = format!("Centre {index} mirrors centre {source}, whose palindrome");
                    if settled {
                        settled_by = Some((
                            COPY,
                            format!("{mirror} lies strictly inside the furthest one"),
                            Detail::Mirror(source),
                        ));
                    } else {
                        let sentence = format!(
                            "{mirror} reaches the furthest one's edge, so a radius of {known} needs no comparing."
                        );
                        self.say(RESUME, sentence, span(index, known), Detail::Mirror(source));
                    }
                }
                Event::Compare { left, right, equal } => {
                    self.lesson.next.count += 1;
                    self.lesson.next.naive = self.naive + (right - left).div_ceil(2);
                    let (before, after) = (quote(&[self.text[left]]), quote(&[self.text[right]]));
                    let centre = self.radii.len();
                    if equal {
                        let grown = quote(&self.text[left..=right]);
                        let sentence = format!(
                            "{before} matches {after} around centre {centre}, so the palindrome grows to {grown}."
                        );
                        self.say(GROW, sentence, left + 1..right, Detail::Sides(true));
                    } else {
                        settled_by = Some((
                            STOP,
                            format!("{before} differs from {after} around centre {centre}"),
                            Detail::Sides(false),
                        ));
                    }
                }
                Event::Window { start, end } => self.furthest = start..end,
                Event::Entry { index, value } => {
                    let palindrome = span(index, value);
                    self.write(palindrome.clone());
                    let (rule, reason, detail) = settled_by.take().unwrap_or_else(|| {
                        (STOP, format!("The text runs out on one side of centre {index}"), Detail::Written)
                    });
                    self.say(rule, format!("{reason}, so its radius is {value}."), palindrome, detail);
                }
                _ => {}
            }
        }
    }

    fn write(&mut self, palindrome: Range<usize>) {
        self.radii.push(palindrome.len());
        // Growing from nothing takes a comparison for each pair, and one more unless the text ends.
        self.naive +=
            palindrome.len() / 2 + usize::from(palindrome.start > 0 && palindrome.end < self.text.len());
        self.lesson.next.naive = self.naive;
        if palindrome.len() > self.longest.len() {
            self.longest = palindrome;
        }
        self.lesson.next.result = match self.longest.clone() {
            longest if longest.is_empty() => "Longest: none yet".into(),
            longest => format!("Longest: {} at {}", quote(&self.text[longest.clone()]), longest.start),
        };
    }

    fn say(&mut self, rule: &str, sentence: String, palindrome: Range<usize>, detail: Detail) {
        let (centres, centre) = (2 * self.text.len() + 1, palindrome.start + palindrome.end);
        let column = |index: usize| 2 * index + 1;
        let mut symbols = Row::symbols("text", self.text).mark(palindrome.clone().map(column), Mark::Known);
        symbols.cells =
            symbols.cells.into_iter().flat_map(|cell| [String::new(), cell]).chain([String::new()]).collect();
        let mut radii = Row::numbers("radius", &self.radii, centres).mark([centre], Mark::Current);
        let mut verdict = Row::verdict(true, &[]);
        match detail {
            Detail::Mirror(mirror) => radii = radii.mark([mirror], Mark::Source),
            Detail::Sides(equal) => {
                let sides = [palindrome.start - 1, palindrome.end].map(column);
                (symbols, verdict) =
                    (symbols.mark(sides, Mark::compared(equal)), Row::verdict(equal, &sides));
            }
            Detail::Written => {}
        }
        let columns = |range: &Range<usize>| 2 * range.start..2 * range.end + 1;
        let furthest = Row::span("furthest", columns(&self.furthest));
        let rows = vec![
            furthest,
            Row::span("this one", columns(&palindrome)),
            symbols,
            verdict,
            radii,
            Row::ruler("centre", centres),
        ];
        self.lesson.say(rule, sentence, rows);
    }
}
