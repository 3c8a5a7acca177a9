//! Printing `--tally`, `--missing` and `--stats`.

use std::io::{self, Write};
use std::time::Duration;

use serde::Serialize;

use crate::cli::output::{Output, Text};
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
    if !json {
        let spelling = set.spelling(index).unwrap_or_default();
        return if count == 0 { out.row(&[&Text(&spelling)]) } else { out.row(&[&count, &Text(&spelling)]) };
    }
    // Probes that share a sequence each have their own name.
    let others = set.name(index).into_iter().flat_map(|_| set.with_distinct_repeats(index).skip(1));
    std::iter::once(index).chain(others).try_for_each(|index| {
        let spelling = set.spelling(index).unwrap_or_default();
        out.json(&TotalObject { count, pattern: Text(&spelling), details: Details::of(set, index) })
    })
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
    // With standard error gone there is nobody left to tell.
    let _ = io::stderr().write_all(text.as_bytes());
}
