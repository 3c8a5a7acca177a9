//! strawl's own search for a few patterns: a filter of vector lookups, and a check of what passes.

use super::record::naive_comparisons;
use crate::Result;
use crate::explain::lesson::{Kind, Lesson, Mark, Meter, Row};
use crate::explain::text::{QUOTE, counted, glyph};
use crate::find::{Filed, Trace};

const GROUP: &str = "Take a short window of each pattern, and put it in one of eight groups.";
const LOOK_UP: &str = "For each byte of a window, look up which groups allow it, at all positions at once.";
const PASS: &str = "A position is a candidate if one group allows all of its bytes.";
const VERIFY: &str = "At a candidate, compare each pattern that has this window with the text.";

/// The positions that one lookup covers with AVX2.
const LANES: usize = 32;

pub(in crate::explain) fn narrate(patterns: &[String], text: &str) -> Result<Lesson> {
    let mut distinct = Vec::new();
    for pattern in patterns.iter().map(String::as_bytes) {
        if !distinct.contains(&pattern) {
            distinct.push(pattern);
        }
    }
    let lesson = Lesson {
        title: "Filter and verify",
        idea: "The textbook searches take one step for each character. A processor can look 32 bytes up in a table \
               of 16 entries with one instruction, so strawl first rules out nearly every position that way, and \
               compares only at the few that are left. The filter may pass too much, but never too little. Here a \
               lookup of 32 positions counts as one comparison. Positions count bytes of UTF-8, so a character outside \
               ASCII takes two to four.",
        rules: &[GROUP, LOOK_UP, PASS, VERIFY],
        meter: Meter { unit: "Comparisons", own: "filter and verify", naive: "naive search", preparation: 0 },
        ..Lesson::default()
    };
    let (text, trace) = (text.as_bytes(), Trace::of(&distinct, text.as_bytes())?);
    let mut drawing = Drawing { lesson, patterns: &distinct, text, trace: &trace };
    drawing.build();
    drawing.filter();
    drawing.verify();
    Ok(drawing.lesson)
}

struct Drawing<'a> {
    lesson: Lesson,
    patterns: &'a [&'a [u8]],
    text: &'a [u8],
    trace: &'a Trace,
}

impl Drawing<'_> {
    fn build(&mut self) {
        self.lesson.next.phase = "Building the filter";
        for (pattern, &Filed { offset, group, ref tables }) in self.patterns.iter().zip(&self.trace.filed) {
            let window = &pattern[offset..][..self.trace.window];
            let mut rows = vec![
                byte_row("pattern", pattern).mark(offset..offset + window.len(), Mark::Source),
                Row::new("half", Kind::Ruler, (0..16).map(|half| format!("{half:X}"))),
            ];
            for ((number, [low, high]), byte) in (1..).zip(tables).zip(window) {
                for (name, table, half) in [("high", high, byte >> 4), ("low", low, byte & 15)] {
                    let row = group_row(format!("{name} {number}"), table.iter().copied());
                    rows.push(row.mark([half.into()], Mark::Current));
                }
            }
            let codes = Vec::from_iter(window.iter().map(|byte| format!("{byte:02X}"))).join(" ");
            let sentence = format!(
                "The window of {} is {}, in hexadecimal {codes}. It joins group {}, which is noted under the high \
                 and the low half of each byte.",
                quote(pattern),
                quote(window),
                letters(group)
            );
            self.lesson.say(GROUP, sentence, rows);
        }
    }

    fn filter(&mut self) {
        self.lesson.next.phase = "Filter";
        let (text, Trace { window, filed, candidates, .. }) = (self.text, self.trace);
        let (tables, places) = (&filed[filed.len() - 1].tables, (text.len() + 1).saturating_sub(*window));
        let mut rows = vec![Row::ruler("byte", text.len()), byte_row("text", text)];
        let mut common = vec![u8::MAX; places];
        for (depth, [low, high]) in tables[..*window].iter().enumerate() {
            let allowing = |&byte: &u8| low[usize::from(byte & 15)] & high[usize::from(byte >> 4)];
            let groups = Vec::from_iter(text.iter().skip(depth).take(places).map(allowing));
            common.iter_mut().zip(&groups).for_each(|(common, groups)| *common &= groups);
            let allowed = Vec::from_iter((0..places).filter(|&at| groups[at] != 0));
            let (number, count) = (depth + 1, counted(allowed.len(), "position"));
            let row = group_row(format!("lookup {number}"), groups.into_iter());
            let sentence = format!(
                "The two halves of byte {number} of a window that would start at each position are looked up. Some \
                 group allows both at {count}."
            );
            self.lesson.next.count += places.div_ceil(LANES);
            self.lesson.say(
                LOOK_UP,
                sentence,
                [&rows[..], &[row.clone().mark(allowed, Mark::Current)]].concat(),
            );
            rows.push(row);
        }
        debug_assert_eq!(&Vec::from_iter((0..places).filter(|&at| common[at] != 0)), candidates);
        rows.push(
            group_row("all".into(), common.into_iter()).mark(candidates.iter().copied(), Mark::Current),
        );
        let left = counted(candidates.len(), "candidate");
        let sentence = format!("Only a group that is in every row counts, which leaves {left} of {places}.");
        self.lesson.say(PASS, sentence, rows);
    }

    fn verify(&mut self) {
        self.lesson.next.phase = "Verify";
        self.lesson.next.result = "Found: nothing yet".into();
        let (text, Trace { window, filed, candidates, hits }) = (self.text, self.trace);
        let chars = |bytes: &[u8]| Vec::from_iter(bytes.iter().map(|&byte| char::from(byte)));
        let naive =
            Vec::from_iter(self.patterns.iter().flat_map(|it| naive_comparisons(&chars(it), &chars(text))));
        let (mut starts, mut found) = (Vec::new(), Vec::new());
        let rows = |starts: &[usize], upper: Row, lower: Row| {
            let (found, passed) = (Row::signs("found", "▼", starts), Row::signs("passed", "•", candidates));
            vec![found, passed, Row::ruler("byte", text.len()), upper, lower]
        };
        for &at in candidates {
            self.lesson.next.naive = naive.iter().filter(|&&(start, _)| start <= at).count();
            let seen = &text[at..][..*window];
            let has_it = |&id: &usize| self.patterns[id][filed[id].offset..].starts_with(seen);
            let owners = Vec::from_iter((0..filed.len()).filter(has_it));
            if owners.is_empty() {
                self.lesson.next.count += 1;
                let upper = byte_row("text", text).mark(at..at + window, Mark::Differ);
                let sentence = format!(
                    "No pattern has the window {}. It passed at byte {at} because it mixes the halves of bytes from \
                     one group: a false alarm.",
                    quote(seen)
                );
                self.lesson.say(VERIFY, sentence, rows(&starts, upper, byte_row("pattern", &[])));
            }
            for id in owners {
                let (pattern, name) = (self.patterns[id], quote(self.patterns[id]));
                let (mut upper, mut lower) = (byte_row("text", text), byte_row("pattern", &[]));
                let start =
                    at.checked_sub(filed[id].offset).filter(|start| start + pattern.len() <= text.len());
                let outcome = if let Some(start) = start {
                    let same =
                        pattern.iter().zip(&text[start..]).take_while(|(one, other)| one == other).count();
                    let differing = (same < pattern.len()).then_some(same);
                    self.lesson.next.count += pattern.len().min(same + 1);
                    upper = upper.mark(start..start + same, Mark::Known);
                    upper = upper.mark(differing.map(|index| start + index), Mark::Differ);
                    lower = byte_row("pattern", pattern).at(start).mark(0..same, Mark::Known);
                    lower = lower.mark(differing, Mark::Differ);
                    if hits.contains(&(start, id)) {
                        starts.push(start);
                        found.push(format!("{name} at byte {start}"));
                        self.lesson.next.result = format!("Found: {}", found.join(", "));
                        format!("and the whole pattern matches, so it occurs at byte {start}")
                    } else {
                        format!("but the pattern differs from the text at byte {}", start + same)
                    }
                } else {
                    upper = upper.mark(at..at + window, Mark::Differ);
                    "but the pattern would reach outside the text".into()
                };
                let sentence = format!("{} at byte {at} is the window of {name}, {outcome}.", quote(seen));
                self.lesson.say(VERIFY, sentence, rows(&starts, upper, lower));
            }
        }
        self.lesson.next.naive = naive.len();
        if found.is_empty() {
            self.lesson.next.result = "Found: nothing".into();
        }
        let sentence =
            format!("No candidate is left, so the search ends with {}.", counted(found.len(), "occurrence"));
        self.lesson.remark(sentence, rows(&starts, byte_row("text", text), byte_row("pattern", &[])));
    }
}

/// A byte of a longer character has no glyph, so its code stands for it.
fn byte_glyph(byte: u8) -> String {
    if byte.is_ascii() { glyph(byte.into()) } else { format!("\\x{byte:02X}") }
}

fn byte_row(label: &'static str, bytes: &[u8]) -> Row {
    Row::new(label, Kind::Symbols, bytes.iter().map(|&byte| byte_glyph(byte)))
}

fn group_row(label: String, groups: impl Iterator<Item = u8>) -> Row {
    Row::new("", Kind::Numbers, groups.map(letters)).labelled(label)
}

/// The groups are called A to H.
fn letters(groups: u8) -> String {
    ('A'..='H').zip(0..).filter(|(_, bit)| groups >> bit & 1 == 1).map(|(letter, _)| letter).collect()
}

fn quote(bytes: &[u8]) -> String {
    let shown = bytes.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(glyph).chain(chunk.invalid().iter().map(|&byte| byte_glyph(byte)))
    });
    format!("{QUOTE}{}{QUOTE}", String::from_iter(shown))
}
