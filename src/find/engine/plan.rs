//! The planner: divides the keys among engines by their length, at the least estimated cost.
//!
//! Each tier takes a range of lengths, and an automaton may take the shortest. The best split is found
//! by dynamic programming over the lengths.

use std::borrow::Cow;

use super::algorithm::Algorithm;
use super::automaton;
use super::dispatch::Engine;
use super::single::Single;
use super::tier::Tier;
use super::tier::build;
use super::tier::{Choice, LONG, Model};
use crate::find::patterns::Patterns;
use crate::simd::Level;
use crate::store::{Room, collected};

/// The times that patterns which found no room get a tier with a longer window.
const SPILLS: usize = 3;

impl Engine {
    /// The engine for the patterns `ids`, which are distinct. It may reorder them.
    pub(crate) fn build(keys: &Patterns, ids: &mut [u32], algorithm: Algorithm, level: Level) -> Self {
        match algorithm {
            Algorithm::Auto => planned(keys, ids, level),
            Algorithm::AhoCorasick => Self::of_automata(keys, ids),
            classic => Self::Classic(classic, collected(ids.iter().copied())),
        }
    }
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

/// The cheapest engine for the distinct patterns `ids`.
fn planned(keys: &Patterns, ids: &mut [u32], level: Level) -> Engine {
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
            if let Some(automaton) = automaton::automaton(keys, ids, most_states) {
                return Engine::Automaton(automaton);
            }
            ids.sort_unstable();
        } else {
            let short = ids.iter().copied().filter(|&id| (1..chosen.automaton_below).contains(&class_of(id)));
            automata.extend(automaton::automaton(keys, &mut collected(short), most_states));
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
        _ => Cow::Owned(collected(ids.iter().copied().filter(|&id| lengths.contains(&class_of(id))))),
    };
    let (mut tiers, mut crowded) = (Vec::new(), Vec::new());
    for (index, &(window, choice)) in chosen.tiers.iter().enumerate() {
        let end = chosen.tiers.get(index + 1).map_or(LONG + 1, |next| next.0);
        let members = among(window..end);
        let (tier, refused) =
            build::tier(keys, &members, model.narrowed(members.len(), window, choice), choice);
        tiers.push(tier);
        crowded.make_room(refused.len());
        crowded.extend(refused);
    }
    for _ in 0..SPILLS {
        let Some(shortest) = crowded.iter().map(|&id| keys.get(id).len()).min() else { break };
        let window = shortest.min(Tier::LONGEST_WINDOW);
        let (tier, refused) =
            build::tier(keys, &crowded, window, model.tier(crowded.len(), window.min(LONG)).1);
        tiers.push(tier);
        crowded = refused;
    }
    if !crowded.is_empty() {
        // Where most patterns are that alike, the tiers would only add to the automaton's time.
        if 2 * crowded.len() > ids.len() {
            return Engine::of_automata(keys, ids);
        }
        automata.extend(automaton::automata(keys, &crowded));
    }
    Engine::Parts { tiers, automata, empty: among(0..1).first().copied() }
}

/// A filter that a test puts in the place of a tier's own.
#[cfg(test)]
pub(crate) enum Forced {
    None,
    /// Of up to this depth.
    Nibbles(usize),
    Permute(super::filter::permute::Size),
}

#[cfg(test)]
impl Engine {
    /// One tier with the given filter, whatever that costs, for the tests to reach every path.
    pub(crate) fn forced(
        keys: &Patterns,
        ids: &[u32],
        choose: impl Fn(usize) -> Choice,
        forced: Forced,
    ) -> Self {
        use super::filter::{nibbles::Nibbles, permute::Permute};
        use super::tier::LocalFilter;

        let (empty, ids): (Vec<u32>, Vec<u32>) = ids.iter().partition(|&&id| keys.get(id).is_empty());
        let window = ids.iter().map(|&id| keys.get(id).len().min(Tier::LONGEST_WINDOW)).min();
        let (tiers, refused): (Vec<_>, Vec<_>) =
            window.map(|window| build::tier(keys, &ids, window, choose(window))).into_iter().unzip();
        for tier in &tiers {
            let (window, windows) = (tier.window, tier.windows(keys));
            tier.local.get_or_init(|| match forced {
                Forced::Nibbles(depth) if window >= Nibbles::SHALLOWEST => {
                    Some(LocalFilter::Nibbles(Nibbles::new(&windows, depth.min(window))))
                }
                Forced::Permute(size) => Some(LocalFilter::Permute(Permute::new(size, window, &windows))),
                _ => None,
            });
        }
        Self::Parts {
            tiers,
            automata: automaton::automata(keys, &refused.concat()),
            empty: empty.first().copied(),
        }
    }
}
