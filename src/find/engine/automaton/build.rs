//! Building the automaton: the trie of the reversed patterns, level by level, straight into a
//! double array.

use super::scan::{Automaton, Output, State};
use crate::classic::aho_corasick::{Links, step};
use crate::find::patterns::Patterns;
use crate::store::Growing;
use crate::store::{Buffer, Room, prefetch};

/// The most patterns whose outputs a state has bits for.
const MOST_OUTPUTS: usize = (1 << (32 - State::LABEL_BITS)) - 1;
/// The most pattern bytes in one automaton. With `MOST_OUTPUTS`, it keeps states to 32 bits.
const MOST_BYTES: usize = 1 << 29;
/// The search for a free base starts this far before the end of the array. That bounds its time,
/// and leaves earlier gaps unused. It is the 256 slots of one state's children and six words more.
const SEARCH: usize = 640;

/// Automata for the distinct patterns `ids`: one, unless they are very many.
pub(crate) fn automata(keys: &Patterns, mut ids: &[u32]) -> Vec<Automaton> {
    let mut automata = Vec::new();
    while !ids.is_empty() {
        let mut bytes = 0;
        let fitting = ids.iter().take(MOST_OUTPUTS).take_while(|&&id| {
            let fits = bytes < MOST_BYTES;
            bytes += keys.get(id).len();
            fits
        });
        let (part, rest) = ids.split_at(fitting.count());
        automata.extend(automaton(keys, &mut Buffer::copy_of(part), usize::MAX));
        ids = rest;
    }
    automata
}

/// The automaton of the distinct patterns `ids`, which it reorders, unless it needs more than
/// `most_states`.
pub(crate) fn automaton(keys: &Patterns, ids: &mut [u32], most_states: usize) -> Option<Automaton> {
    if ids.len() > MOST_OUTPUTS {
        return None;
    }
    let bytes: usize = ids.iter().map(|&id| keys.get(id).len()).sum();
    let mut array = DoubleArray::new(bytes.min(most_states), ids.len());
    let empty = ids.iter().position(|&id| keys.get(id).is_empty());
    if let Some(at) = empty {
        array.states[0].tail = array.add_output(ids[at], 0, 0) << State::LABEL_BITS;
        ids.swap(0, at);
    }

    // The states that wait for their children, each with the range of `ids` that go on below it.
    // Each level has arrays of its own, since the levels narrow as the automaton grows.
    let mut level = Growing::<[u32; 3]>::with_capacity(1);
    level.extend(&[[0, empty.is_some().into(), ids.len() as u32]]);
    let (mut labels, mut known) = (Vec::new(), [0; 256]);
    for depth in 1.. {
        let sizes = level.iter().map(|&[_, start, end]| (end - start) as usize);
        let Some(largest) = sizes.clone().max() else { break };
        let mut below = Growing::with_capacity(sizes.map(|size| size.min(256)).sum());
        let mut scratch = Buffer::<u64>::zeroed(largest);
        for (index, &[parent, mut start, end]) in level.iter().enumerate() {
            // Deep in the trie each state has a pattern or two, and every read for it misses the cache.
            if let (Some(far), Some(near)) = (level.get(index + 24), level.get(index + 12)) {
                keys.view().prefetch_offset(ids[far[1] as usize]);
                keys.view().prefetch_bytes(ids[near[1] as usize]);
                prefetch(&array.states, far[0] as usize);
                prefetch(&array.states, array.states[near[0] as usize].fail as usize);
            }
            let group = &mut ids[start as usize..end as usize];
            // By the byte at this depth; of one byte's patterns, the one that ends here is first.
            let sorted = &mut scratch[..group.len()];
            for (entry, &id) in sorted.iter_mut().zip(&*group) {
                let key = keys.get(id);
                *entry = u64::from(key[key.len() - depth]) << 33
                    | u64::from(key.len() > depth) << 32
                    | u64::from(id);
            }
            sorted.sort_unstable();
            group.iter_mut().zip(&*sorted).for_each(|(id, &entry)| *id = entry as u32);

            let children = || sorted.chunk_by(|left, right| left >> 33 == right >> 33);
            labels.clear();
            labels.extend(children().map(|child| (child[0] >> 33) as u8));
            let base = array.place(parent, &labels);
            for (child, &label) in children().zip(&labels) {
                let ended = (child[0] >> 32 & 1 == 0).then_some(child[0] as u32);
                known[usize::from(label)] = u32::MAX;
                array.add_child(parent, label, ended, depth);
                let first = start + u32::from(ended.is_some());
                start += child.len() as u32;
                if first < start {
                    below.extend(&[[base + u32::from(label), first, start]]);
                }
            }
            if array.states.len() > most_states {
                return None;
            }
        }
        level = below;
    }
    let deepest_chain = array.outputs.iter().map(|output| output.chain()).max().unwrap_or(0);
    let (states, outputs) = (array.states.finish(), array.outputs.finish());
    Some(Automaton { states, outputs, deepest_chain, known, last_id: keys.len() as u32 - 1 })
}

/// A growing set of numbers.
#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    fn insert(&mut self, number: usize) {
        if number / 64 >= self.0.len() {
            self.0.make_room(number / 64 + 1 - self.0.len());
            self.0.resize(number / 64 + 1, 0);
        }
        self.0[number / 64] |= 1 << (number % 64);
    }

    /// Which of the 64 numbers from `first` on are in the set.
    #[inline]
    fn from(&self, first: usize) -> u64 {
        let word = |index: usize| u128::from(self.0.get(index).copied().unwrap_or(0));
        ((word(first / 64 + 1) << 64 | word(first / 64)) >> (first % 64)) as u64
    }
}

struct DoubleArray {
    states: Growing<State>,
    outputs: Growing<Output>,
    used_states: Bits,
    used_bases: Bits,
}

impl DoubleArray {
    fn new(states: usize, outputs: usize) -> Self {
        let (states, outputs) =
            (Growing::with_capacity(states + 2 * SEARCH), Growing::with_capacity(outputs + 1));
        let (used_states, used_bases) = Default::default();
        let mut array = Self { states, outputs, used_states, used_bases };
        // The root, and a slot for each byte after it.
        array.states.grow_to(257);
        array.outputs.grow_to(1);
        array.used_states.insert(0);
        // States without children keep base 0, so no child may be placed from it.
        array.used_bases.insert(0);
        array
    }

    /// Gives `parent` the first base at which all `labels` find room, trying 64 bases at once.
    fn place(&mut self, parent: u32, labels: &[u8]) -> u32 {
        debug_assert!(labels.is_sorted());
        let mut first = self.states.len().saturating_sub(SEARCH);
        let base = loop {
            let mut taken = self.used_bases.from(first);
            for &label in labels {
                if taken == u64::MAX {
                    break;
                }
                taken |= self.used_states.from(first + usize::from(label));
            }
            if taken != u64::MAX {
                break first + taken.trailing_ones() as usize;
            }
            first += 64;
        };
        self.used_bases.insert(base);
        labels.iter().for_each(|&label| self.used_states.insert(base + usize::from(label)));
        // Every byte must lead to a state of the array, be it an unused one.
        self.states.grow_to(base + 256);
        self.states[parent as usize].base = base as u32;
        base as u32
    }

    /// Fills in a placed child, at which the pattern `ended` ends. Its failure link leads to a
    /// level that is complete.
    fn add_child(&mut self, parent: u32, label: u8, ended: Option<u32>, depth: usize) {
        let State { base, fail, .. } = self.states[parent as usize];
        let fail = if parent == 0 { 0 } else { step(self, fail, label, &mut ()) };
        let inherited = self.states[fail as usize].output();
        let output = ended.map_or(inherited, |id| self.add_output(id, depth, inherited));
        let tail = output << State::LABEL_BITS | (u32::from(label) + 1);
        self.states[base as usize + usize::from(label)] = State { base: 0, fail, tail };
    }

    fn add_output(&mut self, id: u32, len: usize, shorter: u32) -> u32 {
        let chain = self.outputs[shorter as usize].chain() + 1;
        self.outputs.extend(&[Output::new(id, len as u32, shorter, chain)]);
        self.outputs.len() as u32 - 1
    }
}

impl Links for DoubleArray {
    type Symbol = u8;

    #[inline]
    fn child(&self, state: u32, byte: u8) -> Option<u32> {
        let child = self.states[state as usize].base + u32::from(byte);
        self.states[child as usize].has_label(byte).then_some(child)
    }

    #[inline]
    fn fail(&self, state: u32) -> u32 {
        self.states[state as usize].fail
    }
}
