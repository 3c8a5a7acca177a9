//! Counting the occurrences of each pattern.

use std::collections::HashMap;
use std::path::PathBuf;
use std::{fmt, io};

use super::object::Sighting;
use crate::find::Set;
use crate::search::results::Found;
use crate::search::sink::{Sink, Unused, Wants};
use crate::store::Buffer;

/// Counts the occurrences of each pattern over all files, overlaps included, as `strawl find --tally`
/// does. Equal patterns count as the first of them. One tally may serve several searches.
pub struct Tally<'a> {
    set: &'a Set,
    counts: Buffer<u64>,
    sightings: Option<Sightings>,
}

/// Where each pattern occurred first and last.
#[derive(Default)]
struct Sightings {
    /// Each file or member that has an occurrence.
    streams: Vec<(PathBuf, Option<Vec<u8>>)>,
    /// For each pattern that occurred: twice its place in `streams` and its line.
    of_patterns: HashMap<usize, [(usize, u64); 2], hashbrown::DefaultHashBuilder>,
}

impl Sightings {
    fn add(&mut self, found: &Found) {
        let is_known = |(path, member): &(PathBuf, Option<Vec<u8>>)| {
            path.as_os_str() == found.path().as_os_str() && member.as_deref() == found.member()
        };
        // The mates of a pair come from two files in turn.
        let recent = self.streams.iter().enumerate().rev().take(2).find(|(_, stream)| is_known(stream));
        let stream = recent.map(|(place, _)| place).unwrap_or_else(|| {
            self.streams.push((found.path().to_owned(), found.member().map(<[u8]>::to_vec)));
            self.streams.len() - 1
        });
        let here = (stream, found.line());
        self.of_patterns.entry(found.id).or_insert([here; 2])[1] = here;
    }
}

impl<'a> Tally<'a> {
    /// For searches with `set`.
    pub fn new(set: &'a Set) -> Self {
        Self { set, counts: Buffer::zeroed(set.len()), sightings: None }
    }

    /// Also notes where each pattern occurs [first and last](Self::first_and_last), for which lines are counted.
    #[must_use]
    pub fn with_sightings(self) -> Self {
        Self { sightings: Some(Sightings::default()), ..self }
    }

    /// Where the pattern at this position occurred first and last, if it did and that was noted.
    pub fn first_and_last(&self, pattern: usize) -> Option<[Sighting<'_>; 2]> {
        let Sightings { streams, of_patterns } = self.sightings.as_ref()?;
        Some(of_patterns.get(&pattern)?.map(|(stream, line)| {
            let (path, member) = &streams[stream];
            Sighting { path, member: member.as_deref(), line }
        }))
    }

    pub(super) fn set(&self) -> &'a Set {
        self.set
    }

    pub(super) fn count(&self, pattern: usize) -> u64 {
        self.counts.get(pattern).copied().unwrap_or(0)
    }

    /// The position and the count of each pattern that occurred, in the order of the list.
    pub fn found(&self) -> impl Iterator<Item = (usize, u64)> {
        self.counts.iter().copied().enumerate().filter(|&(_, count)| count > 0)
    }

    /// The positions of the patterns that never occurred, without the repeats of an earlier one, and without
    /// the indicators that are excepted.
    pub fn missing(&self) -> impl Iterator<Item = usize> {
        (0..self.counts.len())
            .filter(|&index| self.counts[index] == 0 && self.set.first_equal(index) == Some(index))
            .filter(|&index| !self.set.is_excepted(index))
    }
}

impl Sink for Tally<'_> {
    fn wants(&self) -> Wants {
        Wants::Occurrences
    }

    fn unused(&self) -> Unused {
        Unused { line_numbers: self.sightings.is_none(), ..Unused::ALL }
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        let count = self.counts.get_mut(found.id);
        *count.ok_or_else(|| crate::Error::invalid("the tally is of another set than the search"))? += 1;
        self.sightings.iter_mut().for_each(|sightings| sightings.add(found));
        Ok(())
    }
}

impl fmt::Debug for Tally<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.found()).finish()
    }
}
