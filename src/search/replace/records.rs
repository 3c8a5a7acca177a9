//! Making the new text of a block of records, with the matches in their values replaced.

use std::borrow::Cow;
use std::mem;

use super::destination::Changes;
use crate::input::records::block::{Block, Fault, FaultKind, Record, widened};
use crate::input::records::blocks::BlockText;
use crate::input::records::layout::Layout;
use crate::input::records::parquet;
use crate::input::records::rewrite::{Edit, edited};
use crate::search::matcher::{Hit, Scanner, Values};
use crate::{Error, Result};

/// Gives what replaces a pattern, where it matched this text.
pub(super) type Replacement<'a> = dyn Fn(usize, &[u8]) -> Cow<'a, [u8]> + Sync + 'a;

/// Each searched value of a row of Parquet, with the number of its column.
type NewStrings = Vec<(u32, Vec<u8>)>;

/// One block on its way from the input to the destination.
#[derive(Default)]
pub(super) struct RewrittenBlock {
    pub text: BlockText,
    /// Not filled if nothing was replaced.
    new: Vec<u8>,
    /// In Parquet there is no text: each row comes with its new strings, if it has any.
    pub rows: Vec<(parquet::Row, NewStrings)>,
    pub changes: Changes,
    /// What parsing found, as in [`Block`].
    pub records: usize,
    pub lines: u32,
    pub present: Vec<bool>,
    pub faults: Vec<Fault>,
    hits: Vec<Hit>,
}

impl RewrittenBlock {
    pub(super) fn new_text(&self) -> &[u8] {
        if self.changes.count == 0 { self.text.records() } else { &self.new }
    }

    /// Parses the text into `block`, and makes the new text. A record that has to stay as it was becomes a fault.
    pub(super) fn rewrite(
        &mut self,
        layout: &Layout,
        block: &mut Block,
        scanner: &mut dyn Scanner,
        replacement: &Replacement,
    ) {
        let Self { text, new, rows, changes, hits, .. } = self;
        text.parse(layout, block);
        hits.clear();
        let ignores_empty = scanner.set().is_some_and(|set| set.ignores_empty_matches());
        Values::new(block, layout, text.records(), scanner).for_each_hit(scanner, |hit| {
            // The empty match of an expression only selects.
            if ignores_empty && hit.span.start == hit.span.end {
                return true;
            }
            // A run of matches that overlap is replaced as one.
            let overlaps = |last: &&mut Hit| {
                (last.record, last.value) == (hit.record, hit.value) && hit.span.start < last.span.end
            };
            match hits.last_mut().filter(overlaps) {
                Some(last) => last.span.end = last.span.end.max(hit.span.end),
                None => hits.push(hit),
            }
            true
        });
        rows.clear();
        rows.extend(block.records.iter().map_while(|record| Some((text.parquet_row(record)?, Vec::new()))));
        let text = text.records();
        let mut copied = 0;
        new.clear();
        *changes = Changes::default();
        for hits in hits.chunk_by(|left, right| left.record == right.record) {
            let record = &block.records[hits[0].record as usize];
            let place = widened(&record.raw);
            new.extend_from_slice(&text[copied..place.start]);
            let start = new.len();
            copied = place.end;
            let rewritten = match layout.parquet_schema() {
                Some(schema) => new_strings(schema, (block, record), hits, replacement)
                    .map(|strings| rows[hits[0].record as usize].1 = strings),
                None => rewrite_record(layout, (block, record), &text[place.clone()], hits, replacement, new),
            };
            match rewritten {
                Ok(()) => changes
                    .add(Changes { count: hits.len() as u64, moves_bytes: new.len() - start != place.len() }),
                Err(error) => {
                    new.truncate(start);
                    copied = place.start;
                    let error =
                        error.map_message(|message| message.naming("; the record stays as it was", []));
                    block.faults.push(Fault {
                        records: 0,
                        line: record.line,
                        kind: FaultKind::Broken(error),
                    });
                }
            }
        }
        if changes.count > 0 {
            new.extend_from_slice(&text[copied..]);
        }
        self.faults = mem::take(&mut block.faults);
        self.faults.sort_by_key(|fault| fault.line);
        self.records = block.records.len();
        self.lines = block.lines;
        self.present.clone_from(&block.present);
    }
}

/// Appends `record`, which is written as `raw`, with `hits` replaced.
fn rewrite_record(
    layout: &Layout,
    (block, record): (&Block, &Record),
    raw: &[u8],
    hits: &[Hit],
    replacement: &Replacement,
    out: &mut Vec<u8>,
) -> Result<()> {
    let start = out.len();
    let mut copied = 0;
    for hits in hits.chunk_by(|left, right| left.value == right.value) {
        let value = &block.values_of(record)[hits[0].value as usize];
        let text = block.text_of(value);
        out.extend_from_slice(&raw[copied..value.raw.start as usize]);
        with_edits(text, hits, replacement, |edits| layout.respell(raw, value, text, edits, out))?;
        copied = value.raw.end as usize;
    }
    out.extend_from_slice(&raw[copied..]);
    layout.check_rewritten(raw, &out[start..])
}

fn new_strings(
    schema: &parquet::Schema,
    (block, record): (&Block, &Record),
    mut hits: &[Hit],
    replacement: &Replacement,
) -> Result<NewStrings> {
    let mut strings = Vec::new();
    for (number, value) in block.values_of(record).iter().enumerate() {
        let own;
        (own, hits) = hits.split_at(hits.partition_point(|hit| hit.value as usize == number));
        let text = block.text_of(value);
        let new = with_edits(text, own, replacement, |edits| edited(text, edits));
        if !own.is_empty() && !schema.can_replace(value, &new) {
            return Err(Error::invalid(format!(
                "the column '{}' cannot hold the replacement",
                schema.path_of(value)
            )));
        }
        strings.push((value.column, new));
    }
    Ok(strings)
}

/// Calls `apply` with the edits that replace `hits` in `text`.
fn with_edits<T>(
    text: &[u8],
    hits: &[Hit],
    replacement: &Replacement,
    apply: impl FnOnce(&[Edit]) -> T,
) -> T {
    let places = || hits.iter().map(|hit| hit.span.start..hit.span.end);
    let replacements: Vec<_> =
        places().zip(hits).map(|(place, hit)| replacement(hit.span.id as usize, &text[place])).collect();
    let edits: Vec<Edit> = places().zip(replacements.iter().map(|it| &it[..])).collect();
    apply(&edits)
}
