//! Keeping, in each line or value, only the matches of the earliest pattern in the list that matches it.

use std::collections::VecDeque;

use super::keys::Query;
use super::semantics::{Match, Semantics};
use super::strategy::{HitList, Workspace};

/// The matches that have been chosen in a run of values, and are not listed yet.
#[derive(Default)]
pub(super) struct FirstPattern {
    chosen: VecDeque<Match>,
}

impl Workspace for FirstPattern {
    fn is_small(&self) -> bool {
        self.chosen.capacity() < 1 << 16
    }
}

impl FirstPattern {
    /// Chooses among `all` the overlapping matches of a run of values.
    pub(super) fn choose(&mut self, query: &Query, text: &[u8], all: impl Iterator<Item = Match>) {
        self.chosen.clear();
        // The end of the current value, and where its matches begin in `chosen`.
        let mut value_end = None;
        let mut first = 0;
        for found in all {
            let start = found.range().start;
            if value_end.is_none_or(|end| start > end) {
                value_end = Some(query.rules.value_end(text, start));
                first = self.chosen.len();
            }
            match self.chosen.back().filter(|_| self.chosen.len() > first) {
                Some(last) if found.pattern > last.pattern => continue,
                Some(last) if found.pattern < last.pattern => self.chosen.truncate(first),
                Some(last) if found.start < last.end && query.semantics != Semantics::Overlapping => continue,
                _ => {}
            }
            self.chosen.push_back(found);
        }
    }

    pub(super) fn list(&mut self, out: &mut HitList) {
        while let Some(&found) = self.chosen.front().filter(|found| out.has_room_until(found.range().end)) {
            out.push(found.range(), found.pattern, found.detail);
            self.chosen.pop_front();
        }
    }
}
