//! Printing the reports on all files together: `--tally`, `--missing`, `--count-table` and `--stats`.

use std::io::{self, Write};
use std::time::Duration;

use crate::Result;
use crate::cli::Outcome;
use crate::cli::output::{self, Output, Text};
use crate::cli::search::{Printing, Search, Shape};
use crate::find::Set;
use crate::search::{CountTable, Json, Report, Table, Tally, Totals};

pub(super) fn outcome(totals: &Totals, found: bool) -> Outcome {
    if totals.errors() > 0 { Outcome::Failed } else { Outcome::found(found) }
}

/// `--tally`, or `--missing`. With these, `-q` only silences the report.
pub(super) fn tally(
    search: Search,
    set: &Set,
    missing: bool,
    printing: &Printing,
    out: &mut Output,
) -> Result<(Outcome, Totals)> {
    warn_of_other_spellings(set);
    let mut tally = Tally::new(set);
    if !missing && !matches!(printing.shape, Shape::Text) {
        tally = tally.with_sightings();
    }
    let totals = search.run(true, &mut tally)?;
    let listed: &mut dyn Iterator<Item = _> =
        if missing { &mut tally.missing().map(|pattern| (pattern, 0)) } else { &mut tally.found() };
    let mut listed = listed.peekable();
    let outcome = outcome(&totals, listed.peek().is_some());
    let delimited = out.delimited();
    match &printing.shape {
        _ if printing.report == Report::Nothing => {}
        Shape::Json => Json::new(out).write_tally(&tally, listed.map(|(pattern, _)| pattern))?,
        Shape::Table(columns) => {
            Table::new(out, columns.clone(), delimited)
                .write_tally(&tally, listed.map(|(pattern, _)| pattern))?;
        }
        _ => listed.try_for_each(|(pattern, count)| {
            let spelling = set.spelling(pattern).unwrap_or_default();
            if missing { out.row(&[&Text(&spelling)]) } else { out.row(&[&count, &Text(&spelling)]) }
        })?,
    }
    Ok((outcome, totals))
}

pub(super) fn count_table(search: Search, set: &Set, out: &mut Output) -> Result<(Outcome, Totals)> {
    warn_of_other_spellings(set);
    let mut table = CountTable::new(set);
    let totals = search.run(true, &mut table)?;
    let delimited = out.delimited();
    table.write(out, delimited)?;
    out.flush()?;
    if set.kmer_len().is_some() && table.tied() > 0 {
        output::warn(format_args!(
            "with --kmers each k-mer has a row, so a record that holds two different ones is a tie"
        ));
    }
    output::report(format_args!(
        "{} records counted, {} tied, {} unmatched",
        table.counted(),
        table.tied(),
        table.unmatched()
    ));
    Ok((outcome(&totals, totals.found()), totals))
}

/// Patterns that fold to one have one row, so the others would be in neither `--tally` nor `--missing`.
fn warn_of_other_spellings(set: &Set) {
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
