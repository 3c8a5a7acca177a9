//! For each entry of a set of n-grams, the record that covers most of its words.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use super::object::Sighting;
use crate::find::{Coverage, Set};
use crate::search::results::Record;
use crate::search::sink::{Sink, Wants};

/// Notes for each entry of a set of [n-grams](crate::find::Builder::ngrams) the first selected record that covers
/// most of its words, as `strawl find --coverage` does. It may serve several searches, none of them inverted.
///
/// ```
/// use strawl::search::{BestCoverage, Searcher};
///
/// let set = strawl::find::Set::builder().ngrams(2).build(["a b c d"])?;
/// let mut best = BestCoverage::new(&set);
/// Searcher::new(&set).search_reader("crawl", &b"a b\nb c d\n"[..], &mut best)?;
/// assert_eq!(best.iter().map(|(coverage, place)| (coverage.covered, place.line)).next(), Some((3, 2)));
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Debug)]
pub struct BestCoverage<'a> {
    set: &'a Set,
    by_entry: BTreeMap<usize, Best>,
}

#[derive(Debug)]
struct Best {
    coverage: Coverage,
    path: PathBuf,
    member: Option<Vec<u8>>,
    line: u64,
}

impl<'a> BestCoverage<'a> {
    /// For searches with `set`.
    pub fn new(set: &'a Set) -> Self {
        Self { set, by_entry: BTreeMap::new() }
    }

    /// Each entry that has a match, in the order of the list, with the place of its best record.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Coverage, Sighting<'_>)> {
        let entries = self.by_entry.values();
        entries.map(|best| {
            (best.coverage, Sighting { path: &best.path, member: best.member.as_deref(), line: best.line })
        })
    }
}

impl Sink for BestCoverage<'_> {
    fn wants(&self) -> Wants {
        Wants::RecordsAndMatches
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        let mut values = Vec::from_iter(record.matches().map(|found| found.value().unwrap_or(record.text())));
        values.dedup_by(|value, before| std::ptr::eq(*value, *before));
        for coverage in self.set.coverage(values) {
            if self.by_entry.get(&coverage.entry).is_none_or(|best| best.coverage.covered < coverage.covered)
            {
                let member = record.member().map(<[u8]>::to_vec);
                let best = Best { coverage, path: record.path().into(), member, line: record.line() };
                self.by_entry.insert(coverage.entry, best);
            }
        }
        Ok(())
    }
}
