//! The Levenshtein automaton of a query, simulated in the bits of one word, as Wu and Manber do,
//! but only along the diagonal band.
//!
//! After `depth` characters of a key, only the query's prefixes of `depth - 3` to `depth + 3`
//! characters can be within three edits. Bit `8 * edits + 3 + shift` of a state says that the
//! prefix of `depth + shift` characters is `edits` edits away. So a query of any length costs the
//! same for each step, and there is no table to build.

use crate::dict::limits::MAX_DISTANCE;
use crate::unicode::{first_char, first_symbol, is_continuation, stray_symbol as stray};

/// Repeats a byte for each number of edits.
const EACH_ROW: u32 = 0x0101_0101;
/// Matches no character.
const NOTHING: u32 = u32::MAX;
/// A character that no query has.
const FOREIGN: u32 = u32::MAX - 1;

/// How far a key has been read.
#[derive(Clone, Copy)]
pub(super) struct State {
    bits: u32,
    /// The bits that will be set if the next character and the last turn out to be swapped.
    half_swapped: u32,
    depth: u32,
    /// The start of a character whose other bytes are still to come.
    pending: [u8; 4],
    pending_len: u8,
    /// Whether some prefix of what was read is within the distance of the whole query.
    pub prefix_matched: bool,
}

impl State {
    /// Whether no longer key can be within the distance.
    #[inline(always)]
    pub(super) fn is_dead(self) -> bool {
        self.bits == 0
    }
}

/// What a key can go on with from a state that has one edit left. Either its next character is one that the
/// query has nearby, or that character spends the edit, and then the rest must be an ending of the query.
pub(super) struct LastEdit<'a> {
    /// A bit for the first byte of each nearby character.
    expected: [u64; 4],
    endings: [&'a [u8]; 2 * MAX_DISTANCE + 1],
    endings_len: usize,
}

impl<'a> LastEdit<'a> {
    #[inline(always)]
    pub(super) fn expects(&self, byte: u8) -> bool {
        self.expected[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn endings(&self) -> &[&'a [u8]] {
        &self.endings[..self.endings_len]
    }
}

pub(super) struct Automaton<'a> {
    query: &'a [u8],
    is_valid_utf8: bool,
    /// The query's characters, with room for a window of eight at any depth.
    characters: Vec<u32>,
    /// Where each character starts in `query`, and then its end.
    offsets: Vec<usize>,
    /// The bits for the numbers of edits that are allowed.
    allowed: u32,
    /// Equal to `allowed` if a swap is one edit, and otherwise 0.
    allowed_swaps: u32,
}

impl<'a> Automaton<'a> {
    pub(super) fn new(query: &'a [u8], distance: usize, transpositions: bool) -> Self {
        debug_assert!(distance <= MAX_DISTANCE);
        let mut characters = Vec::with_capacity(MAX_DISTANCE + query.len() + 8);
        characters.extend([NOTHING; MAX_DISTANCE]);
        let mut offsets = Vec::with_capacity(query.len() + 1);
        offsets.push(0);
        let mut offset = 0;
        while let Some((symbol, len)) = first_symbol(&query[offset..]) {
            characters.push(symbol);
            offset += len;
            offsets.push(offset);
        }
        characters.extend([NOTHING; 8]);
        let allowed = u32::MAX >> (8 * (MAX_DISTANCE - distance));
        let allowed_swaps = if transpositions { allowed } else { 0 };
        Self {
            query,
            is_valid_utf8: str::from_utf8(query).is_ok(),
            characters,
            offsets,
            allowed,
            allowed_swaps,
        }
    }

    /// Whether the query ends in a stray byte, which more bytes might make part of a character.
    pub(super) fn ends_in_stray_byte(&self) -> bool {
        self.characters.iter().rfind(|&&character| character != NOTHING).is_some_and(|&last| last >= stray(0))
    }

    pub(super) fn start(&self) -> State {
        let blank = State {
            bits: 0,
            half_swapped: 0,
            depth: 0,
            pending: [0; 4],
            pending_len: 0,
            prefix_matched: false,
        };
        self.close(blank, 1 << MAX_DISTANCE)
    }

    /// Whether some prefix of `key` is within the distance of the query.
    pub(super) fn matches_prefix_of(&self, key: &[u8]) -> bool {
        let mut state = self.start();
        for &byte in key {
            if state.prefix_matched || state.is_dead() {
                break;
            }
            state = self.read(state, byte);
        }
        self.end(state).prefix_matched
    }

    /// Reads the next byte of a key.
    #[inline(always)]
    pub(super) fn read(&self, state: State, byte: u8) -> State {
        if byte.is_ascii() && state.pending_len == 0 {
            return self.step(state, byte.into());
        }
        self.read_multibyte(state, byte)
    }

    fn read_multibyte(&self, mut state: State, byte: u8) -> State {
        if !is_continuation(byte) {
            state = self.end(state);
        }
        state.pending[usize::from(state.pending_len)] = byte;
        state.pending_len += 1;
        let pending = &state.pending[..state.pending_len.into()];
        if pending.len() < pending[0].leading_ones().min(4) as usize {
            return state;
        }
        match first_char(pending) {
            Some(character) => self.step(State { pending_len: 0, ..state }, character.into()),
            None => self.end(state),
        }
    }

    /// Reads the end of a key, which makes the bytes of an unfinished character stray ones.
    #[inline(always)]
    pub(super) fn end(&self, state: State) -> State {
        let pending = &state.pending[..state.pending_len.into()];
        pending.iter().fold(State { pending_len: 0, ..state }, |state, &byte| self.step(state, stray(byte)))
    }

    #[inline(always)]
    fn step(&self, state: State, character: u32) -> State {
        let window = self.characters.get(state.depth as usize..).and_then(<[u32]>::first_chunk::<7>);
        let equal = window.map_or(0, |window| {
            window.iter().rfold(0, |equal, &expected| equal << 1 | u32::from(expected == character))
        });
        let kept = state.bits & (equal * EACH_ROW);
        let replaced = state.bits << 8;
        let inserted = state.bits << 7;
        let swapped = state.half_swapped & ((equal << 1) * EACH_ROW);
        let half_swapped = (state.bits & ((equal >> 1) * EACH_ROW)) << 8 & self.allowed_swaps;
        self.close(
            State { depth: state.depth + 1, half_swapped, ..state },
            kept | replaced | inserted | swapped,
        )
    }

    /// The epsilon closure: adds the states that deleting the query's next characters leads to, and drops
    /// those past the query's end.
    #[inline(always)]
    fn close(&self, state: State, mut bits: u32) -> State {
        bits |= bits << 9;
        bits |= bits << 18;
        let inside = ((1 << self.columns(state).min(7)) - 1) * EACH_ROW;
        let state = State { bits: bits & inside & self.allowed, ..state };
        State { prefix_matched: state.prefix_matched | self.distance(state).is_some(), ..state }
    }

    /// How many of a row's bits it takes to reach the whole query.
    #[inline(always)]
    fn columns(&self, state: State) -> usize {
        (self.offsets.len() + MAX_DISTANCE).saturating_sub(state.depth as usize)
    }

    /// The distance between the query and the characters that were read, if it is allowed.
    #[inline(always)]
    pub(super) fn distance(&self, state: State) -> Option<usize> {
        // Column 7 is always clear.
        let whole_query = state.bits >> self.columns(state).wrapping_sub(1).min(7) & EACH_ROW;
        (whole_query != 0).then(|| whole_query.trailing_zeros() as usize / 8)
    }

    /// `None` if `state` has more than one edit left, or if bytes alone cannot tell characters apart.
    #[inline(always)]
    pub(super) fn last_edit(&self, state: State) -> Option<LastEdit<'a>> {
        if state.pending_len > 0 || !self.is_valid_utf8 {
            return None;
        }
        let mut last_edit = LastEdit { expected: [0; 4], endings: [&[]; _], endings_len: 0 };
        for ending in self.exact_endings(self.step(state, FOREIGN))? {
            last_edit.endings[last_edit.endings_len] = ending;
            last_edit.endings_len += 1;
        }
        // A character matters if it continues a live prefix, begins a swap or completes one.
        let rows = state.bits | (state.bits & self.allowed_swaps >> 8) << 1 | state.half_swapped >> 1;
        let columns = rows.to_le_bytes().into_iter().fold(0, |columns, row| columns | row);
        for column in (0..7).filter(|column| columns >> column & 1 == 1) {
            let index = (state.depth as usize + column).wrapping_sub(MAX_DISTANCE);
            if let Some(&byte) = self.offsets.get(index).and_then(|&offset| self.query.get(offset)) {
                last_edit.expected[usize::from(byte / 64)] |= 1 << (byte % 64);
            }
        }
        Some(last_edit)
    }

    /// If every edit is spent, the only bytes that the key can go on with: suffixes of the query.
    #[inline(always)]
    pub(super) fn exact_endings(&self, state: State) -> Option<impl Iterator<Item = &'a [u8]>> {
        let mut bits = state.bits;
        let endings = std::iter::from_fn(move || {
            let column = (bits != 0).then(|| bits.trailing_zeros() as usize % 8)?;
            bits &= bits - 1;
            Some(&self.query[self.offsets[state.depth as usize + column - MAX_DISTANCE]..])
        });
        (state.pending_len == 0 && state.bits & self.allowed >> 8 | state.half_swapped == 0)
            .then_some(endings)
    }
}
