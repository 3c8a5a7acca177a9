//! A division of consecutive items into consecutive groups, such as of entries by their keys.
//!
//! It is a bit vector with rank and select, and takes a bit and a half for each item.

use std::ops::Range;

use crate::Result;
use crate::store::{Array, Room, Sections, Writer, collected};

/// If every group has one item, both arrays are empty.
#[derive(Clone)]
pub struct Groups {
    items: u32,
    /// A bit for each item, which is set if it is the first of its group.
    firsts: Array<u64>,
    /// For each word of `firsts`, the number of groups that begin before it.
    groups_before: Array<u32>,
}

impl Groups {
    /// Groups of one item each.
    pub fn singles(items: u32) -> Self {
        Self { items, firsts: Vec::new().into(), groups_before: Vec::new().into() }
    }

    pub fn read(sections: &mut Sections, items: u32) -> Result<Self> {
        let groups = Self { items, firsts: sections.array()?, groups_before: sections.array()? };
        let words = groups.firsts.len();
        if words != groups.groups_before.len() || words != 0 && words != items.div_ceil(u64::BITS) as usize {
            return Err(sections.damaged("its groups have a wrong size"));
        }
        Ok(groups)
    }

    pub fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.section(&self.firsts)?;
        writer.section(&self.groups_before)
    }

    /// The number of items.
    #[inline]
    pub fn len(&self) -> u32 {
        self.items
    }

    /// The items of a range of groups. The range is valid even if the file is damaged.
    #[inline]
    pub fn items(&self, groups: Range<u32>) -> Range<u32> {
        let end = self.first_item(groups.end);
        self.first_item(groups.start).min(end)..end
    }

    /// The items of one group.
    #[inline]
    pub fn items_of(&self, group: u32) -> Range<u32> {
        self.items(group..group.saturating_add(1))
    }

    /// The group that holds `item`.
    #[inline]
    pub fn group_of(&self, item: u32) -> u32 {
        let word = (item / u64::BITS) as usize;
        let Some(firsts) = self.firsts.get(word) else { return item };
        let begun = (firsts << (u64::BITS - 1 - item % u64::BITS)).count_ones();
        self.groups_before[word].wrapping_add(begun).wrapping_sub(1)
    }

    /// Past the last group, this is the number of items.
    #[inline]
    fn first_item(&self, group: u32) -> u32 {
        if self.firsts.is_empty() { group.min(self.items) } else { self.select(group) }
    }

    fn select(&self, group: u32) -> u32 {
        let word = self.groups_before.partition_point(|&before| before <= group).saturating_sub(1);
        let mut firsts = self.firsts[word];
        for _ in 0..group.saturating_sub(self.groups_before[word]).min(u64::BITS) {
            firsts &= firsts.wrapping_sub(1);
        }
        if firsts == 0 {
            return self.items;
        }
        (word as u32 * u64::BITS + firsts.trailing_zeros()).min(self.items)
    }
}

#[derive(Default)]
pub struct GroupsBuilder {
    items: u32,
    groups: u32,
    firsts: Vec<u64>,
}

impl GroupsBuilder {
    /// Appends a group of `len` items, which is not 0.
    pub fn push(&mut self, len: usize) {
        let first = self.items;
        self.items += len as u32;
        self.groups += 1;
        let words = self.items.div_ceil(u64::BITS) as usize;
        self.firsts.make_room(words - self.firsts.len());
        self.firsts.resize(words, 0);
        self.firsts[(first / u64::BITS) as usize] |= 1 << (first % u64::BITS);
    }

    pub fn finish(self) -> Groups {
        if self.groups == self.items {
            return Groups::singles(self.items);
        }
        let running_count = |count: &mut u32, word: &u64| {
            *count += word.count_ones();
            Some(*count - word.count_ones())
        };
        let groups_before = collected(self.firsts.iter().scan(0, running_count));
        Groups { items: self.items, firsts: self.firsts.into(), groups_before: groups_before.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_group_has_its_items() {
        let mut random = fastrand::Rng::with_seed(1);
        for longest in [1, 2, 9, 64, 300] {
            let lens: Vec<u32> = (0..200).map(|_| random.u32(1..=longest)).collect();
            let mut builder = GroupsBuilder::default();
            lens.iter().for_each(|&len| builder.push(len as usize));
            let groups = builder.finish();
            let mut start = 0;
            for (group, len) in (0..).zip(lens) {
                assert_eq!(groups.items_of(group), start..start + len);
                assert!((start..start + len).all(|item| groups.group_of(item) == group));
                start += len;
            }
            assert_eq!((groups.items(0..200), groups.items_of(200)), (0..start, start..start));
        }
    }
}
