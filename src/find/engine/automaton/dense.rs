//! Aho-Corasick as a full table of transitions, for finding whether a line holds any of a few keys.
//!
//! It reads a byte at a time, but stops at the first occurrence and costs nothing to start. So it beats the
//! filters where long lines match early.

use crate::classic::aho_corasick::{AhoCorasick, step};
use crate::find::engine::block::AHEAD;
use crate::find::engine::block::{Block, Hit};
use crate::find::patterns::Patterns;
use crate::simd::{WIDTH, find_byte};
use crate::store::prefetch;

/// The state in which an occurrence has ended.
const MATCHED: u16 = u16::MAX;

pub(crate) struct Dense {
    /// Each byte's column. The bytes that no key holds share column 0.
    columns: [u8; 256],
    /// A state is the position of its row.
    next: Vec<u16>,
    longest: usize,
}

impl Dense {
    /// Larger sets would rarely fit, and take long to try.
    pub(crate) const MOST_KEY_BYTES: usize = 4 << 10;

    /// `None` if the table would be too large, or a key is empty.
    pub(crate) fn new(keys: &Patterns, ids: &[u32]) -> Option<Self> {
        let keys = Vec::from_iter(ids.iter().map(|&id| keys.get(id)));
        let (mut columns, mut bytes) = ([0; 256], keys.concat());
        bytes.sort_unstable();
        bytes.dedup();
        for (column, &byte) in (1..).zip(&bytes) {
            columns[usize::from(byte)] = u8::try_from(column).ok()?;
        }
        let (automaton, width) = (AhoCorasick::new(&keys), 1 + bytes.len());
        if automaton.state_count() * width >= MATCHED.into() || automaton.is_match(0) {
            return None;
        }
        let mut next = Vec::with_capacity(automaton.state_count() * width);
        for state in 0..automaton.state_count() as u32 {
            let targets = bytes.iter().map(|&byte| step(&automaton, state, byte, &mut ()));
            next.push(0);
            next.extend(
                targets.map(|to| if automaton.is_match(to) { MATCHED } else { to as u16 * width as u16 }),
            );
        }
        Some(Self { columns, next, longest: keys.iter().map(|key| key.len()).max()? })
    }

    /// Where the first occurrence in `text` ends.
    #[inline]
    fn first_end(&self, text: &[u8]) -> Option<usize> {
        let mut state = 0;
        let last = text.iter().position(|&byte| {
            state = self.next[usize::from(state) + usize::from(self.columns[usize::from(byte)])];
            state == MATCHED
        });
        last.map(|last| last + 1)
    }

    /// Appends an empty hit in each line of the block that holds an occurrence. No occurrence may span lines.
    /// Returns the bytes that it had to read.
    pub(crate) fn scan_lines(&self, block: &Block, terminator: u8, hits: &mut Vec<Hit>) -> usize {
        let (text, mut start, mut read) = (block.text_for(self.longest), 0, 0);
        while start < block.starts.len().min(text.len()) {
            let ending = find_byte(terminator, &text[start..]).map(|at| start + at);
            let line = &text[start..ending.unwrap_or(text.len())];
            // Memory would be idle while the table is walked.
            (0..line.len()).step_by(WIDTH).for_each(|at| prefetch(line, at + AHEAD));
            let found = self.first_end(line);
            // A hit at the terminator spares the caller a second search for it.
            let at = block.starts.start + ending.unwrap_or(start);
            hits.extend(found.map(|_| Hit { start: at as u32, len: 0, id: 0 }));
            read += found.unwrap_or(line.len());
            start += line.len() + 1;
        }
        read
    }
}
