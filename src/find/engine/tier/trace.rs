//! What a tier behind the shuffle filter does on a small input, for `explain` to put into words.

use bytemuck::Zeroable;

use super::build;
use super::cost::Choice;
use super::scan::TierScratch;
use crate::find::engine::block::{Block, PAD};
use crate::find::engine::budget::Budget;
use crate::find::engine::context::Context;
use crate::find::engine::filter::runs::Alphabet;
use crate::find::engine::filter::shuffle::Shuffle;
use crate::find::patterns::Collector;
use crate::simd::Level;
use crate::{Error, Result};

/// Where one pattern went.
pub(crate) struct Filed {
    /// Where its window lies in it.
    pub offset: usize,
    /// Its group's bit.
    pub group: u8,
    /// The filter once it has joined: for each byte of a window, the tables for its low and its high half.
    pub tables: [[[u8; 16]; 2]; Shuffle::DEEPEST],
}

pub(crate) struct Trace {
    /// The length of every window.
    pub window: usize,
    pub filed: Vec<Filed>,
    /// The positions that passed the filter.
    pub candidates: Vec<usize>,
    /// Each occurrence, as its start and its pattern.
    pub hits: Vec<(usize, usize)>,
}

impl Trace {
    /// Builds and scans. The `patterns` are distinct, and none is empty.
    pub(crate) fn of(patterns: &[&[u8]], text: &[u8]) -> Result<Self> {
        let mut collector = Collector::default();
        patterns.iter().try_for_each(|pattern| collector.push(pattern))?;
        let (keys, ids) = (collector.finish(), Vec::from_iter(0..patterns.len() as u32));
        let window = patterns.iter().map(|pattern| pattern.len()).fold(Shuffle::DEEPEST, usize::min);
        let (mut tier, refused) = build::tier(&keys, &ids, window, Choice::Shuffle);
        if !refused.is_empty() {
            return Err(Error::limit("too many of the patterns share a window"));
        }
        // Another filter might be faster on this processor, but a lesson is the same everywhere.
        tier.local = None.into();

        let mut entries = tier.entries.to_vec();
        entries.sort_by_key(|entry| entry.id);
        let mut shuffle = Shuffle::zeroed();
        let filed = entries.iter().map(|entry| {
            let offset = entry.offset() as usize;
            let group = shuffle.add(&keys.get(entry.id)[offset..][..window]);
            Filed { offset, group, tables: shuffle.tables }
        });

        let padded = [text, &[0; PAD]].concat();
        let block = Block { padded: &padded, len: text.len(), starts: 0..text.len() };
        let context = Context { keys: &keys, alphabet: &Alphabet::default(), level: Level::best() };
        let (mut scratch, mut hits) = (TierScratch::default(), Vec::new());
        tier.scan(context, &block, &mut scratch, &mut hits, &mut Budget::unlimited());
        let passed = scratch.positions.before((text.len() + 1).saturating_sub(window));
        Ok(Self {
            window,
            filed: filed.collect(),
            candidates: passed.iter().map(|&at| at as usize).collect(),
            hits: hits.iter().map(|hit| (hit.start as usize, hit.id as usize)).collect(),
        })
    }
}
