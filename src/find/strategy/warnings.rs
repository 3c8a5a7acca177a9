//! One warning for all the entries of a list that have the same flaw.

use crate::find::entries::EntriesBuilder;
use crate::{Cause, Message};

/// Counts the entries that a warning is about, and remembers the first.
#[derive(Default)]
pub(super) struct Affected {
    count: u64,
    first: String,
    /// The first one's list and line, if it has them.
    place: Option<(String, u64)>,
}

impl Affected {
    /// Counts the entry on `line` of the list that is being read. `describe` is called only for the first.
    pub(super) fn note(&mut self, entries: &EntriesBuilder, line: u64, describe: impl FnOnce() -> String) {
        if self.count == 0 {
            self.first = describe();
            self.place = entries.list_name.clone().map(|name| (name, line));
        }
        self.count += 1;
    }

    /// The warning, if there is need for one. `text` is given the count and the first entry's description.
    pub(super) fn warning(&self, cause: Cause, text: impl FnOnce(u64, &str) -> String) -> Option<Message> {
        let message = (self.count > 0).then(|| Message::new(cause, text(self.count, &self.first)))?;
        Some(match &self.place {
            Some((list, line)) => message.in_file(list).at_line(*line),
            None => message,
        })
    }
}
