//! Choosing an engine's scan that stops at one match in each line, where one is enough.
//!
//! Such a scan costs more for each byte than a full one, so it is used only while most lines match and
//! it saves more than it costs.

use crate::find::engine::{Block, Hit};

use super::query::Query;
use crate::find::engine::{Engine, Scratch, TierLines};
use crate::find::rule::Folded;
use crate::find::semantics::Semantics;
use crate::simd::find_byte;

/// After one of these scans has saved nothing, this many blocks are scanned in full.
const BLOCKS_IN_FULL: u32 = 16;
/// Verifying in rounds is faster if it skips one candidate in this many bytes.
const BYTES_PER_SKIPPED: usize = 128;
/// A shorter block has too few lines for rounds, and says little about the text.
const SHORTEST_FOR_ROUNDS: usize = 1 << 10;
/// Skipping to the next line is faster if the one pattern occurs once in this many bytes.
const BYTES_PER_OCCURRENCE: usize = 512;
/// A full scan by the automaton overlaps its cache misses, which makes it about this many times as
/// fast for each byte as a scan of one line after another.
const INTERLEAVING_GAIN: usize = 3;

/// The full table is faster if it reads at most this many eighths of the text. The first number holds
/// against filters that take many positions at once, and the second against those that hash each.
const EIGHTHS_FOR_TABLE: [usize; 2] = [2, 5];
/// What it reads less than that in one block, it may read more in later ones, up to this many bytes.
const MOST_TABLE_SAVING: usize = 32 << 10;
/// After it has read more, it rests for this many blocks.
const BLOCKS_WITHOUT_TABLE: u32 = 32;

/// What has been learnt about the text.
#[derive(Default)]
pub(crate) struct FirstPerLine {
    /// The blocks that are left to the full scan, since one that stops early last saved nothing.
    in_full: Rest,
    /// The bytes for each hit in the last block that was scanned in full, if it had any.
    spacing: Option<usize>,
    /// The blocks that are left to the other scans, since the full table last had to read too much.
    without_table: Rest,
    /// The bytes by which the full table has lately read less than it may.
    table_saving: usize,
    /// Whether the last block was scanned by the full table, which skips to the next line by itself.
    pub used_table: bool,
}

/// The blocks for which a scan is not tried.
#[derive(Default)]
struct Rest(u32);

impl Rest {
    /// Counts off one block. Returns false if the rest is already over.
    fn lasts(&mut self) -> bool {
        self.0.checked_sub(1).map(|left| self.0 = left).is_some()
    }
}

impl FirstPerLine {
    /// Fills `hits` with a part of each line that holds an occurrence, which need not be the
    /// occurrence. False, and no hits, if the block is better scanned in full.
    pub(crate) fn scan(
        &mut self,
        query: &Query,
        (block, text): (&Block, Folded),
        scratch: &mut Scratch,
        hits: &mut Vec<Hit>,
    ) -> bool {
        self.used_table = self.scan_by_table(query, block, hits);
        if self.used_table {
            return true;
        }
        if self.in_full.lasts() {
            return false;
        }
        let Query { keys, rules, .. } = query;
        let len = block.starts.len();
        let (terminator, spacing) = (rules.lines.terminator, self.spacing.unwrap_or(usize::MAX));
        // `None` if the scan gave up.
        let was_faster = match keys.engine() {
            Engine::Automaton(automaton) => {
                let chains = query.chains(automaton, text);
                let accept = |start, output| chains.best(start, output, Semantics::LeftmostLongest);
                let read = automaton.scan_line_ends(block, terminator, &mut scratch.longest, hits, accept);
                Some(INTERLEAVING_GAIN * read <= len)
            }
            Engine::Single(single) if spacing < BYTES_PER_OCCURRENCE => {
                // It counts one occurrence in each line at most, so a quarter of the density will do.
                let active = rules.can_reject();
                let accept = |start, end| !active || rules.accepts(text, start, end);
                single
                    .first_per_line((keys.context(), block), terminator, scratch.probes, hits, accept)
                    .map(|()| 4 * BYTES_PER_OCCURRENCE * hits.len() > len)
            }
            Engine::Parts { tiers, automata, empty: None }
                if automata.is_empty() && spacing < BYTES_PER_SKIPPED =>
            {
                let check = |hits: &mut Vec<Hit>| rules.check(text, hits);
                let mut tiers = TierLines::new(tiers, keys.context(), block, &check);
                if len >= SHORTEST_FOR_ROUNDS {
                    let skipped = tiers.in_rounds(block, terminator, &mut scratch.tiers, hits);
                    skipped.map(|skipped| skipped * BYTES_PER_SKIPPED > len)
                } else if find_byte(terminator, &block.padded[block.starts.clone()]).is_none() {
                    // The block lies within one line, so any one hit is enough.
                    tiers.any(block, &mut scratch.tiers, hits).map(|()| true)
                } else {
                    return false;
                }
            }
            _ => return false,
        };
        if was_faster.is_none() || was_faster == Some(false) && len >= SHORTEST_FOR_ROUNDS {
            self.in_full = Rest(BLOCKS_IN_FULL);
        }
        if was_faster.is_none() {
            hits.clear();
        }
        was_faster.is_some()
    }

    fn scan_by_table(&mut self, query: &Query, block: &Block, hits: &mut Vec<Hit>) -> bool {
        if self.without_table.lasts() {
            return false;
        }
        let may_pay = self.spacing.is_some_and(|spacing| spacing < BYTES_PER_SKIPPED)
            && matches!(query.keys.engine(), Engine::Parts { .. })
            && !query.rules.can_reject();
        let Some(table) = may_pay.then(|| query.keys.dense()).flatten() else { return false };
        let (read, len) = (table.scan_lines(block, query.rules.lines.terminator, hits), block.starts.len());
        let eighths = EIGHTHS_FOR_TABLE[usize::from(query.keys.engine().visits_every_byte())];
        let left = (self.table_saving + eighths * len / 8).checked_sub(read);
        self.table_saving = left.unwrap_or(0).min(MOST_TABLE_SAVING);
        if left.is_none() && len >= SHORTEST_FOR_ROUNDS {
            self.without_table = Rest(BLOCKS_WITHOUT_TABLE);
        }
        true
    }

    /// Takes note of a block that was scanned in full.
    pub(crate) fn observe(&mut self, block: &Block, hits: &[Hit]) {
        self.spacing = block.starts.len().checked_div(hits.len());
    }
}
