//! The entries that are networks, in a prefix table whose labels are the numbers of their keys.
//!
//! Without ranges, each prefix has one key, and the longest prefix is the narrowest entry. But a range is cut
//! into prefixes, which it may share with thousands of other ranges, and which may be longer than a narrower
//! entry. So a label lists its exceptions first and then its keys from the narrowest on, and a search that
//! wants one entry compares only the first keys of an address's prefixes.

use super::kind::IndicatorKind;
use super::tables::{Indicators, Summary};
use crate::Result;
use crate::find::patterns::Patterns;
use crate::ip::{AddressRange, IpTable, Match, Prefix};

/// Up to this many keys around an address are ordered by parsing them. That is one for each length of a prefix, so
/// a search for the narrowest entry never has to read all the keys of a saved set.
const MOST_PARSED: usize = 129;

/// The network that a key spells. Only a damaged file has a network's key that spells none.
fn network(keys: &Patterns, id: u32) -> Option<AddressRange> {
    str::from_utf8(keys.get(id)).ok()?.parse().ok()
}

/// Orders keys from the narrowest on, and those of one size as they were listed.
fn rank(keys: &Patterns, id: u32) -> (Option<u128>, u32) {
    (network(keys, id).map(|network| network.span()), id)
}

pub(super) fn build(
    mut prefixes: Vec<(Prefix, u32)>,
    keys: &Patterns,
    is_excepted: impl Fn(u32) -> bool,
) -> Result<IpTable> {
    prefixes.sort_unstable();
    let mut builder = IpTable::builder();
    let mut label = Vec::new();
    for same in prefixes.chunk_by_mut(|left, right| left.0 == right.0) {
        same.sort_by_cached_key(|&(_, id)| (!is_excepted(id), rank(keys, id)));
        label.clear();
        label.extend(same.iter().flat_map(|&(_, id)| id.to_le_bytes()));
        builder.insert(same[0].0, &label)?;
    }
    drop(prefixes);
    builder.build()
}

fn keys_of<'a>(prefix: &Match<'a>) -> impl Iterator<Item = u32> + use<'a> {
    prefix.label().as_chunks().0.iter().map(|&id| u32::from_le_bytes(id))
}

impl Indicators {
    /// Fills `ids` with the keys that hold all of `longest`, from the narrowest on. Unless `wants_all`, it may
    /// leave out keys, but not the narrowest, and not all exceptions.
    #[inline]
    pub(super) fn networks_around(
        &self,
        longest: Match,
        keys: &Patterns,
        wants_all: bool,
        ids: &mut Vec<u32>,
    ) {
        let has_ranges = self.summary.has_flag(Summary::RANGES);
        let most_of_each = if has_ranges && !wants_all { 1 } else { usize::MAX };
        ids.clear();
        ids.extend(Match::outwards(Some(longest)).flat_map(|prefix| keys_of(&prefix).take(most_of_each)));
        if !has_ranges {
            return;
        }
        if ids.len() <= MOST_PARSED {
            return ids.sort_by_cached_key(|&id| rank(keys, id));
        }
        let places = self.places_by_width.get_or_init(|| self.order_by_width(keys));
        ids.sort_by_key(|&id| places.get(id as usize));
    }

    /// For each key that is a network, its place among those in the order of [`rank`].
    fn order_by_width(&self, keys: &Patterns) -> Vec<u32> {
        let mut ids: Vec<_> =
            (0..keys.len() as u32).filter(|&id| self.kind(id) == Some(IndicatorKind::Network)).collect();
        ids.sort_by_cached_key(|&id| rank(keys, id));
        let mut places = vec![0; keys.len()];
        (0..).zip(ids).for_each(|(place, id)| places[id as usize] = place);
        places
    }

    /// Whether each prefix of the network that `text` spells lies within an exception.
    pub(super) fn is_excepted_network(&self, text: &[u8], keys: &Patterns) -> bool {
        let network = str::from_utf8(text).ok().and_then(|text| text.parse::<AddressRange>().ok());
        let mut ids = Vec::new();
        let is_excepted = |prefix| {
            self.networks.lookup_prefix(prefix).is_some_and(|longest| {
                self.networks_around(longest, keys, false, &mut ids);
                ids.iter().any(|&id| self.is_excepted(id))
            })
        };
        network.is_some_and(|network| network.prefixes().all(is_excepted))
    }
}
