//! The library's overlap, which is in bytes, as Python counts in the text.

use strawl::index::Overlap;

use crate::results::Span;
use crate::text::{Positions, View, char_count, is_boundary};

/// The part of `start..end` that is whole characters, if `text` has characters.
fn whole_chars(text: View<'_>, mut start: usize, mut end: usize) -> Option<(usize, usize)> {
    while text.is_str && !is_boundary(text.bytes, start) {
        start += 1;
    }
    while text.is_str && end > start && !is_boundary(text.bytes, end) {
        end -= 1;
    }
    (start < end).then_some((start, end))
}

pub fn push_overlap(text: View<'_>, found: &Overlap, spans: &mut Vec<Span>) {
    let (mut starts, mut ends) = (Positions::new(text), Positions::new(text));
    spans.extend(found.spans().iter().filter_map(|span| {
        let (start, end) = whole_chars(text, span.range().start, span.range().end)?;
        Some((starts.at(start), ends.at(end), span.document()))
    }));
}

/// Spans are merged first, since a character may lie half in one and half in the next.
pub fn covered(text: View<'_>, found: &Overlap) -> i64 {
    let runs = found.spans().chunk_by(|earlier, later| later.start() <= earlier.end());
    let runs = runs.filter_map(|run| whole_chars(text, run[0].range().start, run[run.len() - 1].range().end));
    runs.map(|(start, end)| if text.is_str { char_count(&text.bytes[start..end]) } else { end - start })
        .sum::<usize>() as i64
}
