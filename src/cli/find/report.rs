//! Printing `--tally`, `--missing` and `--stats`.

use std::io::{self, Write};
use std::time::Duration;

use serde::Serialize;

use crate::cli::output::{self, Output, Text};
use crate::find::Set;
use crate::search::sinks::json::Details;

#[derive(Serialize)]
struct TotalObject<'a> {
    count: u64,
    pattern: Text<'a>,
    #[serde(flatten)]
    details: Details<'a>,
}

/// Prints a pattern's count. Outside JSON, one that is missing has none.
pub(super) fn total(set: &Set, (index, count): (usize, u64), json: bool, out: &mut Output) -> io::Result<()> {
    let spelling = |index| set.spelling(index).unwrap_or_default();
    if !json {
        let pattern = Text(&spelling(index));
        return if count == 0 { out.row(&[&pattern]) } else { out.row(&[&count, &pattern]) };
    }
    // Probes that share a sequence each have their own name.
    let most = if set.name(index).is_some() { usize::MAX } else { 1 };
    set.with_distinct_repeats(index).take(most).try_for_each(|index| {
        out.json(&TotalObject { count, pattern: Text(&spelling(index)), details: Details::of(set, index) })
    })
}

/// Patterns that fold to one have one row, so the others would be in neither `--tally` nor `--missing`.
pub(super) fn warn_of_other_spellings(set: &Set) {
    let spelling = |index: u32| set.pattern(index as usize).unwrap_or_default();
    let mut others = set.all_repeats().iter().filter(|&&[first, later]| spelling(first) != spelling(later));
    // DNA is in any case, and an indicator is reported in its plain form.
    let Some(pair) = others.next().filter(|_| !set.searches_sequences() && !set.has_indicators()) else {
        return;
    };
    let [first, later] = pair.map(|index| String::from_utf8_lossy(spelling(index)));
    let more = match others.count() {
        0 => String::new(),
        count => format!(", and {count} more patterns are likewise"),
    };
    output::warn(format_args!(
        "'{later:.80}' matches what '{first:.80}' does, so it is reported as that{more}"
    ));
}

pub(super) fn stats(set: &Set, engine: &str, building: Duration, scanning: Duration) {
    let (patterns, size) = (set.len(), set.size());
    let mut text = format!(
        "engine: {engine}\npatterns: {patterns}\nset size: {size} bytes\nbuild time: {building:.1?}\nscan time: {scanning:.1?}\n"
    );
    if let Some((candidates, matches)) = set.work_done() {
        let share = if matches > 0 {
            format!(", {:.1} for each match", candidates as f64 / matches as f64)
        } else {
            "".into()
        };
        text += &format!("candidates: {candidates}{share}\n");
    }
    for (id, cost) in set.costs().into_iter().take(5) {
        let pattern = output::visible(&String::from_utf8_lossy(set.pattern(id as usize).unwrap_or_default()));
        text += &format!("costly: {:.1?} on {} candidates: {pattern:.200}\n", cost.time, cost.candidates);
    }
    // With standard error gone there is nobody left to tell.
    let _ = io::stderr().write_all(text.as_bytes());
}
