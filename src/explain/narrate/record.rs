//! Recording what an algorithm does.

use crate::classic::observer::Event;

/// Runs `algorithm` under an observer: what it did, and what it gave.
pub(super) fn record<R>(algorithm: impl FnOnce(&mut Vec<Event>) -> R) -> (Vec<Event>, R) {
    let mut events = Vec::new();
    let result = algorithm(&mut events);
    (events, result)
}

/// The naive search's comparisons, each as the pattern's position and the index in the pattern.
pub(super) fn naive_comparisons(pattern: &[char], text: &[char]) -> Vec<(usize, usize)> {
    let (events, _) = record(|events| crate::classic::naive::search(pattern, text, events).count());
    let comparison = |event| match event {
        Event::Compare { left, right, .. } => Some((right - left, left)),
        _ => None,
    };
    events.into_iter().filter_map(comparison).collect()
}
