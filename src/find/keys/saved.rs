//! The sections of a list of patterns, their keys and their engine. They make up a set in format version 1.

use bytemuck::{Pod, Zeroable};

use super::index::KeyIndex;
use crate::Result;
use crate::find::engine::{Algorithm, Automaton, Bloom, Engine, ExactTable, Filter, Grams, Single, Tier};
use crate::find::patterns::{LONGEST_PATTERN, Patterns};
use crate::find::rule::KeyInfo;
use crate::find::sections::{SectionReader, SectionWriter};
use crate::store::Array;

/// Stands for no key.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Head {
    seed: u64,
    keys: KeyInfo,
    /// 0: tiers and automata; 1: one key; 2: one automaton.
    engine: u32,
    /// The one key, or the empty key beside the tiers.
    key: u32,
    tiers: u32,
    automata: u32,
    reserved: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct TierHead {
    window: u32,
    furthest: u32,
    /// 0 for the shuffle filter.
    gram: u32,
    stride: u32,
}

impl KeyIndex {
    /// Writes the index and the `patterns` that its keys were made from. Returns each tier's skips, which
    /// came with a later format version, and so are for the caller to write.
    pub(crate) fn write(
        &self,
        patterns: &Patterns,
        info: KeyInfo,
        out: &mut SectionWriter,
    ) -> Result<Vec<Array<u32>>> {
        let planned;
        let engine = match self.algorithm {
            _ if out.file.is_none() => self.engine.get(),
            Algorithm::Auto => Some(self.engine()),
            _ => {
                planned = Engine::build(&self.keys, &mut self.distinct(), Algorithm::Auto, self.level);
                Some(&planned)
            }
        };
        let (engine, key, tiers, automata): (_, _, &[Tier], &[Automaton]) = match engine {
            Some(Engine::Parts { tiers, automata, empty }) => (0, empty.unwrap_or(NONE), tiers, automata),
            Some(Engine::Single(single)) => (1, single.id, &[], &[]),
            Some(Engine::Automaton(automaton)) => (2, NONE, &[], std::slice::from_ref(automaton)),
            Some(Engine::Classic(..)) | None => (0, NONE, &[], &[]),
        };
        let mut head = Head { seed: self.exact.seed, keys: info, engine, key, ..Head::zeroed() };
        head.tiers = tiers.len() as u32;
        head.automata = automata.len() as u32;
        out.value(head)?;
        out.patterns(patterns)?;
        out.array(unless_shared(&self.keys.bytes, &patterns.bytes))?;
        out.array(unless_shared(&self.keys.offsets, &patterns.offsets))?;
        out.array(&self.exact.slots)?;
        tiers.iter().try_for_each(|tier| write_tier(tier, out))?;
        for automaton in automata {
            out.value(automaton.known)?;
            out.value(automaton.deepest_chain)?;
            out.array(&automaton.states)?;
            out.array(&automaton.outputs)?;
        }
        Ok(tiers.iter().map(|tier| tier.skips.clone()).collect())
    }

    /// Reads what [`write`](Self::write) wrote, and checks what the engines take for granted.
    pub(crate) fn read(file: &mut SectionReader) -> Result<(Patterns, Self, KeyInfo)> {
        let head: Head = file.value()?;
        let patterns = file.patterns()?;
        let keys = Patterns {
            bytes: or_shared(file.array()?, &patterns.bytes),
            offsets: or_shared(file.array()?, &patterns.offsets),
        };
        let exact = ExactTable { slots: file.array()?, seed: head.seed };
        let count = keys.len();
        file.require((patterns.len()..u32::MAX as usize).contains(&count))?;
        file.require(head.keys.longest as usize <= LONGEST_PATTERN)?;
        file.require(head.key == NONE || (head.key as usize) < count)?;

        let tiers = (0..head.tiers).map(|_| read_tier(file)).collect::<Result<_>>()?;
        let mut automata: Vec<_> =
            (0..head.automata).map(|_| read_automaton(file, count)).collect::<Result<_>>()?;
        let engine = match head.engine {
            0 => Some(Engine::Parts { tiers, automata, empty: (head.key != NONE).then_some(head.key) }),
            1 => Some(Engine::Single(Single::new(head.key))),
            2 => automata.pop().map(Engine::Automaton),
            _ => None,
        };
        let mut index = Self::new(keys, exact, Algorithm::Auto);
        index.engine = engine.ok_or_else(|| file.saved.damaged("its engine is unknown"))?.into();
        Ok((patterns, index, head.keys))
    }

    /// Reads a section of skips for each tier.
    pub(crate) fn read_skips(&mut self, file: &mut SectionReader) -> Result<()> {
        let Some(Engine::Parts { tiers, .. }) = self.engine.get_mut() else { return Ok(()) };
        tiers.iter_mut().try_for_each(|tier| file.array().map(|skips| tier.skips = skips))
    }
}

/// Keys that are the very array of the patterns are written as an empty section.
fn unless_shared<'a, T>(keys: &'a [T], patterns: &[T]) -> &'a [T] {
    if std::ptr::eq(keys, patterns) { &[] } else { keys }
}

fn or_shared<T: Pod>(keys: Array<T>, patterns: &Array<T>) -> Array<T> {
    if keys.is_empty() { patterns.clone() } else { keys }
}

fn write_tier(tier: &Tier, out: &mut SectionWriter) -> Result<()> {
    let head = TierHead { window: tier.window as u32, furthest: tier.furthest as u32, gram: 0, stride: 1 };
    match &tier.filter {
        Filter::Shuffle(shuffle) => {
            out.value(head)?;
            out.value(*shuffle)?;
        }
        Filter::Grams(grams) => {
            out.value(TierHead { gram: grams.len as u32, stride: grams.stride as u32, ..head })?;
            out.array(&grams.bloom.words)?;
        }
    }
    out.array(&tier.bloom.words)?;
    out.array(&tier.buckets)?;
    out.array(&tier.entries)
}

fn read_tier(file: &mut SectionReader) -> Result<Tier> {
    let head: TierHead = file.value()?;
    let [window, furthest, len, stride] =
        [head.window, head.furthest, head.gram, head.stride].map(|field| field as usize);
    file.require((1..=Tier::LONGEST_WINDOW).contains(&window) && furthest <= LONGEST_PATTERN)?;
    file.require(len <= Grams::LONGEST && (1..=Grams::WIDEST_STRIDE).contains(&stride))?;
    let filter = match len {
        0 => Filter::Shuffle(file.value()?),
        _ => Filter::Grams(Grams { bloom: Bloom::read(file)?, len, stride }),
    };
    let tier = Tier {
        filter,
        local: Default::default(),
        window,
        furthest,
        bloom: Bloom::read(file)?,
        buckets: file.array()?,
        entries: file.array()?,
        skips: Vec::new().into(),
    };
    file.require(tier.buckets.len() >= 2).map(|()| tier)
}

fn read_automaton(file: &mut SectionReader, keys: usize) -> Result<Automaton> {
    let automaton = Automaton {
        known: file.value()?,
        deepest_chain: file.value()?,
        states: file.array()?,
        outputs: file.array()?,
        last_id: (keys as u32).wrapping_sub(1),
    };
    file.require(!automaton.states.is_empty() && !automaton.outputs.is_empty() && keys > 0)
        .map(|()| automaton)
}

impl Bloom {
    pub(crate) fn read(file: &mut SectionReader) -> Result<Self> {
        let words: Array<u32> = file.array()?;
        file.require(words.len().is_power_of_two() && (2..=1 << 31).contains(&words.len()))?;
        Ok(Self { words })
    }
}
