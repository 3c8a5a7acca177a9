//! Deciding between entries that overlap: the one with the fewest addresses wins, and of two of one size
//! the later.
//!
//! Among prefixes, the narrowest is the longest, which the trie finds by itself. But a range is cut into
//! prefixes, its fragments, and a small fragment of a wide range would beat a narrower entry around it.
//! So such fragments are dropped here, and the longest prefix that is left is always the right answer.

use std::cmp::Reverse;

use super::compile::Entry;
use super::prefix::{Prefix, left_aligned};
use super::range::AddressRange;
use crate::Result;
use crate::store::{Room, check_available_to_sort};

/// The number of a label, and of the insertion that gave it.
#[derive(Clone, Copy)]
pub(super) struct Labelling {
    pub label: u32,
    pub number: u32,
}

/// The entries of a table, as they were inserted.
#[derive(Clone, Default)]
pub(super) struct Gathered {
    /// IPv4, then IPv6.
    families: [Vec<Entry>; 2],
    /// The ranges that are not one prefix.
    ranges: Vec<(AddressRange, Labelling)>,
}

impl Gathered {
    #[inline]
    pub(super) fn add_prefix(&mut self, prefix: Prefix, label: u32, number: u32) -> Result<()> {
        self.push(prefix, Labelling { label, number }, false)
    }

    pub(super) fn add_range(&mut self, range: AddressRange, label: u32, number: u32) -> Result<()> {
        if let Some(prefix) = range.as_prefix() {
            return self.add_prefix(prefix, label, number);
        }
        self.ranges.try_make_room(1)?;
        self.ranges.push((range.canonical(), Labelling { label, number }));
        Ok(())
    }

    #[inline]
    fn push(&mut self, prefix: Prefix, labelling: Labelling, is_fragment: bool) -> Result<()> {
        let prefix = prefix.canonical();
        let entries = &mut self.families[usize::from(prefix.address().is_ipv6())];
        entries.try_make_room(1)?;
        entries.push(Entry {
            key: left_aligned(prefix.address()),
            value: labelling.label,
            number: labelling.number,
            length: prefix.length(),
            is_fragment,
        });
        Ok(())
    }

    /// Sorts the entries, and keeps only the last of those that have the same addresses. `choose` is given
    /// the labels of such repeats in the order of their insertion, and returns the label to keep.
    pub(super) fn merge_repeats(
        &mut self,
        mut choose: impl FnMut(AddressRange, &[Labelling]) -> Result<u32>,
    ) -> Result<()> {
        let mut labellings = Vec::new();
        for (entries, is_v4) in self.families.iter_mut().zip([true, false]) {
            sort_and_merge(entries, Entry::order, |last, repeats| {
                labellings.clear();
                labellings.make_room(repeats.len());
                labellings.extend(repeats.iter().map(|it| Labelling { label: it.value, number: it.number }));
                last.value = choose(last.prefix(is_v4).into(), &labellings)?;
                Ok(())
            })?;
        }
        sort_and_merge(
            &mut self.ranges,
            |&(range, _)| range,
            |(range, last), repeats| {
                labellings.clear();
                labellings.make_room(repeats.len());
                labellings.extend(repeats.iter().map(|&(_, labelling)| labelling));
                last.label = choose(*range, &labellings)?;
                Ok(())
            },
        )
    }

    /// The sorted and distinct prefixes of each family. The repeats must have been merged.
    pub(super) fn into_prefixes(mut self) -> Result<[Vec<Entry>; 2]> {
        let mut ranges = std::mem::take(&mut self.ranges);
        if ranges.is_empty() {
            return Ok(self.families);
        }
        for &(range, labelling) in &ranges {
            range.prefixes().try_for_each(|fragment| self.push(fragment, labelling, true))?;
        }
        ranges.sort_unstable_by_key(|(_, labelling)| labelling.number);
        for (entries, is_v4) in self.families.iter_mut().zip([true, false]) {
            let inserted_as = |entry: &Entry| match entry.is_fragment {
                true => ranges[ranges.partition_point(|(_, labelling)| labelling.number < entry.number)].0,
                false => entry.prefix(is_v4).into(),
            };
            check_available_to_sort(entries);
            entries.sort_by_key(Entry::order);
            drop_beaten(entries, |entry| (inserted_as(entry).span(), Reverse(entry.number)));
        }
        Ok(self.families)
    }
}

/// Sorts `items`, and replaces each run with equal keys by its last item, which `merge` may change.
fn sort_and_merge<T: Copy, K: Ord>(
    items: &mut Vec<T>,
    key: impl Fn(&T) -> K,
    mut merge: impl FnMut(&mut T, &[T]) -> Result<()>,
) -> Result<()> {
    check_available_to_sort(items);
    // The sort is stable, so repeats stay in the order of their insertion.
    items.sort_by_key(&key);
    let mut kept = 0;
    let mut start = 0;
    while let Some(run) = items[start..].chunk_by(|left, right| key(left) == key(right)).next() {
        let mut last = run[run.len() - 1];
        if run.len() > 1 {
            merge(&mut last, run)?;
        }
        start += run.len();
        items[kept] = last;
        kept += 1;
    }
    items.truncate(kept);
    Ok(())
}

/// Drops each of the sorted `entries` that lies inside one of a lower rank, or equals one.
fn drop_beaten<R: Ord>(entries: &mut Vec<Entry>, rank: impl Fn(&Entry) -> R) {
    // The kept entries that hold the current one. Each beats those before it, so only the last matters.
    let mut enclosing = Vec::<Entry>::new();
    let mut kept = 0;
    for index in 0..entries.len() {
        let entry = entries[index];
        while enclosing.pop_if(|outer| !outer.holds(&entry)).is_some() {}
        if enclosing.last().is_some_and(|outer| rank(outer) < rank(&entry)) {
            continue;
        }
        // An equal prefix can only be the one that was kept last.
        if enclosing.pop_if(|outer| outer.order() == entry.order()).is_some() {
            kept -= 1;
        }
        enclosing.push(entry);
        entries[kept] = entry;
        kept += 1;
    }
    entries.truncate(kept);
}
