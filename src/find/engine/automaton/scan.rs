//! Aho-Corasick on the reversed patterns, run from the end of a block to its start.
//!
//! The transitions are a double array (Aoe), with one byte of check for each state.
//!
//! Run backwards, the state at a position names the longest pattern that *starts* there. Leftmost
//! matches then need no second look at any byte, and overlapping ones come out ordered by start.

use std::hint::select_unpredictable;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::find::engine::block::{Block, Hit};
use crate::find::engine::budget::Budget;
use crate::simd::find_byte;
use crate::store::{Array, prefetch};

/// The stretches of a block that are scanned side by side, so that their cache misses overlap. With a
/// power of two, they would all fall in the same set of the cache.
const LANES: usize = 17;

/// A state of the double array. Its child for a byte, if any, is at `base + byte`. No two states
/// with children share a base, so the byte that a state was entered by tells whose child it is.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct State {
    pub base: u32,
    pub fail: u32,
    /// The low [`State::LABEL_BITS`] bits are that byte plus one; the others, the longest output.
    pub tail: u32,
}

impl State {
    pub(crate) const LABEL_BITS: u32 = 9;

    #[inline(always)]
    pub(crate) fn has_label(self, byte: u8) -> bool {
        self.tail & ((1 << Self::LABEL_BITS) - 1) == u32::from(byte) + 1
    }

    #[inline(always)]
    pub(crate) fn output(self) -> u32 {
        self.tail >> Self::LABEL_BITS
    }
}

/// A pattern. Outputs are numbered from 1 by length, and 0 means none.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Output {
    pub id: u32,
    /// The low [`Output::LEN_BITS`] bits are the length; the others count the chain that starts here.
    lengths: u32,
    /// The longest output that is a proper prefix of this one.
    pub shorter: u32,
}

impl Output {
    const LEN_BITS: u32 = 27;
    /// A chain is counted up to this.
    pub(crate) const LONG_CHAIN: u32 = u32::MAX >> Self::LEN_BITS;

    pub(crate) fn new(id: u32, len: u32, shorter: u32, chain: u32) -> Self {
        Self { id, lengths: chain.min(Self::LONG_CHAIN) << Self::LEN_BITS | len, shorter }
    }

    #[inline(always)]
    pub(crate) fn len(self) -> u32 {
        self.lengths & ((1 << Self::LEN_BITS) - 1)
    }

    #[inline(always)]
    pub(crate) fn chain(self) -> u32 {
        self.lengths >> Self::LEN_BITS
    }
}

/// Neither array is empty. The root is state 0.
pub(crate) struct Automaton {
    pub states: Array<State>,
    pub outputs: Array<Output>,
    /// The longest [`Output::chain`].
    pub deepest_chain: u32,
    /// For each byte: all ones if some pattern holds it, else 0. A byte that none holds leads to the root.
    pub known: [u32; 256],
    /// The set's last pattern.
    pub last_id: u32,
}

/// One stretch of a scan: the bytes before `at` are yet to be read.
#[derive(Clone, Copy)]
struct Lane {
    state: u32,
    at: u32,
}

/// What a scan's inner loop reads.
#[derive(Clone, Copy)]
struct LaneScan<'a> {
    states: &'a [State],
    text: &'a [u8],
    known: &'a [u32; 256],
    root_output: u32,
}

impl LaneScan<'_> {
    /// Takes one edge or one failure link, without a branch, and asks for what the next step reads.
    /// It writes the output for the byte before `lane.at`, which is final if the lane has moved.
    #[inline(always)]
    fn step(self, lane: &mut Lane, longest: &mut [u32]) {
        let (last, at) = (self.states.len() - 1, lane.at as usize - 1);
        let (state, byte) = (self.states[last.min(lane.state as usize)], self.text[at]);
        let next = state.base.wrapping_add(byte.into());
        let child = self.states[last.min(next as usize)];
        let taken = child.has_label(byte);
        let known = self.known[usize::from(byte)];
        lane.at -= u32::from(taken | (lane.state & known == 0));
        lane.state = select_unpredictable(taken, next, state.fail & known);
        longest[at] = select_unpredictable(taken, child.output(), self.root_output);
        let after = child.base.wrapping_add(self.text[at.saturating_sub(1)].into());
        prefetch(self.states, select_unpredictable(taken, after, state.fail) as usize);
    }

    /// Runs `lane` down to `stop`.
    fn run(self, mut lane: Lane, stop: usize, longest: &mut [u32]) {
        // Every failure link undoes an edge. Only a damaged file needs more steps than this.
        for _ in 0..2 * self.text.len() {
            if lane.at as usize <= stop {
                break;
            }
            self.step(&mut lane, longest);
        }
    }

    /// Each lane starts `depth` bytes after its stretch, to be in the right state on entering it.
    /// What it writes there is overwritten by the next lane, which arrives much later.
    fn interleaved(self, range: Range<usize>, depth: usize, longest: &mut [u32]) {
        debug_assert!(range.end <= self.text.len());
        let edge = |lane: usize| range.start + range.len() * lane / LANES;
        let stops: [usize; LANES] = std::array::from_fn(edge);
        let mut lanes: [Lane; LANES] = std::array::from_fn(|lane| Lane {
            state: 0,
            at: self.text.len().min(edge(lane + 1) + depth) as u32,
        });
        let longest = &mut longest[..self.text.len()];
        assert!(!self.states.is_empty());
        let mut steps_left = 2 * range.len();
        loop {
            // No lane can pass its stop within this many steps.
            let steps = lanes
                .iter()
                .zip(stops)
                .map(|(lane, stop)| lane.at as usize - stop)
                .min()
                .unwrap_or(0)
                .min(steps_left);
            if steps == 0 {
                break;
            }
            steps_left -= steps;
            for _ in 0..steps {
                lanes.iter_mut().for_each(|lane| self.step(lane, longest));
            }
        }
        lanes.into_iter().zip(stops).for_each(|(lane, stop)| self.run(lane, stop, longest));
    }
}

impl Automaton {
    /// Output `index`. Even in a damaged file it names a pattern of the set.
    #[inline(always)]
    pub(crate) fn output(&self, index: u32) -> Output {
        let output = self.outputs.get(index as usize).copied().unwrap_or_default();
        Output { id: output.id.min(self.last_id), ..output }
    }

    /// The next output in the chain of `index`. It has a lower number, even in a damaged file.
    #[inline(always)]
    pub(crate) fn shorter(&self, index: u32) -> u32 {
        self.output(index).shorter.min(index.saturating_sub(1))
    }

    /// The length of the longest pattern.
    fn depth(&self) -> usize {
        self.outputs[self.outputs.len() - 1].len() as usize
    }

    /// A scan of the text that matters to the starts before `end`.
    fn prepare<'a>(&'a self, block: &Block<'a>, end: usize, longest: &mut Vec<u32>) -> LaneScan<'a> {
        let text = &block.padded[..block.len.min(end + self.depth())];
        let root_output = self.states[0].output();
        longest.resize(longest.len().max(text.len() + 1), 0);
        longest[text.len()] = root_output;
        LaneScan { states: &self.states, text, known: &self.known, root_output }
    }

    /// Appends, for each line of the block, the last occurrence that `accept` makes of a start and
    /// its longest output. No occurrence may span lines. Returns the bytes that it had to read.
    pub(crate) fn scan_line_ends(
        &self,
        block: &Block,
        terminator: u8,
        longest: &mut Vec<u32>,
        hits: &mut Vec<Hit>,
        accept: impl Fn(u32, u32) -> Option<Hit>,
    ) -> usize {
        let scan = self.prepare(block, block.starts.end, longest);
        let (mut start, mut read) = (block.starts.start, 0);
        while start < block.starts.end {
            let end = find_byte(terminator, &scan.text[start..]).map_or(scan.text.len(), |at| start + at);
            let (mut lane, mut found) = (Lane { state: 0, at: end as u32 }, None);
            longest[end] = scan.root_output;
            // As in `LaneScan::run`, the bound matters only in a damaged file.
            for _ in 0..=2 * (end - start) {
                let at = lane.at as usize;
                found = (at < block.starts.end).then(|| accept(lane.at, longest[at])).flatten();
                if found.is_some() || at == start {
                    break;
                }
                scan.step(&mut lane, longest);
            }
            hits.extend(found);
            read += end - lane.at as usize;
            start = end + 1;
        }
        read
    }

    /// Sets `longest[start]` to the longest output at each start of the block.
    pub(crate) fn scan(&self, block: &Block, longest: &mut Vec<u32>) {
        let range = block.starts.start..block.starts.end.min(block.len);
        let (scan, depth) = (self.prepare(block, range.end, longest), self.depth());
        let text = scan.text;
        // A lane leaves its neighbour's stretch within `2 * depth` steps.
        if range.len() >= LANES * (2 * depth + 16) {
            scan.interleaved(range, depth, longest);
        } else {
            scan.run(Lane { state: 0, at: text.len() as u32 }, range.start, longest);
        }
    }

    /// Appends every occurrence in the block, in order. `None` past the budget.
    pub(crate) fn scan_all(
        &self,
        block: &Block,
        longest: &mut Vec<u32>,
        hits: &mut Vec<Hit>,
        budget: &mut Budget,
    ) -> Option<()> {
        self.scan(block, longest);
        for start in block.starts.clone().filter(|&start| longest[start] != 0) {
            let (before, mut index) = (hits.len(), longest[start]);
            while index != 0 {
                let (id, len) = (self.output(index).id, self.output(index).len());
                hits.extend((start + len as usize <= block.len).then_some(Hit {
                    start: start as u32,
                    len,
                    id,
                }));
                index = self.shorter(index);
            }
            hits[before..].reverse();
            budget.admits(hits)?;
        }
        Some(())
    }

    pub(crate) fn describe(&self) -> String {
        format!("Aho-Corasick [{} patterns, {} states]", self.outputs.len() - 1, self.states.len())
    }
}
