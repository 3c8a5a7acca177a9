//! A FASTA record that is too long for one block, in fragments that threads can search side by side.
//!
//! Each fragment comes with the end of the sequence before it, so that a match across a cut lies whole in
//! the later fragment.

use std::sync::Arc;

use super::block::BLOCK;
use super::fasta;
use super::spelling::Spelling;
use crate::simd::{find_byte, rfind_byte};

/// What a block's text is, if it is only a part of a record.
#[derive(Clone)]
pub(crate) struct Fragment {
    pub name: Arc<[u8]>,
    /// The length of the header, which only the first fragment has.
    header: usize,
    /// The end of the sequence so far, decoded.
    pub context: Vec<u8>,
    pub is_last: bool,
}

impl Fragment {
    /// The context, and after it the sequence that `raw` spells.
    pub(crate) fn decode(&self, raw: &[u8]) -> Vec<u8> {
        let mut text = Vec::with_capacity(self.context.len() + raw.len());
        text.extend_from_slice(&self.context);
        Spelling::Sequence.decode(&raw[self.header..], |_, piece| text.extend_from_slice(piece));
        text
    }
}

pub(super) struct Splitter {
    /// The bytes of context that a fragment needs.
    overlap: usize,
    /// Amid a record: its next fragment.
    next: Option<Fragment>,
}

impl Splitter {
    pub(super) fn new(overlap: usize) -> Self {
        Self { overlap, next: None }
    }

    pub(super) fn is_amid_record(&self) -> bool {
        self.next.is_some()
    }

    /// The fragment that the end of the text makes of what is left, if a record has been begun.
    pub(super) fn finish(&mut self) -> Option<Fragment> {
        self.next.take().map(|next| Fragment { is_last: true, ..next })
    }

    /// The fragment that `text` begins with, and its length. `None` if more text must come first. Unless a
    /// record has been begun, `text` holds only the start of one.
    pub(super) fn cut(&mut self, text: &[u8], terminator: u8) -> Option<(Fragment, usize)> {
        if let Some(end) = self.next.as_ref().and_then(|_| fasta::next_header(text, terminator)) {
            return Some((self.finish()?, end));
        }
        // The context is searched twice, so it is kept to a quarter of a fragment.
        if text.len() < BLOCK.max(4 * self.overlap) {
            return None;
        }
        let header =
            if self.next.is_some() { 0 } else { fasta::header(text).and(find_byte(terminator, text))? + 1 };
        let sequence = &text[header..];
        let sequence = &sequence[..last_cut(sequence)?];
        let first =
            || Fragment { name: fasta::name(text).into(), header, context: Vec::new(), is_last: false };
        let fragment = self.next.take().unwrap_or_else(first);
        let context = self.context_after(&fragment.context, sequence);
        self.next = Some(Fragment { name: fragment.name.clone(), header: 0, context, is_last: false });
        Some((fragment, header + sequence.len()))
    }

    /// The end of `context` and of what `sequence` spells after it. It decodes no more than it needs.
    fn context_after(&self, context: &[u8], sequence: &[u8]) -> Vec<u8> {
        let mut wanted = 2 * self.overlap;
        loop {
            let from = last_cut(&sequence[..sequence.len().saturating_sub(wanted)]).unwrap_or(0);
            let mut text = if from == 0 { context.to_vec() } else { Vec::new() };
            Spelling::Sequence.decode(&sequence[from..], |_, piece| text.extend_from_slice(piece));
            if from == 0 || text.len() >= self.overlap {
                return text.split_off(text.len().saturating_sub(self.overlap));
            }
            wanted *= 2;
        }
    }
}

/// The last place in a sequence, other than its start, from which the rest reads as it does in the whole:
/// before a letter or the like that is in no comment, and could begin neither a comment nor a header.
fn last_cut(mut sequence: &[u8]) -> Option<usize> {
    loop {
        let at = sequence.iter().rposition(|byte| byte.is_ascii_graphic() && !b";>".contains(byte))?;
        let after_lf = rfind_byte(b'\n', &sequence[..at]).map_or(0, |end| end + 1);
        let line = rfind_byte(b'\r', &sequence[after_lf..at]).map_or(after_lf, |end| after_lf + end + 1);
        if sequence[line] != b';' {
            return Some(at).filter(|&at| at > 0);
        }
        sequence = &sequence[..line];
    }
}
