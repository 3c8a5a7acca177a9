//! Gathering prefixes, and turning them into a table.

use std::fmt;
use std::hash::BuildHasher;
use std::net::IpAddr;
use std::ops::ControlFlow;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use super::compile::{Entry, compile};
use super::prefix::{from_left_aligned, left_aligned};
use super::table::Route;
use super::trie::POSITION;
use super::{IpTable, Prefix};
use crate::progress::Reporter;
use crate::store::{Room, check_available, check_available_to_sort, recoverable};
use crate::{Error, Progress, Result};

/// The most bytes that the distinct labels may take together.
const MAX_LABEL_BYTES: usize = u32::MAX as usize;

impl IpTable {
    /// A table of prefixes and their labels. Of two labels for one prefix, the later wins.
    ///
    /// # Errors
    ///
    /// As for [`Builder::insert`] and [`Builder::build`].
    pub fn new(entries: impl IntoIterator<Item = (Prefix, impl AsRef<[u8]>)>) -> Result<Self> {
        let mut builder = Self::builder();
        entries.into_iter().try_for_each(|(prefix, label)| builder.insert(prefix, label))?;
        builder.build()
    }

    /// A builder without prefixes.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

/// Gathers the prefixes of an [`IpTable`], in any order.
///
/// ```
/// use std::net::Ipv4Addr;
///
/// let mut builder = strawl::ip::IpTable::builder();
/// builder.insert("2001:db8::/32".parse()?, "documentation")?;
/// builder.insert_range(Ipv4Addr::new(192, 0, 2, 4), Ipv4Addr::new(192, 0, 2, 9), "printers")?;
/// assert_eq!(builder.build()?.len(), 3);
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Builder {
    /// IPv4, then IPv6.
    families: [Vec<Entry>; 2],
    labels: Labels,
    /// Recorded with each prefix, so that a conflict can say where its two sides came from.
    pub(crate) origin: u32,
    pub(crate) progress: Reporter,
}

/// A prefix that was given two labels, each with its origin.
#[cfg_attr(not(feature = "input"), expect(dead_code))]
pub(crate) struct Conflict<'a> {
    pub prefix: Prefix,
    pub earlier: (u32, &'a [u8]),
    pub later: (u32, &'a [u8]),
}

impl Builder {
    /// Calls `on_progress` now and then with the [`Progress`]. It may stop the work.
    pub fn on_progress(
        self,
        on_progress: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Reporter::new(on_progress), ..self }
    }

    /// Adds a prefix. The label may be empty, and replaces any that the prefix had.
    ///
    /// A prefix inside `::ffff:0:0/96` is added as the IPv4 prefix that it maps.
    ///
    /// # Errors
    ///
    /// If the distinct labels would pass 4 GiB together, or the system refuses the memory. The builder
    /// then has the prefixes that it had.
    #[inline]
    pub fn insert(&mut self, prefix: Prefix, label: impl AsRef<[u8]>) -> Result<()> {
        let label = self.labels.number(label.as_ref())?;
        self.push(prefix, label)
    }

    /// Adds the fewest prefixes that hold the addresses from `first` to `last`, both included.
    ///
    /// # Errors
    ///
    /// If they are of two families or out of order, and as for [`insert`](Self::insert).
    pub fn insert_range(
        &mut self,
        first: impl Into<IpAddr>,
        last: impl Into<IpAddr>,
        label: impl AsRef<[u8]>,
    ) -> Result<()> {
        let mut prefixes = Prefix::covering(first.into(), last.into())?;
        let label = self.labels.number(label.as_ref())?;
        prefixes.try_for_each(|prefix| self.push(prefix, label))
    }

    #[inline]
    fn push(&mut self, prefix: Prefix, label: u32) -> Result<()> {
        let prefix = prefix.canonical();
        let (key, length) = (left_aligned(prefix.address()), prefix.length());
        let entry = Entry { key, value: label, origin: self.origin, length };
        let entries = &mut self.families[usize::from(prefix.address().is_ipv6())];
        entries.try_make_room(1)?;
        entries.push(entry);
        Ok(())
    }

    /// Builds the table, in the time that sorting the prefixes takes.
    ///
    /// # Errors
    ///
    /// If the table passes a limit of its format, if the system refuses the memory, or on an interruption.
    pub fn build(self) -> Result<IpTable> {
        self.build_reporting(|_| ())
    }

    pub(crate) fn build_reporting(self, on_conflict: impl FnMut(Conflict)) -> Result<IpTable> {
        recoverable(|| self.lay_out(on_conflict))
    }

    fn lay_out(mut self, mut on_conflict: impl FnMut(Conflict)) -> Result<IpTable> {
        let mut routes = vec![Route::default()];
        for family in 0..2 {
            self.progress.report("building", family as u64, 3)?;
            let (entries, labels) = (&mut self.families[family], &self.labels);
            check_available_to_sort(entries);
            // The sort is stable, so of equal prefixes the latest comes last.
            entries.sort_by_key(Entry::order);
            entries.dedup_by(|later, kept| {
                let same = later.order() == kept.order();
                if same && later.value != kept.value {
                    let prefix = Prefix::clamped(from_left_aligned(kept.key, family == 0), kept.length);
                    let [earlier, later] =
                        [&kept, &later].map(|entry| (entry.origin, labels.get(entry.value)));
                    on_conflict(Conflict { prefix, earlier, later });
                }
                if same {
                    *kept = *later;
                }
                same
            });
            assign_routes(entries, labels, &mut routes);
        }
        if routes.len() > POSITION as usize {
            return Err(Error::limit(
                "the table has more than the limit of 2^30 differently labelled prefixes",
            ));
        }
        self.progress.report("building", 2, 3)?;
        let [v4, v6] = &self.families;
        Ok(IpTable::from_parts(compile([v4, v6])?, routes, self.labels.bytes, v4.len() + v6.len()))
    }

    #[cfg(feature = "input")]
    pub(crate) fn is_empty(&self) -> bool {
        self.families.iter().all(Vec::is_empty)
    }
}

/// Replaces each entry's label by its route. Entries with one length, label and enclosing route
/// share theirs, so that the routes of a table with few labels stay in the cache.
fn assign_routes(entries: &mut [Entry], labels: &Labels, routes: &mut Vec<Route>) {
    let mut known = HashMap::<(u32, u32, u8), u32>::new();
    let mut enclosing = Vec::<Entry>::new();
    for entry in entries {
        while enclosing.pop_if(|outer| !outer.holds(entry)).is_some() {}
        let outer = enclosing.last().map_or(0, |outer| outer.value);
        let (label_start, label_end) = labels.spans[entry.value as usize];
        known.make_room(1);
        routes.make_room(1);
        entry.value = *known.entry((entry.value, outer, entry.length)).or_insert_with(|| {
            let (label_start, label_end) = (label_start as u32, label_end as u32);
            routes.push(Route { label_start, label_end, outer, length: entry.length.into() });
            (routes.len() - 1) as u32
        });
        enclosing.push(*entry);
    }
}

/// The distinct labels, numbered.
#[derive(Clone, Default)]
struct Labels {
    bytes: Vec<u8>,
    spans: Vec<(usize, usize)>,
    numbers: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Labels {
    fn get(&self, number: u32) -> &[u8] {
        let (start, end) = self.spans[number as usize];
        &self.bytes[start..end]
    }

    fn number(&mut self, label: &[u8]) -> Result<u32> {
        let hash = self.hasher.hash_one(label);
        if let Some(&number) = self.numbers.find(hash, |&number| self.get(number) == label) {
            return Ok(number);
        }
        if label.len() > MAX_LABEL_BYTES - self.bytes.len() {
            return Err(Error::limit("the table's labels are larger than the limit of 4 GiB"));
        }
        self.spans.try_make_room(1)?;
        self.bytes.try_make_room(label.len())?;
        if self.numbers.len() == self.numbers.capacity() {
            recoverable(|| {
                check_available(2 * self.numbers.allocation_size());
                Ok(())
            })?;
        }
        let number = self.spans.len() as u32;
        self.spans.push((self.bytes.len(), self.bytes.len() + label.len()));
        self.bytes.extend_from_slice(label);
        let mut numbers = std::mem::take(&mut self.numbers);
        numbers.insert_unique(hash, number, |&number| self.hasher.hash_one(self.get(number)));
        self.numbers = numbers;
        Ok(number)
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inserted: usize = self.families.iter().map(Vec::len).sum();
        f.debug_struct("Builder").field("inserted", &inserted).finish_non_exhaustive()
    }
}
