//! The engines' ways to spare the work on a line's other matches, where one will do.
//!
//! They cost more for each byte, so they are used only while the text repays them.

use super::chains::Chains;
use super::engine::{Block, Engine, Hit, LineTiers, Scratch};
use super::{Semantics, Set};
use crate::simd::find_byte;

/// After such a way has not paid, it rests for this many blocks.
const REST: u32 = 16;
/// Rounds pay if they spare one candidate in this many bytes, in a block of at least that length.
const BYTES_PER_SPARED: usize = 128;
const SHORTEST_FOR_ROUNDS: usize = 1 << 10;
/// Hopping from line to line pays if one pattern occurs once in this many bytes.
const BYTES_PER_HOP: usize = 512;

/// What has been learnt about the text.
#[derive(Default)]
pub(super) struct Thrift {
    resting: u32,
    /// The bytes for each hit in the last block that was scanned in full, if it had any.
    spacing: Option<usize>,
}

impl Thrift {
    /// Fills `hits` with a part of each line that holds an occurrence, which need not be the
    /// occurrence. False, and no hits, if the block is better scanned in full.
    pub(super) fn scan(
        &mut self,
        set: &Set,
        block: &Block,
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
    ) -> bool {
        if self.resting > 0 {
            self.resting -= 1;
            return false;
        }
        let (core, edges, len) = (&*set.core, &set.edges, block.starts.len());
        let (terminator, spacing) = (edges.lines.terminator, self.spacing.unwrap_or(usize::MAX));
        let paid = match core.engine() {
            Engine::Automaton(automaton) => {
                let chains = Chains::new(automaton, &core.keys, edges, &set.shortcuts, block.text());
                let accept = |start, output| chains.best(start, output, Semantics::LeftmostLongest);
                Some(
                    3 * automaton.scan_line_ends(block, terminator, &mut scratch.longest, hits, accept)
                        <= len,
                )
            }
            Engine::Single(single) if spacing < BYTES_PER_HOP => {
                let active = edges.are_active();
                let accept = |start, end| !active || edges.admit(block.text(), start, end);
                single
                    .hop((core, block), terminator, scratch, hits, accept)
                    .map(|()| 4 * BYTES_PER_HOP * hits.len() > len)
            }
            Engine::Parts { .. } if spacing < BYTES_PER_SPARED => {
                let screen = |hits: &mut Vec<Hit>| edges.screen(block.text(), hits);
                let Some(mut tiers) = LineTiers::new(core, block, screen) else { return false };
                if len >= SHORTEST_FOR_ROUNDS {
                    let spared = tiers.in_rounds(block, terminator, scratch, hits);
                    spared.map(|spared| spared * BYTES_PER_SPARED > len)
                } else if find_byte(terminator, &block.padded[block.starts.clone()]).is_none() {
                    tiers.any(block, scratch, hits).map(|()| true)
                } else {
                    return false;
                }
            }
            _ => return false,
        };
        // A short block says little about the text.
        if paid.is_none() || paid == Some(false) && len >= SHORTEST_FOR_ROUNDS {
            self.resting = REST;
        }
        if paid.is_none() {
            hits.clear();
        }
        paid.is_some()
    }

    /// Takes note of a block that was scanned in full.
    pub(super) fn saw(&mut self, block: &Block, hits: &[Hit]) {
        self.spacing = block.starts.len().checked_div(hits.len());
    }
}
