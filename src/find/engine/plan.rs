//! The planner: shares the patterns out among engines by their length, at the least estimated cost.
//!
//! Costs are rough processor cycles for a byte of text that looks like the patterns.

use std::borrow::Cow;

use super::permute::Size;
use super::{Bloom, Engine, Grams, Shuffle, Single, Tier, packing, placing};
use crate::find::patterns::Patterns;
use crate::simd::Level;

/// Patterns of this length and longer count as one length.
const LONG: usize = 32;
/// The most patterns that the shuffle filter is tried for.
const MOST_SHUFFLED: usize = 96;
/// The most for the permute filter.
const MOST_PERMUTED: usize = 2000;
/// The times that patterns which found no room get a tier with a longer window.
const SPILLS: usize = 3;
/// An automaton of more pattern bytes than this takes too long to build.
const MOST_AUTOMATON_BYTES: usize = 12 << 20;

/// The filter in front of a tier.
#[derive(Clone, Copy, Debug)]
pub(in crate::find) enum Choice {
    Shuffle,
    Grams { len: usize, stride: usize },
}

/// Up to 1024 of `ids`, spread over all of them.
pub(super) fn sample(ids: &[u32]) -> impl ExactSizeIterator<Item = u32> + Clone {
    let count = ids.len().min(1024);
    // The offset within each stretch varies, or a list with a period would show one face only.
    (0..count).map(move |index| ids[index * ids.len() / count + index * index % (ids.len() / count)])
}

/// What the costs depend on.
struct Model {
    /// The bits of information in a byte.
    entropy: f64,
    level: Level,
}

impl Model {
    fn new(keys: &Patterns, ids: &[u32], level: Level) -> Self {
        let mut counts = [0.0f64; 256];
        sample(ids)
            .flat_map(|id| keys.get(id).iter().take(256))
            .for_each(|&byte| counts[usize::from(byte)] += 1.0);
        // The chance that two bytes are equal. A small sample is pulled towards that of prose.
        let (total, pairs) = counts
            .iter()
            .fold((0.0, 0.0), |(total, pairs), count| (total + count, pairs + count * (count - 1.0)));
        let equal = (pairs + 25.0) / (total * (total - 1.0) + 400.0);
        // Neighbouring bytes are not independent.
        Self { entropy: (-0.85 * equal.log2()).clamp(1.0, 6.0), level }
    }

    /// How many of `count` strings of `len` bytes are expected at one position.
    fn expected(&self, count: usize, len: usize) -> f64 {
        count as f64 * (-self.entropy * len as f64).exp2()
    }

    /// The cost of probing a Bloom filter of `keys` keys.
    fn probe(keys: usize) -> f64 {
        match 4 * Bloom::words_for(keys) {
            ..=0x8000 => 1.8,
            0x8001..=0x8_0000 => 2.1,
            0x8_0001..=0x20_0000 => 2.8,
            0x20_0001..=0x40_0000 => 3.8,
            0x40_0001..=0x80_0000 => 7.0,
            _ => 16.0,
        }
    }

    /// The best filter to save for `count` patterns with windows of `window` bytes, and the tier's cost.
    fn tier(&self, count: usize, window: usize) -> (f64, Choice) {
        let (cost, choice) = self.filter(count, window);
        let cost = self.permute(count, window).map_or(cost, |(permuting, _)| permuting.min(cost));
        (cost + 0.05 + 20.0 * self.expected(count, window), choice)
    }

    /// The best permute filter, if there is any, and its cost.
    fn permute(&self, count: usize, window: usize) -> Option<(f64, Size)> {
        // It takes bytes that differ in their top bit for equal, which one byte cannot make up for.
        if !may_permute(self.level, count) || window == 1 {
            return None;
        }
        let cost = |size: Size| {
            let passing = size.false_alarms(count) + self.expected(count, size.depth(window));
            // A rare candidate costs a mispredicted branch as well.
            let candidates = 10.0 * passing.min(1.0) + 35.0 * passing.min(0.01);
            (0.04 * (1 + size.layers) as f64 + 0.07 * size.rounds as f64 + candidates, size)
        };
        let least = |left: &(f64, Size), right: &(f64, Size)| left.0.total_cmp(&right.0);
        // Rounds and layers hardly bear on each other, so they are chosen in turn.
        let (_, size) =
            (1..=Size::MOST.rounds).map(|rounds| cost(Size { layers: 4, rounds })).min_by(least)?;
        (1..=Size::MOST.layers).map(|layers| cost(Size { layers, ..size })).min_by(least)
    }

    /// The best of the filters that any processor has, and its cost.
    fn filter(&self, count: usize, window: usize) -> (f64, Choice) {
        let thinning = 2.5 + Self::probe(count);
        let mut best = (f64::MAX, Choice::Shuffle);
        if count <= MOST_SHUFFLED {
            let depth = window.min(Shuffle::DEEPEST);
            let per_byte = match self.level {
                Level::Portable => 1.5,
                level if level.looks_up() => 0.035,
                _ => 0.07,
            };
            let allowed = ((count as f64 / 8.0).max(1.0).powf(1.15) * (-self.entropy).exp2()).min(1.0);
            let passing = (count.min(8) as f64 * allowed.powi(depth as i32)).min(1.0);
            best.0 = per_byte * depth as f64 + passing * (8.0 + thinning);
        }
        for len in 1..=window.min(Grams::LONGEST) {
            for stride in 1..=(window - len + 1).min(Grams::WIDEST_STRIDE) {
                let grams = count * stride;
                let passing = Bloom::false_alarms(grams) + 0.6 * (1.0 - (-self.expected(grams, len)).exp());
                let probe = Self::probe(grams) + 0.15 * len.div_ceil(4) as f64;
                let cost = (probe + passing * 6.0) / stride as f64 + passing * thinning;
                if cost < best.0 {
                    best = (cost, Choice::Grams { len, stride });
                }
            }
        }
        best
    }

    /// The least window that the filter needs and that tells the patterns apart. It leaves the
    /// most room to avoid what they have in common.
    fn narrowed(&self, count: usize, window: usize, choice: Choice) -> usize {
        let seen = if let Choice::Grams { len, stride } = choice { len + stride - 1 } else { 0 };
        (seen.max(16)..window).find(|&len| self.expected(count, len) < 1e-4).unwrap_or(window)
    }

    fn automaton(bytes: usize) -> f64 {
        match bytes {
            ..=0x1_0000 => 9.0,
            0x1_0001..=MOST_AUTOMATON_BYTES => 16.0,
            _ => f64::INFINITY,
        }
    }
}

fn may_permute(level: Level, count: usize) -> bool {
    level.looks_up() && count <= MOST_PERMUTED
}

/// The size of the permute filter that is faster than the tier's own, if there is one.
pub(super) fn permute_size(keys: &Patterns, tier: &Tier, level: Level) -> Option<Size> {
    let count = tier.entries.len();
    if !may_permute(level, count) {
        return None;
    }
    let model = Model::new(keys, &tier.entries.iter().map(|entry| entry.id).collect::<Vec<_>>(), level);
    let (cost, size) = model.permute(count, tier.window)?;
    (cost < model.filter(count, tier.window.min(LONG)).0).then_some(size)
}

/// The patterns of one length.
#[derive(Clone, Copy, Default)]
struct Class {
    count: usize,
    bytes: usize,
}

/// The patterns below `automaton_below` bytes go to an automaton; each tier takes those from its
/// window up to the next tier's.
struct Plan {
    automaton_below: usize,
    tiers: Vec<(usize, Choice)>,
}

fn plan(model: &Model, classes: &[Class; LONG + 1], with_automaton: bool) -> Plan {
    // `best[len]`: the cheapest tiers for all patterns of `len` bytes or more.
    let mut best = vec![(0.0, Vec::new()); LONG + 2];
    for window in (1..=LONG).rev() {
        best[window] =
            if classes[window].count == 0 { best[window + 1].clone() } else { (f64::MAX, Vec::new()) };
        let mut count = 0;
        for last in (window..=LONG).filter(|&last| classes[window].count > 0 && classes[last].count > 0) {
            count += classes[last].count;
            let (cost, choice) = model.tier(count, window);
            if cost + best[last + 1].0 < best[window].0 {
                best[window] =
                    (cost + best[last + 1].0, [&[(window, choice)], &best[last + 1].1[..]].concat());
            }
        }
    }
    let cost = |below: usize| {
        let bytes = classes[..below].iter().map(|class| class.bytes).sum();
        // Beside tiers, an automaton has to list every occurrence for them all to be merged.
        let merging = if best[below].1.is_empty() { 0.0 } else { 12.0 };
        best[below].0 + if below == 1 { 0.0 } else { Model::automaton(bytes) + merging }
    };
    let splits = 1..=if with_automaton { LONG + 1 } else { 1 };
    let automaton_below = splits.min_by(|&left, &right| cost(left).total_cmp(&cost(right))).unwrap_or(1);
    Plan { automaton_below, tiers: std::mem::take(&mut best[automaton_below].1) }
}

/// The engine for the distinct patterns `ids`.
pub(super) fn engine(keys: &Patterns, ids: &mut [u32], level: Level) -> Engine {
    let class_of = |id: u32| keys.get(id).len().min(LONG);
    if let [id] = *ids
        && class_of(id) > 0
    {
        return Engine::Single(Single::new(id));
    }
    let mut classes = [Class::default(); LONG + 1];
    for &id in &*ids {
        let class = &mut classes[class_of(id)];
        class.count += 1;
        class.bytes += keys.get(id).len();
    }
    let model = Model::new(keys, ids, level);
    let (mut chosen, mut automata) = (plan(&model, &classes, true), Vec::new());
    if chosen.automaton_below > 1 {
        // Patterns that share little make an automaton many times their size.
        let most_states = keys.joined().len() / 5 + (1 << 20);
        if chosen.tiers.is_empty() {
            if let Some(automaton) = packing::automaton(keys, ids, most_states) {
                return Engine::Automaton(automaton);
            }
            ids.sort_unstable();
        } else {
            let short = ids.iter().copied().filter(|&id| (1..chosen.automaton_below).contains(&class_of(id)));
            automata.extend(packing::automaton(keys, &mut short.collect::<Vec<_>>(), most_states));
        }
        if automata.is_empty() {
            chosen = plan(&model, &classes, false);
        }
    }

    let ids = &*ids;
    let among = |lengths: std::ops::Range<usize>| match classes[lengths.clone()]
        .iter()
        .map(|class| class.count)
        .sum::<usize>()
    {
        0 => Cow::Borrowed(&[][..]),
        count if count == ids.len() => Cow::Borrowed(ids),
        _ => ids.iter().copied().filter(|&id| lengths.contains(&class_of(id))).collect(),
    };
    let (mut tiers, mut crowded) = (Vec::new(), Vec::new());
    for (index, &(window, choice)) in chosen.tiers.iter().enumerate() {
        let end = chosen.tiers.get(index + 1).map_or(LONG + 1, |next| next.0);
        let members = among(window..end);
        let (tier, refused) =
            placing::tier(keys, &members, model.narrowed(members.len(), window, choice), choice);
        tiers.push(tier);
        crowded.extend(refused);
    }
    for _ in 0..SPILLS {
        let Some(shortest) = crowded.iter().map(|&id| keys.get(id).len()).min() else { break };
        let window = shortest.min(Tier::LONGEST_WINDOW);
        let (tier, refused) =
            placing::tier(keys, &crowded, window, model.tier(crowded.len(), window.min(LONG)).1);
        tiers.push(tier);
        crowded = refused;
    }
    if !crowded.is_empty() {
        // Where most patterns are that alike, the tiers would only add to the automaton's time.
        if 2 * crowded.len() > ids.len() {
            return Engine::of_automata(keys, ids);
        }
        automata.extend(packing::automata(keys, &crowded));
    }
    Engine::Parts { tiers, automata, empty: among(0..1).first().copied() }
}

#[cfg(test)]
impl Engine {
    /// One tier with the given filter, whatever that costs, for the tests to reach every path.
    pub(in crate::find) fn forced(
        keys: &Patterns,
        ids: &[u32],
        choose: impl Fn(usize) -> Choice,
        permute: Option<Size>,
    ) -> Self {
        let (empty, ids): (Vec<u32>, Vec<u32>) = ids.iter().partition(|&&id| keys.get(id).is_empty());
        let window = ids.iter().map(|&id| keys.get(id).len().min(Tier::LONGEST_WINDOW)).min();
        let (tiers, refused): (Vec<_>, Vec<_>) =
            window.map(|window| placing::tier(keys, &ids, window, choose(window))).into_iter().unzip();
        for tier in &tiers {
            tier.permute.get_or_init(|| permute.map(|size| tier.permuted(keys, size)));
        }
        Self::Parts {
            tiers,
            automata: packing::automata(keys, &refused.concat()),
            empty: empty.first().copied(),
        }
    }
}
