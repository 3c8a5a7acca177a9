//! Rabin-Karp.

use super::record::record;
use super::sliding::{SEARCH, Sliding};
use crate::Result;
use crate::classic::hash::Polynomial;
use crate::classic::observer::Event;
use crate::classic::rabin_karp;
use crate::explain::lesson::{Lesson, Mark, Row};
use crate::explain::text::quote;

const ROLL: &str = "Roll the window: shift its hash, take one character out and put one in.";
const SKIP: &str = "If the hashes differ, so do the strings: move on.";
const VERIFY: &str = "If they agree, compare the characters, since different strings can share a hash.";
const FOUND: &str = "If all of those match, report the occurrence.";

pub(in crate::explain) fn narrate(
    base: u64,
    modulus: u64,
    pattern: &[char],
    text: &[char],
) -> Result<Lesson> {
    // The polynomial reduces its base, so the sentences take the base from the caller.
    let polynomial = Polynomial::new(base, modulus)?;
    let lesson = Lesson {
        title: "Rabin-Karp",
        idea: "Read each window of the text as a number, whose digits are the characters' codes, and keep only \
               its remainder: its hash. One hash gives the next in constant time, and one comparison of hashes \
               rules out nearly every window. The counter includes those comparisons.",
        rules: &[ROLL, SKIP, VERIFY, FOUND],
        ..Lesson::default()
    };
    let mut drawing = Sliding::new(lesson, "Rabin-Karp", SEARCH, pattern);
    drawing.begin_search(text);
    let (mut wanted, mut hashes) = (0, Vec::new());
    let say =
        |drawing: &mut Sliding, rule, sentence, (hashes, wanted): (&[usize], usize), mark: Option<Mark>| {
            let (start, windows) = (drawing.start, (text.len() + 1).saturating_sub(pattern.len()));
            let mut above = Row::numbers("hash", hashes, windows);
            let mut below = Row::numbers("its hash", &[wanted], 1).at(start);
            above.marks.extend(mark.map(|mark| (start, mark)));
            below.marks.extend(mark.filter(|&mark| mark != Mark::Current).map(|mark| (0, mark)));
            let window = Row::span("window", start..text.len().min(start + pattern.len()));
            drawing.say(rule, sentence, vec![above, window], vec![below]);
        };
    for event in record(|events| rabin_karp::search(polynomial, pattern, text, events).count()).0 {
        let (rule, sentence, mark) = match event {
            Event::PatternHash { hash } => {
                wanted = hash as usize;
                (
                    "",
                    format!(
                        "In base {base} and modulo {modulus}, the pattern {} has the hash {hash}.",
                        quote(pattern)
                    ),
                    None,
                )
            }
            Event::WindowHash { start, hash } => {
                drawing.slide(start, 0);
                let sentence = roll((base, modulus), text, start..start + pattern.len(), hashes.last(), hash);
                hashes.push(hash as usize);
                say(
                    &mut drawing,
                    if start == 0 { "" } else { ROLL },
                    sentence,
                    (&hashes, wanted),
                    Some(Mark::Current),
                );
                drawing.lesson.next.count += 1;
                if hash as usize == wanted {
                    (
                        VERIFY,
                        format!(
                            "Both hashes are {hash}, which may be chance, so the characters must be compared."
                        ),
                        Some(Mark::Equal),
                    )
                } else {
                    drawing.count_naive_through(start, usize::MAX);
                    (
                        SKIP,
                        format!("{hash} is not {wanted}, so the pattern cannot be at {start}."),
                        Some(Mark::Differ),
                    )
                }
            }
            Event::Compare { left, right, equal } => {
                let effect = if equal { "the hit holds so far" } else { "the equal hashes were a false hit" };
                (VERIFY, format!("{}, so {effect}.", drawing.compare(left, right, equal)), None)
            }
            Event::Found { start, .. } => (FOUND, drawing.found(start), None),
            _ => continue,
        };
        say(&mut drawing, rule, sentence, (&hashes, wanted), mark);
    }
    let sentence = drawing.conclude();
    say(&mut drawing, "", sentence, (&hashes, wanted), None);
    Ok(drawing.lesson)
}

/// How the hash of `window` came about.
fn roll(
    (base, modulus): (u64, u64),
    text: &[char],
    window: std::ops::Range<usize>,
    previous: Option<&usize>,
    hash: u64,
) -> String {
    let Some(previous) = previous else {
        return format!(
            "The first window {} is hashed in full, like the pattern: {hash}.",
            quote(&text[window])
        );
    };
    let width = window.len();
    let (leaving, entering) = (text[window.start - 1], text[window.end - 1]);
    let (old, new) = (u32::from(leaving), u32::from(entering));
    format!(
        "{} (code {old}) leaves and {} (code {new}) enters, so the hash becomes \
         ({previous} × {base} − {old} × {base}{} + {new}) mod {modulus} = {hash}.",
        quote(&[leaving]),
        quote(&[entering]),
        superscript(width),
    )
}

fn superscript(number: usize) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    number.to_string().bytes().map(|digit| DIGITS[usize::from(digit - b'0')]).collect()
}
