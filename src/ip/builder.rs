//! Gathering prefixes and ranges, and turning them into a table.

use std::fmt;
use std::net::IpAddr;
use std::ops::ControlFlow;

use hashbrown::HashMap;

use super::compile::{Entry, compile};
use super::labels::Labels;
use super::overlaps::Gathered;
use super::prefix::Prefix;
use super::range::AddressRange;
use super::table::{IpTable, Route};
use super::trie::POSITION;
use crate::progress::Reporter;
use crate::store::{Room, recoverable};
use crate::{Error, Progress, Result};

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
/// Where entries overlap, the one with the fewest addresses wins, and of two of one size the later.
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
    gathered: Gathered,
    labels: Labels,
    joins_labels: bool,
    /// The number of entries so far, which is also the number that the next one gets.
    pub(crate) inserted: u32,
    pub(crate) progress: Reporter,
}

/// A prefix or a range that was given two labels, each with the number of its entry.
#[cfg_attr(not(feature = "input"), expect(dead_code))]
pub(crate) struct Conflict<'a> {
    pub network: AddressRange,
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

    /// Keeps all labels of a prefix or a range that is inserted several times, and not just the last.
    /// They are joined by commas, each once and in the order given.
    ///
    /// ```
    /// let mut builder = strawl::ip::IpTable::builder().join_labels(true);
    /// for label in ["red", "blue", "red"] {
    ///     builder.insert("192.0.2.0/24".parse()?, label)?;
    /// }
    /// assert_eq!(builder.build()?.lookup([192, 0, 2, 1]).unwrap().label(), b"red,blue");
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn join_labels(self, join: bool) -> Self {
        Self { joins_labels: join, ..self }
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
        let number = self.next_number()?;
        self.gathered.add_prefix(prefix, label, number)
    }

    /// Adds the addresses from `first` to `last`, both included. The table holds them as the fewest
    /// prefixes, without those that lie inside a narrower entry.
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
        let range = AddressRange::new(first, last)?;
        let label = self.labels.number(label.as_ref())?;
        let number = self.next_number()?;
        self.gathered.add_range(range, label, number)
    }

    #[inline]
    fn next_number(&mut self) -> Result<u32> {
        if self.inserted == u32::MAX {
            return Err(Error::limit("the table has more than the limit of 2^32 entries"));
        }
        self.inserted += 1;
        Ok(self.inserted - 1)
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

    fn lay_out(self, mut on_conflict: impl FnMut(Conflict)) -> Result<IpTable> {
        let Self { mut gathered, mut labels, joins_labels, progress, .. } = self;
        progress.report("building", 0, 3)?;
        gathered.merge_repeats(|network, repeats| {
            if joins_labels {
                return labels.joined(repeats.iter().map(|repeat| repeat.label));
            }
            for pair in repeats.windows(2).filter(|pair| pair[0].label != pair[1].label) {
                let [earlier, later] = [pair[0], pair[1]].map(|side| (side.number, labels.get(side.label)));
                on_conflict(Conflict { network, earlier, later });
            }
            Ok(repeats[repeats.len() - 1].label)
        })?;

        progress.report("building", 1, 3)?;
        let mut families = gathered.into_prefixes()?;
        let mut routes = vec![Route::default()];
        families.iter_mut().for_each(|entries| assign_routes(entries, &labels, &mut routes));
        if routes.len() > POSITION as usize {
            return Err(Error::limit(
                "the table has more than the limit of 2^30 differently labelled prefixes",
            ));
        }

        progress.report("building", 2, 3)?;
        let [v4, v6] = &families;
        Ok(IpTable::from_parts(compile([v4, v6])?, routes, labels.bytes, v4.len() + v6.len()))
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

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("inserted", &self.inserted).finish_non_exhaustive()
    }
}
